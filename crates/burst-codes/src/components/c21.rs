//! The code for a (2,1)-burst.
//!
//! By Claim 1 of the paper (Section VII-A), such a burst is a single slip, unless it exchanges 11
//! with 0, or 00 with 1. The weight modulo 4 tells which of the four cases it was. Within a case,
//! the change of the weighted sum moves strictly with the position, and so gives the position.

use super::sums::{SumTrellis, Summed, at_cost};
use crate::alphabet_size::AlphabetSize;
use crate::channel::{BurstChannel, Either, Replacement};
use crate::error::{BuildError, DecodeError, Violation};
use crate::math::sub_mod;
use crate::params::{Build, Params, check_length};
use crate::traits::{BurstCode, Family, SingleDeletionCode, Trellis};
use crate::traits::{RowKind, StandardRow};
use crate::word::{Bits, Scratch, Slip, Syndrome, Word, apply_slip};
use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;

/// The weight is kept modulo 4, since a burst changes it in one of four ways.
const WEIGHT_MODULUS: u64 = 4;

/// The words with Σ i·xᵢ ≡ a (mod 2n − 1) and Σ xᵢ ≡ c (mod 4): the paper's C₂,₁(n, a, c)
/// (Construction 5). It corrects two neighbouring bits that became one, or one that became two,
/// and so any single deletion or insertion. Its syndrome is `[a, c]`.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let code = C21::new(7)?;
/// let sent = parse_word("01 00 010")?;
/// let fixed = code.correct(&parse_word("01 1 010")?, &code.syndrome(&sent)?)?;
/// assert_eq!(fixed.codeword(), sent);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct C21 {
    length: usize,
}

/// What the longer of the sent and the received word has that the shorter one lacks.
#[derive(Clone, Copy)]
enum Surplus {
    /// One bit of this value.
    Bit(bool),
    /// Two bits of this value, where the shorter word has one bit of the other value.
    Pair(bool),
}

impl Surplus {
    fn from_weights(of_longer: u64, of_shorter: u64) -> Self {
        match sub_mod(of_longer, of_shorter, WEIGHT_MODULUS) {
            0 => Self::Bit(false),
            1 => Self::Bit(true),
            2 => Self::Pair(true),
            _ => Self::Pair(false),
        }
    }
}

/// A received word, and what the syndrome says of it.
struct Examined<'a> {
    summed: Summed<'a>,
    /// The residue a of the sent word's weighted sum.
    residue: u64,
    surplus: Surplus,
}

impl C21 {
    fn modulus(&self) -> u64 {
        2 * self.length as u64 - 1
    }

    fn examine<'a>(&self, received: &'a Bits, syndrome: &Syndrome) -> Option<Examined<'a>> {
        let &[residue, sent_weight] = syndrome.residues() else { return None };
        let summed = Summed::whole(received, self.length);
        let surplus = if received.len() < self.length {
            Surplus::from_weights(sent_weight, summed.weight)
        } else {
            Surplus::from_weights(summed.weight, sent_weight)
        };
        Some(Examined { summed, residue: residue % self.modulus(), surplus })
    }

    /// Where a pair of `pair_bit` was exchanged with one bit of the other value.
    ///
    /// Let the shorter word have the weight w. If the exchange is at the very start, the longer
    /// word's weighted sum is greater by w + 3 for 11, and by w − 2 for 00. Each bit before the
    /// exchange moves that difference on: by 1 if it equals `pair_bit`, and by 2 if not.
    fn find_pair(&self, received: &Bits, examined: &Examined<'_>, pair_bit: bool) -> Option<usize> {
        let residue = examined.residue;
        let sum = examined.summed.weighted_sum;
        let weight = examined.summed.weight;
        let modulus = self.modulus();
        let is_shortened = received.len() < self.length;
        let cost = match (is_shortened, pair_bit) {
            (true, true) => sub_mod(residue, sum + weight + 3, modulus),
            (true, false) => sub_mod(sum + weight, residue + 2, modulus),
            // The received word is the longer one, so w is its weight less 2, or plus 1.
            (false, true) => sub_mod(sum, residue + weight + 1, modulus),
            (false, false) => sub_mod(residue + weight, sum + 1, modulus),
        };
        at_cost(received, !pair_bit, cost)
    }

    /// Sets `word` to `received` with the burst undone.
    fn repair(&self, received: &Bits, syndrome: &Syndrome, word: &mut Word) -> Option<()> {
        let examined = self.examine(received, syndrome)?;
        let pair_bit = match examined.surplus {
            Surplus::Pair(bit) => bit,
            Surplus::Bit(bit) => {
                let slip = examined.summed.find(bit, examined.residue, self.modulus());
                return apply_slip(slip, received, AlphabetSize::BITS, word).map(drop);
            }
        };
        let start = self.find_pair(received, &examined, pair_bit)?;
        let is_shortened = received.len() < self.length;
        let end = if is_shortened { start + 1 } else { start + 2 };
        if end > received.len() {
            return None;
        }
        if is_shortened {
            let pair = if pair_bit { 0b11 } else { 0b00 };
            kernels::splice(received, start..end, pair, 2, word);
        } else {
            kernels::splice(received, start..end, u128::from(!pair_bit), 1, word);
        }
        Some(())
    }
}

impl Build for C21 {
    fn build(length: usize, _: &Params) -> Result<Self, BuildError> {
        Ok(Self { length: check_length(length)? })
    }
}

impl Family for C21 {
    fn length(&self) -> usize {
        self.length
    }

    fn moduli(&self) -> Vec<u64> {
        vec![self.modulus(), WEIGHT_MODULUS]
    }

    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        let sums = kernels::moments(word);
        out.push(sums.weighted_sum() % self.modulus());
        out.push(sums.weight() % WEIGHT_MODULUS);
        Ok(())
    }

    fn trellis(&self) -> Option<Box<dyn Trellis>> {
        SumTrellis::boxed(self.length, self.modulus(), WEIGHT_MODULUS as usize)
    }

    fn standard_row(&self) -> Option<StandardRow> {
        Some(StandardRow(RowKind::C21))
    }
}

impl SingleDeletionCode for C21 {
    fn find_slip(&self, received: &Bits, syndrome: &Syndrome, _: &mut Scratch) -> Option<Slip> {
        let Examined { summed, residue, surplus } = self.examine(received, syndrome)?;
        match surplus {
            Surplus::Bit(bit) => summed.find(bit, residue, self.modulus()),
            Surplus::Pair(_) => None,
        }
    }
}

impl BurstCode for C21 {
    fn channel(&self) -> &dyn BurstChannel {
        const { &Either::new(Replacement::TWO_ONE, Replacement::ONE_TWO) }
    }

    fn propose(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        _: &mut Scratch,
    ) -> Result<(), DecodeError> {
        self.repair(received, syndrome, word).ok_or(DecodeError::NoCodeword)
    }
}
