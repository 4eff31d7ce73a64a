//! Kernels on rows with one symbol in each byte.

pub use crate::row_sums::RowSums;
pub use crate::word::rows_of;

use crate::engine::dispatch;
use alloc::vec::Vec;

/// All sums of `row`, in one pass.
pub fn row_sums(row: &[u8]) -> RowSums {
    dispatch!(row_sums(row))
}

/// Deals `symbols` to so many `rows` in turn, and sets `by_row` to one row after another.
pub fn split(symbols: &[u8], rows: usize, by_row: &mut Vec<u8>) {
    dispatch!(split_symbols(symbols, rows, by_row));
}

/// Undoes [`split`], and sets `symbols`.
pub fn merge(by_row: &[u8], rows: usize, symbols: &mut Vec<u8>) {
    dispatch!(merge_symbols(by_row, rows, symbols));
}
