//! Meeting in the middle, for one received word and the lists of sizes that fit its length.
//!
//! The [terms](super::terms) of all steps must add up to a known value. The steps are cut into two
//! halves. The half with fewer sums is *listed* in a table. Each sum of the other half is added to
//! the known value and then *sought* in the table. A match gives a word, if its halves are in
//! order.

use super::table::Table;
use super::terms::{Choice, Place, Step, Terms, fold, pass_all};
use crate::alphabet_size::AlphabetSize;
use crate::word::{Bits, Word};
use alloc::vec;
use alloc::vec::Vec;
use burst_core::polynomial::Modulus;
use core::ops::ControlFlow;

/// The sizes of the bursts from the first to the last. Those before `split` are one half.
#[derive(Clone, Debug)]
pub(super) struct BurstSizes {
    pub(super) steps: Vec<Step>,
    pub(super) split: usize,
    pub(super) is_first_half_smaller: bool,
    /// About how many sums the smaller half has.
    pub(super) entries: usize,
    /// About how many sums the larger half has.
    pub(super) lookups: usize,
}

/// Takes each word that is found.
type Visitor<'a> = dyn FnMut(&Word) -> ControlFlow<()> + 'a;

/// Looks up a sum that has passed the sieve, with the choices that gave it.
type Matcher<'a> = dyn FnMut(&Table, u64, &[Choice]) -> ControlFlow<()> + 'a;

/// Does the work of [`MultiBurstSearch::run`](super::several::MultiBurstSearch::run), for words of
/// `length` bits.
pub(super) fn search(
    modulus: Modulus,
    length: usize,
    alphabet_size: AlphabetSize,
    lists: &[BurstSizes],
    received: &Bits,
    remainder: u128,
    visit: &mut Visitor<'_>,
) -> ControlFlow<()> {
    if alphabet_size == AlphabetSize::BITS {
        search_lists(
            Terms::<true>::new(modulus, length, alphabet_size, received),
            lists,
            remainder,
            visit,
        )
    } else {
        search_lists(
            Terms::<false>::new(modulus, length, alphabet_size, received),
            lists,
            remainder,
            visit,
        )
    }
}

fn search_lists<const BINARY: bool>(
    mut terms: Terms<'_, BINARY>,
    lists: &[BurstSizes],
    remainder: u128,
    visit: &mut Visitor<'_>,
) -> ControlFlow<()> {
    // All lists use the same two buffers.
    let mut table = Table::default();
    let mut places = Vec::new();
    for list in lists {
        let wanted = fold(remainder) ^ terms.place_steps(&list.steps, &mut places);
        table.reset(list.entries, list.lookups);
        Meeting { terms: &terms, list, wanted }.run(&places, &mut table, visit)?;
    }
    ControlFlow::Continue(())
}

/// The search for one list of sizes.
struct Meeting<'a, const BINARY: bool> {
    terms: &'a Terms<'a, BINARY>,
    list: &'a BurstSizes,
    /// What the terms of all steps must add up to.
    wanted: u64,
}

impl<const BINARY: bool> Meeting<'_, BINARY> {
    /// Visits each word that the steps give at some of their `places`. The table must be empty.
    fn run(
        &self,
        places: &[Vec<Place>],
        table: &mut Table,
        visit: &mut Visitor<'_>,
    ) -> ControlFlow<()> {
        let matched =
            &mut |table: &Table, sum, chosen: &[Choice]| self.look_up(table, sum, chosen, visit);
        let (first, second) = places.split_at(self.list.split);
        if let ([first], [second]) = (first, second) {
            return self.meet_two_steps(first, second, table, matched);
        }

        let (listed, sought) =
            if self.list.is_first_half_smaller { (first, second) } else { (second, first) };
        let mut chosen = vec![Choice::default(); listed.len()];
        self.terms.each_sum(listed, 0, 0, &mut chosen, pass_all, &mut |sum, chosen| {
            table.push(sum, chosen);
            ControlFlow::Continue(())
        })?;
        let mut chosen = vec![Choice::default(); sought.len()];
        let sieve = table.sieve();
        self.terms.each_sum(sought, 0, self.wanted, &mut chosen, sieve, &mut |sum, chosen| {
            matched(table, sum, chosen)
        })
    }

    /// Meets two single steps, in one pass from the end of the word where the listed step lies.
    #[inline(always)]
    fn meet_two_steps(
        &self,
        first: &[Place],
        second: &[Place],
        table: &mut Table,
        matched: &mut Matcher<'_>,
    ) -> ControlFlow<()> {
        let is_before = |one: &Place, other: &Place| self.terms.after(one) <= other.start;
        if self.list.is_first_half_smaller {
            return self.sweep(first.iter(), second.iter(), is_before, table, matched);
        }
        let is_after = |one: &Place, other: &Place| is_before(other, one);
        self.sweep(second.iter().rev(), first.iter().rev(), is_after, table, matched)
    }

    /// Fills the table while it looks up. A listed place enters the table only once it `is_clear`
    /// of the sought one. Otherwise a step and its undoing would match at half of all places.
    #[inline(always)]
    fn sweep<'p>(
        &self,
        listed: impl Iterator<Item = &'p Place>,
        sought: impl Iterator<Item = &'p Place>,
        is_clear: impl Fn(&Place, &Place) -> bool,
        table: &mut Table,
        matched: &mut Matcher<'_>,
    ) -> ControlFlow<()> {
        let mut listed = listed.peekable();
        for place in sought {
            while let Some(other) = listed.next_if(|other| is_clear(other, place)) {
                self.terms.each_choice(other, 0, pass_all, |sum, choice| {
                    table.push(sum, &[choice]);
                    ControlFlow::Continue(())
                })?;
            }
            self.terms.each_choice(place, self.wanted, table.sieve(), |sum, choice| {
                matched(table, sum, &[choice])
            })?;
        }
        ControlFlow::Continue(())
    }

    /// Visits the words that the `sought` choices make with the table's entries for `sum`.
    fn look_up(
        &self,
        table: &Table,
        sum: u64,
        sought: &[Choice],
        visit: &mut Visitor<'_>,
    ) -> ControlFlow<()> {
        let steps = &self.list.steps;
        for listed in table.find(sum, steps.len() - sought.len()) {
            let (first, second) =
                if self.list.is_first_half_smaller { (listed, sought) } else { (sought, listed) };
            if self.are_in_order(first, second)
                && let Some(word) = self.terms.sent_word(steps, &[first, second].concat())
            {
                visit(&word)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Whether the last step of the first half leaves room for the first step of the second.
    fn are_in_order(&self, first: &[Choice], second: &[Choice]) -> bool {
        let (Some(earlier), Some(later)) = (first.last(), second.first()) else { return true };
        let removed = self.list.steps[self.list.split - 1].removed;
        self.terms.next_start(earlier.start, removed) <= later.start
    }
}
