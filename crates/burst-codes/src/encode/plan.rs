//! All that a code's encoder does, decided once when the code is built.
//!
//! An encoder takes three steps.
//!
//! 1. Its *embedding* turns the message into a word of the family's length, the *body*. The
//!    embedding meets by construction what it can: a coset, run limits, or a sparse constraint.
//! 2. The body is tested for what the embedding has left to chance. If it fails, the encoder
//!    *retries* with another body for the same message.
//! 3. With the systematic layout, the body's syndrome is sent after it, in a *tail*.

use super::matching::Matching;
use super::retrying::{Retry, Retrying};
use super::systematic::Tail;
use super::walk_start::WalkStart;
use crate::channel::{random_word, seeded_rng};
use crate::embedding::{Embedding, SentTests, Trials};
use crate::error::{BuildError, EncodeError, LengthError};
use crate::traits::BurstCode;
use crate::traits::family::{MAX_SEED_BITS, screened_out_by_any};
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::boxed::Box;
use core::ops::RangeInclusive;

/// The share of failing bodies is sampled with about so many bits, within these numbers of words.
const SAMPLED_BITS: usize = 1 << 26;
const SAMPLED_WORDS: RangeInclusive<usize> = 64..=1 << 14;

/// How a decoder learns a body's syndrome.
#[derive(Debug)]
pub(super) enum SyndromeSource {
    /// Every body has this one.
    Fixed(Syndrome),
    Sent(Tail),
}

#[derive(Debug)]
pub(super) struct Plan {
    pub(super) syndrome: SyndromeSource,
    /// The embedding, and how to retry.
    pub(super) body: Retrying,
    /// A quicker way to the body of most messages.
    pub(super) walk_start: Option<WalkStart>,
    /// The tests of a body together with its tail.
    pub(super) sent_tests: SentTests,
    /// Whether the decoder encodes its message again, to see that the encoder would send this word.
    pub(super) encodes_again: bool,
}

impl Plan {
    /// The plan for an `embedding` whose words all have `syndrome`.
    pub(super) fn in_coset(
        family: &dyn BurstCode,
        syndrome: Syndrome,
        embedding: Box<dyn Embedding>,
    ) -> Result<Self, BuildError> {
        // The embedding meets the whole constraint, so only a screen can need trials.
        let mut trials = Trials::default();
        if family.seed_bits() > 0
            && let Ok(mut constraint) = family.constraint()
        {
            let Trials { is_matched, has_quick_test, .. } = constraint.take_trials();
            trials = Trials { is_matched, has_quick_test, ..trials };
        }
        Self::new(family, SyndromeSource::Fixed(syndrome), embedding, trials)
    }

    /// The plan for sending any word that `family` admits, and then `tail`.
    pub(super) fn systematic(family: &dyn BurstCode, tail: Tail) -> Result<Self, BuildError> {
        let mut constraint = family.constraint()?;
        let trials = constraint.take_trials();
        let walk_start = WalkStart::of(family, &constraint);
        let embedding = constraint.into_embedding_over(family.length(), family.alphabet_size())?;
        let plan = Self::new(family, SyndromeSource::Sent(tail), embedding, trials)?;
        // With retries, the walk starts from a payload and not from the message.
        let walk_start = walk_start.filter(|_| plan.body.without_retries().is_some());
        Ok(Self { walk_start, ..plan })
    }

    /// The plan for a user's `embedding`, whose words are sent without a test.
    pub(super) fn untested(
        syndrome: Syndrome,
        embedding: Box<dyn Embedding>,
    ) -> Result<Self, BuildError> {
        let length = embedding.length();
        Ok(Self {
            syndrome: SyndromeSource::Fixed(syndrome),
            body: Retrying::new(embedding, Retry::Never).ok_or(BuildError::NoRoom { length })?,
            walk_start: None,
            sent_tests: SentTests::default(),
            encodes_again: false,
        })
    }

    /// Decides how the encoder meets `trials` and the family's screen.
    fn new(
        family: &dyn BurstCode,
        syndrome: SyndromeSource,
        embedding: Box<dyn Embedding>,
        trials: Trials,
    ) -> Result<Self, BuildError> {
        let seed_bits = if trials.sent_tests.is_empty() {
            MAX_SEED_BITS.min(trials.seed_bits + family.seed_bits())
        } else {
            // A tail is not random, so no estimate says how often it passes.
            MAX_SEED_BITS
        };
        let retry = if seed_bits == 0 {
            Retry::Never
        } else if trials.is_matched {
            Retry::Matching(Matching::new(failing_share(family, &syndrome, &*embedding, &trials))?)
        } else {
            Retry::Seeds { bits: seed_bits }
        };
        let length = syndrome.word_len(family);
        Ok(Self {
            syndrome,
            body: Retrying::new(embedding, retry).ok_or(BuildError::NoRoom { length })?,
            walk_start: None,
            sent_tests: trials.sent_tests,
            encodes_again: seed_bits > 0 && trials.has_quick_test,
        })
    }

    /// The same plan for messages of `message_len` bits, if that is fewer.
    pub(super) fn with_message_len(self, message_len: usize) -> Self {
        let walk_start = self.walk_start.filter(|_| message_len >= self.body.message_len());
        Self { body: self.body.with_message_len(message_len), walk_start, ..self }
    }

    /// Sets `body` to the body for `message`. With a tail, this sets `syndrome` to the body's.
    #[inline]
    pub(super) fn embed(
        &self,
        family: &impl BurstCode,
        message: &Bits,
        body: &mut Word,
        syndrome: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> Result<(), EncodeError> {
        LengthError::check(self.body.message_len(), message.len())?;
        let mut accept =
            |body: &Bits, scratch: &mut Scratch| self.accepts(family, body, syndrome, scratch);
        if let Some(start) = self.walk_start {
            start.write(message, body);
            if accept(body, scratch) {
                return Ok(());
            }
        }
        self.body.embed(message, body, scratch, accept)
    }

    /// The coset and the embedding, if the embedding is all that the encoder does.
    pub(super) fn embedding_alone(&self) -> Option<(&Syndrome, &dyn Embedding)> {
        let SyndromeSource::Fixed(syndrome) = &self.syndrome else { return None };
        Some((syndrome, self.body.without_retries()?))
    }

    /// Whether the encoder may send `body`. With a tail, this sets `syndrome` to the body's.
    #[inline]
    pub(super) fn accepts(
        &self,
        family: &impl BurstCode,
        body: &Bits,
        syndrome: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> bool {
        if let SyndromeSource::Sent(tail) = &self.syndrome
            && !is_admitted(family, tail, &self.sent_tests, body, syndrome, scratch)
        {
            return false;
        }
        matches!(self.body.retry(), Retry::Never) || family.screen(body, scratch)
    }
}

impl SyndromeSource {
    /// The length of a sent word.
    #[inline]
    pub(super) fn word_len(&self, family: &(impl BurstCode + ?Sized)) -> usize {
        match self {
            Self::Fixed(_) => family.length(),
            Self::Sent(tail) => tail.word_len(),
        }
    }
}

/// Whether `body` has a syndrome, which this sets, and passes `sent_tests` with its tail.
#[inline]
fn is_admitted(
    family: &(impl BurstCode + ?Sized),
    tail: &Tail,
    sent_tests: &SentTests,
    body: &Bits,
    syndrome: &mut Syndrome,
    scratch: &mut Scratch,
) -> bool {
    syndrome.set(&[]);
    if family.checksums(body, syndrome, scratch).is_err() {
        return false;
    }
    sent_tests.is_empty()
        || scratch.with_word(|sent, scratch| {
            sent.extend_from_bitslice(body);
            tail.append(syndrome, sent, scratch) && sent_tests.pass(sent)
        })
}

/// About the share of the embedding's words that the encoder turns away, erring high.
fn failing_share(
    family: &dyn BurstCode,
    syndrome: &SyndromeSource,
    embedding: &dyn Embedding,
    trials: &Trials,
) -> f64 {
    let screened_out = family.screened_out();
    let SyndromeSource::Sent(tail) = syndrome else { return screened_out };
    let not_admitted = || sampled_share(family, tail, &trials.sent_tests, embedding);
    if !trials.sent_tests.is_empty() {
        // The screen makes these tests too, so the two shares are of nearly the same words.
        not_admitted().max(screened_out)
    } else if trials.seed_bits > 0 {
        screened_out_by_any([not_admitted(), screened_out])
    } else {
        screened_out
    }
}

/// The share of the embedding's words that are not admitted, from a fixed sample, and erring high.
fn sampled_share(
    family: &dyn BurstCode,
    tail: &Tail,
    sent_tests: &SentTests,
    embedding: &dyn Embedding,
) -> f64 {
    let words = SAMPLED_BITS / embedding.length();
    let words = words.clamp(*SAMPLED_WORDS.start(), *SAMPLED_WORDS.end());
    let mut rng = seeded_rng(0);
    let mut syndrome = Syndrome::default();
    let mut scratch = Scratch::new();
    let mut failures = 0;
    for _ in 0..words {
        let body = embedding.embed(&random_word(embedding.message_len(), &mut rng));
        let passes = body.is_ok_and(|body| {
            is_admitted(family, tail, sent_tests, &body, &mut syndrome, &mut scratch)
        });
        failures += usize::from(!passes);
    }
    // A share of so many words has a standard deviation of at most 0.5/√words. This is three times
    // that.
    let margin = 1.5 / libm::sqrt(words as f64);
    (failures as f64 / words as f64 + margin).min(1.0)
}
