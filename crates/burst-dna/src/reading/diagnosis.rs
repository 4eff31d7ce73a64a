//! Why a file did not come back.

use super::decoding::{Decoding, LARGE, State};
use super::store::{Member, Store};
use crate::bases::{self, Base};
use crate::coverage::depth_for;
use crate::error::Cause;
use crate::format::PoolId;
use crate::report::{Report, StrandCounts};
use std::collections::{BTreeSet, HashMap};

/// The bases in a stretch that unrelated strands do not share by chance.
const STRETCH: usize = 12;

/// A stretch that a quarter of the reads have, though they are not all alike.
fn shared_stretch(store: &Store) -> Option<String> {
    let reads = (0..store.len())
        .step_by(store.len().div_ceil(400).max(1))
        .map(|read| store.bases(Member::new(read, false)));
    let (reads, mut counts): (Vec<Vec<Base>>, HashMap<&[Base], usize>) =
        (reads.collect(), HashMap::new());
    for stretch in reads.iter().flat_map(|read| read.windows(STRETCH).collect::<BTreeSet<_>>()) {
        *counts.entry(stretch).or_default() += 1;
    }
    let is_varied = 2 * counts.values().filter(|&&count| 4 * count < reads.len()).sum::<usize>()
        > counts.values().sum::<usize>();
    let (stretch, count) = counts.into_iter().max_by_key(|&(stretch, count)| (count, stretch))?;
    (is_varied && 4 * count >= reads.len()).then(|| bases::letters(stretch))
}

/// Why no pool was recognised, or not the one that was `wanted`.
pub(super) fn without_pool(
    store: &Store,
    report: &Report,
    has_primers: bool,
    wanted: Option<PoolId>,
) -> (Cause, String) {
    let (total, lacking) = (report.reads.total, report.reads.without_primers);
    if let Some(wanted) = wanted.filter(|_| !report.other_pools.is_empty()) {
        let others: Vec<String> =
            report.other_pools.iter().map(|other| other.pool.to_string()).collect();
        return (
            Cause::NoPool,
            format!(
                "no strand of pool {wanted} was recognised; the reads hold {}",
                others.join(" and ")
            ),
        );
    }
    match shared_stretch(store) {
        _ if total == 0 => (Cause::NoReads, "there are no reads".into()),
        Some(stretch) if !has_primers => (
            Cause::PrimersNotGiven,
            format!("no pool was recognised, and many reads have the stretch {stretch}; they probably still have their primers, which must be given"),
        ),
        _ if 2 * lacking > total => (
            Cause::PrimersNotFound,
            format!("no pool was recognised, and {lacking} of the {total} reads have neither primer; both must be spelled as they stand on the strand, the front one first"),
        ),
        _ if 10 * store.kept() <= total => (Cause::NoReads, format!("{} of the {total} reads are too short or too long to be strands", report.reads.wrong_length)),
        Some(stretch) => (
            Cause::PrimersNotFound,
            format!("no pool was recognised, and many reads still have the stretch {stretch} after trimming; a primer may be wrong, or given only in part"),
        ),
        None => (
            Cause::NoPool,
            "no pool was recognised; that takes three strands that each have a read without an error, or about five reads. There may be too few reads, or they may be of something else. Each read must also cover a whole strand, and each primer must be given right up to the strand".into(),
        ),
    }
}

/// Whether a run has given as little as it does if its reads are all turned the wrong way. A few
/// clusters decode even then, since the primers do not show the direction of each.
pub(super) fn may_face_backwards(report: &Report) -> bool {
    match (report.cause, report.strands) {
        (Some(_), Some(strands)) => 4 * strands.decoded < report.clusters.failed,
        (Some(cause), None) => cause != Cause::NoReads && report.other_pools.is_empty(),
        (None, _) => false,
    }
}

/// About how many more reads would give the strands that are missing.
///
/// It takes the run to be as uneven as usual, and a strand's chance to depend on its number of
/// reads as it has so far. Then it compares the depth that explains this run with the one that
/// would do.
pub(super) fn more_reads(
    decoding: &Decoding,
    strands: StrandCounts,
    total_reads: u64,
) -> Option<u64> {
    let mut tallies = [[0.0_f64; 2]; LARGE + 1];
    for (cluster, &state) in decoding
        .clusters
        .iter()
        .zip(&decoding.states)
        .filter(|&(_, &state)| state != State::Untried)
    {
        tallies[cluster.size().min(LARGE)][usize::from(state == State::Decoded)] += 1.0;
    }
    // More reads never do worse, and a size that has hardly come yet is taken to do better than the
    // last.
    let mut success = [0.0; LARGE + 1];
    for (size, [failed, decoded]) in tallies.into_iter().enumerate().skip(1) {
        success[size] = ((decoded + (1.0 + success[size - 1]) / 2.0) / (failed + decoded + 1.0))
            .max(success[size - 1]);
    }
    let success = |reads: usize| if reads > LARGE { 1.0 } else { success[reads] };
    let [now, wanted] =
        [0, strands.missing].map(|more| (strands.decoded + more) as f64 / strands.total as f64);
    let wanted = wanted
        + 2.0
            * (wanted * (1.0 - wanted) * decoding.collected.blocks.count as f64
                / strands.total as f64)
                .sqrt();
    let factor = depth_for(wanted, &success)? / depth_for(now, &success)?;
    let more = ((factor - 1.0).max(0.02) * total_reads as f64).ceil() as u64;
    Some(more.next_multiple_of(10_u64.pow(more.max(10).ilog10() - 1)))
}

/// Why the strands of a pool that was recognised do not give its file.
pub(super) fn without_file(
    report: &Report,
    strands: StrandCounts,
    is_restored: bool,
) -> (Cause, String) {
    let StrandCounts { missing, needed, decoded, total, .. } = strands;
    let more = report
        .more_reads
        .map(|more| {
            format!("; about {more} more reads like these {} should do", report.reads.total)
        })
        .unwrap_or_default();
    if is_restored || decoded >= needed + needed / 50 + 8 {
        return (
            Cause::FailedCheck,
            format!(
                "the file does not pass its check, so too many of the {decoded} strands were decoded wrongly{more}"
            ),
        );
    }
    let (used, clusters) = (report.reads.used, &report.clusters);
    let are_gone = used >= 10 * decoded as u64 && 4 * clusters.failed < total - decoded.min(total);
    let more = if are_gone { String::new() } else { more };
    let likely = if 2 * report.reads.without_primers > report.reads.total
        && 2 * used < report.reads.total
    {
        "most reads have neither primer"
    } else if are_gone {
        "the other strands have no reads at all, though these have many, so they may be gone from the sample and more reads may not help"
    } else if 2 * used < report.reads.total {
        "most reads give no strand, so they are too noisy for so few of them, or are of something else"
    } else {
        "there are too few reads"
    };
    (
        Cause::TooFewStrands,
        format!(
            "{missing} strands are missing, of the {needed} that the file needs: {likely}{more}"
        ),
    )
}
