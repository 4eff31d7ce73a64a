//! The search for the pool that is to be decoded.

use super::label_search::{VOTING_CLUSTERS, search_label};
use super::lengths::{Reach, likely_lengths, median_length};
use super::survey::Survey;
use super::witnesses::Identity;
use crate::format::PoolId;
use crate::reading::cluster::Cluster;
use crate::reading::shared_stretch::shared_stretch;
use crate::reading::store::MOST_COUNTED;
use std::collections::BTreeMap;

/// The sample has the clusters of so many reads that are spread evenly, and so many of the largest.
const SPREAD_CLUSTERS: usize = 64;
const LARGEST_CLUSTERS: usize = 16;

/// Reads without an error are sought among so many molecules of so many clusters.
const MOLECULES_OF_EACH: usize = 8;
const CLUSTERS_FOR_INTACT: usize = 1024;

/// The sample's consensus is tried at `FIRST_LENGTHS` lengths before anything else, and in the end
/// at up to `MOST_LENGTHS`. At those further lengths only the largest of its clusters are tried.
const FIRST_LENGTHS: usize = 3;
const MOST_LENGTHS: usize = 64;
const CLUSTERS_AT_FURTHER_LENGTHS: usize = 32;

/// A pool that has one cluster of the sample in this many is not one among very many.
const COMMON: usize = 4;

/// How hard to look for a pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::reading) enum Care {
    /// Only a sample is looked at, since the reads are a guess that is most likely wrong.
    Quick,
    Thorough,
}

fn counted(cluster: &Cluster) -> usize {
    cluster.size().min(MOST_COUNTED)
}

/// Those of `numbers` whose clusters have one of `count` evenly spread reads.
fn spread(clusters: &[Cluster], numbers: &[usize], count: usize) -> Vec<usize> {
    let reads: usize = numbers.iter().map(|&number| counted(&clusters[number])).sum();
    let step = reads.div_ceil(count).max(1);
    let mut passed = 0;
    let has_spread_read = |&number: &usize| {
        let before = passed;
        passed += counted(&clusters[number]);
        numbers.len() <= count || passed / step > before / step
    };
    numbers.iter().copied().filter(has_spread_read).collect()
}

struct Search<'s, 'a> {
    survey: &'s mut Survey<'a>,
    clusters: &'s [Cluster],
    wanted: Option<PoolId>,
    /// The numbers of a few clusters of several reads, each with the median length of those.
    sample: BTreeMap<usize, usize>,
    reach: Reach,
}

impl<'s, 'a> Search<'s, 'a> {
    fn new(survey: &'s mut Survey<'a>, clusters: &'s [Cluster], wanted: Option<PoolId>) -> Self {
        let store = survey.store;
        let several: Vec<usize> = (0..clusters.partition_point(|own| own.size() > 1)).collect();
        let largest = several.iter().copied().take(LARGEST_CLUSTERS);
        let sample: BTreeMap<usize, usize> = largest
            .chain(spread(clusters, &several, SPREAD_CLUSTERS))
            .map(|number| (number, median_length(&clusters[number], store)))
            .collect();
        let members =
            sample.keys().flat_map(|&number| clusters[number].sample(MOST_COUNTED, store));
        let reach = Reach::of(&members.map(|member| store.length_of(member)).collect());
        Self { survey, clusters, wanted, sample, reach }
    }

    /// The pool that is wanted, or else the one whose clusters have the most reads.
    fn choice(&self) -> Option<Identity> {
        let is_wanted = |pool: &Identity| self.wanted.is_none_or(|id| id == pool.label.id());
        let reads = self.survey.totals(|number| counted(&self.clusters[number]) as u64);
        let wanted = reads.into_iter().filter(|(pool, _)| is_wanted(pool));
        wanted.max_by_key(|&(_, reads)| reads).map(|(pool, _)| pool)
    }

    /// The choice, if it has a good share of the clusters with these `numbers`.
    fn common_choice(&self, numbers: &[usize]) -> Option<Identity> {
        let pool = self.choice()?;
        let own = numbers.iter().filter(|number| self.survey.owners().get(number) == Some(&pool));
        (COMMON * own.count() >= numbers.len()).then_some(pool)
    }

    /// Tries the consensus of up to `count` clusters of the sample.
    fn try_consensus(&mut self, length: usize, count: usize) {
        let near = self.sample.iter().filter(|&(_, &median)| self.reach.admits(length, median));
        let numbers: Vec<usize> = near.map(|(&number, _)| number).take(count).collect();
        self.survey.try_consensus(self.clusters, &numbers, length);
    }

    /// The pool that a few clusters show to be the run's main one.
    fn by_sample(&mut self, lengths: &[usize]) -> Option<Identity> {
        let sample: Vec<usize> = self.sample.keys().copied().collect();
        self.survey.try_molecules(self.clusters, &sample, 1);
        for &length in lengths {
            if self.common_choice(&sample).is_none() {
                self.try_consensus(length, sample.len());
            }
        }
        if let Some(pool) = self.common_choice(&sample) {
            return Some(pool);
        }
        let all: Vec<usize> = (0..self.clusters.len()).collect();
        let numbers = spread(self.clusters, &all, CLUSTERS_FOR_INTACT);
        self.survey.try_molecules(self.clusters, &numbers, MOLECULES_OF_EACH);
        self.common_choice(&numbers)
    }

    /// The pool of most of the clusters that have shown none, though all their reads have errors.
    fn by_label_search(&mut self) -> Option<Identity> {
        let is_open = |number: &usize| !self.survey.owners().contains_key(number);
        let open: Vec<usize> = (0..self.clusters.len()).filter(is_open).collect();
        let numbers = spread(self.clusters, &open, VOTING_CLUSTERS);
        let clusters: Vec<&Cluster> =
            numbers.iter().map(|&number| &self.clusters[number]).collect();
        // Reads that still have their primers agree on their first checks under every shape, so
        // the search would follow false leads for a long time.
        let store = self.survey.store;
        let reads: Vec<_> = clusters.iter().map(|own| store.bases(own.members[0])).collect();
        if shared_stretch(&reads).is_some() {
            return None;
        }
        self.survey.add(search_label(self.survey, &clusters, self.wanted)?);
        self.choice()
    }

    fn by_further_lengths(&mut self, lengths: &[usize]) -> Option<Identity> {
        lengths.iter().find_map(|&length| {
            self.try_consensus(length, CLUSTERS_AT_FURTHER_LENGTHS);
            self.choice()
        })
    }
}

/// The pool that is `wanted`, or else the run's main one. `clusters` have the largest first. The
/// `survey` keeps what has been learnt of other pools on the way.
pub(in crate::reading) fn recognise(
    survey: &mut Survey,
    clusters: &[Cluster],
    wanted: Option<PoolId>,
    care: Care,
) -> Option<Identity> {
    let mut search = Search::new(survey, clusters, wanted);
    let mut lengths = likely_lengths(search.sample.values().copied(), search.reach);
    lengths.truncate(MOST_LENGTHS);
    let (first_lengths, further_lengths) = lengths.split_at(lengths.len().min(FIRST_LENGTHS));

    if let Some(pool) = search.by_sample(first_lengths) {
        return Some(pool);
    }
    if care == Care::Quick {
        return search.choice();
    }
    search.survey.complete(clusters, &|_| true);
    let found = search.choice().or_else(|| search.by_label_search());
    found.or_else(|| search.by_further_lengths(further_lengths))
}
