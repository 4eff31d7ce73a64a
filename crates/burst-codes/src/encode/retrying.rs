//! Trying seeds, or matching, until a family admits the word.

use super::matching::Matching;
use crate::embedding::{Embedding, SimpleEmbedding};
use crate::error::{BuildError, DecodeError, EncodeError, LengthError};
use crate::math::noise;
use crate::params::Retry;
use crate::traits::family::MAX_SEED_BITS;
use crate::word::{Bits, Scratch, Word};
use alloc::boxed::Box;
use burst_bits as kernels;

/// An embedding with zeros in place of the last bits of its message.
#[derive(Debug)]
struct Shortened {
    embedding: Box<dyn Embedding>,
    unused: usize,
}

impl SimpleEmbedding for Shortened {
    fn lengths(&self) -> (usize, usize) {
        (self.embedding.message_len() - self.unused, self.embedding.length())
    }

    fn write(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), EncodeError> {
        scratch.with_word(|padded, scratch| {
            kernels::append(padded, message);
            kernels::append_zeros(padded, self.unused);
            self.embedding.embed_into(padded, word, scratch)
        })
    }

    fn read(
        &self,
        word: &Bits,
        message: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        let end = message.len() + self.message_len();
        self.embedding.extract_onto(word, message, scratch)?;
        let is_padded = message.get(end..).is_some_and(Bits::not_any);
        is_padded.then(|| message.truncate(end)).ok_or(DecodeError::NoMessage)
    }
}

/// A [`Retry`] with its figures.
#[derive(Clone, Copy, Debug)]
enum Choice {
    First,
    Seed { bits: usize },
    Match(Matching),
}

impl Choice {
    /// The bits at the end of a payload that say which word was chosen.
    fn bits(self) -> usize {
        match self {
            Self::First => 0,
            Self::Seed { bits } => bits,
            Self::Match(_) => 1,
        }
    }
}

/// An embedding whose message, the *payload*, is the caller's message and then a seed or a flag.
#[derive(Debug)]
pub(super) struct Retrying {
    embedding: Box<dyn Embedding>,
    choice: Choice,
    message_len: usize,
}

impl Retrying {
    /// Seeds take `seed_bits`. Matching asks `failing` for the share of the embedding's words that fail.
    pub(super) fn new(
        embedding: Box<dyn Embedding>,
        (retry, seed_bits): (Retry, usize),
        failing: impl FnOnce(&dyn Embedding) -> f64,
    ) -> Result<Self, BuildError> {
        let choice = match retry {
            Retry::Never => Choice::First,
            Retry::Seeds => Choice::Seed { bits: seed_bits.min(MAX_SEED_BITS) },
            Retry::Matching => Choice::Match(Matching::new(failing(&*embedding))?),
        };
        match embedding.message_len().saturating_sub(choice.bits()) {
            0 => Err(BuildError::NoRoom { length: embedding.length() }),
            message_len => Ok(Self { embedding, choice, message_len }),
        }
    }

    /// The same for messages of `message_len` bits, if that is fewer.
    pub(super) fn with_message_len(self, message_len: usize) -> Self {
        match self.message_len.saturating_sub(message_len) {
            0 => self,
            // Among a few payloads, too few might pass. So the zeros are part of the payload.
            _ if self.retry() == Retry::Matching => Self { message_len, ..self },
            unused => Self {
                embedding: Box::new(Shortened { embedding: self.embedding, unused }),
                message_len,
                ..self
            },
        }
    }

    #[inline]
    pub(super) fn message_len(&self) -> usize {
        self.message_len
    }

    #[inline]
    pub(super) fn retry(&self) -> Retry {
        match self.choice {
            Choice::First => Retry::Never,
            Choice::Seed { .. } => Retry::Seeds,
            Choice::Match(_) => Retry::Matching,
        }
    }

    fn scramble(&self, payload: &mut Word, seed: u64) {
        kernels::xor_with(payload, self.message_len, |index| noise(seed as u32 + 1, index));
    }

    /// Sets `word` from `payload`, and says whether it is one to `accept`.
    fn try_payload(
        &self,
        payload: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
        accept: &mut impl FnMut(&Bits, &mut Scratch) -> bool,
    ) -> Result<bool, EncodeError> {
        self.embedding.embed_into(payload, word, scratch)?;
        LengthError::check(self.embedding.length(), word.len())?;
        Ok(accept(word, scratch))
    }

    /// Sets `word` to the word for `message`, which is the last that `accept` is shown.
    #[inline]
    pub(super) fn embed(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
        mut accept: impl FnMut(&Bits, &mut Scratch) -> bool,
    ) -> Result<(), EncodeError> {
        LengthError::check(self.message_len, message.len())?;
        if self.retry() == Retry::Never {
            let is_accepted = self.try_payload(message, word, scratch, &mut accept)?;
            return is_accepted.then_some(()).ok_or(EncodeError::UndeclaredConstraint);
        }
        scratch.with_word(|payload, scratch| {
            let mut passes = |payload: &Bits, scratch: &mut Scratch| {
                self.try_payload(payload, word, scratch, &mut accept)
            };
            if let Choice::Match(matching) = self.choice {
                kernels::append(payload, message);
                kernels::append_zeros(payload, self.embedding.message_len() - message.len());
                let is_found =
                    passes(payload, scratch)? || matching.pair(payload, scratch, &mut passes)?;
                return is_found
                    .then_some(())
                    .ok_or(EncodeError::Unmatched { steps: matching.steps });
            }
            let seeds = 1 << self.choice.bits();
            for seed in 0..seeds {
                kernels::splice(
                    message,
                    message.len()..message.len(),
                    seed.into(),
                    self.choice.bits(),
                    payload,
                );
                self.scramble(payload, seed);
                if passes(payload, scratch)? {
                    return Ok(());
                }
            }
            Err(EncodeError::Refused { seeds })
        })
    }

    /// Sets `message` from a word of any seed. Matching needs the encoder's `accept`.
    #[inline]
    pub(super) fn extract(
        &self,
        word: &Bits,
        message: &mut Word,
        scratch: &mut Scratch,
        mut accept: impl FnMut(&Bits, &mut Scratch) -> bool,
    ) -> Result<(), DecodeError> {
        message.clear();
        self.embedding.extract_onto(word, message, scratch)?;
        if message.len() != self.embedding.message_len() {
            return Err(DecodeError::NoMessage);
        }
        if self.retry() == Retry::Never {
            return Ok(());
        }
        match (
            self.choice,
            kernels::read_int(message, message.len() - self.choice.bits()..message.len()),
        ) {
            (Choice::First | Choice::Seed { .. }, seed) => self.scramble(message, seed),
            (Choice::Match(_), 0) => {}
            (Choice::Match(matching), _) => scratch.with_word(|trial, scratch| {
                let is_found = accept(word, scratch)
                    && matching.pair(message, scratch, &mut |payload, scratch| {
                        self.try_payload(payload, trial, scratch, &mut accept)
                    }) == Ok(true);
                is_found.then_some(()).ok_or(DecodeError::NoMessage)
            })?,
        }
        let is_padded = message[self.message_len..message.len() - self.choice.bits()].not_any();
        is_padded.then(|| message.truncate(self.message_len)).ok_or(DecodeError::NoMessage)
    }
}
