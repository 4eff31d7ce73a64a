//! A law that does not hold, and how a case comes to say so.

use burst_codes::{Bits, BuildError, Burst, Word, format_word, kernels};
use std::fmt::{self, Debug, Display};

/// A law that does not hold, on the smallest case that shrinking found. It shows the parameters,
/// the word, and what was expected beside what was found.
#[derive(Clone, PartialEq, Eq)]
pub struct Failure(Box<Broken>);

/// A line of a failure's report: a label and its text.
type Line = (&'static str, String);

#[derive(Clone, Default, PartialEq, Eq)]
struct Broken {
    law: String,
    /// What was built, and from what. The outermost setting comes first.
    setting: Vec<Line>,
    word: Option<Word>,
    burst: Option<Burst>,
    findings: Vec<Line>,
}

impl Failure {
    pub(super) fn new(law: impl Into<String>) -> Self {
        Self(Box::new(Broken { law: law.into(), ..Broken::default() }))
    }

    /// Adds a line at the end of the report.
    pub(super) fn finding(mut self, label: &'static str, value: impl Display) -> Self {
        self.0.findings.push((label, value.to_string()));
        self
    }

    /// The word that was sent.
    pub fn word(&self) -> Option<&Bits> {
        self.0.word.as_deref()
    }

    /// The burst that the word suffered.
    pub fn burst(&self) -> Option<Burst> {
        self.0.burst
    }

    fn received_line(&self) -> Option<Line> {
        let burst = self.burst()?;
        let received = burst.apply(self.word()?).ok()?;
        Some(("received", format!("{}  ({burst})", format_word(&received))))
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Broken { law, setting, findings, .. } = &*self.0;
        let word = self.word().map(|word| ("word", format_word(word)));
        let received = self.received_line();
        f.write_str(law)?;
        for (label, text) in setting.iter().chain(&word).chain(&received).chain(findings) {
            write!(f, "\n  {label:9} {text}")?;
        }
        Ok(())
    }
}

/// As `Display`, since `unwrap` and `?` in a test show this.
impl Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl std::error::Error for Failure {}

/// Why a case did not pass.
pub(super) enum Stop {
    Broken(Failure),
    /// The case could not be set up. That is a failure only if no case can be.
    Skipped(String),
}

impl From<BuildError> for Stop {
    fn from(error: BuildError) -> Self {
        Self::Skipped(error.to_string())
    }
}

impl Stop {
    /// Adds a line on what the law was tried with, above those that are there.
    pub(super) fn given(mut self, label: &'static str, value: impl Display) -> Self {
        if let Self::Broken(failure) = &mut self {
            failure.0.setting.insert(0, (label, value.to_string()));
        }
        self
    }
}

/// What a law makes of one case.
pub(super) type Verdict = Result<(), Stop>;

/// The word, and perhaps the burst, that laws are tried on.
#[derive(Clone, Copy)]
pub(super) struct Case<'a> {
    word: &'a Bits,
    burst: Option<Burst>,
}

impl<'a> Case<'a> {
    pub(super) fn of(word: &'a Bits) -> Self {
        Self { word, burst: None }
    }

    pub(super) fn with_burst(self, burst: impl Into<Option<Burst>>) -> Self {
        Self { burst: burst.into(), ..self }
    }

    /// The failure of `law` on this case, with no findings so far.
    pub(super) fn failure(self, law: impl Display) -> Failure {
        let mut failure = Failure::new(law.to_string());
        failure.0.word = Some(self.word.to_bitvec());
        failure.0.burst = self.burst;
        failure
    }

    /// The failure of `law` on this case, with what was expected and what was found.
    pub(super) fn breaks(
        self,
        law: impl Display,
        expected: impl Display,
        found: impl Display,
    ) -> Stop {
        Stop::Broken(self.failure(law).finding("expected", expected).finding("found", found))
    }

    pub(super) fn ensure_equal<T: PartialEq + Debug>(
        self,
        law: impl Display,
        expected: T,
        found: T,
    ) -> Verdict {
        if expected == found {
            return Ok(());
        }
        Err(self.breaks(law, format!("{expected:?}"), format!("{found:?}")))
    }

    /// `found` may be the error that came in place of a word.
    pub(super) fn ensure_word(
        self,
        law: impl Display,
        expected: &Bits,
        found: Result<&Bits, &dyn Display>,
    ) -> Verdict {
        match found {
            Ok(found) if kernels::equal(found, expected) => Ok(()),
            Ok(found) => Err(self.breaks(law, format_word(expected), format_word(found))),
            Err(error) => Err(self.breaks(law, format_word(expected), error)),
        }
    }
}

/// A word or an error, as [`Case::ensure_word`] takes it.
pub(super) fn outcome<E: Display>(result: &Result<Word, E>) -> Result<&Bits, &dyn Display> {
    result.as_deref().map_err(|error| error as &dyn Display)
}
