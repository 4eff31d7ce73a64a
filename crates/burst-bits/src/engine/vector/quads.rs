//! The eight lanes of the forward algorithm in two vectors of 128 bits.

use crate::bands::{LEAST_WEIGHT, MOST_WEIGHT};
use crate::engine::band_groups::Lanes;

/// Arithmetic on four numbers at once. A value of the type proves that the processor has it.
pub(crate) trait Quads: Copy {
    type Four: Copy;

    fn four(self, numbers: [f32; 4]) -> Self::Four;
    fn numbers(self, four: Self::Four) -> [f32; 4];
    fn add(self, left: Self::Four, right: Self::Four) -> Self::Four;
    fn mul(self, left: Self::Four, right: Self::Four) -> Self::Four;
    /// The lesser in each lane. Where either is no number, the result is arbitrary.
    fn min(self, left: Self::Four, right: Self::Four) -> Self::Four;
    /// `value` where `left == right`, and 0 elsewhere.
    fn where_equal(self, left: Self::Four, right: Self::Four, value: Self::Four) -> Self::Four;
    /// `value` where `left >= right`, and 0 elsewhere.
    fn where_at_least(self, left: Self::Four, right: Self::Four, value: Self::Four) -> Self::Four;
    /// The sums of the two pairs of neighbours in `left`, and then of those in `right`.
    fn add_neighbours(self, left: Self::Four, right: Self::Four) -> Self::Four;
}

#[derive(Clone, Copy)]
pub(crate) struct TwoQuads<Q>(pub(crate) Q);

impl<Q: Quads> TwoQuads<Q> {
    #[inline(always)]
    fn bounded_four(self, value: Q::Four) -> Q::Four {
        let capped = self.0.min(value, self.0.four([MOST_WEIGHT; 4]));
        self.0.where_at_least(value, self.0.four([LEAST_WEIGHT; 4]), capped)
    }

    /// The sum of one half of each of the `values`.
    #[inline(always)]
    fn half_totals(self, values: [[Q::Four; 2]; 4], half: usize) -> Q::Four {
        let first = self.0.add_neighbours(values[0][half], values[1][half]);
        let second = self.0.add_neighbours(values[2][half], values[3][half]);
        self.0.add_neighbours(first, second)
    }
}

impl<Q: Quads> Lanes for TwoQuads<Q> {
    type Eight = [Q::Four; 2];

    #[inline(always)]
    fn splat(self, value: f32) -> Self::Eight {
        [self.0.four([value; 4]); 2]
    }

    #[inline(always)]
    fn load(self, from: &[f32; 8]) -> Self::Eight {
        let halves = from.as_chunks().0;
        [self.0.four(halves[0]), self.0.four(halves[1])]
    }

    #[inline(always)]
    fn store(self, value: Self::Eight, to: &mut [f32; 8]) {
        let halves = to.as_chunks_mut().0;
        halves[0] = self.0.numbers(value[0]);
        halves[1] = self.0.numbers(value[1]);
    }

    #[inline(always)]
    fn add(self, left: Self::Eight, right: Self::Eight) -> Self::Eight {
        [self.0.add(left[0], right[0]), self.0.add(left[1], right[1])]
    }

    #[inline(always)]
    fn mul(self, left: Self::Eight, right: Self::Eight) -> Self::Eight {
        [self.0.mul(left[0], right[0]), self.0.mul(left[1], right[1])]
    }

    #[inline(always)]
    fn where_equal(self, left: Self::Eight, right: Self::Eight, value: Self::Eight) -> Self::Eight {
        [
            self.0.where_equal(left[0], right[0], value[0]),
            self.0.where_equal(left[1], right[1], value[1]),
        ]
    }

    #[inline(always)]
    fn bounded(self, value: Self::Eight) -> Self::Eight {
        [self.bounded_four(value[0]), self.bounded_four(value[1])]
    }

    #[inline(always)]
    fn totals(self, values: [Self::Eight; 4]) -> [f32; 4] {
        self.0.numbers(self.0.add(self.half_totals(values, 0), self.half_totals(values, 1)))
    }
}
