//! Moving a remainder from the end of a word to its start.

use alloc::vec::Vec;
use burst_core::polynomial::Modulus;
use core::fmt;

/// The bits of a remainder that one table takes.
const DIGIT_BITS: usize = 4;
const DIGITS: usize = 1 << DIGIT_BITS;

/// Multiplication by z^(−n−r), for words of n bits and the degree r.
#[derive(Clone)]
pub(super) struct Rewind {
    /// For each digit of a remainder, from the lowest bits up, the product for each of its values.
    tables: Vec<[u128; DIGITS]>,
}

impl Rewind {
    pub(super) fn new(modulus: Modulus, length: usize) -> Self {
        // A remainder's lowest bit stands for z^(r−1), and each next bit for one power less.
        let mut of_bit = modulus.inverse_power_of_z(length + 1);
        let mut tables = alloc::vec![[0; DIGITS]; modulus.degree().div_ceil(DIGIT_BITS)];
        for table in &mut tables {
            for bit in 0..DIGIT_BITS {
                for lower_bits in 0..1 << bit {
                    table[1 << bit | lower_bits] = table[lower_bits] ^ of_bit;
                }
                of_bit = modulus.over_z(of_bit);
            }
        }
        Self { tables }
    }

    #[inline]
    pub(super) fn of(&self, mut remainder: u128) -> u128 {
        let mut product = 0;
        for table in &self.tables {
            product ^= table[remainder as usize % DIGITS];
            remainder >>= DIGIT_BITS;
        }
        product
    }
}

impl fmt::Debug for Rewind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rewind").finish_non_exhaustive()
    }
}
