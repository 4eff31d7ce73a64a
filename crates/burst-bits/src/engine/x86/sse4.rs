//! Vectors of 128 bits: SSE up to 4.2, with `popcnt` and carry-less multiplication.

use super::pclmul::Pclmul;
use crate::engine::band_groups::Lanes;
use crate::engine::vector::carryless::Carryless;
use crate::engine::vector::quads::{Quads, TwoQuads};
use crate::engine::vector::simd::{Simd, operations};
use core::arch::x86_64::*;
use core::mem::transmute;

// These must cover all that `dispatch!` enables for this engine.
cpufeatures::new!(features, "sse3", "ssse3", "sse4.1", "sse4.2", "popcnt", "pclmulqdq");

/// Proves that the processor has those instructions.
#[derive(Clone, Copy)]
pub(crate) struct Sse4(());

impl Sse4 {
    pub(crate) fn is_supported() -> bool {
        features::get()
    }

    /// # Safety
    /// [`is_supported`](Self::is_supported) is true.
    #[inline(always)]
    pub(crate) unsafe fn new() -> Self {
        Self(())
    }
}

impl Simd for Sse4 {
    type Vector = __m128i;

    #[inline(always)]
    fn lanes(self) -> impl Lanes {
        TwoQuads(self)
    }

    #[inline(always)]
    fn carryless(self) -> Option<impl Carryless> {
        // SAFETY: `self` proves that the processor has the instruction.
        Some(unsafe { Pclmul::new() })
    }

    #[inline(always)]
    fn prefetch(self, at: *const u8) {
        // SAFETY: a prefetch reads nothing and cannot fault, whatever the address.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(at.cast()) }
    }

    operations! {
        fn splat(self, byte: u8) -> __m128i { _mm_set1_epi8(byte as i8) }
        fn and(self, one: __m128i, other: __m128i) -> __m128i { _mm_and_si128(one, other) }
        fn or(self, one: __m128i, other: __m128i) -> __m128i { _mm_or_si128(one, other) }
        fn xor(self, one: __m128i, other: __m128i) -> __m128i { _mm_xor_si128(one, other) }
        fn add_bytes(self, one: __m128i, other: __m128i) -> __m128i { _mm_add_epi8(one, other) }
        fn add_sums(self, one: __m128i, other: __m128i) -> __m128i { _mm_add_epi32(one, other) }

        fn shift_left(self, words: __m128i, by: usize) -> __m128i {
            _mm_sll_epi64(words, _mm_cvtsi64_si128(by as i64))
        }

        fn shift_right(self, words: __m128i, by: usize) -> __m128i {
            _mm_srl_epi64(words, _mm_cvtsi64_si128(by as i64))
        }

        fn is_less(self, one: __m128i, other: __m128i) -> __m128i {
            // The comparisons are for signed bytes, but this subtraction stops at 0.
            _mm_min_epu8(_mm_subs_epu8(other, one), self.splat(1))
        }

        fn has_bits(self, bytes: __m128i, masks: __m128i) -> u32 {
            _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_and_si128(bytes, masks), masks)) as u32
        }

        fn shuffle(self, table: __m128i, indices: __m128i) -> __m128i {
            _mm_shuffle_epi8(table, indices)
        }

        fn zip(self, one: __m128i, other: __m128i) -> [__m128i; 2] {
            [_mm_unpacklo_epi8(one, other), _mm_unpackhi_epi8(one, other)]
        }

        fn sum_bytes(self, sums: __m128i, bytes: __m128i) -> __m128i {
            _mm_add_epi32(sums, _mm_sad_epu8(bytes, self.splat(0)))
        }

        fn sum_products(self, sums: __m128i, bytes: __m128i, weights: __m128i) -> __m128i {
            let pairs = _mm_maddubs_epi16(bytes, weights);
            _mm_add_epi32(sums, _mm_madd_epi16(pairs, _mm_set1_epi16(1)))
        }

        fn total(self, sums: __m128i) -> u32 {
            let two = _mm_add_epi32(sums, _mm_unpackhi_epi64(sums, sums));
            _mm_cvtsi128_si32(_mm_add_epi32(two, _mm_srli_epi64::<32>(two))) as u32
        }
    }
}

impl Quads for Sse4 {
    type Four = __m128;

    operations! {
        fn four(self, numbers: [f32; 4]) -> __m128 { transmute(numbers) }
        fn numbers(self, four: __m128) -> [f32; 4] { transmute(four) }
        fn add(self, left: __m128, right: __m128) -> __m128 { _mm_add_ps(left, right) }
        fn mul(self, left: __m128, right: __m128) -> __m128 { _mm_mul_ps(left, right) }
        fn min(self, left: __m128, right: __m128) -> __m128 { _mm_min_ps(left, right) }
        fn add_neighbours(self, left: __m128, right: __m128) -> __m128 { _mm_hadd_ps(left, right) }

        fn where_equal(self, left: __m128, right: __m128, value: __m128) -> __m128 {
            _mm_and_ps(_mm_cmpeq_ps(left, right), value)
        }

        fn where_at_least(self, left: __m128, right: __m128, value: __m128) -> __m128 {
            _mm_and_ps(_mm_cmpge_ps(left, right), value)
        }
    }
}
