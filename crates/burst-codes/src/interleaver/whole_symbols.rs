//! Dealing whole symbols with an interleaver for bits.

use super::Interleaver;
use crate::alphabet_size::AlphabetSize;
use crate::word::{Bits, Scratch, Window, Word, unpacked};
use burst_bits as kernels;
use core::ops::Range;

/// `interleaver`, with each symbol of an alphabet going where a bit would. Lengths are in bits, and
/// windows count symbols. For the alphabet of bits, it is just `interleaver`.
#[derive(Clone, Debug)]
pub(crate) struct WholeSymbols<I> {
    pub(crate) interleaver: I,
    pub(crate) alphabet_size: AlphabetSize,
}

impl<I: Interleaver> WholeSymbols<I> {
    /// As [`Interleaver::split`], with buffers from `scratch`.
    #[inline(always)]
    pub(crate) fn split_with(&self, word: &Bits, rows: &mut [Word], scratch: &mut Scratch) {
        if self.alphabet_size == AlphabetSize::BITS {
            self.interleaver.split(word, rows);
        } else if self.interleaver.is_array() {
            split_array(self.alphabet_size, word, rows, scratch);
        } else {
            self.split_planes(word, rows, scratch);
        }
    }

    /// As [`Interleaver::merge`], with buffers from `scratch`.
    #[inline]
    pub(crate) fn merge_with(&self, rows: &[Word], word: &mut Word, scratch: &mut Scratch) {
        if self.alphabet_size == AlphabetSize::BITS {
            self.interleaver.merge(rows, word);
        } else if self.interleaver.is_array() {
            merge_array(self.alphabet_size, rows, word, scratch);
        } else {
            self.merge_planes(rows, word, scratch);
        }
    }

    /// A *plane* of a word has one bit of each symbol: the first of each, or the second, and so on.
    /// Dealing all planes alike deals whole symbols, whatever the interleaver is.
    fn split_planes(&self, word: &Bits, rows: &mut [Word], scratch: &mut Scratch) {
        let width = self.alphabet_size.stored_bits();
        scratch.with_rows(width * (1 + rows.len()), |buffers, _| {
            let (planes, planes_by_row) = buffers.split_at_mut(width);
            kernels::split(word, planes);
            for (index, plane) in planes.iter().enumerate() {
                self.interleaver.split(plane, rows);
                for (row, own_planes) in rows.iter_mut().zip(planes_by_row.chunks_mut(width)) {
                    core::mem::swap(row, &mut own_planes[index]);
                }
            }
            for (row, own_planes) in rows.iter_mut().zip(planes_by_row.chunks(width)) {
                kernels::merge(own_planes, row);
            }
        });
    }

    /// Undoes [`split_planes`](Self::split_planes).
    fn merge_planes(&self, rows: &[Word], word: &mut Word, scratch: &mut Scratch) {
        let width = self.alphabet_size.stored_bits();
        scratch.with_rows(width + rows.len(), |buffers, _| {
            let (planes, plane_of_each_row) = buffers.split_at_mut(width);
            for (index, plane) in planes.iter_mut().enumerate() {
                for (row, own_plane) in rows.iter().zip(plane_of_each_row.iter_mut()) {
                    kernels::row(row, width, index, own_plane);
                }
                self.interleaver.merge(plane_of_each_row, plane);
            }
            kernels::merge(planes, word);
        });
    }
}

fn split_array(size: AlphabetSize, word: &Bits, rows: &mut [Word], scratch: &mut Scratch) {
    let count = rows.len();
    scratch.with_unpacked_rows(size, word, count, |by_row, _| {
        for (row, symbols) in rows.iter_mut().zip(unpacked::rows_of(by_row, count)) {
            row.clear();
            unpacked::pack(size, symbols, row);
        }
    });
}

fn merge_array(size: AlphabetSize, rows: &[Word], word: &mut Word, scratch: &mut Scratch) {
    scratch.with_symbols(|by_row, scratch| {
        for row in rows {
            scratch.unpack(size, row, by_row);
        }
        scratch.with_symbols(|symbols, _| {
            unpacked::merge(by_row, rows.len(), symbols);
            word.clear();
            unpacked::pack(size, symbols, word);
        });
    });
}

impl<I: Interleaver> Interleaver for WholeSymbols<I> {
    fn locating_rows(&self) -> Range<usize> {
        self.interleaver.locating_rows()
    }

    fn split(&self, word: &Bits, rows: &mut [Word]) {
        self.split_with(word, rows, &mut Scratch::new());
    }

    fn merge(&self, rows: &[Word], word: &mut Word) {
        self.merge_with(rows, word, &mut Scratch::new());
    }

    fn carry(&self, located: Window, from: usize, to: usize) -> Window {
        self.interleaver.carry(located, from, to)
    }

    fn row_len(&self, length: usize, rows: usize, row: usize) -> usize {
        let symbols = self.alphabet_size.symbols_in(length);
        self.alphabet_size.bits_for(self.interleaver.row_len(symbols, rows, row))
    }

    /// The array of symbols is not the paper's bit for bit.
    fn is_array(&self) -> bool {
        self.alphabet_size == AlphabetSize::BITS && self.interleaver.is_array()
    }
}
