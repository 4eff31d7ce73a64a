//! What a writer has chosen, as figures and in sentences.

use crate::format::PoolId;
use serde::{Deserialize, Deserializer, Serialize};
use std::fmt;

/// The most bases in an oligo of Twist's oligo pools, and also of IDT's oPools.
const LONGEST_OLIGO: usize = 350;

/// The most oligos in one of IDT's oPools, at their smallest scale.
const MOST_IN_OPOOL: usize = 20_000;

/// The cycles of each read in Illumina's common kits for pairs.
const PAIRED_KITS: [usize; 5] = [75, 100, 150, 250, 300];

/// A reader recognises a pool by so many of its strands.
const STRANDS_TO_RECOGNISE: usize = 3;

/// What a [`PoolWriter`](crate::PoolWriter) has chosen. `Display` says it in sentences.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// What tells this pool from others.
    #[serde(deserialize_with = "pool_id")]
    pub pool: PoolId,
    /// The bytes in the file.
    pub size: usize,
    /// The bases in a strand, between its primers.
    pub length: usize,
    /// The bits of the file for each of those bases. A small file gets less than was asked for.
    pub density: f64,
    /// The strands in the pool.
    pub strands: usize,
    /// How many of them give the file back, whichever they are. In a pool of several blocks, each
    /// needs its share.
    pub needed_strands: usize,
    /// The blocks of the parity.
    pub blocks: usize,
    /// The bytes of data or of parity in a strand.
    pub payload_bytes: usize,
    /// The bits of checks in a strand.
    pub check_bits: usize,
    /// An estimate of the nanopore reads that a run needs for each strand, on average, with the
    /// tree code.
    pub nanopore_depth: Option<f64>,
    /// The bases in an oligo, which is a strand with its primers. A single read of at least so many
    /// cycles covers it. This is 0 in a plan that was stored without it.
    #[serde(default)]
    pub oligo_length: usize,
    /// The least cycles of each read of a pair, for the two to cover the oligo together. This too
    /// is 0 in a plan that was stored without it.
    #[serde(default)]
    pub paired_cycles: usize,
}

fn pool_id<'de, D: Deserializer<'de>>(from: D) -> Result<PoolId, D::Error> {
    String::deserialize(from)?.parse().map_err(serde::de::Error::custom)
}

impl Plan {
    /// A warning if the oligos are longer than the common suppliers make them.
    pub fn warning(&self) -> Option<String> {
        let length = self.oligo_length;
        (length > LONGEST_OLIGO).then(|| format!(
            "an oligo has {length} bases, but Twist's oligo pools and IDT's oPools end at {LONGEST_OLIGO}; ask your supplier, or write shorter strands"
        ))
    }

    /// A warning if the strands are too many for the sheet of oPools.
    #[doc(hidden)]
    pub fn opools_warning(&self) -> Option<String> {
        let strands = self.strands;
        (strands > MOST_IN_OPOOL).then(|| format!(
            "the pool has {strands} oligos, but one of IDT's oPools has at most {MOST_IN_OPOOL}; order it in parts, and mix them"
        ))
    }

    fn say_covering_reads(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { length, oligo_length, paired_cycles, .. } = self;
        let primers = if oligo_length > length { "with its primers" } else { "without primers" };
        write!(
            f,
            "An oligo has {oligo_length} bases {primers}. It takes single reads of at least {oligo_length} cycles, or pairs of at least {paired_cycles}"
        )?;
        match PAIRED_KITS.iter().find(|&cycles| cycles >= paired_cycles) {
            Some(cycles) => writeln!(f, ", such as Illumina's 2 x {cycles}."),
            None => writeln!(f, ", which is more than Illumina's common kits give."),
        }
    }

    fn say_needed_strands(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let needed = self.needed_strands;
        let percent = 100.0 * needed as f64 / self.strands as f64;
        let which = if self.blocks == 1 { "Any" } else { "A little over" };
        write!(f, "{which} {needed} of the strands ({percent:.1}%) give the file back.")?;
        if needed < STRANDS_TO_RECOGNISE {
            write!(f, " A reader still needs three, to recognise the pool by.")?;
        }
        if let Some(depth) = self.nanopore_depth {
            write!(f, " That should take about {depth:.1} nanopore reads a strand.")?;
        }
        Ok(())
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { pool, size, length, density, strands, payload_bytes, check_bits, .. } = self;
        writeln!(
            f,
            "Pool {pool} holds {size} bytes in {strands} strands of {length} bases, which is {density:.3} bits a base."
        )?;
        writeln!(
            f,
            "Each strand has {payload_bytes} bytes of data or parity, and {check_bits} bits of checks."
        )?;
        if self.oligo_length > 0 {
            self.say_covering_reads(f)?;
        }
        self.say_needed_strands(f)
    }
}
