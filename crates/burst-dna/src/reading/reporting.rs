//! The figures of a run, from what was decoded.

use super::cluster::Cluster;
use super::decoding::{Decoding, FIRST_STAGE, MIDDLE_STAGE, State};
use super::recognising::{Identity, Survey};
use super::restoring::Restored;
use super::store::Store;
use crate::error::PoolError;
use crate::report::{ErrorRates, OtherPool, ReadCounts, Report, StrandCounts};
use std::cmp::Reverse;

/// So many of the clusters that were not needed tell how they all would fare.
const SAMPLE: usize = 128;

/// Single reads get more than the first stage only if that decodes one of them in so many.
const SINGLES_FOR_STRAND: f64 = 8.0;

fn reads_in<'a>(clusters: impl IntoIterator<Item = &'a Cluster>, store: &Store) -> u64 {
    clusters.into_iter().map(|cluster| u64::from(cluster.count(store).reads)).sum()
}

/// The report for a run none of whose `clusters` has been decoded yet.
pub(super) fn before_decoding(clusters: &[Cluster], store: &Store, counts: ReadCounts) -> Report {
    let mut report = Report { reads: counts, ..Report::default() };
    report.reads.unused = report.reads.total;
    report.clusters.failed = clusters.len();
    for cluster in clusters {
        *report.clusters.sizes.entry(cluster.count(store).copies as usize).or_default() += 1;
    }
    report
}

/// About how many strands the clusters that were not needed would give.
fn spare_strands(decoding: &Decoding) -> Result<f64, PoolError> {
    let is_single = |&number: &usize| decoding.clusters[number].size() == 1;
    let waiting = decoding.waiting(MIDDLE_STAGE);
    let (singles, others): (Vec<usize>, Vec<usize>) = waiting.iter().copied().partition(is_single);
    let further = |numbers: &[usize], stage| {
        let count = SAMPLE * numbers.len() / waiting.len().max(1);
        decoding.further_strands(numbers, count.max(1), stage)
    };

    // Single reads are slow to fail, and beside larger clusters most are of no strand at all.
    let mut of_singles = further(&singles, FIRST_STAGE)?;
    let decoded = decoding.clusters_in(State::has_given_strand).filter(|own| own.size() == 1);
    if SINGLES_FOR_STRAND * (decoded.count() as f64 + of_singles) >= singles.len() as f64 {
        of_singles = of_singles.max(further(&singles, MIDDLE_STAGE)?);
    }
    Ok(of_singles + further(&others, MIDDLE_STAGE)?)
}

/// What became of the strands of `pool`. For a whole file, it decodes a sample of the clusters that
/// were not needed.
pub(super) fn strand_counts(
    decoding: &Decoding,
    restored: &Restored,
    pool: Identity,
) -> Result<StrandCounts, PoolError> {
    let blocks = decoding.collected.blocks;
    let counts: Vec<usize> = decoding.collected.counts().collect();
    let total = match restored.header {
        Some(header) => header.strands as usize,
        None => decoding.collected.estimated_total(),
    };
    let mut strands = StrandCounts {
        length: pool.shape.length,
        check_bits: pool.shape.checks(),
        total: total.max(1),
        needed: blocks.data_strands(),
        decoded: counts.iter().sum(),
        wrong: restored.wrong.iter().flatten().sum(),
        missing: 0,
        parity_left: 0,
    };

    let by_block = counts.into_iter().zip(restored.wrong.iter().copied());
    if restored.is_whole {
        // A wrong strand uses up two of parity.
        let spare = |(count, wrong): (usize, Option<usize>)| {
            count.saturating_sub(blocks.data + 2 * wrong.unwrap_or(0))
        };
        let decoded_spare = by_block.map(spare).min().unwrap_or(0) * blocks.count;
        let parity = strands.total.saturating_sub(strands.needed);
        strands.parity_left = parity.min(decoded_spare + spare_strands(decoding)? as usize);
    } else {
        // A block that was not restored lacks at least one strand.
        let lacking = |(count, wrong): (usize, Option<usize>)| {
            blocks.data.saturating_sub(count).max(usize::from(wrong.is_none()))
        };
        strands.missing = by_block.map(lacking).sum::<usize>().max(1);
    }
    Ok(strands)
}

/// Adds what became of the clusters and their reads, and the channel that was fitted.
pub(super) fn add_outcomes(report: &mut Report, decoding: &Decoding, store: &Store) {
    let decoded: Vec<&Cluster> = decoding.clusters_in(State::has_given_strand).collect();
    let mut untried: Vec<&Cluster> =
        decoding.clusters_in(|state| state == State::Untried).collect();
    if report.strands.is_some_and(|strands| strands.missing > 0) {
        // These were needed. They were given up with the others of their size, so they have failed.
        untried.clear();
    }
    report.clusters.decoded = decoded.len();
    report.clusters.untried = untried.len();
    report.clusters.failed = decoding.clusters.len() - decoded.len() - untried.len();
    report.reads.used = reads_in(decoded, store);
    report.reads.untried = reads_in(untried, store);
    report.reads.unused = report.reads.total - report.reads.used - report.reads.untried;
    report.errors = decoding.channel.as_ref().map(|channel| ErrorRates {
        deletion: channel.deletion(),
        insertion: channel.insertion(),
        substitution: channel.substitution(),
        burst_lengths: channel.lengths().into(),
    });
}

/// The pools other than `own` that `survey` has found, the one with the most reads first.
pub(super) fn other_pools(
    survey: &Survey,
    clusters: &[Cluster],
    store: &Store,
    own: Option<Identity>,
) -> Vec<OtherPool> {
    let mut reads = survey.totals(|number| reads_in([&clusters[number]], store));
    reads.retain(|&pool, _| Some(pool) != own);
    let described = |(pool, reads): (Identity, u64)| OtherPool {
        pool: pool.label.id(),
        length: pool.shape.length,
        reads,
    };
    let mut pools: Vec<OtherPool> = reads.into_iter().map(described).collect();
    pools.sort_by_key(|pool| Reverse(pool.reads));
    pools
}
