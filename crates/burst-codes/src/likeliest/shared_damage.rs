//! Explaining a cluster in two stages: the codeword gave one molecule, which gave the reads.
//!
//! An error of the [molecule](super::molecule) speaks against a codeword once, however many reads
//! have it. So the molecule is decoded as a single read, and the masses that this gives are added
//! to those for independent reads. Neither explanation is given more weight than the other. How
//! much better a molecule explains the reads says only that there is damage, and not which codeword
//! has suffered it.
//!
//! The masses for independent reads are shares of a total that a narrow search has estimated. If
//! all the reads have lost or gained symbols, words that mend this anywhere add to that total, and
//! the search misses nearly all of them. The masses then come out far too great. For a single read
//! the total is exact, so the molecule, as a single read, sets a *ceiling* on them.

use super::codewords::{Breadth, CodewordSearch};
use super::masses::{Masses, Verdict, log_sum};
use super::model::Model;
use super::molecule::{Molecule, polish};
use super::received::Received;
use super::settings::{DAMAGE_ODDS, SearchSettings};
use crate::word::{Bits, Word};
use alloc::vec::Vec;
use burst_bits::forward::Track;
use core::cell::OnceCell;

/// The odds that a molecule is lost or replaced from some place on. With lower odds, a tree code
/// gives too many sure and wrong answers when the last few symbols are changed.
const OTHER_ENDING_ODDS: f64 = 0.1;

/// An answer for independent reads is *plausible* if the base-2 logarithm of its mass is above
/// this, once the reads' agreement is discounted. The right answers for nanopore reads nearly all
/// are.
const LEAST_PLAUSIBLE_MASS: f64 = -8.0;

/// The base-2 logarithm of the lowest ceiling. A mass of 0 could not be compared with others.
const LEAST_LOG_CEILING: f64 = -500.0;

/// The mass that a codeword needs if only the molecule speaks for it: beside a plausible answer,
/// and otherwise. A lighter codeword may well lie near the molecule by chance.
const MASS_TO_DISPLACE: f64 = 16.0;
const MASS_TO_COUNT: f64 = 1.0;

/// The search for the molecule's codeword gets this part of the effort. It then takes about as long
/// as a search with four reads.
const EFFORT_DIVISOR: usize = 4;

/// It may always hold this many prefixes, if the effort is that great.
const LEAST_EFFORT: usize = 32;

/// The search for a cluster whose reads seem to share an error.
pub(super) struct SharedDamage<'a> {
    search: &'a CodewordSearch<'a>,
    /// All the reads of the cluster that the search may use.
    reads: &'a [Received<'a>],
    /// What the search has found for independent reads, and how many reads it has used.
    independent: Masses,
    used: usize,
    /// Whether the best of those codewords is [plausible](LEAST_PLAUSIBLE_MASS).
    has_plausible_answer: bool,
    /// The [`cleaner_model`](Self::cleaner_model), once it has been needed.
    cleaner: OnceCell<Model>,
}

/// A molecule as a read of the channel that makes molecules.
struct Evidence<'a> {
    molecule: Molecule,
    track: [Track; 1],
    model: &'a Model,
}

impl<'a> SharedDamage<'a> {
    /// `independent` has the masses for the first `used` of `reads`.
    pub(super) fn new(
        search: &'a CodewordSearch<'a>,
        reads: &'a [Received<'a>],
        independent: &Masses,
        used: usize,
    ) -> Self {
        // Real reads often agree on an error in a place that is hard to read, while a few have it
        // right. The search then finds the right codeword, but gives it too little mass.
        let CodewordSearch { settings, checks, .. } = search;
        let log_chance = independent.log_best() - checks.certainty;
        let discounted = log_chance * settings.worth_of_each(used) + checks.certainty;
        let has_plausible_answer = discounted > LEAST_PLAUSIBLE_MASS;

        let independent = independent.clone();
        let cleaner = OnceCell::new();
        let mut shared = Self { search, reads, independent, used, has_plausible_answer, cleaner };
        if let Some(log_ceiling) = shared.log_ceiling() {
            let log_excess = (shared.independent.log_best() - log_ceiling).max(0.0);
            shared.independent = shared.independent.scaled(-log_excess);
            shared.has_plausible_answer &= log_ceiling > LEAST_PLAUSIBLE_MASS;
        }
        shared
    }

    /// The verdict under both explanations. There is none if the reads share no damage after all.
    pub(super) fn verdict(&self, breadth: Breadth) -> Option<Verdict> {
        // The molecule is slow to weigh, so it is left out if the answer is sure whatever it is.
        let cautious = self.weigh(self.independent.clone(), None);
        if cautious.is_within(self.search.settings.aim()) {
            return Some(cautious);
        }
        let evidence = self.evidence_of(self.molecule()?)?;
        Some(self.weigh(self.decode(&evidence, breadth), Some(&evidence)))
    }

    /// The most mass that the best codeword may have, if nearly all the reads have an error against
    /// it. That is its mass if the word with those errors were the only read.
    fn log_ceiling(&self) -> Option<f64> {
        let best = self.independent.best()?;
        let Model { alphabet_size, .. } = *self.search.model;
        // An edit saves so much if more than four reads in five have it.
        let gain = 3 * self.used / 5 + 1;
        let molecule = polish(best, &self.reads[..self.used], alphabet_size, gain)?;
        if molecule.word == *best {
            return None;
        }
        let Evidence { molecule, track, model } = self.evidence_of(molecule)?;
        let log_chance = model.score(&model.cluster(&track, 0.0), best) - best.len() as f64;
        let log_mass = molecule.log_chance + log_chance + self.search.checks.certainty;
        Some(log_mass.max(LEAST_LOG_CEILING))
    }

    fn evidence_of(&self, molecule: Molecule) -> Option<Evidence<'_>> {
        let track = [Received::from(&molecule.word).track(self.search.model.alphabet_size)];
        Some(Evidence { model: self.model_for(&molecule.word)?, track, molecule })
    }

    /// The molecule, unless it is the best codeword for independent reads.
    fn molecule(&self) -> Option<Molecule> {
        let best = self.independent.best();
        let start = best.map_or(self.reads[0].word, |best| best);
        // A molecule costs one error more than its codeword. So it departs from a plausible
        // codeword only where that saves the reads two.
        let gain = if self.has_plausible_answer && self.reads.len() > 1 { 2 } else { 1 };
        let molecule = polish(start, self.reads, self.search.model.alphabet_size, gain)?;
        (best != Some(&molecule.word)).then_some(molecule)
    }

    /// The channel that may have made `molecule`. That is the cleaner one, unless it cannot give so
    /// long or so short a molecule.
    fn model_for(&self, molecule: &Bits) -> Option<&Model> {
        let cleaner = self.cleaner.get_or_init(|| self.cleaner_model());
        let can_give_it = |model: &&Model| model.length_chance(molecule.into()) > 0.0;
        [cleaner, self.search.model].into_iter().find(can_give_it)
    }

    /// The channel that makes molecules.
    ///
    /// It has the kinds of errors that reads have, but on average only as many as the checks can
    /// surely mend. A molecule with more is lost in any case, and allowing for it would only add to
    /// the doubt of the others.
    fn cleaner_model(&self) -> Model {
        let CodewordSearch { model, checks, .. } = *self.search;
        // It takes about so many bits to name an error: its place, its symbol and its kind.
        let bits_of_error =
            libm::log2(model.length as f64) + model.alphabet_size.information() + 1.0;
        // Half of the checks find the errors, and the other half make the answer sure.
        let mendable = checks.certainty / 2.0 / bits_of_error;
        model.with_mean_errors_at_most(mendable.max(1.0))
    }

    /// The settings of the search for the molecule's codeword.
    fn settings(&self) -> SearchSettings {
        let CodewordSearch { settings, checks, .. } = *self.search;
        // Half way along the word, half of the checks remain. Among many more prefixes than those
        // can tell apart, a search would find only chance codewords.
        let useful = libm::exp2(checks.certainty / 2.0 - 2.0) as usize;
        let effort = useful.min(settings.effort / EFFORT_DIVISOR).max(LEAST_EFFORT);
        SearchSettings { effort: effort.min(settings.effort), ..settings }
    }

    /// The masses for independent reads, with those that the molecule gives as a single read.
    fn decode(&self, evidence: &Evidence, breadth: Breadth) -> Masses {
        let Evidence { molecule, track, model } = evidence;
        let is_plausible = self.has_plausible_answer;
        let by_ball = (self.search.checks.propose)(&molecule.word);
        let least_mass = match by_ball {
            // A molecule seldom lies in a ball by chance, so that codeword counts however light.
            Some(_) => 0.0,
            None if is_plausible => MASS_TO_DISPLACE,
            None => MASS_TO_COUNT,
        };
        let joined = |of_molecule: &Masses| {
            // A few reads fit many molecules, and one of those lies near a codeword by chance.
            let weighted = of_molecule.scaled(molecule.log_chance);
            let mut masses = self.independent.clone();
            masses.add(&weighted, least_mass);
            masses
        };
        let aim = self.search.settings.aim();
        let mut is_enough = |of_molecule: &Masses| {
            let masses = joined(of_molecule);
            let dropped = masses.beside_best(of_molecule.log_dropped + molecule.log_chance);
            let may_hide_better = masses.found.is_empty() || dropped > 0.5;
            let may_get_sure = masses.beside_best(self.log_by_damage()) < aim;
            !may_hide_better && (dropped < aim / 2.0 || !may_get_sure)
        };

        let mut proposals: Vec<Word> = self.independent.best().cloned().into_iter().collect();
        proposals.extend(by_ball);
        let search = CodewordSearch { model, settings: self.settings(), ..*self.search };
        // A plausible answer needs only to be compared with its nearest rivals.
        let breadth = if is_plausible { Breadth::Narrow } else { breadth };
        joined(&search.run(track, &proposals, breadth, &mut is_enough))
    }

    /// The mass that stands for damage which no channel describes.
    fn log_by_damage(&self) -> f64 {
        libm::log2(DAMAGE_ODDS) + self.search.checks.log_mass_by_chance()
    }

    fn weigh(&self, masses: Masses, evidence: Option<&Evidence>) -> Verdict {
        let mut log_unknown = self.log_by_damage();
        if let Some(best) = masses.best() {
            log_unknown = log_sum(log_unknown, self.log_other_endings(best, evidence));
        }
        let against = self.search.against(masses.odds(log_unknown), self.used);
        Verdict { masses, against }
    }

    /// The mass of the codewords that begin as `best` does and end otherwise, if the molecule's end
    /// is lost or replaced. Without `evidence`, it is the most that this can be.
    ///
    /// Such a codeword passes the checks of the common beginning for free. So where the checks lie
    /// along the word, damage near the end leads to a wrong codeword far more often than the number
    /// of all the checks suggests.
    fn log_other_endings(&self, best: &Bits, evidence: Option<&Evidence>) -> f64 {
        let checks = self.search.checks;
        let Model { alphabet_size, length, .. } = *self.search.model;
        // The chance that the codeword begins as `best` does, for each length of the beginning.
        let mut log_chances = evidence.map(|Evidence { molecule, track, model }| {
            let factors: Vec<f64> = model.factors(&model.cluster(track, 0.0), best).collect();
            factors.into_iter().scan(molecule.log_chance, move |log_chance, factor| {
                *log_chance += libm::log2(factor) - alphabet_size.information();
                Some(*log_chance)
            })
        });

        let mut log_mass = f64::NEG_INFINITY;
        for symbols in 1..length {
            let passed = checks.hash_bits(alphabet_size.bits_for(symbols)) as f64;
            // If all the later bits are checks, the beginning has only one ending.
            if (length - symbols) as f64 * alphabet_size.information() <= checks.certainty - passed
            {
                break;
            }
            let log_chance = log_chances.as_mut().and_then(Iterator::next).unwrap_or(0.0);
            // A beginning that has passed no check is like any other damage, which is counted apart.
            if passed > 0.0 {
                log_mass = log_sum(log_mass, log_chance + passed);
            }
        }
        log_mass + libm::log2(OTHER_ENDING_ODDS / length as f64)
    }
}
