//! Ways to pick bits out of a machine word, and to put them back.

use crate::word::MAX_ROWS;

/// Moves bits between the bottom of a word and its positions `first`, `first + stride`, ….
pub(crate) trait Picker: Copy {
    /// Whether [`deposit`](Self::deposit) is quick for every mask.
    const IS_GENERAL: bool = false;

    fn gather(self, word: u64, stride: usize, first: usize) -> u64;
    fn scatter(self, packed: u64, stride: usize, first: usize) -> u64;

    /// The bits of `word` that `mask` selects, side by side. The mask has few zeros below its top.
    #[inline(always)]
    fn extract(self, word: u64, mut mask: u64) -> u64 {
        let mut word = word & mask;
        while mask & mask.wrapping_add(1) != 0 {
            let below = mask & !(mask + 1);
            (word, mask) = (word & below | word >> 1 & !below, below | mask >> 1 & !below);
        }
        word
    }

    /// Undoes [`extract`](Self::extract).
    #[inline(always)]
    fn deposit(self, mut packed: u64, mask: u64) -> u64 {
        let mut gaps = !mask & u64::MAX.checked_shr(mask.leading_zeros()).unwrap_or(0);
        while gaps != 0 {
            let below = (gaps - 1) & !gaps;
            packed = packed & below | (packed & !below) << 1;
            gaps &= gaps - 1;
        }
        packed & mask
    }
}

/// `TEETH[stride][j]`: where the picked bits are once they stand in groups of `2^j`.
pub(crate) const TEETH: [[u64; 7]; MAX_ROWS + 1] = {
    let mut table = [[0; 7]; MAX_ROWS + 1];
    let mut cell = 7;
    while cell < 7 * (MAX_ROWS + 1) {
        let (stride, level) = (cell / 7, cell % 7);
        let mut tooth = 0;
        while tooth * stride < 64 {
            let in_group = tooth % (1 << level);
            table[stride][level] |= 1 << ((tooth - in_group) * stride + in_group);
            tooth += 1;
        }
        cell += 1;
    }
    table
};

/// The picker for any processor: it joins neighbouring groups until one is left.
#[derive(Clone, Copy)]
pub(crate) struct Shifts;

impl Picker for Shifts {
    #[inline(always)]
    fn gather(self, word: u64, stride: usize, first: usize) -> u64 {
        let mut word = word >> first & TEETH[stride][0];
        for level in 0..6 {
            if stride << level < 64 {
                word = (word | word >> ((stride - 1) << level)) & TEETH[stride][level + 1];
            }
        }
        word
    }

    #[inline(always)]
    fn scatter(self, packed: u64, stride: usize, first: usize) -> u64 {
        let mut word = packed & TEETH[stride][6];
        for level in (0..6).rev() {
            if stride << level < 64 {
                word = (word | word << ((stride - 1) << level)) & TEETH[stride][level];
            }
        }
        word << first
    }
}
