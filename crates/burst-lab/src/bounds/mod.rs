//! The paper's bounds and redundancy formulas, and bounds for several bursts and for symbols. Logarithms are to base 2.
//!
//! ```
//! use burst_lab::bounds::{Formula, max_code_size, min_redundancy};
//!
//! assert_eq!(max_code_size(12, 3)?, 145_u32.into());
//! assert_eq!(format!("{:.3}", min_redundancy(1024, 4)?), "12.990");
//! assert_eq!(format!("{:.2}", Formula::Exact.evaluate(1024, 4).expect("it applies")), "21.97");
//! # Ok::<(), burst_codes::BuildError>(())
//! ```

mod summary;

#[doc(hidden)]
pub use summary::Summary;

use crate::count::{Method, runs};
use burst_codes::{
    Bits, BuildError, BurstChannel, MAX_BURST, MAX_LENGTH, RunLengthConstraint, RunLimit, Spec,
    UniversalRunLimit, kernels, random_word, seeded_rng,
};
use num_bigint::BigUint;
use num_traits::One;

/// The longest words for which sizes are given as integers.
pub const MAX_EXACT_LENGTH: usize = 1 << 20;

fn check(
    length: usize,
    burst: usize,
    bursts_in_word: usize,
    longest: usize,
) -> Result<(), BuildError> {
    BuildError::check_range("the burst size b", burst, 1..=MAX_BURST)?;
    BuildError::check_range("the length n", length, bursts_in_word * burst..=longest).map(drop)
}

/// Theorem 4: no code for a burst of exactly b has more than (2^(n−b+1) − 2^b)/(n − 2b + 1) words.
/// It needs n ≥ 2b, and holds for every model that includes that burst.
pub fn max_code_size(length: usize, burst: usize) -> Result<BigUint, BuildError> {
    check(length, burst, 2, MAX_EXACT_LENGTH)?;
    Ok(((BigUint::one() << (length - burst + 1)) - (BigUint::one() << burst))
        / (length - 2 * burst + 1))
}

/// The least redundancy that Theorem 4 allows, before its size is rounded down.
pub fn min_redundancy(length: usize, burst: usize) -> Result<f64, BuildError> {
    check(length, burst, 2, MAX_LENGTH)?;
    let places = (length - 2 * burst + 1) as f64;
    Ok(places.log2() + burst as f64 - 1.0 - (1.0 - (-places).exp2()).log2())
}

/// The least redundancy of a code of `length` bits for `channel`, by the best bound that is known to
/// apply. There is none unless the channel loses, or adds, any b neighbouring bits at any symbol.
///
/// | the channel | bound |
/// | --- | --- |
/// | bursts of b bits | Theorem 4, from n = 2b |
/// | deletions of b, in n symbols out of q | Theorem 4 with q for 2: at most (q^(n−b+1) − q^b)/((q − 1)(n − 2b + 1)) words |
/// | t bursts | t·b, since they can take that many bits off the end, or put them in front |
/// | t insertions of b, in n symbols out of q | log Σᵢ₌₀ᵗ C(n + t, i)(q − 1)ⁱ − t log q, since each word has q^(t(b−1)) times that sum in its ball |
///
/// ```
/// use burst_codes::prelude::*;
/// use burst_lab::bounds::redundancy_bound;
///
/// let two_bases = Bursts::new(Model::Exact, 2)?.aligned(2)?.times(2)?;
/// assert_eq!(redundancy_bound(300, &two_bases).map(|bits| format!("{bits:.2}")).as_deref(), Some("12.66"));
/// assert_eq!(redundancy_bound(300, &Replacement::new(3, 3)?), None);
/// # Ok::<(), BuildError>(())
/// ```
pub fn redundancy_bound(length: usize, channel: &dyn BurstChannel) -> Option<f64> {
    let (burst, count, width) =
        (channel.longest_slip(), channel.most_bursts(), channel.symbol_bits());
    let loses = has_every_burst(channel, burst, Direction::Loses);
    let adds = has_every_burst(channel, burst, Direction::Adds);
    let theorem = min_redundancy(length, burst).ok().filter(|_| width == 1);
    if !(loses || adds) || count == 1 && width == 1 {
        return theorem.filter(|_| loses || adds);
    }
    let (symbols, others) = ((length / width + count) as f64, (width as f64).exp2() - 1.0);
    let terms = (0..count).scan(1.0, |term, taken| {
        *term *= others * (symbols - taken as f64) / (taken + 1) as f64;
        Some(*term)
    });
    let packing = (1.0 + terms.sum::<f64>()).log2() - (count * width) as f64;
    let places =
        (length / width + 1).checked_sub(2 * burst / width).filter(|&places| loses && places > 0);
    let covering = places.map(|places| {
        (others * places as f64).log2() + (burst - width) as f64
            - (1.0 - (others + 1.0).powf(-(places as f64))).log2()
    });
    let bounds =
        [theorem, covering, adds.then_some(packing), Some((count * burst).min(length) as f64)];
    bounds.into_iter().flatten().reduce(f64::max)
}

/// Which way a burst changes a word's length.
#[derive(Clone, Copy)]
enum Direction {
    Loses,
    Adds,
}

/// Whether `channel` seems to lose, or to add, any `size` neighbouring bits. A choosy channel is
/// found out by trying it on a random word at each place.
fn has_every_burst(channel: &dyn BurstChannel, size: usize, direction: Direction) -> bool {
    /// The shorter word has about this many bits, which is twice the widest burst.
    const TRIED_LENGTH: usize = 256;
    if size == 0 {
        return false;
    }
    let rng = &mut seeded_rng(0);
    let width = channel.symbol_bits().max(1);
    (0..=TRIED_LENGTH).step_by(width).all(|start| {
        let long = random_word(TRIED_LENGTH.next_multiple_of(width) + size, rng);
        let mut short = long[..start].to_bitvec();
        kernels::append(&mut short, &long[start + size..]);
        let (sent, received) = match direction {
            Direction::Loses => (&long, &short),
            Direction::Adds => (&short, &long),
        };
        channel.explain(sent, received).is_some() && channel.contains(sent, received)
    })
}

/// |D_b(x)|, the number of words that a burst of exactly b deletions leaves: one more than the
/// number of changes along the rows.
pub fn ball_size(word: &Bits, burst: usize) -> Result<usize, BuildError> {
    check(word.len(), burst, 1, MAX_LENGTH)?;
    Ok(1 + word
        .iter()
        .by_vals()
        .zip(word[burst..].iter().by_vals())
        .filter(|(bit, next)| bit != next)
        .count())
}

/// N(n, b, i) = 2^b·C(n − b, i − 1), the number of words whose ball has `size` words (Lemma 8).
pub fn words_with_ball_size(
    length: usize,
    burst: usize,
    size: usize,
) -> Result<BigUint, BuildError> {
    check(length, burst, 1, 1 << 16)?;
    let pairs = length - burst;
    let Some(changes) = size.checked_sub(1).filter(|&changes| changes <= pairs) else {
        return Ok(BigUint::ZERO);
    };
    let ways = (0..changes.min(pairs - changes))
        .fold(BigUint::one(), |ways, taken| ways * (pairs - taken) / (taken + 1));
    Ok(ways << burst)
}

/// The redundancy r(f) of the words with no run longer than `limit`, at any length.
pub fn rll_redundancy(length: usize, limit: usize) -> Result<f64, BuildError> {
    RunLimit::with_limit(length, limit).map(|_| runs::redundancy(length, limit))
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
    if (length <= 20 || states.saturating_mul(length) <= 1 << 24)
        && let Ok(count) = constraint.count::<f64>()
    {
        return Ok((length as f64 - count.log2(), Method::Exact));
    }
    Ok(runs::joint_redundancy(length, constraint.constraint().limited_rows()))
}

macro_rules! formulas {
    ($($variant:ident, $name:literal, $source:literal, $text:literal;)*) => {
        /// A redundancy as the paper prints it. It is not a measurement: most hold only for large n,
        /// and some are wrong, as the project's page on the paper lists.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Formula {
            $(#[doc = concat!($source, ": ", $text, ".")] $variant,)*
        }

        impl Formula {
            /// All of them, in the paper's order of subjects.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// A short name, as the `burst` command spells it.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// Where the paper has it.
            pub fn source(self) -> &'static str {
                match self { $(Self::$variant => $source,)* }
            }

            /// The formula in plain text, with m = n/b.
            pub fn text(self) -> &'static str {
                match self { $(Self::$variant => $text,)* }
            }
        }
    };
}

formulas! {
    LowerBound, "lower-bound", "Theorem 4", "log(n-2b+1) - log(2^(1-b) - 2^(b-n))";
    AsymptoticBound, "asymptotic-bound", "Section IV, after Levenshtein", "log n + b - 1";
    Vt, "vt", "Section II", "log(n+1)";
    RunLimit, "rll", "Lemma 2", "1";
    RunLimitedVt, "rll-vt", "Corollary 1", "log(n+1) + 1";
    Svt, "svt", "Lemma 5", "log(log m + 2) + 1";
    Cheng1, "cheng1", "Section II", "b log(m+1)";
    Cheng2, "cheng2", "Section II", "m + (b-1) log 3";
    Cheng3, "cheng3", "Section II", "2m + (b-2) log 3 - log(4 3^(m-1) / (m+1)^2)";
    Exact, "exact", "Corollary 2", "log n + (b-1) log log n + b - log b";
    Levenshtein, "levenshtein", "Section VI", "log n + 1";
    AtMostBaseline, "at-most-baseline", "Section VI", "log 2n + sum of i log(n/i+1), i = 3..b";
    UniversalRunLimit, "urll", "Lemma 6", "log log b - 1";
    UniversalVt, "urll-vt", "Corollary 3", "(b-2) log n + log log b";
    AtMost, "at-most", "Corollary 4", "(b-1) log n + (C(b,2)-1) log log n + C(b,2) + log log b";
    C21, "c21", "Corollary 5", "log(4(2n-1))";
    NonConsecutive3, "non-consecutive-3", "Theorem 9", "4 log n + 2 log log n + 6";
    NonConsecutive4, "non-consecutive-4", "Theorem 11", "7 log n + 2 log log n + 4";
    Bours, "bours", "Section II, after Bours", "at least m";
    BrakensiekGuruswamiZbarsky, "brakensiek-guruswami-zbarsky", "Section II, after Brakensiek et al", "c b^2 log b log n, taking c = 1";
}

impl Formula {
    /// The formula for one of the paper's named constructions, and the burst size to evaluate it at.
    pub fn of(spec: &Spec) -> Option<(Self, usize)> {
        let (name, burst) = spec.formula()?;
        Some((*Self::ALL.iter().find(|formula| formula.name() == name)?, burst))
    }

    /// Whether it belongs to a code that the paper only cites, and that this project does not build.
    pub fn is_formula_only(self) -> bool {
        matches!(self, Self::Bours | Self::BrakensiekGuruswamiZbarsky)
    }

    /// Its value in bits, if it applies to this length and burst size.
    pub fn evaluate(self, length: usize, burst: usize) -> Option<f64> {
        check(length, burst, 1, MAX_LENGTH).ok()?;
        let (n, b) = (length as f64, burst as f64);
        let (m, log_n, log_3, pairs) = (n / b, n.log2(), 3_f64.log2(), b * (b - 1.0) / 2.0);
        let value = match (self, burst) {
            (Self::LowerBound, _) => min_redundancy(length, burst).ok()?,
            (Self::AsymptoticBound, _) => log_n + b - 1.0,
            (Self::Vt, _) => (n + 1.0).log2(),
            (Self::RunLimit, _) => 1.0,
            (Self::RunLimitedVt, _) => (n + 1.0).log2() + 1.0,
            (Self::Svt, _) => (m.log2() + 2.0).log2() + 1.0,
            (Self::Cheng1, _) => b * (m + 1.0).log2(),
            (Self::Cheng2, _) => m + (b - 1.0) * log_3,
            (Self::Cheng3, 2..) => {
                2.0 * m + (b - 2.0) * log_3 - 2.0 - (m - 1.0) * log_3 + 2.0 * (m + 1.0).log2()
            }
            (Self::Exact, _) => log_n + (b - 1.0) * log_n.log2() + b - b.log2(),
            (Self::Levenshtein, _) => log_n + 1.0,
            (Self::AtMostBaseline, 2..) => {
                log_n
                    + 1.0
                    + (3..=burst).map(|i| i as f64 * (n / i as f64 + 1.0).log2()).sum::<f64>()
            }
            (Self::UniversalRunLimit, 3..) => b.log2().log2() - 1.0,
            (Self::UniversalVt, 3..) => (b - 2.0) * log_n + b.log2().log2(),
            (Self::AtMost, 2..) => {
                (b - 1.0) * log_n + (pairs - 1.0) * log_n.log2() + pairs + b.log2().log2()
            }
            (Self::C21, _) => (4.0 * (2.0 * n - 1.0)).log2(),
            (Self::NonConsecutive3, 3) => 4.0 * log_n + 2.0 * log_n.log2() + 6.0,
            (Self::NonConsecutive4, 4) => 7.0 * log_n + 2.0 * log_n.log2() + 4.0,
            (Self::Bours, _) => m,
            (Self::BrakensiekGuruswamiZbarsky, 2..) => b * b * b.log2() * log_n,
            _ => return None,
        };
        value.is_finite().then_some(value)
    }
}
