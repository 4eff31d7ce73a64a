//! What a header may make the reader spend on building its code, and on searching with it.
//!
//! Costs are estimated in steps of about a nanosecond, so that a stream that opens on one machine
//! opens on all.

use burst_codes::{BuildError, BurstCode, Code, Combinator, Params, Spec};
use std::cell::Cell;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget(pub(crate) u64);

impl Default for Budget {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Budget {
    pub(crate) const DEFAULT: Self = Self(1 << 30);

    /// For a code that the user has chosen, and no header.
    pub(crate) const UNLIMITED: Self = Self(u64::MAX);

    fn check(self, steps: f64) -> Result<(), BuildError> {
        BuildError::check_budget(steps, self.0)
    }

    /// The code of `spec`, unless building it passes the budget.
    pub(crate) fn build(
        self,
        spec: &Spec,
        length: usize,
    ) -> Result<Code<Box<dyn BurstCode>>, BuildError> {
        /// Finding the longest body that fits takes about this many families.
        const USUAL_TRIES: f64 = 16.0;
        if spec.any_part(&|part| {
            matches!(part, Spec::WithoutRivals(_) | Spec::Located { .. } | Spec::Claiming { .. })
                || matches!(part, Spec::CrcReplacing(..))
        }) {
            return Err(BuildError::Invalid(format!(
                "{spec} is a code for single words and packets, and cannot be a stream's block code"
            )));
        }
        if spec.any_part(&|part| matches!(part, Spec::Matched(_))) {
            return Err(BuildError::Invalid(
                "a stream's block cannot use the matching encoder, which would make the reader test words too; a block holds whole bytes, so it would save little".into(),
            ));
        }
        // A combinator is refused until `rows` can tell its cost.
        let is_priced = |part: &Spec| {
            use Spec::{
                DistinctColumns, Interleaved, LevelIntersection, RunLimited, Scattered, With,
            };
            matches!(
                part,
                Interleaved { .. }
                    | DistinctColumns { .. }
                    | Scattered { .. }
                    | LevelIntersection(_)
                    | RunLimited(_)
                    | With(..)
            )
        };
        let is_for_words = |part: &Spec| {
            matches!(part, Spec::Helberg | Spec::Tree(_))
                || Combinator::of(part).is_some() && !is_priced(part)
        };
        if spec.any_part(&is_for_words) {
            return Err(BuildError::Invalid(format!(
                "a stream's block takes one burst of bits, and leaves the rest to the parity, so its code cannot be {spec}"
            )));
        }
        // Each intersection builds all within it once more.
        let repeats =
            1.0 + weight(spec, &|part| matches!(part, Spec::LevelIntersection(_)).into()).min(10.0);
        let (each, spent) = (300.0 * rows(spec, 200.0) * repeats, Cell::new(0.0));
        self.check(USUAL_TRIES * each)?;
        let code = Code::from_fn(length, &Params::new(), |length, params| {
            spent.set(spent.get() + each);
            self.check(spent.get()).and_then(|()| spec.build(length, params))
        });
        // The search takes a refusal for a length that does not suit, and may then settle on another.
        self.check(spent.get()).and(code)
    }
}

/// The sum of `of` over all parts of `spec`.
fn weight(spec: &Spec, of: &dyn Fn(&Spec) -> f64) -> f64 {
    let sum = Cell::new(0.0);
    spec.any_part(&|part| {
        sum.set(sum.get() + of(part));
        false
    });
    sum.get()
}

/// How many rows `spec` has in all, with a CRC counted as `crc` of them.
fn rows(spec: &Spec, crc: f64) -> f64 {
    1.0 + weight(spec, &|part| match *part {
        Spec::Interleaved { b, .. } | Spec::DistinctColumns { b, .. } => b as f64,
        Spec::Scattered { ref row, b, .. } => b as f64 * rows(row, crc),
        Spec::Crc { .. } | Spec::Certified { .. } => crc,
        // These work a bit at a time.
        Spec::DiffVt | Spec::CommaFree(_) => 1000.0,
        _ => 0.0,
    })
}

/// The steps that decoding takes for each bit of a word. A custom code is taken to need one.
pub(crate) fn steps_per_bit(spec: Option<&Spec>) -> f64 {
    spec.map_or(1.0, |spec| rows(spec, 24.0) / 32.0)
}

/// The steps that a search may still spend on guesses. They come back as the stream goes on, so a
/// short input cannot take long, and the time stays linear in a long one.
#[derive(Debug, Default)]
pub(crate) struct Meter {
    budget: Budget,
    spent: u64,
    /// The furthest bit of the stream that has been paid for.
    position: u64,
    /// Whether a guess was ever left out.
    pub(crate) has_refused: bool,
}

impl Meter {
    /// This many bits of the stream earn the whole budget back.
    const REFILL: u64 = 1 << 19;

    pub(crate) fn new(budget: Budget) -> Self {
        Self { budget, ..Self::default() }
    }

    /// Whether a guess at `position` may take `steps`.
    pub(crate) fn allows(&mut self, position: u64, steps: u64) -> bool {
        let earned =
            position.saturating_sub(self.position).saturating_mul(self.budget.0 / Self::REFILL);
        (self.spent, self.position) =
            (self.spent.saturating_sub(earned), self.position.max(position));
        let is_allowed = self.spent < self.budget.0;
        self.spent = self.spent.saturating_add(if is_allowed { steps } else { 0 });
        self.has_refused |= !is_allowed;
        is_allowed
    }
}
