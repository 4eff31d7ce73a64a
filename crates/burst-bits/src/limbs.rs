//! Words as slices of machine words, for the fused paths of `burst-codes`. It is no public API.
//!
//! A *limb* holds 64 bits of a word, the first one lowest. The bits after a word's end are zeros,
//! and a slice may go on with limbs that are not the word's.

pub use crate::engine::instructions::{Instructions, Job};
pub use crate::sink::Sink;

use crate::engine::dispatch;
use crate::engine::single::{doubling_shifts, long_runs};
use crate::span::{Span, read_le};
use crate::word::Bits;

/// Runs `job` with the instructions of the active engine.
#[inline]
pub fn run<J: Job>(job: J) -> J::Output {
    dispatch!(run(job))
}

/// The `count` lowest bits set, or all of them from 64 up.
#[inline(always)]
pub fn low_mask(count: usize) -> u64 {
    crate::span::low_mask(count)
}

/// Fills `limbs` with a part of `bits`, and zeros after it.
#[inline(always)]
pub fn load(bits: &Bits, range: core::ops::Range<usize>, limbs: &mut [u64]) {
    let span = Span::new(bits).slice(range);
    let (bytes, head) = span.raw();
    let (whole, rest) =
        limbs.split_at_mut((span.len() / 64).min(bytes.len().saturating_sub(1) / 8));
    for (index, limb) in whole.iter_mut().enumerate() {
        // SAFETY: nine bytes from there exist, by the choice of `whole`.
        *limb = unsafe {
            let at = bytes.as_ptr().add(8 * index);
            read_le(at) >> head | read_le(at.add(1)) << (8 - head)
        };
    }
    if let Some((partial, zeros)) = rest.split_first_mut() {
        *partial = span.load(64 * whole.len());
        if !zeros.is_empty() {
            zeros.fill(0);
        }
    }
}

/// The 64 bits from `at`. There must be a limb after the one that holds the first.
#[inline(always)]
pub fn peek(limbs: &[u64], at: usize) -> u64 {
    let (high, low) = (limbs[at / 64 + 1], limbs[at / 64]);
    low >> (at % 64) | high << 1 << (63 - at % 64)
}

/// Xors `value` into the 64 bits from `at`, on the terms of [`peek`].
#[inline(always)]
pub fn toggle(limbs: &mut [u64], at: usize, value: u64) {
    limbs[at / 64 + 1] ^= value >> 1 >> (63 - at % 64);
    limbs[at / 64] ^= value << (at % 64);
}

/// Takes out the `count` bits from `at`, for a count from 1 to 63.
#[inline(always)]
pub fn cut(limbs: &mut [u64], at: usize, count: usize) {
    let mut above = 0;
    for (index, limb) in limbs.iter_mut().enumerate().rev() {
        let (kept, own) = (low_mask(at.saturating_sub(64 * index)), *limb);
        *limb = own & kept | (own >> count | above << (64 - count)) & !kept;
        above = own;
    }
}

/// Puts in `count` copies of `bit` at `at`, for a count from 1 to 63.
#[inline(always)]
pub fn open(limbs: &mut [u64], at: usize, count: usize, bit: bool) {
    let (mut below, fill) = (0, u64::from(bit).wrapping_neg());
    for (index, limb) in limbs.iter_mut().enumerate() {
        let [kept, filled] = [at, at + count].map(|end| low_mask(end.saturating_sub(64 * index)));
        let own = *limb;
        *limb =
            own & kept | fill & (filled ^ kept) | (own << count | below >> (64 - count)) & !filled;
        below = own;
    }
}

/// As [`first_long_run`](crate::first_long_run), in the first `len` bits, for a limit from 1 to 32.
/// It reads limbs in fours, and there must be one after those.
#[inline(always)]
pub fn first_long_run(limbs: &[u64], len: usize, limit: usize) -> Option<usize> {
    let (shifts, starts, mut first) =
        (doubling_shifts(limit), len.saturating_sub(limit), usize::MAX);
    // Going backwards to the end needs no branch on the bits.
    for from in (0..starts.div_ceil(256)).rev().map(|four| 4 * four) {
        let (five, mut found) = (&limbs[from..from + 5], [0; 4]);
        for (lane, found) in found.iter_mut().enumerate() {
            let upper = five[lane] >> 32 | five[lane + 1] << 32;
            *found = long_runs(five[lane], shifts) & low_mask(32) | long_runs(upper, shifts) << 32;
        }
        for (lane, found) in found.into_iter().enumerate().rev() {
            let at = 64 * (from + lane) + found.trailing_zeros() as usize;
            first = core::hint::select_unpredictable(found != 0, at, first);
        }
    }
    (first < starts).then_some(first)
}
