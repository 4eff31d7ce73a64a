//! Questions about a single machine word.

use crate::span::low_mask;

/// The weight and weighted sum of one machine word, by doubling the width of a field.
#[inline(always)]
pub(super) const fn word_moments(word: u64) -> (u64, u64) {
    const PAIRS: u64 = 0x3333_3333_3333_3333;
    const NIBBLES: u64 = 0x0f0f_0f0f_0f0f_0f0f;
    const BYTES: u64 = 0x0101_0101_0101_0101;
    let offsets = word >> 1 & 0x5555_5555_5555_5555;
    let ones = word - offsets;
    let upper = ones >> 2 & PAIRS;
    let offsets = (offsets & PAIRS) + (offsets >> 2 & PAIRS) + 2 * upper;
    let ones = (ones & PAIRS) + upper;
    let upper = ones >> 4 & NIBBLES;
    let offsets = (offsets & NIBBLES) + (offsets >> 4 & NIBBLES) + 4 * upper;
    let ones = (ones & NIBBLES) + upper;
    // Neither sum over bytes passes 224, so no byte of a product carries.
    let running = ones.wrapping_mul(BYTES);
    let weight = running >> 56;
    let earlier = (running << 8).wrapping_mul(BYTES) >> 56;
    (weight, (offsets.wrapping_mul(BYTES) >> 56) + 8 * (7 * weight - earlier) + weight)
}

/// The position of the one that has `rank` ones below it.
#[inline(always)]
pub(super) fn select_in_word(word: u64, mut rank: u32) -> usize {
    let mut position = 0;
    for width in [32, 16, 8, 4, 2, 1] {
        let below = (word >> position & low_mask(width)).count_ones();
        let upper = rank >= below;
        rank -= below * u32::from(upper);
        position += width * usize::from(upper);
    }
    position
}

/// Shifts that turn "this bit equals the next" into "and so do the next `count - 1`", for a
/// `count` from 1 to 32.
#[inline(always)]
pub(crate) fn doubling_shifts(count: usize) -> [usize; 5] {
    [1, 2, 4, 8, 16].map(|have| count.saturating_sub(have).min(have))
}

/// Marks where `count` + 1 equal bits begin, given its [`doubling_shifts`], in all but the last
/// `count` bits.
#[inline(always)]
pub(crate) fn long_runs(word: u64, shifts: [usize; 5]) -> u64 {
    shifts.iter().fold(!(word ^ word >> 1), |same, shift| same & same >> shift)
}
