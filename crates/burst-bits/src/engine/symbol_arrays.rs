//! Dealing a row of bytes to several, and back. The loops have fixed shapes, so that the compiler
//! can turn them into the vector instructions of each engine.

use crate::word::rows_of;
use alloc::vec::Vec;

#[inline(always)]
pub(crate) fn split_symbols(symbols: &[u8], rows: usize, by_row: &mut Vec<u8>) {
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
#[inline(always)]
fn take_row<const ROWS: usize>(symbols: &[u8], row: &mut Vec<u8>, pick: impl Fn([u8; ROWS]) -> u8) {
    row.extend(symbols.as_chunks().0.iter().map(|&column| pick(column)));
}

#[inline(always)]
pub(crate) fn merge_symbols(by_row: &[u8], rows: usize, symbols: &mut Vec<u8>) {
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
#[inline(always)]
fn put_rows<const ROWS: usize>(by_row: &[u8], symbols: &mut [u8]) {
    let (columns, _) = symbols.as_chunks_mut::<ROWS>();
    // `array::from_fn` would not be inlined here, which hides that the rows are equally long.
    let mut rows: [&[u8]; ROWS] = [&[]; ROWS];
    let mut all = rows_of(by_row, ROWS);
    for row in &mut rows {
        *row = &all.next().unwrap_or_default()[..columns.len()];
    }
    for (index, column) in columns.iter_mut().enumerate() {
        *column = core::array::from_fn(|row| rows[row][index]);
    }
}
