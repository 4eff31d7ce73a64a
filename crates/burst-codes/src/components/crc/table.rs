//! The sums of some bursts, for looking up those of the others.

use super::terms::Choice;
use alloc::vec::Vec;

/// Ends a chain of entries.
const NO_ENTRY: u32 = u32::MAX;

/// The filter has at least this many bits for each entry, so that about one wrong sum in as many
/// passes it.
const FILTER_BITS_PER_ENTRY: usize = 32;

/// Many lookups pay for clearing a sparser filter: this many bits for each, while the filter still
/// fits the fastest cache.
const FILTER_BITS_PER_LOOKUP: usize = 16;
const CACHED_BITS: usize = 1 << 17;

/// A hash table from sums to the choices that give them. A filter with one bit for each hash turns
/// most lookups away. The sums are remainders, so their lowest bits serve as a hash.
///
/// The lengths of `heads` and `filter` are powers of two.
#[derive(Default)]
pub(super) struct Table {
    entries: Vec<Entry>,
    /// The choices of all entries, in the entries' order. Each entry has equally many.
    choices: Vec<Choice>,
    /// For each hash, the latest entry that has it.
    heads: Vec<u32>,
    filter: Vec<u64>,
}

struct Entry {
    sum: u64,
    /// The next entry with the same hash.
    next: u32,
}

impl Table {
    /// Empties the table, and readies it for about this many entries and lookups.
    pub(super) fn reset(&mut self, entries: usize, lookups: usize) {
        let heads = entries.next_power_of_two().max(4);
        let for_entries = FILTER_BITS_PER_ENTRY * heads;
        let for_lookups = lookups.saturating_mul(FILTER_BITS_PER_LOOKUP).min(CACHED_BITS);
        let filter_bits = for_entries.max(for_lookups.next_power_of_two());
        self.entries.clear();
        self.choices.clear();
        self.heads.clear();
        self.heads.resize(heads, NO_ENTRY);
        self.filter.clear();
        self.filter.resize(filter_bits / 64, 0);
    }

    #[inline(always)]
    pub(super) fn push(&mut self, sum: u64, chosen: &[Choice]) {
        let in_filter = (sum / 64) as usize & (self.filter.len() - 1);
        let hash = sum as usize & (self.heads.len() - 1);
        self.filter[in_filter] |= 1 << (sum % 64);
        let next = core::mem::replace(&mut self.heads[hash], self.entries.len() as u32);
        self.entries.push(Entry { sum, next });
        // There are too few for a call to `memcpy` to pay.
        for &choice in chosen {
            self.choices.push(choice);
        }
    }

    /// A test that every sum in the table passes, and few others. The verdict is the lowest bit.
    #[inline(always)]
    pub(super) fn sieve(&self) -> impl Fn(u64) -> u64 + Copy {
        let filter = &self.filter[..];
        // The filter is never empty, but the case spares the index its bounds check.
        move |sum| match filter.len().checked_sub(1) {
            Some(last) => filter[(sum / 64) as usize & last] >> (sum % 64),
            None => 0,
        }
    }

    /// The choices, `count` each, that have this sum.
    pub(super) fn find(&self, sum: u64, count: usize) -> impl Iterator<Item = &[Choice]> {
        let valid = |index: u32| (index != NO_ENTRY).then_some(index as usize);
        let head = self.heads[sum as usize & (self.heads.len() - 1)];
        core::iter::successors(valid(head), move |&index| valid(self.entries[index].next))
            .filter(move |&index| self.entries[index].sum == sum)
            .map(move |index| &self.choices[index * count..][..count])
    }
}
