//! The pools among words that may be intact strands.
//!
//! If three different words have the same syndrome under some shape, they are intact strands of a
//! pool of that shape, unless the [ballot](super::ballot) finds that chance could have done it.

use super::ballot::{Ballot, WITNESSES};
use crate::format::{InnerCode, Label, Shape};
use burst_codes::{BurstCode, Word};
use rayon::prelude::*;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// Strands count as different if they differ in so many first bits. Reads of one strand that differ
/// only near its end can share a syndrome.
pub(super) const START_BITS: usize = 28;

/// All that it takes to decode the strands of a pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::reading) struct Identity {
    pub(in crate::reading) shape: Shape,
    pub(in crate::reading) label: Label,
}

/// A word that may be an intact strand, and the number of the cluster that it comes from.
pub(super) struct Candidate {
    pub(super) cluster: usize,
    pub(super) word: Word,
}

/// The number of different strands among `voters`.
fn different_strands<'a>(voters: impl Iterator<Item = &'a Candidate> + Clone) -> usize {
    let clusters: BTreeSet<usize> = voters.clone().map(|voter| voter.cluster).collect();
    let starts: BTreeSet<_> = voters.map(|voter| &voter.word[..START_BITS]).collect();
    clusters.len().min(starts.len())
}

/// The label that each of `voters` has as a word of `family`.
fn votes<'a>(family: &dyn BurstCode, voters: &[&'a Candidate]) -> Vec<(Label, &'a Candidate)> {
    let moduli = family.moduli();
    let vote = |&voter: &&'a Candidate| {
        Some((Label::of(&family.syndrome(&voter.word).ok()?, &moduli)?, voter))
    };
    voters.par_iter().filter_map(vote).collect()
}

/// A shape of strand, and the family of its words.
type ShapedFamily = (Shape, Box<dyn BurstCode>);

/// The pools that have been found, and which clusters have shown themselves to be of each.
pub(super) struct Witnesses<'a> {
    code: &'a InnerCode,
    /// For each length that has come, the family of each shape that the code has.
    families: BTreeMap<usize, Vec<ShapedFamily>>,
    /// Each pool, with the number of strands that have shown it.
    pub(super) pools: BTreeMap<Identity, usize>,
    /// The pool of each such cluster, under the cluster's number.
    pub(super) owners: BTreeMap<usize, Identity>,
}

impl<'a> Witnesses<'a> {
    pub(super) fn new(code: &'a InnerCode) -> Self {
        Self { code, families: BTreeMap::new(), pools: BTreeMap::new(), owners: BTreeMap::new() }
    }

    /// Finds the pools that `candidates` show, and the candidates of pools that are known.
    pub(super) fn hear(&mut self, mut candidates: Vec<Candidate>) {
        candidates.sort_by_key(|candidate| candidate.word.len());
        for same in candidates.chunk_by(|one, next| one.word.len() == next.word.len()) {
            self.hear_one_length(same.iter().collect());
        }
    }

    fn hear_one_length(&mut self, mut candidates: Vec<&Candidate>) {
        let length = candidates[0].word.len() / 2;
        let known: BTreeSet<Shape> = self.pools.keys().map(|pool| pool.shape).collect();
        if candidates.len() < WITNESSES && !known.iter().any(|shape| shape.length == length) {
            return;
        }
        let mut families = self.families.remove(&length).unwrap_or_else(|| {
            let with_family = |shape: Shape| Some((shape, shape.family(self.code).ok()?));
            Shape::all(length).filter_map(with_family).collect()
        });
        // Most candidates are of a shape that is known or dense, and then need no further try.
        families.sort_by_key(|(shape, _)| (!known.contains(shape), shape.checks()));
        let mut owned = Vec::new();
        for (shape, family) in &families {
            self.count(*shape, votes(&**family, &candidates));
            self.take_back(*shape, &**family, &owned);
            let is_owned = |voter: &mut &Candidate| self.owners.contains_key(&voter.cluster);
            owned.extend(candidates.extract_if(.., is_owned));
        }
        self.families.insert(length, families);
    }

    /// Gives the pools of `shape` their strands among the `owned` candidates.
    ///
    /// Under fewer checks than their own, the labels of a pool's strands are far from random. So
    /// some agree, and pass for a pool that is not there. That pool is forgotten here.
    fn take_back(&mut self, shape: Shape, family: &dyn BurstCode, owned: &[&Candidate]) {
        if !self.pools.keys().any(|pool| pool.shape == shape) {
            return;
        }
        let has_fewer_checks = |voter: &&Candidate| {
            self.owners.get(&voter.cluster).is_some_and(|pool| pool.shape.checks() < shape.checks())
        };
        let in_question: Vec<&Candidate> = owned.iter().copied().filter(has_fewer_checks).collect();
        let mut doubted = BTreeSet::new();
        for (label, voter) in votes(family, &in_question) {
            let pool = Identity { shape, label };
            if self.pools.contains_key(&pool) {
                doubted.extend(self.owners.insert(voter.cluster, pool).filter(|&old| old != pool));
            }
        }
        for pool in doubted {
            if self.owners.values().filter(|&&owner| owner == pool).count() < WITNESSES {
                self.pools.remove(&pool);
                self.owners.retain(|_, owner| *owner != pool);
            }
        }
    }

    /// Takes the label that each candidate has under `shape`.
    fn count(&mut self, shape: Shape, mut votes: Vec<(Label, &Candidate)>) {
        let bits = shape.checks().min(Label::MOST_BITS);
        let mut ballot = Ballot::new(bits, votes.iter().map(|&(label, _)| label));
        for (pool, &strands) in self.pools.iter().filter(|(pool, _)| pool.shape == shape) {
            ballot.add_pool(pool.label, strands);
        }
        votes.sort_by_key(|&(label, _)| label);
        let mut groups: Vec<_> = votes.chunk_by(|one, next| one.0 == next.0).collect();
        groups.sort_by_key(|same| Reverse(same.len()));

        for same in groups {
            let pool = Identity { shape, label: same[0].0 };
            let is_known = self.pools.contains_key(&pool);
            if !is_known && same.len() < WITNESSES {
                continue;
            }
            let voters = same.iter().map(|&(_, voter)| voter);
            let strands = different_strands(voters.clone());
            if is_known || ballot.shows_pool(pool.label, strands) {
                let all = self.pools.entry(pool).or_default();
                *all = all.saturating_add(strands);
                ballot.add_pool(pool.label, *all);
                self.owners.extend(voters.map(|voter| (voter.cluster, pool)));
            }
        }
    }
}
