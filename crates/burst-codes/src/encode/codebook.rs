//! Encoding short codes by table.

use crate::embedding::{Embedding, SimpleEmbedding};
use crate::error::{BuildError, DecodeError, EncodeError};
use crate::traits::Family;
use crate::traits::family::has_syndrome;
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::boxed::Box;
use alloc::vec::Vec;
use burst_bits as kernels;

/// Up to this length, a family without a fast encoder gets a table.
pub(crate) const SHORT: usize = 12;

/// The optimal encoder for a short code: it lists the coset, and a message is an index.
///
/// ```
/// use burst_codes::{Codebook, prelude::*};
///
/// // The coset has 172 words.
/// let codebook = Codebook::of(&Levenshtein::new(12)?, &[0].into())?;
/// assert_eq!(codebook.message_len(), 7);
/// # Ok::<(), BuildError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Codebook {
    length: usize,
    /// A power of two of them, ascending, each with its first bit lowest.
    words: Vec<u32>,
}

impl Codebook {
    /// The longest words that it lists.
    pub const MAX_LENGTH: usize = 24;

    /// Lists the coset of `syndrome`.
    pub fn of(family: &(impl Family + ?Sized), syndrome: &Syndrome) -> Result<Self, BuildError> {
        syndrome.check(family)?;
        let length = family.length();
        let alphabet_size = family.alphabet_size();
        let scratch = &mut Scratch::new();
        let mut words = Vec::new();
        for_each_word(length, |number, word| {
            if alphabet_size.admits(word)
                && has_syndrome(family, word, syndrome, scratch)
                && family.screen(word, scratch)
            {
                words.push(number);
            }
        })?;
        let message_len = words.len().checked_ilog2().ok_or(BuildError::NoRoom { length })?;
        words.truncate(1 << message_len);
        Ok(Self { length, words })
    }
}

/// Visits every word of `length` bits with its number.
pub(crate) fn for_each_word(
    length: usize,
    mut visit: impl FnMut(u32, &Bits),
) -> Result<(), BuildError> {
    BuildError::check_cost("enumeration", length as f64, "words", Codebook::MAX_LENGTH as u32)?;
    for number in 0..1_u32 << length {
        let bytes = u64::from(number).to_le_bytes();
        visit(number, &Bits::from_slice(&bytes)[..length]);
    }
    Ok(())
}

/// The family's own encoder into a coset, or else a table if its words are short.
pub(crate) fn coset_encoder_or_table<F: Family + ?Sized>(
    family: &F,
    syndrome: &Syndrome,
) -> Option<Box<dyn Embedding>> {
    if let Some(encoder) = family.coset_encoder(syndrome) {
        return Some(encoder);
    }
    if family.length() > SHORT {
        return None;
    }
    let table = Codebook::of(family, syndrome).ok()?;
    Some(Box::new(table))
}

impl SimpleEmbedding for Codebook {
    #[inline]
    fn lengths(&self) -> (usize, usize) {
        (self.words.len().ilog2() as usize, self.length)
    }

    fn write(&self, message: &Bits, word: &mut Word, _: &mut Scratch) -> Result<(), EncodeError> {
        let index = kernels::read_int(message, 0..message.len()) as usize;
        kernels::append_int(word, self.words[index].into(), self.length);
        Ok(())
    }

    fn read(&self, word: &Bits, message: &mut Word, _: &mut Scratch) -> Result<(), DecodeError> {
        let number = kernels::read_int(word, 0..self.length) as u32;
        let index = self.words.binary_search(&number).map_err(|_| DecodeError::NoMessage)?;
        kernels::append_int(message, index as u64, self.message_len());
        Ok(())
    }
}
