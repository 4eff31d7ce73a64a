//! One lost or added bit, and where it may have been.

use super::{Bits, Word};
use crate::error::DecodeError;
use burst_bits as kernels;
use core::ops::Range;

/// One lost or added bit. Positions count from 0.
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
    /// The received word's bit at `position` was never sent.
    Inserted {
        /// The place in the received word.
        position: usize,
    },
}

impl Slip {
    /// The run that holds this slip, which lies inside `received`.
    #[inline(always)]
    pub(crate) fn range_in(self, received: &Bits) -> Window {
        let (position, bit) = match self {
            Self::Deleted { position, bit } => (position, bit),
            Self::Inserted { position } => (position, received[position]),
        };
        let run = kernels::run_around(received, position, bit);
        // A window counts positions of the longer word, where the run has the lost bit too.
        let lost = usize::from(matches!(self, Self::Deleted { .. }));
        (run.start..run.end + lost).into()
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

/// Sets `word` to `received` with `slip` undone, if the slip lies inside it.
#[inline]
pub(crate) fn apply_slip(slip: Option<Slip>, received: &Bits, word: &mut Word) -> Option<Slip> {
    match slip? {
        Slip::Deleted { position, bit } if position <= received.len() => {
            kernels::splice(received, position..position, bit.into(), 1, word);
        }
        Slip::Inserted { position } if position < received.len() => {
            kernels::splice(received, position..position + 1, 0, 0, word);
        }
        _ => return None,
    }
    slip
}

/// The slip from `sent` to `received` at the start of its `range`.
#[inline]
pub(crate) fn slip_in(range: Window, sent: &Bits, received: &Bits) -> Result<Slip, DecodeError> {
    let position = range.start();
    if received.len() > sent.len() {
        return Ok(Slip::Inserted { position });
    }
    let bit = *sent.get(position).ok_or(DecodeError::NoCodeword)?;
    Ok(Slip::Deleted { position, bit })
}
