//! Numbering the words of a short family, without gaps.
//!
//! A word's *pattern* is its stored bits as one number, with the first bit lowest. Unless q is a
//! power of two, most patterns are no words. A word's *number* is how many words have a smaller
//! pattern, so n symbols out of q have the numbers below qⁿ. In base q, that number has a digit for
//! each symbol, the first one lowest.

use burst_codes::{AlphabetSize, Bits, Family};

/// A symbol's stored bits have at most this many patterns.
const SYMBOL_PATTERNS: usize = 1 << u8::BITS;

/// The digit of a symbol's pattern that is not in the alphabet. Only an alphabet of 256 has such a
/// digit, and that needs no table.
const NO_DIGIT: u8 = u8::MAX;

/// The base-2 logarithm of the number of words over the alphabet of `family`, which is n·log q.
pub(crate) fn information(family: &dyn Family) -> f64 {
    family.alphabet_size().information_in(family.length())
}

/// The least that can change in a word over `alphabet_size` by itself. That is a bit if every
/// pattern of bits is a word, and otherwise a symbol.
pub(crate) fn smallest_unit(alphabet_size: AlphabetSize) -> AlphabetSize {
    if alphabet_size.is_power_of_two() { AlphabetSize::BITS } else { alphabet_size }
}

/// Lends `work` the word of `length` bits that has this `pattern`.
#[inline]
pub(crate) fn with_bits<R>(pattern: u64, length: usize, work: impl FnOnce(&Bits) -> R) -> R {
    work(&Bits::from_slice(&pattern.to_le_bytes())[..length])
}

/// Converts between the patterns and the numbers of the words over one alphabet.
#[derive(Clone)]
pub(crate) struct Numbering {
    /// This is the size of bits if every pattern is a word. The tables are then not used.
    alphabet_size: AlphabetSize,
    pattern_of_digit: [u8; SYMBOL_PATTERNS],
    digit_of_pattern: [u8; SYMBOL_PATTERNS],
}

impl Numbering {
    pub(crate) fn of(family: &dyn Family) -> Self {
        Self::new(family.alphabet_size())
    }

    pub(crate) fn new(alphabet_size: AlphabetSize) -> Self {
        let alphabet_size = smallest_unit(alphabet_size);
        let mut numbering = Self {
            alphabet_size,
            pattern_of_digit: [0; SYMBOL_PATTERNS],
            digit_of_pattern: [NO_DIGIT; SYMBOL_PATTERNS],
        };
        if alphabet_size == AlphabetSize::BITS {
            return numbering;
        }
        let width = alphabet_size.stored_bits();
        let is_symbol =
            |&pattern: &u64| with_bits(pattern, width, |bits| alphabet_size.admits(bits));
        for (digit, pattern) in (0..1 << width).filter(is_symbol).enumerate() {
            numbering.pattern_of_digit[digit] = pattern as u8;
            numbering.digit_of_pattern[pattern as usize] = digit as u8;
        }
        numbering
    }

    /// How many words of `length` bits there are. The caller has checked that they are few.
    pub(crate) fn count(&self, length: usize) -> u64 {
        (self.alphabet_size.q() as u64).pow(self.alphabet_size.symbols_in(length) as u32)
    }

    /// The pattern of the word with this `number`.
    #[inline]
    pub(crate) fn pattern(&self, mut number: u64) -> u64 {
        if self.alphabet_size == AlphabetSize::BITS {
            return number;
        }
        let q = self.alphabet_size.q() as u64;
        let mut pattern = 0;
        let mut position = 0;
        while number > 0 {
            pattern |= u64::from(self.pattern_of_digit[(number % q) as usize]) << position;
            number /= q;
            position += self.alphabet_size.stored_bits();
        }
        pattern
    }

    /// The number of the word with this `pattern`, unless that is no word.
    #[inline]
    pub(crate) fn number(&self, mut pattern: u64) -> Option<u64> {
        if self.alphabet_size == AlphabetSize::BITS {
            return Some(pattern);
        }
        let width = self.alphabet_size.stored_bits();
        let mut number = 0;
        let mut place_value = 1_u64;
        while pattern > 0 {
            let digit = self.digit_of_pattern[pattern as usize & ((1 << width) - 1)];
            if digit == NO_DIGIT {
                return None;
            }
            number += u64::from(digit) * place_value;
            place_value = place_value.saturating_mul(self.alphabet_size.q() as u64);
            pattern >>= width;
        }
        Some(number)
    }
}
