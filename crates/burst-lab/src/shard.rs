//! Which part of a job to do.

use burst_codes::BuildError;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::ops::Range;

/// More parts than any job array has. It keeps a forged count from making a merge slow.
const MOST_PARTS: usize = 1 << 20;

/// Part I of N of a job, counted from 1. [`Part`](crate::Part) has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "[usize; 2]", into = "[usize; 2]")]
pub struct Shard {
    pub(crate) index: usize,
    pub(crate) count: usize,
}

impl Shard {
    pub(crate) const WHOLE: Self = Self { index: 1, count: 1 };

    /// Part `index` of `count`, for a count of up to 2^20.
    pub fn new(index: usize, count: usize) -> Result<Self, BuildError> {
        BuildError::check_range("the number of parts", count, 1..=MOST_PARTS)?;
        BuildError::check_range("the part's number", index, 1..=count)?;
        Ok(Self { index, count })
    }

    /// This part's stretch of the numbers below `all`.
    pub(crate) fn stretch_of(self, all: u64) -> Range<u64> {
        let end_of = |index: usize| (u128::from(all) * index as u128 / self.count as u128) as u64;
        end_of(self.index - 1)..end_of(self.index)
    }

    /// Whether `key` is this part's, when keys are dealt out in turn.
    pub(crate) fn has(self, key: u32) -> bool {
        key as usize % self.count == self.index - 1
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl TryFrom<[usize; 2]> for Shard {
    type Error = BuildError;

    fn try_from([index, count]: [usize; 2]) -> Result<Self, BuildError> {
        Self::new(index, count)
    }
}

impl From<Shard> for [usize; 2] {
    fn from(shard: Shard) -> Self {
        [shard.index, shard.count]
    }
}
