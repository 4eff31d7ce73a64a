//! The sums of some bursts, for looking up those of the others.

use alloc::vec::Vec;

/// Where a step begins in the sent word, and the bits that it took.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Choice {
    pub(super) start: u32,
    pub(super) taken: u32,
}

/// Sums with their choices. A filter that fits the cache turns most lookups away. The sums are
/// remainders, so their lowest bits serve as a hash.
#[derive(Default)]
pub(super) struct Table {
    /// Each sum, and the next entry with the same head.
    entries: Vec<(u64, u32)>,
    choices: Vec<Choice>,
    heads: Vec<u32>,
    filter: Vec<u64>,
}

impl Table {
    /// A filter is made sparser for many lookups, up to this many bits.
    const CACHED: usize = 1 << 17;

    /// Empties it, and readies it for about this many entries and lookups.
    pub(super) fn reset(&mut self, entries: usize, lookups: usize) {
        let size = entries.next_power_of_two().max(4);
        let bits =
            (32 * size).max(lookups.saturating_mul(16).min(Self::CACHED).next_power_of_two());
        self.entries.clear();
        self.choices.clear();
        self.heads.clear();
        self.heads.resize(size, u32::MAX);
        self.filter.clear();
        self.filter.resize(bits / 64, 0);
    }

    #[inline(always)]
    pub(super) fn push(&mut self, sum: u64, chosen: &[Choice]) {
        let (word, head) =
            ((sum / 64) as usize & (self.filter.len() - 1), sum as usize & (self.heads.len() - 1));
        self.filter[word] |= 1 << (sum % 64);
        let next = core::mem::replace(&mut self.heads[head], self.entries.len() as u32);
        self.entries.push((sum, next));
        chosen.iter().for_each(|&choice| self.choices.push(choice));
    }

    /// A test that every sum in the table passes, and few others. The verdict is the lowest bit.
    #[inline(always)]
    pub(super) fn sieve(&self) -> impl Fn(u64) -> u64 + Copy {
        let filter = &self.filter[..];
        move |sum| match filter.len().checked_sub(1) {
            Some(last) => filter[(sum / 64) as usize & last] >> (sum % 64),
            None => 0,
        }
    }

    /// The choices, `count` each, that have this sum.
    pub(super) fn find(&self, sum: u64, count: usize) -> impl Iterator<Item = &[Choice]> {
        let valid = |index: u32| (index != u32::MAX).then_some(index as usize);
        let head = self.heads[sum as usize & (self.heads.len() - 1)];
        core::iter::successors(valid(head), move |&index| valid(self.entries[index].1))
            .filter(move |&index| self.entries[index].0 == sum)
            .map(move |index| &self.choices[index * count..][..count])
    }
}
