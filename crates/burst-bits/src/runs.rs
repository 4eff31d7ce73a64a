//! Measuring runs of equal bits. No engine does it faster than this.

use crate::span::{Span, low_mask};
use crate::word::Bits;
use core::ops::Range;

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
