//! Counting marks, such as ones or rises, and adding up their positions.
//!
//! A running total counts each mark once for every vector after its own, as in Adler-32. So the
//! positions are first measured from the end, which needs no multiplication for each vector.

use super::simd::{Simd, WIDEST};
use crate::moments::Moments;

/// The most bytes in one tally. They have at most 2^16 positions, so the sums fit 32 bits.
pub(super) const BATCH: usize = 8192;

/// So many vectors are added up byte by byte. No byte of their sums passes 8 · 28.
const GROUP: usize = 8;

/// How many bytes follow each in the widest vector.
const BYTES_AFTER: [u8; WIDEST] = {
    let mut after = [0; WIDEST];
    let mut byte = 0;
    while byte < WIDEST {
        after[byte] = (WIDEST - 1 - byte) as u8;
        byte += 1;
    }
    after
};

/// The marks in each byte of a vector.
pub(super) struct Marks<V> {
    /// How many there are, which is at most 8.
    pub(super) counts: V,
    /// The sum of their distances from the byte's last position, which is at most 28.
    pub(super) distances: V,
}

/// Sums over the groups so far.
struct Tally<S: Simd> {
    simd: S,
    count: S::Vector,
    /// Over all marks: the groups after each, the vectors after it in its group, the bytes after it
    /// in its vector, and the positions after it in its byte.
    groups_after: S::Vector,
    vectors_after: S::Vector,
    bytes_after: S::Vector,
    positions_after: S::Vector,
}

impl<S: Simd> Tally<S> {
    /// Adds a group of so many `vectors`, of which the first is at the offset `start`.
    #[inline(always)]
    fn add_group(
        &mut self,
        start: usize,
        vectors: usize,
        marks_at: &mut impl FnMut(usize) -> Marks<S::Vector>,
    ) {
        let simd = self.simd;
        let [mut counts, mut running, mut distances] = [simd.splat(0); 3];
        for index in 0..vectors {
            let marks = marks_at(start + index * S::BYTES);
            running = simd.add_bytes(running, counts);
            counts = simd.add_bytes(counts, marks.counts);
            distances = simd.add_bytes(distances, marks.distances);
        }
        let weights = simd.load(&BYTES_AFTER[WIDEST - S::BYTES..]);
        self.groups_after = simd.add_sums(self.groups_after, self.count);
        self.count = simd.sum_bytes(self.count, counts);
        self.vectors_after = simd.sum_bytes(self.vectors_after, running);
        self.bytes_after = simd.sum_products(self.bytes_after, counts, weights);
        self.positions_after = simd.sum_bytes(self.positions_after, distances);
    }

    /// The sum of the marks' distances from the last position.
    #[inline(always)]
    fn distances(&self, per_byte: usize) -> u32 {
        let vectors = self.in_smaller_units(self.groups_after, GROUP, self.vectors_after);
        let bytes = self.in_smaller_units(vectors, S::BYTES, self.bytes_after);
        self.simd.total(self.in_smaller_units(bytes, per_byte, self.positions_after))
    }

    /// `large * ratio + small`, for a ratio that is a power of two.
    #[inline(always)]
    fn in_smaller_units(&self, large: S::Vector, ratio: usize, small: S::Vector) -> S::Vector {
        self.simd.add_sums(self.simd.shift_left(large, ratio.ilog2() as usize), small)
    }
}

/// The moments of the marks in the whole vectors of `batch`, where each byte has 1 or 8 positions.
/// `marks_at` is called with the offset of each of those vectors.
#[inline(always)]
pub(super) fn tally<S: Simd>(
    simd: S,
    batch: &[u8],
    per_byte: usize,
    mut marks_at: impl FnMut(usize) -> Marks<S::Vector>,
) -> Moments {
    debug_assert!(batch.len() <= BATCH);
    let zero = simd.splat(0);
    let mut tally = Tally {
        simd,
        count: zero,
        groups_after: zero,
        vectors_after: zero,
        bytes_after: zero,
        positions_after: zero,
    };
    // The short group comes first, so that it lies after no mark.
    let vectors = batch.len() / S::BYTES;
    tally.add_group(0, vectors % GROUP, &mut marks_at);
    for group in 0..vectors / GROUP {
        let start = (vectors % GROUP + group * GROUP) * S::BYTES;
        simd.read_ahead(batch.as_ptr().wrapping_add(start), GROUP * S::BYTES);
        tally.add_group(start, GROUP, &mut marks_at);
    }
    let weight = u64::from(simd.total(tally.count));
    let last = (vectors * S::BYTES * per_byte) as u64;
    Moments { weight, weighted_sum: last * weight - u64::from(tally.distances(per_byte)) }
}
