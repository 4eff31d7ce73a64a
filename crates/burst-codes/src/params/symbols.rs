//! The checks of an [`AlphabetSize`] that give a [`BuildError`].

use crate::alphabet_size::AlphabetSize;
use crate::error::BuildError;
use alloc::format;

impl AlphabetSize {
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
                "{name} is {bits} bits, which is no whole number of symbols of {}",
                self.stored_bits()
            )));
        }
        Ok(bits)
    }
}
