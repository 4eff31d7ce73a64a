//! Arithmetic modulo a binary polynomial g of degree r, with g(0) = 1.
//!
//! A remainder is held reflected: bit k is the coefficient of z^(r−1−k). A word's first bit has the
//! highest degree, so words and remainders both read from the lowest bit.

use crate::math::{low_bits, noise};
use crate::{Bits, kernels};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

pub(super) const MAX_DEGREE: usize = 127;

fn wide_noise(index: usize) -> u128 {
    u128::from(noise(u32::MAX, 2 * index)) | u128::from(noise(u32::MAX, 2 * index + 1)) << 64
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Modulus {
    degree: usize,
    /// g without its leading term, which is the remainder of z^r.
    tail: u128,
}

impl Modulus {
    /// The first polynomial of a fixed pseudo-random sequence in which z has a long period. Stored
    /// codewords depend on this choice, so it never changes.
    ///
    /// z^(2^r − 1) must be 1, and no power (2^r − 1)/q of it may be, for each prime q below 2^16
    /// that divides 2^r − 1 and for what is left after those. Up to degree 32 that makes g primitive.
    pub(super) fn of_degree(degree: usize) -> Self {
        let order = low_bits(degree);
        let (mut factors, mut rest) = (Vec::new(), order);
        for prime in (3..1 << 16).step_by(2) {
            if rest.is_multiple_of(prime) {
                factors.push(prime);
            }
            while rest.is_multiple_of(prime) {
                rest /= prime;
            }
            if prime * prime > rest {
                break;
            }
        }
        factors.extend(Some(rest).filter(|&rest| rest > 1));
        let mut attempt = 1;
        loop {
            let candidate = Self { degree, tail: wide_noise(attempt) & order | 1 << (degree - 1) };
            let is_one = |power| candidate.power_of_z(power) == candidate.one();
            if is_one(order) && !factors.iter().any(|factor| is_one(order / factor)) {
                return candidate;
            }
            attempt += 1;
        }
    }

    #[inline]
    pub(super) fn degree(self) -> usize {
        self.degree
    }

    /// g as a number whose bit k is the coefficient of z^k.
    pub(super) fn coefficients(self) -> u128 {
        self.tail.reverse_bits() >> (128 - self.degree) | 1 << self.degree
    }

    fn one(self) -> u128 {
        1 << (self.degree - 1)
    }

    #[inline]
    pub(super) fn times_z(self, value: u128) -> u128 {
        value >> 1 ^ self.tail & (value & 1).wrapping_neg()
    }

    pub(super) fn times_z_to(self, value: u128, power: usize) -> u128 {
        (0..power).fold(value, |value, _| self.times_z(value))
    }

    pub(super) fn product(self, left: u128, right: u128) -> u128 {
        (0..self.degree)
            .fold(0, |sum, k| self.times_z(sum) ^ left & (right >> k & 1).wrapping_neg())
    }

    fn power_of_z(self, power: u128) -> u128 {
        (0..self.degree).rev().fold(self.one(), |value, bit| {
            self.times_z_to(self.product(value, value), (power >> bit & 1) as usize)
        })
    }

    /// z^(−power), since z^(2^r − 1) is 1.
    pub(super) fn inverse_power_of_z(self, power: usize) -> u128 {
        let order = low_bits(self.degree);
        self.power_of_z(order - power as u128 % order)
    }
}

/// A modulus with its table for a byte at a time.
#[derive(Clone)]
pub(super) struct Divider {
    pub(super) modulus: Modulus,
    table: Box<[u128; 256]>,
}

impl Divider {
    pub(super) fn new(modulus: Modulus) -> Self {
        let entry = |byte: usize| modulus.times_z_to(byte as u128, 8);
        Self { modulus, table: Box::new(core::array::from_fn(entry)) }
    }

    #[inline]
    pub(super) fn times_z_to_8(&self, value: u128) -> u128 {
        value >> 8 ^ self.table[usize::from(value as u8)]
    }

    /// The word's CRC: the remainder of its polynomial times z^r, plus a fixed start times z^n.
    ///
    /// Without the start the zero coset would be the multiples of g, the worst of all. A multiple
    /// that ends in 0 is one again when shifted, so a burst near its end would be ambiguous.
    pub(super) fn remainder(&self, bits: &Bits) -> u128 {
        self.remainder_after_zeros(0, bits)
    }

    /// The CRC of `zeros` zeros and then `bits`.
    pub(super) fn remainder_after_zeros(&self, zeros: usize, bits: &Bits) -> u128 {
        let mut value =
            self.modulus.times_z_to(wide_noise(0) & low_bits(self.modulus.degree) | 1, zeros);
        for start in (0..bits.len()).step_by(64) {
            let count = (bits.len() - start).min(64);
            value ^= u128::from(kernels::read_int(bits, start..start + count));
            value = (0..count / 8).fold(value, |value, _| self.times_z_to_8(value));
            value = self.modulus.times_z_to(value, count % 8);
        }
        value
    }
}

impl fmt::Debug for Divider {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#x}", self.modulus.coefficients())
    }
}
