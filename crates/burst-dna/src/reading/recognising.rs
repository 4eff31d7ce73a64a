//! Telling from a few clusters which pools the reads are of, without knowing anything about them.
//!
//! All strands of a pool have one syndrome. So if the consensus of three clusters, or three single reads, have the same
//! syndrome under some shape, they are intact strands of a pool of that shape. By chance that has odds of 2^-56.

use super::clustering::Cluster;
use super::store::{Member, Store};
use crate::bases;
use crate::format::{InnerCode, LENGTHS, Label, PoolId, Shape};
use burst_codes::{BurstCode, Independent, Likeliest, SearchSettings, Word};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

/// The different strands that show a pool to be there.
const WITNESSES: usize = 3;

/// The clusters whose consensus is tried: those of so many reads that are spread evenly, and so many of the largest.
const SPREAD_CLUSTERS: usize = 64;
const LARGEST_CLUSTERS: usize = 16;

/// The single reads that are tried, and of those the most from one cluster.
const SINGLE_READS: usize = 8192;
const READS_OF_CLUSTER: usize = 8;

/// A pool that has been recognised.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sighting {
    pub(super) shape: Shape,
    pub(super) label: Label,
    /// How many clusters of the sample belong to this pool.
    pub(super) witnesses: usize,
}

/// A channel with which reads of any quality give a fair consensus.
pub(super) fn broad_channel() -> Independent {
    let channel = Independent::new(0.025, 0.015, 0.025)
        .and_then(|channel| channel.aligned(2)?.with_lengths(&[70.0, 20.0, 7.0, 3.0]));
    channel.unwrap_or_else(|_| Independent::typical(burst_codes::Alphabet::Dna))
}

/// A shape of strand, and the inner code's family for that shape.
type Candidate = (Shape, Box<dyn BurstCode>);

struct Recogniser<'a> {
    store: &'a Store,
    code: &'a InnerCode,
    /// For each length, the family of each shape that the code has.
    families: BTreeMap<usize, Vec<Candidate>>,
}

impl Recogniser<'_> {
    /// The pools among `words`, each of which comes with a number for its cluster.
    fn pools_among(&mut self, words: &[(usize, Word)]) -> Vec<Sighting> {
        for length in words.iter().map(|(_, word)| word.len() / 2) {
            let family = |shape: Shape| Some((shape, shape.family(self.code).ok()?));
            self.families
                .entry(length)
                .or_insert_with(|| Shape::all(length).filter_map(family).collect());
        }
        let labels = words.par_iter().flat_map_iter(|(cluster, word)| {
            self.families[&(word.len() / 2)].iter().filter_map(move |(shape, family)| {
                Some((
                    (*shape, Label::of(&family.syndrome(word).ok()?, &family.moduli())?),
                    *cluster,
                    word,
                ))
            })
        });
        let mut labels: Vec<_> = labels.collect();
        labels.sort_by_key(|entry| entry.0);
        let sighting = |same: &[((Shape, Label), usize, &Word)]| {
            let clusters: BTreeSet<usize> = same.iter().map(|entry| entry.1).collect();
            // Reads of one strand that differ near its end can share a syndrome.
            let starts: BTreeSet<_> = same.iter().map(|entry| &entry.2[..28]).collect();
            let (shape, label) = same[0].0;
            (clusters.len().min(starts.len()) >= WITNESSES).then_some(Sighting {
                shape,
                label,
                witnesses: clusters.len(),
            })
        };
        labels
            .chunk_by(|one, next| one.0 == next.0)
            .filter(|same| same.len() >= WITNESSES)
            .filter_map(sighting)
            .collect()
    }

    /// The pools among the consensuses of `clusters`, if their strands have `length` bases.
    fn by_consensus(&mut self, clusters: &[&Cluster], length: usize) -> Vec<Sighting> {
        // A doubt that is never reached makes it use all the reads.
        let settings = SearchSettings::new()
            .with_doubt(1e-12)
            .and_then(|settings| settings.with_effort(128))
            .unwrap_or_default();
        let Ok(decoder) = Likeliest::uncoded(2 * length, &broad_channel()) else {
            return Vec::new();
        };
        let (decoder, store) = (decoder.with_settings(settings), self.store);
        let consensus = |(number, cluster): (usize, &&Cluster)| {
            let best = decoder.list(cluster.words(store, false).iter().take(16), 1).ok()?.pop()?;
            let mut turned = bases::of_word(best.codeword());
            bases::turn(&mut turned);
            Some([(number, best.codeword().to_bitvec()), (number, bases::to_word(&turned))])
        };
        self.pools_among(
            &clusters
                .par_iter()
                .enumerate()
                .filter_map(consensus)
                .flatten_iter()
                .collect::<Vec<_>>(),
        )
    }

    /// The pools among reads that have no error.
    fn by_single_reads(&mut self, clusters: &[&Cluster]) -> Vec<Sighting> {
        let reads = clusters.iter().enumerate().flat_map(|(number, cluster)| {
            cluster
                .members
                .iter()
                .take(READS_OF_CLUSTER)
                .map(move |&member| (number, member, cluster.directions()))
        });
        let step = reads.clone().count().div_ceil(SINGLE_READS).max(1);
        let store = self.store;
        let words = reads.step_by(step).flat_map(
            |(number, member, directions): (usize, Member, &[bool])| {
                directions.iter().map(move |&is_turned| {
                    (number, bases::to_word(&store.bases(member.turned_if(is_turned))))
                })
            },
        );
        self.pools_among(&words.collect::<Vec<_>>())
    }
}

/// The clusters of reads that are spread evenly over all, and the largest. `clusters` has the largest first.
fn sample<'a>(clusters: &[&'a Cluster]) -> Vec<&'a Cluster> {
    // A single sequence that has been copied a million times must not fill the sample.
    let weight = |cluster: &Cluster| {
        if cluster.members.len() > 1 { cluster.members.len().min(64) } else { 0 }
    };
    let (step, mut passed) = (
        clusters
            .iter()
            .map(|cluster| weight(cluster))
            .sum::<usize>()
            .div_ceil(SPREAD_CLUSTERS)
            .max(1),
        0,
    );
    let is_taken = |&(index, cluster): &(usize, &&Cluster)| {
        passed += weight(cluster);
        index < LARGEST_CLUSTERS && weight(cluster) > 0
            || passed / step > (passed - weight(cluster)) / step
    };
    clusters.iter().enumerate().filter(is_taken).map(|(_, &cluster)| cluster).collect()
}

/// The pools that `clusters` show, the one that most of a sample of the larger clusters belong to first. It stops looking once it has found any, or else the
/// one that is `wanted`. With `is_thorough` it also tries lengths that are far from those of the reads.
pub(super) fn pools(
    store: &Store,
    clusters: &[&Cluster],
    code: &InnerCode,
    wanted: Option<PoolId>,
    is_thorough: bool,
) -> Vec<Sighting> {
    let (mut recogniser, sample) =
        (Recogniser { store, code, families: BTreeMap::new() }, sample(clusters));
    let median = |cluster: &&Cluster| {
        let mut lengths: Vec<usize> =
            cluster.members.iter().take(64).map(|&member| store.length_of(member)).collect();
        lengths.sort_unstable();
        lengths[lengths.len() / 2]
    };
    let medians: Vec<usize> = sample.iter().map(median).collect();
    let is_near = |median: usize, length: usize| {
        median.abs_diff(length) <= if is_thorough { length / 8 } else { 2 }
    };
    // The lengths that the most clusters are nearest to come first. Reads lose bases more often than they gain some.
    let nearness = |length: usize| -> usize {
        let distance =
            |median: usize| if median <= length { length - median } else { 2 * (median - length) };
        medians
            .iter()
            .filter(|&&median| is_near(median, length))
            .map(|&median| (1 << 16) / (1 + distance(median)))
            .sum()
    };
    let mut lengths: Vec<usize> = LENGTHS
        .filter(|&length| {
            medians.iter().filter(|&&median| is_near(median, length)).count() >= WITNESSES
        })
        .collect();
    lengths.sort_by_cached_key(|&length| std::cmp::Reverse(nearness(length)));
    lengths.truncate(if is_thorough { 64 } else { 4 });

    // Single reads are tried after the likeliest length.
    let mut tries: Vec<Option<usize>> = lengths.into_iter().map(Some).collect();
    tries.insert(tries.len().min(1), None);
    let mut found: Vec<Sighting> = Vec::new();
    for length in tries {
        let near = |length| {
            sample
                .iter()
                .zip(&medians)
                .filter(|&(_, &median)| is_near(median, length))
                .map(|(&cluster, _)| cluster)
                .collect::<Vec<_>>()
        };
        let new = match length {
            Some(length) => recogniser.by_consensus(&near(length), length),
            None => recogniser.by_single_reads(clusters),
        };
        found.extend(new);
        if found.iter().any(|pool| wanted.is_none_or(|wanted| wanted == pool.label.id())) {
            break;
        }
    }
    found.sort_by_key(|pool| std::cmp::Reverse(pool.witnesses));
    let mut seen = BTreeSet::new();
    found.retain(|pool| seen.insert((pool.shape, pool.label)));
    found
}
