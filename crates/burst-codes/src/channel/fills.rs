//! The symbols that a burst can write.
//!
//! A *fill* is some whole symbols as a burst holds them: in one number, the first bit lowest.

use crate::alphabet_size::AlphabetSize;
use crate::math::low_bits;
use rand::{Rng, RngExt};

/// The symbol of `fill` that begins at bit `at`.
fn symbol_of(size: AlphabetSize, fill: u128, at: usize) -> u8 {
    size.reversed(((fill >> at) & low_bits(size.stored_bits())) as u8)
}

/// Where each symbol of a fill of so many `bits` begins.
fn symbol_starts(size: AlphabetSize, bits: usize) -> impl Iterator<Item = usize> {
    (0..bits).step_by(size.stored_bits())
}

/// Whether `fill`, which has so many `bits`, holds only symbols of the alphabet.
#[inline]
pub(super) fn is_fill(size: AlphabetSize, fill: u128, bits: usize) -> bool {
    size.is_power_of_two()
        || symbol_starts(size, bits).all(|at| size.has(symbol_of(size, fill, at)))
}

/// Visits every fill of so many `bits`.
#[inline]
pub(super) fn for_each_fill(size: AlphabetSize, bits: usize, mut visit: impl FnMut(u128)) {
    if size.is_power_of_two() {
        (0..=low_bits(bits)).for_each(visit);
        return;
    }
    let mut next = Some(0);
    while let Some(fill) = next {
        visit(fill);
        next = next_fill(size, fill, bits);
    }
}

/// Counts one up, with the first symbol as the lowest digit. The last fill has no next.
fn next_fill(size: AlphabetSize, mut fill: u128, bits: usize) -> Option<u128> {
    for at in symbol_starts(size, bits) {
        // The size is no power of two, so the sum fits a byte.
        let raised = symbol_of(size, fill, at) + 1;
        fill &= !(low_bits(size.stored_bits()) << at);
        if size.has(raised) {
            return Some(fill | u128::from(size.reversed(raised)) << at);
        }
    }
    None
}

/// A uniformly random fill of so many `bits`.
pub(super) fn random_fill(size: AlphabetSize, bits: usize, rng: &mut dyn Rng) -> u128 {
    if size.is_power_of_two() {
        return rng.random::<u128>() & low_bits(bits);
    }
    let mut fill = 0;
    for at in symbol_starts(size, bits) {
        let symbol = rng.random_range(0..size.q() as u8);
        fill |= u128::from(size.reversed(symbol)) << at;
    }
    fill
}

/// A uniformly random fill of so many `bits` that differs from `old`. It has a symbol at least.
pub(super) fn other_fill(size: AlphabetSize, old: u128, bits: usize, rng: &mut dyn Rng) -> u128 {
    if size.is_power_of_two() {
        return old ^ rng.random_range(1..=low_bits(bits));
    }
    loop {
        let fill = random_fill(size, bits, rng);
        if fill != old {
            return fill;
        }
    }
}
