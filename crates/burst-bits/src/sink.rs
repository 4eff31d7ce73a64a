//! Writing to the end of a word 64 bits at a time.

use crate::span::{Span, low_mask};
use crate::word::Word;

/// Spare capacity after the last bit, which lets every store be a whole `u64`.
const SLACK_BITS: usize = 128;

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

/// Copies the whole machine words of `source`.
///
/// # Safety
/// There is room for them at `to`, apart from the source.
#[inline(always)]
pub(crate) unsafe fn copy_words(source: Span<'_>, to: *mut u8) {
    // `whole` makes two overlapping loads, not a carry between words, so this vectorises. It also
    // serves aligned sources, since `memcpy` of a few KiB is several times slower at some
    // addresses.
    for index in 0..source.len() / 64 {
        // SAFETY: that many whole words lie in the source, and the rest is the caller's promise.
        unsafe { write_le(to.add(8 * index), source.whole(index)) };
    }
}

/// Appends to a word, whose length is set on drop. All stores are aligned machine words.
///
/// The first `len` bits at `base` are written, `len <= limit`, the allocation has `SLACK_BITS`
/// beyond `limit`, and `pending` is a copy of the last `len % 64` bits.
#[derive(Debug)]
pub struct Sink<'a> {
    word: &'a mut Word,
    base: *mut u8,
    len: usize,
    limit: usize,
    pending: u64,
}

impl<'a> Sink<'a> {
    /// A sink that takes up to `additional` bits.
    #[inline(always)]
    pub fn new(word: &'a mut Word, additional: usize) -> Self {
        let (len, pending) = (word.len(), Span::new(word).load(word.len() & !63));
        Self { base: make_room(word, additional), word, len, limit: len + additional, pending }
    }

    /// Empties `word` first.
    #[inline(always)]
    pub(crate) fn replacing(word: &'a mut Word, limit: usize) -> Self {
        word.clear();
        Self { base: make_room(word, limit), word, len: 0, limit, pending: 0 }
    }

    /// Appends the lowest `count` bits of `value`.
    #[inline(always)]
    pub fn push(&mut self, value: u64, count: usize) {
        self.push_exact(value & low_mask(count), count);
    }

    /// As [`Self::push`], for a `value` with no higher bits.
    #[inline(always)]
    pub(crate) fn push_exact(&mut self, value: u64, count: usize) {
        assert!(count <= 64 && count <= self.limit - self.len);
        let used = self.len % 64;
        let joined = u128::from(value) << used;
        let (low, high) = (self.pending | joined as u64, (joined >> 64) as u64);
        // SAFETY: `len <= limit`, and the slack covers two machine words from there.
        unsafe {
            let at = self.base.add(self.len / 64 * 8);
            write_le(at, low);
            write_le(at.add(8), high);
        }
        self.len += count;
        self.pending = if used + count >= 64 { high } else { low };
    }

    /// As [`Self::push`], for any count. Zeros follow the 128 bits of `value`.
    #[inline(always)]
    pub(crate) fn push_wide(&mut self, mut value: u128, mut count: usize) {
        while count > 64 {
            self.push(value as u64, 64);
            value >>= 64;
            count -= 64;
        }
        self.push(value as u64, count);
    }

    /// Appends the first `len` bits of `limbs`, which has a machine word more than those fill.
    #[inline(always)]
    pub fn push_limbs(&mut self, limbs: &[u64], len: usize) {
        assert!(len <= self.limit - self.len);
        let (whole, used) = (&limbs[..len / 64], self.len % 64);
        for (index, &limb) in whole.iter().enumerate() {
            // SAFETY: the assertion shows room.
            unsafe {
                write_le(self.base.add(8 * (self.len / 64 + index)), self.pending | limb << used);
            };
            self.pending = limb >> 1 >> (63 - used);
        }
        self.len += 64 * whole.len();
        self.push(limbs[whole.len()], len % 64);
    }

    /// Appends a whole span, whatever the two alignments are.
    #[inline(always)]
    pub(crate) fn copy(&mut self, source: Span<'_>) {
        assert!(source.len() <= self.limit - self.len);
        let lead = (self.len.wrapping_neg() % 64).min(source.len());
        self.push(source.peek(0), lead);
        let rest = source.slice(lead..source.len());
        // SAFETY: if a whole word is left, the sink is at a word boundary. The assertion shows
        // room, and the sink's `&mut` rules out an overlap.
        unsafe { copy_words(rest, self.base.add(self.len / 64 * 8)) };
        let count = rest.len() / 64;
        self.len += 64 * count;
        self.push(rest.peek(64 * count), rest.len() % 64);
    }
}

impl Drop for Sink<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: every byte up to `len` bits has been written, within the capacity.
        unsafe { self.word.set_len(self.len) }
    }
}
