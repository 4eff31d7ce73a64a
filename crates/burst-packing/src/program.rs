//! The linear program that bounds every packing.
//!
//! Give each element a *weight*, so that every set weighs at least 1. No packing has more sets than
//! the total weight, and the program looks for the least total. Its dual gives each set a *share*,
//! so that the shares of an element's holders add up to at most 1. No total weight is below the
//! total share, so the shares tell how much the weights could still gain.
//!
//! The method is the primal-dual hybrid gradient with reflection, Halpern's anchoring and restarts,
//! which is known as r2HPDHG. Each variable's step is scaled by the length of its list. A step
//! takes one pass over the sets and one over the holders. Only the four basic operations and square
//! roots are used, so every machine gets the same weights.

use crate::classes::{Classes, classes};
use crate::lists::Lists;
use crate::system::SetSystem;
use std::ops::ControlFlow;

/// The solution is looked at after this many steps at a time.
const STEPS_IN_BATCH: u64 = 32;

/// The method restarts when a step has become this much shorter than after the last restart.
const RESTART_SHRINKAGE: f64 = 0.2;

/// It also restarts when this part of all its steps has been taken since the last restart.
const RESTART_PART: f64 = 0.36;

/// Where the least total weight lies, as far as is known.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// The total of the best shares so far.
    pub lower: f64,
    /// The total of the best weights so far.
    pub upper: f64,
    /// How many entries of lists have been read.
    pub work: u64,
}

/// A weight for each element of `system`, under which every set weighs at least 1, up to rounding.
/// The weights are improved until `watch` breaks.
pub fn least_weights(
    system: &SetSystem,
    mut watch: impl FnMut(Progress) -> ControlFlow<()>,
) -> Vec<f64> {
    let (sets, elements) = classes(system);
    let work_of_step = (sets.lists.entries() + elements.lists.entries()) as u64;
    let mut solver = Solver::new(&sets, &elements);
    let mut best = solver.feasible_weights();
    let mut progress = Progress { lower: 0.0, upper: elements.total(&best), work: 0 };
    while watch(progress).is_continue() {
        solver.run_batch();
        let weights = solver.feasible_weights();
        if elements.total(&weights) < progress.upper {
            progress.upper = elements.total(&weights);
            best = weights;
        }
        progress.lower = progress.lower.max(sets.total(&solver.feasible_shares()));
        progress.work += STEPS_IN_BATCH * work_of_step;
    }
    elements.class_of.iter().map(|&class| best[class as usize]).collect()
}

/// A weight for each class of elements, and a share for each class of sets.
#[derive(Clone)]
struct Point {
    weights: Vec<f64>,
    shares: Vec<f64>,
}

struct Solver<'a> {
    sets: &'a Classes,
    elements: &'a Classes,
    /// Where the next step starts. It may have negative entries.
    current: Point,
    /// Where the last step ended. No entry is negative.
    latest: Point,
    /// Where the last restart was. Each step is pulled back towards it, by less and less.
    anchor: Point,
    /// The steps of the weights are multiplied by this, and those of the shares divided by it.
    balance: f64,
    steps: u64,
    steps_since_restart: u64,
    /// The length of the first step after the last restart.
    first_step_length: f64,
}

impl<'a> Solver<'a> {
    fn new(sets: &'a Classes, elements: &'a Classes) -> Self {
        let zero =
            Point { weights: vec![0.0; elements.sizes.len()], shares: vec![0.0; sets.sizes.len()] };
        Self {
            sets,
            elements,
            current: zero.clone(),
            latest: zero.clone(),
            anchor: zero,
            balance: 1.0,
            steps: 0,
            steps_since_restart: 0,
            first_step_length: 0.0,
        }
    }

    fn run_batch(&mut self) {
        for _ in 0..STEPS_IN_BATCH {
            self.step();
            if self.steps_since_restart == 1 {
                self.first_step_length = self.step_length();
            }
            self.pull_to_anchor();
        }
        self.step();
        let has_shrunk = self.step_length() <= RESTART_SHRINKAGE * self.first_step_length;
        let is_overdue = self.steps_since_restart as f64 >= RESTART_PART * self.steps as f64;
        if has_shrunk || is_overdue {
            self.restart();
        } else {
            self.pull_to_anchor();
        }
    }

    /// Sets `latest` to one gradient step from `current`. An element gets heavier if its holders'
    /// shares pass 1, and then a set's share grows if the set is about to weigh less than 1.
    fn step(&mut self) {
        let mut ahead = Vec::with_capacity(self.current.weights.len());
        for (class, holders) in self.elements.lists.iter().enumerate() {
            let excess = sum_at(&self.current.shares, holders) - 1.0;
            let before = self.current.weights[class];
            let after = (before + excess * self.balance / holders.len().max(1) as f64).max(0.0);
            self.latest.weights[class] = after;
            ahead.push(2.0 * after - before);
        }
        for (class, elements) in self.sets.lists.iter().enumerate() {
            let lack = 1.0 - sum_at(&ahead, elements);
            let growth = lack / (self.balance * elements.len() as f64);
            self.latest.shares[class] = (self.current.shares[class] + growth).max(0.0);
        }
        self.steps += 1;
        self.steps_since_restart += 1;
    }

    /// Moves `current` twice as far as the last step went, and then part of the way to the anchor.
    fn pull_to_anchor(&mut self) {
        let pull = 1.0 / (self.steps_since_restart + 1) as f64;
        let advance = |current: &mut [f64], latest: &[f64], anchor: &[f64]| {
            for ((current, latest), anchor) in current.iter_mut().zip(latest).zip(anchor) {
                let reflected = 2.0 * latest - *current;
                *current = reflected + pull * (anchor - reflected);
            }
        };
        advance(&mut self.current.weights, &self.latest.weights, &self.anchor.weights);
        advance(&mut self.current.shares, &self.latest.shares, &self.anchor.shares);
    }

    /// Makes the latest point the anchor. The side that has moved more gets longer steps.
    fn restart(&mut self) {
        let of_weights = distance(self.elements, &self.latest.weights, &self.anchor.weights);
        let of_shares = distance(self.sets, &self.latest.shares, &self.anchor.shares);
        if of_weights.is_normal() && of_shares.is_normal() {
            self.balance = (self.balance * of_weights / of_shares).sqrt();
        }
        self.anchor.clone_from(&self.latest);
        self.current.clone_from(&self.latest);
        self.steps_since_restart = 0;
    }

    fn step_length(&self) -> f64 {
        let of_weights = distance(self.elements, &self.latest.weights, &self.current.weights);
        let of_shares = distance(self.sets, &self.latest.shares, &self.current.shares);
        (of_weights * of_weights / self.balance + of_shares * of_shares * self.balance).sqrt()
    }

    /// The latest weights, raised until every set weighs 1. A set that is too light spreads what it
    /// lacks over its elements, and each element takes the most that a holder asks of it.
    fn feasible_weights(&self) -> Vec<f64> {
        let weights = &self.latest.weights;
        let lack_of_each = |set: &[u32]| (1.0 - sum_at(weights, set)) / set.len() as f64;
        let asked: Vec<f64> = self.sets.lists.iter().map(lack_of_each).collect();
        let raises = largest_in_each(&self.elements.lists, &asked, 0.0);
        weights.iter().zip(raises).map(|(weight, raise)| weight + raise).collect()
    }

    /// The latest shares, each divided by the largest sum above 1 at any element of its set.
    fn feasible_shares(&self) -> Vec<f64> {
        let shares = &self.latest.shares;
        let sums: Vec<f64> = self.elements.lists.iter().map(|list| sum_at(shares, list)).collect();
        let divisors = largest_in_each(&self.sets.lists, &sums, 1.0);
        shares.iter().zip(divisors).map(|(share, divisor)| share / divisor).collect()
    }
}

#[inline]
fn sum_at(values: &[f64], places: &[u32]) -> f64 {
    places.iter().map(|&place| values[place as usize]).sum()
}

/// For each of `lists`, the largest of `least` and the `values` at the list's entries.
fn largest_in_each(lists: &Lists, values: &[f64], least: f64) -> impl Iterator<Item = f64> {
    lists.iter().map(move |list| list.iter().map(|&at| values[at as usize]).fold(least, f64::max))
}

/// The distance between two values for each class, in the norm that suits the step sizes: a member
/// counts as many times as its list is long.
fn distance(classes: &Classes, first: &[f64], second: &[f64]) -> f64 {
    let mut sum = 0.0;
    for (class, list) in classes.lists.iter().enumerate() {
        let difference = first[class] - second[class];
        sum += classes.sizes[class] * list.len() as f64 * difference * difference;
    }
    sum.sqrt()
}
