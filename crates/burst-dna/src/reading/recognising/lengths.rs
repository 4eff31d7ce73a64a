//! Which lengths of strand suit some reads.

use super::ballot::WITNESSES;
use crate::format::LENGTHS;
use crate::reading::cluster::Cluster;
use crate::reading::read_lengths::ReadLengths;
use crate::reading::store::Store;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// So many reads of a cluster give its median length.
const MEASURED_READS: usize = 64;

/// The middle half of a normal distribution spans so many standard deviations.
const DEVIATIONS_IN_MIDDLE_HALF: f64 = 1.35;

/// Reads are never taken to be nearer to their strands' length than `LEAST_REACH` bases, nor further
/// from it than that length over `PARTS_OF_LENGTH`.
const LEAST_REACH: usize = 5;
const PARTS_OF_LENGTH: usize = 8;

pub(super) fn median_length(cluster: &Cluster, store: &Store) -> usize {
    let sample = cluster.sample(MEASURED_READS, store);
    let lengths: ReadLengths = sample.iter().map(|&member| store.length_of(member)).collect();
    lengths.median()
}

/// How many bases the usual length of some reads may be from that of their strands.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reach(usize);

impl Reach {
    /// As far as the errors of real instruments take it.
    pub(super) const NEAR: Self = Self(LEAST_REACH);

    /// The reach for reads of these `lengths`. Each lost or added base adds at least as much to the
    /// variance of the lengths as it moves their mean, so reads of even lengths are near.
    pub(super) fn of(lengths: &ReadLengths) -> Self {
        // Lengths are whole numbers, so the middle half may span one more than it seems to.
        let deviation = (lengths.span_of_middle_half() + 1) as f64 / DEVIATIONS_IN_MIDDLE_HALF;
        Self(LEAST_REACH.max(deviation.powi(2) as usize))
    }

    pub(super) fn admits(self, length: usize, usual: usize) -> bool {
        usual.abs_diff(length) <= self.0.min(length / PARTS_OF_LENGTH)
    }
}

/// The lengths of strand that enough of the clusters with these `medians` may have, the likeliest
/// first.
pub(super) fn likely_lengths(medians: impl Iterator<Item = usize>, reach: Reach) -> Vec<usize> {
    /// What a cluster adds to the length that is its median. It adds less to those further off.
    const EXACT: usize = 1 << 16;
    let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
    for median in medians {
        *counts.entry(median).or_default() += 1;
    }
    let near =
        |length: usize| counts.iter().filter(move |&(&median, _)| reach.admits(length, median));
    let support = |length: usize| {
        let of_median = |(&median, count): (&usize, &usize)| {
            // Reads lose bases more often than they gain some.
            let distance = if median <= length { length - median } else { 2 * (median - length) };
            count * EXACT / (1 + distance)
        };
        near(length).map(of_median).sum::<usize>()
    };
    let has_enough =
        |&length: &usize| near(length).map(|(_, count)| count).sum::<usize>() >= WITNESSES;
    let mut lengths: Vec<usize> = LENGTHS.filter(has_enough).collect();
    lengths.sort_by_cached_key(|&length| Reverse(support(length)));
    lengths
}
