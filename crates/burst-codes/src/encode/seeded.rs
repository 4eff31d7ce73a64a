//! Trying seeds until a family admits the word.

use crate::embedding::Embedding;
use crate::error::{BuildError, DecodeError, EncodeError, LengthError};
use crate::math::noise;
use crate::word::{Bits, Scratch, Word};
use alloc::boxed::Box;
use burst_bits as kernels;

/// More seeds than this would make a refusal slow.
const MAX_SEED_BITS: usize = 16;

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
