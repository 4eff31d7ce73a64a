//! A syndrome as one number in mixed radix, the first residue lowest.
//!
//! The number can be too large for a machine word, so it is held in *limbs* of 64 bits, the lowest
//! first. Neighbouring moduli are grouped, so that one pass over the limbs serves several residues.

use crate::error::BuildError;
use crate::math::MAX_MODULUS;
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::vec::Vec;
use burst_bits as kernels;
use core::ops::Range;

#[derive(Debug)]
pub(crate) struct Radix {
    moduli: Vec<u64>,
    groups: Vec<Group>,
    bit_len: usize,
    is_power_of_two: bool,
}

/// Neighbouring moduli whose product fits a machine word.
#[derive(Debug)]
struct Group {
    indices: Range<usize>,
    product: u64,
}

/// `limbs = limbs * factor + addend`.
fn multiply_add(limbs: &mut Vec<u64>, factor: u64, addend: u64) {
    let mut carry = addend;
    for limb in limbs.iter_mut() {
        let wide = u128::from(*limb) * u128::from(factor) + u128::from(carry);
        *limb = wide as u64;
        carry = (wide >> 64) as u64;
    }
    if carry != 0 {
        limbs.push(carry);
    }
}

/// Divides `limbs` and returns the remainder.
fn divide(limbs: &mut [u64], divisor: u64) -> u64 {
    let mut remainder = 0;
    for limb in limbs.iter_mut().rev() {
        let wide = u128::from(remainder) << 64 | u128::from(*limb);
        *limb = (wide / u128::from(divisor)) as u64;
        // The remainder fits 64 bits, so the low halves give it without a second division.
        remainder = (wide as u64).wrapping_sub(limb.wrapping_mul(divisor));
    }
    remainder
}

impl Radix {
    pub(crate) fn new(moduli: Vec<u64>) -> Result<Self, BuildError> {
        let mut groups: Vec<Group> = Vec::new();
        // The limbs of the largest number, which is one less than the product of the moduli.
        let mut largest = Vec::new();
        for (index, &modulus) in moduli.iter().enumerate() {
            BuildError::check_wide("a modulus", modulus, 1, MAX_MODULUS)?;
            multiply_add(&mut largest, modulus, modulus - 1);
            if let Some(group) = groups.last_mut()
                && let Some(product) = group.product.checked_mul(modulus)
            {
                group.indices.end += 1;
                group.product = product;
            } else {
                groups.push(Group { indices: index..index + 1, product: modulus });
            }
        }
        let bit_len =
            largest.last().map_or(0, |top| 64 * largest.len() - top.leading_zeros() as usize);
        let is_power_of_two = moduli.iter().all(|modulus| modulus.is_power_of_two());
        Ok(Self { moduli, groups, bit_len, is_power_of_two })
    }

    /// ⌈log₂(number of syndromes)⌉.
    pub(crate) fn bit_len(&self) -> usize {
        self.bit_len
    }

    /// ⌊log₂(number of syndromes)⌋. Every number of so many bits is a syndrome.
    pub(crate) fn whole_bits(&self) -> usize {
        self.bit_len - usize::from(!self.is_power_of_two)
    }

    /// Appends the number in [`whole_bits`](Self::whole_bits). Returns `false` if `digits` do not
    /// fit the moduli, or make a larger number.
    pub(crate) fn pack_whole_bits(
        &self,
        digits: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> bool {
        let end = word.len() + self.whole_bits();
        if !self.pack(digits, word, scratch) || word[end..].any() {
            return false;
        }
        word.truncate(end);
        true
    }

    /// Appends the number, lowest bit first. Returns `false` if `syndrome` does not fit the moduli.
    pub(crate) fn pack(&self, syndrome: &Syndrome, word: &mut Word, scratch: &mut Scratch) -> bool {
        let residues = syndrome.residues();
        if !syndrome.fits(&self.moduli) {
            return false;
        }
        scratch.with_limbs(|limbs| {
            for group in self.groups.iter().rev() {
                let mut value = 0;
                for index in group.indices.clone().rev() {
                    value = value * self.moduli[index] + residues[index];
                }
                multiply_add(limbs, group.product, value);
            }
            for at in (0..self.bit_len).step_by(64) {
                let limb = limbs.get(at / 64).copied().unwrap_or(0);
                kernels::append_int(word, limb, (self.bit_len - at).min(64));
            }
        });
        true
    }

    /// Appends the residues of `bits`. Returns `false` if the number is too large to be a syndrome.
    pub(crate) fn unpack(
        &self,
        bits: &Bits,
        syndrome: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> bool {
        scratch.with_limbs(|limbs| {
            let limb_at = |at: usize| kernels::read_int(bits, at..bits.len().min(at + 64));
            limbs.extend((0..bits.len()).step_by(64).map(limb_at));
            for group in &self.groups {
                let mut value = divide(limbs, group.product);
                for &modulus in &self.moduli[group.indices.clone()] {
                    // Each division waits for the one before, and a shift takes far less time.
                    let rest = if modulus.is_power_of_two() {
                        value >> modulus.trailing_zeros()
                    } else {
                        value / modulus
                    };
                    syndrome.push(value - rest * modulus);
                    value = rest;
                }
            }
            limbs.iter().all(|&limb| limb == 0)
        })
    }
}
