//! An engine's instructions, lent to code that does several steps in one go.

use super::arrays::{dealt, merged, with_stride};
use super::picker::Picker;
use super::planes::{self, Counters, LimbGates, STRIP};
use super::single::{select_in_word, word_moments};
use crate::moments::Moments;

/// The steps on machine words that engines take differently.
///
/// An array has `count` rows of `pitch` machine words each, and `pitch` is a multiple of four. Its
/// word has as many machine words as all the rows.
pub trait Instructions: Copy {
    /// The bits of `word` that `mask` selects, side by side. The mask has few zeros below its top.
    fn extract(self, word: u64, mask: u64) -> u64;

    /// Undoes [`extract`](Self::extract).
    fn deposit(self, packed: u64, mask: u64) -> u64;

    /// `word` without its `count` lowest ones, which is under 64.
    fn without_lowest(self, word: u64, count: u32) -> u64;

    /// Deals `word` to the rows.
    fn split(self, word: &[u64], count: usize, pitch: usize, rows: &mut [u64]);

    /// Undoes [`split`](Self::split).
    fn merge(self, rows: &[u64], count: usize, pitch: usize, word: &mut [u64]);

    /// The sums of one row, of at most 2^16 bits.
    fn moments(self, row: &[u64]) -> Moments;

    /// The ones at each position of the strips that begin at each multiple of `period` in `bytes`.
    /// Those are at most 248, and zeros follow the last byte.
    fn count_strip(self, bytes: &[u8], period: usize) -> Counters;
}

/// Work that is compiled once for each engine. All that it calls should be inlined into it.
pub trait Job {
    /// Its result.
    type Output;

    /// Does it.
    fn run(self, instructions: impl Instructions) -> Self::Output;
}

/// The instructions that work a machine word at a time.
#[derive(Clone, Copy)]
pub(crate) struct Scalar<C>(pub(crate) C);

impl<C: Picker> Instructions for Scalar<C> {
    #[inline(always)]
    fn extract(self, word: u64, mask: u64) -> u64 {
        self.0.extract(word, mask)
    }

    #[inline(always)]
    fn deposit(self, packed: u64, mask: u64) -> u64 {
        self.0.deposit(packed, mask)
    }

    #[inline(always)]
    fn without_lowest(self, word: u64, count: u32) -> u64 {
        if C::IS_GENERAL {
            self.0.deposit(u64::MAX << count, word)
        } else if count < word.count_ones() {
            word & u64::MAX << select_in_word(word, count)
        } else {
            0
        }
    }

    #[inline(always)]
    fn split(self, word: &[u64], count: usize, pitch: usize, rows: &mut [u64]) {
        with_stride!(count = count => for block in 0..pitch {
            let words = &word[block * count..][..count];
            for row in 0..count {
                rows[row * pitch + block] = dealt(self.0, words, row);
            }
        });
    }

    #[inline(always)]
    fn merge(self, rows: &[u64], count: usize, pitch: usize, word: &mut [u64]) {
        with_stride!(count = count => for block in 0..pitch {
            for (index, out) in word[block * count..][..count].iter_mut().enumerate() {
                *out = merged(self.0, count, |row| rows[row * pitch + block], index);
            }
        });
    }

    #[inline(always)]
    fn moments(self, row: &[u64]) -> Moments {
        let mut sums = Moments::default();
        for (index, &word) in row.iter().enumerate() {
            let (weight, weighted) = word_moments(word);
            sums.weight += weight;
            sums.weighted_sum += weighted + 64 * index as u64 * weight;
        }
        sums
    }

    #[inline(always)]
    fn count_strip(self, bytes: &[u8], period: usize) -> Counters {
        // Eight planes as the rows of an array make a byte of each counter.
        let mut limbs = [0; STRIP];
        self.merge(planes::count(LimbGates, bytes, period).as_flattened(), 8, 4, &mut limbs);
        let mut counters = [0; 8 * STRIP];
        for (own, limb) in counters.as_chunks_mut().0.iter_mut().zip(limbs) {
            *own = limb.to_le_bytes();
        }
        counters
    }
}
