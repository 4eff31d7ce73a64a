//! Which pool each cluster is of, as far as that shows without decoding.
//!
//! A cluster shows its pool if one of its reads has no error, or if their consensus has none.

use super::lengths::{Reach, likely_lengths, median_length};
use super::witnesses::{Candidate, Identity, Witnesses};
use crate::bases::{self, Base, UNKNOWN};
use crate::format::{InnerCode, LENGTHS, LONGEST_RUN};
use crate::reading::channels::broad_channel;
use crate::reading::cluster::Cluster;
use crate::reading::molecules::Molecules;
use crate::reading::store::Store;
use burst_codes::{Likeliest, SearchSettings};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

/// The molecules and the effort for a consensus. Only a few clusters of a pool need to come out
/// right.
const CONSENSUS_MOLECULES: usize = 16;
const CONSENSUS_EFFORT: usize = 128;

/// A consensus takes more reads only while its doubt is above this.
const CONSENSUS_DOUBT: f64 = 1e-3;

/// The consensus of fewer reads is seldom better than one of them.
const LEAST_FOR_CONSENSUS: usize = 3;

/// A survey of all clusters tries so many molecules of each as they are, and then its consensus at
/// so many lengths.
const MOLECULES_OF_EACH: usize = 2;
const LENGTHS_OF_EACH: usize = 3;

/// A cycle may have failed in every read. So in the first molecule of `FILLED_CLUSTERS` clusters,
/// each base is tried in the place of up to `MOST_UNKNOWN` N.
const FILLED_CLUSTERS: usize = 96;
const MOST_UNKNOWN: usize = 4;

/// A cluster whose consensus is still to be tried.
struct Waiting {
    number: usize,
    median: usize,
    tries: usize,
}

pub(in crate::reading) struct Survey<'a> {
    pub(super) store: &'a Store,
    pub(super) code: &'a InnerCode,
    /// Is called for each cluster, so that an observer can stop a long survey.
    pub(super) tell: &'a (dyn Fn() + Sync),
    witnesses: Witnesses<'a>,
    /// Whether it has looked at every cluster that was asked for.
    is_complete: bool,
}

impl<'a> Survey<'a> {
    pub(in crate::reading) fn new(
        store: &'a Store,
        code: &'a InnerCode,
        tell: &'a (dyn Fn() + Sync),
    ) -> Self {
        Self { store, code, tell, witnesses: Witnesses::new(code), is_complete: false }
    }

    /// The pools that have been found.
    fn pools(&self) -> impl Iterator<Item = Identity> {
        self.witnesses.pools.keys().copied()
    }

    /// Takes it as known that `pool` is there, and is the main one.
    pub(in crate::reading) fn add(&mut self, pool: Identity) {
        self.witnesses.pools.insert(pool, usize::MAX);
    }

    /// The pool of each cluster that has shown its own, under the cluster's number.
    pub(in crate::reading) fn owners(&self) -> &BTreeMap<usize, Identity> {
        &self.witnesses.owners
    }

    /// For each pool, the sum of `value` over the numbers of its clusters.
    pub(in crate::reading) fn totals(
        &self,
        value: impl Fn(usize) -> u64,
    ) -> BTreeMap<Identity, u64> {
        let mut totals: BTreeMap<Identity, u64> = self.pools().map(|pool| (pool, 0)).collect();
        for (&number, &pool) in self.owners() {
            *totals.entry(pool).or_default() += value(number);
        }
        totals
    }

    /// Tries up to `count` molecules of each of the clusters with these `numbers`, as they are.
    pub(super) fn try_molecules(&mut self, clusters: &[Cluster], numbers: &[usize], count: usize) {
        let store = self.store;
        let tell = self.tell;
        let of_cluster = |(rank, &number): (usize, &usize)| {
            tell();
            let molecules = Molecules::of(&clusters[number], store);
            let tried = molecules.all().iter().filter(|bases| LENGTHS.contains(&bases.len()));
            let mut tried: Vec<Vec<Base>> = tried.take(count).cloned().collect();
            if rank < FILLED_CLUSTERS && !tried.is_empty() {
                let first = tried.swap_remove(0);
                tried.extend(fillings(first));
            }
            tried.iter().flat_map(|bases| candidates(bases, clusters, number)).collect::<Vec<_>>()
        };
        self.witnesses.hear(numbers.par_iter().enumerate().flat_map_iter(of_cluster).collect());
    }

    /// Tries the consensus of each of those clusters, for strands of `length` bases.
    pub(super) fn try_consensus(&mut self, clusters: &[Cluster], numbers: &[usize], length: usize) {
        let Ok(decoder) = Likeliest::uncoded(2 * length, &broad_channel()) else { return };
        let settings = SearchSettings::new()
            .with_doubt(CONSENSUS_DOUBT)
            .and_then(|settings| settings.with_effort(CONSENSUS_EFFORT));
        let decoder = decoder.with_settings(settings.unwrap_or_default());

        let store = self.store;
        let tell = self.tell;
        let of_cluster = |&number: &usize| {
            tell();
            let molecules = Molecules::of(&clusters[number], store);
            let reads: Vec<_> = molecules.readings(false).take(CONSENSUS_MOLECULES).collect();
            if reads.len() < LEAST_FOR_CONSENSUS {
                return None;
            }
            let best = decoder.list(&reads, 1).ok()?.pop()?;
            Some(candidates(&bases::of_word(best.codeword()), clusters, number))
        };
        self.witnesses.hear(numbers.par_iter().filter_map(of_cluster).flatten_iter().collect());
    }

    /// Looks at every cluster whose number `is_open`, unless that has been done before.
    pub(in crate::reading) fn complete(
        &mut self,
        clusters: &[Cluster],
        is_open: &dyn Fn(usize) -> bool,
    ) {
        if std::mem::replace(&mut self.is_complete, true) {
            return;
        }
        let mut numbers: Vec<usize> =
            (0..clusters.len()).filter(|&number| is_open(number)).collect();
        numbers.retain(|number| !self.owners().contains_key(number));
        self.try_molecules(clusters, &numbers, MOLECULES_OF_EACH);

        numbers.retain(|number| !self.owners().contains_key(number));
        let has_consensus =
            |&&number: &&usize| clusters[number].members.len() >= LEAST_FOR_CONSENSUS;
        let wait = |&number: &usize| Waiting {
            number,
            median: median_length(&clusters[number], self.store),
            tries: 0,
        };
        let waiting = numbers.iter().filter(has_consensus).map(wait).collect();
        self.try_lengths(clusters, waiting);
    }

    /// Tries the consensus of each `waiting` cluster at the lengths that suit most of them.
    fn try_lengths(&mut self, clusters: &[Cluster], mut waiting: Vec<Waiting>) {
        let mut tried = BTreeSet::new();
        loop {
            let known = self.pools().map(|pool| pool.shape.length);
            let likely = likely_lengths(waiting.iter().map(|own| own.median), Reach::NEAR);
            let Some(length) = known.chain(likely).find(|length| !tried.contains(length)) else {
                return;
            };
            tried.insert(length);

            let mut numbers = Vec::new();
            for near in waiting.iter_mut().filter(|own| Reach::NEAR.admits(length, own.median)) {
                near.tries += 1;
                numbers.push(near.number);
            }
            self.try_consensus(clusters, &numbers, length);
            waiting.retain(|own| {
                own.tries < LENGTHS_OF_EACH && !self.owners().contains_key(&own.number)
            });
        }
    }
}

/// `bases` with each choice for its unknown bases, or as it is if it has too many.
fn fillings(bases: Vec<Base>) -> Vec<Vec<Base>> {
    let unknown: Vec<usize> = (0..bases.len()).filter(|&at| bases[at] == UNKNOWN).collect();
    let mut all = vec![bases];
    if unknown.len() > MOST_UNKNOWN {
        return all;
    }
    for at in unknown {
        let with =
            |base: Base| all.iter().map(move |own| [&own[..at], &[base], &own[at + 1..]].concat());
        all = (0..4).flat_map(with).collect();
    }
    all
}

/// `bases` of cluster `number`, in each direction that may be forwards. There is none if they have
/// a run that no strand has, which is far quicker to see than their label under each shape.
fn candidates(bases: &[Base], clusters: &[Cluster], number: usize) -> Vec<Candidate> {
    if bases.chunk_by(|one, next| one == next).any(|run| run.len() > LONGEST_RUN) {
        return Vec::new();
    }
    let turned_if = |&is_turned| Candidate {
        cluster: number,
        word: bases::to_word_turned_if(bases, is_turned),
    };
    clusters[number].directions().iter().map(turned_if).collect()
}
