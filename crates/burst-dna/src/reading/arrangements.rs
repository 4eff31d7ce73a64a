//! The ways in which a run's reads may stand for strands, and the order in which they are tried.
//!
//! In most runs each read is one strand, and the first try gives the file. The reads themselves
//! cannot always show that they are something else, so the checks decide.

use super::assembly::{Assembly, assemble};
use super::attempt::{Attempt, Settings};
use super::profile::Profile;
use super::read_lengths::ReadLengths;
use super::recognising::Care;
use super::run::Run;
use super::splitting::{has_rows, likely_lengths, sampled_lengths, split};
use super::store::{Member, Read, Store};
use crate::error::PoolError;
use std::borrow::Cow;

/// With this share of fragments, the reads are assembled at once. With the second, they are
/// assembled if they have failed as they are.
const MOSTLY_FRAGMENTS: f64 = 0.5;
const SOME_FRAGMENTS: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Arrangement {
    /// Only the reads that have at least so many of the primers. The others are of other pools.
    WithPrimers(usize),
    /// Each read is a strand.
    AsRead,
    /// The same, but the primers were spelled from the other strand, and have turned every read
    /// backwards.
    Undirected,
    /// The reads of a pair just touch.
    Abutted,
    /// The reads are fragments.
    Assembled,
    /// A read may have several strands of so many bases.
    Split(usize),
}

/// Those choices by primers that keep some reads, but less than half of those of the next.
fn choices_by_primers(store: &Store) -> Vec<Arrangement> {
    let mut having = [0; 3];
    for member in store.members() {
        for count in &mut having[..=store.marks(member).primers()] {
            *count += 1;
        }
    }
    let is_choice = |&least: &usize| having[least] > 0 && 2 * having[least] < having[least - 1];
    [2, 1].into_iter().filter(is_choice).map(Arrangement::WithPrimers).collect()
}

/// Whether the primers have shown the direction of most reads.
fn is_directed(store: &Store) -> bool {
    let directed = store.members().filter(|&member| store.marks(member).is_forwards);
    2 * directed.count() > store.len()
}

/// The tries at one run.
struct Tries<'a> {
    run: &'a Run,
    profile: Profile,
    lengths: ReadLengths,
    by_primers: Vec<Arrangement>,
    is_directed: bool,
    settings: &'a Settings,
    tried: Vec<Arrangement>,
    best: Attempt,
    /// For each of the run's reads, whether it has given a strand as it is.
    is_used: Vec<bool>,
}

impl<'a> Tries<'a> {
    fn new(run: &'a Run, profile: Profile, settings: &'a Settings) -> Self {
        Self {
            run,
            profile,
            lengths: sampled_lengths(run),
            by_primers: choices_by_primers(&run.reads),
            is_directed: is_directed(&run.reads),
            settings,
            tried: Vec::new(),
            best: Attempt::default(),
            is_used: Vec::new(),
        }
    }

    /// The arrangements that are worth a try after those so far, the likeliest first.
    fn worth_trying(&self) -> Vec<Arrangement> {
        let Profile { fragments, has_fixed_length, has_unjoined_pairs, .. } = self.profile;
        let mut all = Vec::new();
        // Beside reads of several strands, those of one would pass for fragments.
        if fragments >= MOSTLY_FRAGMENTS && likely_lengths(&self.lengths).is_empty() {
            all.push(Arrangement::Assembled);
        }
        all.extend(&self.by_primers);
        if has_unjoined_pairs && has_fixed_length {
            all.push(Arrangement::Abutted);
        }
        all.push(Arrangement::AsRead);
        if self.may_face_backwards() {
            all.push(Arrangement::Undirected);
        }
        match self.known_length() {
            Some(length) if has_rows(&self.lengths, length) => all.push(Arrangement::Split(length)),
            Some(_) => {}
            None => all.extend(likely_lengths(&self.lengths).into_iter().map(Arrangement::Split)),
        }
        // Reads that are all too short for their strands overlap if they come from both ends.
        let may_be_too_short = has_fixed_length && self.best.pool.is_none();
        if fragments >= SOME_FRAGMENTS || may_be_too_short {
            all.push(Arrangement::Assembled);
        }
        all
    }

    /// The bases in a strand, once the pool has been recognised.
    fn known_length(&self) -> Option<usize> {
        self.best.pool.map(|pool| pool.shape.length)
    }

    /// Whether the reads have given as little as they do if they are all turned the wrong way. A
    /// few clusters decode even then, since the primers do not show the direction of each.
    fn may_face_backwards(&self) -> bool {
        let report = &self.best.report;
        let has_failed = match report.strands {
            Some(strands) => 4 * strands.decoded < report.clusters.failed,
            None => report.other_pools.is_empty(),
        };
        self.is_directed && has_failed
    }

    fn try_one(&mut self, arrangement: Arrangement) -> Result<(), PoolError> {
        let run = self.run;
        let mut counts = run.counts;
        let reads = || run.reads.members().map(|member| run.reads.read(member));
        let store: Cow<Store> = match arrangement {
            Arrangement::AsRead => Cow::Borrowed(&run.reads),
            Arrangement::WithPrimers(least) => {
                Cow::Owned(reads().filter(|read| read.marks.primers() >= least).collect())
            }
            Arrangement::Undirected => Cow::Owned(reads().map(without_direction).collect()),
            Arrangement::Abutted => {
                counts.joined += run.abutted.reads();
                let abutted = run.abutted.members().map(|member| run.abutted.read(member));
                Cow::Owned(reads().filter(|read| !read.marks.is_mate).chain(abutted).collect())
            }
            Arrangement::Assembled => {
                let is_used = |member: Member| self.is_used.get(member.read()) == Some(&true);
                let Assembly { store, assembled } =
                    assemble(&run.reads, self.known_length(), &is_used, &*self.settings.observer);
                counts.assembled = assembled;
                Cow::Owned(store)
            }
            Arrangement::Split(length) => {
                let store = split(run, length);
                counts.wrong_length = counts.total - store.reads();
                Cow::Owned(store)
            }
        };

        let is_guess = match arrangement {
            Arrangement::Abutted | Arrangement::Split(_) => true,
            Arrangement::Assembled => self.profile.fragments < MOSTLY_FRAGMENTS,
            _ => false,
        };
        let care = if is_guess { Care::Quick } else { Care::Thorough };
        let mut attempt = Attempt::new(&store, counts, self.settings, &self.best, care)?;
        let is_as_read = arrangement == Arrangement::AsRead;
        if is_as_read {
            self.is_used = std::mem::take(&mut attempt.is_used);
        }
        // If no try has recognised a pool, the plainest is reported.
        if attempt.is_better_than(&self.best) || is_as_read && self.best.pool.is_none() {
            self.best = attempt;
        }
        self.tried.push(arrangement);
        Ok(())
    }
}

fn without_direction(mut read: Read) -> Read {
    read.marks.is_forwards = false;
    read
}

/// The first try that gives the file, or else the one that comes furthest.
pub(super) fn best_attempt(
    run: &Run,
    profile: Profile,
    settings: &Settings,
) -> Result<Attempt, PoolError> {
    let mut tries = Tries::new(run, profile, settings);
    while !tries.best.report.whole
        && let Some(next) =
            tries.worth_trying().into_iter().find(|next| !tries.tried.contains(next))
    {
        tries.try_one(next)?;
    }
    Ok(tries.best)
}
