//! Ranking the words of one coset on a trellis, in lexicographic order.
//!
//! The table for a position says, for each state, in how many *ways* a word can go on from there
//! and end in the coset. A word's rank is the number of codewords before it. Each of those leaves
//! the word at some position, with a 0 where the word has a 1. So the rank is the sum, over the
//! word's ones, of the ways that a 0 would have had in that place.
//!
//! To save memory, only every `stride`-th table is kept, and the last. A count between them is
//! worked out from the next kept table when it is needed.

use crate::count::exact::syndrome_of_state;
use burst_codes::{Bits, Syndrome, Trellis, Word};
use num_bigint::BigUint;
use num_traits::One;
use rayon::prelude::*;
use std::collections::HashMap;

/// Fewer states than this are not worth a thread of their own.
const STATES_PER_THREAD: usize = 2048;

pub(super) struct Tables {
    trellis: Box<dyn Trellis>,
    stride: usize,
    /// The tables for positions 0, `stride`, 2·`stride` and so on, and then for the word's end.
    kept: Vec<Vec<BigUint>>,
}

/// The ways that were worked out since the last kept table, by position and state.
type Memo = HashMap<(usize, usize), BigUint>;

impl Tables {
    /// Makes the tables from the last position back to the first.
    pub(super) fn new(trellis: Box<dyn Trellis>, syndrome: &Syndrome, stride: usize) -> Self {
        let ways_at_end = |state| BigUint::from(syndrome_of_state(&*trellis, state) == *syndrome);
        let mut later: Vec<BigUint> = (0..trellis.states()).map(ways_at_end).collect();
        let mut current = later.clone();
        let mut kept = vec![later.clone()];
        for position in (0..trellis.length()).rev() {
            let states = current.par_iter_mut().with_min_len(STATES_PER_THREAD).enumerate();
            states.for_each(|(state, ways)| {
                // This keeps the count's allocation, which assigning a zero would not.
                ways.clone_from(&BigUint::ZERO);
                for bit in [false, true] {
                    let next = trellis.next(position, state, bit);
                    if let Some(more) = next.and_then(|next| later.get(next)) {
                        *ways += more;
                    }
                }
            });
            std::mem::swap(&mut current, &mut later);
            if position.is_multiple_of(stride) {
                kept.push(later.clone());
            }
        }
        kept.reverse();
        Self { trellis, stride, kept }
    }

    /// The rank of `word`, if it is in the coset.
    pub(super) fn rank(&self, word: &Bits) -> Option<BigUint> {
        let mut rank = BigUint::ZERO;
        self.walk(|position, ways_with_zero| {
            if word[position] {
                rank += ways_with_zero;
            }
            word[position]
        })?;
        Some(rank)
    }

    /// Appends the word of this `rank`, if there is one.
    pub(super) fn unrank(&self, mut rank: BigUint, word: &mut Word) -> Option<()> {
        // `rank` stays the rank among the codewords that begin with the bits so far.
        self.walk(|_, ways_with_zero| {
            let bit = rank >= ways_with_zero;
            if bit {
                rank -= ways_with_zero;
            }
            word.push(bit);
            bit
        })
    }

    /// Follows a word through the trellis, and fails unless it ends in the coset. `choose` gives
    /// each bit, and is told its position and the ways that a 0 has there.
    fn walk(&self, mut choose: impl FnMut(usize, BigUint) -> bool) -> Option<()> {
        let mut state = 0;
        let mut memo = Memo::new();
        for position in 0..self.trellis.length() {
            if position.is_multiple_of(self.stride) {
                memo.clear();
            }
            let bit = choose(position, self.ways_after(position, state, false, &mut memo));
            state = self.trellis.next(position, state, bit)?;
        }
        let is_in_coset = self.kept.last()?[state].is_one();
        is_in_coset.then_some(())
    }

    /// The ways to finish after reading `bit` at `position` in `state`.
    fn ways_after(&self, position: usize, state: usize, bit: bool, memo: &mut Memo) -> BigUint {
        match self.trellis.next(position, state, bit) {
            Some(next) => self.ways_from(position + 1, next, memo),
            None => BigUint::ZERO,
        }
    }

    fn ways_from(&self, position: usize, state: usize, memo: &mut Memo) -> BigUint {
        if position.is_multiple_of(self.stride) || position == self.trellis.length() {
            return self.kept[position.div_ceil(self.stride)][state].clone();
        }
        if let Some(known) = memo.get(&(position, state)) {
            return known.clone();
        }
        let ways = self.ways_after(position, state, false, memo)
            + self.ways_after(position, state, true, memo);
        memo.insert((position, state), ways.clone());
        ways
    }
}
