//! Finding a pool's label a few bits at a time, from reads that all have errors.
//!
//! Each bit of the label belongs to one check, and a check depends only on the bases before it. So
//! reads that begin without an error agree on the first bits, under the right shape. With those
//! bits known, a decoder mends the first errors of the other reads. Many reads are then right for a
//! little further, and agree on the next bits:
//!
//! ```text
//! a read     ----x---------x------x-----------x----     x is an error
//! round 1    ====                                       = is where it agrees with the label
//! round 2    ==============
//! round 3    =====================
//! ```

use super::known_checks::{FirstChecks, has_checks_in_order, label_bits};
use super::lengths::Reach;
use super::survey::Survey;
use super::witnesses::{Identity, START_BITS, WITNESSES};
use crate::format::{LENGTHS, Label, Shape};
use crate::reading::channels::broad_channel;
use crate::reading::cluster::Cluster;
use crate::reading::molecules::Molecules;
use burst_codes::{BurstCode, Family, Likeliest, SearchSettings, Syndrome, Word};
use rayon::prelude::*;
use std::collections::BTreeSet;

/// So many clusters vote on the first bits under every shape. The largest of them are decoded for
/// the later bits.
pub(super) const VOTING_CLUSTERS: usize = 384;
const DECODED_CLUSTERS: usize = 96;

/// The search goes on under so many of the shapes that begin best.
const MOST_SHAPES: usize = 6;

/// An agreement counts if chance would give it once in 2^this times at most. The first is picked
/// among hundreds of shapes.
const LEAST_FIRST_SURPRISE: f64 = 10.0;
const LEAST_SURPRISE: f64 = 4.0;

/// The efforts with which the clusters are decoded in a round. The second is for a round in which
/// the first has brought no agreement.
const EFFORTS: [usize; 2] = [32, 256];

/// The effort with which a whole label is put to the test.
const EFFORT_OF_TEST: usize = 512;

/// The lowest bits of a label, on which some words agree.
#[derive(Clone, Copy, Debug, Default)]
struct Agreement {
    bits: u64,
    count: usize,
    /// Chance would give so many agreeing words once in about 2^this times.
    surprise: f64,
}

fn lowest(bits: u64, count: usize) -> u64 {
    bits & u64::MAX.checked_shr(u64::BITS - count as u32).unwrap_or(0)
}

/// The surprise if `agreeing` of `all` words have the same so many `bits`. This is Chernoff's bound,
/// less the bits that name what they agree on.
fn surprise(agreeing: usize, all: usize, bits: usize) -> f64 {
    let share = agreeing as f64 / all as f64;
    let by_chance = 0.5_f64.powi(bits as i32);
    if share <= by_chance {
        return 0.0;
    }
    let part =
        |share: f64, chance: f64| if share > 0.0 { share * (share / chance).log2() } else { 0.0 };
    all as f64 * (part(share, by_chance) + part(1.0 - share, 1.0 - by_chance)) - bits as f64
}

/// The most surprising agreement of `labels` that goes on from `known`, up to `most` bits.
fn extended(known: Agreement, mut labels: Vec<u64>, most: usize) -> Option<Agreement> {
    labels.retain(|&label| lowest(label, known.count) == known.bits);
    // In this order, labels with the same lowest bits stand together.
    labels.sort_unstable_by_key(|label| label.reverse_bits());
    let agreement_on = |count: usize| {
        let groups = labels.chunk_by(|&one, &next| lowest(one, count) == lowest(next, count));
        let largest = groups.max_by_key(|group| group.len())?;
        let bits = lowest(largest[0], count);
        // A wrong bit would spoil all later rounds, so the last one must win clearly.
        let rival = bits ^ 1 << (count - 1);
        let dissenting = labels.iter().filter(|&&label| lowest(label, count) == rival).count();
        let lead = largest.len().saturating_sub(dissenting);
        let is_clear =
            largest.len() >= WITNESSES && lead * lead >= 2 * (largest.len() + dissenting);
        let surprise = surprise(largest.len(), labels.len(), count - known.count);
        is_clear.then_some(Agreement { bits, count, surprise })
    };
    (known.count + 1..=most)
        .filter_map(agreement_on)
        .max_by(|one, other| one.surprise.total_cmp(&other.surprise))
}

/// `words` without those that begin as an earlier one does, which would agree under any shape.
fn of_different_strands(mut words: Vec<Word>) -> Vec<Word> {
    let mut starts = BTreeSet::new();
    words.retain(|word| starts.insert(word[..START_BITS].to_bitvec()));
    words
}

/// The search under one shape.
struct Lead {
    shape: Shape,
    /// The inner code without the limits on runs and on G and C, which noisy reads break.
    family: Box<dyn BurstCode>,
    known: Agreement,
}

impl Lead {
    fn label_len(&self) -> usize {
        self.shape.checks().min(Label::MOST_BITS)
    }

    /// What `words` agree on beyond the known bits.
    fn agreement(&self, words: &[Word]) -> Option<Agreement> {
        let labels = words.par_iter().filter_map(|word| label_bits(&*self.family, word)).collect();
        extended(self.known, labels, self.label_len())
    }
}

struct LabelSearch<'a> {
    survey: &'a Survey<'a>,
    /// The molecules of each cluster, in each direction that may be forwards.
    clusters: Vec<Vec<Word>>,
    /// How many of those entries are decoded.
    decoded: usize,
}

impl LabelSearch<'_> {
    /// The first read of each cluster, cut or filled up to `length` bases.
    fn first_reads(&self, length: usize) -> Vec<Word> {
        let fitted = |molecules: &Vec<Word>| {
            let mut word = molecules[0].clone();
            word.resize(2 * length, false);
            word
        };
        of_different_strands(self.clusters.iter().map(fitted).collect())
    }

    /// The shapes under which the reads agree on their first checks, the best first.
    fn leads(&self, mean_length: usize, reach: Reach) -> Vec<Lead> {
        let mut leads = Vec::new();
        for length in LENGTHS.filter(|&length| reach.admits(length, mean_length)) {
            let words = self.first_reads(length);
            for shape in Shape::all(length) {
                let Ok(family) = (self.survey.code)(2 * length, shape.checks()) else { continue };
                let lead = Lead { shape, family, known: Agreement::default() };
                if has_checks_in_order(&*lead.family, lead.label_len())
                    && let Some(known) = lead.agreement(&words)
                    && known.surprise >= LEAST_FIRST_SURPRISE
                {
                    leads.push(Lead { known, ..lead });
                }
            }
        }
        // Neighbouring lengths may have their first checks at the same places.
        let rank = |lead: &Lead| {
            (-lead.known.surprise as i64, lead.shape.length.abs_diff(mean_length + 1))
        };
        leads.sort_by_key(rank);
        leads.truncate(MOST_SHAPES);
        leads
    }

    /// The best word of each cluster in one coset of `family`, and whether it is sure.
    fn decode(&self, family: &dyn Family, syndrome: Syndrome, effort: usize) -> Vec<(Word, bool)> {
        let Ok(decoder) = Likeliest::in_coset(family, syndrome, &broad_channel()) else {
            return Vec::new();
        };
        let decoder =
            decoder.with_settings(SearchSettings::new().with_effort(effort).unwrap_or_default());
        let tell = self.survey.tell;
        let best = |molecules: &Vec<Word>| {
            tell();
            let guess = decoder.list(molecules, 1).ok()?.pop()?;
            Some((guess.codeword().to_bitvec(), guess.is_sure()))
        };
        self.clusters[..self.decoded].par_iter().filter_map(best).collect()
    }

    /// One round: the next bits of the label, if the clusters agree on some.
    fn next_bits(&self, lead: &Lead) -> Option<Agreement> {
        let first_checks = FirstChecks { family: &*lead.family, count: lead.known.count };
        EFFORTS.into_iter().find_map(|effort| {
            let guesses = self.decode(&first_checks, Syndrome::from([lead.known.bits]), effort);
            let words = of_different_strands(guesses.into_iter().map(|(word, _)| word).collect());
            lead.agreement(&words).filter(|next| next.surprise >= LEAST_SURPRISE)
        })
    }

    /// The pool that `lead` ends in, if enough of its strands can then be decoded.
    fn follow(&self, mut lead: Lead) -> Option<Identity> {
        while lead.known.count < lead.label_len() {
            lead.known = self.next_bits(&lead)?;
        }
        let family = lead.shape.family(self.survey.code).ok()?;
        let syndrome = Label(lead.known.bits).syndrome(&family.moduli());
        let label = Label::of(&syndrome, &family.moduli())?;
        let guesses = self.decode(&family, syndrome, EFFORT_OF_TEST);
        let sure = guesses.into_iter().filter_map(|(word, is_sure)| is_sure.then_some(word));
        let strands = of_different_strands(sure.collect()).len();
        (strands >= WITNESSES).then_some(Identity { shape: lead.shape, label })
    }
}

/// The mean of the middle half of `lengths`.
fn mean_length(mut lengths: Vec<usize>) -> Option<usize> {
    lengths.sort_unstable();
    let middle = &lengths[lengths.len() / 4..lengths.len() - lengths.len() / 4];
    (middle.iter().sum::<usize>() + middle.len() / 2).checked_div(middle.len())
}

/// The pool that most of `clusters` are of, which have the largest first.
pub(super) fn search_label(survey: &Survey, clusters: &[&Cluster]) -> Option<Identity> {
    let all: Vec<Molecules> = clusters.iter().map(|own| Molecules::of(own, survey.store)).collect();
    let lengths: Vec<usize> = all.iter().map(|own| own.all()[0].len()).collect();
    let reach = Reach::of(lengths.clone());
    let mean_length = mean_length(lengths)?;
    let mut search = LabelSearch { survey, clusters: Vec::new(), decoded: 0 };
    for (rank, (cluster, molecules)) in clusters.iter().zip(&all).enumerate() {
        let ways = cluster.directions().iter().map(|&is_turned| molecules.words(is_turned));
        search.clusters.extend(ways);
        if rank < DECODED_CLUSTERS {
            search.decoded = search.clusters.len();
        }
    }
    search.leads(mean_length, reach).into_iter().find_map(|lead| search.follow(lead))
}
