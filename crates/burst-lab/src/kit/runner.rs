//! The kit's settings, and how it runs a law on many cases. Each `_laws` module adds its methods.

use super::failure::{Failure, Stop, Verdict};
use super::sketch::{Sketch, sketches};
use burst_codes::{AlphabetSize, BuildError, Params};
use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestError, TestRunner};
use std::cell::{Cell, RefCell};
use std::fmt::{Debug, Display};
use std::ops::RangeInclusive;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The most bits in a case. Proptest keeps a value of its own for each bit, in order to shrink it.
const MAX_LENGTH: usize = 1 << 20;

/// Shrinking drops one bit in a step, so it needs more steps than proptest usually allows.
const MOST_SHRINKING_STEPS: u32 = 4096;

/// The most bits in a symbol.
const WIDEST_SYMBOL: usize = u8::BITS as usize;

/// Runs the laws of a trait on seeded random cases, and shrinks a failure.
///
/// ```
/// use burst_codes::prelude::*;
/// use burst_lab::kit::Kit;
///
/// let kit = Kit::new().with_lengths(4..=40).with_params(Params::new().with_run_limit(2));
/// kit.burst_code(Exact::<U3>::build)?;
///
/// let narrow = kit.with_params(Params::new().with_run_limit(2).with_window(2).unchecked());
/// assert!(narrow.burst_code(Exact::<U3>::build).is_err());
/// # Ok::<(), burst_lab::kit::Failure>(())
/// ```
///
/// A part is tried on words of its own alphabet, which the parameters can set:
///
/// ```
/// use burst_codes::{DiffSvt, prelude::*};
/// use burst_lab::kit::Kit;
///
/// let ternary = Params::new().with_alphabet_size(AlphabetSize::new(3)?);
/// Kit::new().with_params(ternary).bounded_deletion_code(DiffSvt::build)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Kit {
    pub(super) cases: u32,
    seed: u64,
    pub(super) lengths: RangeInclusive<usize>,
    pub(super) params: Params,
}

impl Default for Kit {
    fn default() -> Self {
        Self { cases: 256, seed: 0, lengths: 1..=96, params: Params::new() }
    }
}

impl Kit {
    /// 256 cases of 1 to 96 bits, with the paper's parameters and seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the number of cases. Each is one word with many bursts.
    #[must_use]
    pub fn with_cases(self, cases: u32) -> Self {
        Self { cases, ..self }
    }

    /// Sets the seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the word lengths in bits, up to 2^20. A length is rounded down to whole symbols, and
    /// is skipped if the type cannot be built there.
    #[must_use]
    pub fn with_lengths(self, lengths: RangeInclusive<usize>) -> Self {
        Self { lengths, ..self }
    }

    /// Sets the parameters that the type is built with.
    #[must_use]
    pub fn with_params(self, params: Params) -> Self {
        Self { params, ..self }
    }

    /// Runs `law` on sketches of the kit's lengths.
    pub(super) fn run_on_sketches(&self, law: &dyn Fn(&Sketch) -> Verdict) -> Result<(), Failure> {
        self.run_on_built(&|_, _| Ok(()), |()| AlphabetSize::BITS, &|(), sketch| law(sketch))
    }

    /// Runs `law` on what `build` makes for each sketch, and on that sketch over its alphabet.
    pub(super) fn run_on_built<T>(
        &self,
        build: &dyn Fn(usize, &Sketch) -> Result<T, BuildError>,
        alphabet_of: fn(&T) -> AlphabetSize,
        law: &dyn Fn(&T, &Sketch) -> Verdict,
    ) -> Result<(), Failure> {
        let lengths = &self.lengths;
        if lengths.is_empty() || *lengths.end() > MAX_LENGTH {
            return Err(Failure::new(format!("the lengths {lengths:?} are empty or pass 2^20")));
        }
        self.run(sketches(lengths.clone()), |sketch| {
            let build = &|length| build(length, sketch);
            let (built, length) = self.build_whole_symbols(sketch.len(), build, alphabet_of)?;
            let sketch = &sketch.over(alphabet_of(&built), length);
            law(&built, sketch).map_err(|stop| {
                stop.over(sketch.alphabet_size()).given("built for", self.describe(sketch))
            })
        })
    }

    /// What `build` makes at `length`, or else at the whole symbols in that length, and the length
    /// that it took. Only a part that has been built can tell how wide its symbols are.
    pub(super) fn build_whole_symbols<T>(
        &self,
        length: usize,
        build: &dyn Fn(usize) -> Result<T, BuildError>,
        alphabet_of: fn(&T) -> AlphabetSize,
    ) -> Result<(T, usize), BuildError> {
        let error = match build(length) {
            Ok(built) if length.is_multiple_of(alphabet_of(&built).stored_bits()) => {
                return Ok((built, length));
            }
            Ok(_) => BuildError::Invalid(format!("{length} bits are no whole number of symbols")),
            Err(error) => error,
        };
        for width in 2..=WIDEST_SYMBOL {
            let shorter = length - length % width;
            if (1..length).contains(&shorter)
                && self.lengths.contains(&shorter)
                && let Ok(built) = build(shorter)
                && alphabet_of(&built).stored_bits() == width
            {
                return Ok((built, shorter));
            }
        }
        Err(error)
    }

    /// The length, and the parameters that are set.
    fn describe(&self, sketch: &Sketch) -> String {
        let length = sketch.len();
        let size = match sketch.alphabet_size() {
            AlphabetSize::BITS => format!("n = {length}"),
            larger => format!("n = {} symbols out of {}", larger.symbols_in(length), larger.q()),
        };
        let params = &self.params;
        let settings = [
            Some(size),
            params.burst().map(|burst| format!("b = {burst}")),
            params.model().map(|model| format!("model {model:?}")),
            params.run_limit().map(|limit| format!("run limit {limit}")),
            params.window().map(|window| format!("window {window}")),
            params.modulus().map(|modulus| format!("modulus {modulus}")),
            params.degree().map(|degree| format!("degree {degree}")),
            params.failure_probability().map(|chance| format!("failure probability {chance:e}")),
            params.is_unchecked().then(|| "unchecked".into()),
        ];
        settings.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    /// Runs `law` on values of `cases`. Some cases may be skipped, but at least one must pass.
    pub(super) fn run<S: Strategy>(
        &self,
        cases: S,
        law: impl Fn(&S::Value) -> Verdict,
    ) -> Result<(), Failure> {
        let config = Config {
            cases: self.cases,
            rng_seed: RngSeed::Fixed(self.seed),
            failure_persistence: None,
            max_shrink_iters: MOST_SHRINKING_STEPS,
            ..Config::default()
        };
        let has_passed = Cell::new(false);
        let why_skipped = RefCell::new(String::from("there were no cases"));
        let outcome = TestRunner::new(config).run(&cases, |case| {
            match law(&case) {
                Ok(()) => has_passed.set(true),
                Err(Stop::Skipped(reason)) => *why_skipped.borrow_mut() = reason,
                Err(Stop::Broken(failure)) => return Err(TestCaseError::fail(failure.to_string())),
            }
            Ok(())
        });
        match outcome {
            Ok(()) if has_passed.get() => Ok(()),
            Ok(()) => Err(Failure::new(format!("no case could be run: {}", why_skipped.borrow()))),
            Err(TestError::Abort(reason)) => Err(Failure::new(reason.to_string())),
            Err(TestError::Fail(reason, smallest)) => Err(failure_on(&smallest, law, reason)),
        }
    }
}

/// Proptest keeps only the text of a failure, so the law runs once more on the smallest case. If
/// that gives no [`Failure`], the law has panicked, for `reason`.
fn failure_on<T: Debug>(
    smallest: &T,
    law: impl Fn(&T) -> Verdict,
    reason: impl Display,
) -> Failure {
    match catch_unwind(AssertUnwindSafe(|| law(smallest))) {
        Ok(Err(Stop::Broken(failure))) => failure,
        _ => Failure::new(format!("it must not panic: {reason}\n  case      {smallest:?}")),
    }
}
