//! Rows of an array and gaps in a word, for any way to pick bits out of a machine word.

use crate::rows::MAX_ROWS;
use crate::sink::{Sink, copy_words, make_room, write_le};
use crate::span::Span;
use crate::{Bits, Gaps, Word};
use core::mem::MaybeUninit;

/// Moves bits between the bottom of a word and its positions `first`, `first + stride`, ….
pub(crate) trait Comb: Copy {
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

/// The comb for any processor: it joins neighbouring groups until one is left.
#[derive(Clone, Copy)]
pub(crate) struct Shifts;

impl Comb for Shifts {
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

/// Runs `$body` with `$name` a constant for the small strides, so that its loops unroll.
macro_rules! with_stride {
    ($name:ident = $stride:expr => $body:expr) => {
        with_stride!(@cases $name = $stride => $body; 1 2 3 4 5 6 7 8)
    };
    (@cases $name:ident = $stride:expr => $body:expr; $($small:literal)*) => {
        match $stride {
            $($small => { let $name = $small; $body })*
            $name => $body,
        }
    };
}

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

/// Writes machine word `block` of each output from the `words` of that block.
///
/// # Safety
/// Each output has room for that machine word.
#[inline(always)]
unsafe fn deal_block(comb: impl Comb, words: &[u64], outputs: &[*mut u8], block: usize) {
    for (row, output) in outputs.iter().enumerate() {
        let mut packed = 0;
        for (index, word) in words.iter().enumerate() {
            let (column, bit) = first_tooth(index, row, words.len());
            packed |= comb.gather(*word, words.len(), bit) << column;
        }
        // SAFETY: the caller's promise.
        unsafe { write_le(output.add(8 * block), packed) };
    }
}

/// Writes the first `outputs.len()` rows.
///
/// # Safety
/// Each output has room for a machine word per started block of `64 * stride` bits.
#[inline(always)]
unsafe fn deal(comb: impl Comb, span: Span<'_>, stride: usize, outputs: &[*mut u8]) {
    let mut slots = PerRow::new();
    let whole = span.len() / (64 * stride);
    // SAFETY: whole blocks lie in the word, and the room is the caller's promise.
    unsafe {
        for block in 0..whole {
            let words = slots.fill(stride, |index| span.whole(block * stride + index));
            deal_block(comb, words, outputs, block);
        }
        if 64 * stride * whole < span.len() {
            let words = slots.fill(stride, |index| span.load(64 * (whole * stride + index)));
            deal_block(comb, words, outputs, whole);
        }
    }
}

#[inline(always)]
pub(crate) fn split(comb: impl Comb, bits: &Bits, rows: &mut [Word]) {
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
            deal(comb, span, stride, outputs);
            for (index, row) in rows.iter_mut().enumerate() {
                row.set_len(columns + usize::from(index < longer));
            }
        }
    })
}

#[inline(always)]
pub(crate) fn row(comb: impl Comb, bits: &Bits, stride: usize, out: &mut Word) {
    let span = Span::new(bits);
    let columns = span.len().div_ceil(stride);
    out.clear();
    let output = make_room(out, columns);
    // SAFETY: as in `split`.
    unsafe {
        with_stride!(stride = stride => deal(comb, span, stride, &[output]));
        out.set_len(columns);
    }
}

/// Writes one block from a machine word of each row.
///
/// # Safety
/// There is room for `rows.len()` machine words at `output`.
#[inline(always)]
unsafe fn merge_block(comb: impl Comb, rows: &[u64], output: *mut u8) {
    for index in 0..rows.len() {
        let mut word = 0;
        for (row, packed) in rows.iter().enumerate() {
            let (column, bit) = first_tooth(index, row, rows.len());
            word |= comb.scatter(packed >> column, rows.len(), bit);
        }
        // SAFETY: the caller's promise.
        unsafe { write_le(output.add(8 * index), word) };
    }
}

#[inline(always)]
pub(crate) fn merge(comb: impl Comb, rows: &[Word], out: &mut Word) {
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
                merge_block(comb, words, base.add(8 * block * stride));
            }
            for block in whole..len.div_ceil(64 * stride) {
                let words = slots.fill(stride, |row| spans[row].load(64 * block));
                merge_block(comb, words, base.add(8 * block * stride));
            }
            out.set_len(len);
        }
    })
}

#[inline(always)]
pub(crate) fn open_gaps(comb: impl Comb, gaps: &Gaps, bits: &Bits, out: &mut Word) {
    out.clear();
    let (span, base) = (Span::new(bits), make_room(out, gaps.len));
    let (mut done, mut from) = (0, 0);
    // SAFETY: the indices ascend to that of the word's last machine word, so each is written once,
    // within the room.
    unsafe {
        for &(index, mask) in &gaps.words {
            if index > done {
                copy_words(span.slice(from..from + 64 * (index - done)), base.add(8 * done));
                from += 64 * (index - done);
            }
            write_le(base.add(8 * index), comb.deposit(span.peek(from), mask));
            (done, from) = (index + 1, from + mask.count_ones() as usize);
        }
        out.set_len(gaps.len);
    }
}

#[inline(always)]
pub(crate) fn close_gaps(comb: impl Comb, gaps: &Gaps, word: &Bits, out: &mut Word) {
    let (span, mut sink) = (Span::new(word), Sink::new(out, gaps.filled));
    let mut done = 0;
    for &(index, mask) in &gaps.words {
        if index > done {
            sink.copy(span.slice(64 * done..64 * index));
        }
        let bits = if 64 * index + 64 <= span.len() {
            // SAFETY: the condition puts that machine word inside the span.
            unsafe { span.whole(index) }
        } else {
            span.peek(64 * index)
        };
        sink.push_exact(comb.extract(bits, mask), mask.count_ones() as usize);
        done = index + 1;
    }
}
