//! A baseline from rows that show when they are shifted.

use crate::channel::{BurstChannel, Bursts};
use crate::embedding::{Constraint, Embedding, SimpleEmbedding};
use crate::error::{BuildError, DecodeError, EncodeError, Violation};
use crate::params::{Build, Dim, Dyn, MAX_LENGTH, Model, Params};
use crate::traits::{BurstCode, Family};
use crate::word::{Bits, Scratch, Syndrome, Word, length_change};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::marker::PhantomData;

/// The columns' parities are cut into residues of this many bits.
const DIGIT_BITS: usize = 32;

/// Rows from a comma-free code, and parity down the columns: a burst of 1 to `B` bits, for two fifths of n at b = 4.
/// It follows the idea of Bours, as the paper reports it, and is a baseline and not his code.
///
/// With s = max(b, 2), a row has 5s bits. It begins with s zeros and a one, and each s-th bit after those
/// is a one as well, so that beginning is found nowhere else. The first row that lacks it, or the one
/// before, is where the burst struck. No burst reaches the data of two rows, so one row of parity rebuilds it.
///
/// ```
/// use burst_codes::{CommaFree, prelude::*};
///
/// let code = Code::<CommaFree<U4>>::new(960)?;
/// assert_eq!(code.redundancy(), 396);
/// let message = Word::repeat(false, code.message_len());
/// assert_eq!(code.decode(&code.encode(&message)?[3..])?.message(), message);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct CommaFree<B = Dyn> {
    grid: Grid,
    channel: Bursts,
    size: PhantomData<B>,
}

/// The rows of a word. The last may be cut short.
#[derive(Clone, Copy, Debug)]
struct Grid {
    length: usize,
    zeros: usize,
}

impl Grid {
    fn row_len(self) -> usize {
        5 * self.zeros
    }

    /// The bit at `at` in every word, unless it is free.
    fn fixed(self, at: usize) -> Option<bool> {
        let column = at % self.row_len();
        (column < self.zeros || column.is_multiple_of(self.zeros)).then_some(column >= self.zeros)
    }

    /// The free places before `end`.
    fn free(self, end: usize) -> impl Iterator<Item = usize> {
        (0..end).filter(move |&at| self.fixed(at).is_none())
    }

    fn columns(self) -> usize {
        4 * (self.zeros - 1)
    }

    /// Sets the free bits of one row so that the columns have these parities.
    fn rebuild(self, word: &mut Word, row: usize, parities: &Syndrome) {
        let start = row * self.row_len();
        let found = self.parities(word);
        for (column, at) in
            self.free(self.row_len()).enumerate().filter(|(_, at)| start + at < self.length)
        {
            let wanted = parities.residues().get(column / DIGIT_BITS).copied().unwrap_or(0);
            let bit = word[start + at]
                ^ ((wanted ^ found[column / DIGIT_BITS]) >> (column % DIGIT_BITS) & 1 == 1);
            word.set(start + at, bit);
        }
    }

    fn parities(self, word: &Bits) -> [u64; 8] {
        let mut digits = [0; 8];
        for (at, column) in self.free(self.length).zip((0..self.columns()).cycle()) {
            digits[column / DIGIT_BITS] ^= u64::from(word[at]) << (column % DIGIT_BITS);
        }
        digits
    }
}

impl<B: Dim> Build for CommaFree<B> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let size = B::value(params)?;
        let grid = Grid { length, zeros: size.max(2) };
        BuildError::check_range("the length n", length, grid.row_len()..=MAX_LENGTH)?;
        Ok(Self { grid, channel: Bursts::new(Model::AtMost, size)?, size: PhantomData })
    }
}

impl<B: Dim> Family for CommaFree<B> {
    fn length(&self) -> usize {
        self.grid.length
    }

    fn moduli(&self) -> Vec<u64> {
        let columns = self.grid.columns();
        (0..columns).step_by(DIGIT_BITS).map(|done| 1 << DIGIT_BITS.min(columns - done)).collect()
    }

    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        if word.iter().by_vals().enumerate().any(|(at, bit)| self.grid.fixed(at) == Some(!bit)) {
            return Err(Violation::Constraint);
        }
        let digits = self.grid.parities(word);
        digits[..self.grid.columns().div_ceil(DIGIT_BITS)]
            .iter()
            .for_each(|&digit| out.push(digit));
        Ok(())
    }

    fn constraint(&self) -> Result<Constraint, BuildError> {
        Ok(Constraint::shaped(Box::new(Filling { grid: self.grid, parities: None })))
    }

    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        syndrome.check(self).ok()?;
        Some(Box::new(Filling { grid: self.grid, parities: Some(syndrome.clone()) }))
    }
}

impl<B: Dim> BurstCode for CommaFree<B> {
    fn channel(&self) -> &dyn BurstChannel {
        &self.channel
    }

    fn propose(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        _: &mut Scratch,
    ) -> Result<(), DecodeError> {
        let (grid, change) = (self.grid, length_change(self.length(), received.len()));
        let (rows, row_len) = (grid.length.div_ceil(grid.row_len()), grid.row_len());
        let begins_row = |row: usize| {
            received
                .get(row * row_len..=row * row_len + grid.zeros)
                .is_some_and(|start| start.first_one() == Some(grid.zeros))
        };
        let shifted = (0..rows).find(|&row| !begins_row(row)).unwrap_or(rows);
        for row in shifted.saturating_sub(1)..rows.min(shifted + 1) {
            let read = |at: usize| {
                received
                    .get(if at < row * row_len { at } else { at.wrapping_add_signed(change) })
                    .is_some_and(|bit| *bit)
            };
            word.clear();
            word.extend((0..grid.length).map(|at| grid.fixed(at).unwrap_or_else(|| read(at))));
            grid.rebuild(word, row, syndrome);
            if self.channel.contains(word, received)
                && grid.parities(word).starts_with(syndrome.residues())
            {
                return Ok(());
            }
        }
        Err(DecodeError::NoCodeword)
    }
}

/// The message fills the free places in order. With `parities`, it leaves the first row to those.
#[derive(Debug)]
struct Filling {
    grid: Grid,
    parities: Option<Syndrome>,
}

impl Filling {
    fn places(&self) -> impl Iterator<Item = usize> {
        self.grid
            .free(self.grid.length)
            .skip(self.parities.as_ref().map_or(0, |_| self.grid.columns()))
    }
}

impl SimpleEmbedding for Filling {
    fn lengths(&self) -> (usize, usize) {
        let Grid { length, .. } = self.grid;
        let rows = length / self.grid.row_len() - usize::from(self.parities.is_some());
        (rows * self.grid.columns() + self.grid.free(length % self.grid.row_len()).count(), length)
    }

    fn write(&self, message: &Bits, word: &mut Word, _: &mut Scratch) -> Result<(), EncodeError> {
        word.extend((0..self.grid.length).map(|at| self.grid.fixed(at) == Some(true)));
        self.places().zip(message).for_each(|(at, bit)| word.set(at, *bit));
        self.parities.iter().for_each(|parities| self.grid.rebuild(word, 0, parities));
        Ok(())
    }

    fn read(&self, word: &Bits, message: &mut Word, _: &mut Scratch) -> Result<(), DecodeError> {
        message.extend(self.places().map(|at| word[at]));
        Ok(())
    }
}
