//! Rows of an array, 64 columns at a time, with any picker.

use super::picker::Picker;
use crate::sink::{make_room, write_le};
use crate::span::Span;
use crate::word::{Bits, MAX_ROWS, Word};
use core::mem::MaybeUninit;

/// Runs `$body` with `$name` a constant for the small strides, so that its loops unroll.
macro_rules! with_stride {
    ($name:ident = $stride:expr => $body:expr) => {
        $crate::engine::arrays::with_stride!(@cases $name = $stride => $body; 1 2 3 4 5 6 7 8)
    };
    (@cases $name:ident = $stride:expr => $body:expr; $($small:literal)*) => {
        match $stride {
            $($small => { let $name = $small; $body })*
            $name => $body,
        }
    };
}
pub(super) use with_stride;

/// One value for each row, without the cost of clearing the 64 slots.
struct PerRow<T>([MaybeUninit<T>; MAX_ROWS]);

impl<T: Copy> PerRow<T> {
    #[inline(always)]
    fn new() -> Self {
        Self([MaybeUninit::uninit(); MAX_ROWS])
    }

    #[inline(always)]
    fn fill(&mut self, count: usize, mut value: impl FnMut(usize) -> T) -> &[T] {
        for (index, slot) in self.0[..count].iter_mut().enumerate() {
            slot.write(value(index));
        }
        // SAFETY: the first `count` slots were just written.
        unsafe { core::slice::from_raw_parts(self.0.as_ptr().cast(), count) }
    }
}

/// In machine word `index` of a block: the first column of `row` there, and its bit.
#[inline(always)]
fn first_tooth(index: usize, row: usize, stride: usize) -> (usize, usize) {
    let column = (64 * index + stride - 1 - row) / stride;
    (column, column * stride + row - 64 * index)
}

/// A machine word of `row`, from the `words` of a block.
#[inline(always)]
pub(super) fn dealt(picker: impl Picker, words: &[u64], row: usize) -> u64 {
    let mut packed = 0;
    for (index, word) in words.iter().enumerate() {
        let (column, bit) = first_tooth(index, row, words.len());
        packed |= picker.gather(*word, words.len(), bit) << column;
    }
    packed
}

/// Machine word `index` of a block, from a machine word of each row.
#[inline(always)]
pub(super) fn merged(
    picker: impl Picker,
    stride: usize,
    of_row: impl Fn(usize) -> u64,
    index: usize,
) -> u64 {
    let mut word = 0;
    for row in 0..stride {
        let (column, bit) = first_tooth(index, row, stride);
        word |= picker.scatter(of_row(row) >> column, stride, bit);
    }
    word
}

/// Writes machine word `block` of each output from the `words` of that block.
///
/// # Safety
/// Each output has room for that machine word.
#[inline(always)]
unsafe fn deal_block(picker: impl Picker, words: &[u64], outputs: &[*mut u8], block: usize) {
    for (row, output) in outputs.iter().enumerate() {
        // SAFETY: the caller's promise.
        unsafe { write_le(output.add(8 * block), dealt(picker, words, row)) };
    }
}

/// Writes the first `outputs.len()` rows.
///
/// # Safety
/// Each output has room for a machine word per started block of `64 * stride` bits.
#[inline(always)]
unsafe fn deal(picker: impl Picker, span: Span<'_>, stride: usize, outputs: &[*mut u8]) {
    let mut slots = PerRow::new();
    let whole = span.len() / (64 * stride);
    // SAFETY: whole blocks lie in the word, and the room is the caller's promise.
    unsafe {
        for block in 0..whole {
            let words = slots.fill(stride, |index| span.whole(block * stride + index));
            deal_block(picker, words, outputs, block);
        }
        if 64 * stride * whole < span.len() {
            let words = slots.fill(stride, |index| span.load(64 * (whole * stride + index)));
            deal_block(picker, words, outputs, whole);
        }
    }
}

#[inline(always)]
pub(crate) fn split(picker: impl Picker, bits: &Bits, rows: &mut [Word]) {
    let span = Span::new(bits);
    let mut slots = PerRow::new();
    with_stride!(stride = rows.len() => {
        let (columns, longer) = (span.len() / stride, span.len() % stride);
        let outputs = slots.fill(stride, |row| {
            rows[row].clear();
            make_room(&mut rows[row], columns + 1)
        });
        // SAFETY: the room and its slack cover the started blocks, and `deal` writes all of them.
        unsafe {
            deal(picker, span, stride, outputs);
            for (index, row) in rows.iter_mut().enumerate() {
                row.set_len(columns + usize::from(index < longer));
            }
        }
    });
}

#[inline(always)]
pub(crate) fn row(picker: impl Picker, bits: &Bits, stride: usize, out: &mut Word) {
    let span = Span::new(bits);
    let columns = span.len().div_ceil(stride);
    out.clear();
    let output = make_room(out, columns);
    // SAFETY: as in `split`.
    unsafe {
        with_stride!(stride = stride => deal(picker, span, stride, &[output]));
        out.set_len(columns);
    }
}

/// Writes one block from a machine word of each row.
///
/// # Safety
/// There is room for `rows.len()` machine words at `output`.
#[inline(always)]
unsafe fn merge_block(picker: impl Picker, rows: &[u64], output: *mut u8) {
    for index in 0..rows.len() {
        let word = merged(picker, rows.len(), |row| rows[row], index);
        // SAFETY: the caller's promise.
        unsafe { write_le(output.add(8 * index), word) };
    }
}

#[inline(always)]
pub(crate) fn merge(picker: impl Picker, rows: &[Word], out: &mut Word) {
    let len: usize = rows.iter().map(Word::len).sum();
    let (mut span_slots, mut slots) = (PerRow::new(), PerRow::new());
    out.clear();
    with_stride!(stride = rows.len() => {
        let base = make_room(out, len + 64 * stride);
        let spans = span_slots.fill(stride, |row| Span::new(&rows[row]));
        let whole = spans.iter().map(|span| span.len() / 64).min().unwrap_or(0);
        // SAFETY: even the shortest row has `whole` machine words. The room covers `len` rounded up
        // to a whole block, and every started block is written before the length is set.
        unsafe {
            for block in 0..whole {
                let words = slots.fill(stride, |row| spans[row].whole(block));
                merge_block(picker, words, base.add(8 * block * stride));
            }
            for block in whole..len.div_ceil(64 * stride) {
                let words = slots.fill(stride, |row| spans[row].load(64 * block));
                merge_block(picker, words, base.add(8 * block * stride));
            }
            out.set_len(len);
        }
    });
}
