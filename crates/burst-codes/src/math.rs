//! Small arithmetic that several codes share.

pub(crate) use burst_core::noise::noise;
pub(crate) use burst_core::polynomial::low_bits;

/// The largest modulus. Sums of two residues, and every weighted sum, stay within a `u64`.
pub(crate) const MAX_MODULUS: u64 = 1 << 62;

/// ⌈log₂ value⌉, and 0 for 0.
pub(crate) const fn ceil_log2(value: u64) -> usize {
    (u64::BITS - value.saturating_sub(1).leading_zeros()) as usize
}

/// The fewest digits in this `base` that can write so many `values`: ⌈log_base values⌉.
pub(crate) fn digits_for(values: usize, base: usize) -> usize {
    values.saturating_sub(1).checked_ilog(base).map_or(0, |log| log as usize + 1)
}

/// `(minuend - subtrahend) mod modulus`, for numbers below 2^63. Larger numbers give some residue,
/// and do not overflow.
#[inline]
pub(crate) fn sub_mod(minuend: u64, subtrahend: u64, modulus: u64) -> u64 {
    (minuend.wrapping_sub(subtrahend) as i64).rem_euclid(modulus as i64) as u64
}

/// The binomial coefficient, for estimates of cost and size.
pub(crate) fn choose(from: usize, count: usize) -> f64 {
    (0..count).map(|taken| from.saturating_sub(taken) as f64 / (taken + 1) as f64).product()
}

/// The positions of the ones in `bits`, the lowest first.
#[inline]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        if bits == 0 {
            return None;
        }
        let position = bits.trailing_zeros() as usize;
        // This clears the lowest one.
        bits &= bits - 1;
        Some(position)
    })
}
