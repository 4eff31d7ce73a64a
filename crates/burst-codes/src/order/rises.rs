//! The rises of a row.
//!
//! A row *rises* at i if xᵢ < xᵢ₊₁, where i counts from 1. Its *differences* are
//! dᵢ = xᵢ − xᵢ₊₁ mod q, with a 0 after the last symbol. The subtraction wraps round just where the
//! row rises, so
//!
//! ```text
//! Σ i·dᵢ = Σ xᵢ + q·(the sum of each i at which the row rises)
//! Σ dᵢ   = x₁ + q·(the number of rises)
//! ```
//!
//! The decoders work with the right sides, and the encoders with the left.

use super::Slipped;
use crate::math::sub_mod;
use burst_bits::symbols::{RowSums, row_sums};
use core::ops::Range;

/// The places that the search in a whole row passes over at a time.
const STRIDE: usize = 64;

/// Σ i·dᵢ of a row with these `sums`.
pub(crate) fn weighted_differences(sums: RowSums, q: u64) -> u64 {
    sums.symbols + q * sums.weighted_rises
}

/// How many of `places` have a rise between the next two symbols after them.
#[inline]
fn rises_after(slipped: Slipped<'_>, places: Range<usize>) -> u64 {
    let first = places.start + usize::from(!slipped.is_lost);
    let later = slipped.received.get(first..).unwrap_or_default();
    row_sums(&later[..later.len().min(places.len() + 1)]).rises
}

/// The last place where the symbol can have slipped and adds `wanted` to the weighted rises, modulo
/// `period`.
///
/// The symbol adds the later rises, its place if it adds a rise, and at most one more. Over a
/// stretch of places, each of the two kinds of growth thus stays within a narrow range. So most
/// stretches are passed over by counting their rises.
pub(super) fn find_place(slipped: Slipped<'_>, wanted: u64, period: u64) -> Option<usize> {
    let mut later_rises = 0;
    for start in slipped.places().step_by(STRIDE).rev() {
        let stretch = start..slipped.places().end.min(start + STRIDE);
        let mut walk = Walk { slipped, later_rises };
        let least = later_rises;
        later_rises += rises_after(slipped, stretch.clone());

        let spread = later_rises - least + 1;
        let may_fit = sub_mod(wanted, least, period) <= spread
            || sub_mod(wanted, least + start as u64, period) <= spread + STRIDE as u64;
        if !may_fit {
            continue;
        }
        for place in stretch.rev() {
            let (growth, _) = walk.step_to(place);
            // No growth is above the length, which is the period.
            if (growth == wanted || growth == wanted + period) && slipped.can_slip_at(place) {
                return Some(place);
            }
        }
    }
    None
}

/// Moves a slipped symbol from one place to the one before.
///
/// One more symbol moves all later rises on by one, and changes only the rises beside it. So each
/// place takes constant time.
pub(super) struct Walk<'a> {
    slipped: Slipped<'a>,
    /// The rises between the symbols after the current place.
    later_rises: u64,
}

impl<'a> Walk<'a> {
    /// The first step goes to the place before `end`.
    #[inline]
    pub(super) fn new(slipped: Slipped<'a>, end: usize) -> Self {
        Self { slipped, later_rises: rises_after(slipped, end..slipped.places().end) }
    }

    /// How much the symbol adds to the weighted rises at `place`, and whether it adds a rise.
    #[inline]
    pub(super) fn step_to(&mut self, place: usize) -> (u64, bool) {
        let Slipped { received, is_lost, symbol } = self.slipped;
        // Nothing rises into the first symbol, or out of the last.
        let previous = received.get(place.wrapping_sub(1)).copied().unwrap_or(u8::MAX);
        let at = |index: usize| received.get(index).copied().unwrap_or(0);
        let next_index = place + usize::from(!is_lost);
        let next = at(next_index);
        self.later_rises += u64::from(next < at(next_index + 1));

        // The pair of `previous` and `next` had the weight `place`. The pair that ends in the
        // symbol has that weight now, and the pair that begins with the symbol has one more.
        let rises_out = u64::from(symbol < next);
        let added = u64::from(previous < symbol) + rises_out - u64::from(previous < next);
        (self.later_rises + added * place as u64 + rises_out, added == 1)
    }
}
