//! All that is kept of a run's reads.

use super::store::{LONGEST_READ, Read, SHORTEST_READ, Store};
use crate::error::PoolError;
use crate::format::LENGTHS;
use crate::report::ReadCounts;

/// The most reads of one kind that are kept.
const MOST_READS: usize = 1 << 26;

/// A read of one strand may be twice as long as any strand, because it may still have primers that
/// were not given, and a failure should be able to say so.
const LONGEST_OF_STRAND: usize = *LENGTHS.end() * 2;

#[derive(Debug, Default)]
pub(super) struct Run {
    pub(super) counts: ReadCounts,
    /// Whether primers were given.
    pub(super) has_primers: bool,
    /// The reads that could be of a strand or of a fragment.
    pub(super) reads: Store,
    /// The longer ones, which may be of several strands with no primers between them.
    pub(super) long: Store,
    /// The two reads of each pair that does not overlap, end to end. They are also among `reads`.
    pub(super) abutted: Store,
}

fn add_to(store: &mut Store, read: &Read) -> Result<(), PoolError> {
    if store.len() == MOST_READS {
        return Err(PoolError::Invalid(format!(
            "there are more than {MOST_READS} reads; a part of the run should do"
        )));
    }
    store.push(read);
    Ok(())
}

fn may_be_of_strand(read: &Read) -> bool {
    (SHORTEST_READ..=LONGEST_OF_STRAND).contains(&read.bases.len())
}

impl Run {
    /// Counts `read`, and keeps it if it can be of use.
    pub(super) fn add(&mut self, read: &Read) -> Result<(), PoolError> {
        self.counts.total += u64::from(read.count.reads);
        if may_be_of_strand(read) {
            return add_to(&mut self.reads, read);
        }
        self.counts.wrong_length += u64::from(read.count.reads);
        if (LONGEST_OF_STRAND..=LONGEST_READ).contains(&read.bases.len()) {
            return add_to(&mut self.long, read);
        }
        Ok(())
    }

    pub(super) fn add_abutted(&mut self, read: &Read) -> Result<(), PoolError> {
        if may_be_of_strand(read) { add_to(&mut self.abutted, read) } else { Ok(()) }
    }

    /// Whether primers were given, and are in enough reads to be the pool's. Other reads may be of a
    /// control, such as PhiX.
    pub(super) fn shows_primers(&self) -> bool {
        self.has_primers && 10 * self.counts.without_primers < 9 * self.counts.total
    }

    /// This is called once, after the last read has been added.
    pub(super) fn merge_repeats(&mut self) {
        for store in [&mut self.reads, &mut self.long, &mut self.abutted] {
            store.merge_repeats();
        }
    }
}
