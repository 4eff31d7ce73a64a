//! Arithmetic modulo a binary polynomial g of degree r, with g(0) = 1.
//!
//! A remainder is held reflected: bit k is the coefficient of z^(r−1−k). A word's first bit has the
//! highest degree, so words and remainders both read from the lowest bit.

use crate::noise::noise;

pub const MAX_DEGREE: usize = 127;

/// Where in its sequence the polynomial of each degree from 2 up is. The search takes milliseconds,
/// which a header with many CRCs would multiply, so only a test repeats it.
const PLACES: [u16; MAX_DEGREE - 1] = [
    1, 4, 12, 2, 4, 2, 10, 2, 37, 9, 21, 17, 38, 5, 4, 14, 17, 4, 9, 18, 1, 13, 38, 4, 37, 14, 23,
    4, 27, 15, 46, 32, 14, 14, 19, 28, 30, 13, 44, 24, 9, 16, 14, 22, 22, 5, 132, 7, 20, 6, 62, 11,
    12, 4, 42, 33, 12, 2, 12, 15, 65, 9, 19, 46, 50, 24, 166, 1, 24, 21, 200, 66, 176, 241, 73, 70,
    112, 61, 335, 12, 47, 29, 3, 52, 28, 11, 48, 5, 95, 13, 151, 44, 5, 17, 169, 11, 97, 130, 64,
    38, 2, 17, 152, 330, 31, 47, 323, 80, 51, 41, 41, 17, 142, 27, 119, 38, 36, 46, 127, 70, 102,
    253, 5, 103, 93, 32,
];

/// The `count` lowest bits set.
#[inline]
pub const fn low_bits(count: usize) -> u128 {
    if count >= 128 { u128::MAX } else { (1 << count) - 1 }
}

const fn wide_noise(index: usize) -> u128 {
    noise(u32::MAX, 2 * index) as u128 | (noise(u32::MAX, 2 * index + 1) as u128) << 64
}

/// A way to run a CRC register over bytes, each lowest bit first.
pub trait Divide {
    fn modulus(&self) -> Modulus;

    /// The register after `bytes`, if it held `value` before them.
    fn extend(&self, value: u128, bytes: &[u8]) -> u128;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Modulus {
    degree: usize,
    /// g without its leading term, which is the remainder of z^r.
    tail: u128,
}

impl Modulus {
    /// The polynomial at place `attempt` of a fixed pseudo-random sequence.
    const fn candidate(degree: usize, attempt: usize) -> Self {
        Self { degree, tail: wide_noise(attempt) & low_bits(degree) | 1 << (degree - 1) }
    }

    /// The first polynomial of the sequence in which z has a long period, for a degree from 2 to
    /// [`MAX_DEGREE`]. Stored codewords depend on this choice, so it never changes.
    ///
    /// z^(2^r − 1) must be 1, and no power (2^r − 1)/q of it may be, for each prime q below 2^16
    /// that divides 2^r − 1 and for what is left after those. Up to degree 32 that makes g
    /// primitive.
    pub const fn of_degree(degree: usize) -> Self {
        Self::candidate(degree, PLACES[degree - 2] as usize)
    }

    #[inline]
    pub const fn degree(self) -> usize {
        self.degree
    }

    /// g as a number whose bit k is the coefficient of z^k.
    pub fn coefficients(self) -> u128 {
        self.tail.reverse_bits() >> (128 - self.degree) | 1 << self.degree
    }

    /// What the register holds before a word.
    ///
    /// With zero there, the zero coset would be the multiples of g, the worst of all. A multiple
    /// that ends in 0 is one again when shifted, so a burst near its end would be ambiguous.
    #[inline]
    pub const fn start(self) -> u128 {
        wide_noise(0) & low_bits(self.degree) | 1
    }

    #[inline]
    pub fn one(self) -> u128 {
        1 << (self.degree - 1)
    }

    #[inline]
    pub fn times_z(self, value: u128) -> u128 {
        value >> 1 ^ self.tail & (value & 1).wrapping_neg()
    }

    /// The inverse of [`times_z`](Self::times_z).
    #[inline]
    pub fn over_z(self, value: u128) -> u128 {
        let constant = value >> (self.degree - 1) & 1;
        (value ^ self.tail & constant.wrapping_neg()) << 1 | constant
    }

    #[inline]
    pub fn times_z_to(self, value: u128, power: usize) -> u128 {
        (0..power).fold(value, |value, _| self.times_z(value))
    }

    pub fn product(self, left: u128, right: u128) -> u128 {
        (0..self.degree)
            .fold(0, |sum, k| self.times_z(sum) ^ left & (right >> k & 1).wrapping_neg())
    }

    pub fn power_of_z(self, power: u128) -> u128 {
        (0..u128::BITS - power.leading_zeros()).rev().fold(self.one(), |value, bit| {
            self.times_z_to(self.product(value, value), (power >> bit & 1) as usize)
        })
    }

    /// z^(−power), since z^(2^r − 1) is 1.
    pub fn inverse_power_of_z(self, power: usize) -> u128 {
        let order = low_bits(self.degree);
        self.power_of_z(order - power as u128 % order)
    }
}

/// A bit at a time, with no table.
impl Divide for Modulus {
    fn modulus(&self) -> Modulus {
        *self
    }

    fn extend(&self, value: u128, bytes: &[u8]) -> u128 {
        bytes.iter().fold(value, |value, &byte| self.times_z_to(value ^ u128::from(byte), 8))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn search(degree: usize) -> Modulus {
        let order = low_bits(degree);
        // No number below 2^127 has more distinct prime factors than this.
        let (mut factors, mut count, mut rest) = ([0; 32], 0, order);
        for prime in (3..1 << 16).step_by(2) {
            if rest.is_multiple_of(prime) {
                (factors[count], count) = (prime, count + 1);
            }
            while rest.is_multiple_of(prime) {
                rest /= prime;
            }
            if prime * prime > rest {
                break;
            }
        }
        factors[count] = rest;
        let mut attempt = 1;
        loop {
            let candidate = Modulus::candidate(degree, attempt);
            let is_one = |power| candidate.power_of_z(power) == candidate.one();
            if is_one(order) && !factors.iter().any(|&factor| factor > 1 && is_one(order / factor))
            {
                return candidate;
            }
            attempt += 1;
        }
    }

    #[test]
    fn each_polynomial_is_the_first_with_a_long_period() {
        assert!((2..=MAX_DEGREE).all(|degree| Modulus::of_degree(degree) == search(degree)));
    }
}
