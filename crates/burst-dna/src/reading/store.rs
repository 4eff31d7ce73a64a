//! The reads of a run, at two bits a base.

use crate::bases::{self, Base};
use crate::error::PoolError;
use crate::format::LENGTHS;
use crate::primers::Primers;
use crate::report::ReadCounts;
use rayon::prelude::*;
use std::ops::RangeInclusive;
use xxhash_rust::xxh64::xxh64;

/// The most reads that are kept.
pub(super) const MOST_READS: usize = 1 << 26;

/// The lengths of the reads that are kept. A read may be twice as long as any strand, because it
/// may still have primers that were not given, and a failure should be able to say so.
const KEPT_LENGTHS: RangeInclusive<usize> = *LENGTHS.start() * 2 / 3..=*LENGTHS.end() * 2;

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

/// Where a read is stored. From the lowest bit up, the number holds whether the read is known to be
/// forwards, its length, and the offset of its bytes.
#[derive(Clone, Copy, Debug)]
struct Entry(u64);

impl Entry {
    const LENGTH_BITS: u32 = 11;

    fn new(offset: usize, length: usize, is_forwards: bool) -> Self {
        let place = (offset as u64) << Self::LENGTH_BITS | length as u64;
        Self(place << 1 | u64::from(is_forwards))
    }

    fn offset(self) -> usize {
        (self.0 >> (Self::LENGTH_BITS + 1)) as usize
    }

    fn length(self) -> usize {
        (self.0 >> 1) as usize % (1 << Self::LENGTH_BITS)
    }

    fn is_forwards(self) -> bool {
        self.0 & 1 == 1
    }
}

#[derive(Debug, Default)]
pub(super) struct Store {
    bytes: Vec<u8>,
    entries: Vec<Entry>,
    /// How often the run has each read. It is filled by [`merge_repeats`](Self::merge_repeats).
    copies: Vec<u32>,
    /// The least of those numbers.
    fewest_copies: usize,
    pub(super) counts: ReadCounts,
}

impl Store {
    /// Trims `reads`, and keeps those that could be of a strand.
    pub(super) fn add(
        &mut self,
        mut reads: Vec<Vec<Base>>,
        primers: Option<&Primers>,
    ) -> Result<(), PoolError> {
        let inserts: Vec<_> = reads.par_iter_mut().map(|read| primers?.cut(read)).collect();
        for (read, insert) in reads.iter().zip(inserts) {
            self.counts.total += 1;
            self.counts.without_primers += u64::from(primers.is_some() && insert.is_none());
            if !KEPT_LENGTHS.contains(&read.len()) {
                self.counts.wrong_length += 1;
                continue;
            }
            if self.len() == MOST_READS {
                return Err(PoolError::Invalid(format!(
                    "there are more than {MOST_READS} reads; a part of the run should do"
                )));
            }
            let is_forwards = insert.is_some_and(|insert| insert.is_direction_known);
            self.entries.push(Entry::new(self.bytes.len(), read.len(), is_forwards));
            bases::pack(read, &mut self.bytes);
        }
        Ok(())
    }

    /// Keeps only the first of equal reads, and notes how many there were. This is called once,
    /// after the last read has been added.
    ///
    /// Copies of one read tell no more than the read does. Left apart, they would crowd the other
    /// reads out of every sample that the later steps take.
    pub(super) fn merge_repeats(&mut self) {
        let hash = |read: usize| xxh64(self.content(read).0, 0) as u32;
        let mut order: Vec<(u32, u32)> =
            (0..self.len()).into_par_iter().map(|read| (hash(read), read as u32)).collect();
        let content = |&(_, read): &(u32, u32)| self.content(read as usize);
        order.par_sort_unstable_by(|one, other| {
            let by_content = || content(one).cmp(&content(other));
            one.0.cmp(&other.0).then_with(by_content).then(one.1.cmp(&other.1))
        });

        let mut copies = vec![0; self.len()];
        for equal in order.chunk_by(|one, next| one.0 == next.0 && content(one) == content(next)) {
            let (_, first) = equal[0];
            copies[first as usize] = equal.len() as u32;
        }
        let mut is_first = copies.iter().map(|&count| count > 0);
        self.entries.retain(|_| is_first.next() == Some(true));
        copies.retain(|&count| count > 0);
        self.fewest_copies = copies.iter().min().map_or(1, |&count| count as usize);
        self.copies = copies;
    }

    /// All that tells one read from another: its packed bases, its length and its direction.
    fn content(&self, read: usize) -> (&[u8], usize, bool) {
        let entry = self.entries[read];
        let bytes = &self.bytes[entry.offset()..][..entry.length().div_ceil(4)];
        (bytes, entry.length(), entry.is_forwards())
    }

    /// Forgets which reads the primers showed to be forwards, and returns whether that was most.
    pub(super) fn forget_directions(&mut self) -> bool {
        let known = self.entries.iter().filter(|entry| entry.is_forwards()).count();
        for entry in &mut self.entries {
            *entry = Entry::new(entry.offset(), entry.length(), false);
        }
        2 * known > self.len()
    }

    /// The number of reads that are stored. Merged repeats count once.
    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    /// The number of reads that were kept, with all their repeats.
    pub(super) fn kept(&self) -> u64 {
        self.counts.total - self.counts.wrong_length
    }

    /// How often the run has this read.
    pub(super) fn copies(&self, member: Member) -> usize {
        self.copies[member.read()] as usize
    }

    /// The copies of this read, as a multiple of the rarest read's. The reader's choices go by
    /// weights, so they stay the same if a whole run is given several times.
    pub(super) fn weight(&self, member: Member) -> usize {
        self.copies(member) / self.fewest_copies
    }

    pub(super) fn length_of(&self, member: Member) -> usize {
        self.entries[member.read()].length()
    }

    /// Whether the primers showed that the read is forwards, before it is turned.
    pub(super) fn is_forwards(&self, member: Member) -> bool {
        self.entries[member.read()].is_forwards()
    }

    pub(super) fn bases(&self, member: Member) -> Vec<Base> {
        let entry = self.entries[member.read()];
        let mut bases = bases::unpack(&self.bytes[entry.offset()..], entry.length());
        if member.is_turned() {
            bases::turn(&mut bases);
        }
        bases
    }
}
