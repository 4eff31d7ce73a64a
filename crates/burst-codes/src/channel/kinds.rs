//! The paper's channels (Section II-A), one direction at a time.

use super::{BurstChannel, Either, MAX_SPAN, Shape};
use crate::alphabet_size::AlphabetSize;
use crate::error::BuildError;

/// A burst of deletions.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let sent = parse_word("0101100")?;
/// let received = parse_word("00100")?;
/// assert!(Deletions::non_consecutive(3)?.contains(&sent, &received));
/// assert!(!Deletions::at_most(3)?.contains(&sent, &parse_word("00110")?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Deletions(pub(super) Counts);

/// A burst of insertions: the received word gives the sent one under the same [`Deletions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Insertions(Counts);

/// `least..=most` bits, which are neighbours or else lie within `span` bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Counts {
    pub(super) least: usize,
    pub(super) most: usize,
    pub(super) span: Option<usize>,
}

impl Counts {
    /// The shape that loses `-change` bits or adds `change` bits.
    #[inline]
    pub(super) fn shape(self, change: isize) -> Option<Shape> {
        let count = change.unsigned_abs();
        if !(self.least..=self.most).contains(&count) {
            return None;
        }
        // A single bit has no neighbours to be apart from.
        let span = if count > 1 { self.span.unwrap_or(count) } else { count };
        Some(Shape { pure: true, ..Shape::spanning(span, change) })
    }
}

pub(super) fn check_span(size: usize) -> Result<usize, BuildError> {
    BuildError::check_range("the burst size b", size, 1..=MAX_SPAN)
}

/// The constructors and the channel of [`Deletions`] or [`Insertions`], whose changes of length
/// have the sign `$sign`.
macro_rules! direction {
    ($name:ident, $sign:literal) => {
        impl $name {
            /// Exactly `size` neighbouring bits.
            pub fn exactly(size: usize) -> Result<Self, BuildError> {
                Ok(Self(Counts { least: check_span(size)?, most: size, span: None }))
            }

            /// One to `size` neighbouring bits.
            pub fn at_most(size: usize) -> Result<Self, BuildError> {
                Ok(Self(Counts { least: 1, most: check_span(size)?, span: None }))
            }

            /// One or more of `size` neighbouring bits.
            pub fn non_consecutive(size: usize) -> Result<Self, BuildError> {
                Ok(Self(Counts { least: 1, most: check_span(size)?, span: Some(size) }))
            }

            /// Exactly `count` of `span` neighbouring bits.
            pub fn scattered(count: usize, span: usize) -> Result<Self, BuildError> {
                check_span(span)?;
                BuildError::check_range("the number of bits in the span", count, 1..=span)?;
                Ok(Self(Counts { least: count, most: count, span: Some(span) }))
            }
        }

        impl BurstChannel for $name {
            #[inline]
            fn shape(&self, change: isize) -> Option<Shape> {
                self.0.shape(change).filter(|_| change.signum() == $sign)
            }
        }
    };
}

direction!(Deletions, -1);
direction!(Insertions, 1);

impl Deletions {
    /// This burst, deleted or inserted.
    pub fn or_insertions(self) -> Either<Self, Insertions> {
        Either::new(self, Insertions(self.0))
    }
}

/// The (t, s)-burst: t neighbouring bits are deleted, and any s are inserted in their place.
///
/// ```
/// use burst_codes::prelude::*;
///
/// assert_eq!(Replacement::new(2, 1)?.ball(&parse_word("010010")?)?.len(), 6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Replacement(Shape);

impl Replacement {
    pub(crate) const TWO_ONE: Self =
        Self(Shape { removed: 2, inserted: 1, pure: false, alphabet_size: AlphabetSize::BITS });
    pub(crate) const ONE_TWO: Self =
        Self(Shape { removed: 1, inserted: 2, pure: false, alphabet_size: AlphabetSize::BITS });

    /// Replaces `removed` bits by `inserted`.
    pub fn new(removed: usize, inserted: usize) -> Result<Self, BuildError> {
        Shape::any(removed, inserted).map(Self)
    }
}

impl BurstChannel for Replacement {
    fn shape(&self, change: isize) -> Option<Shape> {
        (self.0.change() == change).then_some(self.0)
    }
}

/// The channel of a code that has no ball.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NoBursts;

impl BurstChannel for NoBursts {
    fn shape(&self, _: isize) -> Option<Shape> {
        None
    }
}
