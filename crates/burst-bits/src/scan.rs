//! Questions about a word: sums, positions, runs and comparisons.

use crate::Bits;
use crate::engine::dispatch;
use crate::span::{Span, low_mask};
use core::ops::Range;

/// The two sums from which the VT family of checksums is made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Moments {
    pub(crate) weight: u64,
    pub(crate) weighted_sum: u64,
}

impl Moments {
    /// The number of ones.
    #[inline]
    pub fn weight(self) -> u64 {
        self.weight
    }

    /// The sum of the positions of the ones, with the first position counted as 1.
    #[inline]
    pub fn weighted_sum(self) -> u64 {
        self.weighted_sum
    }
}

/// The weight and the weighted sum in one pass. Exact up to 2^32 bits.
#[inline]
pub fn moments(bits: &Bits) -> Moments {
    dispatch!(moments(bits))
}

/// The number of ones.
#[inline]
pub fn weight(bits: &Bits) -> u64 {
    dispatch!(weight(bits))
}

/// The position of the bit equal to `value` that has `rank` such bits before it.
#[inline]
pub fn select(bits: &Bits, value: bool, rank: usize) -> Option<usize> {
    dispatch!(select(bits, value, rank))
}

/// The start of the first run that is longer than `limit`.
#[inline]
pub fn first_long_run(bits: &Bits, limit: usize) -> Option<usize> {
    dispatch!(first_long_run(bits, limit))
}

/// The run of equal bits that holds `position`.
#[inline]
pub fn run_at(bits: &Bits, position: usize) -> Range<usize> {
    run_around(bits, position, Span::new(bits).bit(position))
}

/// The bits equal to `value` on both sides of the gap before `position`. There may be none.
#[inline(always)]
pub fn run_around(bits: &Bits, position: usize, value: bool) -> Range<usize> {
    assert!(position <= bits.len(), "position outside the word");
    let (span, fill) = (Span::new(bits), u64::from(value).wrapping_neg());
    let before = zeros_from_end(position, |at| span.peek(at) ^ fill);
    let after = zeros_from_start(span.len() - position, |at| span.peek(position + at) ^ fill);
    position - before..position + after
}

/// How many bits the two words share at their starts.
#[inline]
pub fn common_prefix(first: &Bits, second: &Bits) -> usize {
    dispatch!(common_prefix(first, second))
}

/// How many bits the two words share at their ends.
#[inline]
pub fn common_suffix(first: &Bits, second: &Bits) -> usize {
    dispatch!(common_suffix(first, second))
}

/// `first == second`, a machine word at a time.
#[inline]
pub fn equal(first: &Bits, second: &Bits) -> bool {
    first.len() == second.len() && common_prefix(first, second) == first.len()
}

/// Up to 64 bits as a number, the first of them lowest.
#[inline]
pub fn read_int(bits: &Bits, range: Range<usize>) -> u64 {
    assert!(range.len() <= 64, "more than 64 bits");
    Span::new(bits).slice(range).load(0)
}

/// The bits at up to 64 `positions` as a number, the first of them lowest.
#[inline]
pub fn read_positions(bits: &Bits, positions: &[usize]) -> u64 {
    assert!(positions.len() <= 64, "more than 64 bits");
    let span = Span::new(bits);
    positions.iter().rev().fold(0, |number, &position| number << 1 | u64::from(span.bit(position)))
}

/// The length of the zeros that open a word of `len` bits, given 64 of them at a time.
#[inline(always)]
pub(crate) fn zeros_from_start(len: usize, load: impl Fn(usize) -> u64) -> usize {
    let mut at = 0;
    while at < len {
        match load(at) {
            0 => at += 64,
            chunk => return len.min(at + chunk.trailing_zeros() as usize),
        }
    }
    len
}

/// The length of the zeros that close a word of `len` bits, given 64 of them at a time.
#[inline(always)]
pub(crate) fn zeros_from_end(len: usize, load: impl Fn(usize) -> u64) -> usize {
    let mut end = len;
    while end > 0 {
        let start = end.saturating_sub(64);
        match load(start) & low_mask(end - start) {
            0 => end = start,
            chunk => return len - start - 1 - chunk.ilog2() as usize,
        }
    }
    len
}
