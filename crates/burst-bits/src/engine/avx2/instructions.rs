//! The instructions with vectors.

use super::transpose::{self, by_row_count};
use super::{Sums, load};
use crate::engine::instructions::{Instructions, Scalar};
use crate::engine::picker::Picker;
use crate::moments::Moments;

#[derive(Clone, Copy)]
pub(super) struct Vectors<C>(Scalar<C>);

impl<C> Vectors<C> {
    #[target_feature(enable = "avx2")]
    #[inline]
    pub(super) fn new(picker: C) -> Self {
        Self(Scalar(picker))
    }
}

impl<C: Picker> Instructions for Vectors<C> {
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
        self.0.without_lowest(word, count)
    }

    #[inline(always)]
    fn split(self, word: &[u64], count: usize, pitch: usize, rows: &mut [u64]) {
        by_row_count!(
            count,
            // SAFETY: `Vectors` exist only where the processor has AVX2.
            ROWS => unsafe { transpose::split_limbs::<ROWS>(word, pitch, rows) },
            self.0.split(word, count, pitch, rows)
        );
    }

    #[inline(always)]
    fn merge(self, rows: &[u64], count: usize, pitch: usize, word: &mut [u64]) {
        by_row_count!(
            count,
            // SAFETY: as in `split`.
            ROWS => unsafe { transpose::merge_limbs::<ROWS>(rows, pitch, word) },
            self.0.merge(rows, count, pitch, word)
        );
    }

    #[inline(always)]
    fn moments(self, row: &[u64]) -> Moments {
        let vectors = row.as_chunks::<4>().0;
        // SAFETY: as in `split`, and four machine words are 32 plain bytes.
        unsafe {
            let mut sums = Sums::new();
            for vector in vectors {
                sums.add(load(&*vector.as_ptr().cast()));
            }
            sums.end_batch();
            sums.of(vectors.len())
        }
    }
}
