//! Finding and reading records, and the header that names a code.

use crate::wire::bit_buffer::BitBuffer;
use burst_codes::{Bits, Word, kernels};
use burst_frame::beacon::Beacon;
use burst_frame::record::{self, FRAMING_BYTES, GAP, HEADER, Kinds, LONE_HEADER, TRAILER};
use std::ops::Range;

/// The 56 bits that open every marker.
pub(crate) const SYNC: u64 = {
    let [a, b, c, d, e, f, g] = record::SYNC;
    u64::from_le_bytes([a, b, c, d, e, f, g, 0])
};

/// The sync pattern and a byte that says what follows.
pub(crate) const MARKER_BITS: u64 = 64;

/// The longest name or spec in a header, in bytes.
pub(crate) const MAX_NAME: usize = 4096;

/// The longest body of any record.
const MAX_BODY: u64 = 10 + MAX_NAME as u64;

/// Appends bytes to `bits`, for the writers of `burst_frame`.
pub(crate) fn onto(bits: &mut Word) -> impl FnMut(&[u8]) {
    |bytes| kernels::append(bits, Bits::from_slice(bytes))
}

/// The positions in `range` where a marker begins.
pub(crate) fn markers(buffer: &BitBuffer, range: Range<u64>) -> impl Iterator<Item = u64> {
    buffer.find::<SYNC, 56>(range).filter(|position| position + MARKER_BITS <= buffer.end())
}

/// Why nothing was read at some position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Miss {
    /// It may be there, but the buffer ends first.
    NotYet,
    Absent,
}

/// One copy of a record.
#[derive(Clone, Debug)]
pub(crate) struct Record {
    pub(crate) kinds: Kinds,
    /// Which of the copies it is.
    index: usize,
    pub(crate) body: Vec<u8>,
    pub(crate) copy: Range<u64>,
    /// Where all copies lie, if nothing slipped between them.
    pub(crate) extent: Range<u64>,
}

impl Record {
    /// The copy whose marker is at `position`.
    pub(crate) fn read(buffer: &BitBuffer, position: u64) -> Result<Self, Miss> {
        Self::read_expecting(buffer, position, |_| false)
    }

    /// The same, but a lone copy whose body `is_expected` may have a damaged check. The copy then
    /// counts as ending before its check, since a burst there has moved the true end.
    pub(crate) fn read_expecting(
        buffer: &BitBuffer,
        position: u64,
        is_expected: impl Fn(&[u8]) -> bool,
    ) -> Result<Self, Miss> {
        let read = |at, count| buffer.read(at, count).ok_or(Miss::NotYet);
        let kind = read(position + 56, 8)? as u8;
        let (kinds, index) = [HEADER, LONE_HEADER, TRAILER]
            .into_iter()
            .find_map(|kinds| Some((kinds, kinds.iter().position(|&known| known == kind)?)))
            .ok_or(Miss::Absent)?;
        let body_len = read(position + MARKER_BITS, 16)?;
        if body_len > MAX_BODY {
            return Err(Miss::Absent);
        }
        let copy = position..position + 8 * (body_len + FRAMING_BYTES as u64);
        let (check, mut checked) = (read(copy.end - 32, 32)?, Vec::new());
        buffer.copy(position + 56..copy.end - 32, &mut checked).ok_or(Miss::Absent)?;
        let has_passed = check == u64::from(crc32fast::hash(&checked));
        if !(has_passed || kinds == LONE_HEADER && is_expected(&checked[3..])) {
            return Err(Miss::Absent);
        }
        let stride = copy.end - position + 8 * GAP.len() as u64;
        let later = (kinds.len() - 1 - index) as u64;
        let extent = position.saturating_sub(index as u64 * stride)..copy.end + later * stride;
        let copy = position..copy.end - if has_passed { 0 } else { 32 };
        Ok(Self { kinds, index, body: checked.split_off(3), copy, extent })
    }

    pub(crate) fn is_header(&self) -> bool {
        self.kinds != TRAILER
    }

    /// The bits of all its copies.
    pub(crate) fn bits(&self) -> u64 {
        self.extent.end - self.extent.start
    }

    pub(crate) fn bits_of_copy(&self) -> u64 {
        8 * (self.body.len() + FRAMING_BYTES) as u64
    }

    pub(crate) fn is_first_copy(&self) -> bool {
        self.index == 0
    }

    /// Whether it is the second copy of the record that `earlier` is the first copy of. Noise may
    /// lie between.
    pub(crate) fn is_later_copy_of(&self, earlier: &Self) -> bool {
        self.index > earlier.index && self.body == earlier.body
    }

    /// Whether a sender writes it at the very start of a stream, and nowhere else.
    pub(crate) fn begins_stream(&self) -> bool {
        let beacon = Beacon::parse(&self.body);
        self.is_header()
            && beacon.is_none_or(|beacon| beacon.group.offset == 0 && beacon.place == 0)
    }

    /// Whether it is a beacon of a live stream.
    pub(crate) fn is_live(&self) -> bool {
        self.is_header() && Beacon::parse(&self.body).is_some_and(|beacon| beacon.group.is_live)
    }

    /// Where it ends in `buffer`. A later copy counts only if its marker is there, since a stream
    /// may be cut off between the copies.
    pub(crate) fn end_in(&self, buffer: &BitBuffer) -> u64 {
        let next = self.kinds.get(self.index + 1).map(|&kind| SYNC | u64::from(kind) << 56);
        let found = buffer.read(self.copy.end + 8 * GAP.len() as u64, MARKER_BITS as usize);
        if next.is_some() && found == next { self.extent.end } else { self.copy.end }
    }
}

/// What a reader needs to make a code for marked blocks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    /// The codeword's length in bits.
    pub(crate) length: u32,
    /// The file's bytes in a block.
    pub(crate) payload: u32,
    pub(crate) is_custom: bool,
    /// A spec in JSON, or the name of a custom code.
    pub(crate) text: String,
}

impl Header {
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let parts: [&[u8]; 4] = [
            &self.length.to_le_bytes(),
            &self.payload.to_le_bytes(),
            &[self.is_custom.into()],
            self.text.as_bytes(),
        ];
        parts.concat()
    }

    pub(crate) fn parse(bytes: &[u8]) -> Option<Self> {
        let (length, rest) = bytes.split_first_chunk()?;
        let (payload, rest) = rest.split_first_chunk()?;
        let (&is_custom @ (0 | 1), text) = rest.split_first()? else { return None };
        Some(Self {
            length: u32::from_le_bytes(*length),
            payload: u32::from_le_bytes(*payload),
            is_custom: is_custom == 1,
            text: String::from_utf8(text.to_vec()).ok()?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::SYNC;

    #[test]
    fn the_sync_pattern_does_not_overlap_itself() {
        assert!((1..=48).all(|shift| SYNC >> shift != SYNC & ((1 << (56 - shift)) - 1)));
    }
}
