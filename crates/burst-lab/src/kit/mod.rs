//! Property tests for any component or composition.
//!
//! [`check_laws!`](crate::check_laws) runs every law that fits a type. [`Kit`] runs one set with
//! your own lengths and settings. The strategies are for tests of your own:
//!
//! ```
//! use burst_codes::prelude::*;
//! use burst_lab::kit::{bursts, messages};
//! use burst_lab::proptest::prelude::*;
//!
//! let code = Code::<Exact<U4>>::new(200)?;
//! proptest!(|(message in messages(code.message_len()), pick in bursts())| {
//!     let sent = code.encode(&message)?;
//!     let received = pick.on(code.channel(), &sent).expect("the burst fits").apply(&sent)?;
//!     prop_assert_eq!(code.decode(&received)?.into_message(), message);
//! });
//! # Ok::<(), BuildError>(())
//! ```

mod code_laws;
mod compositions;
mod failure;
mod locator_laws;
mod part_laws;
#[doc(hidden)]
pub mod probe;
mod rule_laws;
mod several;
mod strategies;

pub use compositions::compositions;
pub use failure::Failure;
pub use strategies::{BurstPick, bursts, codewords, messages};

use burst_codes::Params;
use failure::{Stop, Verdict};
use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestError, TestRunner};
use std::cell::{Cell, RefCell};
use std::ops::RangeInclusive;
use std::panic::{AssertUnwindSafe, catch_unwind};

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
#[derive(Clone, Debug)]
pub struct Kit {
    cases: u32,
    seed: u64,
    lengths: RangeInclusive<usize>,
    params: Params,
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

    /// Sets the word lengths, up to 2^20. Those at which the type cannot be built are passed over.
    #[must_use]
    pub fn with_lengths(self, lengths: RangeInclusive<usize>) -> Self {
        Self { lengths, ..self }
    }

    /// Sets the parameters that the type is built with.
    #[must_use]
    pub fn with_params(self, params: Params) -> Self {
        Self { params, ..self }
    }

    fn run_on_sketches(&self, law: &dyn Fn(&strategies::Sketch) -> Verdict) -> Result<(), Failure> {
        if self.lengths.is_empty() || *self.lengths.end() > 1 << 20 {
            return Err(Failure::new(format!(
                "the lengths {:?} are empty or pass 2^20",
                self.lengths
            )));
        }
        self.run(strategies::sketches(self.lengths.clone()), |sketch| {
            law(sketch).map_err(|stop| stop.given("built for", self.describe(sketch.len())))
        })
    }

    /// The length, and the parameters that are set.
    fn describe(&self, length: usize) -> String {
        let params = &self.params;
        let settings = [
            Some(format!("n = {length}")),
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

    fn run<S: Strategy>(
        &self,
        cases: S,
        law: impl Fn(&S::Value) -> Verdict,
    ) -> Result<(), Failure> {
        let config = Config {
            cases: self.cases,
            rng_seed: RngSeed::Fixed(self.seed),
            failure_persistence: None,
            max_shrink_iters: 4096,
            ..Config::default()
        };
        let (passed, skipped) = (Cell::new(0), RefCell::new(String::from("there were no cases")));
        let outcome = TestRunner::new(config).run(&cases, |case| {
            match law(&case) {
                Ok(()) => passed.set(passed.get() + 1),
                Err(Stop::Skipped(reason)) => *skipped.borrow_mut() = reason,
                Err(Stop::Broken(failure)) => return Err(TestCaseError::fail(failure.to_string())),
            }
            Ok(())
        });
        match outcome {
            Ok(()) if passed.get() > 0 => Ok(()),
            Ok(()) => Err(Failure::new(format!("no case could be run: {}", skipped.borrow()))),
            Err(TestError::Abort(reason)) => Err(Failure::new(reason.to_string())),
            Err(TestError::Fail(reason, smallest)) => {
                match catch_unwind(AssertUnwindSafe(|| law(&smallest))) {
                    Ok(Err(Stop::Broken(failure))) => Err(failure),
                    _ => Err(Failure::new(format!(
                        "it must not panic: {reason}\n  case      {smallest:?}"
                    ))),
                }
            }
        }
    }
}
