//! A baseline from rows that show when they are shifted.

use super::digits::{self, DIGIT_BITS};
use crate::channel::{BurstChannel, Bursts};
use crate::embedding::{Constraint, Embedding, SimpleEmbedding};
use crate::error::{BuildError, DecodeError, EncodeError, Violation};
use crate::params::{Build, Dim, Dyn, MAX_BURST, MAX_LENGTH, Model, Params};
use crate::traits::{BurstCode, Family};
use crate::word::{Bits, Scratch, Syndrome, Word, length_change};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::marker::PhantomData;

/// A row has this many stretches of s bits. The first is all zeros, and each of the others is a one
/// and s − 1 free bits.
const STRETCHES: usize = 5;

/// The digits that the columns' parities fill at the largest burst size.
const MAX_DIGITS: usize = ((STRETCHES - 1) * (MAX_BURST - 1)).div_ceil(DIGIT_BITS);

/// Rows from a comma-free code, and parity down the columns: a burst of 1 to `B` bits, for two
/// fifths of n at b = 4. It follows the idea of Bours, as the paper reports it, and is a baseline
/// and not his code.
///
/// With s = max(b, 2), a row has 5s bits. It begins with s zeros and a one, and each s-th bit after
/// those is a one as well, so that beginning is found nowhere else. The first row that lacks it, or
/// the one before, is where the burst struck. No burst reaches the data of two rows, so one row of
/// parity rebuilds it.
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
    /// The number s of zeros that begin a row.
    zeros: usize,
}

impl Grid {
    fn row_len(self) -> usize {
        STRETCHES * self.zeros
    }

    /// The bit that every word has at `at`, or `None` if that place is free.
    fn fixed(self, at: usize) -> Option<bool> {
        let in_row = at % self.row_len();
        if in_row < self.zeros {
            Some(false)
        } else if in_row.is_multiple_of(self.zeros) {
            Some(true)
        } else {
            None
        }
    }

    /// The free places before `end`.
    fn free(self, end: usize) -> impl Iterator<Item = usize> {
        (0..end).filter(move |&at| self.fixed(at).is_none())
    }

    /// The number of free places in a row. Only these columns have a parity.
    fn columns(self) -> usize {
        (STRETCHES - 1) * (self.zeros - 1)
    }

    /// The parity of each column, as digits.
    fn parities(self, word: &Bits) -> [u64; MAX_DIGITS] {
        let mut digits = [0; MAX_DIGITS];
        let columns = (0..self.columns()).cycle();
        for (at, column) in self.free(self.length).zip(columns) {
            digits[column / DIGIT_BITS] ^= u64::from(word[at]) << (column % DIGIT_BITS);
        }
        digits
    }

    /// Sets the free bits of one row so that the columns have the `wanted` parities.
    fn rebuild(self, word: &mut Word, row: usize, wanted: &Syndrome) {
        let found = self.parities(word);
        for (column, in_row) in self.free(self.row_len()).enumerate() {
            let at = row * self.row_len() + in_row;
            if at >= self.length {
                break;
            }
            let is_wrong = digits::bit(wanted.residues(), column) != digits::bit(&found, column);
            let bit = word[at] ^ is_wrong;
            word.set(at, bit);
        }
    }

    /// Whether `received` has the s zeros and the one that begin `row` in their place.
    fn begins_row(self, received: &Bits, row: usize) -> bool {
        let start = row * self.row_len();
        let beginning = received.get(start..=start + self.zeros);
        beginning.is_some_and(|bits| bits.first_one() == Some(self.zeros))
    }

    /// Sets `word` to the fixed bits and the free bits of `received`, with the rows from
    /// `struck_row` on moved back to where they were sent.
    fn realign(self, received: &Bits, struck_row: usize, word: &mut Word) {
        let change = length_change(self.length, received.len());
        let shifted_from = struck_row * self.row_len();
        let read = |at: usize| {
            let now_at = if at < shifted_from { at } else { at.wrapping_add_signed(change) };
            received.get(now_at).is_some_and(|bit| *bit)
        };
        word.clear();
        word.extend((0..self.length).map(|at| self.fixed(at).unwrap_or_else(|| read(at))));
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
        digits::moduli(self.grid.columns())
    }

    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        let contradicts_grid = |(at, bit): (usize, bool)| self.grid.fixed(at) == Some(!bit);
        if word.iter().by_vals().enumerate().any(contradicts_grid) {
            return Err(Violation::Constraint);
        }
        let digit_count = self.grid.columns().div_ceil(DIGIT_BITS);
        for &digit in &self.grid.parities(word)[..digit_count] {
            out.push(digit);
        }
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
        let grid = self.grid;
        let rows = grid.length.div_ceil(grid.row_len());
        let first_shifted = (0..rows).find(|&row| !grid.begins_row(received, row)).unwrap_or(rows);
        // The burst struck the first row whose beginning is out of place, or the row before.
        for row in first_shifted.saturating_sub(1)..rows.min(first_shifted + 1) {
            grid.realign(received, row, word);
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
    /// How many free places at the start of the word hold parity.
    fn parity_len(&self) -> usize {
        if self.parities.is_some() { self.grid.columns() } else { 0 }
    }

    /// The places of the message's bits.
    fn places(&self) -> impl Iterator<Item = usize> {
        self.grid.free(self.grid.length).skip(self.parity_len())
    }
}

impl SimpleEmbedding for Filling {
    fn lengths(&self) -> (usize, usize) {
        let grid = self.grid;
        let in_whole_rows = grid.length / grid.row_len() * grid.columns();
        let in_last_row = grid.free(grid.length % grid.row_len()).count();
        (in_whole_rows + in_last_row - self.parity_len(), grid.length)
    }

    fn write(&self, message: &Bits, word: &mut Word, _: &mut Scratch) -> Result<(), EncodeError> {
        word.extend((0..self.grid.length).map(|at| self.grid.fixed(at) == Some(true)));
        for (at, bit) in self.places().zip(message) {
            word.set(at, *bit);
        }
        if let Some(parities) = &self.parities {
            self.grid.rebuild(word, 0, parities);
        }
        Ok(())
    }

    fn read(&self, word: &Bits, message: &mut Word, _: &mut Scratch) -> Result<(), DecodeError> {
        message.extend(self.places().map(|at| word[at]));
        Ok(())
    }
}
