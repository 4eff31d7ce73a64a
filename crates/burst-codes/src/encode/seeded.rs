//! Trying seeds until a family admits the word.

use crate::embedding::{Embedding, SimpleEmbedding};
use crate::error::{BuildError, DecodeError, EncodeError, LengthError};
use crate::math::noise;
use crate::word::{Bits, Scratch, Word};
use alloc::boxed::Box;
use burst_bits as kernels;

/// More seeds than this would make a refusal slow.
pub(super) const MAX_SEED_BITS: usize = 16;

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

/// An embedding whose message is the caller's, scrambled under a seed, and then that seed.
#[derive(Debug)]
pub(super) struct Seeded {
    embedding: Box<dyn Embedding>,
    seed_bits: usize,
    message_len: usize,
}

impl Seeded {
    pub(super) fn new(embedding: Box<dyn Embedding>, seed_bits: usize) -> Result<Self, BuildError> {
        let seed_bits = seed_bits.min(MAX_SEED_BITS);
        match embedding.message_len().saturating_sub(seed_bits) {
            0 => Err(BuildError::NoRoom { length: embedding.length() }),
            message_len => Ok(Self { embedding, seed_bits, message_len }),
        }
    }

    /// The same for messages of `message_len` bits, if that is fewer.
    pub(super) fn with_message_len(self, message_len: usize) -> Self {
        match self.message_len.saturating_sub(message_len) {
            0 => self,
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
    pub(super) fn is_seeded(&self) -> bool {
        self.seed_bits > 0
    }

    fn scramble(&self, payload: &mut Word, seed: u64) {
        kernels::xor_with(payload, self.message_len, |index| noise(seed as u32 + 1, index));
    }

    /// Sets `word` from the first seed whose word `accept`s.
    #[inline]
    pub(super) fn embed(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
        mut accept: impl FnMut(&Bits, &mut Scratch) -> bool,
    ) -> Result<(), EncodeError> {
        LengthError::check(self.message_len, message.len())?;
        let seeds = 1 << self.seed_bits;
        for seed in 0..seeds {
            if self.is_seeded() {
                scratch.with_word(|payload, scratch| {
                    kernels::splice(
                        message,
                        message.len()..message.len(),
                        seed.into(),
                        self.seed_bits,
                        payload,
                    );
                    self.scramble(payload, seed);
                    self.embedding.embed_into(payload, word, scratch)
                })?;
            } else {
                self.embedding.embed_into(message, word, scratch)?;
            }
            LengthError::check(self.embedding.length(), word.len())?;
            if accept(word, scratch) {
                return Ok(());
            }
        }
        Err(if self.is_seeded() {
            EncodeError::Refused { seeds }
        } else {
            EncodeError::UndeclaredConstraint
        })
    }

    /// Sets `message` from a word of any seed.
    #[inline]
    pub(super) fn extract(
        &self,
        word: &Bits,
        message: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        message.clear();
        self.embedding.extract_onto(word, message, scratch)?;
        if message.len() != self.message_len + self.seed_bits {
            return Err(DecodeError::NoMessage);
        }
        if self.is_seeded() {
            let seed = kernels::read_int(message, self.message_len..message.len());
            self.scramble(message, seed);
            message.truncate(self.message_len);
        }
        Ok(())
    }
}
