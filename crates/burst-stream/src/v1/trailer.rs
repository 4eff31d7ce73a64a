//! The record that ends a stream of version 1.

use crate::header::record::{Record, onto};
use crate::wire::bit_buffer::BitBuffer;
use burst_codes::Word;
use burst_frame::record::{self, TRAILER};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Trailer {
    /// The file's length in bytes.
    pub(crate) length: u64,
    /// The file's XXH64.
    pub(crate) check: u64,
    /// The length in bits of the codeword of the last, partial block, or 0 if there is none.
    pub(crate) last_length: u32,
}

impl Trailer {
    pub(crate) const BITS: u64 = 8 * record::written_len(TRAILER, 20) as u64;

    pub(crate) fn push(&self, bits: &mut Word) {
        let parts: [&[u8]; 3] = [
            &self.length.to_le_bytes(),
            &self.check.to_le_bytes(),
            &self.last_length.to_le_bytes(),
        ];
        record::write(TRAILER, &parts, &mut onto(bits));
    }

    /// The trailer one of whose copies begins at `position`, and where it lies.
    pub(crate) fn read(buffer: &BitBuffer, position: u64) -> Option<(Self, Range<u64>)> {
        let record = Record::read(buffer, position).ok().filter(|record| !record.is_header())?;
        let (length, rest) = record.body.split_first_chunk()?;
        let (check, rest) = rest.split_first_chunk()?;
        let last_length = u32::from_le_bytes(rest.try_into().ok()?);
        let (length, check) = (u64::from_le_bytes(*length), u64::from_le_bytes(*check));
        Some((Self { length, check, last_length }, record.extent))
    }
}
