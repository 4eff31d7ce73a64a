//! The encoder of `DiffVt` where q is a power of two. It puts whole symbols of parity in the
//! differences at 1, q, q², … and n.

use crate::alphabet_size::AlphabetSize;
use crate::embedding::SimpleEmbedding;
use crate::error::{DecodeError, EncodeError};
use crate::math::{digits_for, sub_mod};
use crate::word::{Bits, Scratch, Word};

/// The message's symbols are the differences that hold no parity.
#[derive(Debug)]
pub(super) struct WholeSymbolParity {
    alphabet_size: AlphabetSize,
    /// The number n of symbols in a word.
    count: usize,
    residue: u64,
    /// How many powers of q hold parity.
    digits: usize,
}

impl WholeSymbolParity {
    /// For words of `count` symbols whose checksum is `residue`.
    pub(super) fn new(alphabet_size: AlphabetSize, count: usize, residue: u64) -> Self {
        Self { alphabet_size, count, residue, digits: digits_for(count, alphabet_size.q()) }
    }

    fn q(&self) -> u64 {
        self.alphabet_size.q() as u64
    }

    fn modulus(&self) -> u64 {
        self.count as u64 * self.q()
    }

    /// `value` modulo q.
    fn reduced(&self, value: u8) -> u8 {
        value & (self.q() - 1) as u8
    }

    /// Each difference of `word`, with its weight.
    fn differences(&self, word: &Bits) -> impl Iterator<Item = (u64, u8)> {
        let following = self.alphabet_size.unpack(word).skip(1).chain([0]);
        let pairs = self.alphabet_size.unpack(word).zip(following);
        (1..).zip(pairs.map(|(symbol, next)| self.reduced(symbol.wrapping_sub(next))))
    }

    /// Whether the difference of this weight holds parity: the weight is a power of q, or n.
    fn is_parity(&self, weight: u64) -> bool {
        let is_power =
            weight.is_power_of_two() && self.alphabet_size.is_whole(weight.ilog2() as usize);
        is_power || weight == self.count as u64
    }

    /// What the differences that hold `message` lack of the residue.
    fn lack(&self, message: &Bits) -> u64 {
        let weights = (1..=self.count as u64).filter(|&weight| !self.is_parity(weight));
        let weighted = weights.zip(self.alphabet_size.unpack(message));
        let sum: u64 = weighted.map(|(weight, symbol)| weight * u64::from(symbol)).sum();
        sub_mod(self.residue, sum % self.modulus(), self.modulus())
    }

    /// The parity of this weight, not yet reduced modulo q. The difference of weight n makes up the
    /// multiples of n in `lack`, and those at the powers of q hold the digits of the rest.
    fn parity(&self, weight: u64, lack: u64) -> u8 {
        let count = self.count as u64;
        if weight == count { (lack / count) as u8 } else { (lack % count / weight) as u8 }
    }
}

impl SimpleEmbedding for WholeSymbolParity {
    fn lengths(&self) -> (usize, usize) {
        let message_symbols = self.count - self.digits - 1;
        (self.alphabet_size.bits_for(message_symbols), self.alphabet_size.bits_for(self.count))
    }

    fn write(&self, message: &Bits, word: &mut Word, _: &mut Scratch) -> Result<(), EncodeError> {
        let count = self.count as u64;
        let alphabet_size = self.alphabet_size;
        let lack = self.lack(message);

        // The first symbol is the sum of all differences.
        let parity_weights =
            (0..self.digits).map(|digit| self.q().pow(digit as u32)).chain([count]);
        let parities = parity_weights.map(|weight| self.parity(weight, lack));
        let mut symbol = parities.chain(alphabet_size.unpack(message)).fold(0, u8::wrapping_add);

        let mut data = alphabet_size.unpack(message);
        for weight in 1..=count {
            alphabet_size.push(word, self.reduced(symbol));
            let difference = if self.is_parity(weight) {
                self.parity(weight, lack)
            } else {
                data.next().unwrap_or(0)
            };
            symbol = symbol.wrapping_sub(difference);
        }
        Ok(())
    }

    fn read(&self, word: &Bits, message: &mut Word, _: &mut Scratch) -> Result<(), DecodeError> {
        let count = self.count as u64;
        let mut in_digits = 0;
        for (weight, difference) in self.differences(word) {
            if !self.is_parity(weight) {
                self.alphabet_size.push(message, difference);
            } else if weight < count {
                in_digits += weight * u64::from(difference);
            }
        }
        // The encoder writes only a remainder modulo n at the powers of q.
        if in_digits >= count {
            return Err(DecodeError::NoMessage);
        }
        Ok(())
    }
}
