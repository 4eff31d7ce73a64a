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

/// Calls `$work` with the number of rows as a constant if it is a common one, and else with 0.
macro_rules! with_row_count {
    ($rows:expr, $work:ident($($argument:expr),*)) => {
        match $rows {
            2 => $work::<2>($($argument),*),
            3 => $work::<3>($($argument),*),
            4 => $work::<4>($($argument),*),
            8 => $work::<8>($($argument),*),
            _ => $work::<0>($($argument),*),
        }
    };
}

/// Deals `symbols` to so many `rows` in turn, and sets `by_row` to one row after another.
pub(crate) fn split(symbols: &[u8], rows: usize, by_row: &mut Vec<u8>) {
    by_row.resize(symbols.len(), 0);
    let whole = symbols.len() / rows * rows;
    let mut rest = &mut by_row[..];
    for index in 0..rows {
        let (row, later) = rest.split_at_mut(kernels::row_len(symbols.len(), rows, index));
        with_row_count!(rows, take_row(symbols, rows, index, row));
        if let Some(&in_last_column) = symbols.get(whole + index) {
            row[whole / rows] = in_last_column;
        }
        rest = later;
    }
}

/// Copies row `index` out of the whole columns of `symbols`.
#[inline]
fn take_row<const ROWS: usize>(symbols: &[u8], rows: usize, index: usize, row: &mut [u8]) {
    let rows = if ROWS == 0 { rows } else { ROWS };
    for (to, column) in row.iter_mut().zip(symbols.chunks_exact(rows)) {
        *to = column[index];
    }
}

/// Undoes [`split`], and sets `symbols`.
pub(crate) fn merge(by_row: &[u8], rows: usize, symbols: &mut Vec<u8>) {
    symbols.resize(by_row.len(), 0);
    let whole = by_row.len() / rows * rows;
    for (index, row) in rows_of(by_row, rows).enumerate() {
        with_row_count!(rows, put_row(row, rows, index, symbols));
        if let Some(in_last_column) = symbols.get_mut(whole + index) {
            *in_last_column = row[whole / rows];
        }
    }
}

/// Copies row `index` into the whole columns of `symbols`.
#[inline]
fn put_row<const ROWS: usize>(row: &[u8], rows: usize, index: usize, symbols: &mut [u8]) {
    let rows = if ROWS == 0 { rows } else { ROWS };
    for (&from, column) in row.iter().zip(symbols.chunks_exact_mut(rows)) {
        column[index] = from;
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
