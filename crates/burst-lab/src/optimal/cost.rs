//! The time and the memory that the optimal encoder's tables take.

use crate::count::cosets::{COST_LIMIT, Cosets};
use crate::count::exact;
use crate::count::structure::trellis_of;
use burst_codes::{BuildError, Family};

/// Tables are thinned out until they take no more bytes than this, if they can be.
const PREFERRED_BYTES: f64 = (1 << 28) as f64;

/// The base-2 logarithm of the most bytes that they may take when they are thinned out in full.
const BYTES_LIMIT: u32 = 31;

/// Between kept tables counts are recomputed, which gets slow beyond this distance.
const MAX_STRIDE: usize = 16;

/// A row is counted twice: forwards to find its best coset, and backwards to make the tables.
const ADDITIONS_LIMIT: u32 = COST_LIMIT - 1;

/// What a count takes apart from its digits: its header, and what the allocator adds.
const COUNT_OVERHEAD_BYTES: f64 = 48.0;

/// The additions in one count of `row`.
pub(super) fn additions_for(row: &dyn Family) -> f64 {
    match trellis_of(row) {
        Some(trellis) => trellis.additions(),
        None => exact::cost(row).exp2(),
    }
}

/// The bytes in the tables of `row`, if it keeps one for every position.
fn bytes_for(row: &dyn Family) -> f64 {
    let Some(trellis) = trellis_of(row) else { return 0.0 };
    let length = row.length() as f64;
    // A count has about a bit for each position after its own, which is half the row on average.
    let digit_bytes = length / 2.0 / 8.0;
    length * trellis.states() as f64 * (digit_bytes + COUNT_OVERHEAD_BYTES)
}

/// How far apart the kept tables are, or why the rows are too long.
pub(super) fn stride_for(rows: &[&dyn Family]) -> Result<usize, BuildError> {
    for row in rows {
        if trellis_of(*row).is_none() && Cosets::check(*row).is_err() {
            return Err(BuildError::Invalid(format!(
                "{} is too long to list, and has no `Family::trellis` to be ranked on",
                row.name()
            )));
        }
    }
    let additions: f64 = rows.iter().map(|row| additions_for(*row)).sum();
    let job = "making the optimal encoder's tables";
    BuildError::check_cost(job, additions.log2(), "additions", ADDITIONS_LIMIT)?;

    let bytes: f64 = rows.iter().map(|row| bytes_for(*row)).sum();
    let stride = ((bytes / PREFERRED_BYTES).ceil() as usize).clamp(1, MAX_STRIDE);
    let kept_bytes = bytes / stride as f64;
    let job = "keeping the optimal encoder's tables";
    BuildError::check_cost(job, kept_bytes.log2(), "bytes", BYTES_LIMIT)?;
    Ok(stride)
}
