//! The encoder for rows of [`DiffVt`](crate::DiffVt) and [`DiffSvt`](crate::DiffSvt), in linear
//! time and over any alphabet.
//!
//! Each row has a few *places*, where the encoder sets what puts the row in its coset. There are
//! several ways to do that, and the choice among them carries data too. The [`Packing`] spreads the
//! message over the choices and the free symbols of all rows, so the code rounds up to whole bits
//! only once. The module `order` defines the differences, rises and inversions of a row.
//!
//! | file | job |
//! | --- | --- |
//! | `locating.rs` | the locating row |
//! | `zero_runs.rs` | its run limit |
//! | `by_rises.rs` | a bounded row that checks its rises |
//! | `steering.rs` | the digits with which that row meets both of its checksums |
//! | `by_inversions.rs` | a bounded row that checks its inversions |

mod by_inversions;
mod by_rises;
mod locating;
mod steering;
mod zero_runs;

use crate::alphabet_size::AlphabetSize;
use crate::embedding::{Embedding, Packing, SimpleEmbedding};
use crate::error::{DecodeError, EncodeError};
use crate::order::WINDOW_OF_INVERSIONS;
use crate::traits::RowKind;
use crate::word::{Bits, Scratch, Syndrome, Word, unpacked};
use alloc::boxed::Box;
use alloc::vec::Vec;
use burst_bits as kernels;
use by_inversions::ByInversions;
use by_rises::ByRises;
use core::fmt::Debug;
use locating::Locating;
use steering::Tables;

/// The encoder of one row into one coset.
trait RowEncoder: Debug + Send + Sync {
    /// How many free symbols the row holds.
    fn free_len(&self) -> usize;

    /// The number of ways in each of its choices.
    fn choices(&self) -> Vec<u64>;

    /// Sets `row`, which has the row's length.
    fn write(&self, free: &[u8], choices: &[u64], row: &mut [u8], context: Context<'_>);

    /// Appends the free symbols and the choices of `row`, which is in the coset.
    fn read(
        &self,
        row: &[u8],
        free: &mut Vec<u8>,
        choices: &mut Syndrome,
        context: Context<'_>,
    ) -> Result<(), DecodeError>;
}

/// What all rows share.
struct Context<'a> {
    tables: &'a Tables,
    scratch: &'a mut Scratch,
}

/// xᵢ − xᵢ₊₁ mod q, for a symbol and the next. `q` is 0 for 256.
#[inline]
fn difference(symbol: u8, next: u8, q: u8) -> u8 {
    symbol.wrapping_sub(next).wrapping_add(if symbol < next { q } else { 0 })
}

/// Turns the `differences` of some symbols into those symbols, given the symbol that `follows`.
fn sum_differences(differences: &mut [u8], follows: u8, q: u64) {
    if q.is_power_of_two() {
        // No step waits for the reduction of the one before, which makes this faster.
        let mut sum = follows;
        for place in differences.iter_mut().rev() {
            sum = sum.wrapping_add(*place);
            *place = sum & (q - 1) as u8;
        }
        return;
    }
    let mut symbol = u64::from(follows);
    for place in differences.iter_mut().rev() {
        symbol += u64::from(*place);
        // Unless the sum has reached q, the subtraction wraps round to a far larger number.
        symbol = symbol.min(symbol.wrapping_sub(q));
        *place = symbol as u8;
    }
}

/// Σ i·dᵢ, where i counts from 1. It is the sum of the sums of all endings.
fn weighted_sum(differences: &[u8]) -> u64 {
    let mut of_ending = 0;
    let mut total = 0;
    for &difference in differences.iter().rev() {
        of_ending += u64::from(difference);
        total += of_ending;
    }
    total
}

#[derive(Debug)]
struct Row {
    encoder: Box<dyn RowEncoder>,
    len: usize,
    choice_count: usize,
}

/// An encoder into one coset of an array of such rows. An array of one row is that row.
#[derive(Debug)]
pub(crate) struct DifferenceRows {
    alphabet_size: AlphabetSize,
    length: usize,
    rows: Vec<Row>,
    tables: Tables,
    packing: Packing,
}

impl DifferenceRows {
    /// The encoder for words of `length` bits, whose `syndrome` fits rows of these `kinds`. There
    /// is none for other rows, for a row that is too short for its places, or for too tight a run
    /// limit.
    pub(crate) fn boxed(
        alphabet_size: AlphabetSize,
        length: usize,
        kinds: &[RowKind],
        syndrome: &Syndrome,
    ) -> Option<Box<dyn Embedding>> {
        let q = alphabet_size.q() as u64;
        let mut residues = syndrome.residues().iter().copied();
        let mut tables = Tables::default();
        let mut rows = Vec::with_capacity(kinds.len());
        let mut choices = Vec::new();
        for (index, &kind) in kinds.iter().enumerate() {
            let len = kernels::row_len(alphabet_size.symbols_in(length), kinds.len(), index);
            let sum = residues.next()?;
            let encoder: Box<dyn RowEncoder> = match kind {
                RowKind::DiffVt { run_limit } => Box::new(Locating::new(q, len, sum, run_limit)?),
                RowKind::DiffSvt { window } if window <= WINDOW_OF_INVERSIONS => {
                    Box::new(ByInversions::new(q, len, [sum, residues.next()?])?)
                }
                RowKind::DiffSvt { window } => {
                    Box::new(ByRises::new(q, len, window, [sum, residues.next()?], &mut tables)?)
                }
                _ => return None,
            };
            let own_choices = encoder.choices();
            rows.push(Row { encoder, len, choice_count: own_choices.len() });
            choices.extend(own_choices);
        }
        let free_len = rows.iter().map(|row| row.encoder.free_len()).sum();
        let packing = Packing::new(alphabet_size, free_len, choices).ok()?;
        Some(Box::new(Self { alphabet_size, length, rows, tables, packing }))
    }

    /// Sets `by_row` to one row after another.
    fn write_rows(
        &self,
        mut free: &[u8],
        mut choices: &[u64],
        by_row: &mut Vec<u8>,
        scratch: &mut Scratch,
    ) {
        for row in &self.rows {
            let (own_free, later_free) = free.split_at(row.encoder.free_len());
            let (own_choices, later_choices) = choices.split_at(row.choice_count);
            let start = by_row.len();
            by_row.resize(start + row.len, 0);
            let context = Context { tables: &self.tables, scratch };
            row.encoder.write(own_free, own_choices, &mut by_row[start..], context);
            free = later_free;
            choices = later_choices;
        }
    }

    /// Appends the message of the rows in `by_row`.
    fn read_rows(
        &self,
        by_row: &[u8],
        message: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        // A user may show an embedding any word.
        if !self.alphabet_size.is_power_of_two()
            && !by_row.iter().all(|&symbol| self.alphabet_size.has(symbol))
        {
            return Err(DecodeError::Symbol);
        }
        scratch.with_symbols(|free, scratch| {
            scratch.with_syndrome(&[], |choices, scratch| {
                for (row, symbols) in
                    self.rows.iter().zip(unpacked::rows_of(by_row, self.rows.len()))
                {
                    let context = Context { tables: &self.tables, scratch };
                    row.encoder.read(symbols, free, choices, context)?;
                }
                self.packing.gather(free, choices, message, scratch)
            })
        })
    }
}

impl SimpleEmbedding for DifferenceRows {
    fn lengths(&self) -> (usize, usize) {
        (self.packing.message_len(), self.length)
    }

    fn write(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), EncodeError> {
        scratch.with_symbols(|by_row, scratch| {
            self.packing.spread(message, scratch, |free, choices, scratch| {
                self.write_rows(free, choices, by_row, scratch);
            });
            scratch.with_symbols(|symbols, _| {
                unpacked::merge(by_row, self.rows.len(), symbols);
                unpacked::pack(self.alphabet_size, symbols, word);
            });
        });
        Ok(())
    }

    fn read(
        &self,
        word: &Bits,
        message: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        scratch.with_unpacked_rows(self.alphabet_size, word, self.rows.len(), |by_row, scratch| {
            self.read_rows(by_row, message, scratch)
        })
    }
}
