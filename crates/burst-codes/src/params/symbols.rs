//! The checks of an [`AlphabetSize`] that give a [`BuildError`].

use super::check_length;
use crate::alphabet_size::AlphabetSize;
use crate::error::BuildError;
use alloc::format;
use alloc::string::String;

impl AlphabetSize {
    /// The size of an alphabet of 2 to 256 symbols.
    pub fn new(q: usize) -> Result<Self, BuildError> {
        Self::of(q).ok_or(BuildError::OutOfRange {
            name: "the number q of symbols in the alphabet",
            value: q as u64,
            min: 2,
            max: Self::MOST_SYMBOLS as u64,
        })
    }

    /// The size whose symbols are all the values of 1 to 8 `bits`.
    pub fn from_bits(bits: usize) -> Result<Self, BuildError> {
        Self::of_bits(bits).ok_or(BuildError::OutOfRange {
            name: "the number of bits in a symbol",
            value: bits as u64,
            min: 1,
            max: Self::MOST_BITS as u64,
        })
    }

    /// Passes a number of `bits` that is a whole number of symbols. The error calls it `name`.
    pub(crate) fn check_whole(self, name: &str, bits: usize) -> Result<usize, BuildError> {
        if !self.is_whole(bits) {
            return Err(BuildError::Invalid(format!(
                "{name} is {bits} bits, which is no whole number of symbols of {} bits",
                self.stored_bits()
            )));
        }
        Ok(bits)
    }

    /// The number of symbols in a word of `length` bits. It is an error if no word has that length.
    pub fn check_length(self, length: usize) -> Result<usize, BuildError> {
        self.check_whole("the length n", check_length(length)?)?;
        Ok(self.symbols_in(length))
    }

    /// What an error calls the symbols.
    pub(crate) fn describe(self) -> String {
        if self == Self::BITS {
            return "bits".into();
        }
        format!("symbols out of {}", self.q())
    }
}
