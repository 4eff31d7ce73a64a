//! Finding the first header, after any amount of noise.

use super::record::{MARKER_BITS, Miss, Record, markers};
use crate::error::StreamError;
use crate::wire::form::Form;
use crate::wire::tape::Tape;

/// How many bytes before a header are kept, to be read once it has said how.
pub(crate) const BACKLOG: usize = 1 << 20;

/// The input as it reads in one way.
#[derive(Debug)]
struct Reading {
    tape: Tape,
    /// No header begins before this.
    searched: u64,
}

impl Reading {
    fn first_header(&mut self, bytes: &[u8]) -> Option<Record> {
        self.tape.forget_before(self.searched);
        self.tape.push(bytes);
        let mut searched = self.tape.end().saturating_sub(MARKER_BITS);
        for marker in markers(&self.tape, self.searched..u64::MAX) {
            match Record::read(&self.tape, marker) {
                Ok(record) if record.is_header() => return Some(record),
                Err(Miss::NotYet) => searched = searched.min(marker),
                _ => {}
            }
        }
        self.searched = searched;
        None
    }
}

/// The start of the input, read in every way until one shows a header.
#[derive(Debug)]
pub(crate) struct Opening {
    readings: Vec<Reading>,
    /// The latest bytes of the input, and how many came before them.
    backlog: Vec<u8>,
    dropped: u64,
}

/// A header, and the input so far in the way that shows it.
pub(crate) struct Opened {
    pub(crate) header: Record,
    pub(crate) tape: Tape,
}

impl Opening {
    pub(crate) fn new() -> Self {
        let readings = Form::all().map(|form| Reading { tape: Tape::new(form), searched: 0 });
        Self { readings: readings.collect(), backlog: Vec::new(), dropped: 0 }
    }

    /// Whether more input may push some of the backlog out.
    pub(crate) fn is_full(&self) -> bool {
        self.backlog.len() >= 2 * BACKLOG
    }

    /// Takes more of the input. `ended` says that there is no more.
    pub(crate) fn push(
        &mut self,
        bytes: &[u8],
        ended: bool,
    ) -> Result<Option<Opened>, StreamError> {
        /// Small enough for each reading to stay in the cache.
        const STEP: usize = 1 << 14;
        if self.is_full() {
            self.dropped +=
                self.backlog.drain(..(self.backlog.len() - BACKLOG) / 8 * 8).len() as u64;
        }
        self.backlog.extend_from_slice(bytes);
        for step in bytes.chunks(STEP) {
            let found = self.readings.iter_mut().filter_map(|reading| {
                reading.first_header(step).map(|header| (header.copy.start, reading.tape.form))
            });
            if let Some((_, form)) = found.min_by_key(|found| found.0) {
                let searched = 8 * self.dropped;
                let mut again = Reading { tape: Tape::starting_at(form, searched), searched };
                if let Some(header) = again.first_header(&self.backlog) {
                    return Ok(Some(Opened { header, tape: again.tape }));
                }
            }
        }
        if ended { Err(StreamError::NoHeader) } else { Ok(None) }
    }
}
