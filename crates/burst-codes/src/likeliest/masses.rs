//! From the masses that a search has found to probabilities.
//!
//! The *mass* of a codeword is its chance, given the reads, if there were no code, times 2 for each
//! bit of certainty that the checks give. If the reads are of no codeword, the masses of all the
//! codewords add up to 1 on average. So a mass far above 1 is evidence, and its rivals are the
//! other codewords, the prefixes that the search has dropped, and a word that is no codeword.
//!
//! Masses span thousands of binary digits, so they are kept as base-2 logarithms.

use crate::word::Word;
use alloc::vec::Vec;
use burst_bits as kernels;

/// A ratio of masses is capped at 2 to this power, so that a sum of ratios stays finite.
const MOST_LOG_RATIO: f64 = 1000.0;

/// Once the dropped mass is less than this share of the rivals' mass, it hardly changes the doubt.
const MINOR_SHARE: f64 = 0.25;

/// An answer that has a rival will never be sure. It is still worth searching for a better one
/// while the dropped mass is more than this share of its own.
const SMALL_SHARE: f64 = 0.02;

/// The base-2 logarithm of the sum of two numbers that are given as such logarithms.
pub(super) fn log_sum(one: f64, other: f64) -> f64 {
    let larger = one.max(other);
    if larger == f64::NEG_INFINITY {
        return larger;
    }
    larger + libm::log2(1.0 + libm::exp2(one.min(other) - larger))
}

/// A codeword that a search has found.
#[derive(Clone, Debug)]
pub(super) struct Found {
    pub(super) codeword: Word,
    pub(super) message: Word,
    pub(super) log_mass: f64,
}

/// The result of a search.
#[derive(Clone, Debug)]
pub(super) struct Masses {
    /// The codewords, the heaviest first.
    pub(super) found: Vec<Found>,
    /// The mass that is expected of the codewords that the search has not found.
    pub(super) log_dropped: f64,
}

/// What the decoder makes of some reads.
pub(super) struct Verdict {
    pub(super) masses: Masses,
    /// The odds against the best codeword.
    pub(super) against: f64,
}

impl Verdict {
    /// Whether there is an answer whose doubt is below `limit`.
    pub(super) fn is_within(&self, limit: f64) -> bool {
        !self.masses.found.is_empty() && doubt(self.against) < limit
    }
}

impl Masses {
    /// The heaviest codeword.
    pub(super) fn best(&self) -> Option<&Word> {
        self.found.first().map(|best| &best.codeword)
    }

    /// The mass of the heaviest codeword. It is 0 if there is none.
    pub(super) fn log_best(&self) -> f64 {
        self.found.first().map_or(f64::NEG_INFINITY, |best| best.log_mass)
    }

    pub(super) fn sort(&mut self) {
        self.found.sort_by(|one, other| other.log_mass.total_cmp(&one.log_mass));
    }

    /// These masses, each times 2^`log_factor`.
    pub(super) fn scaled(&self, log_factor: f64) -> Self {
        let mut scaled = self.clone();
        for found in &mut scaled.found {
            found.log_mass += log_factor;
        }
        scaled.log_dropped += log_factor;
        scaled
    }

    /// Adds the masses under another explanation of the same reads. A new codeword with less than
    /// `least_mass` counts as dropped.
    pub(super) fn add(&mut self, other: &Self, least_mass: f64) {
        self.log_dropped = log_sum(self.log_dropped, other.log_dropped);
        for new in &other.found {
            let is_same = |known: &&mut Found| kernels::equal(&known.codeword, &new.codeword);
            if let Some(known) = self.found.iter_mut().find(is_same) {
                known.log_mass = log_sum(known.log_mass, new.log_mass);
            } else if new.log_mass >= libm::log2(least_mass) {
                self.found.push(new.clone());
            } else {
                self.log_dropped = log_sum(self.log_dropped, new.log_mass);
            }
        }
        self.sort();
    }

    /// A mass as a multiple of the best codeword's.
    pub(super) fn beside_best(&self, log_mass: f64) -> f64 {
        let best = self.found.first().map_or(0.0, |best| best.log_mass);
        libm::exp2((log_mass - best).min(MOST_LOG_RATIO))
    }

    /// The odds against the best codeword, if a word that is no codeword has the mass
    /// `log_foreign`.
    pub(super) fn odds(&self, log_foreign: f64) -> Odds {
        let others = self.found.iter().skip(1).map(|rival| self.beside_best(rival.log_mass));
        Odds {
            rivals: self.beside_best(log_foreign) + others.sum::<f64>(),
            dropped: self.beside_best(self.log_dropped),
        }
    }
}

/// What speaks against the best codeword, as multiples of its mass.
#[derive(Clone, Copy, Debug)]
pub(super) struct Odds {
    /// The mass that no wider search can rule out.
    pub(super) rivals: f64,
    /// The mass that a wider search may rule out, or may turn into a better codeword.
    pub(super) dropped: f64,
}

impl Odds {
    /// The odds in all. The checks alone give odds of 2^−`certainty`. Anything beyond that rests on
    /// the agreement of the reads, and each read counts only for `worth_of_each` of one.
    pub(super) fn against(self, certainty: f64, worth_of_each: f64) -> f64 {
        let log_by_reads = libm::log2(self.rivals + self.dropped) + certainty;
        let discounted = log_by_reads.max(log_by_reads * worth_of_each);
        libm::exp2(discounted - certainty)
    }

    /// Whether a wider search would change little for an answer whose doubt is above `aim`.
    pub(super) fn is_final(self, aim: f64) -> bool {
        self.dropped < self.rivals * MINOR_SHARE || self.rivals > aim && self.dropped < SMALL_SHARE
    }
}

/// The chance of being wrong, from the odds `against`.
pub(super) fn doubt(against: f64) -> f64 {
    against / (1.0 + against)
}
