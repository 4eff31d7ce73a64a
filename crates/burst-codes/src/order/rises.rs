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

/// The sums of so many symbols fit 16 bits, which lets a vector instruction take more of them.
const BATCH_LEN: usize = 256;

/// The sums of one row.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sums {
    symbols: u64,
    pub(crate) rises: u64,
    /// The sum of each i at which the row rises.
    weighted_rises: u64,
}

impl Sums {
    pub(crate) fn of(row: &[u8]) -> Self {
        let Some((&last, leading)) = row.split_last() else { return Self::default() };
        let mut sums = Self { symbols: last.into(), ..Self::default() };
        let batches = leading.chunks(BATCH_LEN).zip(row[1..].chunks(BATCH_LEN));
        for (number, (batch, following)) in batches.enumerate() {
            // None of these sums wraps. Saying so spares them a check that would stop the vectors.
            let mut symbols = 0_u16;
            let mut rises = 0_u16;
            let mut weighted_rises = 0_u16;
            let mut weight = 0_u16;
            for (&symbol, &next) in batch.iter().zip(following) {
                weight = weight.wrapping_add(1);
                symbols = symbols.wrapping_add(symbol.into());
                rises = rises.wrapping_add((symbol < next).into());
                weighted_rises =
                    weighted_rises.wrapping_add(if symbol < next { weight } else { 0 });
            }
            let symbols_before = (number * BATCH_LEN) as u64;
            sums.symbols += u64::from(symbols);
            sums.rises += u64::from(rises);
            sums.weighted_rises += u64::from(weighted_rises) + symbols_before * u64::from(rises);
        }
        sums
    }

    /// Σ i·dᵢ.
    pub(crate) fn of_differences(self, q: u64) -> u64 {
        self.symbols + q * self.weighted_rises
    }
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
        let later = slipped.received.get(end + usize::from(!slipped.is_lost)..).unwrap_or_default();
        Self { slipped, later_rises: Sums::of(later).rises }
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
