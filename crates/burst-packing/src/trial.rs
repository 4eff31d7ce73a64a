//! What each run of annealing tries.
//!
//! No symmetry and no schedule is best for every system. So a search makes many runs, which are
//! called *trials*. A *fresh* trial starts from no packing, mostly with symmetries that have done
//! well. A *resumed* trial goes on from the best packing so far.

use crate::annealing::Schedule;
use crate::symmetry::{Product, Symmetry};
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};
use std::cmp::Reverse;
use std::ops::Range;

// The ranges of a schedule. They hold what did best on the paper's models, on two deletions and on
// one edit in DNA, at 2^10 to 2^16 words.
const DEGREE_POWERS: Range<f64> = 0.2..0.5;
const WEIGHT_POWERS: Range<f64> = 0.0..1.0;
const FIRST_COLDNESS: Range<f64> = 5.3..6.2;
const LAST_COLDNESS: Range<f64> = 6.7..7.9;

/// A resumed trial starts colder, so that its packing does not melt at once.
const RESUMED_COLDNESS: Range<f64> = 6.0..9.0;

/// The chance that a schedule heeds the weights. They help most where the bound is nearly met.
const WEIGHTS_CHANCE: f64 = 0.2;

/// The chance that a trial is resumed, if a resumed trial has gained in the last round and if none
/// has. Small systems gain most from fresh trials, and large ones from going on.
const RESUMING_CHANCE_AFTER_GAIN: f64 = 0.6;
const RESUMING_CHANCE: f64 = 0.15;

/// The greatest chance that a fresh trial draws new symmetries, and does not take those of an
/// earlier trial. The chance falls as more and more draws give orbits that have been tried.
const NEW_SYMMETRIES_CHANCE: f64 = 0.3;

/// New symmetries are one product, and with this chance another, and so on.
const FURTHER_PRODUCT_CHANCE: f64 = 0.4;

/// A product takes each symmetry, or leaves it, this many times over. Once would miss the squares.
const PASSES_IN_PRODUCT: usize = 2;

/// A leader that lags the largest by this part of its size is repeated 1/e times as often.
const LAG_SCALE: f64 = 0.012;

/// After so many rounds, trials are several times as long. Orbits that did badly in a short trial
/// may do best in a long one, so they then get another chance.
const ROUNDS_UNTIL_OUTDATED: usize = 5;

/// The chance that a trial which repeats another keeps its schedule too.
const SAME_SCHEDULE_CHANCE: f64 = 0.3;

/// So many leaders are remembered.
const LEADERS: usize = 32;

/// The plan for one run of annealing.
#[derive(Clone)]
pub(crate) struct Trial<'a> {
    /// The packing keeps to these symmetries.
    pub(crate) products: Vec<Product<'a>>,
    /// The sets that the packing has at first. A fresh trial has none.
    pub(crate) start: Vec<u32>,
    pub(crate) schedule: Schedule,
}

/// What a trial has found.
pub(crate) struct Outcome<'a> {
    pub(crate) trial: Trial<'a>,
    /// A hash of the orbits, which is the same for all products that make those orbits.
    pub(crate) orbits_hash: u64,
    pub(crate) packing: Vec<u32>,
}

/// The best fresh trial among those with the same orbits.
struct Leader<'a> {
    trial: Trial<'a>,
    orbits_hash: u64,
    size: usize,
    /// How many trials have ended at that size. If many have, those orbits are unlikely to give
    /// more.
    ties: usize,
    /// The last round that had a trial with those orbits.
    last_round: usize,
}

/// Plans trials from the outcomes of earlier ones.
pub(crate) struct Planner<'a> {
    symmetries: &'a [Symmetry],
    /// The largest comes first.
    leaders: Vec<Leader<'a>>,
    /// How often new symmetries have been drawn, and how many new leaders have come of that.
    draws: usize,
    new_leaders: usize,
    /// How many rounds have been recorded.
    rounds: usize,
    /// The largest packing, and the symmetries that it keeps to.
    best: Vec<u32>,
    products_of_best: Vec<Product<'a>>,
    has_resuming_gained: bool,
}

impl<'a> Planner<'a> {
    pub(crate) fn new(symmetries: &'a [Symmetry], start: Vec<u32>) -> Self {
        Self {
            symmetries,
            leaders: Vec::new(),
            draws: 0,
            new_leaders: 0,
            rounds: 0,
            best: start,
            products_of_best: Vec::new(),
            has_resuming_gained: false,
        }
    }

    /// The largest packing so far.
    pub(crate) fn best(&self) -> &[u32] {
        &self.best
    }

    /// Takes in the outcomes of a round.
    pub(crate) fn record(&mut self, outcomes: Vec<Outcome<'a>>) {
        self.rounds += 1;
        self.has_resuming_gained = false;
        for outcome in outcomes {
            let Trial { products, start, .. } = &outcome.trial;
            // A packing of the same size takes over, so that resumed trials do not stay in place.
            if outcome.packing.len() >= self.best.len() {
                self.best.clone_from(&outcome.packing);
                self.products_of_best.clone_from(products);
            }
            if start.is_empty() {
                self.add_to_leaders(outcome);
            } else if outcome.packing.len() > start.len() {
                self.has_resuming_gained = true;
            }
        }
    }

    fn add_to_leaders(&mut self, outcome: Outcome<'a>) {
        let Outcome { trial, orbits_hash, packing } = outcome;
        let leader =
            Leader { trial, orbits_hash, size: packing.len(), ties: 1, last_round: self.rounds };
        match self.leaders.iter_mut().find(|other| other.orbits_hash == orbits_hash) {
            Some(other) if other.size >= leader.size => {
                other.ties += usize::from(other.size == leader.size);
                other.last_round = self.rounds;
            }
            Some(other) => *other = leader,
            None => {
                self.leaders.push(leader);
                self.new_leaders += 1;
            }
        }
        self.leaders.sort_by_key(|leader| Reverse(leader.size));
        self.leaders.truncate(LEADERS);
    }

    /// A trial for the next round.
    pub(crate) fn plan(&mut self, rng: &mut impl Rng) -> Trial<'a> {
        let resuming_chance =
            if self.has_resuming_gained { RESUMING_CHANCE_AFTER_GAIN } else { RESUMING_CHANCE };
        if rng.random_bool(resuming_chance) {
            return self.resumed(rng);
        }
        let share_of_new = (self.new_leaders + 1) as f64 / (self.draws + 1) as f64;
        if !rng.random_bool(share_of_new.min(NEW_SYMMETRIES_CHANCE))
            && let Some(trial) = self.repeated(rng)
        {
            return trial;
        }
        self.draws += 1;
        self.with_new_symmetries(rng)
    }

    /// A fresh trial with the symmetries of a leader, if there is one yet.
    fn repeated(&self, rng: &mut impl Rng) -> Option<Trial<'a>> {
        let largest = self.leaders.first()?.size as f64;
        let promise = |leader: &Leader| {
            let lag = (largest - leader.size as f64) / (LAG_SCALE * largest).max(1.0);
            let mut promise = libm::exp(-lag);
            if self.rounds - leader.last_round >= ROUNDS_UNTIL_OUTDATED {
                promise += 1.0 / self.leaders.len() as f64;
            }
            promise / leader.ties as f64
        };
        let mut trial = self.leaders.choose_weighted(rng, promise).ok()?.trial.clone();
        if !rng.random_bool(SAME_SCHEDULE_CHANCE) {
            trial.schedule = random_schedule(FIRST_COLDNESS, rng);
        }
        Some(trial)
    }

    fn resumed(&self, rng: &mut impl Rng) -> Trial<'a> {
        // With fewer symmetries, the packing can take sets whose whole orbits do not fit.
        let mut products = self.products_of_best.clone();
        products.retain(|_| rng.random());
        let schedule = random_schedule(RESUMED_COLDNESS, rng);
        Trial { products, start: self.best.clone(), schedule }
    }

    fn with_new_symmetries(&self, rng: &mut impl Rng) -> Trial<'a> {
        let mut products = vec![self.random_product(rng)];
        while rng.random_bool(FURTHER_PRODUCT_CHANCE) {
            products.push(self.random_product(rng));
        }
        Trial { products, start: Vec::new(), schedule: random_schedule(FIRST_COLDNESS, rng) }
    }

    fn random_product(&self, rng: &mut impl Rng) -> Product<'a> {
        let factors = PASSES_IN_PRODUCT * self.symmetries.len();
        self.symmetries.iter().cycle().take(factors).filter(|_| rng.random()).collect()
    }
}

fn random_schedule(first_coldness: Range<f64>, rng: &mut impl Rng) -> Schedule {
    let first_coldness = rng.random_range(first_coldness);
    let mut schedule = Schedule {
        degree_power: rng.random_range(DEGREE_POWERS),
        weight_power: 0.0,
        first_coldness,
        last_coldness: rng.random_range(LAST_COLDNESS).max(first_coldness),
    };
    if rng.random_bool(WEIGHTS_CHANCE) {
        // The two powers lower the same orbits, so one makes way for the other.
        schedule.weight_power = rng.random_range(WEIGHT_POWERS);
        schedule.degree_power *= 1.0 - schedule.weight_power;
    }
    schedule
}
