//! The code for a (2,1)-burst.

use super::sums::{SumTrellis, Summed, at_cost};
use crate::channel::{BurstChannel, Either, Replacement};
use crate::error::{BuildError, DecodeError, Violation};
use crate::math::sub_mod;
use crate::params::{Build, Params, check_length};
use crate::traits::family::FusedRow;
use crate::traits::{BurstCode, Family, SingleDeletionCode, Trellis};
use crate::word::{Bits, Scratch, Slip, Syndrome, Word, apply_slip};
use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;

/// The words with Σ i·xᵢ ≡ a (mod 2n − 1) and Σ xᵢ ≡ c (mod 4): the paper's C₂,₁(n, a, c)
/// (Construction 5). It corrects two neighbouring bits that became one, or one that became two,
/// and so any single deletion or insertion. Its syndrome is `[a, c]`.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let (code, sent) = (C21::new(7)?, parse_word("01 00 010")?);
/// let fixed = code.correct(&parse_word("01 1 010")?, &code.syndrome(&sent)?)?;
/// assert_eq!(fixed.codeword(), sent);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct C21 {
    length: usize,
}

impl C21 {
    fn modulus(&self) -> u64 {
        2 * self.length as u64 - 1
    }

    /// The word's sums, the residue a, and how much weight the error took or gave, modulo 4.
    fn examine<'a>(
        &self,
        received: &'a Bits,
        syndrome: &Syndrome,
    ) -> Option<(Summed<'a>, u64, u64)> {
        let &[residue, weight] = syndrome.residues() else { return None };
        let summed = Summed::whole(received, self.length);
        let (long, short) = if received.len() < self.length {
            (weight, summed.weight)
        } else {
            (summed.weight, weight)
        };
        Some((summed, residue % self.modulus(), sub_mod(long, short, 4)))
    }

    /// By Claim 1 the bursts that are no slip exchange 11 with 0, or 00 with 1. The weight tells
    /// which, and the weighted sum then grows strictly with the position.
    fn repair(&self, received: &Bits, syndrome: &Syndrome, word: &mut Word) -> Option<()> {
        let (summed, residue, lost) = self.examine(received, syndrome)?;
        if lost < 2 {
            return apply_slip(summed.find(lost == 1, residue, self.modulus()), received, word)
                .map(drop);
        }
        let (sum, weight, pair_bit) = (summed.weighted_sum, summed.weight, lost == 2);
        let shortened = received.len() < self.length;
        let (plus, minus) = match (shortened, pair_bit) {
            (true, true) => (residue, sum + weight + 3),
            (true, false) => (sum + weight, residue + 2),
            (false, true) => (sum, residue + weight + 1),
            (false, false) => (residue + weight, sum + 1),
        };
        let start = at_cost(received, !pair_bit, sub_mod(plus, minus, self.modulus()))?;
        let (found, restored, bit) = if shortened { (1, 2, pair_bit) } else { (2, 1, !pair_bit) };
        received.get(start..start + found)?;
        kernels::splice(received, start..start + found, if bit { 0b11 } else { 0 }, restored, word);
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
        vec![self.modulus(), 4]
    }

    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        let sums = kernels::moments(word);
        out.push(sums.weighted_sum() % self.modulus());
        out.push(sums.weight() % 4);
        Ok(())
    }

    fn trellis(&self) -> Option<Box<dyn Trellis>> {
        SumTrellis::boxed(self.length, self.modulus(), 4)
    }

    fn __fused_row(&self) -> Option<FusedRow> {
        Some(FusedRow::C21)
    }
}

impl SingleDeletionCode for C21 {
    fn find_slip(&self, received: &Bits, syndrome: &Syndrome, _: &mut Scratch) -> Option<Slip> {
        let (summed, residue, lost) = self.examine(received, syndrome)?;
        (lost < 2).then(|| summed.find(lost == 1, residue, self.modulus()))?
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
