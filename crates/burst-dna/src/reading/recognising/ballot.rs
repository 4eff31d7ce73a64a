//! Which labels have too many votes to be chance.
//!
//! Each word that may be an intact strand votes for its label. A word with an error has the right
//! checks up to that error, and random ones after it. So strands of one pool that have errors near
//! their ends vote for labels that begin as the pool's does, and several agree far more often than
//! random words would. Such a label needs more votes.

use crate::format::Label;
use std::collections::BTreeMap;

/// The least number of different strands that show a pool to be there.
pub(super) const WITNESSES: usize = 3;

/// Among many votes it takes more, so that chance shows a pool less often than this.
const CHANCE_OF_FALSE_POOL: f64 = 1e-5;

/// Errors in the last two bases are far from random. So a label that differs from a pool's in only
/// the last so many bits is no pool, unless it has half as many votes.
const BITS_OF_LAST_BASES: usize = 4;

/// How many of so many `votes` must agree, if each has so many random `bits`.
fn needed_among(votes: usize, bits: usize) -> usize {
    let log_votes = (votes as f64).log2();
    // This is the logarithm of the expected number of sets of one, two, … votes that agree.
    let mut log_sets = log_votes;
    let mut size = 1;
    while size < WITNESSES || log_sets > CHANCE_OF_FALSE_POOL.log2() && size <= votes {
        size += 1;
        log_sets += log_votes - bits as f64 - (size as f64).log2();
    }
    size
}

/// A label with its bits reversed, so that labels that begin alike stand together in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Key(u64);

impl Key {
    fn of(label: Label) -> Self {
        Self(label.0.reverse_bits())
    }

    /// How many first checks the two have in common.
    fn shared_with(self, other: Self) -> usize {
        (self.0 ^ other.0).leading_zeros() as usize
    }
}

/// The votes under one shape of strand.
pub(super) struct Ballot {
    /// The bits in a label.
    bits: usize,
    /// All the votes, in order.
    votes: Vec<Key>,
    /// The labels that are known to be of pools, each with its number of strands.
    pools: BTreeMap<Key, usize>,
}

impl Ballot {
    pub(super) fn new(bits: usize, votes: impl Iterator<Item = Label>) -> Self {
        let mut votes: Vec<Key> = votes.map(Key::of).collect();
        votes.sort_unstable();
        Self { bits, votes, pools: BTreeMap::new() }
    }

    pub(super) fn add_pool(&mut self, label: Label, strands: usize) {
        self.pools.insert(Key::of(label), strands);
    }

    /// The votes for no known pool that begin with the same so many `bits` as `key`.
    fn votes_like(&self, key: Key, bits: usize) -> usize {
        let start = self.votes.partition_point(|&vote| vote < key && vote.shared_with(key) < bits);
        let alike = self.votes[start..].iter().take_while(|vote| vote.shared_with(key) >= bits);
        alike.filter(|vote| !self.pools.contains_key(vote)).count()
    }

    /// Whether so many different `strands` show `label` to be that of another pool. The labels with
    /// more votes must have been judged before.
    pub(super) fn shows_pool(&self, label: Label, strands: usize) -> bool {
        let key = Key::of(label);
        if strands < needed_among(self.votes.len(), self.bits) {
            return false;
        }
        let neighbours = [self.pools.range(..key).next_back(), self.pools.range(key..).next()];
        let nearest =
            neighbours.into_iter().flatten().max_by_key(|(pool, _)| pool.shared_with(key));
        let Some((pool, &strands_of_pool)) = nearest else { return true };
        let shared = pool.shared_with(key);
        let random_bits = self.bits.saturating_sub(shared);
        if random_bits <= BITS_OF_LAST_BASES {
            return 2 * strands >= strands_of_pool;
        }
        // Labels that share less than that are no likelier than any others.
        shared < Label::SIZE_BITS as usize
            || strands >= needed_among(self.votes_like(key, shared), random_bits)
    }
}
