//! Sorting reads into clusters of like reads, in time close to linear.
//!
//! In each round a read gets one key: the least hash of its stretches of k bases, in either direction. Reads of one strand
//! often get the same key, and others seldom do. Two clusters that meet in a key are joined if their first reads are
//! within an edit distance. Comparing first reads, and not the two that met, keeps a read that is half one strand and
//! half another from joining both.

use super::progress::Progress;
use super::store::{Member, Store};
use crate::bases::{Base, are_within};
use burst_codes::Word;
use burst_core::noise::{STRIDE, noise};
use rayon::prelude::*;

/// One pass over a read gives the keys of this many rounds, each from its own share of the hashes.
const ROUNDS_IN_PASS: usize = 4;
const PASSES: usize = 10;

/// A pass over a large run takes seconds, so the observer also hears of one read in so many.
const READS_FOR_ONE_CALL: usize = 1024;

/// The percentage of edits within which reads are alike, apart from a stretch that they share. Unrelated ones differ
/// by over 50%, and two with 12% of errors each by about 21%.
const EDITS_PERCENT: usize = 33;

/// The most reads of a cluster that are given to the decoder, which picks among them by their lengths.
const MOST_DECODED: usize = 48;

/// Reads that are alike, and face one way.
#[derive(Clone, Debug)]
pub(super) struct Cluster {
    pub(super) members: Box<[Member]>,
    /// Whether primers show that way to be forwards.
    pub(super) is_forwards: bool,
}

impl Cluster {
    pub(super) fn new(mut members: Box<[Member]>, store: &Store) -> Self {
        let votes = members.iter().filter(|&&member| store.is_forwards(member));
        let turned: isize = votes.map(|member| if member.is_turned() { 1 } else { -1 }).sum();
        members.iter_mut().for_each(|member| *member = member.turned_if(turned > 0));
        Self { members, is_forwards: turned != 0 }
    }

    /// Whether to turn the reads, for each way that may be forwards.
    pub(super) fn directions(&self) -> &'static [bool] {
        if self.is_forwards { &[false] } else { &[false, true] }
    }

    pub(super) fn words(&self, store: &Store, is_turned: bool) -> Vec<Word> {
        let word =
            |member: &Member| crate::bases::to_word(&store.bases(member.turned_if(is_turned)));
        self.members.iter().take(MOST_DECODED).map(word).collect()
    }
}

/// Whether two reads, or a read and a strand, are alike, if `shared` bases are equal for some other reason.
pub(super) fn are_alike(one: &[Base], other: &[Base], shared: usize) -> bool {
    are_within(one, other, one.len().min(other.len()).saturating_sub(shared) * EDITS_PERCENT / 100)
}

/// The keys of a read for the rounds of one pass. The lowest bit of each says whether its stretch was turned.
fn keys(read: &[Base], stretch: usize, pass: usize) -> [u32; ROUNDS_IN_PASS] {
    let (salt, mask, mut least) =
        (noise(0, pass), (1 << (2 * stretch)) - 1, [u64::MAX; ROUNDS_IN_PASS]);
    let (mut forward, mut turned) = (0_u64, 0_u64);
    for (at, &base) in read.iter().enumerate() {
        forward = (forward << 2 | u64::from(base)) & mask;
        turned = turned >> 2 | u64::from(base ^ 3) << (2 * stretch - 2);
        if at + 1 >= stretch {
            let hash = (forward.min(turned) ^ salt).wrapping_mul(STRIDE);
            let hash = (hash ^ hash >> 29).wrapping_mul(STRIDE);
            let slot = &mut least[(hash >> 62) as usize];
            *slot = (*slot).min(hash & !(1 << 20) | u64::from(turned < forward) << 20);
        }
    }
    // The highest bits of a least hash say little, so the key is taken from below them.
    least.map(|hash| (hash >> 20) as u32)
}

/// Clusters as trees. Each read points at its cluster's first, turned as that must be to face the same way as the read.
struct Forest {
    firsts: Vec<Member>,
    sizes: Vec<u32>,
}

impl Forest {
    /// The first read of a cluster, turned to face as `member` does.
    fn first_of(&self, member: Member) -> Member {
        self.firsts[member.read()].turned_if(member.is_turned())
    }

    /// The pairs of clusters that meet in a key: the largest that has the key, and each other. `keyed` is sorted.
    fn meetings(&self, keyed: &[u64]) -> Vec<[Member; 2]> {
        let buckets = keyed
            .par_chunk_by(|one, next| one >> 32 == next >> 32)
            .filter(|bucket| bucket.len() > 1);
        let pairs = buckets.flat_map_iter(|bucket| {
            let firsts = bucket.iter().map(|&entry| self.first_of(Member(entry as u32)));
            let large = firsts
                .clone()
                .max_by_key(|first| (self.sizes[first.read()], first.read()))
                .unwrap_or_default();
            let others = firsts.filter(move |first| first.read() != large.read());
            others.map(move |small| [large, small].map(|first| first.turned_if(large.is_turned())))
        });
        let mut pairs: Vec<[Member; 2]> = pairs.collect();
        pairs.par_sort_unstable();
        pairs.dedup();
        pairs
    }

    fn join(&mut self, pairs: &[[Member; 2]]) {
        for &[large, small] in pairs {
            if [large, small].iter().all(|first| self.firsts[first.read()].read() == first.read()) {
                self.firsts[small.read()] = large.turned_if(small.is_turned());
                self.sizes[large.read()] += self.sizes[small.read()];
            }
        }
        for read in 0..self.firsts.len() {
            while self.first_of(self.firsts[read]) != self.firsts[read] {
                self.firsts[read] = self.first_of(self.firsts[read]);
            }
        }
    }
}

/// The clusters of all reads, the largest first.
pub(super) fn clusters(store: &Store, progress: Progress) -> Vec<Cluster> {
    let count = store.len();
    // A least hash is among the lowest hundredth, and there must be more of those than reads.
    let stretch = ((count.max(1).ilog2() as usize + 11) / 2).max(10);
    let mut forest = Forest {
        firsts: (0..count).map(|read| Member::new(read, false)).collect(),
        sizes: vec![1; count],
    };
    for pass in 0..PASSES {
        progress("clustering reads", pass as u64, PASSES as u64);
        let tell_at = |read: usize| {
            if read % READS_FOR_ONE_CALL == READS_FOR_ONE_CALL - 1 {
                progress("clustering reads", pass as u64, PASSES as u64);
            }
        };
        let keys_of = |read| {
            tell_at(read);
            keys(&store.bases(Member::new(read, false)), stretch, pass)
        };
        let keys: Vec<[u32; ROUNDS_IN_PASS]> = (0..count).into_par_iter().map(keys_of).collect();
        for round in 0..ROUNDS_IN_PASS {
            let entry = |(read, keys): (usize, &[u32; ROUNDS_IN_PASS])| {
                u64::from(keys[round] >> 1) << 32
                    | u64::from(Member::new(read, keys[round] & 1 == 1).0)
            };
            let mut keyed: Vec<u64> = keys.iter().enumerate().map(entry).collect();
            keyed.par_sort_unstable();
            let is_match = |pair: &[Member; 2]| {
                tell_at(pair[1].read());
                are_alike(&store.bases(pair[0]), &store.bases(pair[1]), stretch)
            };
            let matches: Vec<[Member; 2]> =
                forest.meetings(&keyed).into_par_iter().filter(is_match).collect();
            forest.join(&matches);
        }
    }
    let entry = |(read, first): (usize, &Member)| {
        (first.read() as u32, Member::new(read, first.is_turned()))
    };
    let mut members: Vec<(u32, Member)> = forest.firsts.iter().enumerate().map(entry).collect();
    members.par_sort_unstable();
    let cluster =
        |own: &[(u32, Member)]| Cluster::new(own.iter().map(|entry| entry.1).collect(), store);
    let mut clusters: Vec<Cluster> =
        members.chunk_by(|one, next| one.0 == next.0).map(cluster).collect();
    clusters.sort_by_key(|cluster| std::cmp::Reverse(cluster.members.len()));
    clusters
}
