//! A syndrome as one number in mixed radix, the first residue lowest.

use crate::error::BuildError;
use crate::math::MAX_MODULUS;
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::vec::Vec;
use burst_bits as kernels;
use core::ops::Range;

#[derive(Debug)]
pub(super) struct Radix {
    moduli: Vec<u64>,
    /// Neighbouring moduli whose product fits a machine word, and that product.
    groups: Vec<(Range<usize>, u64)>,
    bit_len: usize,
}

/// `limbs = limbs * factor + addend`.
fn multiply_add(limbs: &mut Vec<u64>, factor: u64, mut addend: u64) {
    for limb in limbs.iter_mut() {
        let wide = u128::from(*limb) * u128::from(factor) + u128::from(addend);
        (*limb, addend) = (wide as u64, (wide >> 64) as u64);
    }
    if addend != 0 {
        limbs.push(addend);
    }
}

/// Divides `limbs` and returns the remainder.
fn divide(limbs: &mut [u64], divisor: u64) -> u64 {
    limbs.iter_mut().rev().fold(0, |remainder, limb| {
        let wide = u128::from(remainder) << 64 | u128::from(*limb);
        *limb = (wide / u128::from(divisor)) as u64;
        (wide as u64).wrapping_sub(limb.wrapping_mul(divisor))
    })
}

impl Radix {
    pub(super) fn new(moduli: Vec<u64>) -> Result<Self, BuildError> {
        let mut groups: Vec<(Range<usize>, u64)> = Vec::new();
        let mut largest = Vec::new();
        for (index, &modulus) in moduli.iter().enumerate() {
            BuildError::check_wide("a modulus", modulus, 1, MAX_MODULUS)?;
            multiply_add(&mut largest, modulus, modulus - 1);
            match groups.last_mut().and_then(|group| Some((group.1.checked_mul(modulus)?, group))) {
                Some((product, group)) => *group = (group.0.start..index + 1, product),
                None => groups.push((index..index + 1, modulus)),
            }
        }
        let bit_len =
            largest.last().map_or(0, |top| 64 * largest.len() - top.leading_zeros() as usize);
        Ok(Self { moduli, groups, bit_len })
    }

    /// ⌈log₂(number of syndromes)⌉.
    pub(super) fn bit_len(&self) -> usize {
        self.bit_len
    }

    /// Appends the number, lowest bit first. Returns `false` if `syndrome` does not fit the moduli.
    pub(super) fn pack(&self, syndrome: &Syndrome, word: &mut Word, scratch: &mut Scratch) -> bool {
        let residues = syndrome.residues();
        if !syndrome.fits(&self.moduli) {
            return false;
        }
        scratch.with_limbs(|limbs| {
            for (group, product) in self.groups.iter().rev() {
                let value =
                    group.clone().rev().fold(0, |value, at| value * self.moduli[at] + residues[at]);
                multiply_add(limbs, *product, value);
            }
            for (index, at) in (0..self.bit_len).step_by(64).enumerate() {
                kernels::append_int(
                    word,
                    limbs.get(index).copied().unwrap_or(0),
                    (self.bit_len - at).min(64),
                );
            }
        });
        true
    }

    /// Appends the residues of `bits`. Returns `false` if the number is too large to be a syndrome.
    pub(super) fn unpack(
        &self,
        bits: &Bits,
        syndrome: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> bool {
        scratch.with_limbs(|limbs| {
            limbs.extend(
                (0..bits.len())
                    .step_by(64)
                    .map(|at| kernels::read_int(bits, at..bits.len().min(at + 64))),
            );
            for (group, product) in &self.groups {
                let mut value = divide(limbs, *product);
                for modulus in &self.moduli[group.clone()] {
                    syndrome.push(value % modulus);
                    value /= modulus;
                }
            }
            limbs.iter().all(|&limb| limb == 0)
        })
    }
}
