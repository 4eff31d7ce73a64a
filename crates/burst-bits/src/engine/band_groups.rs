//! The step of the forward algorithm, eight lanes at a time.

use super::band_step::{Step, Stepper, bounded, extend, total};
use crate::bands::{
    Bands, Cluster, Extension, GAIN, MARGIN, MAX_BURST, MAX_LANES, PENDING, READY, Weights,
};

/// The groups of eight lanes in the widest band.
const MOST_GROUPS: usize = MAX_LANES / 8;

/// Arithmetic on eight numbers at once.
pub(crate) trait Lanes: Copy {
    type Eight: Copy;

    fn splat(self, value: f32) -> Self::Eight;
    fn load(self, from: &[f32; 8]) -> Self::Eight;
    fn store(self, value: Self::Eight, to: &mut [f32; 8]);
    fn add(self, left: Self::Eight, right: Self::Eight) -> Self::Eight;
    fn mul(self, left: Self::Eight, right: Self::Eight) -> Self::Eight;
    /// `value` where the other two are equal, and 0 elsewhere.
    fn where_equal(self, left: Self::Eight, right: Self::Eight, value: Self::Eight) -> Self::Eight;
    /// [`bounded`] in each lane.
    fn bounded(self, value: Self::Eight) -> Self::Eight;
    /// The [`total`] of each.
    fn totals(self, values: [Self::Eight; 4]) -> [f32; 4];

    #[inline(always)]
    fn group(self, from: &[f32], index: usize) -> Self::Eight {
        self.load(&from.as_chunks().0[index])
    }

    #[inline(always)]
    fn set_group(self, value: Self::Eight, to: &mut [f32], index: usize) {
        self.store(value, &mut to.as_chunks_mut().0[index]);
    }

    #[inline(always)]
    fn add_product(self, sum: Self::Eight, left: Self::Eight, right: Self::Eight) -> Self::Eight {
        self.add(sum, self.mul(left, right))
    }
}

/// Arrays, which the compiler maps to whatever vectors the processor is sure to have.
#[derive(Clone, Copy)]
pub(crate) struct Arrays;

#[inline(always)]
fn lane_by_lane(mut value: impl FnMut(usize) -> f32) -> [f32; 8] {
    [value(0), value(1), value(2), value(3), value(4), value(5), value(6), value(7)]
}

impl Lanes for Arrays {
    type Eight = [f32; 8];

    #[inline(always)]
    fn splat(self, value: f32) -> [f32; 8] {
        [value; 8]
    }

    #[inline(always)]
    fn load(self, from: &[f32; 8]) -> [f32; 8] {
        *from
    }

    #[inline(always)]
    fn store(self, value: [f32; 8], to: &mut [f32; 8]) {
        *to = value;
    }

    #[inline(always)]
    fn add(self, left: [f32; 8], right: [f32; 8]) -> [f32; 8] {
        lane_by_lane(|lane| left[lane] + right[lane])
    }

    #[inline(always)]
    fn mul(self, left: [f32; 8], right: [f32; 8]) -> [f32; 8] {
        lane_by_lane(|lane| left[lane] * right[lane])
    }

    #[inline(always)]
    fn where_equal(self, left: [f32; 8], right: [f32; 8], value: [f32; 8]) -> [f32; 8] {
        lane_by_lane(|lane| if left[lane] == right[lane] { value[lane] } else { 0.0 })
    }

    #[inline(always)]
    fn bounded(self, value: [f32; 8]) -> [f32; 8] {
        lane_by_lane(|lane| bounded(value[lane]))
    }

    #[inline(always)]
    fn totals(self, [a, b, c, d]: [[f32; 8]; 4]) -> [f32; 4] {
        [total(a), total(b), total(c), total(d)]
    }
}

/// The step for bands of `GROUPS` times eight lanes, and for bursts of up to `BURST` symbols.
///
/// It has its own copy of what all bands of one step share. So the compiler knows that writing a
/// band changes none of that, and checks the bounds once.
struct InGroups<'a, L, const GROUPS: usize, const BURST: usize> {
    simd: L,
    deletions: [f32; BURST],
    insertions: [f32; BURST],
    /// Entry k has the chances of the lengths after k + 1 more symbols are deleted, by the column
    /// before that deletion. All entries are equally long.
    rests: [&'a [f32]; BURST],
}

impl<'a, L: Lanes, const GROUPS: usize, const BURST: usize> InGroups<'a, L, GROUPS, BURST> {
    const LANES: usize = 8 * GROUPS;
    const BAND_LEN: usize = Weights::offset(Self::LANES, PENDING + BURST);

    /// [`extend`] with this step.
    #[inline(always)]
    fn extend(
        simd: L,
        cluster: &Cluster<'a>,
        parents: &Bands,
        chosen: &[Extension],
        children: &mut Bands,
    ) {
        let Cluster { weights, lengths, .. } = *cluster;
        let for_each_burst = |chances: &[f32]| chances.try_into().expect("the size is the band's");
        let mut rests: [&[f32]; BURST] = [&[]; BURST];
        for (skipped, rest) in (1..).zip(&mut rests) {
            *rest = lengths.row(parents.remaining - 1, skipped);
        }
        let stepper = Self {
            simd,
            deletions: for_each_burst(&weights.deletions),
            insertions: for_each_burst(&weights.insertions),
            rests,
        };
        extend(&stepper, cluster, parents, chosen, children);
    }

    /// A vector of the parent, from `back` lanes before the child's first. The constant bounds
    /// spare the checks.
    #[inline(always)]
    fn old<'s>(step: &Step<'s>, vector: usize, back: usize) -> &'s [f32] {
        let start = Weights::offset(Self::LANES, vector) - back + step.shift.min(MARGIN);
        &step.parent[..Self::BAND_LEN][start..][..Self::LANES]
    }

    #[inline(always)]
    fn own(child: &mut [f32], vector: usize) -> &mut [f32] {
        &mut child[Weights::offset(Self::LANES, vector)..][..Self::LANES]
    }
}

impl<L: Lanes, const GROUPS: usize, const BURST: usize> Stepper for InGroups<'_, L, GROUPS, BURST> {
    #[inline(always)]
    fn arrive(&self, weights: &Weights, step: &Step, child: &mut [f32]) {
        let simd = self.simd;
        let lanes = step.start..step.start + Self::LANES;
        let (read, guesses) = (&step.track.symbols[lanes.clone()], &step.track.guesses[lanes]);
        for group in 0..GROUPS {
            let is_equal =
                simd.where_equal(simd.group(read, group), simd.splat(step.symbol), simd.splat(1.0));
            let is_equal = simd.add(is_equal, simd.group(guesses, group));
            let sum = simd
                .mul(simd.group(Self::old(step, READY, 1), group), simd.splat(weights.mismatch));
            let sum = simd.add_product(sum, simd.group(Self::old(step, GAIN, 1), group), is_equal);
            let sum = simd.add(sum, simd.group(Self::old(step, PENDING, 0), group));
            simd.set_group(
                simd.bounded(simd.mul(sum, simd.splat(step.scale))),
                Self::own(child, READY),
                group,
            );
        }
    }

    #[inline(always)]
    fn look_ahead(
        &self,
        cluster: &Cluster,
        step: &Step,
        child: &mut [f32],
        ratios: &mut [f32],
    ) -> bool {
        let (simd, weights, child) = (self.simd, cluster.weights, &mut child[..Self::BAND_LEN]);
        let Self { deletions, insertions, rests, .. } = self;
        // The last lane looks one column further for a symbol that is not deleted.
        let columns = step.column..step.column + Self::LANES + 1;
        let (zero, next) = (simd.splat(0.0), step.start + 1..step.start + 1 + Self::LANES);
        let (read, guesses) = (&step.track.symbols[next.clone()], &step.track.guesses[next]);

        let (mut ready, mut gain) = ([zero; GROUPS], [zero; GROUPS]);
        for group in 0..GROUPS {
            ready[group] = simd.group(Self::own(child, READY), group);
            gain[group] = simd.mul(ready[group], simd.splat(weights.gain));
            for (index, &insertion) in insertions.iter().enumerate() {
                let earlier =
                    &child[Weights::offset(Self::LANES, READY) - 1 - index..][..Self::LANES];
                gain[group] = simd.add_product(
                    gain[group],
                    simd.group(earlier, group),
                    simd.splat(insertion),
                );
            }
        }

        // `common` is the part of the ratios that does not depend on the next symbol.
        let mut common = [zero; GROUPS];
        for (index, &deletion) in deletions.iter().enumerate() {
            let rest = &rests[index][columns.clone()];
            for group in 0..GROUPS {
                let mut pending = simd.mul(ready[group], simd.splat(deletion));
                if index + 1 < BURST {
                    let longer = simd.group(Self::old(step, PENDING + index + 1, 0), group);
                    pending = simd.add_product(pending, longer, simd.splat(step.scale));
                }
                pending = simd.bounded(pending);
                simd.set_group(pending, Self::own(child, PENDING + index), group);
                common[group] = simd.add_product(common[group], pending, simd.group(rest, group));
            }
        }

        let rest = &rests[0][columns][1..];
        let (mut all, mut balance) = (zero, zero);
        for group in 0..GROUPS {
            simd.set_group(gain[group], Self::own(child, GAIN), group);
            gain[group] = simd.mul(gain[group], simd.group(rest, group));
            let mismatched = simd.mul(ready[group], simd.splat(weights.mismatch));
            let own = simd.add_product(common[group], mismatched, simd.group(rest, group));
            all = simd.add(all, simd.add_product(own, gain[group], simd.group(guesses, group)));
            let side = simd.splat(if 2 * group < GROUPS { -1.0 } else { 1.0 });
            balance = simd.add_product(
                balance,
                simd.add_product(own, gain[group], simd.splat(weights.share)),
                side,
            );
        }
        let mut symbol = zero;
        for four in ratios.as_chunks_mut().0 {
            let mut sums = [all; 4];
            for sum in &mut sums {
                for (group, &gain) in gain.iter().enumerate() {
                    *sum = simd.add(*sum, simd.where_equal(simd.group(read, group), symbol, gain));
                }
                symbol = simd.add(symbol, simd.splat(1.0));
            }
            *four = simd.totals(sums);
        }
        simd.totals([balance; 4])[0] > 0.0
    }
}

/// [`extend`], eight lanes at a time.
#[inline(always)]
pub(crate) fn extend_in_groups<L: Lanes>(
    simd: L,
    cluster: &Cluster,
    parents: &Bands,
    chosen: &[Extension],
    children: &mut Bands,
) {
    match cluster.weights.deletions.len() {
        1 => InGroups::<L, 2, 1>::extend(simd, cluster, parents, chosen, children),
        4 => InGroups::<L, 2, 4>::extend(simd, cluster, parents, chosen, children),
        6 => InGroups::<L, 2, 6>::extend(simd, cluster, parents, chosen, children),
        14 => InGroups::<L, 4, 14>::extend(simd, cluster, parents, chosen, children),
        _ => {
            InGroups::<L, MOST_GROUPS, MAX_BURST>::extend(simd, cluster, parents, chosen, children);
        }
    }
}
