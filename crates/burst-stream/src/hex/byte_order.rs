//! Telling in which order a capture shows the bytes of its numbers.
//!
//! `xxd -g 4` and `xxd -e` look alike, but one puts the first byte on the left and the other on
//! the right. So both orders are searched, and the one that shows a header is taken.

use super::line::LineBytes;
use crate::header::search::{BACKLOG, HeaderSearch};

#[derive(Debug)]
pub(super) enum ByteOrder {
    Unknown { big_endian: Box<Candidate>, little_endian: Box<Candidate> },
    BigEndian,
    LittleEndian,
}

/// The capture as it reads in one order.
#[derive(Debug)]
pub(super) struct Candidate {
    search: HeaderSearch,
    /// The bytes that have not been passed on.
    held: Vec<u8>,
}

impl Candidate {
    fn new() -> Box<Self> {
        Box::new(Self { search: HeaderSearch::new(), held: Vec::new() })
    }

    /// Takes more bytes, and returns whether a header has come.
    fn shows_header_with(&mut self, bytes: &[u8]) -> bool {
        self.held.extend(bytes);
        self.search.push(bytes).is_some()
    }
}

impl Default for ByteOrder {
    fn default() -> Self {
        Self::Unknown { big_endian: Candidate::new(), little_endian: Candidate::new() }
    }
}

impl ByteOrder {
    /// Takes the data of more lines, and returns the bytes that need not wait any longer.
    pub(super) fn push(&mut self, bytes: LineBytes) -> Vec<u8> {
        let (big, little) = match self {
            Self::BigEndian => return bytes.big_endian,
            Self::LittleEndian => return bytes.little_endian,
            Self::Unknown { big_endian, little_endian } => (big_endian, little_endian),
        };
        if big.shows_header_with(&bytes.big_endian) {
            let held = std::mem::take(&mut big.held);
            *self = Self::BigEndian;
            return held;
        }
        if little.shows_header_with(&bytes.little_endian) {
            let held = std::mem::take(&mut little.held);
            *self = Self::LittleEndian;
            return held;
        }
        // A decoder uses no more than a backlog of what comes before a header.
        let is_same = big.held.len() == bytes.big_endian.len() && big.held == little.held;
        let count = if is_same { big.held.len() } else { big.held.len() / BACKLOG / 2 * BACKLOG };
        little.held.drain(..count);
        big.held.drain(..count).collect()
    }

    /// Returns the bytes that still wait, in the order in which they were written.
    pub(super) fn finish(&mut self) -> Vec<u8> {
        let Self::Unknown { big_endian, little_endian } = self else { return Vec::new() };
        little_endian.held.clear();
        std::mem::take(&mut big_endian.held)
    }

    /// Whether the capture has shown a header.
    pub(super) fn is_known(&self) -> bool {
        !matches!(self, Self::Unknown { .. })
    }
}
