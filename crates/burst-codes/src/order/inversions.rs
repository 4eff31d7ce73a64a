//! The inversions of a row: the pairs of symbols, near or far, of which the earlier is the greater.
//!
//! Swapping two neighbours that differ changes the number of inversions by one. So its parity tells
//! two neighbouring places apart, for a single bit.

use super::Slipped;

/// Whether `row` has an odd number of inversions. It takes linear time.
pub(crate) fn has_odd_inversions(row: &[u8]) -> bool {
    /// A set of symbols is kept in two halves of this many bits.
    const HALF: u8 = u128::BITS as u8;

    // A symbol is in this set if an odd number of the symbols so far are greater.
    let mut lower_half = 0_u128;
    let mut upper_half = 0_u128;
    let mut is_odd = 0;
    for &symbol in row {
        let bit = symbol % HALF;
        let below = (1 << bit) - 1;
        if symbol < HALF {
            is_odd ^= lower_half >> bit;
            lower_half ^= below;
        } else {
            is_odd ^= upper_half >> bit;
            lower_half = !lower_half;
            upper_half ^= below;
        }
    }
    is_odd & 1 == 1
}

/// Moves a slipped symbol from one place to the one before.
pub(super) struct Walk<'a> {
    slipped: Slipped<'a>,
    /// Whether the symbol is in an odd number of inversions at the current place.
    is_odd: bool,
}

impl<'a> Walk<'a> {
    /// The first step goes to the place before `end`.
    pub(super) fn new(slipped: Slipped<'a>, end: usize) -> Self {
        let Slipped { received, symbol, .. } = slipped;
        let (before, after) = received.split_at(end.min(received.len()));
        let greater_before = before.iter().filter(|&&other| other > symbol).count();
        let less_after = after.iter().filter(|&&other| other < symbol).count();
        Self { slipped, is_odd: (greater_before + less_after) % 2 == 1 }
    }

    /// Whether the symbol is in an odd number of inversions at `place`.
    #[inline]
    pub(super) fn step_to(&mut self, place: usize) -> bool {
        let passed = self.slipped.received.get(place);
        self.is_odd ^= passed.is_some_and(|&other| other != self.slipped.symbol);
        self.is_odd
    }
}
