//! Questions about a word: sums, positions, runs and comparisons.

use crate::engine::dispatch;
use crate::moments::Moments;
use crate::span::Span;
use crate::word::Bits;
use core::ops::Range;

/// The weight and the weighted sum in one pass. Exact up to 2^32 bits.
pub fn moments(bits: &Bits) -> Moments {
    dispatch!(moments(bits))
}

/// The number of ones.
pub fn weight(bits: &Bits) -> u64 {
    dispatch!(weight(bits))
}

/// The position of the bit equal to `value` that has `rank` such bits before it.
pub fn select(bits: &Bits, value: bool, rank: usize) -> Option<usize> {
    dispatch!(select(bits, value, rank))
}

/// The start of the first run that is longer than `limit`.
pub fn first_long_run(bits: &Bits, limit: usize) -> Option<usize> {
    dispatch!(first_long_run(bits, limit))
}

/// How many bits the two words share at their starts.
pub fn common_prefix(first: &Bits, second: &Bits) -> usize {
    dispatch!(common_prefix(first, second))
}

/// How many bits the two words share at their ends.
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
