//! What a code is, and what to implement for a part of your own.
//!
//! A [`Family`] sorts words into cosets by their checksums. It then adds one corrector: it is a
//! [`SingleDeletionCode`] or a [`BoundedDeletionCode`] to be a row of an array, or a [`BurstCode`]
//! to stand alone. A [`BurstLocator`] only tells where a burst was. A [`Trellis`] lets a family be
//! counted at any length, a [`PrefixRule`] helps it to be decoded by probability, and a
//! [`RivalTest`] finds its words that can be confused. [`forward!`](crate::forward) writes the
//! methods that a wrapper only passes on.

mod burst_code;
pub(crate) mod family;
mod forward;
mod locator;
mod prefix_rule;
mod rival_test;
mod row_code;
mod standard_row;
mod trellis;

pub use burst_code::{BurstCode, Correction};
pub(crate) use burst_code::{check_and_correct, confirm, correct_by_proposal};
pub use family::{Family, Parts};
#[doc(hidden)]
pub use forward::__alloc;
pub use locator::BurstLocator;
pub use prefix_rule::PrefixRule;
pub use rival_test::RivalTest;
pub use row_code::{BoundedDeletionCode, SingleDeletionCode};
pub(crate) use row_code::{locate_unchecked, undo_slip};
pub(crate) use standard_row::RowKind;
pub use standard_row::StandardRow;
pub use trellis::{Count, Trellis, count_by_state};
pub(crate) use trellis::{Product, sum_counts};
