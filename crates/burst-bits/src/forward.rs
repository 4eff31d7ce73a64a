//! The forward algorithm: the chance of some reads, as prefixes of their word grow by a symbol.

pub use crate::bands::{Bands, Cluster, Events, Extension, LengthTable, MAX_BURST, Track, Weights};

use crate::bands::{Head, PENDING, READY};
use crate::engine::dispatch;
use alloc::vec;

/// Two bands are alike if at most this share of their weight lies in different places.
const TOLERANCE: f32 = 1e-3;

impl Cluster<'_> {
    /// The empty prefix.
    pub fn root(&self) -> Bands {
        // It is the child of a prefix whose whole weight is in a deletion that has just ended.
        let band_len = self.weights.band_len();
        let ratio_count = self.weights.ratio_count();
        let overhangs = &self.lengths.overhangs;
        let pending = Weights::offset(self.weights.lanes, PENDING);
        let mut before = Bands {
            remaining: self.lengths.length + 1,
            vectors: vec![0.0; self.tracks.len() * band_len],
            ..Bands::default()
        };
        for (track, band) in self.tracks.iter().zip(before.vectors.chunks_exact_mut(band_len)) {
            // Lane j is for a read that has j symbols before the word.
            band[pending..][..overhangs.len()].copy_from_slice(overhangs);
            // A step divides by the ratio, so this scales the root's band to a sum of 1.
            let chance = self.lengths.chance(track.len);
            before.ratios.resize(before.ratios.len() + ratio_count, chance);
            let stray_odds = self.stray_odds * chance;
            before.heads.push(Head { start: 0, next_start: 0, stray_odds });
        }
        let mut root = Bands::default();
        self.extend(&before, &[(0, 0)], &mut root);
        root
    }

    /// Sets `children` to the `chosen` extensions of `parents`. They must not be whole words.
    pub fn extend(&self, parents: &Bands, chosen: &[Extension], children: &mut Bands) {
        let cluster = self;
        dispatch!(extend_bands(cluster, parents, chosen, children));
    }

    /// Whether two prefixes of `bands` stand at the same places in the reads, and so have nearly
    /// the same future.
    pub fn are_alike(&self, bands: &Bands, prefixes: [usize; 2]) -> bool {
        let lanes = self.weights.lanes;
        let band_len = self.weights.band_len();
        let ready = Weights::offset(lanes, READY);
        self.tracks.iter().enumerate().all(|(read, track)| {
            let indices = prefixes.map(|prefix| prefix * self.tracks.len() + read);
            let [one, other] = indices.map(|index| bands.heads[index]);
            if !have_like_heads(one, other) {
                return false;
            }
            // A lane counts as far as the rest of the word can give the rest of the read.
            let column = self.lengths.centre + bands.remaining + one.start as usize - track.len;
            let rest = self.lengths.cells(bands.remaining, 0, column, lanes);
            let [one, other] =
                indices.map(|index| &bands.vectors[index * band_len + ready..][..lanes]);
            distance(one, other, rest) <= TOLERANCE
        })
    }
}

/// Whether two bands begin at one place of their read, and take it for a stray at about equal odds.
#[inline]
fn have_like_heads(one: Head, other: Head) -> bool {
    let odds_differ =
        (one.stray_odds - other.stray_odds).abs() > TOLERANCE * (1.0 + one.stray_odds);
    one.start == other.start && !odds_differ
}

/// The sum of the differences between the lanes of two vectors, each times its entry of `weights`.
#[inline]
fn distance(one: &[f32], other: &[f32], weights: &[f32]) -> f32 {
    let lanes = one.iter().zip(other).zip(weights);
    lanes.map(|((one, other), weight)| (one - other).abs() * weight).sum()
}
