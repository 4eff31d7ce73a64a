//! The words of a list: finding a word's position, and taking that position as its message.

use crate::alphabet_size::AlphabetSize;
use crate::embedding::SimpleEmbedding;
use crate::error::{BuildError, DecodeError, EncodeError};
use crate::word::{Bits, Scratch, Word, hash_word};
use alloc::format;
use alloc::sync::Arc;
use alloc::vec::Vec;
use burst_bits as kernels;
use core::fmt;

/// Different words of one length, in the order in which they were given. Clones share the words.
#[derive(Clone)]
pub(super) struct Table {
    words: Arc<[Word]>,
    /// The hash and the position of each word, ascending.
    by_hash: Arc<[(u64, usize)]>,
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} words of {} bits", self.words.len(), self.length())
    }
}

impl Table {
    pub(super) fn new(words: Vec<Word>, alphabet_size: AlphabetSize) -> Result<Self, BuildError> {
        let Some(first) = words.first() else {
            return Err(BuildError::Invalid("the list has no words".into()));
        };
        alphabet_size.check_length(first.len())?;
        let mut by_hash: Vec<_> = words.iter().map(|word| hash_word(word, 0)).zip(0..).collect();
        by_hash.sort_unstable();
        let table = Self { words: words.into(), by_hash: by_hash.into() };
        for position in 0..table.words.len() {
            table.check_word(position, alphabet_size)?;
        }
        Ok(table)
    }

    /// Refuses the word at `position` unless it is new, and of the length and the alphabet.
    fn check_word(&self, position: usize, alphabet_size: AlphabetSize) -> Result<(), BuildError> {
        let word = &self.words[position];
        let fault = if !alphabet_size.is_whole(word.len()) || !alphabet_size.admits(word) {
            format!("is not made of {}", alphabet_size.describe())
        } else if word.len() != self.length() {
            let own = alphabet_size.symbols_in(word.len());
            let usual = alphabet_size.symbols_in(self.length());
            format!("has the length {own}, but the first word has the length {usual}")
        } else if let Some(earlier) = self.position(word).filter(|&found| found < position) {
            format!("repeats the one at position {earlier}")
        } else {
            return Ok(());
        };
        Err(BuildError::Invalid(format!("the word at position {position} of the list {fault}")))
    }

    pub(super) fn words(&self) -> &[Word] {
        &self.words
    }

    /// The bits in a word.
    pub(super) fn length(&self) -> usize {
        self.words[0].len()
    }

    /// The first position that has `word`.
    pub(super) fn position(&self, word: &Bits) -> Option<usize> {
        let hash = hash_word(word, 0);
        let start = self.by_hash.partition_point(|&(other, _)| other < hash);
        let alike = self.by_hash[start..].iter().take_while(|&&(other, _)| other == hash);
        let mut positions = alike.map(|&(_, position)| position);
        positions.find(|&position| kernels::equal(&self.words[position], word))
    }

    /// The bits in a message, ⌊log size⌋.
    pub(super) fn message_bits(&self) -> usize {
        self.words.len().ilog2() as usize
    }
}

/// A message is a position, with its most significant bit first. Stored words depend on that.
impl SimpleEmbedding for Table {
    fn lengths(&self) -> (usize, usize) {
        (self.message_bits(), self.length())
    }

    fn write(&self, message: &Bits, word: &mut Word, _: &mut Scratch) -> Result<(), EncodeError> {
        let position = message.iter().by_vals().fold(0, |high, bit| 2 * high + usize::from(bit));
        kernels::append(word, &self.words[position]);
        Ok(())
    }

    fn read(&self, word: &Bits, message: &mut Word, _: &mut Scratch) -> Result<(), DecodeError> {
        let position = self.position(word).ok_or(DecodeError::NoCodeword)?;
        if position >= 1 << self.message_bits() {
            return Err(DecodeError::NoMessage);
        }
        message.extend((0..self.message_bits()).rev().map(|bit| position >> bit & 1 == 1));
        Ok(())
    }
}
