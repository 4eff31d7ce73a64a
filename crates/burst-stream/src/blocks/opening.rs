//! Finding the first header, after any amount of noise.

use super::record::{MARKER_BITS, Miss, Record, markers};
use crate::error::StreamError;
use crate::wire::form::BitOrder;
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
        let readings = [BitOrder::Msb, BitOrder::Lsb]
            .map(|order| Reading { tape: Tape::new(order), searched: 0 });
        Self { readings: readings.into(), backlog: Vec::new(), dropped: 0 }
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
            self.dropped += self.backlog.drain(..self.backlog.len() - BACKLOG).len() as u64;
        }
        self.backlog.extend_from_slice(bytes);
        for step in bytes.chunks(STEP) {
            let found = self.readings.iter_mut().filter_map(|reading| {
                reading.first_header(step).map(|header| (header, reading.tape.order))
            });
            if let Some((header, order)) = found.min_by_key(|(header, _)| header.copy.start) {
                let mut tape = Tape::starting_at(order, 8 * self.dropped);
                tape.push(&self.backlog);
                return Ok(Some(Opened { header, tape }));
            }
        }
        if ended { Err(StreamError::NoHeader) } else { Ok(None) }
    }
}
