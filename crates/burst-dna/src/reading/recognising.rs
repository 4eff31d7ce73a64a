//! Telling from a few groups which pools the reads are of, without knowing anything about them.
//!
//! All strands of a pool have one syndrome. So if the consensus of three groups, or three single reads, have the same
//! syndrome under some shape, they are intact strands of a pool of that shape. By chance that has odds of 2^-56.

use super::grouping::Group;
use super::store::{Member, Store};
use crate::bases;
use crate::format::{InnerCode, LENGTHS, Label, PoolId, Shape};
use burst_codes::{BurstCode, Independent, Likeliest, SearchSettings, Word};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

/// The different strands that show a pool to be there.
const WITNESSES: usize = 3;

/// The groups whose consensus is tried: those of so many reads that are spread evenly, and so many of the largest.
const SPREAD_GROUPS: usize = 64;
const LARGEST_GROUPS: usize = 16;

/// The single reads that are tried, and of those the most from one group.
const SINGLE_READS: usize = 8192;
const READS_OF_GROUP: usize = 8;

/// A pool that has been recognised.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sighting {
    pub(super) shape: Shape,
    pub(super) label: Label,
    /// How many groups of the sample are its.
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
    /// The pools among `words`, each of which comes with a number for its group.
    fn pools_among(&mut self, words: &[(usize, Word)]) -> Vec<Sighting> {
        for length in words.iter().map(|(_, word)| word.len() / 2) {
            let family = |shape: Shape| Some((shape, shape.family(self.code).ok()?));
            self.families
                .entry(length)
                .or_insert_with(|| Shape::all(length).filter_map(family).collect());
        }
        let labels = words.par_iter().flat_map_iter(|(group, word)| {
            self.families[&(word.len() / 2)].iter().filter_map(move |(shape, family)| {
                Some((
                    (*shape, Label::of(&family.syndrome(word).ok()?, &family.moduli())?),
                    *group,
                    word,
                ))
            })
        });
        let mut labels: Vec<_> = labels.collect();
        labels.sort_by_key(|entry| entry.0);
        let sighting = |same: &[((Shape, Label), usize, &Word)]| {
            let groups: BTreeSet<usize> = same.iter().map(|entry| entry.1).collect();
            // Reads of one strand that differ near its end can share a syndrome.
            let starts: BTreeSet<_> = same.iter().map(|entry| &entry.2[..28]).collect();
            let (shape, label) = same[0].0;
            (groups.len().min(starts.len()) >= WITNESSES).then_some(Sighting {
                shape,
                label,
                witnesses: groups.len(),
            })
        };
        labels
            .chunk_by(|one, next| one.0 == next.0)
            .filter(|same| same.len() >= WITNESSES)
            .filter_map(sighting)
            .collect()
    }

    /// The pools among the consensuses of `groups`, if their strands have `length` bases.
    fn by_consensus(&mut self, groups: &[&Group], length: usize) -> Vec<Sighting> {
        // A doubt that is never reached makes it use all the reads.
        let settings = SearchSettings::new()
            .with_doubt(1e-12)
            .and_then(|settings| settings.with_effort(128))
            .unwrap_or_default();
        let Ok(decoder) = Likeliest::uncoded(2 * length, &broad_channel()) else {
            return Vec::new();
        };
        let (decoder, store) = (decoder.with_settings(settings), self.store);
        let consensus = |(number, group): (usize, &&Group)| {
            let best = decoder.list(group.words(store, false).iter().take(16), 1).ok()?.pop()?;
            let mut turned = bases::of_word(best.codeword());
            bases::turn(&mut turned);
            Some([(number, best.codeword().to_bitvec()), (number, bases::to_word(&turned))])
        };
        self.pools_among(
            &groups.par_iter().enumerate().filter_map(consensus).flatten_iter().collect::<Vec<_>>(),
        )
    }

    /// The pools among reads that have no error.
    fn by_single_reads(&mut self, groups: &[&Group]) -> Vec<Sighting> {
        let reads = groups.iter().enumerate().flat_map(|(number, group)| {
            group
                .members
                .iter()
                .take(READS_OF_GROUP)
                .map(move |&member| (number, member, group.directions()))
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

/// The groups of reads that are spread evenly over all, and the largest. `groups` has the largest first.
fn sample<'a>(groups: &[&'a Group]) -> Vec<&'a Group> {
    // A single sequence that has been copied a million times must not fill the sample.
    let weight =
        |group: &Group| if group.members.len() > 1 { group.members.len().min(64) } else { 0 };
    let (step, mut passed) =
        (groups.iter().map(|group| weight(group)).sum::<usize>().div_ceil(SPREAD_GROUPS).max(1), 0);
    let is_taken = |&(index, group): &(usize, &&Group)| {
        passed += weight(group);
        index < LARGEST_GROUPS && weight(group) > 0
            || passed / step > (passed - weight(group)) / step
    };
    groups.iter().enumerate().filter(is_taken).map(|(_, &group)| group).collect()
}

/// The pools that `groups` show, the one that most of a sample of the larger groups belong to first. It stops looking once it has found any, or else the
/// one that is `wanted`. With `is_thorough` it also tries lengths that are far from those of the reads.
pub(super) fn pools(
    store: &Store,
    groups: &[&Group],
    code: &InnerCode,
    wanted: Option<PoolId>,
    is_thorough: bool,
) -> Vec<Sighting> {
    let (mut recogniser, sample) =
        (Recogniser { store, code, families: BTreeMap::new() }, sample(groups));
    let median = |group: &&Group| {
        let mut lengths: Vec<usize> =
            group.members.iter().take(64).map(|&member| store.length_of(member)).collect();
        lengths.sort_unstable();
        lengths[lengths.len() / 2]
    };
    let medians: Vec<usize> = sample.iter().map(median).collect();
    let is_near = |median: usize, length: usize| {
        median.abs_diff(length) <= if is_thorough { length / 8 } else { 2 }
    };
    // The lengths that the most groups are nearest to come first. Reads lose bases more often than they gain some.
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
                .map(|(&group, _)| group)
                .collect::<Vec<_>>()
        };
        let new = match length {
            Some(length) => recogniser.by_consensus(&near(length), length),
            None => recogniser.by_single_reads(groups),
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
