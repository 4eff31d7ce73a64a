//! The rival test for a VT row and SVT rows, in linear time.
//!
//! A *rival* of a word is another word with the same syndrome, from which a burst can make the same
//! received word. A word without a rival can always be decoded, so only such words are sent. Two
//! words share a received word after an insertion exactly if they share one after a deletion, so
//! the test considers only deletions.
//!
//! # The idea
//!
//! The word is written into b rows, column by column. The syndrome holds each row's weighted sum
//! Σ i·x_i modulo that row's *modulus*, and the parity of each row but the first. An SVT row's
//! modulus is the width of its window.
//!
//! Call the b neighbouring bits that a burst deletes the *gap*. It holds one bit of each row. A
//! rival is the received word with a gap put back at another place. That gap holds the same bit of
//! each row, since the syndrome fixes which bit a row has lost: a parity does that for an SVT row,
//! and the VT row corrects its whole slip. So every rival arises by sliding the gap along the word.
//! Each step swaps the gap's bit of one row with that row's next bit:
//!
//! - If the two are equal, the word stays the same.
//! - If they differ, the row's sum changes by one. The sign depends only on the gap's bit, so the
//!   changes never cancel. Each row therefore just *counts* the differing bits that the gap passes.
//!
//! A count *comes round* when it reaches a multiple of its row's modulus, for then the row has its
//! old residue. There is a rival exactly if some bit has been counted and all counts are round at
//! once. Here b = 2, the second row's modulus is 2, and the gap is marked:
//!
//! ```text
//!           the word      2 steps on    4 steps on: a rival
//! row 0     [0] 0  0       0 [0] 0       0  0 [0]
//! row 1     [1] 0  0       0 [1] 0       0  0 [1]
//! counts    0 and 0       0 and 1       0 and 2
//! ```
//!
//! # Why it is fast
//!
//! The first row's modulus exceeds its length, so its count is round only while it is 0. The gap
//! must therefore stay within one run of the first row. The test takes each such run, and slides
//! the gap from every start in it, forwards and backwards. That is quadratic in the run's length,
//! but only runs of up to [`LONGEST_RUN`] = 64 columns are searched so. Each bit of the word thus
//! costs a bounded time. A longer run gets a cruder test, in one pass, which may report a rival
//! that does not exist but never misses one.

use super::chances::LONGEST_RUN;
use super::windows::{Array, share_with_rivals};
use super::{Narrow, first_start};
use crate::math::ones;
use crate::params::MAX_BURST;
use crate::traits::RivalTest;
use crate::word::{Bits, Scratch};
use alloc::vec::Vec;
use burst_bits as kernels;
use core::ops::Range;

/// No count gets this high in a run that is searched, so it stands for any larger modulus.
const UNREACHABLE: usize = LONGEST_RUN + 1;

/// The lists of moduli are repeated, so that no index into them needs a division. An index is the
/// sum of three numbers below b: the row where a stretch begins, the rows from there to the gap's
/// start, and the rows from there to the passed bit.
const REPEATS: usize = 3;

/// The rival test. It handles bits a *chunk* at a time: as many whole columns as fit in 64 bits.
#[derive(Debug)]
pub(in crate::combinators) struct GapWalk {
    rows: usize,
    /// The rows' moduli, in the order in which a gap meets them as it slides in each direction.
    forward_moduli: Vec<u8>,
    backward_moduli: Vec<u8>,
    /// No count comes round in a run of fewer columns than this.
    least_modulus: usize,
    /// The number of bits in a chunk.
    chunk_len: usize,
    /// A chunk with a 1 at the start of each column.
    column_starts: u64,
    /// Each position in a chunk, modulo the number of rows.
    row_of_bit: [u8; 64],
    /// About the share of all words that have a rival.
    share: f64,
}

/// The lowest `count` of `bits`, for a count from 1 to 64.
#[inline(always)]
fn lowest(bits: u64, count: usize) -> u64 {
    bits & (u64::MAX >> (64 - count))
}

impl GapWalk {
    /// The test for `code`, which gives the length and the SVT rows' windows.
    pub(in crate::combinators) fn new(code: &Narrow) -> Self {
        let rows = code.windows.len() + 1;
        let later_moduli = code.windows.iter().map(|&window| window.min(UNREACHABLE) as u8);
        let moduli = [UNREACHABLE as u8].into_iter().chain(later_moduli);
        let chunk_columns = 64 / rows;
        Self {
            rows,
            forward_moduli: moduli.clone().cycle().take(REPEATS * rows).collect(),
            backward_moduli: moduli.clone().rev().cycle().take(REPEATS * rows).collect(),
            least_modulus: moduli.min().map_or(1, usize::from),
            chunk_len: chunk_columns * rows,
            column_starts: (0..chunk_columns).map(|column| 1 << (column * rows)).sum(),
            row_of_bit: core::array::from_fn(|bit| (bit % rows) as u8),
            share: share_with_rivals(Array { length: code.length, symbols: None }, &code.windows),
        }
    }

    /// The first run of `first_row`, from `column` on, in which a count can come round.
    #[inline]
    fn next_long_run(&self, first_row: &Bits, column: usize) -> Option<Range<usize>> {
        let skipped = if self.least_modulus == 1 {
            // Every run is long enough.
            (column < first_row.len()).then_some(0)?
        } else {
            kernels::first_long_run(&first_row[column..], self.least_modulus - 1)?
        };
        Some(kernels::run_at(first_row, column + skipped))
    }

    /// Whether a gap finds a rival while it stays in this `run` of the first row.
    #[inline]
    fn has_rival_in_run(&self, word: &Bits, run: Range<usize>) -> bool {
        // The gap can use the *stretch* of the word between the first row's bits around the run.
        // That begins with the earliest burst that takes the run's first bit.
        let start = first_start(run.start, self.rows);
        let end = word.len().min(run.end * self.rows);

        if run.len() > LONGEST_RUN {
            // Sliding from every start takes time quadratic in the run's length. So here any bit
            // that differs from the next one in its row is taken for a rival.
            return !kernels::equal(&word[start..end - self.rows], &word[start + self.rows..end]);
        }
        if end - start <= 64 {
            // A short stretch is read from the word only once.
            let bits = kernels::read_int(word, start..end);
            return self.has_rival_in_stretch(start..end, |at, count| lowest(bits >> at, count));
        }
        self.has_rival_in_stretch(start..end, |at, count| {
            kernels::read_int(word, start + at..start + at + count)
        })
    }

    /// Whether a gap finds a rival in either direction within a `stretch` of the word.
    /// `read(at, count)` gives `count` bits from position `at` of the stretch, the first lowest.
    #[inline]
    fn has_rival_in_stretch(
        &self,
        stretch: Range<usize>,
        read: impl Fn(usize, usize) -> u64 + Copy,
    ) -> bool {
        let length = stretch.len();
        let row_of_start = stretch.start % self.rows;
        if self.comes_round_from_any_start(length, read, &self.forward_moduli[row_of_start..]) {
            return true;
        }

        // Sliding backwards is sliding forwards in the reversed stretch.
        let read_reversed = |at: usize, count: usize| {
            read(length - at - count, count).reverse_bits() >> (64 - count)
        };
        let row_of_end = (stretch.end - 1) % self.rows;
        let moduli = &self.backward_moduli[self.rows - 1 - row_of_end..];
        self.comes_round_from_any_start(length, read_reversed, moduli)
    }

    /// Whether a gap finds a rival by sliding forwards from any start in a stretch of `length`
    /// bits. `moduli` begins with the row of the stretch's first bit.
    #[inline]
    fn comes_round_from_any_start(
        &self,
        length: usize,
        read: impl Fn(usize, usize) -> u64 + Copy,
        moduli: &[u8],
    ) -> bool {
        // After any later start, too few columns are left for a count to come round.
        let starts = length.saturating_sub(self.least_modulus * self.rows);
        (0..starts).step_by(self.chunk_len).any(|at| {
            let count = self.chunk_len.min(starts - at);
            // A gap whose first step changes nothing finds just what the next start finds. So only
            // those starts are tried whose bit differs from the next one in its row.
            let worth_trying = read(at, count) ^ read(at + self.rows, count);
            ones(worth_trying).any(|offset| {
                let row = usize::from(self.row_of_bit[offset]);
                self.comes_round(at + offset, length, read, &moduli[row..])
            })
        })
    }

    /// Whether all counts come round at once as the gap slides from `start` to the end of a stretch
    /// of `length` bits. Its first step must pass a differing bit. Rows are numbered from that of
    /// the gap's first bit, in `moduli` too.
    #[inline]
    fn comes_round(
        &self,
        start: usize,
        length: usize,
        read: impl Fn(usize, usize) -> u64,
        moduli: &[u8],
    ) -> bool {
        // The product is a chunk with the gap's bits in every column.
        let gap_in_each_column = read(start, self.rows) * self.column_starts;
        let differing_from = |at: usize| {
            let count = self.chunk_len.min(length - at);
            lowest(read(at, count) ^ gap_in_each_column, count)
        };

        // A shortcut: the first step makes the gap's leading row count, so that row must count up
        // to its modulus. Most stretches are short, and have too few differing bits in that row.
        let after_gap = start + self.rows;
        if length - after_gap <= self.chunk_len {
            let in_leading_row = differing_from(after_gap) & self.column_starts;
            if in_leading_row.count_ones() < moduli[0].into() {
                return false;
            }
        }

        // Each count is kept modulo its row's modulus, and `rows_off` of them are not 0.
        let mut counts = [0_u8; MAX_BURST];
        let mut rows_off = 0_u8;
        for at in (after_gap..length).step_by(self.chunk_len) {
            for offset in ones(differing_from(at)) {
                let row = usize::from(self.row_of_bit[offset]);
                let count = counts[row] + 1;
                let was_round = count == 1;
                let is_round = count == moduli[row];
                rows_off = rows_off + u8::from(was_round) - u8::from(is_round);
                if rows_off == 0 {
                    return true;
                }
                counts[row] = if is_round { 0 } else { count };
            }
        }
        false
    }
}

impl RivalTest for GapWalk {
    fn has_rival(&self, word: &Bits, scratch: &mut Scratch) -> bool {
        scratch.with_word(|first_row, _| {
            kernels::row(word, self.rows, 0, first_row);
            let mut column = 0;
            while let Some(run) = self.next_long_run(first_row, column) {
                column = run.end;
                if self.has_rival_in_run(word, run) {
                    return true;
                }
            }
            false
        })
    }

    fn share(&self) -> f64 {
        self.share
    }
}
