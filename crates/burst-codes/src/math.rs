//! Small arithmetic that several codes share.

/// The largest modulus. Sums of two residues, and every weighted sum, stay within a `u64`.
pub(crate) const MAX_MODULUS: u64 = 1 << 62;

/// ⌈log₂ value⌉, and 0 for 0.
pub(crate) const fn ceil_log2(value: u64) -> usize {
    (u64::BITS - value.saturating_sub(1).leading_zeros()) as usize
}

/// `(minuend - subtrahend) mod modulus`, for numbers below 2^63. Others give some residue.
#[inline]
pub(crate) fn sub_mod(minuend: u64, subtrahend: u64, modulus: u64) -> u64 {
    (minuend.wrapping_sub(subtrahend) as i64).rem_euclid(modulus as i64) as u64
}

/// The `count` lowest bits set.
#[inline]
pub(crate) const fn low_bits(count: usize) -> u128 {
    if count >= 128 { u128::MAX } else { (1 << count) - 1 }
}

/// Word `index` of the fixed pseudo-random sequence numbered `stream`: SplitMix64 at counter
/// `stream * 2^32 + index + 1`. Stored codewords depend on it, so it never changes.
#[inline]
pub(crate) fn noise(stream: u32, index: usize) -> u64 {
    let counter = (u64::from(stream) << 32) + index as u64 + 1;
    let mut value = counter.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

/// The binomial coefficient, for estimates of cost and size.
pub(crate) fn choose(from: usize, count: usize) -> f64 {
    (0..count).map(|taken| from.saturating_sub(taken) as f64 / (taken + 1) as f64).product()
}
