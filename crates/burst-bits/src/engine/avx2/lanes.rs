//! The forward algorithm in AVX registers.

use crate::bands::{Bands, Cluster, Extension, LEAST_WEIGHT, MOST_WEIGHT};
use crate::engine::band_groups::{Lanes, extend_in_groups};
use core::arch::x86_64::*;

/// Made only in [`extend_bands`], which needs AVX2.
#[derive(Clone, Copy)]
struct Registers;

impl Lanes for Registers {
    type Eight = __m256;

    #[inline(always)]
    fn splat(self, value: f32) -> __m256 {
        // SAFETY: a `Registers` exists only where the processor has AVX2.
        unsafe { _mm256_set1_ps(value) }
    }

    #[inline(always)]
    fn load(self, from: &[f32; 8]) -> __m256 {
        // SAFETY: as in `splat`. The reference covers the eight numbers, and the load is unaligned.
        unsafe { _mm256_loadu_ps(from.as_ptr()) }
    }

    #[inline(always)]
    fn store(self, value: __m256, to: &mut [f32; 8]) {
        // SAFETY: as in `load`.
        unsafe { _mm256_storeu_ps(to.as_mut_ptr(), value) }
    }

    #[inline(always)]
    fn add(self, left: __m256, right: __m256) -> __m256 {
        // SAFETY: as in `splat`.
        unsafe { _mm256_add_ps(left, right) }
    }

    #[inline(always)]
    fn mul(self, left: __m256, right: __m256) -> __m256 {
        // SAFETY: as in `splat`.
        unsafe { _mm256_mul_ps(left, right) }
    }

    #[inline(always)]
    fn where_equal(self, left: __m256, right: __m256, value: __m256) -> __m256 {
        // SAFETY: as in `splat`.
        unsafe { _mm256_and_ps(_mm256_cmp_ps::<_CMP_EQ_OQ>(left, right), value) }
    }

    #[inline(always)]
    fn bounded(self, value: __m256) -> __m256 {
        // SAFETY: as in `splat`.
        unsafe {
            let is_kept = _mm256_cmp_ps::<_CMP_GE_OQ>(value, self.splat(LEAST_WEIGHT));
            _mm256_and_ps(is_kept, _mm256_min_ps(value, self.splat(MOST_WEIGHT)))
        }
    }

    #[inline(always)]
    fn totals(self, [a, b, c, d]: [__m256; 4]) -> [f32; 4] {
        // SAFETY: as in `splat`. A `__m128` is four `f32`.
        unsafe {
            let halves = _mm256_hadd_ps(_mm256_hadd_ps(a, b), _mm256_hadd_ps(c, d));
            let sums =
                _mm_add_ps(_mm256_castps256_ps128(halves), _mm256_extractf128_ps::<1>(halves));
            core::mem::transmute::<__m128, [f32; 4]>(sums)
        }
    }
}

#[target_feature(enable = "avx2")]
pub(crate) fn extend_bands(
    cluster: &Cluster,
    parents: &Bands,
    chosen: &[Extension],
    children: &mut Bands,
) {
    extend_in_groups(Registers, cluster, parents, chosen, children);
}
