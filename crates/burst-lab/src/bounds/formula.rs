//! The redundancies that the paper prints.

use super::sizes::{check_sizes, min_redundancy};
use burst_codes::{MAX_LENGTH, Spec};

/// Makes [`Formula`] from a table. Each line has a variant, its name, its source and its text.
macro_rules! formulas {
    ($($variant:ident, $name:literal, $source:literal, $text:literal;)*) => {
        /// A redundancy as the paper prints it. It is not a measurement: most hold only for
        /// large n, and some are wrong, as the project's page on the paper lists.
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
    AtMost, "at-most", "Corollary 4",
        "(b-1) log n + (C(b,2)-1) log log n + C(b,2) + log log b";
    C21, "c21", "Corollary 5", "log(4(2n-1))";
    NonConsecutive3, "non-consecutive-3", "Theorem 9", "4 log n + 2 log log n + 6";
    NonConsecutive4, "non-consecutive-4", "Theorem 11", "7 log n + 2 log log n + 4";
    Bours, "bours", "Section II, after Bours", "at least m";
    BrakensiekGuruswamiZbarsky, "brakensiek-guruswami-zbarsky",
        "Section II, after Brakensiek et al", "c b^2 log b log n, taking c = 1";
}

impl Formula {
    /// The formula for one of the paper's named constructions, and the burst size to use in it.
    pub fn of(spec: &Spec) -> Option<(Self, usize)> {
        let (name, burst) = spec.formula()?;
        let formula = Self::ALL.iter().find(|formula| formula.name() == name)?;
        Some((*formula, burst))
    }

    /// Whether its code is one that the paper only cites, and that this project does not build.
    pub fn is_formula_only(self) -> bool {
        matches!(self, Self::Bours | Self::BrakensiekGuruswamiZbarsky)
    }

    /// Its value in bits, if it applies to this length and burst size.
    pub fn evaluate(self, length: usize, burst: usize) -> Option<f64> {
        check_sizes(length, burst, 1, MAX_LENGTH).ok()?;
        // The letters are the paper's: m is the length of a row.
        let n = length as f64;
        let b = burst as f64;
        let m = n / b;
        let log_n = n.log2();
        let log_3 = 3_f64.log2();
        let pairs = b * (b - 1.0) / 2.0;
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
                let cheng1 = |size: usize| size as f64 * (n / size as f64 + 1.0).log2();
                log_n + 1.0 + (3..=burst).map(cheng1).sum::<f64>()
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
