//! Simulated annealing over packings of whole orbits.
//!
//! A *move* adds an orbit to the packing and drops that orbit's neighbours. Each orbit has a
//! *value*, and a move's *gain* is the value added less the values dropped. A move that loses is
//! taken with a chance that falls exponentially with the loss, and more steeply as the search
//! cools.
//!
//! An orbit's value is its number of sets, lowered if it has many neighbours. Among packings of one
//! size, the search then prefers those that leave most room. For bursts at n = 14, that finds about
//! 3% more words in the same time.

use crate::graph::Graph;
use crate::symmetry::Orbits;
use crate::system::SetSystem;
use rand::Rng;
use std::f64::consts::LN_2;
use std::ops::ControlFlow;

/// The value of a usual orbit of the greatest size. Values are integers, so that sums are exact.
const USUAL_VALUE: f64 = 512.0;

/// No value is above this, so that the gains stay far from [`CHOSEN`].
const GREATEST_VALUE: f64 = 16.0 * USUAL_VALUE;

/// Stands in place of the gain of an orbit that is in the packing. No move can then pick it.
const CHOSEN: i32 = i32::MIN / 2;

/// A move with this gain is made at once. It nearly always makes the packing larger.
const CLEAR_GAIN: i32 = (0.4 * USUAL_VALUE) as i32;

/// So many orbits are compared with one random threshold at once.
const ORBITS_IN_CHUNK: usize = 16;

/// That threshold lets a move through e^this times too often, which is once for each orbit.
const LENIENCE: f64 = ORBITS_IN_CHUNK.ilog2() as f64 * LN_2;

/// Looking at a chunk takes about as long as reading so many neighbours.
const WORK_OF_CHUNK: u64 = 8;

/// A move without gain or loss is refused with a chance of 1 − e^−this. If it were always taken,
/// the move that undoes it would be too.
const RELUCTANCE: f64 = 0.3;

/// The search cools, and reports its progress, after so many chunks at a time.
const CHUNKS_IN_BATCH: usize = 256;

/// How one run of annealing goes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Schedule {
    /// An orbit's value is divided by this power of its degree.
    pub(crate) degree_power: f64,
    /// It is also divided by this power of what each of its sets weighs, if that is known.
    pub(crate) weight_power: f64,
    /// A move that loses the usual value is taken with a chance of e^−coldness. The coldness grows
    /// evenly from the first figure to the last.
    pub(crate) first_coldness: f64,
    pub(crate) last_coldness: f64,
}

impl Schedule {
    /// The value of the orbit of these `sets`, up to a factor that all orbits share.
    fn value(self, sets: &[u32], degree: u64, set_weights: &[f64]) -> f64 {
        let mut value = sets.len() as f64 / libm::pow((degree + 1) as f64, self.degree_power);
        if let Some(&weight) = set_weights.get(sets[0] as usize) {
            value /= libm::pow(weight, self.weight_power);
        }
        value
    }
}

/// A packing of orbits that is being changed by moves.
pub(crate) struct Annealing<'a> {
    orbits: &'a Orbits,
    graph: Graph<'a>,
    schedule: Schedule,
    /// The run ends after this much work.
    total_work: u64,
    values: Vec<i32>,
    /// The gain of the move that adds each orbit, or [`CHOSEN`].
    gains: Vec<i32>,
    /// The orbits of the packing, and where in that list each of them stands.
    chosen: Vec<u32>,
    place_of: Vec<u32>,
    /// The orbits that the present move drops.
    dropped: Vec<u32>,
    /// The orbits that the present move has given a clear gain.
    freed: Vec<u32>,
    /// How many sets the packing has.
    size: usize,
    best: Vec<u32>,
    best_size: usize,
}

impl<'a> Annealing<'a> {
    /// Prepares a run of `total_work`. The first packing has the orbits of the sets in `start`, and
    /// then as many others as fit, those of least degree first.
    pub(crate) fn new(
        system: &'a SetSystem,
        set_weights: &[f64],
        orbits: &'a Orbits,
        start: &[u32],
        schedule: Schedule,
        total_work: u64,
    ) -> Self {
        let graph = Graph::new(system, orbits, total_work);
        let count = orbits.members.count() as usize;
        let degrees: Vec<u64> = (0..count as u32).map(|orbit| graph.degree(orbit)).collect();
        let first = first_packing(system, orbits, start, &degrees);
        let value_of = |(sets, &degree)| schedule.value(sets, degree, set_weights);
        let values: Vec<f64> = orbits.members.iter().zip(&degrees).map(value_of).collect();
        let values = scaled(&values, &first, orbits);
        let mut annealing = Self {
            orbits,
            graph,
            schedule,
            total_work,
            gains: values.clone(),
            values,
            chosen: Vec::new(),
            place_of: vec![0; count],
            dropped: Vec::new(),
            freed: Vec::new(),
            size: 0,
            best: Vec::new(),
            best_size: 0,
        };
        for orbit in first {
            annealing.add(orbit);
        }
        annealing.keep_as_best();
        annealing
    }

    /// Anneals until the work is done or `watch` breaks. `watch` is told the work and the largest
    /// size so far.
    pub(crate) fn run(
        &mut self,
        rng: &mut impl Rng,
        mut watch: impl FnMut(u64, usize) -> ControlFlow<()>,
    ) {
        let count = self.gains.len();
        let mut chunk_starts = (0..count).step_by(ORBITS_IN_CHUNK).cycle();
        while watch(self.work(), self.best_size).is_continue()
            && self.work() < self.total_work
            && count > 0
        {
            let temperature = USUAL_VALUE / self.coldness();
            for start in chunk_starts.by_ref().take(CHUNKS_IN_BATCH) {
                self.move_within_chunk(start, temperature, rng);
            }
            self.graph.work += CHUNKS_IN_BATCH as u64 * WORK_OF_CHUNK;
            // A later packing of the same size gives the next run a new place to start from.
            if self.size == self.best_size {
                self.keep_as_best();
            }
        }
    }

    /// The work done so far.
    pub(crate) fn work(&self) -> u64 {
        self.graph.work
    }

    /// The sets of the largest packing so far.
    pub(crate) fn best_sets(&self) -> impl Iterator<Item = u32> {
        self.best.iter().flat_map(|&orbit| self.orbits.members.get(orbit)).copied()
    }

    fn coldness(&self) -> f64 {
        let Schedule { first_coldness, last_coldness, .. } = self.schedule;
        let part_done = self.work() as f64 / self.total_work as f64;
        first_coldness + part_done * (last_coldness - first_coldness)
    }

    /// Gives each orbit of the chunk that begins at `start` its chance of a move.
    ///
    /// A random number for each orbit would take most of the time. One number for the chunk would
    /// take all its bad moves together, which undoes too much at once. So a lenient threshold for
    /// the chunk passes a few orbits, and a draw for each of those takes the lenience back.
    #[inline]
    fn move_within_chunk(&mut self, start: usize, temperature: f64, rng: &mut impl Rng) {
        let chunk = start..self.gains.len().min(start + ORBITS_IN_CHUNK);
        let always_passed = (temperature * (RELUCTANCE - LENIENCE)) as i32;
        let threshold = always_passed - (temperature * exponential(rng)) as i32;
        // Most chunks have no such orbit, and a test without an early exit becomes vector code.
        let gains = self.gains[chunk.clone()].iter();
        if !gains.fold(false, |has_move, &gain| has_move | (gain > threshold)) {
            return;
        }
        for orbit in chunk {
            let gain = self.gains[orbit];
            if gain <= threshold {
                continue;
            }
            let own_threshold = (temperature * (RELUCTANCE - exponential(rng))) as i32;
            if gain.max(always_passed) > own_threshold {
                self.add(orbit as u32);
                self.take_clear_gains();
            }
        }
    }

    /// Makes the moves with a clear gain that the last move has opened. Left until their chunks
    /// come up, most of them would be closed again.
    fn take_clear_gains(&mut self) {
        while let Some(orbit) = self.freed.pop() {
            if self.gains[orbit as usize] >= CLEAR_GAIN {
                self.add(orbit);
            }
        }
        if self.size > self.best_size {
            self.keep_as_best();
        }
    }

    /// Adds `orbit` to the packing, and drops its neighbours.
    fn add(&mut self, orbit: u32) {
        let value = self.values[orbit as usize];
        for &neighbour in self.graph.neighbours(orbit) {
            let gain = &mut self.gains[neighbour as usize];
            if *gain == CHOSEN {
                self.dropped.push(neighbour);
                // A chosen orbit had no chosen neighbour, so its gain was its whole value.
                *gain = self.values[neighbour as usize];
            }
            *gain -= value;
        }
        while let Some(neighbour) = self.dropped.pop() {
            self.drop_orbit(neighbour);
        }
        self.gains[orbit as usize] = CHOSEN;
        self.place_of[orbit as usize] = self.chosen.len() as u32;
        self.chosen.push(orbit);
        self.size += self.orbits.members.get(orbit).len();
    }

    fn drop_orbit(&mut self, orbit: u32) {
        let value = self.values[orbit as usize];
        for &neighbour in self.graph.neighbours(orbit) {
            let gain = &mut self.gains[neighbour as usize];
            *gain += value;
            if *gain >= CLEAR_GAIN {
                self.freed.push(neighbour);
            }
        }
        let place = self.place_of[orbit as usize];
        self.chosen.swap_remove(place as usize);
        if let Some(&moved) = self.chosen.get(place as usize) {
            self.place_of[moved as usize] = place;
        }
        self.size -= self.orbits.members.get(orbit).len();
    }

    fn keep_as_best(&mut self) {
        self.best.clone_from(&self.chosen);
        self.best_size = self.size;
    }
}

/// The orbits of the sets in `start`, and then those that still fit, by ascending degree.
fn first_packing(system: &SetSystem, orbits: &Orbits, start: &[u32], degrees: &[u64]) -> Vec<u32> {
    let count = orbits.members.count();
    let mut by_degree: Vec<u32> = (0..count).collect();
    by_degree.sort_by_key(|&orbit| degrees[orbit as usize]);
    let others = by_degree.iter().flat_map(|&orbit| orbits.members.get(orbit));
    let sets = system.pack_in_order(start.iter().chain(others).copied());
    let mut packing: Vec<u32> = sets.iter().map(|&set| orbits.orbit_of[set as usize]).collect();
    packing.retain(|&orbit| orbit < count);
    packing.sort_unstable();
    packing.dedup();
    packing
}

/// The `values` of all orbits as integers. The orbits of `packing` show what a set is usually
/// worth, and the largest of those orbits sets the scale.
fn scaled(values: &[f64], packing: &[u32], orbits: &Orbits) -> Vec<i32> {
    let size_of = |&orbit: &u32| orbits.members.get(orbit).len() as f64;
    let value_of_set = |orbit: &u32| values[*orbit as usize] / size_of(orbit);
    let usual_for_set = packing.iter().map(value_of_set).sum::<f64>() / packing.len() as f64;
    let largest = packing.iter().map(size_of).fold(1.0, f64::max);
    let scale = USUAL_VALUE / (usual_for_set * largest);
    values.iter().map(|value| (value * scale).clamp(1.0, GREATEST_VALUE) as i32).collect()
}

/// A random number that is above x with a chance of about e^−x.
///
/// This is −ln u for a uniform u. The bits of a float, read as an integer, are a straight line
/// through its base-2 logarithm at each power of two. That is close enough here, it is quick, and
/// it is the same on every machine.
#[inline]
fn exponential(rng: &mut impl Rng) -> f64 {
    const BITS_PER_DOUBLING: f64 = (1_u64 << (f64::MANTISSA_DIGITS - 1)) as f64;
    const END: f64 = (1_u64 << u32::BITS) as f64;
    let uniform = f64::from(rng.next_u32()) + 1.0;
    let doublings = (END.to_bits() - uniform.to_bits()) as i64 as f64 / BITS_PER_DOUBLING;
    doublings * LN_2
}
