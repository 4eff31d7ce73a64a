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
    let span = Span::new(bits);
    let fill = if span.bit(position) { u64::MAX } else { 0 };
    let before = zeros_from_end(position, |at| span.load(at) ^ fill);
    let after = zeros_from_start(span.len() - position, |at| span.load(position + at) ^ fill);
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
