//! Choosing a few small digits that meet two checksums at once, and numbering the ways to do so.
//!
//! The digits h₁, h₂, … are below a *base* g, which divides q. They start from a [`State`], and
//! must bring it to the *goal*:
//!
//! ```text
//! weighted + Σ i·hᵢ ≡ 0 (mod g·P)        (plain + Σ hᵢ) mod 2g < g
//! ```
//!
//! A table holds the number of ways to the goal from each state, with each number of digits. So the
//! ways from one state can be numbered. The encoder uses as many numbers as the worst state has.
//! With a dozen digits, that is within a few percent of the average state.

use alloc::vec;
use alloc::vec::Vec;

/// The usual number of digits. Each one evens out the states by a factor of about 1.5.
const USUAL_DIGITS: usize = 12;

/// The weights must reach past the window, or some sums are rare. They do so by this many.
const BEYOND_WINDOW: usize = 6;

/// All digits together have at most 2 to this power of values, so that a count fits a modulus.
const LOG2_MOST_WAYS: u32 = 62;

/// No base has more digits than base 2.
pub(super) const MOST_DIGITS: usize = LOG2_MOST_WAYS as usize;

/// A short row takes a larger base, so that its digits have this many values if they can.
const WANTED_WAYS: u64 = 1 << 12;

/// The table grows as the square of the base, so a short row goes no higher than this.
const LARGEST_CHOSEN_BASE: u64 = 16;

/// The most counts in a table, which then takes 64 MiB.
const MOST_COUNTS: usize = 1 << 23;

/// The two sums so far, modulo g·P and modulo 2g.
#[derive(Clone, Copy)]
pub(super) struct State {
    pub(super) weighted: usize,
    pub(super) plain: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Sizes {
    base: usize,
    window: usize,
    digits: usize,
}

impl Sizes {
    /// For a row of `len` symbols out of `q`.
    fn of_row(q: u64, len: usize, window: usize) -> Option<Self> {
        let mut divisors = (2..=q).filter(|&divisor| q.is_multiple_of(divisor));
        let mut base = divisors.next()?;
        let has_enough_ways =
            |base: u64| base.saturating_pow(len.min(USUAL_DIGITS) as u32) >= WANTED_WAYS;
        while !has_enough_ways(base)
            && let Some(larger) = divisors.next().filter(|&next| next <= LARGEST_CHOSEN_BASE)
        {
            base = larger;
        }
        let most_digits = (1_u64 << LOG2_MOST_WAYS).ilog(base) as usize;
        let digits = USUAL_DIGITS.max(window + BEYOND_WINDOW).min(most_digits).min(len);
        let sizes = Self { base: base as usize, window, digits };
        let counts = window.checked_mul(2 * sizes.base * sizes.base * (digits + 1))?;
        (counts <= MOST_COUNTS).then_some(sizes)
    }

    fn weighted_modulus(self) -> usize {
        self.base * self.window
    }

    fn plain_modulus(self) -> usize {
        2 * self.base
    }

    fn states(self) -> usize {
        self.weighted_modulus() * self.plain_modulus()
    }

    fn index(self, state: State) -> usize {
        state.weighted * self.plain_modulus() + state.plain
    }

    /// The state after the digit of this `weight` has grown by one.
    #[inline]
    fn raised(self, state: State, weight: usize) -> State {
        let mut weighted = state.weighted + weight;
        // A weight is seldom above the modulus, so this is quicker than a division.
        while weighted >= self.weighted_modulus() {
            weighted -= self.weighted_modulus();
        }
        let plain = if state.plain + 1 == self.plain_modulus() { 0 } else { state.plain + 1 };
        State { weighted, plain }
    }
}

#[derive(Debug)]
pub(super) struct Table {
    sizes: Sizes,
    /// `ways[j]` has, for each state, the ways to the goal with the digits of the weights 1 to j.
    ways: Vec<Vec<u64>>,
    /// The fewest ways that any state has with all digits.
    fewest_ways: u64,
}

/// The ways with one more digit, of this `weight`, than those that `fewer` counts.
///
/// A state's count is the sum of `fewer` over the g states that the digit can lead to. Raising the
/// state by one step drops the first of those and adds another, so each count takes constant time.
fn with_one_more_digit(sizes: Sizes, fewer: &[u64], weight: usize) -> Vec<u64> {
    let mut ways = vec![0; sizes.states()];
    for weighted in 0..sizes.weighted_modulus() {
        let mut first = State { weighted, plain: 0 };
        let mut after_last = first;
        let mut sum = 0;
        for _ in 0..sizes.base {
            sum += fewer[sizes.index(after_last)];
            after_last = sizes.raised(after_last, weight);
        }
        for _ in 0..sizes.plain_modulus() {
            ways[sizes.index(first)] = sum;
            sum = sum + fewer[sizes.index(after_last)] - fewer[sizes.index(first)];
            first = sizes.raised(first, weight);
            after_last = sizes.raised(after_last, weight);
        }
    }
    ways
}

impl Table {
    fn new(sizes: Sizes) -> Self {
        let mut at_goal = vec![0; sizes.states()];
        at_goal[..sizes.base].fill(1);
        let mut ways = vec![at_goal];
        for weight in 1..=sizes.digits {
            ways.push(with_one_more_digit(sizes, &ways[weight - 1], weight));
        }
        let fewest_ways = ways[sizes.digits].iter().copied().min().unwrap_or(0);
        Self { sizes, ways, fewest_ways }
    }

    pub(super) fn base(&self) -> usize {
        self.sizes.base
    }

    pub(super) fn digits(&self) -> usize {
        self.sizes.digits
    }

    pub(super) fn fewest_ways(&self) -> u64 {
        self.fewest_ways
    }

    /// Sets `digits` to the way from `state` that has this `number`. The ways are in the order of
    /// their last digit, then of the one before, and so on.
    pub(super) fn find_way(&self, mut state: State, mut number: u64, digits: &mut [u8]) {
        for (index, digit) in digits.iter_mut().enumerate().rev() {
            *digit = 0;
            while let Some(later) = number.checked_sub(self.ways[index][self.sizes.index(state)]) {
                number = later;
                state = self.sizes.raised(state, index + 1);
                *digit += 1;
            }
        }
    }

    /// The number of the way from `state` that has these `digits`.
    pub(super) fn number_of(&self, mut state: State, digits: &[u8]) -> u64 {
        let mut number = 0;
        for (index, &digit) in digits.iter().enumerate().rev() {
            for _ in 0..digit {
                number += self.ways[index][self.sizes.index(state)];
                state = self.sizes.raised(state, index + 1);
            }
        }
        number
    }
}

/// The tables of all rows of an array. Rows of the same sizes share one.
#[derive(Debug, Default)]
pub(super) struct Tables(Vec<Table>);

impl Tables {
    /// The index of the table for a row of `len` symbols out of `q`. There is none if the table
    /// would be too large, or if some state has no way to the goal.
    pub(super) fn add(&mut self, q: u64, len: usize, window: usize) -> Option<usize> {
        let sizes = Sizes::of_row(q, len, window)?;
        let index = self.0.iter().position(|table| table.sizes == sizes).unwrap_or(self.0.len());
        if index == self.0.len() {
            self.0.push(Table::new(sizes));
        }
        (self.0[index].fewest_ways > 0).then_some(index)
    }

    pub(super) fn get(&self, index: usize) -> &Table {
        &self.0[index]
    }
}
