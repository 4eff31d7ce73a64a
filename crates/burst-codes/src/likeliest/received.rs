//! A read as the decoder takes it.

use super::symbols::unpacked;
use crate::alphabet_size::AlphabetSize;
use crate::word::{Bits, Reading, Word};
use alloc::vec::Vec;
use burst_bits as kernels;
use burst_bits::forward::Track;

/// A borrowed read. Functions that take one also take a reference to a [`Word`], to [`Bits`] or to
/// a [`Reading`], whose unknown symbols may have been any.
#[derive(Clone, Copy, Debug)]
pub struct Received<'a> {
    pub(super) word: &'a Bits,
    reading: Option<&'a Reading>,
}

impl<'a> From<&'a Bits> for Received<'a> {
    fn from(word: &'a Bits) -> Self {
        Self { word, reading: None }
    }
}

impl<'a> From<&'a Word> for Received<'a> {
    fn from(word: &'a Word) -> Self {
        Self { word, reading: None }
    }
}

impl<'a> From<&'a Reading> for Received<'a> {
    fn from(reading: &'a Reading) -> Self {
        Self { word: reading.word(), reading: Some(reading) }
    }
}

impl Received<'_> {
    /// The positions of the unknown symbols, counted in symbols of this size. The read may have
    /// been parsed with symbols of another size.
    fn unknown(self, alphabet_size: AlphabetSize) -> Vec<usize> {
        let Some(reading) = self.reading else { return Vec::new() };
        let parsed = reading.alphabet_size();
        let covering = |&at: &usize| {
            let bits = parsed.bits_for(at)..parsed.bits_for(at + 1);
            alphabet_size.symbols_in(bits.start)..bits.end.div_ceil(alphabet_size.stored_bits())
        };
        reading.unknown().iter().flat_map(covering).collect()
    }

    /// The read as the forward algorithm loads it.
    pub(super) fn track(self, alphabet_size: AlphabetSize) -> Track {
        let unknown = self.unknown(alphabet_size);
        let symbols = unpacked(self.word, alphabet_size);
        Track::new(symbols.into_iter(), &unknown, alphabet_size.q())
    }

    /// Whether the two reads are the same, down to their unknown symbols.
    pub(super) fn is_repeat_of(self, other: Self) -> bool {
        let unknown_bits = |read: Received| read.unknown(AlphabetSize::BITS);
        kernels::equal(self.word, other.word) && unknown_bits(self) == unknown_bits(other)
    }

    /// The read's word, unless some of its symbols are unknown.
    pub(super) fn known_word(&self) -> Option<&Bits> {
        self.reading.is_none_or(|reading| reading.unknown().is_empty()).then_some(self.word)
    }
}
