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
mod part_laws;
#[doc(hidden)]
pub mod probe;
mod strategies;

pub use compositions::compositions;
pub use strategies::{BurstPick, bursts, codewords, messages};

use burst_codes::{Bits, BuildError, Burst, Params, Word, format_word};
use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestError, TestRunner};
use std::cell::{Cell, RefCell};
use std::fmt::{self, Debug};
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

/// A law that does not hold, on the smallest case that shrinking found.
#[derive(Clone, PartialEq, Eq)]
pub struct Failure(Box<Broken>);

#[derive(Clone, PartialEq, Eq)]
struct Broken {
    law: String,
    word: Option<Word>,
    burst: Option<Burst>,
}

impl Failure {
    fn new(law: impl Into<String>) -> Self {
        Self(Box::new(Broken { law: law.into(), word: None, burst: None }))
    }

    fn on(mut self, word: &Bits, burst: Option<Burst>) -> Self {
        (self.0.word, self.0.burst) = (Some(word.to_bitvec()), burst);
        self
    }

    /// The word that was sent.
    pub fn word(&self) -> Option<&Bits> {
        self.0.word.as_deref()
    }

    /// The burst that it suffered.
    pub fn burst(&self) -> Option<Burst> {
        self.0.burst
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.law)?;
        if let Some(word) = self.word() {
            write!(f, "\n  word      {}", format_word(word))?;
            if let Some((burst, Ok(received))) =
                self.burst().map(|burst| (burst, burst.apply(word)))
            {
                write!(f, "\n  received  {}  ({burst})", format_word(&received))?;
            }
        }
        Ok(())
    }
}

/// As `Display`, since `unwrap` and `?` in a test show this.
impl Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Failure {}

/// Why a case did not pass.
enum Stop {
    Broken(Failure),
    /// It could not be set up, which is no failure unless no case can.
    Skipped(String),
}

impl From<BuildError> for Stop {
    fn from(error: BuildError) -> Self {
        Self::Skipped(error.to_string())
    }
}

type Verdict = Result<(), Stop>;

/// Passes if `holds`, and otherwise breaks `law` on this word and burst.
fn ensure(holds: bool, word: &Bits, burst: Option<Burst>, law: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(Stop::Broken(Failure::new(law()).on(word, burst))) }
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

    fn run_on_sketches(&self, law: impl Fn(&strategies::Sketch) -> Verdict) -> Result<(), Failure> {
        if self.lengths.is_empty() || *self.lengths.end() > 1 << 20 {
            return Err(Failure::new(format!(
                "the lengths {:?} are empty or pass 2^20",
                self.lengths
            )));
        }
        self.run(strategies::sketches(self.lengths.clone()), law)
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
