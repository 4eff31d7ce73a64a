//! Codes made of other codes.
//!
//! - [`Interleaved`] makes row codes correct a burst of one size. [`DistinctColumns`] and
//!   [`Scattered`] are its variants, and [`Claiming`] decodes it for bursts that also add bits.
//! - [`LevelIntersection`] joins codes for different sizes, and [`Located`] serves all sizes with
//!   one locator.
//! - [`Times`] asks a code for several bursts. [`OverAlphabet`] asks it for an alphabet of any
//!   size, and [`Aligned`] for symbols of several bits.
//! - [`MaxRun`] and [`GcShare`] keep a code to what DNA allows, and [`WithoutRivals`] to the words
//!   that cannot be confused. [`Matched`] meets any of those three for one bit.

mod aligned;
mod claiming;
mod clues;
mod distinct_columns;
mod first_rows;
mod fused;
mod fused_path;
mod gc_share;
mod interleaved;
mod intersection;
mod levels;
mod limited;
mod located;
mod matched;
mod max_run;
mod narrow;
mod on_symbols;
mod over_alphabet;
mod part_rule;
mod row;
mod row_alphabet;
mod row_windows;
mod rows;
mod scattered;
mod ternary;
mod times;

pub use aligned::Aligned;
pub use claiming::Claiming;
pub use distinct_columns::DistinctColumns;
pub use first_rows::FirstRows;
pub use gc_share::{GcShare, meets_gc_share};
pub use interleaved::Interleaved;
pub use intersection::LevelIntersection;
pub use levels::{EachSize, Levels};
pub use located::Located;
pub use matched::Matched;
pub use max_run::{MaxRun, meets_max_run};
pub use over_alphabet::OverAlphabet;
pub use scattered::Scattered;
pub use times::Times;
pub(crate) use times::built_for;
// `Certified` is made of it, so its file is among the components.
pub use crate::components::without_rivals::WithoutRivals;

use crate::error::DecodeError;
use crate::traits::Family;
use crate::word::Syndrome;
use alloc::vec::Vec;
use core::ops::Range;

/// Where each part's residues lie in the syndrome of the whole.
#[derive(Clone, Debug)]
struct Shares(Vec<Range<usize>>);

impl Shares {
    /// For parts that have these numbers of residues.
    fn new(counts: impl Iterator<Item = usize>) -> Self {
        let mut shares = Vec::new();
        let mut start = 0;
        for count in counts {
            shares.push(start..start + count);
            start += count;
        }
        Self(shares)
    }

    /// Passes if `syndrome` has the right number of residues for `whole`.
    #[inline]
    fn check(&self, syndrome: &Syndrome, whole: &impl Family) -> Result<(), DecodeError> {
        let total = self.0.last().map_or(0, |last| last.end);
        if syndrome.residues().len() == total {
            return Ok(());
        }
        // The full check allocates, so it runs only to word the error.
        syndrome.check(whole)?;
        Err(DecodeError::NoCodeword)
    }

    /// The residues of one part, in a syndrome that has passed [`Self::check`].
    #[inline]
    fn of<'a>(&self, part: usize, syndrome: &'a Syndrome) -> &'a [u64] {
        &syndrome.residues()[self.0[part].clone()]
    }
}
