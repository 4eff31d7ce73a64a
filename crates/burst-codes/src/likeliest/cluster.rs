//! The search for one cluster: which reads it uses, and what it makes of the finished words.

use super::beam::{Beam, Grower, Twins, Width};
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

/// The search begins with this many reads, and doubles them while it is in doubt.
const FIRST_READS: usize = 6;

/// The prefixes in a search without the code: where that is the only search, and where it comes before the code's.
const CONSENSUS_WIDTH: usize = 16;
const GROWTH_WIDTH: usize = 6;

/// An answer that has a rival will never be sure, so the search ends once it has dropped no more than this beside it.
const SMALL_SHARE: f64 = 0.02;

/// Words of up to this many bits are all listed.
const FEW_BITS: usize = 12;
const WHOLE: Width = Width { count: 1 << FEW_BITS, least_share: 0.0 };

/// What a code tells the search.
pub(super) struct Checks<'a> {
    pub(super) rules: Vec<Box<dyn PrefixRule>>,
    /// The message of a whole word, if it is a codeword.
    pub(super) message_of: &'a dyn Fn(&Bits) -> Option<Word>,
    /// The base-2 logarithm of how many words there are for each codeword.
    pub(super) redundancy: f64,
    /// The bits of certainty that a word earns by being a codeword.
    pub(super) certainty: f64,
    /// Codewords that another decoder has found, in case the search drops them.
    pub(super) proposals: Vec<Word>,
}

/// A codeword that was found. Its mass is a base-2 logarithm.
pub(super) struct Found {
    pub(super) codeword: Word,
    pub(super) message: Word,
    log_mass: f64,
    pub(super) doubt: f64,
    pub(super) probability: f64,
}

pub(super) struct ClusterSearch<'a> {
    pub(super) model: &'a Model,
    pub(super) settings: SearchSettings,
    pub(super) checks: Checks<'a>,
    /// How many codewords are wanted.
    pub(super) count: usize,
}

impl ClusterSearch<'_> {
    fn is_listed_whole(&self) -> bool {
        self.model.length * self.model.symbol_bits <= FEW_BITS
    }

    /// Whether it takes all the reads and its whole effort at once.
    fn is_thorough(&self) -> bool {
        self.count > 1 || self.is_listed_whole()
    }

    /// The likeliest codewords, the best first.
    pub(super) fn run(&self, tracks: &[Track]) -> Vec<Found> {
        let mut used = if self.is_thorough() { tracks.len() } else { FIRST_READS };
        loop {
            let is_last = 3 * used >= 2 * tracks.len();
            let cluster = self.model.cluster(
                if is_last { tracks } else { &tracks[..used] },
                self.settings.stray_odds(),
            );
            // More reads help more than a wider search.
            let mut found = self.with_reads(cluster, if is_last { usize::MAX } else { 2 });
            let is_settled = |best: &Found| {
                best.doubt < self.settings.aim() && self.is_of_most(&best.codeword, tracks)
            };
            if is_last || found.first().is_some_and(is_settled) {
                found.truncate(self.count);
                return found;
            }
            used *= 2;
        }
    }

    /// Whether most of the reads are of `word`. The first few may be of another word than the rest.
    fn is_of_most(&self, word: &Bits, tracks: &[Track]) -> bool {
        let is_of_word =
            |track: &&[Track]| self.model.score(&self.model.cluster(track, 0.0), word) > 0.0;
        tracks.chunks(1).filter(is_of_word).nth(tracks.len() / 2).is_some()
    }

    /// The most prefixes that the effort allows.
    fn most_prefixes(&self, reads: usize) -> usize {
        /// The numbers that a prefix and a read take, for bases and short bursts.
        const USUAL_SIZE: usize = 168;
        let size = self.model.weights.band_len() + (3 << self.model.symbol_bits);
        (self.settings.effort / (reads * size.div_ceil(USUAL_SIZE))).max(1)
    }

    /// Searches without the code. Returns the last beam, and how the total grew at each step.
    fn uncoded<'c>(&'c self, cluster: Cluster<'c>, count: usize) -> (Grower<'c>, Beam, Vec<f64>) {
        let reads = cluster.tracks.len();
        let (width, twins) = match self.is_listed_whole() {
            true => (WHOLE, Twins::Apart),
            false => {
                (width_without_code(count.min(self.most_prefixes(reads)), reads), Twins::Merged)
            }
        };
        let mut grower = Grower::new(self.model, cluster, &[], twins, &[]);
        let mut beam = grower.root();
        let step = |_| (!beam.prefixes.is_empty()).then(|| grower.grow(&mut beam, width));
        let growths = (0..self.model.length).map_while(step).collect();
        (grower, beam, growths)
    }

    /// The search with these reads, through so many of its widths.
    fn with_reads(&self, cluster: Cluster, levels: usize) -> Vec<Found> {
        let (reads, most) = (cluster.tracks.len(), self.most_prefixes(cluster.tracks.len()));
        let is_plain = self.checks.redundancy == 0.0 && self.checks.rules.is_empty();
        let scored =
            self.checks.proposals.iter().map(|word| (word, self.model.score(&cluster, word)));
        let proposals: Vec<(&Word, f64)> = scored.filter(|(_, score)| score.is_finite()).collect();
        let mut found = Vec::new();
        let mut finish = |grower: &Grower, beam: &Beam| {
            let untested;
            (found, untested) = self.codewords(grower, beam, &proposals);
            self.weigh(&mut found, beam, untested, reads)
        };
        let mut growths = vec![f64::from(1 << self.model.symbol_bits); self.model.length];
        if reads > 1 || is_plain {
            let (grower, beam, own) =
                self.uncoded(cluster, if is_plain { CONSENSUS_WIDTH } else { GROWTH_WIDTH });
            // With enough reads the best word is a codeword already, and there is no more to do.
            if !self.is_thorough() && (finish(&grower, &beam) || is_plain) {
                return found;
            }
            growths = own;
        }
        let (widths, twins) = match self.is_thorough() {
            true if self.is_listed_whole() => (vec![WHOLE], Twins::Apart),
            true => (vec![Width { count: most, ..WHOLE }], Twins::Apart),
            false => (widths(most, reads), Twins::Shared),
        };
        let mut grower = Grower::new(self.model, cluster, &self.checks.rules, twins, &growths);
        search(
            &mut grower,
            self.model.length,
            &widths[..levels.min(widths.len())],
            !proposals.is_empty(),
            finish,
        );
        found
    }

    /// The codewords among the finished words and the proposals, the best first, and the weight of the words that
    /// were too light to be worth a test.
    fn codewords(
        &self,
        grower: &Grower,
        beam: &Beam,
        proposals: &[(&Word, f64)],
    ) -> (Vec<Found>, f64) {
        let mut order: Vec<usize> = (0..beam.prefixes.len()).collect();
        order.sort_by(|&one, &other| {
            beam.prefixes[other].weight.total_cmp(&beam.prefixes[one].weight)
        });
        let final_bits = self.checks.certainty - beam.hash_bits as f64;
        let test = |codeword: Word, log_mass: f64| {
            let (message, log_mass) = ((self.checks.message_of)(&codeword)?, log_mass + final_bits);
            Some(Found { codeword, message, log_mass, doubt: 1.0, probability: 0.0 })
        };
        let (mut found, mut untested, mut negligible) = (Vec::<Found>::new(), 0.0, 0.0);
        for index in order {
            let weight = beam.prefixes[index].weight;
            if found.len() >= self.count && weight < negligible {
                untested += weight;
            } else if let Some(codeword) = test(grower.word(index), beam.log_mass(weight)) {
                if found.is_empty() && !self.is_listed_whole() {
                    let is_uncoded = self.checks.redundancy == 0.0;
                    let share = self.settings.aim() / (16 * beam.prefixes.len()) as f64;
                    negligible = if is_uncoded { f64::INFINITY } else { weight * share };
                }
                found.push(codeword);
            }
        }
        for &(word, score) in proposals {
            if !found.iter().any(|known| kernels::equal(&known.codeword, word)) {
                found.extend(test(word.clone(), beam.log_mass(1.0) + score - beam.best_score));
            }
        }
        untested +=
            (beam.kept - beam.prefixes.iter().map(|prefix| prefix.weight).sum::<f64>()).max(0.0);
        found.sort_by(|one, other| other.log_mass.total_cmp(&one.log_mass));
        (found, untested)
    }

    /// Gives each codeword its probability. Returns whether a wider search would change little.
    fn weigh(&self, found: &mut [Found], beam: &Beam, untested: f64, reads: usize) -> bool {
        let Some((best, others)) = found.split_first_mut() else { return beam.dropped == 0.0 };
        let best_mass = best.log_mass;
        let beside_best = |log_mass: f64| libm::exp2((log_mass - best_mass).min(1000.0));
        let (certainty, redundancy) = (self.checks.certainty, self.checks.redundancy);
        // The cluster may be of a random word. Such a word is now and then the best codeword too.
        let foreign = self.settings.stray_odds()
            * (beside_best(certainty - redundancy) - libm::exp2(-redundancy)).max(0.0);
        let rivals = foreign + others.iter().map(|rival| beside_best(rival.log_mass)).sum::<f64>();
        let unknown = beside_best(beam.log_mass(beam.dropped + untested));
        // The checks' share of the certainty stands, and that of the reads alone is discounted.
        let by_reads = libm::log2(rivals + unknown) + certainty;
        let against =
            libm::exp2(by_reads.max(by_reads * self.settings.worth_of_each(reads)) - certainty);
        (best.probability, best.doubt) = (1.0 / (1.0 + against), against / (1.0 + against));
        for rival in others {
            rival.probability = beside_best(rival.log_mass) * best.probability;
            rival.doubt = 1.0 - rival.probability;
        }
        let aim = self.settings.aim();
        best.doubt < aim || unknown < rivals / 4.0 || rivals > aim && unknown < SMALL_SHARE
    }
}
