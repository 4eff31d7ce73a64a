//! The forward algorithm: the chance of some reads, as prefixes of their word grow by a symbol.

pub use crate::bands::{Bands, Cluster, Events, Extension, LengthTable, MAX_BURST, Track, Weights};

use crate::bands::{Head, PENDING, READY};
use crate::engine::dispatch;
use alloc::vec;

impl Cluster<'_> {
    /// The empty prefix.
    pub fn root(&self) -> Bands {
        // It is the child of a prefix whose whole weight is in a deletion that has just ended.
        let (band_len, ratio_count) = (self.weights.band_len(), self.weights.ratio_count());
        let mut before = Bands { remaining: self.lengths.length + 1, ..Bands::default() };
        before.vectors = vec![0.0; self.tracks.len() * band_len];
        for (track, band) in self.tracks.iter().zip(before.vectors.chunks_exact_mut(band_len)) {
            let chance = self.lengths.chance(track.len);
            let overhangs = &self.lengths.overhangs;
            band[Weights::offset(self.weights.lanes, PENDING)..][..overhangs.len()]
                .copy_from_slice(overhangs);
            before.ratios.resize(before.ratios.len() + ratio_count, chance);
            before.heads.push(Head {
                start: 0,
                next_start: 0,
                stray_odds: self.stray_odds * chance,
            });
        }
        let mut root = Bands::default();
        self.extend(&before, &[(0, 0)], &mut root);
        root
    }

    /// Sets `children` to the `chosen` extensions of `parents`. They must not be whole words.
    #[inline]
    pub fn extend(&self, parents: &Bands, chosen: &[Extension], children: &mut Bands) {
        dispatch!(extend_bands(self, parents, chosen, children));
    }

    /// Whether two prefixes of `bands` stand at the same places in the reads, and so have nearly the same future.
    pub fn are_alike(&self, bands: &Bands, prefixes: [usize; 2]) -> bool {
        /// The share of the weight that may lie elsewhere.
        const TOLERANCE: f32 = 1e-3;
        let (lanes, band_len) = (self.weights.lanes, self.weights.band_len());
        self.tracks.iter().enumerate().all(|(read, track)| {
            let indices = prefixes.map(|prefix| prefix * self.tracks.len() + read);
            let [one, other] = indices.map(|index| bands.heads[index]);
            let odds_differ =
                (one.stray_odds - other.stray_odds).abs() > TOLERANCE * (1.0 + one.stray_odds);
            if one.start != other.start || odds_differ {
                return false;
            }
            let column = self.lengths.centre + bands.remaining + one.start as usize - track.len;
            let rest = self.lengths.cells(bands.remaining, 0, column, lanes);
            let [one, other] = indices.map(|index| {
                &bands.vectors[index * band_len + Weights::offset(lanes, READY)..][..lanes]
            });
            let distance: f32 = one
                .iter()
                .zip(other)
                .zip(rest)
                .map(|((one, other), rest)| (one - other).abs() * rest)
                .sum();
            distance <= TOLERANCE
        })
    }
}
