//! One step of the forward algorithm. `bands.rs` describes the data.
//!
//! All engines round alike: they do the same operations in the same order, without fused
//! multiplication. Lanes are added in groups of eight, lane by lane, and the eight sums then in
//! neighbouring pairs.

use crate::bands::{
    Bands, Cluster, Extension, Head, LEAST_CHANCE, LEAST_WEIGHT, MOST_WEIGHT, Track, Weights,
};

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

/// A way to fill in a child's band, in two halves.
pub(crate) trait Stepper: Copy {
    /// Sets the vector `READY`.
    fn arrive(self, weights: &Weights, step: &Step, child: &mut [f32]);

    /// Sets the other vectors and the ratios. Returns whether most of the weight lies in the upper
    /// half of the band.
    fn look_ahead(
        self,
        cluster: &Cluster,
        step: &Step,
        child: &mut [f32],
        ratios: &mut [f32],
    ) -> bool;
}

/// Sets `children` to the `chosen` extensions of `parents`.
#[inline(always)]
pub(crate) fn extend(
    stepper: impl Stepper,
    cluster: &Cluster,
    parents: &Bands,
    chosen: &[Extension],
    children: &mut Bands,
) {
    let Cluster { weights, lengths, tracks, .. } = *cluster;
    let (band_len, ratio_count, count) =
        (weights.band_len(), weights.ratio_count(), chosen.len() * tracks.len());
    let (remaining, least_odds) = (parents.remaining - 1, cluster.stray_odds * GOING_ASTRAY);
    children.remaining = remaining;
    children.heads.resize(count, Head::default());
    children.vectors.resize(count * band_len, 0.0);
    children.ratios.resize(count * ratio_count, 0.0);
    let Some(track) = tracks.first() else { return };
    let mut steps = [Step {
        track,
        parent: &[],
        symbol: 0.0,
        scale: 0.0,
        start: 0,
        shift: 0,
        remaining,
        column: 0,
    }; BATCH];
    let (mut extension, mut read) = (0, 0);
    let batches = children
        .vectors
        .chunks_mut(BATCH * band_len)
        .zip(children.ratios.chunks_mut(BATCH * ratio_count));
    for (heads, (vectors, ratios)) in children.heads.chunks_mut(BATCH).zip(batches) {
        for (slot, (head, step)) in heads.iter_mut().zip(&mut steps).enumerate() {
            let ((prefix, symbol), track) = (chosen[extension], &tracks[read]);
            let index = prefix as usize * tracks.len() + read;
            (extension, read) =
                if read + 1 < tracks.len() { (extension, read + 1) } else { (extension + 1, 0) };
            let (old, ratio) =
                (parents.heads[index], parents.ratios[index * ratio_count + usize::from(symbol)]);
            let scale = if ratio >= LEAST_CHANCE { 1.0 / ratio } else { 0.0 };
            let odds =
                old.stray_odds * if ratio >= LEAST_CHANCE { scale } else { 1.0 / LEAST_CHANCE };
            let odds = if odds < MOST_STRAY_ODDS { odds } else { MOST_STRAY_ODDS };
            (head.start, head.stray_odds) =
                (old.next_start, if odds > least_odds { odds } else { least_odds });
            let (start, parent) =
                (old.next_start as usize, &parents.vectors[index * band_len..][..band_len]);
            let (shift, column) =
                (start - old.start as usize, lengths.centre + remaining + start - track.len);
            *step = Step {
                track,
                parent,
                symbol: symbol.into(),
                scale,
                start,
                shift,
                remaining,
                column,
            };
            stepper.arrive(weights, step, &mut vectors[slot * band_len..]);
        }
        for (slot, (head, step)) in heads.iter_mut().zip(&steps).enumerate() {
            let ratios = &mut ratios[slot * ratio_count..][..ratio_count];
            let is_high =
                stepper.look_ahead(cluster, step, &mut vectors[slot * band_len..], ratios);
            // The band follows its weight, but stays within the read and within the table.
            let least = usize::from(step.column == lengths.longest_burst);
            let most = (lengths.columns + 1 - weights.lanes - step.column)
                .min((step.track.len + 1).saturating_sub(step.start + weights.lanes));
            head.next_start = (step.start + (2 * usize::from(is_high)).min(most).max(least)) as u32;
        }
    }
    multiply_ratios(children, tracks.len(), weights);
}

/// Sets the factors. A read counts as far as it is genuine, and otherwise as 1.
#[inline(always)]
fn multiply_ratios(bands: &mut Bands, reads: usize, weights: &Weights) {
    let fours = weights.ratio_count() / 4;
    bands.factors.clear();
    for (heads, ratios) in bands
        .heads
        .chunks_exact(reads)
        .zip(bands.ratios.as_chunks::<4>().0.chunks_exact(reads * fours))
    {
        for four in 0..fours {
            let mut factors = [1.0; 4];
            for (read, head) in heads.iter().enumerate() {
                let genuine = 1.0 / (1.0 + head.stray_odds);
                for (factor, &ratio) in factors.iter_mut().zip(&ratios[read * fours + four]) {
                    *factor *= f64::from(
                        (if ratio > 0.0 { ratio } else { 0.0 } + head.stray_odds) * genuine,
                    );
                }
            }
            let wanted = bands.factors.len() + (weights.symbols - 4 * four).min(4);
            bands.factors.extend_from_slice(&factors);
            bands.factors.truncate(wanted);
        }
    }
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
