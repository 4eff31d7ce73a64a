//! Counting the ones at each position of a strip, with a vector for each plane.

use super::simd::Simd;
use super::transpose;
use crate::engine::planes::{self, Counters, Gates, STRIP};

#[derive(Clone, Copy)]
struct VectorGates<S>(S);

impl<S: Simd> Gates for VectorGates<S> {
    type Plane = S::Vector;

    #[inline(always)]
    fn plane(self, bytes: &[u8]) -> S::Vector {
        self.0.load(bytes)
    }

    #[inline(always)]
    fn xor(self, one: S::Vector, other: S::Vector) -> S::Vector {
        self.0.xor(one, other)
    }

    #[inline(always)]
    fn and(self, one: S::Vector, other: S::Vector) -> S::Vector {
        self.0.and(one, other)
    }
}

/// As `Instructions::count_strip`.
#[inline(always)]
pub(super) fn count_strip<S: Simd>(simd: S, bytes: &[u8], period: usize) -> Counters {
    let mut counters = [0; 8 * STRIP];
    for (index, own) in counters.chunks_exact_mut(8 * S::BYTES).enumerate() {
        let bytes = bytes.get(index * S::BYTES..).unwrap_or_default();
        // Eight planes as the rows of an array make a byte of each counter.
        transpose::merge_vectors(simd, planes::count(VectorGates(simd), bytes, period), own);
    }
    counters
}
