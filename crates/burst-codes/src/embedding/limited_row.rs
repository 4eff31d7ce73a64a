//! A limit on the runs of one row.

use crate::alphabet_size::AlphabetSize;
use crate::error::BuildError;
use crate::math::digits_for;
use crate::params::MAX_LENGTH;
use crate::params::dim::check_burst;
use crate::word::{Bits, Scratch, unpacked};

/// The paper's log(2n), rounded up.
pub(crate) fn paper_limit(length: usize) -> usize {
    usual_limit(length, AlphabetSize::BITS)
}

/// The same for a row of m `symbols` out of q: ⌈log_q m⌉ + 1. At most one row in q breaks it.
pub(crate) fn usual_limit(symbols: usize, alphabet_size: AlphabetSize) -> usize {
    digits_for(symbols, alphabet_size.q()) + 1
}

/// A run limit on one row of an array: the symbols at `first`, `first + stride`, and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LimitedRow {
    pub(crate) first: usize,
    pub(crate) stride: usize,
    pub(crate) limit: usize,
    pub(crate) alphabet_size: AlphabetSize,
}

impl LimitedRow {
    /// Row `row`, counted from 0, of an array of `rows` rows has no run longer than `limit`.
    pub fn new(row: usize, rows: usize, limit: usize) -> Result<Self, BuildError> {
        Ok(Self {
            stride: check_burst(rows)?,
            first: BuildError::check_range("the row", row, 0..=rows - 1)?,
            limit: BuildError::check_range("the run limit", limit, 1..=MAX_LENGTH)?,
            alphabet_size: AlphabetSize::BITS,
        })
    }

    /// The same limit for an array of symbols, where [`new`](Self::new) gives one of bits.
    #[must_use]
    pub fn over(self, alphabet_size: AlphabetSize) -> Self {
        Self { alphabet_size, ..self }
    }

    /// The size of the alphabet whose runs it limits.
    pub fn alphabet_size(self) -> AlphabetSize {
        self.alphabet_size
    }

    pub(crate) fn is_of_bits(self) -> bool {
        self.alphabet_size == AlphabetSize::BITS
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

    /// How many symbols the row has in a word of `length` bits.
    pub fn length_in(self, length: usize) -> usize {
        burst_bits::row_len(self.alphabet_size.symbols_in(length), self.stride, self.first)
    }

    /// At most this share of the words of `length` bits breaks the limit, by the union bound.
    pub(super) fn most_breaking(self, length: usize) -> f64 {
        let starts = self.length_in(length).saturating_sub(self.limit);
        starts as f64 * libm::pow(self.alphabet_size.q() as f64, -(self.limit as f64))
    }

    /// The column where the row's first run that is too long begins.
    #[inline]
    pub(crate) fn first_violation(self, word: &Bits, scratch: &mut Scratch) -> Option<usize> {
        if !self.is_of_bits() {
            return self.first_long_run_of_symbols(word, scratch);
        }
        if self.stride == 1 {
            return burst_bits::first_long_run(word, self.limit);
        }
        scratch.with_word(|row, _| {
            burst_bits::row(word, self.stride, self.first, row);
            burst_bits::first_long_run(row, self.limit)
        })
    }

    fn first_long_run_of_symbols(self, word: &Bits, scratch: &mut Scratch) -> Option<usize> {
        if self.stride == 1 {
            return scratch.with_unpacked(self.alphabet_size, word, |row, _| {
                unpacked::first_long_run(row, self.limit)
            });
        }
        scratch.with_unpacked_rows(self.alphabet_size, word, self.stride, |by_row, _| {
            let row = unpacked::rows_of(by_row, self.stride).nth(self.first)?;
            unpacked::first_long_run(row, self.limit)
        })
    }

    /// Where the row's bit in `column` stands in the word.
    pub(crate) fn position(self, column: usize) -> usize {
        self.first + column * self.stride
    }
}
