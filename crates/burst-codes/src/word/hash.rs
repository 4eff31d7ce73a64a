//! A hash of a word, for looking words up.

use super::Bits;
use burst_bits as kernels;
use burst_core::noise::mix;

/// A hash of `word` and of its length. Each `seed` gives another hash. Words of one length up to
/// 64 bits never share one. It may change in any release.
#[doc(hidden)]
#[inline]
pub fn hash_word(word: &Bits, seed: u64) -> u64 {
    const PIECE: usize = u64::BITS as usize;
    let length = word.len();
    let mut hash = mix(mix(seed) ^ length as u64);
    for start in (0..length).step_by(PIECE) {
        hash = mix(hash ^ kernels::read_int(word, start..length.min(start + PIECE)));
    }
    hash
}
