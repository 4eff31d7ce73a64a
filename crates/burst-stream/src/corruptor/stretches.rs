//! One burst in each stretch: of a fixed length, or a block or record of a stream.

use crate::error::StreamError;
use crate::header::record::{Header, MARKER_BITS, Miss, Record, markers};
use crate::marked::code::BlockCode;
use crate::v1::trailer::Trailer;
use crate::v2::scheme::piece::{claimed_len, piece_markers};
use crate::wire::bit_buffer::BitBuffer;
use burst_codes::BuildError;
use burst_frame::bare::{PIECE_HEAD, STANDARD_MODULUS, Sizes};
use burst_frame::beacon::{self, Beacon};

pub(super) enum Stretches {
    /// The next ends at `end`. The last `trailer` bits are a stretch of their own.
    Even { end: u64, period: u64, trailer: u64 },
    /// The units of version 2. Pieces have a check of `piece_check` bits, if there can be any.
    Units { block: u64, piece_check: Option<u64> },
}

/// The bits of a marked block whose codeword has `length`.
fn marked_bits(length: u32) -> Result<u64, BuildError> {
    let length =
        BuildError::check_range("a block's length n", length as usize, 1..=BlockCode::MAX_LENGTH)?;
    Ok(MARKER_BITS + length as u64)
}

impl Stretches {
    /// Those of the stream that has this header or beacon.
    pub(super) fn after(header: &Record) -> Result<Self, StreamError> {
        if header.body.first() != Some(&beacon::VERSION) {
            let named =
                header.body.get(1..).and_then(Header::parse).ok_or_else(StreamError::malformed)?;
            let period = marked_bits(named.length)?;
            return Ok(Self::Even { end: header.extent.end, period, trailer: Trailer::BITS });
        }
        let beacon = Beacon::parse(&header.body).ok_or_else(StreamError::malformed)?;
        let (block, degree) =
            match (beacon.is_marked, beacon.code.first_chunk(), Sizes::parse(beacon.code)) {
                (true, Some(&length), _) => {
                    (marked_bits(u32::from_le_bytes(length))?, STANDARD_MODULUS.degree())
                }
                (false, _, Some(sizes)) => ((8 * sizes.shard + sizes.degree) as u64, sizes.degree),
                _ => return Err(StreamError::malformed()),
            };
        Ok(Self::Units { block, piece_check: beacon.group.salt.map(|_| degree as u64) })
    }

    /// The end of the stretch that begins at `start`, once it has all come.
    pub(super) fn next_end(
        &mut self,
        buffer: &BitBuffer,
        start: u64,
    ) -> Result<Option<u64>, StreamError> {
        let end = match *self {
            Self::Even { ref mut end, period, trailer } => {
                return Ok(
                    (*end + trailer <= buffer.end()).then(|| std::mem::replace(end, *end + period))
                );
            }
            Self::Units { block, piece_check } => {
                // A flush is followed by up to seven bits of padding.
                let near = start..start + if piece_check.is_some() { 8 } else { 1 };
                let record = markers(buffer, start..start + 8)
                    .next()
                    .map(|marker| Record::read(buffer, marker));
                let piece = piece_markers(buffer, near)
                    .next()
                    .and_then(|at| Some((at, claimed_len(buffer, at)?)));
                match (record, piece.zip(piece_check)) {
                    (Some(Err(Miss::NotYet)), _) => return Ok(None),
                    (Some(Ok(record)), _) if record.extent.end > buffer.end() => return Ok(None),
                    (Some(Ok(record)), _) => {
                        if let units @ Self::Units { .. } = Self::after(&record)? {
                            *self = units;
                        }
                        record.extent.end
                    }
                    (_, Some(((at, len), check))) => at + 8 * (PIECE_HEAD + len) as u64 + check,
                    _ => start + block,
                }
            }
        };
        Ok(Some(end).filter(|&end| end <= buffer.end()))
    }
}
