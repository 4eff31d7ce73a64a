//! Telling from a few clusters which pools the reads are of, without knowing anything about them.
//!
//! All strands of a pool have one syndrome. So if the consensus of three clusters, or three single
//! reads, have the same syndrome under some shape, they are intact strands of a pool of that shape.
//! By chance that has odds of 2^-56.

use super::cluster::Cluster;
use super::store::{Member, Store};
use crate::bases;
use crate::format::{InnerCode, LENGTHS, Label, PoolId, Shape};
use burst_codes::{Alphabet, BurstCode, Independent, Likeliest, SearchSettings, Word};
use rayon::prelude::*;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// The different strands that show a pool to be there.
const WITNESSES: usize = 3;

/// Strands count as different if they differ in so many first bits. Reads of one strand that differ
/// only near its end can share a syndrome.
const START_BITS: usize = 28;

/// The clusters whose consensus is tried: those of so many reads that are spread evenly, and so
/// many of the largest.
const SPREAD_CLUSTERS: usize = 64;
const LARGEST_CLUSTERS: usize = 16;

/// A cluster counts for at most so many reads, so that a single sequence that has been copied a
/// million times cannot fill the sample.
const MOST_COUNTED: usize = 64;

/// The reads and the effort for a consensus. Only a few clusters need to come out right.
const CONSENSUS_READS: usize = 16;
const CONSENSUS_EFFORT: usize = 128;

/// A doubt that is never reached, so that a consensus takes all its reads.
const NO_DOUBT: f64 = 1e-12;

/// The single reads that are tried, and of those the most from one cluster.
const SINGLE_READS: usize = 8192;
const READS_OF_CLUSTER: usize = 8;

/// Which lengths of strand are tried.
#[derive(Clone, Copy, Debug)]
pub(super) enum Lengths {
    /// A few that are within two bases of the reads' lengths.
    Near,
    /// Many that are within an eighth of them.
    Far,
}

impl Lengths {
    /// Whether strands of `length` bases are tried for a cluster whose reads have that `median`.
    fn admit(self, length: usize, median: usize) -> bool {
        let most = match self {
            Self::Near => 2,
            Self::Far => length / 8,
        };
        median.abs_diff(length) <= most
    }

    fn most_tried(self) -> usize {
        match self {
            Self::Near => 4,
            Self::Far => 64,
        }
    }
}

/// A pool that has been recognised.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sighting {
    pub(super) shape: Shape,
    pub(super) label: Label,
    /// How many clusters of the sample belong to this pool.
    pub(super) witnesses: usize,
}

impl Sighting {
    /// Whether this is the pool that is `wanted`. If none is named, any will do.
    pub(super) fn is(&self, wanted: Option<PoolId>) -> bool {
        wanted.is_none_or(|wanted| wanted == self.label.id())
    }
}

/// A channel with which reads of any quality give a fair consensus.
pub(super) fn broad_channel() -> Independent {
    let channel = Independent::new(0.025, 0.015, 0.025)
        .and_then(|channel| channel.aligned(2)?.with_lengths(&[70.0, 20.0, 7.0, 3.0]));
    channel.unwrap_or_else(|_| Independent::typical(Alphabet::Dna))
}

/// A word that may be an intact strand, and the number of the cluster that it comes from.
struct Candidate {
    cluster: usize,
    word: Word,
}

/// The pool that a candidate is of, if it is an intact strand of this shape.
struct Vote<'a> {
    pool: (Shape, Label),
    candidate: &'a Candidate,
}

/// The pool that all of `votes` are for, if they are enough to show that it is there.
fn sighting(votes: &[Vote]) -> Option<Sighting> {
    let clusters: BTreeSet<usize> = votes.iter().map(|vote| vote.candidate.cluster).collect();
    let starts: BTreeSet<_> = votes.iter().map(|vote| &vote.candidate.word[..START_BITS]).collect();
    if clusters.len() < WITNESSES || starts.len() < WITNESSES {
        return None;
    }
    let (shape, label) = votes[0].pool;
    Some(Sighting { shape, label, witnesses: clusters.len() })
}

/// A shape of strand, and the inner code's family for that shape.
type ShapedFamily = (Shape, Box<dyn BurstCode>);

struct Recogniser<'a> {
    store: &'a Store,
    code: &'a InnerCode,
    /// For each length that has come, the family of each shape that the code has.
    families: BTreeMap<usize, Vec<ShapedFamily>>,
}

impl Recogniser<'_> {
    fn build_families(&mut self, length: usize) {
        let with_family = |shape: Shape| Some((shape, shape.family(self.code).ok()?));
        let build = || Shape::all(length).filter_map(with_family).collect();
        self.families.entry(length).or_insert_with(build);
    }

    /// A vote for each shape of the candidate's length.
    fn votes_of<'c>(&self, candidate: &'c Candidate) -> impl Iterator<Item = Vote<'c>> {
        self.families[&(candidate.word.len() / 2)].iter().filter_map(move |(shape, family)| {
            let syndrome = family.syndrome(&candidate.word).ok()?;
            let label = Label::of(&syndrome, &family.moduli())?;
            Some(Vote { pool: (*shape, label), candidate })
        })
    }

    fn pools_among(&mut self, candidates: &[Candidate]) -> Vec<Sighting> {
        for candidate in candidates {
            self.build_families(candidate.word.len() / 2);
        }
        let mut votes: Vec<Vote> =
            candidates.par_iter().flat_map_iter(|candidate| self.votes_of(candidate)).collect();
        votes.sort_by_key(|vote| vote.pool);
        votes
            .chunk_by(|one, next| one.pool == next.pool)
            .filter(|same| same.len() >= WITNESSES)
            .filter_map(sighting)
            .collect()
    }

    /// The pools among the consensuses of `clusters`, if their strands have `length` bases.
    fn by_consensus(&mut self, clusters: &[&Cluster], length: usize) -> Vec<Sighting> {
        let Ok(decoder) = Likeliest::uncoded(2 * length, &broad_channel()) else {
            return Vec::new();
        };
        let settings = SearchSettings::new()
            .with_doubt(NO_DOUBT)
            .and_then(|settings| settings.with_effort(CONSENSUS_EFFORT));
        let decoder = decoder.with_settings(settings.unwrap_or_default());

        let store = self.store;
        let in_both_directions = |(number, cluster): (usize, &&Cluster)| {
            let words = cluster.words(store, false);
            let best = decoder.list(words.first(CONSENSUS_READS), 1).ok()?.pop()?;
            let mut turned = bases::of_word(best.codeword());
            bases::turn(&mut turned);
            let words = [best.codeword().to_bitvec(), bases::to_word(&turned)];
            Some(words.map(|word| Candidate { cluster: number, word }))
        };
        let candidates: Vec<Candidate> =
            clusters.par_iter().enumerate().filter_map(in_both_directions).flatten_iter().collect();
        self.pools_among(&candidates)
    }

    /// The pools among reads that have no error.
    fn by_single_reads(&mut self, clusters: &[&Cluster]) -> Vec<Sighting> {
        let reads = clusters.iter().enumerate().flat_map(|(number, cluster)| {
            cluster.members.iter().take(READS_OF_CLUSTER).map(move |&member| (number, member))
        });
        let step = reads.clone().count().div_ceil(SINGLE_READS).max(1);
        let mut candidates = Vec::new();
        for (number, member) in reads.step_by(step) {
            for &is_turned in clusters[number].directions() {
                let word = bases::to_word(&self.store.bases(member.turned_if(is_turned)));
                candidates.push(Candidate { cluster: number, word });
            }
        }
        self.pools_among(&candidates)
    }
}

/// A few clusters that stand for all, each with the median length of its reads.
struct Sample<'a> {
    clusters: Vec<(&'a Cluster, usize)>,
    lengths: Lengths,
}

impl<'a> Sample<'a> {
    /// Takes the largest of `clusters`, which come first, and those of evenly spread reads. A
    /// cluster of one read has no consensus, and is left out.
    fn new(clusters: &[&'a Cluster], store: &Store, lengths: Lengths) -> Self {
        let several = clusters.iter().filter(|cluster| cluster.size() > 1);
        let counted = |cluster: &Cluster| cluster.size().min(MOST_COUNTED);
        let reads: usize = several.clone().map(|cluster| counted(cluster)).sum();
        let step = reads.div_ceil(SPREAD_CLUSTERS).max(1);

        let mut taken = Vec::new();
        let mut passed = 0;
        for (rank, &cluster) in several.enumerate() {
            let has_spread_read = (passed + counted(cluster)) / step > passed / step;
            if rank < LARGEST_CLUSTERS || has_spread_read {
                taken.push((cluster, median_length(cluster, store)));
            }
            passed += counted(cluster);
        }
        Self { clusters: taken, lengths }
    }

    /// The clusters whose strands may have `length` bases, with their medians.
    fn near(&self, length: usize) -> impl Iterator<Item = (&'a Cluster, usize)> {
        self.clusters.iter().copied().filter(move |&(_, median)| self.lengths.admit(length, median))
    }

    /// How well `length` suits the clusters. Each adds more the nearer its median is.
    fn support(&self, length: usize) -> usize {
        const EXACT: usize = 1 << 16;
        let of_cluster = |(_, median): (&Cluster, usize)| {
            // Reads lose bases more often than they gain some.
            let distance = if median <= length { length - median } else { 2 * (median - length) };
            EXACT / (1 + distance)
        };
        self.near(length).map(of_cluster).sum()
    }

    /// The lengths of strand to try, the likeliest first.
    fn likely_lengths(&self) -> Vec<usize> {
        let mut lengths: Vec<usize> =
            LENGTHS.filter(|&length| self.near(length).count() >= WITNESSES).collect();
        lengths.sort_by_cached_key(|&length| Reverse(self.support(length)));
        lengths.truncate(self.lengths.most_tried());
        lengths
    }
}

fn median_length(cluster: &Cluster, store: &Store) -> usize {
    let length = |member: &Member| store.length_of(*member);
    let mut lengths: Vec<usize> = cluster.sample(MOST_COUNTED, store).iter().map(length).collect();
    lengths.sort_unstable();
    lengths[lengths.len() / 2]
}

/// One way to look for pools.
enum Attempt {
    Consensus { length: usize },
    SingleReads,
}

/// The pools that `clusters` show, which have the largest first. The search stops once it has found
/// the pool that is `wanted`. The first pool of the result has the most clusters of the sample.
pub(super) fn pools(
    store: &Store,
    clusters: &[&Cluster],
    code: &InnerCode,
    wanted: Option<PoolId>,
    lengths: Lengths,
) -> Vec<Sighting> {
    let sample = Sample::new(clusters, store, lengths);
    let mut attempts: Vec<Attempt> =
        sample.likely_lengths().into_iter().map(|length| Attempt::Consensus { length }).collect();
    // Single reads are tried after the likeliest length.
    attempts.insert(attempts.len().min(1), Attempt::SingleReads);

    let mut recogniser = Recogniser { store, code, families: BTreeMap::new() };
    let mut found: Vec<Sighting> = Vec::new();
    for attempt in attempts {
        found.extend(match attempt {
            Attempt::Consensus { length } => {
                let near: Vec<&Cluster> = sample.near(length).map(|(cluster, _)| cluster).collect();
                recogniser.by_consensus(&near, length)
            }
            Attempt::SingleReads => recogniser.by_single_reads(clusters),
        });
        if found.iter().any(|pool| pool.is(wanted)) {
            break;
        }
    }
    found.sort_by_key(|pool| Reverse(pool.witnesses));
    let mut seen = BTreeSet::new();
    found.retain(|pool| seen.insert((pool.shape, pool.label)));
    found
}
