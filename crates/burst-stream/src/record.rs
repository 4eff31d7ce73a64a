//! Markers, and the header and trailer.
//!
//! A record is written twice, with a gap wider than any burst between the copies, so one burst
//! leaves a copy whole. Bytes go out lowest bit first, and numbers lowest byte first.

use crate::tape::{BitOrder, Tape};
use crate::{StreamError, block_code};
use burst_codes::{Bits, BuildError, MAX_SPAN, Word, kernels};
use std::ops::Range;

/// The 56 bits that open every marker. No shift of it by up to 48 bits matches it.
pub(crate) const SYNC: u64 = u64::from_le_bytes([0xb5, 0x27, 0x0e, 0xd9, 0x4c, 0xf1, 0x63, 0]);

/// The sync pattern and a byte that says what follows.
pub(crate) const MARKER_BITS: u64 = 64;

const GAP_BITS: u64 = MAX_SPAN as u64;

/// The marker, the body's length and the check.
const FRAMING_BYTES: usize = 8 + 2 + 4;

const VERSION: u8 = 1;

/// The header is looked for in this many bytes.
pub(crate) const HEADER_SEARCH: usize = 1 << 16;

pub(crate) fn push_block_marker(bits: &mut Word) {
    kernels::append_int(bits, SYNC | u64::from(b'B') << 56, MARKER_BITS as usize);
}

fn push_record(kinds: [u8; 2], body: &[u8], bits: &mut Word) {
    for kind in kinds {
        let mut checked = vec![kind];
        checked.extend((body.len() as u16).to_le_bytes());
        checked.extend(body);
        kernels::append_int(bits, SYNC, 56);
        kernels::append(bits, Bits::from_slice(&checked));
        kernels::append_int(bits, crc32fast::hash(&checked).into(), 32);
        if kind == kinds[0] {
            kernels::append(bits, Bits::from_slice(&[0x55; GAP_BITS as usize / 8]));
        }
    }
}

/// The body of the copy at `position`, and where both copies lie if nothing slipped between them.
fn read_record(
    kinds: [u8; 2],
    longest: usize,
    tape: &Tape,
    position: u64,
) -> Option<(Vec<u8>, Range<u64>)> {
    let kind = tape.read(position + 56, 8).filter(|&kind| kinds.contains(&(kind as u8)))?;
    let body_len = tape.read(position + MARKER_BITS, 16).filter(|&len| len <= longest as u64)?;
    let copy_bits = 8 * (body_len + FRAMING_BYTES as u64);
    let mut checked = Word::new();
    kernels::append(&mut checked, tape.get(position + 56..position + copy_bits - 32)?);
    let checked = checked.into_vec();
    (tape.read(position + copy_bits - 32, 32)? == u64::from(crc32fast::hash(&checked))).then(|| {
        let other = copy_bits + GAP_BITS;
        let (before, after) = if kind as u8 == kinds[0] { (0, other) } else { (other, 0) };
        (checked[3..].to_vec(), position.saturating_sub(before)..position + copy_bits + after)
    })
}

/// What the reader needs to make the code.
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
    const KINDS: [u8; 2] = *b"Hh";
    const FIXED_BYTES: usize = 10;

    pub(crate) fn push(&self, bits: &mut Word) {
        let parts: [&[u8]; 5] = [
            &[VERSION],
            &self.length.to_le_bytes(),
            &self.payload.to_le_bytes(),
            &[self.is_custom.into()],
            self.text.as_bytes(),
        ];
        push_record(Self::KINDS, &parts.concat(), bits);
    }

    fn parse(body: &[u8]) -> Option<Self> {
        let (length, rest) = body.get(1..)?.split_first_chunk()?;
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

/// The start of a stream, read in both bit orders until one shows a header.
#[derive(Debug)]
pub(crate) struct Opening {
    tapes: [Tape; 2],
    /// No header begins before this.
    searched: u64,
}

/// A header, where it lies, and the stream so far in its bit order.
pub(crate) struct Opened {
    pub(crate) header: Header,
    pub(crate) place: Range<u64>,
    pub(crate) tape: Tape,
}

impl Opening {
    pub(crate) fn new() -> Self {
        Self { tapes: [BitOrder::Msb, BitOrder::Lsb].map(Tape::new), searched: 0 }
    }

    /// Takes more of the stream. `ended` says that there is no more.
    pub(crate) fn push(
        &mut self,
        bytes: &[u8],
        ended: bool,
    ) -> Result<Option<Opened>, StreamError> {
        const LONGEST: usize = Header::FIXED_BYTES + block_code::MAX_NAME;
        const LIMIT: u64 = 8 * HEADER_SEARCH as u64;
        self.tapes.iter_mut().for_each(|tape| tape.push(bytes));
        let found = self.tapes.iter().enumerate().filter_map(|(index, tape)| {
            tape.find(SYNC, self.searched..LIMIT)
                .find_map(|at| Some((at, index, read_record(Header::KINDS, LONGEST, tape, at)?)))
        });
        let Some((_, index, (body, place))) = found.min_by_key(|found| found.0) else {
            self.searched =
                self.tapes[0].end().saturating_sub(8 * (LONGEST + FRAMING_BYTES) as u64);
            return if ended || self.searched >= LIMIT {
                Err(StreamError::NoHeader)
            } else {
                Ok(None)
            };
        };
        if let Some(&version) = body.first().filter(|&&version| version != VERSION) {
            return Err(StreamError::Version(version));
        }
        let header = Header::parse(&body)
            .ok_or_else(|| BuildError::Invalid("the header is malformed".into()))?;
        Ok(Some(Opened {
            header,
            place,
            tape: std::mem::replace(&mut self.tapes[index], Tape::new(BitOrder::Msb)),
        }))
    }
}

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
    const KINDS: [u8; 2] = *b"Tt";
    const BODY_BYTES: usize = 20;
    pub(crate) const BITS: u64 = 2 * 8 * (Self::BODY_BYTES + FRAMING_BYTES) as u64 + GAP_BITS;

    pub(crate) fn push(&self, bits: &mut Word) {
        let parts: [&[u8]; 3] = [
            &self.length.to_le_bytes(),
            &self.check.to_le_bytes(),
            &self.last_length.to_le_bytes(),
        ];
        push_record(Self::KINDS, &parts.concat(), bits);
    }

    /// The trailer one of whose copies begins at `position`, and where it lies.
    pub(crate) fn read(tape: &Tape, position: u64) -> Option<(Self, Range<u64>)> {
        let (body, place) = read_record(Self::KINDS, Self::BODY_BYTES, tape, position)?;
        let (length, rest) = body.split_first_chunk()?;
        let (check, rest) = rest.split_first_chunk()?;
        let last_length = u32::from_le_bytes(rest.try_into().ok()?);
        Some((
            Self {
                length: u64::from_le_bytes(*length),
                check: u64::from_le_bytes(*check),
                last_length,
            },
            place,
        ))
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
