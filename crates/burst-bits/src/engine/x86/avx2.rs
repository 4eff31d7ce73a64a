//! Vectors of 256 bits: AVX2, with BMI2 and all that [`Sse4`] has.

use super::pext::Pext;
use super::sse4::Sse4;
use crate::bands::{LEAST_WEIGHT, MOST_WEIGHT};
use crate::engine::band_groups::Lanes;
use crate::engine::vector::Vectorised;
use crate::engine::vector::carryless::Carryless;
use crate::engine::vector::simd::{Simd, operations};
use core::arch::x86_64::*;
use core::mem::transmute;

// With those of `Sse4`, these must cover all that `dispatch!` enables for the two AVX2 engines.
cpufeatures::new!(features, "avx2", "bmi1", "bmi2");

/// Proves that the processor has those instructions.
#[derive(Clone, Copy)]
pub(crate) struct Avx2(Sse4);

impl Avx2 {
    pub(crate) fn is_supported() -> bool {
        Sse4::is_supported() && features::get()
    }

    /// # Safety
    /// [`is_supported`](Self::is_supported) is true.
    #[inline(always)]
    pub(crate) unsafe fn new() -> Self {
        // SAFETY: the caller's promise covers those instructions too.
        Self(unsafe { Sse4::new() })
    }

    /// The engine that also uses `pext` and `pdep`.
    #[inline(always)]
    pub(crate) fn with_pext(self) -> Vectorised<Self, Pext> {
        // SAFETY: `self` proves that the processor has BMI2.
        Vectorised { simd: self, picker: unsafe { Pext::new() } }
    }
}

impl Simd for Avx2 {
    type Vector = __m256i;

    #[inline(always)]
    fn lanes(self) -> impl Lanes {
        Floats(())
    }

    #[inline(always)]
    fn carryless(self) -> Option<impl Carryless> {
        self.0.carryless()
    }

    #[inline(always)]
    unsafe fn read_apart(self, at: *const u8, apart: usize) -> __m256i {
        // SAFETY: the caller's promise, on a processor with AVX2. The loads are unaligned.
        unsafe { _mm256_loadu2_m128i(at.add(apart).cast(), at.cast()) }
    }

    #[inline(always)]
    unsafe fn write_apart(self, at: *mut u8, apart: usize, vector: __m256i) {
        // SAFETY: the caller's promise, on a processor with AVX2. The stores are unaligned.
        unsafe { _mm256_storeu2_m128i(at.add(apart).cast(), at.cast(), vector) }
    }

    #[inline(always)]
    fn prefetch(self, at: *const u8) {
        self.0.prefetch(at);
    }

    operations! {
        fn splat(self, byte: u8) -> __m256i { _mm256_set1_epi8(byte as i8) }
        fn and(self, one: __m256i, other: __m256i) -> __m256i { _mm256_and_si256(one, other) }
        fn or(self, one: __m256i, other: __m256i) -> __m256i { _mm256_or_si256(one, other) }
        fn xor(self, one: __m256i, other: __m256i) -> __m256i { _mm256_xor_si256(one, other) }
        fn add_bytes(self, one: __m256i, other: __m256i) -> __m256i { _mm256_add_epi8(one, other) }
        fn add_sums(self, one: __m256i, other: __m256i) -> __m256i { _mm256_add_epi32(one, other) }

        fn shift_left(self, words: __m256i, by: usize) -> __m256i {
            _mm256_sllv_epi64(words, _mm256_set1_epi64x(by as i64))
        }

        fn shift_right(self, words: __m256i, by: usize) -> __m256i {
            _mm256_srlv_epi64(words, _mm256_set1_epi64x(by as i64))
        }

        fn is_less(self, one: __m256i, other: __m256i) -> __m256i {
            // The comparisons are for signed bytes, but this subtraction stops at 0.
            _mm256_min_epu8(_mm256_subs_epu8(other, one), self.splat(1))
        }

        fn has_bits(self, bytes: __m256i, masks: __m256i) -> u32 {
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_and_si256(bytes, masks), masks)) as u32
        }

        fn shuffle(self, table: __m256i, indices: __m256i) -> __m256i {
            _mm256_shuffle_epi8(table, indices)
        }

        fn zip(self, one: __m256i, other: __m256i) -> [__m256i; 2] {
            [_mm256_unpacklo_epi8(one, other), _mm256_unpackhi_epi8(one, other)]
        }

        fn sum_bytes(self, sums: __m256i, bytes: __m256i) -> __m256i {
            _mm256_add_epi32(sums, _mm256_sad_epu8(bytes, self.splat(0)))
        }

        fn sum_products(self, sums: __m256i, bytes: __m256i, weights: __m256i) -> __m256i {
            let pairs = _mm256_maddubs_epi16(bytes, weights);
            _mm256_add_epi32(sums, _mm256_madd_epi16(pairs, _mm256_set1_epi16(1)))
        }

        fn total(self, sums: __m256i) -> u32 {
            let upper = _mm256_extracti128_si256::<1>(sums);
            self.0.total(_mm_add_epi32(_mm256_castsi256_si128(sums), upper))
        }
    }
}

/// The eight lanes of the forward algorithm in one vector. Only an [`Avx2`] makes it.
#[derive(Clone, Copy)]
struct Floats(());

impl Lanes for Floats {
    type Eight = __m256;

    #[inline(always)]
    fn load(self, from: &[f32; 8]) -> __m256 {
        // SAFETY: the processor has AVX2. The reference covers the load, which is unaligned.
        unsafe { _mm256_loadu_ps(from.as_ptr()) }
    }

    #[inline(always)]
    fn store(self, value: __m256, to: &mut [f32; 8]) {
        // SAFETY: as in `load`.
        unsafe { _mm256_storeu_ps(to.as_mut_ptr(), value) }
    }

    operations! {
        fn splat(self, value: f32) -> __m256 { _mm256_set1_ps(value) }
        fn add(self, left: __m256, right: __m256) -> __m256 { _mm256_add_ps(left, right) }
        fn mul(self, left: __m256, right: __m256) -> __m256 { _mm256_mul_ps(left, right) }

        fn where_equal(self, left: __m256, right: __m256, value: __m256) -> __m256 {
            _mm256_and_ps(_mm256_cmp_ps::<_CMP_EQ_OQ>(left, right), value)
        }

        fn bounded(self, value: __m256) -> __m256 {
            let is_kept = _mm256_cmp_ps::<_CMP_GE_OQ>(value, self.splat(LEAST_WEIGHT));
            _mm256_and_ps(is_kept, _mm256_min_ps(value, self.splat(MOST_WEIGHT)))
        }

        fn totals(self, values: [__m256; 4]) -> [f32; 4] {
            let [a, b, c, d] = values;
            let halves = _mm256_hadd_ps(_mm256_hadd_ps(a, b), _mm256_hadd_ps(c, d));
            let upper = _mm256_extractf128_ps::<1>(halves);
            transmute(_mm_add_ps(_mm256_castps256_ps128(halves), upper))
        }
    }
}
