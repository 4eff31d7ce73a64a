//! The search for the codewords that make some reads likeliest, if the reads are independent.

use super::beam::{Beam, Grower, Twins, Width};
use super::consensus::Consensus;
use super::listed;
use super::masses::{Found, Masses, Odds};
use super::model::Model;
use super::settings::SearchSettings;
use super::widening::{search, width_without_code, widths};
use crate::traits::PrefixRule;
use crate::word::{Bits, Word};
use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;
use burst_bits::forward::{Cluster, Track};

/// The prefixes in a search without the code, where that is the only search.
const CONSENSUS_WIDTH: usize = 16;

/// The prefixes in a search without the code, where the search with the code follows.
const GROWTH_WIDTH: usize = 4;

/// A narrow search goes through only so many of the widths.
const NARROW_WIDTHS: usize = 2;

/// Words with up to this many bits of information are all listed.
const FEW_BITS: usize = 12;
const WHOLE: Width = Width { count: 1 << FEW_BITS, least_share: 0.0 };

/// The finished words that are not tested may together add this share of the aim to the doubt.
const UNTESTED_SHARE: f64 = 1.0 / 16.0;

/// What a code tells the search.
pub(super) struct Checks<'a> {
    pub(super) rules: Vec<Box<dyn PrefixRule>>,
    /// The list that all codewords come from, if there is one.
    pub(super) list: Option<&'a [Word]>,
    /// The message of a whole word, if it is a codeword.
    pub(super) message_of: &'a dyn Fn(&Bits) -> Option<Word>,
    /// The codeword whose ball holds a read, if that is quick to find.
    pub(super) propose: &'a dyn Fn(&Bits) -> Option<Word>,
    /// The base-2 logarithm of how many words there are for each codeword.
    pub(super) redundancy: f64,
    /// The bits of certainty that a word earns by being a codeword.
    pub(super) certainty: f64,
}

impl Checks<'_> {
    /// Whether every word is a codeword.
    pub(super) fn is_empty(&self) -> bool {
        self.redundancy == 0.0 && self.rules.is_empty()
    }

    /// The [hash bits](PrefixRule::hash_bits) that a prefix of `bits` bits has passed.
    pub(super) fn hash_bits(&self, bits: usize) -> usize {
        self.rules.iter().map(|rule| rule.hash_bits(bits)).sum()
    }

    /// The mass that all codewords have on average, for the reads of a random word. Such a word is
    /// a codeword less often than a near word is, so here all the checks count.
    pub(super) fn log_mass_by_chance(&self) -> f64 {
        self.certainty - self.redundancy
    }
}

/// How far a search may widen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Breadth {
    Narrow,
    Full,
}

/// A word that is tested even if the search drops it, with its score.
struct Proposal<'a> {
    word: &'a Word,
    score: f64,
}

#[derive(Clone, Copy)]
pub(super) struct CodewordSearch<'a> {
    pub(super) model: &'a Model,
    pub(super) settings: SearchSettings,
    pub(super) checks: &'a Checks<'a>,
    /// How many codewords are wanted.
    pub(super) count: usize,
}

impl CodewordSearch<'_> {
    fn is_listed_whole(&self) -> bool {
        self.model.length as f64 * self.model.alphabet_size.information() <= FEW_BITS as f64
    }

    /// Whether the search takes all the reads and its whole effort at once.
    pub(super) fn is_thorough(&self) -> bool {
        self.count > 1 || self.is_listed_whole()
    }

    /// The odds in all against an answer that so many `reads` have given.
    pub(super) fn against(&self, odds: Odds, reads: usize) -> f64 {
        odds.against(self.checks.certainty, self.settings.worth_of_each(reads))
    }

    /// Searches more and more widely, until `is_enough` is content with the masses of a pass.
    /// `proposals` are codewords that were found in another way.
    pub(super) fn run(
        &self,
        tracks: &[Track],
        proposals: &[Word],
        breadth: Breadth,
        is_enough: &mut dyn FnMut(&Masses) -> bool,
    ) -> Masses {
        let cluster = self.model.cluster(tracks, self.settings.stray_odds());
        if let Some(list) = self.checks.list {
            return self.weigh_list(list, cluster);
        }
        let scored = |word| Proposal { word, score: self.model.score(&cluster, word) };
        let proposals: Vec<Proposal> =
            proposals.iter().map(scored).filter(|proposal| proposal.score.is_finite()).collect();

        // For one read the total score grows by the size of the alphabet at each symbol.
        let mut growths = vec![self.model.alphabet_size.q() as f64; self.model.length];
        // Until a pass has finished, all the mass counts as dropped.
        let mut masses = Masses { found: Vec::new(), log_dropped: 0.0 };
        if tracks.len() > 1 || self.checks.is_empty() {
            let uncoded = self.without_code(cluster);
            // With enough reads the best word is a codeword already, and there is no more to do.
            if !self.is_thorough() {
                masses = self.masses(&uncoded.grower, &uncoded.beam, &proposals);
                if self.checks.is_empty() || is_enough(&masses) {
                    return masses;
                }
            }
            growths = uncoded.growths;
        }

        let (mut widths, twins) = self.widths(tracks.len());
        if breadth == Breadth::Narrow {
            widths.truncate(NARROW_WIDTHS);
        }
        let mut grower = Grower::new(self.model, cluster, &self.checks.rules, twins, &growths);
        // A proposal is weighed only at the end of a pass, so the first pass must get there.
        let is_patient = !proposals.is_empty();
        search(&mut grower, self.model.length, &widths, is_patient, |grower, beam| {
            masses = self.masses(grower, beam, &proposals);
            is_enough(&masses)
        });
        masses
    }

    /// The masses of all the words of `list`.
    fn weigh_list(&self, list: &[Word], cluster: Cluster) -> Masses {
        let scored = listed::scored(list, self.model, &cluster);
        let total_score = if cluster.tracks.len() == 1 {
            self.model.length as f64 * self.model.alphabet_size.information()
        } else {
            self.without_code(cluster).beam.total_score
        };
        // For several reads the total is an estimate, but it is no less than any one word's score.
        let total_score = scored.first().map_or(total_score, |&(best, _)| best.max(total_score));
        let log_unit = self.checks.certainty - total_score;
        listed::masses(&scored, log_unit, self.count, self.checks.message_of)
    }

    fn without_code<'c>(&'c self, cluster: Cluster<'c>) -> Consensus<'c> {
        if self.is_listed_whole() {
            return Consensus::search(self.model, cluster, WHOLE, Twins::Apart);
        }
        let reads = cluster.tracks.len();
        let wanted = if self.checks.is_empty() { CONSENSUS_WIDTH } else { GROWTH_WIDTH };
        let count = wanted.min(self.model.most_prefixes(self.settings.effort, reads));
        Consensus::search(self.model, cluster, width_without_code(count, reads), Twins::Merged)
    }

    /// The widths that the search with the code goes through, and what it does with twins.
    fn widths(&self, reads: usize) -> (Vec<Width>, Twins) {
        let most = self.model.most_prefixes(self.settings.effort, reads);
        if self.is_listed_whole() {
            return (vec![WHOLE], Twins::Apart);
        }
        if self.is_thorough() {
            return (vec![Width { count: most, ..WHOLE }], Twins::Apart);
        }
        (widths(most, reads), Twins::Shared)
    }

    /// The codewords among the finished words of `beam` and among the proposals.
    fn masses(&self, grower: &Grower, beam: &Beam, proposals: &[Proposal]) -> Masses {
        // The beam's masses hold the bits that the rules have given. The last test gives the rest.
        let last_bits = self.checks.certainty - beam.hash_bits as f64;
        let test = |codeword: Word, log_mass: f64| {
            let message = (self.checks.message_of)(&codeword)?;
            Some(Found { codeword, message, log_mass: log_mass + last_bits })
        };

        let mut found = Vec::new();
        let mut untested = beam.merged_weight();
        let mut negligible = 0.0;
        for index in beam.heaviest_first() {
            let weight = beam.prefixes[index].weight;
            if found.len() >= self.count && weight < negligible {
                untested += weight;
            } else if let Some(codeword) = test(grower.word(index), beam.log_mass(weight)) {
                if found.is_empty() {
                    negligible = self.negligible_beside(weight, beam);
                }
                found.push(codeword);
            }
        }
        for &Proposal { word, score } in proposals {
            if !found.iter().any(|known| kernels::equal(&known.codeword, word)) {
                found.extend(test(word.clone(), beam.log_mass(1.0) + score - beam.best_score));
            }
        }

        let log_dropped = beam.log_mass(beam.dropped + untested);
        let mut masses = Masses { found, log_dropped };
        masses.sort();
        masses
    }

    /// The weight below which a finished word is not worth a test, if the best codeword has `best`.
    fn negligible_beside(&self, best: f64, beam: &Beam) -> f64 {
        if self.is_listed_whole() {
            return 0.0;
        }
        if self.checks.redundancy == 0.0 {
            // Without checksums, a test would not make any word lighter.
            return f64::INFINITY;
        }
        best * self.settings.aim() * UNTESTED_SHARE / beam.prefixes.len() as f64
    }
}
