//! The pools among words that may be intact strands.
//!
//! If three different words have the same syndrome under some shape, they are intact strands of a
//! pool of that shape. For any three, chance has odds of 2^-56 at most.

use crate::format::{InnerCode, Label, Shape};
use burst_codes::{BurstCode, Word};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

/// The least number of different strands that show a pool to be there.
pub(super) const WITNESSES: usize = 3;

/// Among very many words it takes more, so that chance shows a pool less often than this.
const CHANCE_OF_FALSE_POOL: f64 = 1e-5;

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

/// How many of so many `candidates` must have one label of `shape`.
fn witnesses_among(candidates: usize, shape: Shape) -> usize {
    let chance_of_label = 0.5_f64.powi(shape.checks().min(Label::MOST_BITS) as i32);
    let candidates = candidates as f64;
    // This is the expected number of sets of one, two, three, … words that agree by chance.
    let mut sets = candidates;
    let mut size = 1;
    while size < WITNESSES || sets > CHANCE_OF_FALSE_POOL {
        size += 1;
        sets *= candidates * chance_of_label / size as f64;
    }
    size
}

/// The number of different strands among `voters`.
fn different_strands<'a>(voters: impl Iterator<Item = &'a Candidate> + Clone) -> usize {
    let clusters: BTreeSet<usize> = voters.clone().map(|voter| voter.cluster).collect();
    let starts: BTreeSet<_> = voters.map(|voter| &voter.word[..START_BITS]).collect();
    clusters.len().min(starts.len())
}

/// A shape of strand, and the family of its words.
type ShapedFamily = (Shape, Box<dyn BurstCode>);

/// The pools that have been found, and which clusters have shown themselves to be of each.
pub(super) struct Witnesses<'a> {
    code: &'a InnerCode,
    /// For each length that has come, the family of each shape that the code has.
    families: BTreeMap<usize, Vec<ShapedFamily>>,
    pub(super) pools: BTreeSet<Identity>,
    /// The pool of each such cluster, under the cluster's number.
    pub(super) owners: BTreeMap<usize, Identity>,
}

impl<'a> Witnesses<'a> {
    pub(super) fn new(code: &'a InnerCode) -> Self {
        Self { code, families: BTreeMap::new(), pools: BTreeSet::new(), owners: BTreeMap::new() }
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
        let known: BTreeSet<Shape> = self.pools.iter().map(|pool| pool.shape).collect();
        if candidates.len() < WITNESSES && !known.iter().any(|shape| shape.length == length) {
            return;
        }
        let with_family = |shape: Shape| Some((shape, shape.family(self.code).ok()?));
        let build = || Shape::all(length).filter_map(with_family).collect();
        let families = self.families.entry(length).or_insert_with(build);
        // Most candidates are of a shape that is known or dense, and then need no further try.
        families.sort_by_key(|(shape, _)| (!known.contains(shape), shape.checks()));

        for (shape, family) in families {
            let moduli = family.moduli();
            let vote = |&candidate: &&'_ Candidate| {
                Label::of(&family.syndrome(&candidate.word).ok()?, &moduli)
            };
            let labels: Vec<Option<Label>> = candidates.par_iter().map(vote).collect();
            let mut votes: Vec<(Label, &Candidate)> = labels
                .iter()
                .zip(&candidates)
                .filter_map(|(&label, &own)| Some((label?, own)))
                .collect();
            votes.sort_by_key(|&(label, _)| label);

            let needed = witnesses_among(candidates.len(), *shape);
            for same in votes.chunk_by(|one, next| one.0 == next.0) {
                let pool = Identity { shape: *shape, label: same[0].0 };
                let voters = same.iter().map(|&(_, voter)| voter);
                let is_shown = same.len() >= needed && different_strands(voters.clone()) >= needed;
                if is_shown || self.pools.contains(&pool) {
                    self.pools.insert(pool);
                    self.owners.extend(voters.map(|voter| (voter.cluster, pool)));
                }
            }
            candidates.retain(|candidate| !self.owners.contains_key(&candidate.cluster));
        }
    }
}
