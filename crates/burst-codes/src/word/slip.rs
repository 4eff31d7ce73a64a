//! One lost or added symbol, and where it may have been.

use super::{Bits, Word};
use crate::alphabet_size::AlphabetSize;
use crate::error::DecodeError;
use burst_bits as kernels;
use core::ops::Range;

/// One lost or added symbol of a row. Positions count the row's symbols from 0. In a row of bits,
/// each bit is a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Slip {
    /// The sent word had `bit` at `position`, and lost it.
    Deleted {
        /// The place in the sent word.
        position: usize,
        /// The lost bit.
        bit: bool,
    },
    /// The received word's symbol at `position` was never sent.
    Inserted {
        /// The place in the received word.
        position: usize,
    },
    /// The sent word had `symbol` at `position`, and lost it.
    DeletedSymbol {
        /// The place in the sent word.
        position: usize,
        /// The lost symbol.
        symbol: u8,
    },
}

impl Slip {
    /// The loss of `symbol`, which in a row of bits is the loss of a bit.
    #[inline]
    pub(crate) fn deleted(position: usize, symbol: u8, alphabet_size: AlphabetSize) -> Self {
        if alphabet_size == AlphabetSize::BITS {
            return Self::Deleted { position, bit: symbol == 1 };
        }
        Self::DeletedSymbol { position, symbol }
    }

    #[inline(always)]
    fn position(self) -> usize {
        match self {
            Self::Deleted { position, .. }
            | Self::Inserted { position }
            | Self::DeletedSymbol { position, .. } => position,
        }
    }

    /// The symbol that was lost, unless one was added.
    #[inline(always)]
    pub(crate) fn lost(self) -> Option<u8> {
        match self {
            Self::Deleted { bit, .. } => Some(bit.into()),
            Self::DeletedSymbol { symbol, .. } => Some(symbol),
            Self::Inserted { .. } => None,
        }
    }

    /// The run that holds this slip, which lies inside `received`.
    #[inline(always)]
    pub(crate) fn range_in(self, received: &Bits, alphabet_size: AlphabetSize) -> Window {
        let position = self.position();
        let run = if alphabet_size == AlphabetSize::BITS {
            let bit = self.lost().map_or_else(|| received[position], |symbol| symbol == 1);
            kernels::run_around(received, position, bit)
        } else {
            self.run_of_symbols(received, alphabet_size)
        };
        // A window counts positions of the longer word, where the run has the lost symbol too.
        (run.start..run.end + usize::from(self.lost().is_some())).into()
    }

    /// The symbols of `received` on both sides of this slip that equal the slipped one.
    fn run_of_symbols(self, received: &Bits, alphabet_size: AlphabetSize) -> Range<usize> {
        let position = self.position();
        let slipped = self.lost().or_else(|| alphabet_size.symbol_at(received, position));
        let is_alike = |symbol: &u8| Some(*symbol) == slipped;
        let (before, after) = received.split_at(alphabet_size.bits_for(position));
        let start = position - alphabet_size.unpack(before).rev().take_while(is_alike).count();
        start..position + alphabet_size.unpack(after).take_while(is_alike).count()
    }
}

/// The positions where a slip may have been, in the longer of the sent and the received word.
///
/// The locating row gives one to the other rows.
/// [`Params::with_window`](crate::Params::with_window) sets how wide a one they accept. The error
/// model [`Model::Window`](crate::Model::Window) is something else.
///
/// ```
/// use burst_codes::Window;
///
/// assert_eq!(Window::from(3..6).widened(1, 0), Window::from(2..6));
/// assert_eq!(Window::from(0..2).widened(1, 0).width(), 2);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    start: usize,
    end: usize,
}

impl From<Range<usize>> for Window {
    #[inline]
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start, end: range.end.max(range.start) }
    }
}

impl Window {
    /// The first position.
    #[inline]
    pub fn start(self) -> usize {
        self.start
    }

    /// The position after the last.
    #[inline]
    pub fn end(self) -> usize {
        self.end
    }

    /// The number of positions.
    #[inline]
    pub fn width(self) -> usize {
        self.end - self.start
    }

    /// The positions.
    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// The window with up to `before` more positions in front, and `after` more at its end.
    #[inline]
    #[must_use]
    pub fn widened(self, before: usize, after: usize) -> Self {
        Self { start: self.start.saturating_sub(before), end: self.end.saturating_add(after) }
    }

    /// The positions that are in both.
    #[inline]
    #[must_use]
    pub fn intersection(self, other: Self) -> Self {
        (self.start.max(other.start)..self.end.min(other.end)).into()
    }
}

/// Sets `word` to `received` with `slip` undone, if the slip lies inside that word and its symbol
/// inside the alphabet.
#[inline]
pub(crate) fn apply_slip(
    slip: Option<Slip>,
    received: &Bits,
    alphabet_size: AlphabetSize,
    word: &mut Word,
) -> Option<Slip> {
    let slip = slip?;
    // With the size as a constant, rows of bits pay nothing for the others.
    if alphabet_size == AlphabetSize::BITS {
        return undo(slip, received, AlphabetSize::BITS, word);
    }
    undo(slip, received, alphabet_size, word)
}

#[inline(always)]
fn undo(slip: Slip, received: &Bits, alphabet_size: AlphabetSize, word: &mut Word) -> Option<Slip> {
    let width = alphabet_size.stored_bits();
    let start = alphabet_size.bits_for(slip.position());
    let bits_after = received.len().checked_sub(start)?;
    match slip.lost() {
        Some(symbol) if alphabet_size.has(symbol) => {
            let stored = alphabet_size.reversed(symbol);
            kernels::splice(received, start..start, stored.into(), width, word);
        }
        None if bits_after >= width => kernels::splice(received, start..start + width, 0, 0, word),
        _ => return None,
    }
    Some(slip)
}

/// The slip from `sent` to `received` at the start of its `range`.
#[inline]
pub(crate) fn slip_in(
    range: Window,
    sent: &Bits,
    received: &Bits,
    alphabet_size: AlphabetSize,
) -> Result<Slip, DecodeError> {
    let position = range.start();
    if received.len() > sent.len() {
        return Ok(Slip::Inserted { position });
    }
    if alphabet_size == AlphabetSize::BITS {
        let bit = *sent.get(position).ok_or(DecodeError::NoCodeword)?;
        return Ok(Slip::Deleted { position, bit });
    }
    let symbol = alphabet_size.symbol_at(sent, position).ok_or(DecodeError::NoCodeword)?;
    Ok(Slip::DeletedSymbol { position, symbol })
}
