//! Decay, which breaks molecules into fragments, and the kit that makes those ready to be read.

use crate::bases::Base;
use burst_codes::rand::{Rng, RngExt};
use rand_distr::Exp1;
use std::ops::{Range, RangeInclusive};

/// The clean-up before sequencing washes out fragments of fewer bases.
pub(super) const SHORTEST_FRAGMENT: usize = 30;

/// A kit for single strands adds so many of C and T to the 3' end, to join its adapter to.
const TAIL_LENGTHS: RangeInclusive<usize> = 6..=8;
const C: Base = 1;
const T: Base = 3;

pub(super) fn add_tail(fragment: &mut Vec<Base>, rng: &mut impl Rng) {
    for _ in 0..rng.random_range(TAIL_LENGTHS) {
        fragment.push(if rng.random() { C } else { T });
    }
}

/// Breaks that fall after each base independently.
#[derive(Clone, Copy, Debug)]
pub(super) struct Breaks {
    pub(super) chance: f64,
}

impl Breaks {
    /// Breaks a strand of `length` bases, and gives the fragments that the clean-up keeps.
    pub(super) fn fragments(self, length: usize, rng: &mut impl Rng) -> Vec<Range<usize>> {
        let mut kept = Vec::new();
        let mut start = 0;
        while start < length {
            let end = self.next_break(start + 1, length, rng);
            if end - start >= SHORTEST_FRAGMENT {
                kept.push(start..end);
            }
            start = end;
        }
        kept
    }

    /// The mean number of those [`fragments`](Self::fragments).
    pub(super) fn mean_fragments(self, length: usize) -> f64 {
        let Some(last_start) = length.checked_sub(SHORTEST_FRAGMENT) else { return 0.0 };
        let chance_to_be_long = (1.0 - self.chance).powi(SHORTEST_FRAGMENT as i32 - 1);
        self.mean_starts(last_start) * chance_to_be_long
    }

    /// One of the [`fragments`](Self::fragments) of countless such strands, which must have some.
    /// It is drawn directly, since trying strand after strand would take long if few are kept.
    pub(super) fn one_fragment(self, length: usize, rng: &mut impl Rng) -> Range<usize> {
        let last_start = length - SHORTEST_FRAGMENT;
        let is_first = rng.random_bool(1.0 / self.mean_starts(last_start));
        let start = if is_first { 0 } else { rng.random_range(1..=last_start) };
        start..self.next_break(start + SHORTEST_FRAGMENT, length, rng)
    }

    /// The mean number of fragments that start at `last_start` or before: the first, and one after
    /// each break.
    fn mean_starts(self, last_start: usize) -> f64 {
        1.0 + last_start as f64 * self.chance
    }

    /// Where a fragment ends that reaches at least to `least_end`, in a strand of `length` bases.
    fn next_break(self, least_end: usize, length: usize, rng: &mut impl Rng) -> usize {
        // The bases before the next break are geometric in number, and endless at a chance of 0.
        let spared = rng.sample::<f64, _>(Exp1) / (-self.chance).ln_1p().abs();
        least_end.saturating_add(spared as usize).min(length)
    }
}
