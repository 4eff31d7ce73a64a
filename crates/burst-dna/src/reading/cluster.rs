//! The reads of one strand.

use super::store::{Member, Store};
use crate::bases::{self, Base, are_within};
use burst_codes::Word;
use burst_core::noise::mix;
use std::cmp::Reverse;
use std::iter::repeat_n;

/// The percentage of edits within which reads are alike, apart from a stretch that they share.
/// Unrelated reads differ by over 50%, and two with 12% of errors each by about 21%.
const EDITS_PERCENT: usize = 33;

/// The most different reads that are given to the decoder, which picks among them by their lengths.
const MOST_DECODED: usize = 48;

/// The most copies of a read that are given to the decoder. So many show it which reads are common.
const MOST_COPIES: usize = 20;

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
        let with_primers = cluster.members.iter().filter(|&&member| store.is_forwards(member));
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

    /// How many of the run's reads it has, with all their repeats.
    pub(super) fn reads(&self, store: &Store) -> usize {
        self.members.iter().map(|&member| store.copies(member)).sum()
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

    /// The reads for the decoder.
    pub(super) fn words(&self, store: &Store, is_turned: bool) -> Words {
        let weighted = |&member: &Member| {
            let word = bases::to_word(&store.bases(member.turned_if(is_turned)));
            (word, store.weight(member).min(MOST_COPIES))
        };
        Words(self.members.iter().take(MOST_DECODED).map(weighted).collect())
    }
}

/// Different reads, each with its number of copies.
pub(super) struct Words(Vec<(Word, usize)>);

impl Words {
    /// The first `count` different reads, each as often as it came.
    pub(super) fn first(&self, count: usize) -> impl Iterator<Item = &Word> {
        self.0.iter().take(count).flat_map(|(word, copies)| repeat_n(word, *copies))
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Word> {
        self.first(self.0.len())
    }

    /// Keeps the half of the reads that is nearest to the first. Returns `false` if there is only
    /// one read.
    pub(super) fn keep_nearer_half(&mut self) -> bool {
        let [(first, _), _, ..] = &self.0[..] else { return false };
        let first = bases::of_word(first);
        self.0.sort_by_cached_key(|(word, _)| bases::distance(&first, &bases::of_word(word)));
        self.0.truncate(self.0.len() / 2);
        true
    }
}

/// Whether two reads, or a read and a strand, are alike, if `shared` bases are equal for some other
/// reason.
pub(super) fn are_alike(one: &[Base], other: &[Base], shared: usize) -> bool {
    let compared = one.len().min(other.len()).saturating_sub(shared);
    are_within(one, other, compared * EDITS_PERCENT / 100)
}
