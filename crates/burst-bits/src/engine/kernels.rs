//! The trait that an engine implements, and the portable engine, which is its defaults.

use super::arrays;
use super::band_groups::{Arrays, extend_in_groups};
use super::division::{self, Visit};
use super::gapped::{self, Places};
use super::instructions::Job;
use super::picker::{Picker, Shifts};
use super::portable;
use super::symbol_arrays;
use crate::bands::{Bands, Cluster, Extension};
use crate::divider::Divider;
use crate::moments::Moments;
use crate::row_sums::RowSums;
use crate::word::{Bits, Word};
use alloc::vec::Vec;
use core::ops::{ControlFlow, Range};

/// The engine for any processor.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Kernels for Portable {}

/// The kernels of an engine. Each does what the public function of its name describes, which has
/// checked the arguments. An engine overrides those that it can do faster.
///
/// Each kernel is always inlined into a function that is compiled for the engine's instructions, so
/// the defaults gain from those too. A value of an engine's type proves that the processor has the
/// engine's instructions.
pub(crate) trait Kernels: Copy {
    /// How the kernels for rows and gaps move bits within a machine word.
    #[inline(always)]
    fn picker(self) -> impl Picker {
        Shifts
    }

    #[inline(always)]
    fn moments(self, bits: &Bits) -> Moments {
        portable::moments(bits)
    }

    #[inline(always)]
    fn weight(self, bits: &Bits) -> u64 {
        portable::weight(bits)
    }

    #[inline(always)]
    fn select(self, bits: &Bits, value: bool, rank: usize) -> Option<usize> {
        portable::select(bits, value, rank)
    }

    #[inline(always)]
    fn first_long_run(self, bits: &Bits, limit: usize) -> Option<usize> {
        portable::first_long_run(bits, limit)
    }

    #[inline(always)]
    fn common_prefix(self, first: &Bits, second: &Bits) -> usize {
        portable::common_prefix(first, second)
    }

    #[inline(always)]
    fn common_suffix(self, first: &Bits, second: &Bits) -> usize {
        portable::common_suffix(first, second)
    }

    #[inline(always)]
    fn append(self, word: &mut Word, bits: &Bits) {
        portable::append(word, bits);
    }

    #[inline(always)]
    fn splice(self, bits: &Bits, range: Range<usize>, value: u128, count: usize, out: &mut Word) {
        portable::splice(bits, range, value, count, out);
    }

    #[inline(always)]
    fn remove_positions(self, bits: &Bits, positions: &[usize], out: &mut Word) {
        portable::remove_positions(bits, positions, out);
    }

    #[inline(always)]
    fn open_positions(self, bits: &Bits, positions: &[usize], out: &mut Word) {
        portable::open_positions(bits, positions, out);
    }

    #[inline(always)]
    fn open_gaps(self, gaps: &Places, bits: &Bits, out: &mut Word) {
        gapped::open_gaps(self.picker(), gaps, bits, out);
    }

    #[inline(always)]
    fn close_gaps(self, gaps: &Places, word: &Bits, out: &mut Word) {
        gapped::close_gaps(self.picker(), gaps, word, out);
    }

    #[inline(always)]
    fn differences(self, bits: &Bits, out: &mut Word) {
        portable::differences(bits, out);
    }

    #[inline(always)]
    fn reverse_each_byte(self, bytes: &mut [u8]) {
        portable::reverse_each_byte(bytes);
    }

    #[inline(always)]
    fn split(self, bits: &Bits, rows: &mut [Word]) {
        arrays::split(self.picker(), bits, rows);
    }

    #[inline(always)]
    fn merge(self, rows: &[Word], out: &mut Word) {
        arrays::merge(self.picker(), rows, out);
    }

    /// Sets `out` to the bits at 0, `stride`, and so on.
    #[inline(always)]
    fn row(self, bits: &Bits, stride: usize, out: &mut Word) {
        arrays::row(self.picker(), bits, stride, out);
    }

    /// [`Divider::after`].
    #[inline(always)]
    fn divide(self, divider: &Divider, register: u128, bits: &Bits) -> u128 {
        division::divide(divider, register, bits)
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
        division::each_fit((divider, divider.modulus.degree()), register, width, fed, visit)
    }

    #[inline(always)]
    fn row_sums(self, row: &[u8]) -> RowSums {
        portable::row_sums(row)
    }

    #[inline(always)]
    fn split_symbols(self, symbols: &[u8], rows: usize, by_row: &mut Vec<u8>) {
        symbol_arrays::split_symbols(symbols, rows, by_row);
    }

    #[inline(always)]
    fn merge_symbols(self, by_row: &[u8], rows: usize, symbols: &mut Vec<u8>) {
        symbol_arrays::merge_symbols(by_row, rows, symbols);
    }

    /// [`Cluster::extend`].
    #[inline(always)]
    fn extend_bands(
        self,
        cluster: &Cluster,
        parents: &Bands,
        chosen: &[Extension],
        children: &mut Bands,
    ) {
        extend_in_groups(Arrays, cluster, parents, chosen, children);
    }

    /// Lends the engine's instructions to `job`.
    #[inline(always)]
    fn run<J: Job>(self, job: J) -> J::Output {
        portable::run(job)
    }
}
