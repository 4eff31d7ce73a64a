//! A code whose runs are short, so that it locates what it corrects.

use crate::embedding::{Constraint, Embedding, usual_limit};
use crate::encode::SHORT;
use crate::error::{BuildError, DecodeError, Violation};
use crate::math::ceil_log2;
use crate::params::{Build, Params, RunLimitHint};
use crate::run_length::{RunLengthConstraint, RunLimit, RunRule};
use crate::traits::family::short_name;
use crate::traits::{BurstCode, Family, Parts, PrefixRule, Product, SingleDeletionCode, Trellis};
use crate::traits::{RowKind, StandardRow};
use crate::word::{Bits, Scratch, Syndrome, Window, Word};
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Reverse;

/// The words of the code `C` that meet the constraint `K`. `RunLimited<Vt>` is the paper's
/// VT_{a,f(n)}(n) (Definition 3).
///
/// The default limit is the paper's ⌈log n⌉ + 1. [`Code`](crate::Code) raises it by one, and for
/// some short words by more, which makes room for the parity bits of a fast encoder.
///
/// The runs are those of the code's own symbols. For n symbols out of q the default limit is
/// ⌈log_q n⌉ + 1, and the encoder of [`DiffVt`](crate::DiffVt) needs two or three more.
///
/// ```
/// use burst_codes::prelude::*;
///
/// assert_eq!(RunLimited::<Vt>::new(256)?.widest_range(), 9);
/// assert_eq!(Code::<RunLimited<Vt>>::new(256)?.family().widest_range(), 10);
/// # Ok::<(), BuildError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RunLimited<C, K = RunLimit> {
    code: C,
    limit: K,
}

impl<C: SingleDeletionCode, K: RunLengthConstraint> RunLimited<C, K> {
    /// The words of `code` that meet `limit`. The two must have the same length and alphabet.
    pub fn from_parts(code: C, limit: K) -> Result<Self, BuildError> {
        let length = code.length();
        BuildError::check_range("the constraint's length", limit.length(), length..=length)?;
        if limit.alphabet_size() != code.alphabet_size() {
            return Err(BuildError::Invalid(format!(
                "{} is made of {}, but {} limits runs of {}",
                code.name(),
                code.alphabet_size().describe(),
                short_name::<K>(),
                limit.alphabet_size().describe()
            )));
        }
        Ok(Self { code, limit })
    }

    /// `code` with the constraint that `params` give.
    pub fn around(code: C, params: &Params) -> Result<Self, BuildError>
    where
        K: Build,
    {
        let mut params = params.for_runs_of(code.alphabet_size());
        if params.run_limit().is_none()
            && params.hints().run_limit == RunLimitHint::Encodable
            && let Some(limit) = encodable_limit(&code)
        {
            params = params.hinting(|hints| hints.run_limit = RunLimitHint::Given(limit));
        }
        let limit = K::build(code.length(), &params)?;
        Self::from_parts(code, limit)
    }

    /// The code inside.
    pub fn code(&self) -> &C {
        &self.code
    }

    /// The constraint.
    pub fn limit(&self) -> &K {
        &self.limit
    }
}

/// How far above the paper's limit an encodable one is sought.
const MAX_RAISE: usize = 3;

/// The same for `DiffVt`, whose encoder has more places close together if the alphabet is small.
const MAX_RAISE_OF_DIFF_VT: usize = 6;

/// The limit whose encoder costs least: first in the window's bits, which every other row pays, and
/// then in its own. Short words are encoded with a table, which meets any limit.
fn encodable_limit(code: &impl SingleDeletionCode) -> Option<usize> {
    if code.length() <= SHORT {
        return None;
    }
    let alphabet_size = code.alphabet_size();
    let paper = usual_limit(alphabet_size.symbols_in(code.length()), alphabet_size);
    let is_diff_vt = matches!(code.standard_row(), Some(StandardRow(RowKind::DiffVt { .. })));
    let max_raise = if is_diff_vt { MAX_RAISE_OF_DIFF_VT } else { MAX_RAISE };
    let zero = Syndrome::zero(code);
    let cost_and_limit = |limit: usize| {
        let window_bits = ceil_log2(limit as u64 + 1);
        let message_len = code.run_limited_encoder(&zero, limit)?.message_len();
        Some((window_bits, Reverse(message_len), limit))
    };
    let (_, _, limit) = (paper + 1..=paper + max_raise).filter_map(cost_and_limit).min()?;
    Some(limit)
}

impl<C: SingleDeletionCode + Build, K: RunLengthConstraint + Build> Build for RunLimited<C, K> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        Self::around(C::build(length, params)?, params)
    }
}

impl<C: SingleDeletionCode, K: RunLengthConstraint> Family for RunLimited<C, K> {
    crate::forward!(self => self.code; Family; changes checksums, constraint);

    #[inline]
    fn checksums(
        &self,
        word: &Bits,
        out: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> Result<(), Violation> {
        if self.limit.first_violation(word, scratch).is_some() {
            return Err(Violation::Constraint);
        }
        self.code.checksums(word, out, scratch)
    }

    fn constraint(&self) -> Result<Constraint, BuildError> {
        self.code.constraint()?.and(self.limit.constraint())
    }

    /// Short words do better with a table.
    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        if self.length() <= SHORT {
            return None;
        }
        self.run_limited_encoder(syndrome, usize::MAX)
    }

    fn trellis(&self) -> Option<Box<dyn Trellis>> {
        Some(Product::boxed(self.code.trellis()?, self.limit.trellis()?))
    }

    fn prefix_rules(&self, syndrome: &Syndrome) -> Vec<Box<dyn PrefixRule>> {
        let mut rules = self.code.prefix_rules(syndrome);
        let most = self.limit.longest_run();
        rules.push(Box::new(RunRule { most, alphabet_size: self.alphabet_size() }));
        rules
    }

    fn parts(&self) -> Parts<'_> {
        Parts::Constrained(&self.code)
    }

    fn standard_row(&self) -> Option<StandardRow> {
        if !self.limit.is_plain() {
            return None;
        }
        let run_limit = Some(self.limit.longest_run());
        let kind = match self.code.standard_row()?.0 {
            RowKind::Vt { modulus, run_limit: None } => RowKind::Vt { modulus, run_limit },
            RowKind::DiffVt { run_limit: None } => RowKind::DiffVt { run_limit },
            _ => return None,
        };
        Some(StandardRow(kind))
    }

    fn name(&self) -> String {
        if self.limit.is_plain() {
            return format!("RunLimited<{}>", self.code.name());
        }
        format!("RunLimited<{}, {}>", self.code.name(), short_name::<K>())
    }
}

impl<C: SingleDeletionCode, K: RunLengthConstraint> SingleDeletionCode for RunLimited<C, K> {
    crate::forward!(self => self.code; SingleDeletionCode; changes checksums, widest_range);

    #[inline]
    fn correct_slip(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Window, DecodeError> {
        let range = self.code.correct_slip(received, syndrome, word, scratch)?;
        if self.limit.first_violation(word, scratch).is_some() {
            return Err(DecodeError::NoCodeword);
        }
        Ok(range)
    }

    /// A limit above the length stands as it is, because the paper's window follows the limit.
    fn widest_range(&self) -> usize {
        let of_code = self.code.widest_range();
        let longest_run = self.limit.longest_run();
        let symbols = self.alphabet_size().symbols_in(self.length());
        if of_code < symbols { of_code.min(longest_run) } else { longest_run }
    }

    fn run_limited_encoder(
        &self,
        syndrome: &Syndrome,
        run_limit: usize,
    ) -> Option<Box<dyn Embedding>> {
        let own_limit = self.limit.constraint().plain_limit()?;
        self.code.run_limited_encoder(syndrome, run_limit.min(own_limit))
    }
}

impl<C: SingleDeletionCode + BurstCode, K: RunLengthConstraint> BurstCode for RunLimited<C, K> {
    crate::forward!(self => self.code; BurstCode; changes checksums);
}
