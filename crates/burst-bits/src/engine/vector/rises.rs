//! The sums of a row of symbols, a vector at a time.

use super::simd::Simd;
use super::tally::{BATCH, Marks, tally};
use crate::engine::portable;
use crate::row_sums::RowSums;

#[inline(always)]
pub(super) fn row_sums<S: Simd>(simd: S, row: &[u8]) -> RowSums {
    let whole = row.len().saturating_sub(1) / S::BYTES * S::BYTES;
    let mut sums = RowSums::default();
    for (index, batch) in row[..whole].chunks(BATCH).enumerate() {
        let start = index * BATCH;
        let mut symbols = simd.splat(0);
        let rises = tally(
            simd,
            batch,
            1,
            #[inline(always)]
            |at| {
                // SAFETY: `tally` gives the offsets of whole vectors, and the row has a symbol
                // after the last of those.
                let (own, next) = unsafe {
                    let first = row.as_ptr().add(start + at);
                    (simd.read(first), simd.read(first.add(1)))
                };
                symbols = simd.sum_bytes(symbols, own);
                Marks { counts: simd.is_less(own, next), distances: simd.splat(0) }
            },
        );
        sums.symbols += u64::from(simd.total(symbols));
        sums.rises += rises.weight;
        sums.weighted_rises += rises.weighted_sum + start as u64 * rises.weight;
    }
    portable::row_sums_after(row, whole, sums)
}
