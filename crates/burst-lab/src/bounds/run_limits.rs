//! What the paper's run limits cost.

use crate::count::{Method, runs};
use burst_codes::{AlphabetSize, BuildError, RunLengthConstraint, RunLimit, UniversalRunLimit};

/// Words of up to this length are quick to count one by one.
const QUICKLY_ENUMERATED: usize = 20;

/// A trellis is quick to count on if its states times its length are no more than this.
const QUICK_STEPS: usize = 1 << 24;

/// The redundancy r(f) of the words with no run longer than `limit`, at any length.
pub fn rll_redundancy(length: usize, limit: usize) -> Result<f64, BuildError> {
    // Building the constraint checks both numbers.
    RunLimit::with_limit(length, limit)?;
    Ok(runs::redundancy(length, limit, AlphabetSize::BITS))
}

/// The redundancy r_U(f) of the universal run limit: exact while that is quick, and then the union
/// bound, which is a guarantee, or else an estimate.
pub fn urll_redundancy(
    length: usize,
    burst: usize,
    limit: usize,
) -> Result<(f64, Method), BuildError> {
    let constraint = UniversalRunLimit::with_limit(length, burst, limit)?;
    let states = constraint.trellis().map_or(usize::MAX, |trellis| trellis.states());
    let is_quick = length <= QUICKLY_ENUMERATED || states.saturating_mul(length) <= QUICK_STEPS;
    if is_quick && let Ok(count) = constraint.count::<f64>() {
        return Ok((length as f64 - count.log2(), Method::Exact));
    }
    Ok(runs::joint_redundancy(length, constraint.constraint().limited_rows()))
}
