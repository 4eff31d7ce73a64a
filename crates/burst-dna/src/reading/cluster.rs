//! The reads of one strand.

use super::store::{Count, Member, Store};
use crate::bases::{Base, are_within, distance};
use burst_core::noise::mix;
use std::cmp::Reverse;
use std::iter::repeat_n;

/// The percentage of edits within which reads are alike, apart from a stretch that they share.
/// Unrelated reads differ by over 50%, and two with 12% of errors each by about 21%.
const EDITS_PERCENT: usize = 33;

/// Different reads that are alike, and face one way.
#[derive(Clone, Debug)]
pub(super) struct Cluster {
    /// The reads, the commonest first.
    pub(super) members: Box<[Member]>,
    /// The sum of their [weights](Store::weight), which in an ordinary run is the number of reads.
    size: u32,
    /// Whether the way that they face is known to be forwards.
    is_forwards: bool,
}

impl Cluster {
    /// Turns the reads forwards, if their primers show which way that is.
    pub(super) fn new(members: impl IntoIterator<Item = Member>, store: &Store) -> Self {
        let mut cluster = Self::facing_forwards(members, store);
        let with_primers =
            cluster.members.iter().filter(|&&member| store.marks(member).is_forwards);
        let votes_to_turn: isize =
            with_primers.map(|member| if member.is_turned() { 1 } else { -1 }).sum();
        for member in &mut cluster.members {
            *member = member.turned_if(votes_to_turn > 0);
        }
        Self { is_forwards: votes_to_turn != 0, ..cluster }
    }

    /// The cluster of reads that are known to face forwards.
    pub(super) fn facing_forwards(
        members: impl IntoIterator<Item = Member>,
        store: &Store,
    ) -> Self {
        let mut members: Box<[Member]> = members.into_iter().collect();
        members.sort_by_key(|&member| Reverse(store.weight(member)));
        let size: usize = members.iter().map(|&member| store.weight(member)).sum();
        Self { members, size: size as u32, is_forwards: true }
    }

    pub(super) fn size(&self) -> usize {
        self.size as usize
    }

    /// How much of the run it stands for.
    pub(super) fn count(&self, store: &Store) -> Count {
        let mut count = Count::default();
        for &member in &self.members {
            count += store.count(member);
        }
        count
    }

    /// The edits between its two commonest reads, if it has two. The fewer they are, the sooner a
    /// search ends.
    pub(super) fn edits(&self, store: &Store) -> Option<usize> {
        let &[first, second, ..] = &*self.members else { return None };
        Some(distance(&store.bases(first), &store.bases(second)))
    }

    /// Whether to turn the reads, for each way that may be forwards.
    pub(super) fn directions(&self) -> &'static [bool] {
        if self.is_forwards { &[false] } else { &[false, true] }
    }

    /// Up to `count` reads that stand for all. The first reads would not, since the commonest read
    /// tends to be the one without errors.
    pub(super) fn sample(&self, count: usize, store: &Store) -> Vec<Member> {
        let copies = |&member: &Member| repeat_n(member, store.weight(member));
        let all = self.members.iter().flat_map(copies);
        let step = self.size().div_ceil(count);
        let first = mix(self.members[0].0.into()) as usize % step;
        all.skip(first).step_by(step).collect()
    }
}

/// Whether two reads, or a read and a strand, are alike, if `shared` bases are equal for some other
/// reason.
pub(super) fn are_alike(one: &[Base], other: &[Base], shared: usize) -> bool {
    let compared = one.len().min(other.len()).saturating_sub(shared);
    are_within(one, other, compared * EDITS_PERCENT / 100)
}
