//! Bounds on the size of a code that are a formula in n. All lengths here count symbols.

use crate::count::log2;
use burst_codes::AlphabetSize;
use num_bigint::BigUint;
use num_traits::{One, Pow};

/// No code has more than (q^power − q^lesser_power)/divisor words.
#[derive(Clone, Debug)]
pub(super) struct ClosedForm {
    /// What a report calls the argument behind the bound.
    pub(super) name: &'static str,
    alphabet_size: AlphabetSize,
    power: usize,
    lesser_power: Option<usize>,
    divisor: BigUint,
}

impl ClosedForm {
    /// For a channel that can take `lost` symbols off the end of a word. What is left must still
    /// tell the codewords apart.
    pub(super) fn losing_end(alphabet_size: AlphabetSize, length: usize, lost: usize) -> Self {
        Self {
            name: if lost == 0 { "all words" } else { "shortened words" },
            alphabet_size,
            power: length.saturating_sub(lost),
            lesser_power: None,
            divisor: BigUint::one(),
        }
    }

    /// Theorem 4 with q for 2, for a lost burst of b: (q^(n−b+1) − q^b)/((q − 1)(n − 2b + 1)). It
    /// needs n ≥ 2b.
    pub(super) fn theorem_4(
        alphabet_size: AlphabetSize,
        length: usize,
        burst: usize,
    ) -> Option<Self> {
        let places = length.checked_sub(2 * burst)? + 1;
        Some(Self {
            name: "Theorem 4",
            alphabet_size,
            power: length - burst + 1,
            lesser_power: Some(burst),
            divisor: BigUint::from(alphabet_size.q() - 1) * places,
        })
    }

    /// For t = `count` added bursts of any one size: q^(n+t) over Σᵢ₌₀ᵗ C(n + t, i)(q − 1)ⁱ. All
    /// their balls have one size, and must fit among the words of the received length.
    pub(super) fn adding(alphabet_size: AlphabetSize, length: usize, count: usize) -> Self {
        let power = length + count;
        let mut term = BigUint::one();
        let mut divisor = BigUint::one();
        for taken in 0..count {
            term = term * (alphabet_size.q() - 1) * (power - taken) / (taken + 1);
            divisor += &term;
        }
        Self { name: "sphere packing", alphabet_size, power, lesser_power: None, divisor }
    }

    /// For a burst that puts any s ≥ 1 symbols in place of t = `removed`. Each ball has
    /// q^(s−1)·((q − 1)(n − t + 1) + 1) words of length n − t + s, so the bound does not depend on
    /// s. For bits it costs log(n − t + 2) + t − 1, as in Lu and Zhang (arXiv:2201.10259).
    pub(super) fn replacing(
        alphabet_size: AlphabetSize,
        length: usize,
        removed: usize,
    ) -> Option<Self> {
        let places = length.checked_sub(removed)? + 1;
        Some(Self {
            name: "sphere packing",
            alphabet_size,
            power: places,
            lesser_power: None,
            divisor: BigUint::from(alphabet_size.q() - 1) * places + 1_u32,
        })
    }

    /// The bound, rounded down.
    pub(super) fn size(&self) -> BigUint {
        let q_to = |power: usize| BigUint::from(self.alphabet_size.q()).pow(power);
        let lesser = self.lesser_power.map_or(BigUint::ZERO, q_to);
        (q_to(self.power) - lesser) / &self.divisor
    }

    /// The least redundancy in bits that follows for words of `length`, before any rounding.
    pub(super) fn redundancy(&self, length: usize) -> f64 {
        let q = self.alphabet_size.q() as f64;
        let lesser_share = |lesser: usize| q.powf(lesser as f64 - self.power as f64);
        let kept_share = 1.0 - self.lesser_power.map_or(0.0, lesser_share);
        let symbols_spent = length as f64 - self.power as f64;
        symbols_spent * self.alphabet_size.information() + log2(&self.divisor) - kept_share.log2()
    }
}
