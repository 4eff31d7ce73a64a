//! What the lengths of a run's reads say of it.

use super::run::Run;
use super::store::Store;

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
    /// The length of most reads, if they have the same, as Illumina's cycles make them.
    pub(super) cycles: Option<usize>,
    /// Whether most reads are of pairs that could not be joined.
    pub(super) has_unjoined_pairs: bool,
}

/// The value that so many `percent` of the `sorted` values do not pass.
fn percentile(sorted: &[usize], percent: usize) -> usize {
    sorted.get(sorted.len() * percent / 100).copied().unwrap_or(0)
}

fn share_of_fragments(lengths: &[usize]) -> f64 {
    let longer = percentile(lengths, 95);
    let short = &lengths[..lengths.partition_point(|length| 100 * length < SHORT_PERCENT * longer)];
    let span = percentile(short, 75) - percentile(short, 25);
    if short.is_empty() || 100 * span < SPAN_PERCENT * percentile(short, 50) {
        return 0.0;
    }
    short.len() as f64 / lengths.len() as f64
}

impl Profile {
    pub(super) fn of(run: &Run) -> Self {
        let store: &Store = &run.reads;
        let mut lengths: Vec<usize> =
            store.sample(SAMPLE).map(|member| store.length_of(member)).collect();
        lengths.sort_unstable();
        let median = percentile(&lengths, 50);
        // Primers of different lengths, and errors in them, leave reads a little uneven.
        let is_even = percentile(&lengths, 75) - percentile(&lengths, 25) <= median / 10;
        let mates = store.sample(SAMPLE).filter(|&member| store.marks(member).is_mate).count();
        Self {
            fragments: share_of_fragments(&lengths),
            cycles: is_even.then_some(median),
            has_unjoined_pairs: 2 * mates > lengths.len(),
        }
    }
}
