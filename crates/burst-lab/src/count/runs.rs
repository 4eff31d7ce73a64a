//! The redundancy of run limits at any length.

use super::method::Method;
use burst_codes::{AlphabetSize, Bits, LimitedRow};

/// A limit above this costs less than 10^-9 bits at any length, so this one can stand in for it.
const LOOSEST_LIMIT: usize = 64;

/// The union bound is used while it turns away no more than this share of all words, which costs 2
/// bits. Past that it grows much faster than the truth.
const MOST_TURNED_AWAY: f64 = 0.75;

/// n·log q − log(the number of words of n = `length` symbols with no run above `limit`), in
/// O(limit² log n) steps.
///
/// The share s(n) of such words is 1 up to the limit. After that s(n) = Σ s(n − j)·(q − 1)/q^j for
/// j from 1 to the limit, where j is the length of the last run. So s(n) is the sum of the
/// coefficients of x^(n−1), once that is reduced by the rule x^limit = Σ x^(limit − j)·(q − 1)/q^j.
///
/// The power is found by squaring. It would soon underflow, so its coefficients are scaled to a sum
/// of 1 after each step, and `log_share` keeps the logarithm of their true sum.
pub(crate) fn redundancy(length: usize, limit: usize, alphabet_size: AlphabetSize) -> f64 {
    let limit = limit.min(LOOSEST_LIMIT);
    if length <= limit {
        return 0.0;
    }
    let exponent = length - 1;
    let mut power = vec![1.0];
    let mut log_share = 0.0;
    for bit in (0..=exponent.ilog2()).rev() {
        let shift = exponent >> bit & 1;
        power = reduced(squared(&power, shift, limit), limit, alphabet_size.q() as f64);
        let sum: f64 = power.iter().sum();
        for coefficient in &mut power {
            *coefficient /= sum;
        }
        log_share = 2.0 * log_share + sum.log2();
    }
    (-log_share).max(0.0)
}

/// x^`shift` times the square of a polynomial with up to `limit` coefficients, the lowest first.
fn squared(polynomial: &[f64], shift: usize, limit: usize) -> Vec<f64> {
    let mut square = vec![0.0; 2 * limit];
    for (left_degree, left) in polynomial.iter().enumerate() {
        for (right_degree, right) in polynomial.iter().enumerate() {
            square[left_degree + right_degree + shift] += left * right;
        }
    }
    square
}

/// Spreads each term of degree `limit` or more over the `limit` degrees below it, by that rule.
fn reduced(mut polynomial: Vec<f64>, limit: usize, q: f64) -> Vec<f64> {
    for degree in (limit..polynomial.len()).rev() {
        let mut term = polynomial[degree] * (q - 1.0);
        for lower in polynomial[degree - limit..degree].iter_mut().rev() {
            term /= q;
            *lower += term;
        }
    }
    polynomial.truncate(limit);
    polynomial
}

/// Whether `word` keeps the limit of `row`.
pub(super) fn keeps_limit(word: &Bits, row: LimitedRow) -> bool {
    let symbols: Vec<u8> =
        row.alphabet_size().unpack(word).skip(row.row()).step_by(row.rows()).collect();
    symbols.chunk_by(u8::eq).all(|run| run.len() <= row.limit())
}

/// The redundancy of several limits at once. It is the union bound if that says much, and otherwise
/// an estimate that takes the rows as independent.
pub(crate) fn joint_redundancy(length: usize, rows: &[LimitedRow]) -> (f64, Method) {
    let of_row =
        |row: &LimitedRow| redundancy(row.length_in(length), row.limit(), row.alphabet_size());
    let each: Vec<f64> = rows.iter().map(of_row).collect();
    let turned_away: f64 = each.iter().map(|bits| 1.0 - (-bits).exp2()).sum();
    match each[..] {
        [] => (0.0, Method::Pigeonhole),
        [only] => (only, Method::Pigeonhole),
        _ if turned_away <= MOST_TURNED_AWAY => (-(1.0 - turned_away).log2(), Method::Pigeonhole),
        _ => (each.iter().sum(), Method::Estimate),
    }
}
