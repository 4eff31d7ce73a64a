//! From the bytes of a link to bits that can be searched.

use super::form::BitOrder;
use burst_codes::{Bits, Word, kernels};
use std::ops::Range;

/// The stretch of a stream that is still needed. Positions count bits from the stream's start.
#[derive(Debug)]
pub(crate) struct Tape {
    pub(crate) order: BitOrder,
    bytes: Vec<u8>,
    start: u64,
    /// The position behind the last bit that was not zero.
    last_nonzero: u64,
}

impl Tape {
    pub(crate) fn new(order: BitOrder) -> Self {
        Self::starting_at(order, 0)
    }

    pub(crate) fn starting_at(order: BitOrder, start: u64) -> Self {
        Self { order, bytes: Vec::new(), start, last_nonzero: 0 }
    }

    pub(crate) fn push(&mut self, bytes: &[u8]) {
        let known = self.bytes.len();
        self.bytes.extend_from_slice(bytes);
        self.order.convert(&mut self.bytes[known..]);
        if let Some(last) = Bits::from_slice(&self.bytes[known..]).last_one() {
            self.last_nonzero = self.start + (8 * known + last + 1) as u64;
        }
    }

    /// Where the zeros at the end begin. Behind a stream they are padding.
    pub(crate) fn end_of_ones(&self) -> u64 {
        self.last_nonzero
    }

    pub(crate) fn start(&self) -> u64 {
        self.start
    }

    pub(crate) fn end(&self) -> u64 {
        self.start + 8 * self.bytes.len() as u64
    }

    /// Forgets what lies before `position`, once that is at least half of the tape.
    pub(crate) fn forget_before(&mut self, position: u64) {
        let count = (position.clamp(self.start, self.end()) - self.start) as usize / 8;
        if count >= self.bytes.len() / 2 {
            self.bytes.drain(..count);
            self.start += 8 * count as u64;
        }
    }

    pub(crate) fn get(&self, range: Range<u64>) -> Option<&Bits> {
        let index = |position: u64| usize::try_from(position.checked_sub(self.start)?).ok();
        Bits::from_slice(&self.bytes).get(index(range.start)?..index(range.end)?)
    }

    /// Up to 64 bits as a number, the first lowest.
    pub(crate) fn read(&self, position: u64, count: usize) -> Option<u64> {
        self.get(position..position + count as u64).map(|bits| kernels::read_int(bits, 0..count))
    }

    /// Sets `bytes` to the whole bytes in `range`.
    pub(crate) fn copy(&self, range: Range<u64>, bytes: &mut Vec<u8>) -> Option<()> {
        let bits = self.get(range)?;
        bytes.clear();
        let mut word = Word::from_vec(std::mem::take(bytes));
        kernels::append(&mut word, bits);
        *bytes = word.into_vec();
        Some(())
    }

    /// The positions in `range` where the `BITS` bits of `PATTERN` begin. `BITS` is 16 to 56.
    pub(crate) fn find<const PATTERN: u64, const BITS: usize>(
        &self,
        range: Range<u64>,
    ) -> impl Iterator<Item = u64> {
        // Wherever in a byte the pattern begins, the next byte lies inside it, and rules most out.
        let shifts_by_next: &[u8; 256] = &const {
            let (mut table, mut shift) = ([0; 256], 0);
            while shift < 8 {
                table[(PATTERN >> (8 - shift)) as u8 as usize] |= 1 << shift;
                shift += 1;
            }
            table
        };
        let first = (range.start.clamp(self.start, self.end()) - self.start) as usize / 8;
        let last = (range.end.clamp(self.start, self.end()) - self.start).div_ceil(8) as usize;
        let next_bytes = self.bytes.iter().skip(first + 1).take(last.saturating_sub(first));
        next_bytes
            .zip((self.start + 8 * first as u64..).step_by(8))
            .map(|(&next, position)| (shifts_by_next[usize::from(next)], position))
            .filter(|&(shifts, _)| shifts != 0)
            .flat_map(|(shifts, position)| {
                (0..8)
                    .filter(move |shift| shifts >> shift & 1 == 1)
                    .map(move |shift| position + shift)
            })
            .filter(move |&at| range.contains(&at) && self.read(at, BITS) == Some(PATTERN))
    }
}
