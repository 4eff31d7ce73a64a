//! The carry-less multiplication that both vector widths use.

use crate::engine::vector::carryless::Carryless;
use crate::engine::vector::simd::operations;
use core::arch::x86_64::*;
use core::mem::transmute;

/// Proves that the processor has `pclmulqdq`.
#[derive(Clone, Copy)]
pub(super) struct Pclmul(());

impl Pclmul {
    /// # Safety
    /// The processor has the instruction.
    #[inline(always)]
    pub(super) unsafe fn new() -> Self {
        Self(())
    }
}

impl Carryless for Pclmul {
    type Pair = __m128i;

    #[inline(always)]
    fn pair(number: u128) -> __m128i {
        // SAFETY: both types are 16 plain bytes.
        unsafe { transmute(number) }
    }

    #[inline(always)]
    fn number(pair: __m128i) -> u128 {
        // SAFETY: both types are 16 plain bytes.
        unsafe { transmute(pair) }
    }

    operations! {
        fn and(self, one: __m128i, other: __m128i) -> __m128i { _mm_and_si128(one, other) }
        fn xor(self, one: __m128i, other: __m128i) -> __m128i { _mm_xor_si128(one, other) }
        fn shift_up(self, pair: __m128i) -> __m128i { _mm_slli_si128::<8>(pair) }
        fn shift_down(self, pair: __m128i) -> __m128i { _mm_srli_si128::<8>(pair) }

        fn times_lower(self, one: __m128i, other: __m128i) -> __m128i {
            _mm_clmulepi64_si128::<0x00>(one, other)
        }

        fn times_upper(self, one: __m128i, other: __m128i) -> __m128i {
            _mm_clmulepi64_si128::<0x11>(one, other)
        }
    }
}
