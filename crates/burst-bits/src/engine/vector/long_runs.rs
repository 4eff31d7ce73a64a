//! The search for a long run, a vector at a time.

use super::simd::Simd;
use crate::engine::portable;
use crate::engine::single::doubling_shifts;
use crate::span::{Span, low_mask};
use crate::word::Bits;

/// The bytes in half a machine word.
const HALF: usize = 4;

#[inline(always)]
pub(super) fn first_long_run(simd: impl Simd, bits: &Bits, limit: usize) -> Option<usize> {
    portable::sift_for_long_run(
        bits,
        limit,
        #[inline(always)]
        |bits, at| scan(simd, bits, limit, at),
    )
}

/// Finds the first long run, if none starts before `at`. It skips the vectors in which none starts,
/// and leaves the rest to the portable scan.
#[inline(always)]
fn scan<S: Simd>(simd: S, bits: &Bits, limit: usize, at: usize) -> Option<usize> {
    let (bytes, head) = Span::new(bits).raw();
    let mut clear = (head + at) / 8;
    if (1..=8 * HALF).contains(&limit) {
        let shifts = doubling_shifts(limit);
        let lower_halves = simd.repeat(&[!0, !0, !0, !0, 0, 0, 0, 0, !0, !0, !0, !0, 0, 0, 0, 0]);
        // A machine word decides the runs that start in its lower half, so a vector takes two
        // loads.
        while let Some(window) = bytes.get(clear..clear + S::BYTES + HALF) {
            let even = changes_soon(simd, simd.load(window), shifts);
            let odd = changes_soon(simd, simd.load(&window[HALF..]), shifts);
            if simd.has_bits(simd.and(even, odd), lower_halves) != low_mask(S::BYTES) as u32 {
                break;
            }
            clear += S::BYTES;
        }
    }
    portable::first_long_run_from(bits, limit, (8 * clear).saturating_sub(head).max(at))
}

/// Marks the bits at which no long run starts, given the [`doubling_shifts`] of the limit.
#[inline(always)]
fn changes_soon<S: Simd>(simd: S, words: S::Vector, shifts: [usize; 5]) -> S::Vector {
    let mut changes = simd.xor(words, simd.shift_right(words, 1));
    for shift in shifts {
        changes = simd.or(changes, simd.shift_right(changes, shift));
    }
    changes
}
