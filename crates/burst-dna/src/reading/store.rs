//! Many reads, at two bits a base.

use crate::bases::{self, Base, UNKNOWN};
use rayon::prelude::*;
use std::ops::AddAssign;
use xxhash_rust::xxh64::xxh64;

/// A shorter read is of no use, even as a fragment.
pub(super) const SHORTEST_READ: usize = 20;

/// A longer read cannot be stored.
pub(super) const LONGEST_READ: usize = (1 << Entry::LENGTH_BITS) - 1;

/// In a sample, one read or one cluster counts for at most so many reads. So a single sequence that
/// has been copied a million times cannot fill it.
pub(super) const MOST_COUNTED: usize = 64;

/// A read that is to be turned or not. A cluster is a list of these, which all face one way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Member(pub(super) u32);

impl Member {
    pub(super) fn new(read: usize, is_turned: bool) -> Self {
        Self((read as u32) << 1 | u32::from(is_turned))
    }

    pub(super) fn read(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub(super) fn is_turned(self) -> bool {
        self.0 & 1 == 1
    }

    pub(super) fn turned_if(self, is_turned: bool) -> Self {
        Self(self.0 ^ u32::from(is_turned))
    }
}

/// What is known of a read beside its bases.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Marks {
    /// Whether its primers have shown that it faces forwards.
    pub(super) is_forwards: bool,
    /// Whether a primer has been cut off its start, and whether one has off its end.
    pub(super) had_primer: [bool; 2],
    /// Whether it is of a pair whose reads could not be joined.
    pub(super) is_mate: bool,
}

impl Marks {
    /// How many of the two primers the read had.
    pub(super) fn primers(self) -> usize {
        usize::from(self.had_primer[0]) + usize::from(self.had_primer[1])
    }

    fn to_bits(self) -> u64 {
        let flags = [self.is_forwards, self.is_mate, self.had_primer[0], self.had_primer[1]];
        flags.into_iter().rev().fold(0, |bits, flag| bits << 1 | u64::from(flag))
    }

    fn of_bits(bits: u64) -> Self {
        let flag = |number: u32| bits >> number & 1 == 1;
        Self { is_forwards: flag(0), is_mate: flag(1), had_primer: [flag(2), flag(3)] }
    }
}

/// How much of a run a stored read stands for.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Count {
    /// How often it has come.
    pub(super) copies: u32,
    /// The reads of the run that went into it, for the report. A pair has two. Of the strands in
    /// one read, only the first has any.
    pub(super) reads: u32,
}

impl AddAssign for Count {
    fn add_assign(&mut self, other: Self) {
        self.copies += other.copies;
        self.reads += other.reads;
    }
}

/// A read as it goes into a store.
#[derive(Clone, Debug)]
pub(super) struct Read {
    pub(super) bases: Vec<Base>,
    pub(super) marks: Marks,
    pub(super) count: Count,
}

/// Where a read is stored. From the lowest bit up, the number holds its marks, its length, and the
/// offset of its bytes.
#[derive(Clone, Copy, Debug)]
struct Entry(u64);

impl Entry {
    const MARK_BITS: u32 = 4;
    const LENGTH_BITS: u32 = 20;

    fn new(offset: usize, length: usize, marks: Marks) -> Self {
        let place = (offset as u64) << Self::LENGTH_BITS | length as u64;
        Self(place << Self::MARK_BITS | marks.to_bits())
    }

    fn offset(self) -> usize {
        (self.0 >> (Self::LENGTH_BITS + Self::MARK_BITS)) as usize
    }

    fn length(self) -> usize {
        (self.0 >> Self::MARK_BITS) as usize % (1 << Self::LENGTH_BITS)
    }

    fn marks(self) -> Marks {
        Marks::of_bits(self.0)
    }

    /// Its length and its marks.
    fn without_offset(self) -> u64 {
        self.0 % (1 << (Self::LENGTH_BITS + Self::MARK_BITS))
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Store {
    bytes: Vec<u8>,
    entries: Vec<Entry>,
    counts: Vec<Count>,
    /// Where an N stands, as four times the offset of its read plus its place there, in order.
    unknown: Vec<u64>,
    /// The copies of the rarest read. It is set by [`merge_repeats`](Self::merge_repeats).
    fewest_copies: usize,
}

impl FromIterator<Read> for Store {
    fn from_iter<I: IntoIterator<Item = Read>>(reads: I) -> Self {
        let mut store = Self::default();
        for read in reads {
            store.push(&read);
        }
        store.merge_repeats();
        store
    }
}

impl Store {
    pub(super) fn push(&mut self, read: &Read) {
        self.entries.push(Entry::new(self.bytes.len(), read.bases.len(), read.marks));
        self.counts.push(read.count);
        let places = (4 * self.bytes.len() as u64..).zip(&read.bases);
        self.unknown.extend(places.filter(|&(_, &base)| base == UNKNOWN).map(|(place, _)| place));
        bases::pack(&read.bases, &mut self.bytes);
    }

    /// Keeps only the first of equal reads, and notes how many there were. This is called once,
    /// after the last read has been added.
    ///
    /// Copies of one read tell no more than the read does. Left apart, they would crowd the other
    /// reads out of every sample that the later steps take.
    pub(super) fn merge_repeats(&mut self) {
        let mut counts = std::mem::take(&mut self.counts);
        let hash = |read: usize| xxh64(self.content(read).0, 0) as u32;
        let mut order: Vec<(u32, u32)> =
            (0..self.len()).into_par_iter().map(|read| (hash(read), read as u32)).collect();
        let content = |&(_, read): &(u32, u32)| self.content(read as usize);
        order.par_sort_unstable_by(|one, other| {
            let by_content = || content(one).cmp(&content(other));
            one.0.cmp(&other.0).then_with(by_content).then(one.1.cmp(&other.1))
        });

        for equal in order.chunk_by(|one, next| one.0 == next.0 && content(one) == content(next)) {
            let (_, first) = equal[0];
            for &(_, repeat) in &equal[1..] {
                let count = std::mem::take(&mut counts[repeat as usize]);
                counts[first as usize] += count;
            }
        }
        let mut is_first = counts.iter().map(|count| count.copies > 0);
        self.entries.retain(|_| is_first.next() == Some(true));
        counts.retain(|count| count.copies > 0);
        self.fewest_copies = counts.iter().map(|count| count.copies as usize).min().unwrap_or(1);
        self.counts = counts;
    }

    /// All that tells one read from another.
    fn content(&self, read: usize) -> (&[u8], u64) {
        let entry = self.entries[read];
        (&self.bytes[entry.offset()..][..entry.length().div_ceil(4)], entry.without_offset())
    }

    /// The number of reads that are stored. Merged repeats count once.
    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    /// Each stored read, as it stands.
    pub(super) fn members(&self) -> impl Iterator<Item = Member> + Clone + use<> {
        (0..self.len()).map(|read| Member::new(read, false))
    }

    /// Up to `count` of those, evenly spread.
    pub(super) fn sample(&self, count: usize) -> impl Iterator<Item = Member> + Clone + use<> {
        self.members().step_by(self.len().div_ceil(count).max(1))
    }

    /// The number of the run's reads that went into the store.
    pub(super) fn reads(&self) -> u64 {
        self.counts.iter().map(|count| u64::from(count.reads)).sum()
    }

    pub(super) fn count(&self, member: Member) -> Count {
        self.counts[member.read()]
    }

    /// The copies of this read, as a multiple of the rarest read's. The reader's choices go by
    /// weights, so they stay the same if a whole run is given several times.
    pub(super) fn weight(&self, member: Member) -> usize {
        self.count(member).copies as usize / self.fewest_copies
    }

    pub(super) fn length_of(&self, member: Member) -> usize {
        self.entries[member.read()].length()
    }

    /// The marks of the read before it is turned.
    pub(super) fn marks(&self, member: Member) -> Marks {
        self.entries[member.read()].marks()
    }

    /// The places of the N in a read, before it is turned.
    fn unknown_in(&self, entry: Entry) -> impl Iterator<Item = usize> {
        let start = 4 * entry.offset() as u64;
        let from_start = &self.unknown[self.unknown.partition_point(|&place| place < start)..];
        let places = from_start.iter().map(move |place| (place - start) as usize);
        places.take_while(move |&at| at < entry.length())
    }

    /// The bases of a read, with each N in its place.
    pub(super) fn bases_with_unknown(&self, member: Member) -> Vec<Base> {
        let mut bases = self.bases(member);
        let last = bases.len().saturating_sub(1);
        for at in self.unknown_in(self.entries[member.read()]) {
            bases[if member.is_turned() { last - at } else { at }] = UNKNOWN;
        }
        bases
    }

    /// The bases of a read, with some base in the place of each N.
    pub(super) fn bases(&self, member: Member) -> Vec<Base> {
        let entry = self.entries[member.read()];
        let mut bases = bases::unpack(&self.bytes[entry.offset()..], entry.length());
        if member.is_turned() {
            bases::turn(&mut bases);
        }
        bases
    }

    /// The read as it would go into another store.
    pub(super) fn read(&self, member: Member) -> Read {
        let bases = self.bases_with_unknown(member);
        Read { bases, marks: self.marks(member), count: self.count(member) }
    }
}
