//! Kernels on rows with one symbol in each byte.

pub use crate::row_sums::RowSums;

use crate::engine::dispatch;

/// All sums of `row`, in one pass.
#[inline]
pub fn row_sums(row: &[u8]) -> RowSums {
    dispatch!(row_sums(row))
}
