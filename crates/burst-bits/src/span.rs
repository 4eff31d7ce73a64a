//! Reading a word 64 bits at a time.

use crate::word::Bits;
use core::ops::Range;

/// A mask of the `count` lowest bits, or of all of them from 64 up.
#[inline(always)]
pub(crate) const fn low_mask(count: usize) -> u64 {
    if count >= 64 { u64::MAX } else { (1 << count) - 1 }
}

/// A word as the bytes that hold it. `bytes` covers `head + len` bits.
#[derive(Clone, Copy)]
pub(crate) struct Span<'a> {
    bytes: &'a [u8],
    head: usize,
    len: usize,
}

impl<'a> Span<'a> {
    #[inline(always)]
    pub(crate) fn new(bits: &'a Bits) -> Self {
        let len = bits.len();
        if len == 0 {
            return Self { bytes: &[], head: 0, len };
        }
        let start = bits.as_bitptr();
        let head = usize::from(start.bit().into_inner());
        // SAFETY: a bit slice borrows each byte that it touches. Its store is `u8`, not bitvec's
        // alias type, so nothing writes to those bytes, the partial ones included, during `'a`.
        let bytes =
            unsafe { core::slice::from_raw_parts(start.pointer(), (head + len).div_ceil(8)) };
        Self { bytes, head, len }
    }

    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.len
    }

    /// The bytes from the word's first, and how many bits of the first one come before the word.
    #[inline(always)]
    pub(crate) fn raw(self) -> (&'a [u8], usize) {
        (&self.bytes[self.head / 8..], self.head % 8)
    }

    /// A part of the word. It keeps all the bytes, so that loads near its ends stay wide.
    #[inline(always)]
    pub(crate) fn slice(self, range: Range<usize>) -> Self {
        assert!(range.start <= range.end && range.end <= self.len, "range outside the word");
        let start = self.head + range.start;
        Self { bytes: self.bytes, head: start, len: range.end - range.start }
    }

    #[inline(always)]
    pub(crate) fn bit(self, position: usize) -> bool {
        assert!(position < self.len, "position outside the word");
        let at = self.head + position;
        self.bytes[at / 8] >> (at % 8) & 1 == 1
    }

    /// The 64 bits from `position`, lowest first. Those past the end are arbitrary.
    #[inline(always)]
    pub(crate) fn peek(self, position: usize) -> u64 {
        let at = self.head + position;
        let Some(last) = self.bytes.len().checked_sub(8) else {
            return eight_bytes(self.bytes, 0).wrapping_shr(at as u32);
        };
        // Near the end the load steps back and the shift grows, which needs no branch.
        let byte = (at / 8).min(last);
        // SAFETY: both indices are held inside the bytes.
        let (low, high) = unsafe {
            (
                read_le(self.bytes.as_ptr().add(byte)),
                *self.bytes.get_unchecked((byte + 8).min(last + 7)),
            )
        };
        ((u128::from(high) << 64 | u128::from(low)) >> ((at - 8 * byte) % 64)) as u64
    }

    /// The 64 bits from `position`, lowest first, with zeros past the end.
    #[inline(always)]
    pub(crate) fn load(self, position: usize) -> u64 {
        self.peek(position) & low_mask(self.len.saturating_sub(position))
    }

    /// As [`Self::load`], without the checks.
    ///
    /// # Safety
    /// `64 * index + 64 <= self.len()`.
    #[inline(always)]
    pub(crate) unsafe fn whole(self, index: usize) -> u64 {
        // SAFETY: the 64 bits lie in the word, so their 8 bytes exist, and a ninth does whenever
        // they start inside a byte.
        unsafe {
            let (at, shift) = (self.bytes.as_ptr().add(self.head / 8 + 8 * index), self.head % 8);
            let low = read_le(at);
            if shift == 0 { low } else { low >> shift | read_le(at.add(1)) << (8 - shift) }
        }
    }
}

/// # Safety
/// Eight bytes from `at` are readable.
#[inline(always)]
pub(crate) unsafe fn read_le(at: *const u8) -> u64 {
    // SAFETY: the caller's promise; the read is unaligned.
    u64::from_le(unsafe { at.cast::<u64>().read_unaligned() })
}

/// The eight bytes from `index`, little-endian, with zeros past the end.
#[inline(always)]
pub(crate) fn eight_bytes(bytes: &[u8], index: usize) -> u64 {
    let rest = bytes.get(index..).unwrap_or_default();
    if let Some(whole) = rest.first_chunk() {
        u64::from_le_bytes(*whole)
    } else if rest.is_empty() {
        0
    } else if let Some(last) = bytes.last_chunk() {
        u64::from_le_bytes(*last) >> (8 * (8 - rest.len()))
    } else {
        rest.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
    }
}
