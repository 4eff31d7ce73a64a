//! The differential VT code.

use crate::channel::{BurstChannel, Bursts};
use crate::embedding::{Embedding, SimpleEmbedding};
use crate::error::{BuildError, DecodeError, EncodeError, Violation};
use crate::math::{ceil_log2, sub_mod};
use crate::params::{Build, Model, Params, check_length, check_whole};
use crate::traits::{BurstCode, Family};
use crate::word::{Bits, Scratch, Syndrome, Word, push_symbol, symbols};
use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;

/// The words of n [`symbols`] out of q whose differences dᵢ = xᵢ − xᵢ₊₁ mod q have Σ i·dᵢ ≡ a (mod qn),
/// with xₙ₊₁ = 0. It corrects one lost or added symbol. After Nguyen, Cai and Siegel (arXiv:2311.04578).
///
/// [`Aligned`](crate::Aligned) sets the bits in a symbol, from 1 to 8, so q is a power of two. The encoder puts parity in the
/// differences at 1, q, q², … and n, and so spends ⌈log_q n⌉ + 1 symbols.
///
/// ```
/// use burst_codes::{Aligned, DiffVt, prelude::*};
///
/// // 150 bases of two bits.
/// let code = Code::<Aligned<DiffVt, U2>>::new(2 * 150)?;
/// assert_eq!(code.redundancy(), 10);
/// let message = Word::repeat(true, code.message_len());
/// assert_eq!(code.decode(&code.encode(&message)?[2..])?.message(), message);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DiffVt {
    /// The symbols in a word, and the bits in one.
    count: usize,
    width: usize,
    channel: Bursts,
}

impl DiffVt {
    fn modulus(&self) -> u64 {
        (self.count as u64) << self.width
    }

    fn difference(&self, symbol: u8, next: u8) -> u8 {
        symbol.wrapping_sub(next) & u8::MAX >> (8 - self.width)
    }

    /// Each difference of `word`, with its weight.
    fn differences(&self, word: &Bits) -> impl Iterator<Item = (u64, u8)> {
        let pairs = symbols(word, self.width).zip(symbols(word, self.width).skip(1).chain([0]));
        (1..).zip(pairs.map(|(symbol, next)| self.difference(symbol, next)))
    }

    fn sum(&self, word: &Bits) -> u64 {
        self.differences(word)
            .map(|(weight, difference)| weight * u64::from(difference))
            .sum::<u64>()
            % self.modulus()
    }
}

impl Build for DiffVt {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let width = params.symbol_bits().unwrap_or(1);
        let count = check_whole("the length n", check_length(length)?, width)? / width;
        Ok(Self { count, width, channel: Bursts::new(Model::Exact, width)?.aligned(width)? })
    }
}

impl Family for DiffVt {
    fn length(&self) -> usize {
        self.count * self.width
    }

    fn moduli(&self) -> Vec<u64> {
        vec![self.modulus()]
    }

    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        out.push(self.sum(word));
        Ok(())
    }

    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        syndrome.check(self).ok()?;
        let digits = ceil_log2(self.count as u64).div_ceil(self.width);
        Some(Box::new(Differences { code: *self, residue: syndrome.residues()[0], digits }))
    }
}

impl BurstCode for DiffVt {
    fn channel(&self) -> &dyn BurstChannel {
        &self.channel
    }

    /// The sum is that of the symbols, and q times the places where they rise. So the symbol follows from
    /// the residue modulo q, and each place for it changes the sum by a term that takes constant time.
    fn propose(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        _: &mut Scratch,
    ) -> Result<(), DecodeError> {
        let (&[residue], width) = (syndrome.residues(), self.width) else {
            return Err(DecodeError::NoCodeword);
        };
        let (is_lost, count) = (received.len() < self.length(), received.len() / width);
        let (sum, modulus) = (self.sum(received), self.modulus());
        let excess =
            if is_lost { sub_mod(residue, sum, modulus) } else { sub_mod(sum, residue, modulus) };
        let symbol = self.difference(excess as u8, 0);
        let at = |index: usize| {
            received.get(index * width..).and_then(|rest| symbols(rest, width).next()).unwrap_or(0)
        };
        let mut later_rises = 0;
        // `index` symbols come before the one that was lost or added.
        for index in (0..count + usize::from(is_lost)).rev() {
            let next_index = index + usize::from(!is_lost);
            let (before, next) = (index.checked_sub(1).map_or(u8::MAX, at), at(next_index));
            later_rises += u64::from(next < at(next_index + 1));
            let rise =
                |low: u8, high: u8, weight: usize| if low < high { weight as u64 } else { 0 };
            let rises = later_rises + rise(before, symbol, index) + rise(symbol, next, index + 1)
                - rise(before, next, index);
            if (is_lost || at(index) == symbol)
                && ((rises << width) + u64::from(symbol)) % modulus == excess
            {
                let bits = u128::from(symbol.reverse_bits() >> (8 - width));
                kernels::splice(
                    received,
                    index * width..next_index * width,
                    bits * u128::from(is_lost),
                    width * usize::from(is_lost),
                    word,
                );
                return Ok(());
            }
        }
        Err(DecodeError::NoCodeword)
    }
}

/// The message's symbols are the differences that hold no parity.
#[derive(Debug)]
struct Differences {
    code: DiffVt,
    residue: u64,
    /// How many powers of q hold parity.
    digits: usize,
}

impl Differences {
    fn is_parity(&self, weight: u64) -> bool {
        let is_power =
            weight.is_power_of_two() && (weight.ilog2() as usize).is_multiple_of(self.code.width);
        is_power || weight == self.code.count as u64
    }
}

impl SimpleEmbedding for Differences {
    fn lengths(&self) -> (usize, usize) {
        ((self.code.count - self.digits - 1) * self.code.width, self.code.length())
    }

    fn write(&self, message: &Bits, word: &mut Word, _: &mut Scratch) -> Result<(), EncodeError> {
        let (count, width) = (self.code.count as u64, self.code.width);
        let weights = (1..=count).filter(|&weight| !self.is_parity(weight));
        let sum = weights
            .zip(symbols(message, width))
            .map(|(weight, symbol)| weight * u64::from(symbol))
            .sum::<u64>();
        let lack = sub_mod(self.residue, sum % self.code.modulus(), self.code.modulus());
        let mut data = symbols(message, width);
        // The first symbol is the sum of all differences.
        let parity = |weight: u64| {
            (if weight == count { lack / count } else { lack % count / weight }) as u8
        };
        let digits = (0..self.digits).map(|digit| 1 << (digit * width)).chain([count]);
        let mut symbol =
            digits.map(parity).chain(symbols(message, width)).fold(0, u8::wrapping_add);
        for weight in 1..=count {
            push_symbol(word, self.code.difference(symbol, 0), width);
            symbol = symbol.wrapping_sub(if self.is_parity(weight) {
                parity(weight)
            } else {
                data.next().unwrap_or(0)
            });
        }
        Ok(())
    }

    fn read(&self, word: &Bits, message: &mut Word, _: &mut Scratch) -> Result<(), DecodeError> {
        let (count, mut digits) = (self.code.count as u64, 0);
        for (weight, difference) in self.code.differences(word) {
            if !self.is_parity(weight) {
                push_symbol(message, difference, self.code.width);
            } else if weight < count {
                digits += weight * u64::from(difference);
            }
        }
        if digits < count { Ok(()) } else { Err(DecodeError::NoMessage) }
    }
}
