//! Encoding into two rows whose neighbouring columns differ.
//!
//! The first column takes two bits of the message. Each later one differs from the last in one of
//! three ways, so it takes a digit in base 3. The message is converted in short groups, which keeps
//! the time linear. Its remaining bits fill the rest of the array, row by row.

use crate::embedding::Embedding;
use crate::embedding::SimpleEmbedding;
use crate::error::{DecodeError, EncodeError};
use crate::word::{Bits, Scratch, Word};
use burst_bits as kernels;

/// 3^12 is just above 2^19, so a group wastes 0.02 bits.
const GROUP: usize = 12;

/// Whether some full column of the two rows equals the next.
pub(super) fn has_equal_columns(top: &Bits, bottom: &Bits) -> bool {
    (0..bottom.len().saturating_sub(1)).step_by(63).any(|start| {
        let columns = start..bottom.len().min(start + 64);
        let changes = |row: &Bits| {
            let bits = kernels::read_int(row, columns.clone());
            bits ^ bits >> 1
        };
        ((changes(top) | changes(bottom)).trailing_ones() as usize) < columns.len() - 1
    })
}

#[derive(Debug)]
pub(super) struct Ternary {
    length: usize,
    rows: usize,
    /// The columns that both rows have.
    columns: usize,
}

fn bits_in(digits: usize) -> usize {
    3_u64.pow(digits as u32).ilog2() as usize
}

impl Ternary {
    pub(super) fn new(length: usize, rows: usize) -> Self {
        Self { length, rows, columns: kernels::row_len(length, rows, 1) }
    }

    /// The bits that are wasted by converting in groups.
    pub(super) fn surplus(&self) -> f64 {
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
        (
            2 + digits / GROUP * bits_in(GROUP) + bits_in(digits % GROUP) + self.length
                - 2 * self.columns,
            self.length,
        )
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
            let mut column = kernels::read_int(take(2), 0..2);
            kernels::append_int(&mut rows[0], column, 1);
            kernels::append_int(&mut rows[1], column >> 1, 1);
            for (_, digits) in self.groups() {
                let mut value = kernels::read_int(take(bits_in(digits)), 0..bits_in(digits));
                let (mut top, mut bottom) = (0, 0);
                for digit in 0..digits {
                    column ^= value % 3 + 1;
                    value /= 3;
                    top |= (column & 1) << digit;
                    bottom |= (column >> 1) << digit;
                }
                kernels::append_int(&mut rows[0], top, digits);
                kernels::append_int(&mut rows[1], bottom, digits);
            }
            for (index, row) in rows.iter_mut().enumerate() {
                kernels::append(
                    row,
                    take(kernels::row_len(self.length, self.rows, index) - self.free_from(index)),
                );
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
            kernels::append_int(message, u64::from(rows[0][0]) | u64::from(rows[1][0]) << 1, 2);
            for (start, digits) in self.groups() {
                let [top, bottom] =
                    [0, 1].map(|row| kernels::read_int(&rows[row], start - 1..start + digits));
                let change = |digit: usize| {
                    (top ^ top >> 1) >> digit & 1 | ((bottom ^ bottom >> 1) >> digit & 1) << 1
                };
                let value = (0..digits)
                    .rev()
                    .try_fold(0, |value, digit| Some(3 * value + change(digit).checked_sub(1)?));
                let value = value
                    .filter(|value| value >> bits_in(digits) == 0)
                    .ok_or(DecodeError::NoMessage)?;
                kernels::append_int(message, value, bits_in(digits));
            }
            for (index, row) in rows.iter().enumerate() {
                kernels::append(message, &row[self.free_from(index)..]);
            }
            Ok(())
        })
    }
}
