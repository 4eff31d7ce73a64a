//! Watching for a stream in another form than the one that is being read.

use super::search::{FoundHeader, HeaderSearch};
use crate::wire::form::Form;

/// How many bytes are kept for a search that may begin with the next chunk.
const TAIL: usize = 1 << 16;

/// Reading the input in every form is slow, so it is done only where the known form makes no sense.
#[derive(Default)]
pub(crate) struct OtherFormSearch {
    search: Option<HeaderSearch>,
    /// The latest input, if the search has not had it, and how many bytes came before that.
    unseen: Vec<u8>,
    before: u64,
}

impl OtherFormSearch {
    /// The most bytes before its chunk that a search looks at.
    pub(crate) const MOST_UNSEEN: usize = 2 * TAIL;

    /// Takes a chunk that needs no search, unless the next one does.
    pub(crate) fn pass(&mut self, chunk: &[u8]) {
        if self.unseen.len() + chunk.len() > Self::MOST_UNSEEN {
            let skipped = chunk.len().saturating_sub(TAIL);
            let stale = self.unseen.len() + (chunk.len() - skipped) - TAIL;
            self.unseen.drain(..stale);
            self.unseen.extend_from_slice(&chunk[skipped..]);
            (self.search, self.before) = (None, self.before + (stale + skipped) as u64);
        } else {
            self.unseen.extend_from_slice(chunk);
        }
    }

    /// Takes a chunk that made no sense in the `known` form. Its headers are then
    /// [`next`](Self::next).
    pub(crate) fn search(&mut self, chunk: &[u8], known: Form) {
        let search = self.search.get_or_insert_with(|| HeaderSearch::beside(known, self.before));
        self.unseen.extend_from_slice(chunk);
        search.append(&self.unseen);
        self.before += self.unseen.len() as u64;
        self.unseen.clear();
    }

    /// The first header of one more form.
    pub(crate) fn next(&mut self) -> Option<FoundHeader> {
        self.search.as_mut()?.next_header()
    }

    /// Call it when the known form has changed.
    pub(crate) fn begin_anew(&mut self) {
        self.search = None;
    }
}
