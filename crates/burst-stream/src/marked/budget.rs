//! What a header may make the reader spend on building its code, and on searching with it.
//!
//! Costs are estimated in steps of about a nanosecond, so that a stream that opens on one machine
//! opens on all.
//!
//! One rule says which specs can be a block code: every part must have a [`price`]. The writer
//! follows the rule too, so it never writes a header that a reader would refuse.

use burst_codes::{BuildError, BurstCode, Code, Params, Spec};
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
        cost: Cost,
        length: usize,
    ) -> Result<Code<Box<dyn BurstCode>>, BuildError> {
        /// Finding the longest body that fits takes about this many families.
        const USUAL_TRIES: f64 = 16.0;
        self.check(USUAL_TRIES * cost.steps_to_build)?;
        let spent = Cell::new(0.0);
        let code = Code::from_fn(length, &Params::new(), |length, params| {
            spent.set(spent.get() + cost.steps_to_build);
            self.check(spent.get())?;
            spec.build(length, params)
        });
        // The search takes a refusal for a length that does not suit, and may then settle on
        // another.
        self.check(spent.get())?;
        code
    }
}

/// What a block code costs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cost {
    /// The steps for building the family once.
    steps_to_build: f64,
    /// The steps that decoding takes for each bit of a word.
    pub(crate) steps_per_bit: f64,
}

impl Cost {
    /// A custom code is taken to need one step for each bit.
    pub(crate) const CUSTOM_STEPS_PER_BIT: f64 = 1.0;

    /// The cost of `spec`, or an error if one of its parts has no price.
    pub(crate) fn of(spec: &Spec) -> Result<Self, BuildError> {
        const STEPS_TO_BUILD_ROW: f64 = 300.0;
        const BITS_PER_STEP_IN_ROW: f64 = 32.0;
        /// Each intersection builds all within it once more. Intersections that stand side by side
        /// do not add to each other, so only this many are counted.
        const MOST_REBUILDS: f64 = 10.0;
        let total = total_price(spec).map_err(|part| {
            BuildError::Invalid(format!(
                "the code of a block cannot be {part}, or have that as a part. A block takes one \
                 burst of bits, in a code whose cost the reader can tell beforehand. So the matching \
                 encoder, or a code for single words, packets and strands, cannot be a stream's \
                 block code"
            ))
        })?;
        let builds = 1.0 + total.rebuilds.min(MOST_REBUILDS);
        Ok(Self {
            steps_to_build: STEPS_TO_BUILD_ROW * total.rows_to_build * builds,
            steps_per_bit: total.rows_to_decode / BITS_PER_STEP_IN_ROW,
        })
    }
}

/// Work, counted in rows of an interleaved code that would take as long.
#[derive(Clone, Copy)]
struct Price {
    rows_to_build: f64,
    rows_to_decode: f64,
    /// How often the parts are built once more.
    rebuilds: f64,
}

impl Price {
    const FREE: Self = Self::rows(0.0);

    const fn rows(count: f64) -> Self {
        Self { rows_to_build: count, rows_to_decode: count, rebuilds: 0.0 }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            rows_to_build: self.rows_to_build + other.rows_to_build,
            rows_to_decode: self.rows_to_decode + other.rows_to_decode,
            rebuilds: self.rebuilds + other.rebuilds,
        }
    }

    fn times(self, count: f64) -> Self {
        Self {
            rows_to_build: count * self.rows_to_build,
            rows_to_decode: count * self.rows_to_decode,
            rebuilds: count * self.rebuilds,
        }
    }
}

/// What `part` adds to the price of the parts within it, or `None` if that is unknown.
///
/// Streams with each of these parts have been stored, so none may lose its price.
fn price(part: &Spec) -> Option<Price> {
    use Spec::*;
    Some(match part {
        // Whatever holds a row pays for the row.
        Vt | Svt | Levenshtein | C21 | Alternating | TwoPosition | SingleEdit => Price::FREE,
        RunLimited(_) | With(..) => Price::FREE,
        // A named construction costs what its parts do.
        Exact(_) | AtMost(_) | AtMostBaseline(_) | NonConsecutive(_) => Price::FREE,
        Cheng1(_) | Cheng2(_) | Cheng3(_) => Price::FREE,
        Interleaved { b, .. } | DistinctColumns { b, .. } => Price::rows(*b as f64),
        Scattered { row, b, .. } => total_price(row).ok()?.times(*b as f64),
        LevelIntersection(_) => Price { rebuilds: 1.0, ..Price::FREE },
        Crc { .. } | Certified { .. } => Price { rows_to_build: 200.0, ..Price::rows(24.0) },
        // These work a bit at a time.
        DiffVt | CommaFree(_) => Price::rows(1000.0),
        _ => return None,
    })
}

/// The price of `spec` with all of its parts, or else the first part that has none.
fn total_price(spec: &Spec) -> Result<Price, Spec> {
    let mut total = Ok(Price::rows(1.0));
    spec.for_each_part(&mut |part| {
        if let Ok(sum) = total {
            total = price(part).map(|price| sum.plus(price)).ok_or_else(|| part.clone());
        }
    });
    total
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
