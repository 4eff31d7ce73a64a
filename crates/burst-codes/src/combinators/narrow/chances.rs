//! The chance that one random row comes round, as a gap slides along it.
//!
//! A row is *round* if its checksums are as they were before the gap moved. `windows.rs` multiplies
//! these chances over the rows. They decide the format, so they are worked out in integers.

use crate::alphabet_size::AlphabetSize;
use crate::order::WINDOW_OF_INVERSIONS;
use alloc::vec;
use alloc::vec::Vec;

/// Rivals are sought in runs of the first row up to this length. A random word has a longer one
/// less than once in 2^30.
pub(super) const LONGEST_RUN: usize = 64;

/// The gap passes at most `LONGEST_RUN + 1` symbols of a row, so no count reaches this.
const UNREACHABLE: usize = LONGEST_RUN + 2;

/// A chance is a multiple of 2^-60, and a product is rounded down.
pub(super) const ONE: u64 = 1 << 60;

/// The chances by rises depend on the alphabet only through how often two symbols are equal. So a
/// larger alphabet is taken to have this many symbols, which keeps their time short.
const LARGEST_MODEL: usize = 12;

/// The product of two chances.
pub(super) fn times(one: u64, other: u64) -> u64 {
    (u128::from(one) * u128::from(other) / u128::from(ONE)) as u64
}

/// The chances for one random row, after the gap has passed 0, 1, 2, … of its symbols.
#[derive(Default)]
pub(super) struct Chances {
    /// That the row is round.
    pub(super) round: Vec<u64>,
    /// That the very next symbol differs from the gap's, and leaves the row round.
    pub(super) closing: Vec<u64>,
}

impl Chances {
    /// For a row of `symbols`, or else of bits. A row without a `window` is round only while it is
    /// unchanged. With `is_opening`, the first symbol must differ from the gap's.
    pub(super) fn of_row(
        symbols: Option<AlphabetSize>,
        window: Option<usize>,
        is_opening: bool,
    ) -> Self {
        let q = symbols.map_or(2, AlphabetSize::q);
        match window {
            Some(window) if symbols.is_some() && window > WINDOW_OF_INVERSIONS => {
                Self::by_rises(q, window, is_opening)
            }
            _ => Self::by_count(q, window.unwrap_or(UNREACHABLE).min(UNREACHABLE), is_opening),
        }
    }

    /// For a row that is round when the count of the differing symbols that the gap has passed is a
    /// multiple of `modulus`. That is so for an SVT row, and for the parity of inversions.
    fn by_count(q: usize, modulus: usize, is_opening: bool) -> Self {
        // The chance of a count after one more symbol, from those of that count and of one less.
        let step = |staying: u64, one_lower: u64| {
            ((u128::from(staying) + u128::from(one_lower) * (q as u128 - 1)) / q as u128) as u64
        };
        let mut chances = Self::default();
        // The chance of each residue of the count.
        let mut by_count = vec![0; modulus];
        by_count[0] = ONE;
        for passed in 0..=LONGEST_RUN {
            chances.round.push(by_count[0]);
            chances.closing.push(step(0, by_count[modulus - 1]));

            let may_stay = !is_opening || passed > 0;
            let mut one_lower = by_count[modulus - 1];
            for chance in &mut by_count {
                let before = *chance;
                *chance = step(if may_stay { before } else { 0 }, one_lower);
                one_lower = before;
            }
        }
        chances
    }

    /// For a row that checks its rises. It is round if it is unchanged, or else by a coincidence
    /// that [`Slide`] finds.
    fn by_rises(q: usize, window: usize, is_opening: bool) -> Self {
        let mut chances = Self::by_count(q, UNREACHABLE, is_opening);
        let mut slide = Slide::new(q.min(LARGEST_MODEL), window, is_opening);
        // The first row keeps the gap from going further, but once in 2^60.
        let furthest = LONGEST_RUN.min((ONE.ilog2() / q.ilog2()) as usize);
        for passed in 0..furthest {
            let (round, closing) = slide.pass_symbol();
            chances.round[passed + 1] += round;
            chances.closing[passed] = closing;
        }
        chances
    }
}

/// A gap on its way along a random row that checks its rises.
///
/// As in `order/rises.rs`, the gap's symbol adds `later + added·place + out` to the weighted rises,
/// and `added` to the rises. So the row is round where twice the first and once the second are,
/// modulo twice the window, as they were at the start. Each passed rise takes one from `later`.
struct Slide {
    q: usize,
    modulus: usize,
    place: usize,
    /// The chance of each [`State`], by its index.
    chances: Vec<u64>,
}

#[derive(Clone, Copy)]
struct State {
    /// The gap's symbol, and the one that the gap passes next.
    symbol: usize,
    next: usize,
    /// Whether the gap has passed a symbol that differs from its own.
    has_changed: bool,
    /// Twice the change of `later`, less what the gap's neighbours added at the start.
    offset: usize,
}

/// What the gap's `symbol` adds by its two neighbours at `place`.
fn local_growth(previous: usize, symbol: usize, next: usize, place: usize) -> usize {
    let out = usize::from(symbol < next);
    let added = usize::from(previous < symbol) + out - usize::from(previous < next);
    2 * (added * place + out) + added
}

impl Slide {
    fn new(q: usize, window: usize, is_opening: bool) -> Self {
        let modulus = 2 * window;
        let mut slide = Self { q, modulus, place: 0, chances: vec![0; 2 * q * q * modulus] };
        for triple in 0..q.pow(3) {
            let [previous, symbol, next] = [triple % q, triple / q % q, triple / q / q];
            if !is_opening || symbol != next {
                let offset = (modulus - local_growth(previous, symbol, next, 0)) % modulus;
                let index = slide.index(State { symbol, next, has_changed: false, offset });
                slide.chances[index] += ONE / q.pow(3) as u64;
            }
        }
        slide
    }

    fn index(&self, state: State) -> usize {
        let pair = state.symbol * self.q + state.next;
        (2 * pair + usize::from(state.has_changed)) * self.modulus + state.offset
    }

    fn state(&self, index: usize) -> State {
        let pair = index / self.modulus / 2;
        let has_changed = index / self.modulus % 2 == 1;
        State {
            symbol: pair / self.q,
            next: pair % self.q,
            has_changed,
            offset: index % self.modulus,
        }
    }

    /// Moves the gap by one place. Returns the chance that the row is then changed but round, and
    /// the part of that chance in which the passed symbol differs from the gap's.
    fn pass_symbol(&mut self) -> (u64, u64) {
        self.place += 1;
        let mut after = vec![0; self.chances.len()];
        let mut round = 0;
        let mut closing = 0;
        for (index, &chance) in self.chances.iter().enumerate().filter(|(_, chance)| **chance > 0) {
            let State { symbol, next: passed, has_changed, offset } = self.state(index);
            let has_changed = has_changed || passed != symbol;
            let chance = chance / self.q as u64;
            for next in 0..self.q {
                let offset =
                    (offset + self.modulus - 2 * usize::from(passed < next)) % self.modulus;
                after[self.index(State { symbol, next, has_changed, offset })] += chance;
                let growth = offset + local_growth(passed, symbol, next, self.place);
                if has_changed && growth.is_multiple_of(self.modulus) {
                    round += chance;
                    closing += if passed == symbol { 0 } else { chance };
                }
            }
        }
        self.chances = after;
        (round, closing)
    }
}
