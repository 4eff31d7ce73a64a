//! The bytes of the file that wait for their group to be closed.

use crate::v2::layout::MAX_GROUP;
use std::ops::Deref;

/// A group leaves while the next is waiting behind it. Moving the waiting bytes to the front each
/// time would copy the whole file once more, so that is done only after this many bytes have left.
const MOST_GONE: usize = MAX_GROUP;

#[derive(Default)]
pub(super) struct Pending {
    bytes: Vec<u8>,
    /// How many of `bytes` have left.
    gone: usize,
}

impl Pending {
    pub(super) fn push(&mut self, data: &[u8]) {
        self.bytes.extend_from_slice(data);
    }

    pub(super) fn remove_first(&mut self, count: usize) {
        self.gone += count;
        if self.gone >= MOST_GONE || self.is_empty() {
            self.bytes.drain(..self.gone);
            self.gone = 0;
        }
    }
}

impl Deref for Pending {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[self.gone..]
    }
}
