//! What a reader found in a run.

use crate::error::{Cause, Shortage};
use crate::format::PoolId;
use serde::Serialize;
use std::collections::BTreeMap;
use std::fmt;

/// The figures of one run. `Display` says the main ones in sentences.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Whether the file came back, and passed its check.
    pub whole: bool,
    /// If not, the likeliest reason.
    pub cause: Option<Cause>,
    /// If the reads gave too few strands or none, what the run seems to lack.
    pub shortage: Option<Shortage>,
    /// The pool that was recognised.
    pub pool: Option<PoolId>,
    /// The bytes in the file, if the start of the data came back.
    pub size: Option<usize>,
    /// What became of the reads.
    pub reads: ReadCounts,
    /// What became of the clusters of like reads.
    pub clusters: ClusterCounts,
    /// What was found of the pool's strands.
    pub strands: Option<StrandCounts>,
    /// The channel that fits the reads of decoded strands.
    pub errors: Option<ErrorRates>,
    /// Other pools whose strands are among the reads.
    pub other_pools: Vec<OtherPool>,
    /// For a file that is not whole, about how many more reads like these would do.
    pub more_reads: Option<u64>,
    /// For such a file, the ranges of bytes that did not come back, from 0 and without the end.
    pub lost: Vec<[usize; 2]>,
}

/// Each read is used, unused or untried. A pair counts as two reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ReadCounts {
    /// All that were given.
    pub total: u64,
    /// Those of a strand that was decoded.
    pub used: u64,
    /// Those that gave no strand of the pool.
    pub unused: u64,
    /// Those in clusters that were not needed.
    pub untried: u64,
    /// Of all, those that had neither of the primers that were given.
    pub without_primers: u64,
    /// Of the unused, those that are too short or too long for any strand.
    pub wrong_length: u64,
    /// Of all, those that were joined with the other read of their pair.
    pub joined: u64,
    /// Of all, those that were assembled with others, as fragments of a strand.
    pub assembled: u64,
}

/// A *cluster* is reads that are alike, and so should be those of one strand.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ClusterCounts {
    /// Those that gave a strand.
    pub decoded: usize,
    /// Those that did not, with the effort that they were given.
    pub failed: usize,
    /// Those that were not needed.
    pub untried: usize,
    /// For each number of reads, how many clusters have it. A read that was cut into several
    /// strands counts once for each.
    pub sizes: BTreeMap<usize, usize>,
}

/// The strands of the pool.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct StrandCounts {
    /// The bases in each, between the primers.
    pub length: usize,
    /// Its bits of checks.
    pub check_bits: usize,
    /// How many were written. It is estimated from the indices if the start of the data did not
    /// come back.
    pub total: usize,
    /// How many give the file back.
    pub needed: usize,
    /// How many were decoded before the reader stopped.
    pub decoded: usize,
    /// Of those, how many the parity showed to be wrong.
    pub wrong: usize,
    /// How many more were needed.
    pub missing: usize,
    /// About how many more could have been lost. The untried clusters count as a sample of them
    /// fared.
    pub parity_left: usize,
}

/// The chance of each error at a base.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ErrorRates {
    /// That a burst of lost bases begins there.
    pub deletion: f64,
    /// That a burst of added bases comes before it.
    pub insertion: f64,
    /// That it is changed.
    pub substitution: f64,
    /// The shares of the bursts of 1, 2, 3, … bases.
    pub burst_lengths: Vec<f64>,
}

/// A pool that was not read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct OtherPool {
    /// Its ID, by which a reader can be asked for it.
    pub pool: PoolId,
    /// The bases in its strands.
    pub length: usize,
    /// Roughly how many reads are its.
    pub reads: u64,
}

impl ClusterCounts {
    /// The size that this percentage of the clusters does not pass.
    pub(crate) fn percentile(&self, percent: usize) -> usize {
        let (wanted, mut passed) =
            ((self.sizes.values().sum::<usize>() * percent).div_ceil(100), 0);
        let is_enough = |(_, count): &(&usize, &usize)| {
            passed += **count;
            passed >= wanted
        };
        self.sizes.iter().find(is_enough).map_or(0, |(&size, _)| size)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ReadCounts { total, used, unused, untried, without_primers, .. } = self.reads;
        write!(
            f,
            "Of {total} reads, {used} were used, {unused} gave no strand, and {untried} were not needed."
        )?;
        if self.reads.joined > 0 {
            write!(f, " {} were joined in pairs.", self.reads.joined)?;
        }
        if self.reads.assembled > 0 {
            write!(f, " {} were assembled as fragments.", self.reads.assembled)?;
        }
        if without_primers > 0 {
            write!(f, " {without_primers} had no primer.")?;
        }
        if !self.clusters.sizes.is_empty() {
            let ([low, middle, high], count) = (
                [10, 50, 90].map(|percent| self.clusters.percentile(percent)),
                self.clusters.sizes.values().sum::<usize>(),
            );
            write!(
                f,
                "\nThey form {count} clusters. The median size is {middle}, and four in five have from {low} to {high} reads."
            )?;
        }
        if let Some((
            pool,
            StrandCounts { length, total, needed, decoded, wrong, parity_left, .. },
        )) = self.pool.zip(self.strands)
        {
            // The total stands in the pool's first strand, beside the size. Without that strand it
            // is an estimate.
            let whose = if self.size.is_none() { "about" } else { "its" };
            write!(
                f,
                "\nPool {pool} needs {needed} of {whose} {total} strands of {length} bases. {decoded} were decoded"
            )?;
            if self.whole {
                write!(
                    f,
                    ", {wrong} of them wrongly, and about {parity_left} more could have been lost."
                )
            } else {
                write!(f, ".")
            }?;
        }
        if let Some(errors) = &self.errors {
            let [lost, added, changed] =
                [errors.deletion, errors.insertion, errors.substitution].map(|rate| 100.0 * rate);
            let shares: Vec<String> =
                errors.burst_lengths.iter().map(|share| format!("{:.0}%", 100.0 * share)).collect();
            write!(
                f,
                "\nFor each 100 bases there are {lost:.2} deletions, {added:.2} insertions and {changed:.2} substitutions."
            )?;
            // With fewer bursts than this, their lengths are not known.
            if lost + added >= 0.05 {
                write!(f, " The bursts of 1, 2, 3, … bases are {}.", shares.join(", "))?;
            }
        }
        self.other_pools.iter().try_for_each(|other| {
            write!(
                f,
                "\nAbout {} or more reads are of another pool, {}, and were left out.",
                other.reads, other.pool
            )
        })
    }
}
