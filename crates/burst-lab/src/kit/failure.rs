//! A law that does not hold, and how a case comes to say so.

use burst_codes::{Bits, BuildError, Burst, Word, format_word};
use std::fmt::{self, Debug, Display};

/// A law that does not hold, on the smallest case that shrinking found. It shows the parameters,
/// the word, and what was expected beside what was found.
#[derive(Clone, PartialEq, Eq)]
pub struct Failure(Box<Broken>);

#[derive(Clone, PartialEq, Eq)]
struct Broken {
    law: String,
    /// What was built, and from what.
    setting: Vec<(&'static str, String)>,
    word: Option<Word>,
    burst: Option<Burst>,
    findings: Vec<(&'static str, String)>,
}

impl Failure {
    pub(super) fn new(law: impl Into<String>) -> Self {
        let (setting, findings) = Default::default();
        Self(Box::new(Broken { law: law.into(), setting, word: None, burst: None, findings }))
    }

    pub(super) fn on(mut self, word: &Bits, burst: Option<Burst>) -> Self {
        (self.0.word, self.0.burst) = (Some(word.to_bitvec()), burst);
        self
    }

    pub(super) fn finding(mut self, label: &'static str, value: impl Display) -> Self {
        self.0.findings.push((label, value.to_string()));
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

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = self.word().map(|word| ("word", format_word(word)));
        let received = self.word().zip(self.burst()).and_then(|(word, burst)| {
            Some(("received", format!("{}  ({burst})", format_word(&burst.apply(word).ok()?))))
        });
        f.write_str(&self.0.law)?;
        let mut lines =
            self.0.setting.iter().rev().chain(&word).chain(&received).chain(&self.0.findings);
        lines.try_for_each(|(label, value)| write!(f, "\n  {label:9} {value}"))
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
    /// It could not be set up, which is no failure unless no case can.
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
            failure.0.setting.push((label, value.to_string()));
        }
        self
    }
}

pub(super) type Verdict = Result<(), Stop>;

/// The word, and perhaps the burst, that laws are tried on.
#[derive(Clone, Copy)]
pub(super) struct Case<'a>(pub(super) &'a Bits, pub(super) Option<Burst>);

impl Case<'_> {
    pub(super) fn breaks(
        self,
        law: impl Display,
        expected: impl Display,
        found: impl Display,
    ) -> Stop {
        Stop::Broken(
            Failure::new(law.to_string())
                .on(self.0, self.1)
                .finding("expected", expected)
                .finding("found", found),
        )
    }

    pub(super) fn ensure(
        self,
        holds: bool,
        law: impl Display,
        expected: impl Display,
        found: impl Display,
    ) -> Verdict {
        if holds { Ok(()) } else { Err(self.breaks(law, expected, found)) }
    }

    pub(super) fn ensure_equal<T: PartialEq + Debug>(
        self,
        law: impl Display,
        expected: T,
        found: T,
    ) -> Verdict {
        self.ensure(expected == found, law, format_args!("{expected:?}"), format_args!("{found:?}"))
    }

    /// `found` may be the error that came in place of a word.
    pub(super) fn ensure_word(
        self,
        law: impl Display,
        expected: &Bits,
        found: Result<&Bits, &dyn Display>,
    ) -> Verdict {
        match found {
            Ok(found) if burst_codes::kernels::equal(found, expected) => Ok(()),
            Ok(found) => Err(self.breaks(law, format_word(expected), format_word(found))),
            Err(error) => Err(self.breaks(law, format_word(expected), error)),
        }
    }
}

/// A word or an error, as [`Case::ensure_word`] takes it.
pub(super) fn outcome<E: Display>(result: &Result<Word, E>) -> Result<&Bits, &dyn Display> {
    result.as_deref().map_err(|error| error as &dyn Display)
}
