//! The differential VT code.

use crate::alphabet_size::AlphabetSize;
use crate::channel::{BurstChannel, Bursts};
use crate::embedding::{Embedding, SimpleEmbedding};
use crate::error::{BuildError, DecodeError, EncodeError, Violation};
use crate::math::{ceil_log2, sub_mod};
use crate::params::{Build, Model, Params, check_length};
use crate::traits::{BurstCode, Family};
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;

/// The words of n [symbols](crate::symbols) out of q whose differences dᵢ = xᵢ − xᵢ₊₁ mod q have
/// Σ i·dᵢ ≡ a (mod qn), with xₙ₊₁ = 0. It corrects one lost or added symbol. After Nguyen, Cai and
/// Siegel (arXiv:2311.04578).
///
/// [`Aligned`](crate::Aligned) sets the bits in a symbol, from 1 to 8, so q is a power of two. The
/// encoder puts parity in the differences at 1, q, q², … and n, and so spends ⌈log_q n⌉ + 1
/// symbols.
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
    /// The number n of symbols in a word.
    count: usize,
    alphabet_size: AlphabetSize,
    channel: Bursts,
}

impl DiffVt {
    fn q(&self) -> u64 {
        self.alphabet_size.q() as u64
    }

    fn modulus(&self) -> u64 {
        self.count as u64 * self.q()
    }

    /// `value` modulo q, which is a power of two.
    fn reduced(&self, value: u8) -> u8 {
        value & (self.q() - 1) as u8
    }

    /// Each difference of `word`, with its weight.
    fn differences(&self, word: &Bits) -> impl Iterator<Item = (u64, u8)> {
        let following = self.alphabet_size.unpack(word).skip(1).chain([0]);
        let pairs = self.alphabet_size.unpack(word).zip(following);
        (1..).zip(pairs.map(|(symbol, next)| self.reduced(symbol.wrapping_sub(next))))
    }

    fn sum(&self, word: &Bits) -> u64 {
        let terms = self.differences(word).map(|(weight, value)| weight * u64::from(value));
        terms.sum::<u64>() % self.modulus()
    }

    /// The symbol number `index` of `word`, or 0 past its end.
    fn symbol_at(&self, word: &Bits, index: usize) -> u8 {
        let rest = word.get(self.alphabet_size.bits_for(index)..);
        rest.and_then(|rest| self.alphabet_size.unpack(rest).next()).unwrap_or(0)
    }

    /// How many symbols come before the one that was lost or added, if it is `symbol`, and the
    /// longer word's sum is greater than the shorter one's by `excess`.
    ///
    /// A word *rises* at i if xᵢ < xᵢ₊₁, and its sum is that of its symbols plus q times each such
    /// i. A further symbol moves the later rises on by one place, and changes only the rises beside
    /// it. So going from the end of the word, each place is tested in constant time.
    fn find_place(&self, received: &Bits, symbol: u8, excess: u64) -> Option<usize> {
        let is_lost = received.len() < self.length();
        let at = |index: usize| self.symbol_at(received, index);
        let rise = |from: u8, to: u8, place: usize| if from < to { place as u64 } else { 0 };
        let places = self.alphabet_size.symbols_in(received.len()) + usize::from(is_lost);
        let mut later_rises = 0;
        for index in (0..places).rev() {
            // Nothing rises into the first symbol.
            let previous = if index == 0 { u8::MAX } else { at(index - 1) };
            let next_index = index + usize::from(!is_lost);
            let next = at(next_index);
            later_rises += u64::from(next < at(next_index + 1));

            let with_symbol = rise(previous, symbol, index) + rise(symbol, next, index + 1);
            let without_symbol = rise(previous, next, index);
            let rises = later_rises + with_symbol - without_symbol;
            let growth = rises * self.q() + u64::from(symbol);
            let is_possible = is_lost || at(index) == symbol;
            if is_possible && growth % self.modulus() == excess {
                return Some(index);
            }
        }
        None
    }
}

impl Build for DiffVt {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        check_length(length)?;
        let alphabet_size = params.alphabet_size()?;
        let count = alphabet_size.symbols_in(alphabet_size.check_whole("the length n", length)?);
        let channel =
            Bursts::new(Model::Exact, alphabet_size.stored_bits())?.over(alphabet_size)?;
        Ok(Self { count, alphabet_size, channel })
    }
}

impl Family for DiffVt {
    fn length(&self) -> usize {
        self.alphabet_size.bits_for(self.count)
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
        let digits = ceil_log2(self.count as u64).div_ceil(self.alphabet_size.stored_bits());
        Some(Box::new(Differences { code: *self, residue: syndrome.residues()[0], digits }))
    }
}

impl BurstCode for DiffVt {
    fn channel(&self) -> &dyn BurstChannel {
        &self.channel
    }

    fn propose(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        _: &mut Scratch,
    ) -> Result<(), DecodeError> {
        let &[residue] = syndrome.residues() else { return Err(DecodeError::NoCodeword) };
        let is_lost = received.len() < self.length();
        let sum = self.sum(received);
        let excess = if is_lost {
            sub_mod(residue, sum, self.modulus())
        } else {
            sub_mod(sum, residue, self.modulus())
        };
        // Modulo q, a word's sum is that of its symbols.
        let symbol = self.reduced(excess as u8);
        let index = self.find_place(received, symbol, excess).ok_or(DecodeError::NoCodeword)?;

        let start = self.alphabet_size.bits_for(index);
        let width = self.alphabet_size.stored_bits();
        if is_lost {
            let bits = self.alphabet_size.reversed(symbol);
            kernels::splice(received, start..start, bits.into(), width, word);
        } else {
            kernels::splice(received, start..start + width, 0, 0, word);
        }
        Ok(())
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
    /// Whether the difference of this weight holds parity: the weight is a power of q, or n.
    fn is_parity(&self, weight: u64) -> bool {
        let is_power =
            weight.is_power_of_two() && self.code.alphabet_size.is_whole(weight.ilog2() as usize);
        is_power || weight == self.code.count as u64
    }

    /// What the differences that hold `message` lack of the residue.
    fn lack(&self, message: &Bits) -> u64 {
        let weights = (1..=self.code.count as u64).filter(|&weight| !self.is_parity(weight));
        let weighted = weights.zip(self.code.alphabet_size.unpack(message));
        let sum: u64 = weighted.map(|(weight, symbol)| weight * u64::from(symbol)).sum();
        sub_mod(self.residue, sum % self.code.modulus(), self.code.modulus())
    }

    /// The parity of this weight, not yet reduced modulo q. The difference of weight n makes up the
    /// multiples of n in `lack`, and those at the powers of q hold the digits of the rest.
    fn parity(&self, weight: u64, lack: u64) -> u8 {
        let count = self.code.count as u64;
        if weight == count { (lack / count) as u8 } else { (lack % count / weight) as u8 }
    }
}

impl SimpleEmbedding for Differences {
    fn lengths(&self) -> (usize, usize) {
        let message_symbols = self.code.count - self.digits - 1;
        (self.code.alphabet_size.bits_for(message_symbols), self.code.length())
    }

    fn write(&self, message: &Bits, word: &mut Word, _: &mut Scratch) -> Result<(), EncodeError> {
        let count = self.code.count as u64;
        let alphabet_size = self.code.alphabet_size;
        let lack = self.lack(message);

        // The first symbol is the sum of all differences.
        let parity_weights =
            (0..self.digits).map(|digit| self.code.q().pow(digit as u32)).chain([count]);
        let parities = parity_weights.map(|weight| self.parity(weight, lack));
        let mut symbol = parities.chain(alphabet_size.unpack(message)).fold(0, u8::wrapping_add);

        let mut data = alphabet_size.unpack(message);
        for weight in 1..=count {
            alphabet_size.push(word, self.code.reduced(symbol));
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
        let count = self.code.count as u64;
        let mut in_digits = 0;
        for (weight, difference) in self.code.differences(word) {
            if !self.is_parity(weight) {
                self.code.alphabet_size.push(message, difference);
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
