//! Giving a message one body after another, until one is accepted.
//!
//! The embedding does not get the message itself, but a *payload*: the message, and after it a few
//! bits that tell the decoder which of the message's bodies this is.

use super::matching::Matching;
use super::shortened::Shortened;
use crate::embedding::Embedding;
use crate::error::{DecodeError, EncodeError, LengthError};
use crate::math::noise;
use crate::word::{Bits, Scratch, Word};
use alloc::boxed::Box;
use burst_bits as kernels;

/// What an encoder does when a message's first body is not accepted.
#[derive(Clone, Copy, Debug)]
pub(super) enum Retry {
    /// Nothing, since every body should be.
    Never,
    /// It scrambles the message under the next seed. The payload ends in that seed.
    Seeds { bits: usize },
    /// It walks to a payload that stands for the message. That payload ends in a flag of 1.
    Matching(Matching),
}

impl Retry {
    /// The bits at the end of a payload that say which body was chosen.
    fn bits(self) -> usize {
        match self {
            Self::Never => 0,
            Self::Seeds { bits } => bits,
            Self::Matching(_) => 1,
        }
    }
}

/// Says whether the encoder may send a body.
pub(super) trait Accept: FnMut(&Bits, &mut Scratch) -> bool {}

impl<F: FnMut(&Bits, &mut Scratch) -> bool> Accept for F {}

/// An embedding, and a way to retry.
#[derive(Debug)]
pub(super) struct Retrying {
    embedding: Box<dyn Embedding>,
    retry: Retry,
    message_len: usize,
}

impl Retrying {
    /// There is none if the payload has no room for a message.
    pub(super) fn new(embedding: Box<dyn Embedding>, retry: Retry) -> Option<Self> {
        let message_len = embedding.message_len().saturating_sub(retry.bits());
        (message_len > 0).then_some(Self { embedding, retry, message_len })
    }

    /// The same for messages of `message_len` bits, if that is fewer.
    pub(super) fn with_message_len(self, message_len: usize) -> Self {
        let unused = self.message_len.saturating_sub(message_len);
        if unused == 0 {
            return self;
        }
        if let Retry::Matching(_) = self.retry {
            // Among a few payloads, too few might pass. So the zeros stay part of the payload.
            return Self { message_len, ..self };
        }
        let embedding = Box::new(Shortened { embedding: self.embedding, unused });
        Self { embedding, message_len, ..self }
    }

    #[inline]
    pub(super) fn message_len(&self) -> usize {
        self.message_len
    }

    #[inline]
    pub(super) fn retry(&self) -> Retry {
        self.retry
    }

    /// The embedding, if each message is its payload and no body is tested.
    pub(super) fn without_retries(&self) -> Option<&dyn Embedding> {
        matches!(self.retry, Retry::Never).then_some(&*self.embedding)
    }

    /// Sets `body` to the body for `message`, which has the right length. That body is the last
    /// that `accept` is shown.
    #[inline]
    pub(super) fn embed(
        &self,
        message: &Bits,
        body: &mut Word,
        scratch: &mut Scratch,
        mut accept: impl Accept,
    ) -> Result<(), EncodeError> {
        match self.retry {
            Retry::Never => {
                if !self.try_payload(message, body, scratch, &mut accept)? {
                    return Err(EncodeError::UndeclaredConstraint);
                }
                Ok(())
            }
            Retry::Seeds { bits } => self.embed_with_seed(bits, message, body, scratch, accept),
            Retry::Matching(walk) => self.embed_matched(walk, message, body, scratch, accept),
        }
    }

    /// Sets `body` from `payload`, and says whether it is accepted.
    fn try_payload(
        &self,
        payload: &Bits,
        body: &mut Word,
        scratch: &mut Scratch,
        accept: &mut impl Accept,
    ) -> Result<bool, EncodeError> {
        self.embedding.embed_into(payload, body, scratch)?;
        LengthError::check(self.embedding.length(), body.len())?;
        Ok(accept(body, scratch))
    }

    /// Scrambles the message in `payload`, or undoes that.
    fn scramble(&self, payload: &mut Word, seed: u64) {
        kernels::xor_with(payload, self.message_len, |index| noise(seed as u32 + 1, index));
    }

    fn embed_with_seed(
        &self,
        seed_bits: usize,
        message: &Bits,
        body: &mut Word,
        scratch: &mut Scratch,
        mut accept: impl Accept,
    ) -> Result<(), EncodeError> {
        let seeds = 1 << seed_bits;
        let end = message.len();
        scratch.with_word(|payload, scratch| {
            for seed in 0..seeds {
                kernels::splice(message, end..end, seed.into(), seed_bits, payload);
                self.scramble(payload, seed);
                if self.try_payload(payload, body, scratch, &mut accept)? {
                    return Ok(());
                }
            }
            Err(EncodeError::Refused { seeds })
        })
    }

    fn embed_matched(
        &self,
        matching: Matching,
        message: &Bits,
        body: &mut Word,
        scratch: &mut Scratch,
        mut accept: impl Accept,
    ) -> Result<(), EncodeError> {
        let mut passes = |payload: &Bits, scratch: &mut Scratch| {
            self.try_payload(payload, body, scratch, &mut accept)
        };
        scratch.with_word(|payload, scratch| {
            kernels::append(payload, message);
            kernels::append_zeros(payload, self.embedding.message_len() - message.len());
            if passes(payload, scratch)? || matching.pair(payload, scratch, &mut passes)? {
                return Ok(());
            }
            Err(EncodeError::Unmatched { steps: matching.steps })
        })
    }

    /// Sets `message` from any of its bodies. Only matching needs the encoder's `accept`.
    #[inline]
    pub(super) fn extract(
        &self,
        body: &Bits,
        message: &mut Word,
        scratch: &mut Scratch,
        accept: impl Accept,
    ) -> Result<(), DecodeError> {
        // `message` holds the payload at first.
        message.clear();
        self.embedding.extract_onto(body, message, scratch)?;
        if message.len() != self.embedding.message_len() {
            return Err(DecodeError::NoMessage);
        }
        let choice = message.len() - self.retry.bits()..message.len();
        match self.retry {
            Retry::Never => return Ok(()),
            Retry::Seeds { .. } => {
                let seed = kernels::read_int(message, choice.clone());
                self.scramble(message, seed);
            }
            Retry::Matching(matching) => {
                let has_walked = message[choice.start];
                if has_walked && !self.walk_back(matching, body, message, scratch, accept) {
                    return Err(DecodeError::NoMessage);
                }
            }
        }
        if message[self.message_len..choice.start].any() {
            return Err(DecodeError::NoMessage);
        }
        message.truncate(self.message_len);
        Ok(())
    }

    /// Replaces the `payload` of `body` by the one that it stands for. Returns whether there is
    /// one.
    fn walk_back(
        &self,
        matching: Matching,
        body: &Bits,
        payload: &mut Word,
        scratch: &mut Scratch,
        mut accept: impl Accept,
    ) -> bool {
        if !accept(body, scratch) {
            return false;
        }
        scratch.with_word(|tried, scratch| {
            let mut passes = |payload: &Bits, scratch: &mut Scratch| {
                self.try_payload(payload, tried, scratch, &mut accept)
            };
            matching.pair(payload, scratch, &mut passes) == Ok(true)
        })
    }
}
