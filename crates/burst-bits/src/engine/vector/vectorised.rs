//! The engine that the vector kernels make, and which of them it picks for an array.

use super::carryless;
use super::counters;
use super::long_runs;
use super::moments;
use super::pick;
use super::rises;
use super::simd::Simd;
use super::transpose::{self, by_row_count};
use crate::bands::{Bands, Cluster, Extension};
use crate::divider::Divider;
use crate::engine::arrays;
use crate::engine::band_groups::extend_in_groups;
use crate::engine::division::Visit;
use crate::engine::instructions::{Instructions, Job, Scalar};
use crate::engine::kernels::{Kernels, Portable};
use crate::engine::picker::{Picker, Shifts};
use crate::engine::planes::Counters;
use crate::moments::Moments;
use crate::row_sums::RowSums;
use crate::word::{Bits, Word};
use core::ops::ControlFlow;

/// The engine of an instruction set. The picker serves for gaps, and for the arrays that vectors do
/// not suit.
#[derive(Clone, Copy)]
pub(crate) struct Vectorised<S, P> {
    pub(crate) simd: S,
    pub(crate) picker: P,
}

/// The engine of an instruction set that has no picker of its own.
#[inline(always)]
pub(crate) fn engine<S: Simd>(simd: S) -> Vectorised<S, Shifts> {
    Vectorised { simd, picker: Shifts }
}

impl<S: Simd, P: Picker> Kernels for Vectorised<S, P> {
    #[inline(always)]
    fn picker(self) -> impl Picker {
        self.picker
    }

    #[inline(always)]
    fn moments(self, bits: &Bits) -> Moments {
        moments::moments(self.simd, bits)
    }

    #[inline(always)]
    fn first_long_run(self, bits: &Bits, limit: usize) -> Option<usize> {
        long_runs::first_long_run(self.simd, bits, limit)
    }

    #[inline(always)]
    fn split(self, bits: &Bits, rows: &mut [Word]) {
        let count = rows.len();
        by_row_count!(
            count,
            ROWS => transpose::split::<S, ROWS>(self.simd, bits, rows),
            if pick::suits(bits, count) {
                for (index, row) in rows.iter_mut().enumerate() {
                    pick::row(self.simd, &bits[index..], count, row);
                }
            } else {
                arrays::split(self.picker, bits, rows);
            }
        );
    }

    #[inline(always)]
    fn merge(self, rows: &[Word], out: &mut Word) {
        by_row_count!(
            rows.len(),
            ROWS => transpose::merge::<S, ROWS>(self.simd, rows, out),
            arrays::merge(self.picker, rows, out)
        );
    }

    #[inline(always)]
    fn row(self, bits: &Bits, stride: usize, out: &mut Word) {
        if pick::suits(bits, stride) {
            pick::row(self.simd, bits, stride, out);
        } else {
            arrays::row(self.picker, bits, stride, out);
        }
    }

    #[inline(always)]
    fn divide(self, divider: &Divider, register: u128, bits: &Bits) -> u128 {
        match self.simd.carryless() {
            Some(clmul) => carryless::divide(clmul, divider, register, bits),
            None => Portable.divide(divider, register, bits),
        }
    }

    #[inline(always)]
    fn each_fit(
        self,
        divider: &Divider,
        register: u128,
        width: usize,
        fed: [&Bits; 2],
        visit: Visit<'_>,
    ) -> ControlFlow<()> {
        match self.simd.carryless() {
            Some(clmul) => carryless::each_fit(clmul, divider, register, width, fed, visit),
            None => Portable.each_fit(divider, register, width, fed, visit),
        }
    }

    #[inline(always)]
    fn row_sums(self, row: &[u8]) -> RowSums {
        rises::row_sums(self.simd, row)
    }

    #[inline(always)]
    fn extend_bands(
        self,
        cluster: &Cluster,
        parents: &Bands,
        chosen: &[Extension],
        children: &mut Bands,
    ) {
        extend_in_groups(self.simd.lanes(), cluster, parents, chosen, children);
    }

    #[inline(always)]
    fn run<J: Job>(self, job: J) -> J::Output {
        job.run(self)
    }
}

impl<S: Simd, P: Picker> Instructions for Vectorised<S, P> {
    #[inline(always)]
    fn extract(self, word: u64, mask: u64) -> u64 {
        self.picker.extract(word, mask)
    }

    #[inline(always)]
    fn deposit(self, packed: u64, mask: u64) -> u64 {
        self.picker.deposit(packed, mask)
    }

    #[inline(always)]
    fn without_lowest(self, word: u64, count: u32) -> u64 {
        Scalar(self.picker).without_lowest(word, count)
    }

    #[inline(always)]
    fn split(self, word: &[u64], count: usize, pitch: usize, rows: &mut [u64]) {
        by_row_count!(
            count,
            ROWS => transpose::split_limbs::<S, ROWS>(self.simd, word, pitch, rows),
            Scalar(self.picker).split(word, count, pitch, rows)
        );
    }

    #[inline(always)]
    fn merge(self, rows: &[u64], count: usize, pitch: usize, word: &mut [u64]) {
        by_row_count!(
            count,
            ROWS => transpose::merge_limbs::<S, ROWS>(self.simd, rows, pitch, word),
            Scalar(self.picker).merge(rows, count, pitch, word)
        );
    }

    #[inline(always)]
    fn moments(self, row: &[u64]) -> Moments {
        // SAFETY: machine words are plain bytes.
        let bytes = unsafe { core::slice::from_raw_parts(row.as_ptr().cast(), size_of_val(row)) };
        moments::of_batch(self.simd, bytes)
    }

    #[inline(always)]
    fn count_strip(self, bytes: &[u8], period: usize) -> Counters {
        counters::count_strip(self.simd, bytes, period)
    }
}
