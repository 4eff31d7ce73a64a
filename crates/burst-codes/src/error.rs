//! What can go wrong when a code is built, when it encodes and when it decodes.
//!
//! Each of the three has its own type: [`BuildError`], [`EncodeError`] and [`DecodeError`]. The
//! others are their details.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use burst_bits::Word;
use core::fmt::Display;
use core::ops::RangeInclusive;
use thiserror::Error;

/// Why a code, channel or encoder cannot be made.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum BuildError {
    /// A number lies outside its limits.
    #[error("{name} is {value}, but must be {}", describe_range(*.min, *.max))]
    #[non_exhaustive]
    OutOfRange {
        /// What the number is.
        name: &'static str,
        /// Its value.
        value: u64,
        /// The least allowed.
        min: u64,
        /// The most allowed.
        max: u64,
    },
    /// A part needs a setting that the [`Params`](crate::Params) lack.
    #[error("{0} is not set")]
    Missing(&'static str),
    /// The bounded rows of an [`Interleaved`](crate::Interleaved) code accept too narrow a window.
    #[error(
        "row {row} locates a burst to within {located} columns, \
         but the other rows accept {accepted}"
    )]
    #[non_exhaustive]
    WindowTooNarrow {
        /// The locating row, counted from 1.
        row: usize,
        /// The width of the window that it hands on.
        located: usize,
        /// The widest window that the other rows accept.
        accepted: usize,
    },
    /// Two levels of a [`LevelIntersection`](crate::LevelIntersection) claim one received length.
    #[error("levels {first} and {second} both claim received words of {received} bits")]
    #[non_exhaustive]
    LevelsOverlap {
        /// The earlier level, counted from 1.
        first: usize,
        /// The later level.
        second: usize,
        /// The length.
        received: usize,
    },
    /// The paper has no non-consecutive code for this burst size.
    #[error(
        "the non-consecutive constructions stop at b = 4, not {0}: from 5 up, two deletions can \
         change more of a row than a (2,1)-burst does; the CRC trapping code takes any b"
    )]
    NonConsecutiveTooLong(usize),
    /// The run limit costs more than the fast encoder can pay.
    #[error(
        "the fast encoder needs a run limit of at least {needed}, not {limit}; \
         a tighter one needs the optimal encoder"
    )]
    #[non_exhaustive]
    RunLimitTooTight {
        /// The limit asked for.
        limit: usize,
        /// The least limit that the encoder can meet.
        needed: usize,
    },
    /// The redundancy fills the word.
    #[error("a word of {length} bits leaves this encoder no room for a message")]
    #[non_exhaustive]
    NoRoom {
        /// The word's length.
        length: usize,
    },
    /// The job would not end in reasonable time or memory.
    #[error("{job} would take about 2^{cost} {unit}; the limit is 2^{limit}")]
    #[non_exhaustive]
    TooCostly {
        /// What was asked for.
        job: &'static str,
        /// The base-2 logarithm of its cost, rounded up.
        cost: u64,
        /// What the cost counts.
        unit: &'static str,
        /// The base-2 logarithm of the limit.
        limit: u32,
        /// Whether the limit is a budget that the caller has set, and so can raise.
        is_budget: bool,
    },
    /// A syndrome does not fit the family.
    #[error(transparent)]
    Syndrome(#[from] SyndromeError),
    /// Any other cause, in words. Components of your own can return it.
    #[error("{0}")]
    Invalid(String),
    /// Too many words fail the test for the [matching](crate::Matched) encoder.
    #[error(
        "up to {}.{}% of the words fail the test, by an estimate that errs high, but the \
         matching encoder needs over half to pass, and takes 49.5% at most; \
         seeds take harsher tests",
        .per_mille / 10, .per_mille % 10
    )]
    #[non_exhaustive]
    TooHarshToMatch {
        /// How many of 1,000 words may fail.
        per_mille: u32,
    },
}

/// The numbers from `min` to `max`, in words.
fn describe_range(min: u64, max: u64) -> String {
    if min == max {
        return format!("{min}");
    }
    format!("from {min} to {max}")
}

impl BuildError {
    /// Passes `value` if it lies in `range`, and is [`OutOfRange`](Self::OutOfRange) otherwise.
    pub fn check_range(
        name: &'static str,
        value: usize,
        range: RangeInclusive<usize>,
    ) -> Result<usize, Self> {
        Self::check_wide(name, value as u64, *range.start() as u64, *range.end() as u64)?;
        Ok(value)
    }

    /// As [`check_range`](Self::check_range), for numbers that may not fit a `usize`.
    pub(crate) fn check_wide(
        name: &'static str,
        value: u64,
        min: u64,
        max: u64,
    ) -> Result<u64, Self> {
        if !(min..=max).contains(&value) {
            return Err(Self::OutOfRange { name, value, min, max });
        }
        Ok(value)
    }

    /// Passes a job that costs `2^log2_cost` units if that is at most `2^limit`, and is
    /// [`TooCostly`](Self::TooCostly) otherwise.
    pub fn check_cost(
        job: &'static str,
        log2_cost: f64,
        unit: &'static str,
        limit: u32,
    ) -> Result<(), Self> {
        if log2_cost <= f64::from(limit) {
            return Ok(());
        }
        Err(Self::TooCostly {
            job,
            cost: libm::ceil(log2_cost) as u64,
            unit,
            limit,
            is_budget: false,
        })
    }

    /// Passes a code that takes `steps` to build if that is within `budget`, rounded down to a
    /// power of two.
    #[doc(hidden)]
    pub fn check_budget(steps: f64, budget: u64) -> Result<(), Self> {
        // The greatest budget stands for 2^64, which is one more than a `u64` holds.
        let limit = if budget == u64::MAX { u64::BITS } else { budget.max(1).ilog2() };
        let mut checked = Self::check_cost("building the code", libm::log2(steps), "steps", limit);
        if let Err(Self::TooCostly { is_budget, .. }) = &mut checked {
            *is_budget = true;
        }
        checked
    }
}

/// A syndrome with the wrong number of residues, or one that is not below its modulus.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("the syndrome {residues:?} does not fit the moduli {moduli:?}")]
pub struct SyndromeError {
    pub(crate) residues: Vec<u64>,
    pub(crate) moduli: Vec<u64>,
}

pub(crate) use unit::Unit;

// A public variant has a field of this type, so it must be `pub`. The private module keeps users
// from naming it.
mod unit {
    /// What the message of an error counts lengths in. The error's numbers are bits either way, so
    /// the unit makes no difference to a comparison.
    #[derive(Clone, Copy, Debug, Eq)]
    pub enum Unit {
        Bits,
        Bytes,
    }

    impl PartialEq for Unit {
        fn eq(&self, _: &Self) -> bool {
            true
        }
    }

    impl Unit {
        pub(super) fn count(self, bits: usize) -> usize {
            match self {
                Self::Bits => bits,
                Self::Bytes => bits / 8,
            }
        }

        pub(super) fn name(self) -> &'static str {
            match self {
                Self::Bits => "bits",
                Self::Bytes => "bytes",
            }
        }
    }
}

/// A word or message of the wrong length.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
#[error("expected {} {}, found {}", .unit.count(*.expected), .unit.name(), .unit.count(*.found))]
pub struct LengthError {
    expected: usize,
    found: usize,
    pub(crate) unit: Unit,
}

impl LengthError {
    /// Passes if `found` is `expected`.
    #[inline]
    pub fn check(expected: usize, found: usize) -> Result<(), Self> {
        if expected != found {
            return Err(Self { expected, found, unit: Unit::Bits });
        }
        Ok(())
    }

    /// The right length, in bits.
    pub fn expected(&self) -> usize {
        self.expected
    }

    /// The length given, in bits.
    pub fn found(&self) -> usize {
        self.found
    }
}

/// Why a word is not in a family.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    /// It has the wrong length.
    #[error(transparent)]
    Length(#[from] LengthError),
    /// It breaks the family's constraint.
    #[error("the word breaks the code's constraint")]
    Constraint,
    /// It has a symbol that is not below the alphabet's size.
    #[error("the word has a symbol outside the alphabet")]
    Symbol,
}

/// Why a message was not encoded.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum EncodeError {
    /// The message has the wrong length.
    #[error("wrong message length: {0}")]
    Length(#[from] LengthError),
    /// Every seed gave a word that the family turns down.
    #[error("none of the encoder's {seeds} seeds turns this message into a codeword")]
    #[non_exhaustive]
    Refused {
        /// How many seeds there are.
        seeds: u64,
    },
    /// The family turned down a word that meets all that its
    /// [`constraint`](crate::Family::constraint) states.
    #[error("the family rejects a word that its `constraint` method allows")]
    UndeclaredConstraint,
    /// The family's checksums do not fit its own moduli.
    #[error(transparent)]
    Syndrome(#[from] SyndromeError),
    /// The [matching](crate::Matched) encoder gave up its walk.
    #[error(
        "the matching encoder found no codeword for this message in {steps} steps; \
         more words fail the test than was estimated"
    )]
    #[non_exhaustive]
    Unmatched {
        /// How many steps it may take.
        steps: u64,
    },
}

/// Why a received word was not decoded.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecodeError {
    /// No error that the code corrects gives this length.
    #[error(
        "no burst that this code corrects turns {} {} into {}",
        .unit.count(*.sent), .unit.name(), .unit.count(*.received)
    )]
    #[non_exhaustive]
    Length {
        /// The code's length.
        sent: usize,
        /// The received word's length.
        received: usize,
        #[doc(hidden)]
        unit: Unit,
    },
    /// The damage is beyond the code.
    #[error("no codeword explains the received word")]
    NoCodeword,
    /// The word was corrected, but to a codeword that no message is encoded as.
    #[error("the received word comes from a codeword that the encoder never sends")]
    NoMessage,
    /// More than one codeword explains the received word.
    #[error("more than one codeword explains the received word")]
    Ambiguous(Candidates),
    /// A bounded code was given a wider window than it accepts.
    #[error("the window is {width} positions wide, but the code accepts {accepted}")]
    #[non_exhaustive]
    WindowTooWide {
        /// The window's width inside the word.
        width: usize,
        /// The most that the code accepts for this kind of error.
        accepted: usize,
    },
    /// The syndrome does not fit the family.
    #[error(transparent)]
    Syndrome(#[from] SyndromeError),
    /// The word is damaged, and the code has no ball. [`Likeliest`](crate::Likeliest) can decode
    /// it.
    #[error(
        "the word is damaged, and this code corrects no burst for certain; decode it by probability"
    )]
    NoBall,
    /// The cluster is empty.
    #[error("there is no read")]
    NoReads,
    /// Every read of the cluster is far too short or far too long.
    #[error("no read has a length that the channel is likely to give")]
    UnlikelyLengths,
    /// The likeliest codeword is too likely to be wrong.
    #[error("the likeliest codeword is not likely enough")]
    Unsure,
    /// Too few reads of the cluster are like its likeliest codeword.
    #[error(
        "only {fitting} of {reads} reads fit the likeliest codeword, so the reads are probably of \
         more than one word"
    )]
    #[non_exhaustive]
    Mixed {
        /// How many reads fit the codeword.
        fitting: usize,
        /// How many reads were compared with the codeword.
        reads: usize,
    },
    /// The received word has a symbol that is not below the alphabet's size.
    #[error("the received word has a symbol outside the alphabet")]
    Symbol,
}

impl DecodeError {
    /// The [`Length`](Self::Length) error.
    pub fn length(sent: usize, received: usize) -> Self {
        Self::Length { sent, received, unit: Unit::Bits }
    }

    /// The error's message for a reader who counts in symbols of `symbol_bits`. For an ambiguous
    /// word it has the number of candidates too.
    pub fn in_symbols(&self, symbol_bits: usize) -> String {
        match self {
            Self::Ambiguous(candidates) => {
                format!("{self} ({} found)", candidates.words().len())
            }
            Self::Length { sent, received, .. } if symbol_bits > 1 => format!(
                "no burst that this code corrects turns {} symbols into {}",
                sent / symbol_bits,
                received / symbol_bits
            ),
            _ => self.to_string(),
        }
    }
}

/// The words of a batch that failed. `E` is [`EncodeError`] or [`DecodeError`]. The output still
/// holds the results of the other words.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error(
    "{} of the batch's words failed; the first has the index {}: {}",
    .failures.len(), .failures[0].0, .failures[0].1
)]
pub struct BatchError<E: Display> {
    /// There is at least one.
    failures: Vec<(usize, E)>,
}

impl<E: Display> BatchError<E> {
    /// Passes if there are no `failures`.
    pub(crate) fn check(failures: Vec<(usize, E)>) -> Result<(), Self> {
        if failures.is_empty() { Ok(()) } else { Err(Self { failures }) }
    }

    /// The index and the error of each word that failed, in the order of the batch.
    pub fn failures(&self) -> &[(usize, E)] {
        &self.failures
    }
}

/// The codewords that explain one received word.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Candidates {
    words: Vec<Word>,
    truncated: bool,
}

impl Candidates {
    /// The most words that a list holds, which keeps decoding linear on any input.
    pub const LIMIT: usize = 64;

    /// Adds a word, unless it is there already or the list is full.
    pub fn add(&mut self, word: Word) {
        if self.words.iter().any(|known| burst_bits::equal(known, &word)) {
            return;
        }
        if self.words.len() < Self::LIMIT {
            self.words.push(word);
        } else {
            self.truncated = true;
        }
    }

    /// The codewords.
    pub fn words(&self) -> &[Word] {
        &self.words
    }

    /// Whether [`words`](Self::words) is all of them. If so, and the error was within the code's
    /// model, the sent word is among them.
    pub fn is_complete(&self) -> bool {
        !self.truncated
    }

    /// Adds the words of `more`. The list is complete only if both were.
    pub(crate) fn extend(&mut self, more: Self) {
        self.truncated |= more.truncated;
        for word in more.words {
            self.add(word);
        }
    }

    /// Notes that there may be more codewords than the list has.
    pub(crate) fn truncate(&mut self) {
        self.truncated = true;
    }

    /// Keeps the words that `change` maps to something, as that.
    pub(crate) fn filter_map(self, change: impl FnMut(Word) -> Option<Word>) -> Self {
        Self { words: self.words.into_iter().filter_map(change).collect(), ..self }
    }

    /// Sets `word` to the only candidate, or says why there is no such thing.
    pub(crate) fn settle(mut self, word: &mut Word) -> Result<(), DecodeError> {
        if self.truncated || self.words.len() > 1 {
            return Err(DecodeError::Ambiguous(self));
        }
        *word = self.words.pop().ok_or(DecodeError::NoCodeword)?;
        Ok(())
    }
}

/// Why a channel cannot act on a word.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
#[error("the burst does not fit this word of {length} bits")]
pub struct DoesNotFit {
    pub(crate) length: usize,
}

/// A character that cannot stand in a word.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
#[error("column {column}: expected {expected}, found {}", self.describe_found())]
pub struct ParseError {
    pub(crate) column: usize,
    pub(crate) found: Option<char>,
    pub(crate) expected: Expected,
}

/// What should have stood in place of a wrong character.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
pub(crate) enum Expected {
    #[error("{0}")]
    Text(&'static str),
    #[error("a digit from 0 to {largest}")]
    Digit { largest: usize },
    /// The same, where digits stand apart and a longer number was found.
    #[error("a digit from 0 to {largest}")]
    LoneDigit { largest: usize },
    #[error("a number from 0 to {largest}")]
    Number { largest: usize },
}

impl ParseError {
    /// Which character it is, counted from 1. For a number that is too large, it is the first
    /// digit.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The character, or a line feed if the word ended too soon.
    pub fn found(&self) -> char {
        self.found.unwrap_or('\n')
    }

    fn describe_found(&self) -> String {
        match (self.found, self.expected) {
            (None, _) => "the end of the word".into(),
            (Some('0'..='9'), Expected::Number { .. }) => {
                "a larger one; put spaces or commas between the symbols".into()
            }
            (_, Expected::LoneDigit { .. }) => {
                "a number of several digits among single ones".into()
            }
            (Some(found), _) => format!("{found:?}"),
        }
    }
}
