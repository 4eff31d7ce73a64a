//! Pieces: 1 to 255 bytes of flushed data, after a *head* of a marker and a length.

use super::named_crc::{LazyCode, NamedCrc};
use super::unit::{Unit, Wanted};
use crate::header::record::{Miss, onto};
use crate::v2::layout::Layout;
use crate::wire::bit_buffer::BitBuffer;
use burst_codes::Word;
use burst_core::polynomial::{Divide, Modulus, low_bits};
use burst_frame::bare::{self, MAX_PIECE, PIECE_HEAD, PIECE_MARKER};
use burst_frame::name::Name;
use std::ops::{Range, RangeInclusive};
use std::sync::{Arc, OnceLock};

const PATTERN: u64 = u16::from_le_bytes(PIECE_MARKER) as u64;

const HEAD_BITS: u64 = 8 * PIECE_HEAD as u64;

/// The most zeros that a flush puts after its last unit, to fill a byte of the link.
pub(crate) const MAX_PADDING: u64 = 7;

/// The positions in `range` where the marker of a piece begins.
pub(crate) fn piece_markers(buffer: &BitBuffer, range: Range<u64>) -> impl Iterator<Item = u64> {
    buffer.find::<PATTERN, 16>(range)
}

/// The length that the piece at `start` claims to have.
pub(crate) fn claimed_len(buffer: &BitBuffer, start: u64) -> Option<usize> {
    buffer.read(start + 16, 8).map(|len| len as usize)
}

pub(crate) struct PieceScheme {
    crc: Arc<NamedCrc>,
    code: LazyCode,
    terms: OnceLock<Terms>,
}

impl PieceScheme {
    pub(super) fn new(crc: Arc<NamedCrc>) -> Self {
        Self { crc, code: LazyCode::new(PIECE_HEAD + MAX_PIECE), terms: OnceLock::new() }
    }

    /// The widest burst that a piece survives.
    pub(crate) fn span(&self) -> u64 {
        self.crc.burst as u64
    }

    /// The bits on the link of a piece with `len` bytes of data.
    pub(crate) fn bits(&self, len: usize) -> u64 {
        HEAD_BITS + (8 * len + self.crc.degree) as u64
    }

    pub(crate) fn push(&self, name: Name, data: &[u8], bits: &mut Word) {
        bare::write_piece(&self.crc.divider, name, &mut data.to_vec(), &mut onto(bits));
    }

    /// The undamaged piece whose marker is at `start`.
    pub(crate) fn intact_at(
        &self,
        buffer: &BitBuffer,
        start: u64,
        of: &Layout,
    ) -> Result<Unit, Miss> {
        let len = claimed_len(buffer, start).ok_or(Miss::NotYet)?;
        if start + self.bits(len) > buffer.end() {
            return Err(Miss::NotYet);
        }
        self.with_intact_tail(buffer, start + self.bits(len), len, of).ok_or(Miss::Absent)
    }

    /// The piece of `len` bytes that ends at `end`, if all of it after the head is undamaged.
    pub(crate) fn with_intact_tail(
        &self,
        buffer: &BitBuffer,
        end: u64,
        len: usize,
        of: &Layout,
    ) -> Option<Unit> {
        let (start, register) =
            (end.checked_sub(self.bits(len))?, bare::piece_register(&self.crc.divider, len));
        let piece = self.crc.intact(buffer, start..end, (HEAD_BITS, register), of);
        piece.filter(|piece| len > 0 && of.may_have_piece(piece.place))
    }

    /// Repairs a piece with `len` bytes of data.
    pub(crate) fn repair(&self, buffer: &BitBuffer, wanted: Wanted, len: usize) -> Option<Unit> {
        let unsent = MAX_PIECE.checked_sub(len).filter(|_| len > 0)?;
        self.crc.repair(buffer, wanted, &self.code, (unsent, &bare::piece_head(len)))
    }
}

/// Searches for the length and the end of a piece whose burst began in its head, and so may have
/// taken the marker, the length and the first bits of the data.
///
/// Let the data begin at some bit, with bits b₀, b₁, … from there, and let r be the CRC's degree
/// and w the burst size. If a piece of `len` bytes is there, dividing the CRC's equation by
/// z^(8·len + r − w) gives
///
/// ```text
/// Σ bᵢ·z^(w−1−i)  ≡  register(len)·z^(w−r) + mask·z^(w−r−8·len) + e,      i < 8·len + r,
/// ```
///
/// where e, the damage to the first w bits, has a degree below w. The sum does not depend on `len`,
/// so one pass over the bits tries every length, and goes on where it stopped when more bits come.
/// A remainder holds its highest power in its lowest bit, so its lowest 64 bits are enough to test
/// the equation.
pub(crate) struct TailSearch {
    /// The right side of the equation without e, for each length from 1.
    targets: Vec<u64>,
    sums: Vec<Sum>,
}

/// The left side of the equation, for data that begins at `start`, over its first `bytes`.
struct Sum {
    start: u64,
    bytes: usize,
    value: u64,
}

/// The parts of the equation that are the same for every piece.
struct Terms {
    /// z^(w−1−i), for each bit i of the longest piece's data and check.
    weights: Vec<u64>,
    /// register(len)·z^(w−r), for each length from 1.
    registers: Vec<u128>,
}

fn over_z_to(modulus: Modulus, value: u128, power: usize) -> u128 {
    (0..power).fold(value, |value, _| modulus.over_z(value))
}

impl Terms {
    fn new(NamedCrc { divider, degree, burst }: &NamedCrc) -> Self {
        let modulus = divider.modulus();
        let first = modulus.times_z_to(modulus.one(), burst - 1);
        let weights = std::iter::successors(Some(first), |&weight| Some(modulus.over_z(weight)));
        let register = |len| over_z_to(modulus, bare::piece_register(divider, len), degree - burst);
        Self {
            weights: weights.take(8 * MAX_PIECE + degree).map(|weight| weight as u64).collect(),
            registers: (1..=MAX_PIECE).map(register).collect(),
        }
    }
}

impl TailSearch {
    /// For the piece with this name, whose head should begin at one of `starts`.
    pub(crate) fn new(scheme: &PieceScheme, name: Name, starts: RangeInclusive<u64>) -> Self {
        let (crc, modulus) = (&scheme.crc, scheme.crc.divider.modulus());
        let mut mask = over_z_to(modulus, crc.mask(name), crc.degree - crc.burst);
        let target = |register: &u128| {
            mask = over_z_to(modulus, mask, 8);
            (register ^ mask) as u64
        };
        let first = (starts.start() + HEAD_BITS).saturating_sub(scheme.span());
        let data_starts = first..=starts.end() + HEAD_BITS + scheme.span();
        Self {
            targets: scheme
                .terms
                .get_or_init(|| Terms::new(crc))
                .registers
                .iter()
                .map(target)
                .collect(),
            sums: data_starts.map(|start| Sum { start, bytes: 0, value: 0 }).collect(),
        }
    }

    /// The next length and end, up to `limit`, that fit the equation. By chance one pair in 2^(r−w)
    /// does.
    pub(crate) fn next(
        &mut self,
        scheme: &PieceScheme,
        buffer: &BitBuffer,
        limit: u64,
    ) -> Option<(usize, u64)> {
        let (crc, weights) = (&scheme.crc, scheme.terms.get()?.weights.as_chunks::<8>().0);
        let (high_powers, mut bytes) = (low_bits(crc.degree - crc.burst) as u64, Vec::new());
        for sum in &mut self.sums {
            let (from, weights) = (sum.start + 8 * sum.bytes as u64, &weights[sum.bytes..]);
            let count =
                (limit.min(buffer.end()).saturating_sub(from) / 8).min(weights.len() as u64);
            if count == 0 || buffer.copy(from..from + 8 * count, &mut bytes).is_none() {
                continue;
            }
            for (&byte, weights) in bytes.iter().zip(weights) {
                let term = |bit: usize| weights[bit] & u64::from(byte >> bit & 1).wrapping_neg();
                (sum.value, sum.bytes) =
                    ((0..8).fold(sum.value, |sum, bit| sum ^ term(bit)), sum.bytes + 1);
                if let len @ 1.. = sum.bytes.saturating_sub(crc.degree / 8)
                    && (sum.value ^ self.targets[len - 1]) & high_powers == 0
                {
                    return Some((len, sum.start + 8 * sum.bytes as u64));
                }
            }
        }
        None
    }
}
