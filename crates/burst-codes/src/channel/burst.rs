//! One error event.

use super::MAX_SPAN;
use crate::alphabet_size::AlphabetSize;
use crate::error::{BuildError, DoesNotFit};
use crate::math::low_bits;
use crate::word::{Bits, Word};
use burst_bits as kernels;
use core::fmt;
use core::ops::Range;

/// A stretch of the sent word, replaced by other bits. Either side may be empty.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let burst = Burst::new(2, 2, &parse_word("1")?)?;
/// assert_eq!(format_word(&burst.apply(&parse_word("010010")?)?), "01110");
/// assert_eq!(burst.to_string(), "2 bits replaced by 1 after bit 2");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Burst {
    pub(super) start: usize,
    pub(super) removed: usize,
    pub(super) inserted: usize,
    /// The inserted bits, the first one lowest, and zeros above them.
    pub(super) value: u128,
}

impl Burst {
    /// Replaces the `removed` bits from `start` by `inserted`. Each side is at most [`MAX_SPAN`].
    pub fn new(start: usize, removed: usize, inserted: &Bits) -> Result<Self, BuildError> {
        BuildError::check_range("the span of a burst", removed.max(inserted.len()), 0..=MAX_SPAN)?;
        Ok(Self {
            start,
            removed,
            inserted: inserted.len(),
            value: read_wide(inserted, 0..inserted.len()),
        })
    }

    /// The smallest burst that turns `sent` into a different word `received`, if one of at most
    /// [`MAX_SPAN`] bits does. Where it could lie at several places, this is the last.
    #[inline]
    pub fn between(sent: &Bits, received: &Bits) -> Option<Self> {
        let start = kernels::common_prefix(sent, received);
        let shared = start + kernels::common_suffix(&sent[start..], &received[start..]);
        let removed = sent.len() - shared;
        let inserted = received.len() - shared;
        if !(1..=MAX_SPAN).contains(&removed.max(inserted)) {
            return None;
        }
        let value = read_wide(received, start..start + inserted);
        Some(Self { start, removed, inserted, value })
    }

    /// As [`between`](Self::between), for a burst that begins and ends on symbols.
    pub(super) fn between_symbols(
        sent: &Bits,
        received: &Bits,
        alphabet_size: AlphabetSize,
    ) -> Option<Self> {
        let start = alphabet_size.round_down(kernels::common_prefix(sent, received));
        let shared = start + kernels::common_suffix(&sent[start..], &received[start..]);
        let removed = alphabet_size.round_up(sent.len() - shared);
        let inserted = alphabet_size.round_up(received.len() - shared);
        if start + removed > sent.len() || removed.max(inserted) == 0 {
            return None;
        }
        Self::new(start, removed, received.get(start..start + inserted)?).ok()
    }

    /// The deletions or insertions at `start` that turned `sent_len` bits into `received`.
    #[inline]
    pub(crate) fn consecutive(start: usize, sent_len: usize, received: &Bits) -> Self {
        let removed = sent_len.saturating_sub(received.len());
        let inserted = received.len().saturating_sub(sent_len);
        Self { start, removed, inserted, value: read_wide(received, start..start + inserted) }
    }

    /// How many bits of the sent word come before it.
    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    /// How many bits it takes out.
    #[inline]
    pub fn removed(&self) -> usize {
        self.removed
    }

    /// How many bits it puts in their place.
    #[inline]
    pub fn inserted(&self) -> usize {
        self.inserted
    }

    /// The bits that it puts in, as a number whose lowest bit is the first.
    #[inline]
    pub fn inserted_bits(&self) -> u128 {
        self.value
    }

    /// How many bits longer it makes a word.
    #[inline]
    pub fn change(&self) -> isize {
        self.inserted as isize - self.removed as isize
    }

    /// `sent` after this burst.
    pub fn apply(&self, sent: &Bits) -> Result<Word, DoesNotFit> {
        let mut received = Word::new();
        self.apply_into(sent, &mut received)?;
        Ok(received)
    }

    /// As [`apply`](Self::apply), into the caller's buffer.
    #[inline]
    pub fn apply_into(&self, sent: &Bits, received: &mut Word) -> Result<(), DoesNotFit> {
        let end = self.start.saturating_add(self.removed);
        if end > sent.len() {
            return Err(DoesNotFit { length: sent.len() });
        }
        kernels::splice(sent, self.start..end, self.value, self.inserted, received);
        Ok(())
    }

    /// Whether the shorter side is what is left of the longer after deleting some symbols.
    pub(super) fn is_pure(&self, sent: &Bits, alphabet_size: AlphabetSize) -> bool {
        if self.removed.min(self.inserted) == 0 {
            return true;
        }
        let old = read_wide(sent, self.start..self.start + self.removed);
        if self.removed >= self.inserted {
            is_subsequence(self.value, self.inserted, old, self.removed, alphabet_size)
        } else {
            is_subsequence(old, self.removed, self.value, self.inserted, alphabet_size)
        }
    }
}

impl fmt::Display for Burst {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bits = |count| if count == 1 { "bit" } else { "bits" };
        match (self.removed, self.inserted) {
            (removed, 0) => write!(f, "{removed} {} lost", bits(removed))?,
            (0, inserted) => write!(f, "{inserted} {} added", bits(inserted))?,
            (removed, inserted) => write!(f, "{removed} {} replaced by {inserted}", bits(removed))?,
        }
        match self.start {
            0 => write!(f, " at the start"),
            start => write!(f, " after bit {start}"),
        }
    }
}

/// Whether the symbols of `short` stand in `long` in the same order. Both have their first bit
/// lowest. Taking each symbol at its first match never does harm.
#[inline]
fn is_subsequence(
    short: u128,
    short_len: usize,
    long: u128,
    long_len: usize,
    alphabet_size: AlphabetSize,
) -> bool {
    let width = alphabet_size.stored_bits();
    let mut matched = 0;
    for at in (0..long_len).step_by(width) {
        let is_match =
            matched < short_len && ((long >> at) ^ (short >> matched)) & low_bits(width) == 0;
        matched += width * usize::from(is_match);
    }
    matched == short_len
}

/// Up to 128 bits as a number, the first of them lowest.
#[inline]
pub(super) fn read_wide(bits: &Bits, range: Range<usize>) -> u128 {
    if range.is_empty() {
        return 0;
    }
    let middle = range.end.min(range.start + 64);
    let low = kernels::read_int(bits, range.start..middle);
    let high = if middle < range.end { kernels::read_int(bits, middle..range.end) } else { 0 };
    u128::from(low) | (u128::from(high) << 64)
}
