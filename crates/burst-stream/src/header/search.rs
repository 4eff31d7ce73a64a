//! Finding the first header, after any amount of noise.

use super::record::{MARKER_BITS, Miss, Record, markers};
use crate::wire::bit_buffer::BitBuffer;
use crate::wire::form::Form;

/// How many bytes before a header are kept, to be read once it has said how.
pub(crate) const BACKLOG: usize = 1 << 20;

/// The input as it reads in one way.
#[derive(Debug)]
struct FormSearch {
    buffer: BitBuffer,
    /// No header begins before this.
    searched: u64,
}

impl FormSearch {
    fn first_header(&mut self, bytes: &[u8]) -> Option<Record> {
        self.buffer.forget_before(self.searched);
        self.buffer.push(bytes);
        let mut searched = self.buffer.end().saturating_sub(MARKER_BITS);
        for marker in markers(&self.buffer, self.searched..u64::MAX) {
            match Record::read(&self.buffer, marker) {
                Ok(record) if record.is_header() => return Some(record),
                Err(Miss::NotYet) => searched = searched.min(marker),
                _ => {}
            }
        }
        self.searched = searched;
        None
    }

    /// How many of `latest`, the last bytes that were read, carry `header` and what follows it.
    fn bytes_from(&self, header: &Record, latest: &[u8]) -> usize {
        self.buffer.bytes_from(header.copy.start, latest)
    }
}

/// The input, read in every way until one shows a header.
#[derive(Debug)]
pub(crate) struct HeaderSearch {
    /// Those that have shown no header yet.
    forms: Vec<FormSearch>,
    /// The forms that have, the first one last.
    found: Vec<Form>,
    /// The latest bytes of the input, how many of them have been searched, and how many came
    /// before.
    backlog: Vec<u8>,
    fed: usize,
    dropped: u64,
}

/// A header, and the input so far in the way that shows it.
pub(crate) struct FoundHeader {
    pub(crate) header: Record,
    pub(crate) buffer: BitBuffer,
    /// About the byte of the input at which the header begins.
    pub(crate) byte: u64,
}

impl HeaderSearch {
    pub(crate) fn new() -> Self {
        let forms =
            Form::all().map(|form| FormSearch { buffer: BitBuffer::new(form), searched: 0 });
        Self { forms: forms.collect(), found: Vec::new(), backlog: Vec::new(), fed: 0, dropped: 0 }
    }

    /// Reads in every form but `known`, from the input's byte `start` on.
    pub(crate) fn beside(known: Form, start: u64) -> Self {
        let mut all = Self { dropped: start, ..Self::new() };
        all.forms.retain(|search| search.buffer.form != known);
        all
    }

    /// The latest bytes of the input.
    pub(crate) fn backlog(&self) -> &[u8] {
        &self.backlog
    }

    /// Whether more input may push some of the backlog out.
    pub(crate) fn is_full(&self) -> bool {
        self.backlog.len() >= 2 * BACKLOG
    }

    /// Takes more of the input, and returns the first header if there is one by now.
    pub(crate) fn push(&mut self, bytes: &[u8]) -> Option<FoundHeader> {
        self.append(bytes);
        self.next_header()
    }

    pub(super) fn append(&mut self, bytes: &[u8]) {
        if self.is_full() {
            let count = self.backlog.drain(..(self.backlog.len() - BACKLOG) / 8 * 8).len();
            (self.dropped, self.fed) =
                (self.dropped + count as u64, self.fed.saturating_sub(count));
        }
        self.backlog.extend_from_slice(bytes);
    }

    /// The first header of the next form that has one.
    pub(super) fn next_header(&mut self) -> Option<FoundHeader> {
        /// Small enough for each form to stay in the cache.
        const STEP: usize = 1 << 14;
        loop {
            while let Some(form) = self.found.pop() {
                let searched = 8 * self.dropped;
                let mut again =
                    FormSearch { buffer: BitBuffer::starting_at(form, searched), searched };
                if let Some(header) = again.first_header(&self.backlog) {
                    let before = self.backlog.len() - again.bytes_from(&header, &self.backlog);
                    let byte = self.dropped + before as u64;
                    return Some(FoundHeader { header, buffer: again.buffer, byte });
                }
            }
            let step = self.backlog[self.fed..].chunks(STEP).next()?;
            self.fed += step.len();
            let mut found = Vec::new();
            self.forms.retain_mut(|search| {
                let header = search.first_header(step);
                let later = header.map(|header| search.bytes_from(&header, step));
                later.inspect(|&later| found.push((later, search.buffer.form))).is_none()
            });
            found.sort_by_key(|found| found.0);
            self.found.extend(found.into_iter().map(|found| found.1));
        }
    }
}
