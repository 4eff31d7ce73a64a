//! What an encoder needs of a family. A part that corrects and is measured needs none of it.
//!
//! An [`Embedding`] maps messages to words, one to one. A family may offer one as its fast encoder,
//! and declares with a [`Constraint`] how to avoid the words that it turns away.

mod constraint;
pub(crate) mod fused;
mod limited_row;
mod packing;
pub(crate) mod parity;
mod radix;
mod trials;
pub(crate) mod walk;

pub use constraint::Constraint;
pub use limited_row::LimitedRow;
pub(crate) use limited_row::{paper_limit, usual_limit};
pub(crate) use packing::{AnyWord, Packing};
pub(crate) use radix::Radix;
pub(crate) use trials::{SentTests, Trials, WordTest};

use crate::error::{DecodeError, EncodeError, LengthError};
use crate::interleaver::{Interleaver, WholeSymbols};
use crate::word::{Bits, Scratch, Word};
use alloc::boxed::Box;
use alloc::vec::Vec;
use burst_bits as kernels;
use core::fmt::Debug;
use core::ops::Range;

/// A one-to-one map from all messages of one length into a set of words, with its inverse. It
/// corrects nothing. A fast encoder for a coset is one, and so is an encoder for a constraint.
/// To write one, implement [`SimpleEmbedding`].
///
/// ```
/// use burst_codes::prelude::*;
///
/// let vt = Vt::new(7)?;
/// let encoder = vt.coset_encoder(&[5].into()).expect("VT has one");
/// let word = encoder.embed(&parse_word("1111")?)?;
/// assert_eq!(format_word(&word), "0010111");
/// assert_eq!(format_word(&encoder.extract(&word)?), "1111");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Embedding: Debug + Send + Sync {
    /// The length of a message, k.
    fn message_len(&self) -> usize;

    /// The length of a word, n.
    fn length(&self) -> usize;

    /// Sets `word` to the word for `message`.
    fn embed_into(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), EncodeError>;

    /// Appends the message of `word` to `message`. The word is a member of the set, and the error
    /// for one that no message maps to is [`DecodeError::NoMessage`].
    fn extract_onto(
        &self,
        word: &Bits,
        message: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError>;

    /// The word for `message`.
    fn embed(&self, message: &Bits) -> Result<Word, EncodeError> {
        LengthError::check(self.message_len(), message.len())?;
        let mut word = Word::new();
        self.embed_into(message, &mut word, &mut Scratch::new())?;
        Ok(word)
    }

    /// The message of `word`, a member of the set.
    fn extract(&self, word: &Bits) -> Result<Word, DecodeError> {
        check_word(self, word)?;
        let mut message = Word::new();
        self.extract_onto(word, &mut message, &mut Scratch::new())?;
        Ok(message)
    }

    /// Itself, if it is the fused encoder of Construction 2, which takes a batch in one go.
    #[doc(hidden)]
    fn as_fused(&self) -> Option<&fused::FusedRows> {
        None
    }
}

/// The short way to write an [`Embedding`]. The library checks the lengths, so neither method has
/// to.
///
/// ```
/// use burst_codes::{SimpleEmbedding, prelude::*};
///
/// /// The message, and a bit that makes the weight even.
/// #[derive(Debug)]
/// struct Even(usize);
///
/// impl SimpleEmbedding for Even {
///     fn lengths(&self) -> (usize, usize) {
///         (self.0, self.0 + 1)
///     }
///     fn write(&self, message: &Bits, word: &mut Word, _: &mut Scratch)
///     -> Result<(), EncodeError> {
///         word.extend(message);
///         word.push(message.count_ones() % 2 == 1);
///         Ok(())
///     }
///     fn read(&self, word: &Bits, message: &mut Word, _: &mut Scratch)
///     -> Result<(), DecodeError> {
///         message.extend(&word[..self.0]);
///         Ok(())
///     }
/// }
///
/// assert_eq!(format_word(&Even(3).embed(&parse_word("100")?)?), "1001");
/// let too_short = parse_word("1")?;
/// assert!(Even(3).extract_onto(&too_short, &mut Word::new(), &mut Scratch::new()).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait SimpleEmbedding: Debug + Send + Sync {
    /// The lengths of a message and of a word, k and n.
    fn lengths(&self) -> (usize, usize);

    /// Fills the empty `word` with the word for `message`, which has k bits.
    fn write(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), EncodeError>;

    /// Appends the message of `word`, which has n bits. The error for a word that no message maps
    /// to is [`DecodeError::NoMessage`].
    fn read(
        &self,
        word: &Bits,
        message: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError>;
}

#[diagnostic::do_not_recommend]
impl<E: SimpleEmbedding> Embedding for E {
    #[inline]
    fn message_len(&self) -> usize {
        self.lengths().0
    }

    #[inline]
    fn length(&self) -> usize {
        self.lengths().1
    }

    fn embed_into(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), EncodeError> {
        LengthError::check(self.message_len(), message.len())?;
        word.clear();
        self.write(message, word, scratch)
    }

    fn extract_onto(
        &self,
        word: &Bits,
        message: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        check_word(self, word)?;
        self.read(word, message, scratch)
    }
}

#[inline]
fn check_word<E: Embedding + ?Sized>(embedding: &E, word: &Bits) -> Result<(), DecodeError> {
    LengthError::check(embedding.length(), word.len())
        .map_err(|_| DecodeError::length(embedding.length(), word.len()))
}

/// Every word of this length is its own message.
#[derive(Debug)]
pub(crate) struct Identity(pub(crate) usize);

impl SimpleEmbedding for Identity {
    #[inline]
    fn lengths(&self) -> (usize, usize) {
        (self.0, self.0)
    }

    fn write(&self, message: &Bits, word: &mut Word, _: &mut Scratch) -> Result<(), EncodeError> {
        kernels::append(word, message);
        Ok(())
    }

    fn read(&self, word: &Bits, message: &mut Word, _: &mut Scratch) -> Result<(), DecodeError> {
        kernels::append(message, word);
        Ok(())
    }
}

/// The first embedding's word is the second one's message.
#[derive(Debug)]
pub(crate) struct Chain<A, B>(pub(crate) A, pub(crate) B);

impl<A: Embedding, B: Embedding> Embedding for Chain<A, B> {
    fn message_len(&self) -> usize {
        self.0.message_len()
    }

    fn length(&self) -> usize {
        self.1.length()
    }

    fn embed_into(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), EncodeError> {
        scratch.with_word(|between, scratch| {
            self.0.embed_into(message, between, scratch)?;
            self.1.embed_into(between, word, scratch)
        })
    }

    fn extract_onto(
        &self,
        word: &Bits,
        message: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        scratch.with_word(|between, scratch| {
            self.1.extract_onto(word, between, scratch)?;
            self.0.extract_onto(between, message, scratch)
        })
    }
}

/// Each row, from the top, embeds the next part of the message.
#[derive(Debug)]
pub(crate) struct RowByRow<I> {
    rows: Vec<RowEmbedding>,
    interleaver: WholeSymbols<I>,
    message_len: usize,
    length: usize,
}

#[derive(Debug)]
struct RowEmbedding {
    embedding: Box<dyn Embedding>,
    /// The bits of the whole message that this row holds.
    part: Range<usize>,
}

impl<I> RowByRow<I> {
    pub(crate) fn new(embeddings: Vec<Box<dyn Embedding>>, interleaver: WholeSymbols<I>) -> Self {
        let mut rows = Vec::with_capacity(embeddings.len());
        let mut message_len = 0;
        let mut length = 0;
        for embedding in embeddings {
            let start = message_len;
            message_len += embedding.message_len();
            length += embedding.length();
            rows.push(RowEmbedding { embedding, part: start..message_len });
        }
        Self { rows, interleaver, message_len, length }
    }
}

impl<I: Interleaver> SimpleEmbedding for RowByRow<I> {
    #[inline]
    fn lengths(&self) -> (usize, usize) {
        (self.message_len, self.length)
    }

    fn write(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), EncodeError> {
        scratch.with_rows(self.rows.len(), |rows, scratch| {
            for (RowEmbedding { embedding, part }, row) in self.rows.iter().zip(rows.iter_mut()) {
                embedding.embed_into(&message[part.clone()], row, scratch)?;
                // A user's embedding may write a row of the wrong length.
                LengthError::check(embedding.length(), row.len())?;
            }
            self.interleaver.merge_with(rows, word, scratch);
            Ok(())
        })
    }

    fn read(
        &self,
        word: &Bits,
        message: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        scratch.with_rows(self.rows.len(), |rows, scratch| {
            self.interleaver.split_with(word, rows, scratch);
            for (RowEmbedding { embedding, .. }, row) in self.rows.iter().zip(rows) {
                embedding.extract_onto(row, message, scratch)?;
            }
            Ok(())
        })
    }
}
