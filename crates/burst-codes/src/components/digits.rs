//! Check bits as the residues of a syndrome.
//!
//! A code may have more check bits than one residue holds. They are then cut into *digits*, the
//! lowest bits first, and each digit is a residue. The last digit may be shorter than the others.

use alloc::vec::Vec;

/// The bits in a digit. Stored syndromes depend on this number.
pub(super) const DIGIT_BITS: usize = 32;

/// The moduli of the digits of `check_bits` bits.
pub(super) fn moduli(check_bits: usize) -> Vec<u64> {
    let starts = (0..check_bits).step_by(DIGIT_BITS);
    starts.map(|start| 1 << DIGIT_BITS.min(check_bits - start)).collect()
}

/// The check bit number `index`. Bits past the last digit are zeros.
#[inline]
pub(super) fn bit(digits: &[u64], index: usize) -> bool {
    let digit = digits.get(index / DIGIT_BITS).copied().unwrap_or(0);
    (digit >> (index % DIGIT_BITS)) & 1 == 1
}
