//! The search for a large packing.
//!
//! The search goes in *rounds*. The trials of a round run in parallel, and each is planned from the
//! outcomes of the rounds before. Trials grow longer from round to round, so the search needs no
//! deadline to plan by, and can be stopped at any time.
//!
//! *Work* is counted in entries of lists that are read, and never by the clock. So a search that is
//! ended by its work finds the same packing on any machine, with any number of threads.

use crate::annealing::Annealing;
use crate::symmetry::{Orbits, Symmetry};
use crate::system::SetSystem;
use crate::trial::{Outcome, Planner, Trial};
use burst_core::noise::mix;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};
use rayon::prelude::*;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

/// A round does this part of the work of all the rounds before it.
const GROWTH: f64 = 0.35;

/// A trial does at least this many times the work of reading every set once.
const LEAST_PASSES: u64 = 8;

/// A trial reports its progress after this much work, which takes a few milliseconds.
const WORK_BETWEEN_REPORTS: u64 = 1 << 21;

/// How far a search has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// The size of the largest packing so far.
    pub size: usize,
    /// The work of all trials so far.
    pub work: u64,
}

/// A search for a large packing of `system`, which must have a set.
#[derive(Clone, Copy, Debug)]
pub struct Search<'a> {
    /// The sets to be packed.
    pub system: &'a SetSystem,
    /// Trials keep to products of these.
    pub symmetries: &'a [Symmetry],
    /// What each set weighs under the [linear program](crate::program), or nothing if that is not
    /// known. Packings that come close to the bound consist of sets that weigh little more than 1.
    pub set_weights: &'a [f64],
    /// The search ends when it has a packing of this size.
    pub enough: usize,
    /// The search ends after about this much work.
    pub most_work: u64,
    /// How many trials run in parallel. The result depends on this number.
    pub trials_in_round: usize,
    /// The seed of all random choices.
    pub seed: u64,
}

/// Is told of a search's progress, from any thread, and ends the search by breaking. Once it has
/// broken, it must go on doing so.
pub type Watch<'a> = dyn Fn(Progress) -> ControlFlow<()> + Sync + 'a;

impl<'a> Search<'a> {
    /// The largest packing that is found, in ascending order. It is no smaller than the packing
    /// `start`, and no set can be added to it.
    pub fn improve(&self, start: &[u32], watch: &Watch<'_>) -> Vec<u32> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        let packing = self.completed(start.iter().copied());
        let tally = Tally { size: packing.len().into(), work: 0.into(), watch };
        let mut planner = Planner::new(self.symmetries, packing);
        let mut work = 0;
        while work < self.most_work
            && planner.best().len() < self.enough
            && tally.report(0, 0).is_continue()
        {
            let work_of_trial = self.work_of_trial(work);
            let plan = |_| (planner.plan(&mut rng), rng.next_u64());
            let trials: Vec<(Trial<'a>, u64)> = (0..self.trials_in_round).map(plan).collect();
            let run = |(trial, seed)| self.run(trial, seed, work_of_trial, &tally);
            planner.record(trials.into_par_iter().with_max_len(1).filter_map(run).collect());
            work += work_of_trial * self.trials_in_round as u64;
        }
        let mut best = planner.best().to_vec();
        best.sort_unstable();
        best
    }

    /// The work for each trial of the round that begins after `work_so_far`.
    fn work_of_trial(&self, work_so_far: u64) -> u64 {
        let trials = self.trials_in_round as u64;
        let least = LEAST_PASSES * self.system.sets.entries() as u64;
        let grown = (GROWTH * work_so_far as f64) as u64 / trials;
        let left = (self.most_work - work_so_far).div_ceil(trials);
        grown.max(least).min(left)
    }

    /// Runs `trial`, unless the search has been ended.
    fn run(
        &self,
        trial: Trial<'a>,
        seed: u64,
        work: u64,
        tally: &Tally<'_>,
    ) -> Option<Outcome<'a>> {
        tally.report(0, 0).continue_value()?;
        let orbits = Orbits::new(self.system, &trial.products);
        let mut annealing = Annealing::new(
            self.system,
            self.set_weights,
            &orbits,
            &trial.start,
            trial.schedule,
            work,
        );
        let mut reported = 0;
        annealing.run(&mut Xoshiro256PlusPlus::seed_from_u64(seed), |done, size| {
            if size >= self.enough {
                return ControlFlow::Break(());
            }
            if done - reported < WORK_BETWEEN_REPORTS {
                return ControlFlow::Continue(());
            }
            let unreported = done - std::mem::replace(&mut reported, done);
            tally.report(unreported, size)
        });
        let packing = self.completed(annealing.best_sets());
        let _ = tally.report(annealing.work() - reported, packing.len());

        let orbits_hash = orbits.orbit_of.iter().fold(1, |hash, &at| mix(hash ^ u64::from(at)));
        Some(Outcome { trial, orbits_hash, packing })
    }

    /// A packing of those of `sets` that do not conflict, and of every other set that then fits.
    fn completed(&self, sets: impl Iterator<Item = u32>) -> Vec<u32> {
        self.system.pack_in_order(sets.chain(0..self.system.sets.count()))
    }
}

/// Adds up the progress of the trials that run in parallel.
struct Tally<'a> {
    size: AtomicUsize,
    work: AtomicU64,
    watch: &'a Watch<'a>,
}

impl Tally<'_> {
    /// Takes note of `more_work` and of a packing of `size`, and asks whether to go on.
    fn report(&self, more_work: u64, size: usize) -> ControlFlow<()> {
        let work = self.work.fetch_add(more_work, Ordering::Relaxed) + more_work;
        let size = self.size.fetch_max(size, Ordering::Relaxed).max(size);
        (self.watch)(Progress { size, work })
    }
}
