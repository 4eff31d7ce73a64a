//! What the lengths of a run's reads say of it.

use super::read_lengths::ReadLengths;
use super::run::Run;
use super::store::{MOST_COUNTED, Marks, Member};
use std::iter::repeat_n;

/// So many reads are looked at.
const SAMPLE: usize = 1000;

/// A read is *short* if it has less than this percentage of the bases of the longer reads.
const SHORT_PERCENT: usize = 80;

/// The short reads are fragments if the middle half of their lengths spans this percentage of their
/// median. Otherwise they are the strands of another pool.
const SPAN_PERCENT: usize = 15;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Profile {
    /// The share of the reads that seem to be fragments.
    pub(super) fragments: f64,
    pub(super) median_length: usize,
    /// Whether most reads have a fixed length, as Illumina's cycles give them.
    pub(super) has_fixed_length: bool,
    /// Whether most reads are of pairs that could not be joined.
    pub(super) has_unjoined_pairs: bool,
    /// Whether most reads had just one of the two primers.
    pub(super) has_one_primer: bool,
}

fn share_of_fragments(lengths: &ReadLengths) -> f64 {
    let longer = lengths.percentile(95);
    let is_short = |length: &usize| 100 * length < SHORT_PERCENT * longer;
    let short: ReadLengths = lengths.all().iter().copied().filter(is_short).collect();
    if short.all().is_empty() || 100 * short.span_of_middle_half() < SPAN_PERCENT * short.median() {
        return 0.0;
    }
    short.all().len() as f64 / lengths.all().len() as f64
}

/// Whether half of the `lengths` are one of two. Primers of different lengths leave two.
fn has_fixed_length(lengths: &ReadLengths) -> bool {
    let mut counts: Vec<usize> =
        lengths.all().chunk_by(|one, next| one == next).map(<[_]>::len).collect();
    counts.sort_unstable();
    2 * counts.iter().rev().take(2).sum::<usize>() > lengths.all().len()
}

/// Reads that stand for those of the pool. One that has many copies may come several times.
fn sample(run: &Run) -> Vec<Member> {
    let store = &run.reads;
    let own =
        store.members().filter(|&member| !run.shows_primers() || store.marks(member).primers() > 0);
    let counted = |member: Member| store.weight(member).min(MOST_COUNTED);
    let step = own.clone().map(counted).sum::<usize>().div_ceil(SAMPLE).max(1);
    own.flat_map(|member| repeat_n(member, counted(member))).step_by(step).collect()
}

impl Profile {
    pub(super) fn of(run: &Run) -> Self {
        let store = &run.reads;
        let sample = sample(run);
        let lengths: ReadLengths = sample.iter().map(|&member| store.length_of(member)).collect();
        let is_usual = |is_so: fn(Marks) -> bool| {
            2 * sample.iter().filter(|&&member| is_so(store.marks(member))).count() > sample.len()
        };
        Self {
            fragments: share_of_fragments(&lengths),
            median_length: lengths.median(),
            has_fixed_length: has_fixed_length(&lengths),
            has_unjoined_pairs: is_usual(|marks| marks.is_mate),
            has_one_primer: is_usual(|marks| marks.primers() == 1),
        }
    }
}
