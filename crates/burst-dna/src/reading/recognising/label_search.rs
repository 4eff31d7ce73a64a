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

use super::agreement::{Agreement, extended};
use super::ballot::WITNESSES;
use super::known_checks::{FirstChecks, has_checks_in_order, label_bits};
use super::label_beam::likeliest_labels;
use super::lengths::Reach;
use super::survey::Survey;
use super::witnesses::{Identity, START_BITS};
use crate::format::{LENGTHS, Label, PoolId, Shape};
use crate::reading::channels::broad_channel;
use crate::reading::cluster::Cluster;
use crate::reading::molecules::Molecules;
use crate::reading::read_lengths::ReadLengths;
use burst_codes::{BurstCode, Guess, Likeliest, Reading, SearchSettings, Word};
use rayon::prelude::*;
use std::collections::BTreeSet;

/// So many clusters vote on the first bits, under every shape.
pub(super) const VOTING_CLUSTERS: usize = 384;

/// The search goes on under so many of the shapes that begin best.
const MOST_SHAPES: usize = 6;

/// An agreement counts if chance would give it once in 2^this times at most. The first is picked
/// among hundreds of shapes.
const LEAST_FIRST_SURPRISE: f64 = 10.0;
const LEAST_SURPRISE: f64 = 4.0;

/// The last and slowest search is made only for a lead with so much support, which is no chance.
const SUPPORT_FOR_BEAM: f64 = 25.0;

/// How much work a round does.
#[derive(Clone, Copy)]
struct Work {
    /// So many of the largest clusters are decoded, with this effort.
    clusters: usize,
    effort: usize,
}

/// Every lead is followed with little work. Only the best one gets more where that is not enough.
const LITTLE_WORK: Work = Work { clusters: 96, effort: 32 };
const MORE_WORK: [Work; 3] = [
    LITTLE_WORK,
    Work { clusters: 96, effort: 256 },
    Work { clusters: VOTING_CLUSTERS, effort: 256 },
];

/// The work with which a whole label is put to the test.
const WORK_OF_TEST: Work = Work { clusters: 96, effort: 512 };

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
    /// The sum of the surprises of all its rounds.
    support: f64,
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
    /// For each cluster, its molecules in each direction that may be forwards.
    clusters: Vec<Vec<Vec<Reading>>>,
}

impl LabelSearch<'_> {
    /// The first read of each cluster, cut or filled up to `length` bases.
    fn first_reads(&self, length: usize) -> Vec<Word> {
        let fitted = |molecules: &Vec<Reading>| {
            let mut word = molecules[0].word().to_bitvec();
            word.resize(2 * length, false);
            word
        };
        of_different_strands(self.clusters.iter().flatten().map(fitted).collect())
    }

    /// The shapes under which reads of these `lengths` agree on their first checks, the best first.
    fn leads(&self, lengths: &ReadLengths) -> Vec<Lead> {
        let reach = Reach::of(lengths);
        let mean_length = lengths.mean_of_middle_half();
        let mut leads = Vec::new();
        for length in LENGTHS.filter(|&length| reach.admits(length, mean_length)) {
            let words = self.first_reads(length);
            for shape in Shape::all(length) {
                let Ok(family) = (self.survey.code)(2 * length, shape.checks()) else { continue };
                let lead = Lead { shape, family, known: Agreement::default(), support: 0.0 };
                if has_checks_in_order(&*lead.family, lead.label_len())
                    && let Some(known) = lead.agreement(&words)
                    && known.surprise >= LEAST_FIRST_SURPRISE
                {
                    leads.push(Lead { known, support: known.surprise, ..lead });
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

    /// The best guess for each of the largest so many `clusters`.
    fn decode(&self, decoder: &Likeliest, clusters: usize) -> Vec<Guess> {
        let tell = self.survey.tell;
        let best = |molecules: &Vec<Reading>| {
            tell();
            decoder.list(molecules, 1).ok()?.pop()
        };
        self.clusters.par_iter().take(clusters).flatten().filter_map(best).collect()
    }

    /// One round: the next bits of the label, if the clusters agree on some.
    fn next_bits(&self, lead: &Lead, work: Work) -> Option<Agreement> {
        let first_checks = FirstChecks { family: &*lead.family, count: lead.known.count };
        let decoder = first_checks.decoder(lead.known.bits, work.effort)?;
        let guesses = self.decode(&decoder, work.clusters);
        let words =
            of_different_strands(guesses.iter().map(|guess| guess.codeword().into()).collect());
        lead.agreement(&words).filter(|next| next.surprise >= LEAST_SURPRISE)
    }

    /// Takes `lead` as far as it goes, with the first of `works` that is enough in each round.
    /// Returns the pool if the label is then whole, and passes its test.
    fn follow(&self, lead: &mut Lead, works: &[Work]) -> Option<Identity> {
        while lead.known.count < lead.label_len() {
            lead.known = works.iter().find_map(|&work| self.next_bits(lead, work))?;
            lead.support += lead.known.surprise;
        }
        self.tested(lead.shape, Label(lead.known.bits))
    }

    /// The pool with the shape of `lead` whose label suits the first reads of the clusters best.
    fn by_beam(&self, lead: &Lead) -> Option<Identity> {
        let reads = self.clusters.iter().flatten().map(|molecules| &molecules[0]).collect();
        let labels = likeliest_labels(&*lead.family, lead.label_len(), reads, self.survey.tell);
        labels.into_iter().find_map(|label| self.tested(lead.shape, label))
    }

    /// The pool with this `shape` and `label`, if some clusters surely give strands of it.
    fn tested(&self, shape: Shape, label: Label) -> Option<Identity> {
        let family = shape.family(self.survey.code).ok()?;
        let syndrome = label.syndrome(&family.moduli());
        let label = Label::of(&syndrome, &family.moduli())?;
        let settings = SearchSettings::new().with_effort(WORK_OF_TEST.effort).ok()?;
        let decoder = Likeliest::in_coset(&family, syndrome, &broad_channel()).ok()?;
        let guesses = self.decode(&decoder.with_settings(settings), WORK_OF_TEST.clusters);
        let sure = guesses.iter().filter(|guess| guess.is_sure());
        let strands = of_different_strands(sure.map(|guess| guess.codeword().into()).collect());
        (strands.len() >= WITNESSES).then_some(Identity { shape, label })
    }
}

/// The pool that most of `clusters` are of, which have the largest first.
pub(super) fn search_label(
    survey: &Survey,
    clusters: &[&Cluster],
    wanted: Option<PoolId>,
) -> Option<Identity> {
    let all: Vec<Molecules> = clusters.iter().map(|own| Molecules::of(own, survey.store)).collect();
    let lengths: ReadLengths = all.iter().map(|own| own.all()[0].len()).collect();
    let each_way = |(cluster, molecules): (&&Cluster, &Molecules)| {
        cluster
            .directions()
            .iter()
            .map(|&is_turned| molecules.readings(is_turned).collect())
            .collect()
    };
    let search =
        LabelSearch { survey, clusters: clusters.iter().zip(&all).map(each_way).collect() };

    let mut leads = search.leads(&lengths);
    // The ID of the pool that is wanted is its label, so only its shape is in question.
    if let Some(Label(bits)) = wanted.map(Label::from) {
        for lead in leads.iter_mut().filter(|lead| lead.known.admits(bits)) {
            lead.known = Agreement { bits, count: lead.label_len(), ..lead.known };
        }
    }
    if let Some(pool) = leads.iter_mut().find_map(|lead| search.follow(lead, &[LITTLE_WORK])) {
        return Some(pool);
    }
    // Of leads that are as good, the first is the likeliest.
    let best = leads.iter_mut().rev().max_by(|one, other| one.support.total_cmp(&other.support))?;
    let found = search.follow(best, &MORE_WORK);
    if found.is_some() || best.support < SUPPORT_FOR_BEAM {
        return found;
    }
    search.by_beam(best)
}
