//! A limit on the runs of one row.

use crate::error::BuildError;
use crate::math::ceil_log2;
use crate::params::MAX_LENGTH;
use crate::params::dim::check_burst;
use crate::word::{Bits, Scratch};

/// The paper's log(2n), rounded up.
pub(crate) fn paper_limit(length: usize) -> usize {
    ceil_log2(length as u64) + 1
}

/// A run limit on one row of an array: the bits at `first`, `first + stride`, and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LimitedRow {
    pub(crate) first: usize,
    pub(crate) stride: usize,
    pub(crate) limit: usize,
}

impl LimitedRow {
    /// Row `row`, counted from 0, of an array of `rows` rows has no run longer than `limit`.
    pub fn new(row: usize, rows: usize, limit: usize) -> Result<Self, BuildError> {
        Ok(Self {
            stride: check_burst(rows)?,
            first: BuildError::check_range("the row", row, 0..=rows - 1)?,
            limit: BuildError::check_range("the run limit", limit, 1..=MAX_LENGTH)?,
        })
    }

    /// Which row it is, counted from 0.
    pub fn row(self) -> usize {
        self.first
    }

    /// How many rows the array has.
    pub fn rows(self) -> usize {
        self.stride
    }

    /// The longest run.
    pub fn limit(self) -> usize {
        self.limit
    }

    /// The row's length in a word of `length` bits.
    pub fn length_in(self, length: usize) -> usize {
        burst_bits::row_len(length, self.stride, self.first)
    }

    /// The column where the row's first run that is too long begins.
    #[inline]
    pub(crate) fn first_violation(self, word: &Bits, scratch: &mut Scratch) -> Option<usize> {
        if self.stride == 1 {
            return burst_bits::first_long_run(word, self.limit);
        }
        scratch.with_word(|row, _| {
            burst_bits::row(word, self.stride, self.first, row);
            burst_bits::first_long_run(row, self.limit)
        })
    }

    /// Where the row's bit in `column` stands in the word.
    pub(crate) fn position(self, column: usize) -> usize {
        self.first + column * self.stride
    }
}
