//! SplitMix64. Stored codewords and streams depend on it, so it never changes.

/// What the generator adds to its state at each step.
pub const STRIDE: u64 = 0x9e37_79b9_7f4a_7c15;

/// The generator's output function: a bijection that is not linear.
#[inline]
pub const fn mix(mut value: u64) -> u64 {
    value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

/// The inverse of [`mix`].
#[inline]
pub const fn unmix(mut value: u64) -> u64 {
    value = (value ^ value >> 31 ^ value >> 62).wrapping_mul(0x3196_42b2_d24d_8ec3);
    value = (value ^ value >> 27 ^ value >> 54).wrapping_mul(0x96de_1b17_3f11_9089);
    value ^ value >> 30 ^ value >> 60
}

/// Word `index` of the sequence numbered `stream`: the output at counter
/// `stream * 2^32 + index + 1`.
#[inline]
pub const fn noise(stream: u32, index: usize) -> u64 {
    mix((((stream as u64) << 32) + index as u64 + 1).wrapping_mul(STRIDE))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_splitmix_and_can_be_undone() {
        assert_eq!(noise(0, 0), 0xe220_a839_7b1d_cdaf);
        assert!((0..1000).map(|index| noise(1, index)).all(|value| unmix(mix(value)) == value));
    }
}
