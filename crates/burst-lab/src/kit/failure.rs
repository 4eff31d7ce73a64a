//! A law that does not hold, and how a case comes to say so.

use crate::notation::{bursts_text, word_text};
use burst_codes::{Alphabet, AlphabetSize, Bits, BuildError, Burst, Word, format_word, kernels};
use std::fmt::{self, Debug, Display};

/// A law that does not hold, on the smallest case that shrinking found. It shows the parameters,
/// the word, and what was expected beside what was found. Words are written in their symbols.
#[derive(Clone, PartialEq, Eq)]
pub struct Failure(Box<Broken>);

/// A line of a failure's report: a label and its text.
type Line = (&'static str, Text);

/// Words are kept until the report is written, since a law need not know their alphabet.
#[derive(Clone, PartialEq, Eq)]
enum Text {
    Plain(String),
    Word(Word),
    /// A word, and the bursts that it came from.
    Received(Word, Vec<Burst>),
}

impl Text {
    fn written_in(&self, alphabet: Alphabet) -> String {
        match self {
            Self::Plain(text) => text.clone(),
            Self::Word(word) => word_text(word, alphabet),
            Self::Received(word, bursts) => {
                format!("{}  ({})", word_text(word, alphabet), bursts_text(bursts, alphabet.size()))
            }
        }
    }
}

#[derive(Clone, Default, PartialEq, Eq)]
struct Broken {
    law: String,
    /// What was built, and from what. The outermost setting comes first.
    setting: Vec<Line>,
    word: Option<Word>,
    burst: Option<Burst>,
    findings: Vec<Line>,
    /// The alphabet of the words. They are written as bits if none is given.
    alphabet_size: Option<AlphabetSize>,
}

impl Failure {
    pub(super) fn new(law: impl Into<String>) -> Self {
        Self(Box::new(Broken { law: law.into(), ..Broken::default() }))
    }

    /// Adds a line at the end of the report.
    pub(super) fn finding(mut self, label: &'static str, value: impl Display) -> Self {
        self.0.findings.push((label, Text::Plain(value.to_string())));
        self
    }

    /// Adds a line with a word.
    pub(super) fn finding_word(mut self, label: &'static str, word: &Bits) -> Self {
        self.0.findings.push((label, Text::Word(word.to_bitvec())));
        self
    }

    /// Adds a line with the word that was `received` after `bursts`.
    pub(super) fn finding_received(mut self, received: &Bits, bursts: &[Burst]) -> Self {
        self.0.findings.push(("received", Text::Received(received.to_bitvec(), bursts.into())));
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
        Some(("received", Text::Received(received, vec![burst])))
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Broken { law, setting, word, findings, alphabet_size, .. } = &*self.0;
        let alphabet = alphabet_size.map_or(Alphabet::Bits, Alphabet::of_size);
        let word = word.clone().map(|word| ("word", Text::Word(word)));
        let received = self.received_line();
        f.write_str(law)?;
        for (label, text) in setting.iter().chain(&word).chain(&received).chain(findings) {
            write!(f, "\n  {label:9} {}", text.written_in(alphabet))?;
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
            failure.0.setting.insert(0, (label, Text::Plain(value.to_string())));
        }
        self
    }

    /// States the alphabet of the failure's words, unless that has been stated.
    pub(super) fn over(mut self, alphabet_size: AlphabetSize) -> Self {
        if let Self::Broken(failure) = &mut self {
            failure.0.alphabet_size.get_or_insert(alphabet_size);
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

    /// The failure of `law` on this case, where a word was expected. `found` may be the error that
    /// came in place of a word.
    pub(super) fn misses(
        self,
        law: impl Display,
        expected: &Bits,
        found: Result<&Bits, &dyn Display>,
    ) -> Stop {
        let failure = self.failure(law).finding_word("expected", expected);
        Stop::Broken(match found {
            Ok(word) => failure.finding_word("found", word),
            Err(error) => failure.finding("found", error),
        })
    }

    pub(super) fn ensure_word(
        self,
        law: impl Display,
        expected: &Bits,
        found: Result<&Bits, &dyn Display>,
    ) -> Verdict {
        if found.is_ok_and(|found| kernels::equal(found, expected)) {
            return Ok(());
        }
        Err(self.misses(law, expected, found))
    }

    /// As [`Self::ensure_word`] for a message, which is bits whatever the alphabet is.
    pub(super) fn ensure_message(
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
