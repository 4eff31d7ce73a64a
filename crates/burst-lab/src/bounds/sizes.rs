//! The sizes of balls under one burst of bits, and the bound on codes that follows from them.

use burst_codes::{Bits, BuildError, MAX_BURST, MAX_LENGTH};
use num_bigint::BigUint;
use num_traits::One;

/// The longest words for which sizes are given as integers.
pub const MAX_EXACT_LENGTH: usize = 1 << 20;

/// The longest words for a binomial coefficient, whose time is quadratic in the length.
const MAX_BINOMIAL_LENGTH: usize = 1 << 16;

/// Checks a burst size, and that a word holds `bursts_in_word` such bursts and is not too long.
pub(super) fn check_sizes(
    length: usize,
    burst: usize,
    bursts_in_word: usize,
    longest: usize,
) -> Result<(), BuildError> {
    BuildError::check_range("the burst size b", burst, 1..=MAX_BURST)?;
    BuildError::check_range("the length n", length, bursts_in_word * burst..=longest)?;
    Ok(())
}

/// Theorem 4: no code for a burst of exactly b has more than (2^(n−b+1) − 2^b)/(n − 2b + 1) words.
/// It needs n ≥ 2b, and holds for every model that includes that burst.
pub fn max_code_size(length: usize, burst: usize) -> Result<BigUint, BuildError> {
    check_sizes(length, burst, 2, MAX_EXACT_LENGTH)?;
    let power_of_two = |exponent: usize| BigUint::one() << exponent;
    let numerator = power_of_two(length - burst + 1) - power_of_two(burst);
    Ok(numerator / (length - 2 * burst + 1))
}

/// The least redundancy that Theorem 4 allows, before its size is rounded down.
pub fn min_redundancy(length: usize, burst: usize) -> Result<f64, BuildError> {
    check_sizes(length, burst, 2, MAX_LENGTH)?;
    // With p = n − 2b + 1, the size is 2^(n−b+1)·(1 − 2^−p)/p.
    let places = (length - 2 * burst + 1) as f64;
    Ok(places.log2() + burst as f64 - 1.0 - (1.0 - (-places).exp2()).log2())
}

/// |D_b(x)|, the number of words that a burst of exactly b deletions leaves: one more than the
/// number of changes along the rows.
pub fn ball_size(word: &Bits, burst: usize) -> Result<usize, BuildError> {
    check_sizes(word.len(), burst, 1, MAX_LENGTH)?;
    let neighbours_in_rows = word.iter().by_vals().zip(word[burst..].iter().by_vals());
    let changes = neighbours_in_rows.filter(|(bit, next)| bit != next).count();
    Ok(1 + changes)
}

/// N(n, b, i) = 2^b·C(n − b, i − 1), the number of words whose ball has `size` words (Lemma 8).
pub fn words_with_ball_size(
    length: usize,
    burst: usize,
    size: usize,
) -> Result<BigUint, BuildError> {
    check_sizes(length, burst, 1, MAX_BINOMIAL_LENGTH)?;
    // The first b bits are free. Each later bit either repeats the one before it in its row, or is
    // one of the `size - 1` changes.
    let later_bits = length - burst;
    if size == 0 || size - 1 > later_bits {
        return Ok(BigUint::ZERO);
    }
    Ok(binomial(later_bits, size - 1) << burst)
}

/// C(`all`, `chosen`). Each partial product is a binomial coefficient too, so it divides evenly.
fn binomial(all: usize, chosen: usize) -> BigUint {
    let mut ways = BigUint::one();
    for taken in 0..chosen.min(all - chosen) {
        ways = ways * (all - taken) / (taken + 1);
    }
    ways
}
