//! The redundancy of run limits at any length.

use super::method::Method;
use burst_codes::LimitedRow;

/// n − log(the number of words with no run above `limit`), in O(limit² log n) steps.
///
/// The share s(n) of such words obeys s(n) = Σ s(n − j)/2^j for j from 1 to the limit, and is 1 up
/// to the limit. So s(n) is the sum of the coefficients of x^(n−1) modulo the recurrence.
pub(crate) fn redundancy(length: usize, limit: usize) -> f64 {
    // Above 64 a limit costs less than 10^-9 bits, so 64 can stand in for it.
    let limit = limit.min(64);
    if length <= limit {
        return 0.0;
    }
    let (mut power, mut log_scale) = (vec![1.0], 0.0);
    for bit in (0..=(length - 1).ilog2()).rev() {
        let shift = (length - 1) >> bit & 1;
        let mut next = vec![0.0; 2 * limit];
        for (i, left) in power.iter().enumerate() {
            for (j, right) in power.iter().enumerate() {
                next[i + j + shift] += left * right;
            }
        }
        for top in (limit..2 * limit).rev() {
            let mut term = next[top];
            for lower in next[top - limit..top].iter_mut().rev() {
                term /= 2.0;
                *lower += term;
            }
        }
        let sum: f64 = next[..limit].iter().sum();
        power = next[..limit].iter().map(|coefficient| coefficient / sum).collect();
        log_scale = 2.0 * log_scale + sum.log2();
    }
    (-log_scale).max(0.0)
}

/// The redundancy of several limits at once: the union bound if that says much, and otherwise an
/// estimate that takes the rows as independent.
pub(crate) fn joint_redundancy(length: usize, rows: &[LimitedRow]) -> (f64, Method) {
    let each: Vec<f64> =
        rows.iter().map(|row| redundancy(row.length_in(length), row.limit())).collect();
    let turned_away: f64 = each.iter().map(|bits| 1.0 - (-bits).exp2()).sum();
    match each[..] {
        [] => (0.0, Method::Pigeonhole),
        [only] => (only, Method::Pigeonhole),
        _ if turned_away <= 0.75 => (-(1.0 - turned_away).log2(), Method::Pigeonhole),
        _ => (each.iter().sum(), Method::Estimate),
    }
}
