//! Which lengths of strand suit some clusters.

use super::witnesses::WITNESSES;
use crate::format::LENGTHS;
use crate::reading::cluster::Cluster;
use crate::reading::store::Store;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// So many reads of a cluster give its median length.
const MEASURED_READS: usize = 64;

pub(super) fn median_length(cluster: &Cluster, store: &Store) -> usize {
    let sample = cluster.sample(MEASURED_READS, store);
    let mut lengths: Vec<usize> = sample.iter().map(|&member| store.length_of(member)).collect();
    lengths.sort_unstable();
    lengths[lengths.len() / 2]
}

/// How far the median length of a cluster's reads may be from that of its strand.
#[derive(Clone, Copy, Debug)]
pub(super) enum Reach {
    /// As far as ordinary errors take it.
    Near,
    /// An eighth of the length.
    Far,
}

impl Reach {
    pub(super) fn admits(self, length: usize, median: usize) -> bool {
        let most = match self {
            Self::Near => 2 + length / 40,
            Self::Far => length / 8,
        };
        median.abs_diff(length) <= most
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
