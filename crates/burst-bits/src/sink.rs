//! Writing to the end of a word 64 bits at a time.

use crate::Word;
use crate::span::{Span, low_mask, read_le};

/// Spare capacity behind the last bit, which lets every store be a whole `u64`.
const SLACK_BITS: usize = 128;

/// The most bits that one [`Sink::push`] takes.
pub(crate) const STEP: usize = 56;

/// Makes room for `additional` bits and the slack, and returns the word's first byte.
#[inline(always)]
pub(crate) fn make_room(word: &mut Word, additional: usize) -> *mut u8 {
    let wanted = additional.saturating_add(SLACK_BITS);
    if word.capacity() - word.len() < wanted || word.as_bitptr().bit().into_inner() != 0 {
        grow(word, wanted);
    }
    word.as_mut_bitptr().pointer()
}

#[cold]
fn grow(word: &mut Word, wanted: usize) {
    if word.as_bitptr().bit().into_inner() != 0 {
        *word = word.iter().by_vals().collect();
    }
    word.reserve(wanted);
}

/// # Safety
/// Eight bytes from `at` are writable.
#[inline(always)]
pub(crate) unsafe fn write_le(at: *mut u8, value: u64) {
    // SAFETY: the caller's promise; the write is unaligned.
    unsafe { at.cast::<u64>().write_unaligned(value.to_le()) }
}

/// Appends to a word, whose length is set on drop.
///
/// The first `len` bits at `base` are written, `len <= limit`, the allocation has [`SLACK_BITS`]
/// beyond `limit`, and `pending` is a copy of the last `len % 8` bits.
pub(crate) struct Sink<'a> {
    word: &'a mut Word,
    base: *mut u8,
    len: usize,
    limit: usize,
    pending: u64,
}

impl<'a> Sink<'a> {
    /// A sink that takes up to `additional` bits.
    #[inline(always)]
    pub(crate) fn new(word: &'a mut Word, additional: usize) -> Self {
        let base = make_room(word, additional);
        let len = word.len();
        let pending = match len % 8 {
            0 => 0,
            // SAFETY: this byte holds the word's last bits, so it is allocated and initialised.
            used => u64::from(unsafe { base.add(len / 8).read() }) & low_mask(used),
        };
        Self { word, base, len, limit: len + additional, pending }
    }

    /// Empties `word` first.
    #[inline(always)]
    pub(crate) fn replacing(word: &'a mut Word, len: usize) -> Self {
        word.clear();
        Self::new(word, len)
    }

    /// Appends the lowest `count` bits of `value`.
    #[inline(always)]
    pub(crate) fn push(&mut self, value: u64, count: usize) {
        assert!(count <= STEP && count <= self.limit - self.len);
        let used = self.len % 8;
        let joined = self.pending | (value & low_mask(count)) << used;
        // SAFETY: `len <= limit`, and the slack covers eight bytes from there.
        unsafe { write_le(self.base.add(self.len / 8), joined) };
        self.len += count;
        self.pending = joined >> ((used + count) & !7);
    }

    /// As [`Self::push`], for up to 128 bits.
    #[inline(always)]
    pub(crate) fn push_wide(&mut self, mut value: u128, mut count: usize) {
        while count > STEP {
            self.push(value as u64, STEP);
            value >>= STEP;
            count -= STEP;
        }
        self.push(value as u64, count);
    }

    /// Appends a whole span, whatever the two alignments are.
    #[inline(always)]
    pub(crate) fn copy(&mut self, source: Span<'_>) {
        let mut done = 0;
        if source.len() > 4 * STEP {
            done = self.len.wrapping_neg() % 8;
            self.push(source.peek(0), done);
            done += self.copy_words(source.slice(done..source.len()));
        }
        while source.len() - done > STEP {
            self.push(source.peek(done), STEP);
            done += STEP;
        }
        self.push(source.peek(done), source.len() - done);
    }

    /// Copies whole `u64`s onto a byte boundary and returns how many bits that was.
    #[inline(always)]
    fn copy_words(&mut self, source: Span<'_>) -> usize {
        assert!(self.len.is_multiple_of(8) && source.len() <= self.limit - self.len);
        let (bytes, head) = source.raw();
        let count = source.len() / 64;
        // SAFETY: `count` whole words lie in the source, with one more byte if `head` is not 0, and
        // the assertion shows room for them. The sink's `&mut` rules out an overlap.
        unsafe {
            let (from, to) = (bytes.as_ptr(), self.base.add(self.len / 8));
            if head == 0 {
                core::ptr::copy_nonoverlapping(from, to, 8 * count);
            } else {
                // Two overlapping loads, rather than a carry between words, so that it vectorises.
                for at in (0..count).map(|index| 8 * index) {
                    let (low, high) = (read_le(from.add(at)), read_le(from.add(at + 1)));
                    write_le(to.add(at), low >> head | high << (8 - head));
                }
            }
        }
        self.len += 64 * count;
        64 * count
    }
}

impl Drop for Sink<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: every byte up to `len` bits has been written, within the capacity.
        unsafe { self.word.set_len(self.len) }
    }
}
