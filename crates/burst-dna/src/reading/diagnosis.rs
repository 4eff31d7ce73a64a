//! Why a file did not come back.

use super::attempt::Attempt;
use super::forecast::Forecast;
use super::profile::Profile;
use super::run::Run;
use super::shared_stretch::shared_stretch;
use super::store::Store;
use crate::bases::{self, Base};
use crate::error::{Cause, Shortage};
use crate::format::PoolId;
use crate::report::{OtherPool, Report, StrandCounts};

/// The reads in which a shared stretch is sought.
const SAMPLE: usize = 400;

/// A message names so many of the other pools. The report has them all.
const MOST_NAMED: usize = 5;

/// A run with this share of fragments has failed for their sake.
const MANY_FRAGMENTS: f64 = 0.3;

/// A run whose median cluster has this many reads has seen nearly all of its molecules.
const DEEP_CLUSTER: usize = 10;

/// The likeliest reason for a failure.
pub(super) struct Diagnosis {
    pub(super) cause: Cause,
    pub(super) shortage: Option<Shortage>,
    /// The reason in words, with what would help.
    pub(super) explanation: String,
    pub(super) more_reads: Option<u64>,
}

impl Diagnosis {
    fn new(cause: Cause, explanation: String) -> Self {
        Self { cause, shortage: None, explanation, more_reads: None }
    }
}

/// The letters of a stretch that many of the reads share.
fn stretch_in(store: &Store) -> Option<String> {
    let reads: Vec<Vec<Base>> = store.sample(SAMPLE).map(|member| store.bases(member)).collect();
    shared_stretch(&reads).map(bases::letters)
}

fn named(pools: &[OtherPool]) -> String {
    let names: Vec<String> =
        pools.iter().take(MOST_NAMED).map(|other| other.pool.to_string()).collect();
    match pools.len() - names.len() {
        0 => names.join(" and "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}

/// What the `shortage` is in words, and what would help.
fn described(shortage: Shortage) -> &'static str {
    match shortage {
        Shortage::PairsDoNotMeet => {
            "the two reads of a pair do not meet, so the middle of each strand is unread; sequence with more cycles"
        }
        Shortage::Fragments => {
            "the reads are fragments, and too few of them overlap to make whole strands; sequence more of the sample"
        }
        Shortage::TooFewMolecules => {
            "the reads are copies of too few molecules, so more reads will not help; sequence more of the sample"
        }
        Shortage::TooFewReads => "there are too few reads",
    }
}

/// A failed run, and the try that came furthest.
pub(super) struct Failure<'a> {
    pub(super) run: &'a Run,
    pub(super) profile: Profile,
    pub(super) attempt: &'a Attempt,
    pub(super) wanted: Option<PoolId>,
}

impl Failure<'_> {
    pub(super) fn diagnosis(&self) -> Diagnosis {
        match self.report().strands {
            Some(strands) => self.without_file(strands),
            None => self.without_pool(),
        }
    }

    fn report(&self) -> &Report {
        &self.attempt.report
    }

    /// Whether most reads have given nothing.
    fn is_mostly_unused(&self) -> bool {
        2 * self.report().reads.used < self.report().reads.total
    }

    fn lacks_primers(&self) -> bool {
        2 * self.report().reads.without_primers > self.report().reads.total
    }

    /// What is amiss with the reads themselves, if they do not cover their strands.
    fn shortage_of_bases(&self) -> Option<Shortage> {
        let Profile { fragments, median_length, has_unjoined_pairs, .. } = self.profile;
        // Reads that each cover a strand have one name only by chance.
        let is_too_short = |strands: StrandCounts| 10 * median_length < 9 * strands.length;
        if has_unjoined_pairs && self.report().strands.is_none_or(is_too_short) {
            return Some(Shortage::PairsDoNotMeet);
        }
        (fragments >= MANY_FRAGMENTS).then_some(Shortage::Fragments)
    }

    /// What is amiss with the primers, if anything seems to be.
    fn of_primers(&self) -> Option<Diagnosis> {
        let reads = self.report().reads;
        let Profile { has_one_primer, has_fixed_length, has_unjoined_pairs, .. } = self.profile;
        let is_cut_short = has_one_primer && has_fixed_length && !has_unjoined_pairs;
        let (cause, likely) = match stretch_in(&self.run.reads) {
            Some(stretch) if !self.run.has_primers => (
                Cause::PrimersNotGiven,
                format!(
                    "many reads have the stretch {stretch}; they probably still have their primers, which must be given"
                ),
            ),
            // Few fragments reach an end of their strand.
            _ if self.lacks_primers() && self.profile.fragments < MANY_FRAGMENTS => (
                Cause::PrimersNotFound,
                format!(
                    "{} of the {} reads have neither primer; both must be spelled as they stand on the strand, the front one first",
                    reads.without_primers, reads.total
                ),
            ),
            Some(stretch) => (
                Cause::PrimersNotFound,
                format!(
                    "many reads still have the stretch {stretch} after trimming; a primer may be wrong, or given only in part"
                ),
            ),
            None if is_cut_short => (
                Cause::NoPool,
                "most reads end before their second primer, so they may not cover their strands; give both files of a paired run, or sequence with more cycles".into(),
            ),
            None => return None,
        };
        Some(Diagnosis::new(cause, format!("no pool was recognised, and {likely}")))
    }

    /// Why no pool was recognised, or not the one that was wanted.
    fn without_pool(&self) -> Diagnosis {
        let Report { reads, other_pools, clusters, .. } = self.report();
        if let Some(wanted) = self.wanted.filter(|_| !other_pools.is_empty()) {
            let others = named(other_pools);
            let explanation =
                format!("no strand of pool {wanted} was recognised; the reads hold {others}");
            return Diagnosis::new(Cause::NoPool, explanation);
        }
        if reads.total == 0 {
            return Diagnosis::new(Cause::NoReads, "there are no reads".into());
        }
        if let Some(diagnosis) = self.of_primers() {
            return diagnosis;
        }
        if 10 * (reads.total - reads.wrong_length) <= reads.total {
            let explanation = format!(
                "{} of the {} reads are too short or too long to be strands",
                reads.wrong_length, reads.total
            );
            return Diagnosis::new(Cause::NoReads, explanation);
        }

        let has_few_molecules =
            clusters.failed < DEEP_CLUSTER && clusters.percentile(50) >= DEEP_CLUSTER;
        let shortage =
            self.shortage_of_bases().or(has_few_molecules.then_some(Shortage::TooFewMolecules));
        let likely = shortage.map_or(
            "that takes several strands that can be decoded. There may be too few reads, or they may be of something else. Each primer must also be given right up to the strand",
            described,
        );
        Diagnosis {
            shortage,
            ..Diagnosis::new(Cause::NoPool, format!("no pool was recognised; {likely}"))
        }
    }

    /// Why the strands of a pool that was recognised do not give its file.
    fn without_file(&self, strands: StrandCounts) -> Diagnosis {
        let StrandCounts { missing, needed, decoded, .. } = strands;
        let of_bases = self.shortage_of_bases();
        let more_reads = match self.attempt.forecast {
            Some(Forecast::MoreReads(more)) if of_bases.is_none() => Some(more),
            _ => None,
        };
        let total = self.report().reads.total;
        let advice = |more| format!("; about {more} more reads like these {total} should do");
        let advice = more_reads.map(advice).unwrap_or_default();

        // With so many strands to spare, it is not their number that is wanting.
        if self.attempt.is_restored || decoded >= needed + needed / 50 + 8 {
            let explanation = format!(
                "the file does not pass its check, so too many of the {decoded} strands were decoded wrongly{advice}"
            );
            return Diagnosis { more_reads, ..Diagnosis::new(Cause::FailedCheck, explanation) };
        }

        let shortage = of_bases.unwrap_or(match self.attempt.forecast {
            Some(Forecast::MoreMolecules) => Shortage::TooFewMolecules,
            _ => Shortage::TooFewReads,
        });
        let is_unexplained = of_bases.is_none() && self.report().other_pools.is_empty();
        let likely = if is_unexplained
            && self.run.has_primers
            && !self.run.shows_primers()
            && self.is_mostly_unused()
        {
            "most reads have neither primer"
        } else {
            described(shortage)
        };
        Diagnosis {
            cause: Cause::TooFewStrands,
            shortage: Some(shortage),
            explanation: format!(
                "{missing} strands are missing, of the {needed} that the file needs: {likely}{advice}"
            ),
            more_reads,
        }
    }
}
