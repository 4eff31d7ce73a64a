//! The figures of a run, from what was decoded.

use super::cluster::Cluster;
use super::decoding::{Decoding, State};
use super::recognising::{Lengths, Sighting, pools};
use super::restoring::Restored;
use super::store::Store;
use crate::error::PoolError;
use crate::format::InnerCode;
use crate::report::{ErrorRates, OtherPool, Report, StrandCounts};
use std::cmp::Reverse;

/// A cluster of the pool that has this many reads is nearly always decoded.
const ENOUGH_READS: usize = 3;

fn reads_in<'a>(clusters: impl IntoIterator<Item = &'a Cluster>, store: &Store) -> u64 {
    clusters.into_iter().map(|cluster| cluster.reads(store) as u64).sum()
}

/// The report for a run none of whose `clusters` has been decoded yet.
pub(super) fn before_decoding(clusters: &[Cluster], store: &Store) -> Report {
    let mut report = Report { reads: store.counts, ..Report::default() };
    report.reads.unused = report.reads.total;
    report.clusters.failed = clusters.len();
    for cluster in clusters {
        *report.clusters.sizes.entry(cluster.reads(store)).or_default() += 1;
    }
    report
}

/// `pools` for the report, if they share so many `reads`.
pub(super) fn shares(pools: &[Sighting], reads: u64) -> Vec<OtherPool> {
    let witnesses: u64 = pools.iter().map(|pool| pool.witnesses as u64).sum();
    let share = |pool: &Sighting| OtherPool {
        pool: pool.label.id(),
        length: pool.shape.length,
        reads: reads * pool.witnesses as u64 / witnesses,
    };
    pools.iter().map(share).collect()
}

/// What became of the strands of `pool`. For a whole file, it decodes a sample of the clusters that
/// were not needed.
pub(super) fn strand_counts(
    decoding: &mut Decoding,
    restored: &Restored,
    pool: Sighting,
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
        strands.parity_left = parity.min(decoded_spare + decoding.further_strands()?);
    } else {
        // A block that was not restored lacks at least one strand.
        let lacking = |(count, wrong): (usize, Option<usize>)| {
            blocks.data.saturating_sub(count).max(usize::from(wrong.is_none()))
        };
        strands.missing = by_block.map(lacking).sum::<usize>().max(1);
    }
    Ok(strands)
}

fn clusters_in<'a>(decoding: &'a Decoding, is_wanted: fn(State) -> bool) -> Vec<&'a Cluster> {
    let all = decoding.clusters.iter().zip(&decoding.states);
    all.filter(|&(_, &state)| is_wanted(state)).map(|(cluster, _)| cluster).collect()
}

fn failed_clusters<'a>(decoding: &'a Decoding) -> Vec<&'a Cluster> {
    clusters_in(decoding, |state| matches!(state, State::Failed(_)))
}

/// Adds what became of the clusters and their reads, and the channel that was fitted.
pub(super) fn add_outcomes(report: &mut Report, decoding: &Decoding, store: &Store) {
    let decoded = clusters_in(decoding, |state| state == State::Decoded);
    let mut untried = clusters_in(decoding, |state| state == State::Untried);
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

/// The pools other than `own` among the clusters that failed. `used` reads gave strands of `own`.
pub(super) fn other_pools(
    decoding: &Decoding,
    store: &Store,
    code: &InnerCode,
    own: Sighting,
    used: u64,
) -> Vec<OtherPool> {
    let mut failed = failed_clusters(decoding);
    failed.sort_by_key(|cluster| Reverse(cluster.size()));
    let mut found = pools(store, &failed, code, None, Lengths::Near);
    found.retain(|pool| pool.label != own.label);

    let large = failed.iter().copied().filter(|cluster| cluster.size() >= ENOUGH_READS);
    let witnesses = found.iter().map(|pool| pool.witnesses as u64).sum();
    let foreign = reads_in(large, store).max(witnesses);
    // The reads that were not tried are taken to be shared as the tried ones were.
    let tried = used + reads_in(failed, store);
    shares(&found, foreign * store.kept() / tried.max(1))
}
