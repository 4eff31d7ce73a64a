//! A word as an array that is sent column by column.

use crate::engine::dispatch;
use crate::word::{Bits, MAX_ROWS, Word};

/// Deals the bits to 1 to 64 rows in turn: row `r` gets bits `r`, `r + rows.len()`, and so on.
pub fn split(bits: &Bits, rows: &mut [Word]) {
    assert!((1..=MAX_ROWS).contains(&rows.len()), "an array has 1 to 64 rows");
    dispatch!(split(bits, rows));
}

/// Undoes [`split`], setting `out`. The rows have the lengths that `split` gives.
pub fn merge(rows: &[Word], out: &mut Word) {
    assert!((1..=MAX_ROWS).contains(&rows.len()), "an array has 1 to 64 rows");
    let shortest = rows[rows.len() - 1].len();
    assert!(
        rows[0].len() <= shortest + 1 && rows.is_sorted_by(|a, b| a.len() >= b.len()),
        "the rows' lengths do not form an array"
    );
    dispatch!(merge(rows, out));
}

/// Sets `out` to row `index` of an array of 1 to 64 `rows`, without making the others.
pub fn row(bits: &Bits, rows: usize, index: usize, out: &mut Word) {
    assert!(rows <= MAX_ROWS && index < rows, "no such row");
    let from_first = &bits[index.min(bits.len())..];
    dispatch!(row(from_first, rows, out));
}
