//! Encoding into two rows whose neighbouring columns differ.
//!
//! The first column takes two bits of the message. Each later one differs from the last in one of
//! three ways, so it takes a digit in base 3. The message is converted in short groups, which keeps
//! the time linear. Its remaining bits fill the rest of the array, row by row.
//!
//! A column is a number from 0 to 3, whose low bit is the top row's. Digit d changes it by an xor
//! with d + 1, which is never 0.

use crate::embedding::{Embedding, SimpleEmbedding};
use crate::error::{DecodeError, EncodeError};
use crate::word::{Bits, Scratch, Word};
use burst_bits as kernels;
use core::ops::Range;

/// 3^12 is just above 2^19, so a group wastes 0.02 bits.
const GROUP: usize = 12;

/// The bits of a column in the two rows.
const COLUMN_BITS: usize = 2;

/// Bit i tells whether `row` changes after the i-th of these `columns`, of which there are at most
/// 64. The bit of the last column means nothing.
#[inline]
fn changes(row: &Bits, columns: Range<usize>) -> u64 {
    let bits = kernels::read_int(row, columns);
    bits ^ (bits >> 1)
}

/// Whether some full column of the two rows equals the next.
pub(super) fn has_equal_columns(top: &Bits, bottom: &Bits) -> bool {
    // 64 columns hold 63 pairs of neighbours, so the pieces overlap by a column.
    (0..bottom.len().saturating_sub(1)).step_by(63).any(|start| {
        let end = bottom.len().min(start + 64);
        let pairs = end - start - 1;
        let differing = changes(top, start..end) | changes(bottom, start..end);
        (differing.trailing_ones() as usize) < pairs
    })
}

#[derive(Debug)]
pub(super) struct Ternary {
    length: usize,
    rows: usize,
    /// The columns that both rows have.
    columns: usize,
}

/// The bits of the message that so many digits hold.
fn bits_in(digits: usize) -> usize {
    3_u64.pow(digits as u32).ilog2() as usize
}

/// Appends a column to the first two `rows` for each of the `digits` of `value`, the lowest first.
/// `column` is the last column so far, and is kept so.
#[inline]
fn write_group(mut value: u64, digits: usize, column: &mut u64, rows: &mut [Word]) {
    let mut top = 0;
    let mut bottom = 0;
    for digit in 0..digits {
        *column ^= value % 3 + 1;
        value /= 3;
        top |= (*column & 1) << digit;
        bottom |= (*column >> 1) << digit;
    }
    kernels::append_int(&mut rows[0], top, digits);
    kernels::append_int(&mut rows[1], bottom, digits);
}

/// The value of the group of `digits` that begins in column `start`, if the encoder can write it.
#[inline]
fn read_group(rows: &[Word], start: usize, digits: usize) -> Option<u64> {
    let top = changes(&rows[0], start - 1..start + digits);
    let bottom = changes(&rows[1], start - 1..start + digits);
    let mut value = 0;
    for digit in (0..digits).rev() {
        let change = (top >> digit & 1) | (bottom >> digit & 1) << 1;
        value = 3 * value + change.checked_sub(1)?;
    }
    (value >> bits_in(digits) == 0).then_some(value)
}

impl Ternary {
    pub(super) fn new(length: usize, rows: usize) -> Self {
        Self { length, rows, columns: kernels::row_len(length, rows, 1) }
    }

    /// The bits that are wasted by converting in groups.
    pub(super) fn surplus(&self) -> f64 {
        // The constraint itself leaves each later column three of its four values.
        let constraint = (self.columns - 1) as f64 * (2.0 - libm::log2(3.0));
        (self.length - self.message_len()) as f64 - constraint
    }

    /// The first column of each group, and its number of digits.
    fn groups(&self) -> impl Iterator<Item = (usize, usize)> {
        (1..self.columns).step_by(GROUP).map(|start| (start, GROUP.min(self.columns - start)))
    }

    /// Where the bits of `row` begin that are in no full column of the first two rows.
    fn free_from(&self, row: usize) -> usize {
        if row < 2 { self.columns } else { 0 }
    }
}

impl SimpleEmbedding for Ternary {
    #[inline]
    fn lengths(&self) -> (usize, usize) {
        let digits = self.columns - 1;
        let in_digits = digits / GROUP * bits_in(GROUP) + bits_in(digits % GROUP);
        let free = self.length - COLUMN_BITS * self.columns;
        (COLUMN_BITS + in_digits + free, self.length)
    }

    fn write(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), EncodeError> {
        scratch.with_rows(self.rows, |rows, _| {
            let mut rest = message;
            let mut take = |count: usize| {
                let taken;
                (taken, rest) = rest.split_at(count);
                taken
            };
            rows.iter_mut().for_each(Word::clear);
            let mut column = kernels::read_int(take(COLUMN_BITS), 0..COLUMN_BITS);
            kernels::append_int(&mut rows[0], column, 1);
            kernels::append_int(&mut rows[1], column >> 1, 1);
            for (_, digits) in self.groups() {
                let bits = take(bits_in(digits));
                let value = kernels::read_int(bits, 0..bits.len());
                write_group(value, digits, &mut column, rows);
            }
            for (index, row) in rows.iter_mut().enumerate() {
                let row_len = kernels::row_len(self.length, self.rows, index);
                kernels::append(row, take(row_len - self.free_from(index)));
            }
            kernels::merge(rows, word);
        });
        Ok(())
    }

    fn read(
        &self,
        word: &Bits,
        message: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        scratch.with_rows(self.rows, |rows, _| {
            kernels::split(word, rows);
            let first_column = u64::from(rows[0][0]) | u64::from(rows[1][0]) << 1;
            kernels::append_int(message, first_column, COLUMN_BITS);
            for (start, digits) in self.groups() {
                let value = read_group(rows, start, digits).ok_or(DecodeError::NoMessage)?;
                kernels::append_int(message, value, bits_in(digits));
            }
            for (index, row) in rows.iter().enumerate() {
                kernels::append(message, &row[self.free_from(index)..]);
            }
            Ok(())
        })
    }
}
