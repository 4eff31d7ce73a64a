//! An embedding for messages that are shorter than it could take.

use crate::embedding::{Embedding, SimpleEmbedding};
use crate::error::{DecodeError, EncodeError};
use crate::word::{Bits, Scratch, Word};
use alloc::boxed::Box;
use burst_bits as kernels;

/// `embedding`, with zeros in place of the last `unused` bits of its message.
#[derive(Debug)]
pub(super) struct Shortened {
    pub(super) embedding: Box<dyn Embedding>,
    pub(super) unused: usize,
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
        if message.get(end..).is_none_or(Bits::any) {
            return Err(DecodeError::NoMessage);
        }
        message.truncate(end);
        Ok(())
    }
}
