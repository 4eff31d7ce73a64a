//! One step of the forward algorithm. `bands.rs` describes the data.
//!
//! All engines round alike: they do the same operations in the same order, without fused
//! multiplication. Lanes are added in groups of eight, lane by lane, and the eight sums then in
//! neighbouring pairs.

use crate::bands::{
    Bands, Cluster, Extension, Head, LEAST_CHANCE, LEAST_WEIGHT, MOST_WEIGHT, Track, Weights,
};
use alloc::vec::Vec;

/// A read can go astray at any symbol, with this share of the odds that it has at first. So one
/// that is cut short, or that turns into another, costs a word no more than that.
const GOING_ASTRAY: f32 = 1e-6;

/// With these odds a read has no say.
const MOST_STRAY_ODDS: f32 = 1e12;

/// So many bands go through each half of the step before the next half begins. A half is one long
/// chain of operations, and the processor can overlap those of different bands.
const BATCH: usize = 8;

/// All that the step of one band needs beside the cluster.
#[derive(Clone, Copy)]
pub(crate) struct Step<'a> {
    pub(crate) track: &'a Track,
    pub(crate) parent: &'a [f32],
    pub(crate) symbol: f32,
    /// What brings the child's weights back to a sum of 1.
    pub(crate) scale: f32,
    /// The j of the child's first lane, and how far that is past the parent's.
    pub(crate) start: usize,
    pub(crate) shift: usize,
    /// The symbols of the word after the child, and the column of the table for its first lane.
    pub(crate) remaining: usize,
    pub(crate) column: usize,
}

impl<'a> Step<'a> {
    /// What a batch holds before its steps are known.
    #[inline(always)]
    fn blank(track: &'a Track) -> Self {
        Self {
            track,
            parent: &[],
            symbol: 0.0,
            scale: 0.0,
            start: 0,
            shift: 0,
            remaining: 0,
            column: 0,
        }
    }
}

/// A way to fill in a child's band, in two halves.
pub(crate) trait Stepper {
    /// Sets the vector `READY`.
    fn arrive(&self, weights: &Weights, step: &Step, child: &mut [f32]);

    /// Sets the other vectors and the ratios. Returns whether most of the weight lies in the upper
    /// half of the band.
    fn look_ahead(
        &self,
        cluster: &Cluster,
        step: &Step,
        child: &mut [f32],
        ratios: &mut [f32],
    ) -> bool;
}

/// Sets `children` to the `chosen` extensions of `parents`.
#[inline(always)]
pub(crate) fn extend(
    stepper: &impl Stepper,
    cluster: &Cluster,
    parents: &Bands,
    chosen: &[Extension],
    children: &mut Bands,
) {
    let Cluster { weights, lengths, tracks, .. } = *cluster;
    let band_len = weights.band_len();
    let ratio_count = weights.ratio_count();
    let count = chosen.len() * tracks.len();
    let remaining = parents.remaining - 1;
    let least_odds = cluster.stray_odds * GOING_ASTRAY;
    children.remaining = remaining;
    children.heads.resize(count, Head::default());
    make_room(&mut children.vectors, count * band_len);
    children.ratios.resize(count * ratio_count, 0.0);
    let Some(track) = tracks.first() else { return };

    let mut steps = [Step::blank(track); BATCH];
    let mut vectors = &mut children.vectors[..];
    let mut ratios = &mut children.ratios[..];
    let mut extension = 0;
    let mut read = 0;
    for heads in children.heads.chunks_mut(BATCH) {
        for (slot, (head, step)) in heads.iter_mut().zip(&mut steps).enumerate() {
            let (prefix, symbol) = chosen[extension];
            let track = &tracks[read];
            let index = prefix as usize * tracks.len() + read;
            (extension, read) =
                if read + 1 < tracks.len() { (extension, read + 1) } else { (extension + 1, 0) };

            let old = parents.heads[index];
            let ratio = parents.ratios[index * ratio_count + usize::from(symbol)];
            let (scale, odds) = divide_by_ratio(ratio, old.stray_odds);
            head.start = old.next_start;
            head.stray_odds = if odds > least_odds { odds } else { least_odds };
            let start = old.next_start as usize;
            *step = Step {
                track,
                parent: &parents.vectors[index * band_len..][..band_len],
                symbol: symbol.into(),
                scale,
                start,
                shift: start - old.start as usize,
                remaining,
                column: lengths.centre + remaining + start - track.len,
            };
            stepper.arrive(weights, step, &mut vectors[slot * band_len..]);
        }
        for (head, step) in heads.iter_mut().zip(&steps) {
            let (child, own_ratios);
            (child, vectors) = vectors.split_at_mut(band_len);
            (own_ratios, ratios) = ratios.split_at_mut(ratio_count);
            // A copy cannot change while the band is written, so its bounds are checked once.
            let step = *step;
            let is_high = stepper.look_ahead(cluster, &step, child, own_ratios);
            head.next_start = next_start(cluster, &step, is_high);
        }
    }
    multiply_ratios(children, chosen.len(), tracks.len(), weights);
}

/// Makes `vectors` at least `len` long. A beam's size goes up and down at each step, so some spare
/// bands are kept, and need not be zeroed again. Many would make a copy of the beam costly.
#[inline(always)]
fn make_room(vectors: &mut Vec<f32>, len: usize) {
    if !(len..=2 * len).contains(&vectors.len()) {
        vectors.resize(len, 0.0);
    }
}

/// The scale of a band, and the odds that its read is a stray, after a symbol with this `ratio`.
#[inline(always)]
fn divide_by_ratio(ratio: f32, stray_odds: f32) -> (f32, f32) {
    let is_possible = ratio >= LEAST_CHANCE;
    let scale = if is_possible { 1.0 / ratio } else { 0.0 };
    let odds = stray_odds * if is_possible { scale } else { 1.0 / LEAST_CHANCE };
    (scale, if odds < MOST_STRAY_ODDS { odds } else { MOST_STRAY_ODDS })
}

/// Where the children of a band begin. A band follows its weight, but stays within the read and
/// within the table.
#[inline(always)]
fn next_start(cluster: &Cluster, step: &Step, is_high: bool) -> u32 {
    let Cluster { weights, lengths, .. } = *cluster;
    let least = usize::from(step.column == lengths.longest_burst);
    let room_in_table = lengths.columns + 1 - weights.lanes - step.column;
    let room_in_read = (step.track.len + 1).saturating_sub(step.start + weights.lanes);
    let wanted = 2 * usize::from(is_high);
    let shift = wanted.min(room_in_table).min(room_in_read).max(least);
    (step.start + shift) as u32
}

/// Sets the factors. A read counts as far as it is genuine, and otherwise as 1.
#[inline(always)]
fn multiply_ratios(bands: &mut Bands, prefixes: usize, reads: usize, weights: &Weights) {
    let fours = weights.ratio_count() / 4;
    let all_ratios = bands.ratios.as_chunks::<4>().0;
    // Factors are written four at a time. Those beyond the alphabet are overwritten or cut off.
    let factor_count = prefixes * weights.symbols;
    bands.factors.resize(factor_count + 4, 0.0);
    for prefix in 0..prefixes {
        let heads = &bands.heads[prefix * reads..][..reads];
        for four in 0..fours {
            let ratios = &all_ratios[prefix * reads * fours + four..];
            let mut factors = [1.0; 4];
            for (read, head) in heads.iter().enumerate() {
                let genuine = 1.0 / (1.0 + head.stray_odds);
                for (factor, &ratio) in factors.iter_mut().zip(&ratios[read * fours]) {
                    let ratio = if ratio > 0.0 { ratio } else { 0.0 };
                    *factor *= f64::from((ratio + head.stray_odds) * genuine);
                }
            }
            let first = prefix * weights.symbols + 4 * four;
            bands.factors[first..][..4].copy_from_slice(&factors);
        }
    }
    bands.factors.truncate(factor_count);
}

#[inline(always)]
pub(crate) fn bounded(weight: f32) -> f32 {
    let capped = if weight < MOST_WEIGHT { weight } else { MOST_WEIGHT };
    if weight >= LEAST_WEIGHT { capped } else { 0.0 }
}

/// The sum of `lanes`, in the one order that every engine follows, so that all round alike.
#[inline(always)]
pub(crate) fn total(lanes: [f32; 8]) -> f32 {
    let four_from = |at: usize| (lanes[at] + lanes[at + 1]) + (lanes[at + 2] + lanes[at + 3]);
    four_from(0) + four_from(4)
}
