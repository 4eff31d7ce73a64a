//! The reads of a run, at two bits a base.

use crate::bases::{self, Base};
use crate::error::PoolError;
use crate::format::LENGTHS;
use crate::primers::Primers;
use crate::report::ReadCounts;
use rayon::prelude::*;

/// The most reads that are kept.
pub(super) const MOST_READS: usize = 1 << 26;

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

/// From its lowest bit up: whether the read is known to be forwards, its length in 11 bits, and where its bytes begin.
#[derive(Clone, Copy, Debug)]
struct Entry(u64);

#[derive(Debug, Default)]
pub(super) struct Store {
    bytes: Vec<u8>,
    entries: Vec<Entry>,
    pub(super) counts: ReadCounts,
}

impl Store {
    /// Trims `reads`, and keeps those that could be of a strand. Without primers they are kept even if those may be
    /// why they are too long, so that a failure can say so.
    pub(super) fn add(
        &mut self,
        mut reads: Vec<Vec<Base>>,
        primers: Option<&Primers>,
    ) -> Result<(), PoolError> {
        let inserts: Vec<_> = reads.par_iter_mut().map(|read| primers?.cut(read)).collect();
        for (read, insert) in reads.iter().zip(inserts) {
            self.counts.total += 1;
            self.counts.without_primers += u64::from(primers.is_some() && insert.is_none());
            if !(LENGTHS.start() * 2 / 3..=LENGTHS.end() * 2).contains(&read.len()) {
                self.counts.wrong_length += 1;
                continue;
            }
            if self.len() == MOST_READS {
                return Err(PoolError::Invalid(format!(
                    "there are more than {MOST_READS} reads; a part of the run should do"
                )));
            }
            let is_forwards = insert.is_some_and(|insert| insert.is_direction_known);
            self.entries.push(Entry(
                (self.bytes.len() as u64) << 12 | (read.len() as u64) << 1 | u64::from(is_forwards),
            ));
            bases::pack(read, &mut self.bytes);
        }
        Ok(())
    }

    /// Forgets which reads the primers showed to be forwards, and returns whether that was most.
    pub(super) fn forget_directions(&mut self) -> bool {
        let known = self.entries.iter().filter(|entry| entry.0 & 1 == 1).count();
        self.entries.iter_mut().for_each(|entry| entry.0 &= !1);
        2 * known > self.len()
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn length_of(&self, member: Member) -> usize {
        (self.entries[member.read()].0 >> 1 & 0x7ff) as usize
    }

    /// Whether the primers showed that the read is forwards, before it is turned.
    pub(super) fn is_forwards(&self, member: Member) -> bool {
        self.entries[member.read()].0 & 1 == 1
    }

    pub(super) fn bases(&self, member: Member) -> Vec<Base> {
        let mut bases = bases::unpack(
            &self.bytes[(self.entries[member.read()].0 >> 12) as usize..],
            self.length_of(member),
        );
        if member.is_turned() {
            bases::turn(&mut bases);
        }
        bases
    }
}
