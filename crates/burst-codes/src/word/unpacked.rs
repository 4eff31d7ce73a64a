//! Words with one symbol in each byte, which is the form that codes over symbols compute on.
//!
//! The loops here have fixed shapes, so that the compiler can turn them into vector instructions.

use super::{Bits, Word};
use crate::alphabet_size::AlphabetSize;
use alloc::vec::Vec;
use burst_bits as kernels;

/// This many symbols always fit a machine word.
const GROUP_LEN: usize = 8;

/// The symbols that are packed at a time, through a buffer on the stack.
const BATCH_LEN: usize = 512;

/// The places that a search for long runs rules out at a time.
const SIFTED_LEN: usize = 64;

/// Appends the whole symbols of `word` to `symbols`. `aligned` is an empty buffer.
pub(super) fn unpack(size: AlphabetSize, word: &Bits, aligned: &mut Word, symbols: &mut Vec<u8>) {
    let width = size.stored_bits();
    let start = symbols.len();
    // The copy begins at the first bit of a byte, wherever `word` begins.
    kernels::append(aligned, word);
    if width == AlphabetSize::MOST_BITS {
        symbols.extend_from_slice(aligned.as_raw_slice());
    } else {
        // A group of symbols takes `width` bytes. The zeros let each be read as a machine word.
        kernels::append_zeros(aligned, 2 * u64::BITS as usize);
        let groups = word.len().div_ceil(GROUP_LEN * width);
        for bytes in aligned.as_raw_slice().windows(GROUP_LEN).step_by(width).take(groups) {
            let group = u64::from_le_bytes(core::array::from_fn(|index| bytes[index]));
            // Each symbol goes to the top of its byte, so that reversing the byte gives its number.
            let top_shift = AlphabetSize::MOST_BITS - width;
            let stored = |index: usize| ((group >> (index * width)) as u8) << top_shift;
            symbols.extend(core::array::from_fn::<u8, GROUP_LEN, _>(stored));
        }
    }
    symbols.truncate(start + size.symbols_in(word.len()));
    kernels::reverse_each_byte(&mut symbols[start..]);
}

/// Appends `symbols` to `word`.
pub(crate) fn pack(size: AlphabetSize, symbols: &[u8], word: &mut Word) {
    let width = size.stored_bits();
    let top_shift = AlphabetSize::MOST_BITS - width;
    let mut buffer = [0; BATCH_LEN];
    for batch in symbols.chunks(BATCH_LEN) {
        let stored = &mut buffer[..batch.len()];
        stored.copy_from_slice(batch);
        kernels::reverse_each_byte(stored);
        if top_shift == 0 {
            kernels::append(word, Bits::from_slice(stored));
            continue;
        }
        for group in stored.chunks(GROUP_LEN) {
            let push = |bits: u64, &byte: &u8| bits << width | u64::from(byte >> top_shift);
            kernels::append_int(word, group.iter().rev().fold(0, push), group.len() * width);
        }
    }
}

/// Deals `symbols` to so many `rows` in turn, and sets `by_row` to one row after another.
pub(crate) fn split(symbols: &[u8], rows: usize, by_row: &mut Vec<u8>) {
    by_row.clear();
    let (whole_columns, last_column) = symbols.split_at(symbols.len() / rows * rows);
    for index in 0..rows {
        // A vector instruction can shift a column that is one number, but cannot index it.
        let shift = index as u32 * u8::BITS;
        match rows {
            2 => take_row(whole_columns, by_row, |column| {
                (u16::from_le_bytes(column) >> shift) as u8
            }),
            4 => take_row(whole_columns, by_row, |column| {
                (u32::from_le_bytes(column) >> shift) as u8
            }),
            _ => by_row.extend(whole_columns.chunks_exact(rows).map(|column| column[index])),
        }
        by_row.extend(last_column.get(index));
    }
}

/// Appends the symbol that `pick` takes from each column of `symbols`.
#[inline]
fn take_row<const ROWS: usize>(symbols: &[u8], row: &mut Vec<u8>, pick: impl Fn([u8; ROWS]) -> u8) {
    row.extend(symbols.as_chunks().0.iter().map(|&column| pick(column)));
}

/// Undoes [`split`], and sets `symbols`.
pub(crate) fn merge(by_row: &[u8], rows: usize, symbols: &mut Vec<u8>) {
    let columns = by_row.len() / rows;
    symbols.resize(columns * rows, 0);
    match rows {
        2 => put_rows::<2>(by_row, symbols),
        4 => put_rows::<4>(by_row, symbols),
        _ => {
            for (index, row) in rows_of(by_row, rows).enumerate() {
                for (&symbol, column) in row.iter().zip(symbols.chunks_exact_mut(rows)) {
                    column[index] = symbol;
                }
            }
        }
    }
    symbols.extend(rows_of(by_row, rows).filter_map(|row| row.get(columns)));
}

/// Fills the whole columns of `symbols` from the rows in `by_row`.
#[inline]
fn put_rows<const ROWS: usize>(by_row: &[u8], symbols: &mut [u8]) {
    let (columns, _) = symbols.as_chunks_mut::<ROWS>();
    let mut all = rows_of(by_row, ROWS);
    let rows: [&[u8]; ROWS] =
        core::array::from_fn(|_| &all.next().unwrap_or_default()[..columns.len()]);
    for (index, column) in columns.iter_mut().enumerate() {
        *column = core::array::from_fn(|row| rows[row][index]);
    }
}

/// Each of so many `rows` that [`split`] has put into `by_row`.
pub(crate) fn rows_of(by_row: &[u8], rows: usize) -> impl Iterator<Item = &[u8]> {
    let mut rest = by_row;
    (0..rows).map(move |index| {
        let (row, later) = rest.split_at(kernels::row_len(by_row.len(), rows, index));
        rest = later;
        row
    })
}

/// Where the first run of more than `limit` equal symbols begins. The limit is 1 at least.
pub(crate) fn first_long_run(symbols: &[u8], limit: usize) -> Option<usize> {
    let starts = symbols.len().checked_sub(limit)?;
    let mut start = 0;
    while start < starts {
        // A long run has the same symbol at its first, its second and its last place. That rules
        // out most places without a branch.
        let end = starts.min(start + SIFTED_LEN);
        let seconds = symbols[start + 1..].iter().zip(&symbols[start + limit..]);
        let triples = symbols[start..end].iter().zip(seconds);
        let may_have_one = triples
            .fold(false, |any, (first, (second, last))| any | (first == second) & (first == last));
        if !may_have_one {
            start = end;
        }
        while start < end {
            let run = symbols[start..].iter().take(limit + 1);
            let run_len = run.take_while(|&&symbol| symbol == symbols[start]).count();
            if run_len > limit {
                return Some(start);
            }
            start += run_len;
        }
    }
    None
}
