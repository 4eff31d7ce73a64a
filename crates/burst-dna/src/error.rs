//! Why a pool was not written, or a file did not come back.

use burst_codes::BuildError;
use serde::Serialize;
use thiserror::Error;

/// Why a pool was not written, or a file did not come back.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum PoolError {
    /// A setting or an input cannot be used, or is past a limit.
    #[error("{0}")]
    Invalid(String),
    /// A read has this character, which is no base.
    #[error("expected A, C, G, T or N, found {0:?}")]
    NoBase(char),
    /// The reads do not give the file. The [report](crate::Report) has the figures.
    #[error("{explanation}")]
    #[non_exhaustive]
    NotRecovered {
        /// The likeliest reason.
        cause: Cause,
        /// That reason in words, with what would help.
        explanation: String,
    },
}

impl From<BuildError> for PoolError {
    fn from(error: BuildError) -> Self {
        Self::Invalid(error.to_string())
    }
}

/// The likeliest reason that a file did not come back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Cause {
    /// No read is as long as a strand.
    NoReads,
    /// No primers were given, and many reads share a stretch of bases.
    PrimersNotGiven,
    /// Primers were given, and most reads lack them.
    PrimersNotFound,
    /// No strand of a pool was recognised, or none of the pool that was asked for.
    NoPool,
    /// Too few of the pool's strands could be decoded.
    TooFewStrands,
    /// Enough strands were decoded, but the file does not pass its check.
    FailedCheck,
}

/// What a run lacks, if it gives too few strands or none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Shortage {
    /// The two reads of a pair leave a gap between them. A run with more cycles would help.
    PairsDoNotMeet,
    /// The reads are pieces of strands, and too few strands can be put together from them.
    Fragments,
    /// The reads are copies of too few molecules, so more reads of this sample would not help.
    TooFewMolecules,
    /// More reads of this sample would help.
    TooFewReads,
}
