//! Sorting reads into clusters of like reads, in time close to linear.
//!
//! In each round a read gets one key: the least hash of its stretches of k bases, in either
//! direction. Reads of one strand often get the same key, and others seldom do. Two clusters that
//! meet in a key are joined if their first reads are within an edit distance. Comparing first
//! reads, and not the two that met, keeps a read that is half one strand and half another from
//! joining both.

use super::cluster::{Cluster, are_alike};
use super::progress::Progress;
use super::store::{Member, Store};
use crate::bases::{self, Base};
use burst_core::noise::{STRIDE, noise};
use rayon::prelude::*;
use std::cmp::Reverse;

/// One pass over a read gives the keys of several rounds, each from its own share of the hashes. So
/// many of a hash's highest bits say which round it is for.
const ROUND_BITS: u32 = 3;
const ROUNDS_IN_PASS: usize = 1 << ROUND_BITS;
const PASSES: usize = 5;

/// A pass joins several times fewer clusters than the one before. No further one follows once all
/// passes together have joined this many times as many as the last.
const SETTLED: usize = 500;

/// A pass over a large run takes seconds, so the observer also hears of one read in so many.
const READS_FOR_ONE_CALL: usize = 1024;

/// A key is the 32 bits of a hash from this one up. The highest bits of a least hash are mostly 0.
const KEY_SHIFT: u32 = 20;

/// A shorter stretch would be in too many unrelated strands, however small the run is.
const SHORTEST_STRETCH: usize = 10;

/// A read's key for one round. Its lowest bit says whether the key's stretch was turned.
#[derive(Clone, Copy)]
struct Key(u32);

/// A read with its key, turned as the key's stretch was. Sorting these brings equal keys together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Keyed(u64);

impl Keyed {
    fn new(read: usize, Key(key): Key) -> Self {
        let member = Member::new(read, key & 1 == 1);
        Self(u64::from(key >> 1) << 32 | u64::from(member.0))
    }

    fn has_key_of(self, other: Self) -> bool {
        self.0 >> 32 == other.0 >> 32
    }

    fn member(self) -> Member {
        Member(self.0 as u32)
    }
}

/// The bases in a stretch, for a run of so many reads.
///
/// A least hash is among the lowest hundredth of the 4^k, and there must be more of those than
/// reads. So 2k is at least the bits of the number of reads, and 10 more.
fn stretch_for(reads: usize) -> usize {
    let bits = reads.max(1).ilog2() as usize + 1;
    (bits + 10).div_ceil(2).max(SHORTEST_STRETCH)
}

/// The keys of a read for the rounds of one pass.
fn keys(read: &[Base], stretch: usize, pass: usize) -> [Key; ROUNDS_IN_PASS] {
    let salt = noise(0, pass);
    let mut least = [u64::MAX; ROUNDS_IN_PASS];
    for [forward, turned] in bases::stretches(read, stretch) {
        let hash = (forward.min(turned) ^ salt).wrapping_mul(STRIDE);
        let hash = (hash ^ hash >> 29).wrapping_mul(STRIDE);
        let direction = u64::from(turned < forward) << KEY_SHIFT;
        let round = (hash >> (u64::BITS - ROUND_BITS)) as usize;
        least[round] = least[round].min(hash & !(1 << KEY_SHIFT) | direction);
    }
    least.map(|hash| Key((hash >> KEY_SHIFT) as u32))
}

/// The clusters so far. Each read points at its cluster's first read, which is turned to face the
/// same way as the read.
struct Forest {
    firsts: Vec<Member>,
    /// For each first read, the size of its cluster.
    sizes: Vec<u32>,
}

impl Forest {
    /// Each of `count` reads is a cluster by itself.
    fn new(count: usize) -> Self {
        let firsts = (0..count).map(|read| Member::new(read, false)).collect();
        Self { firsts, sizes: vec![1; count] }
    }

    /// The first read of a cluster, turned to face as `member` does.
    fn first_of(&self, member: Member) -> Member {
        self.firsts[member.read()].turned_if(member.is_turned())
    }

    fn is_first(&self, member: Member) -> bool {
        self.firsts[member.read()].read() == member.read()
    }

    /// The first reads of the clusters that meet in one key: the largest cluster, paired with each
    /// of the others.
    fn meetings_in(&self, same_key: &[Keyed]) -> impl Iterator<Item = [Member; 2]> {
        let firsts = same_key.iter().map(|keyed| self.first_of(keyed.member()));
        let size = |first: &Member| (self.sizes[first.read()], first.read());
        let large = firsts.clone().max_by_key(size).unwrap_or_default();
        let others = firsts.filter(move |first| first.read() != large.read());
        others.map(move |small| [large, small].map(|first| first.turned_if(large.is_turned())))
    }

    /// The meetings in all the keys of one round, each once. `keyed` is sorted.
    fn meetings(&self, keyed: &[Keyed]) -> Vec<[Member; 2]> {
        let mut pairs: Vec<[Member; 2]> = keyed
            .par_chunk_by(|one, next| one.has_key_of(*next))
            .filter(|same_key| same_key.len() > 1)
            .flat_map_iter(|same_key| self.meetings_in(same_key))
            .collect();
        pairs.par_sort_unstable();
        pairs.dedup();
        pairs
    }

    fn join(&mut self, pairs: &[[Member; 2]]) {
        for &[large, small] in pairs {
            // A cluster that has just been joined to a third has another first read, which has not
            // been compared.
            if self.is_first(large) && self.is_first(small) {
                self.firsts[small.read()] = large.turned_if(small.is_turned());
                self.sizes[large.read()] += self.sizes[small.read()];
            }
        }
        // Every read points straight at its first read again.
        for read in 0..self.firsts.len() {
            while !self.is_first(self.firsts[read]) {
                self.firsts[read] = self.first_of(self.firsts[read]);
            }
        }
    }

    /// The clusters, the largest first.
    fn into_clusters(self, store: &Store) -> Vec<Cluster> {
        let by_first = |(read, first): (usize, &Member)| {
            (first.read() as u32, Member::new(read, first.is_turned()))
        };
        let mut members: Vec<(u32, Member)> =
            self.firsts.iter().enumerate().map(by_first).collect();
        members.par_sort_unstable();
        let mut clusters: Vec<Cluster> = members
            .chunk_by(|one, next| one.0 == next.0)
            .map(|own| Cluster::new(own.iter().map(|&(_, member)| member), store))
            .collect();
        clusters.sort_by_key(|cluster| Reverse(cluster.size()));
        clusters
    }
}

/// The clusters of all reads, the largest first.
pub(super) fn clusters(store: &Store, progress: Progress) -> Vec<Cluster> {
    let stretch = stretch_for(store.len());
    let mut forest = Forest::new(store.len());
    let mut joins = 0;
    for pass in 0..PASSES {
        let tell = || progress("clustering reads", pass as u64, PASSES as u64);
        let bases_of = |member: Member| {
            if (member.read() + 1).is_multiple_of(READS_FOR_ONE_CALL) {
                tell();
            }
            store.bases(member)
        };
        let keys_of = |read| keys(&bases_of(Member::new(read, false)), stretch, pass);
        let is_match = |&[large, small]: &[Member; 2]| {
            are_alike(&store.bases(large), &bases_of(small), stretch)
        };

        tell();
        let keys: Vec<_> = (0..store.len()).into_par_iter().map(keys_of).collect();
        let earlier_joins = joins;
        for round in 0..ROUNDS_IN_PASS {
            let mut keyed: Vec<Keyed> =
                keys.iter().enumerate().map(|(read, own)| Keyed::new(read, own[round])).collect();
            keyed.par_sort_unstable();
            let matches: Vec<[Member; 2]> =
                forest.meetings(&keyed).into_par_iter().filter(is_match).collect();
            forest.join(&matches);
            joins += matches.len();
        }
        if SETTLED * (joins - earlier_joins) < joins {
            break;
        }
    }
    forest.into_clusters(store)
}
