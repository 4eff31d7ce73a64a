//! Putting blocks in order, and keeping account of the holes.

use super::trailer::Trailer;
use crate::error::StreamError;
use crate::marked::format::Block;
use crate::output::queue::Output;
use crate::report::Fault;
use std::collections::BTreeMap;
use xxhash_rust::xxh64::Xxh64;

/// A missing block is waited for while no more than this many bytes have come after it.
const PATIENCE: u64 = 1 << 22;

/// The checks of this many blocks are remembered.
const REMEMBERED: u64 = 1 << 20;

pub(crate) struct Assembler {
    pub(crate) out: Output,
    /// The bytes in a full block.
    pub(super) payload: u64,
    /// The end of the furthest block so far.
    furthest: u64,
    /// Blocks that came after a missing one, by their first byte.
    waiting: BTreeMap<u64, Vec<u8>>,
    hasher: Xxh64,
    /// The check of each block by its index, or 0. It tells a repeat from a block of another file.
    checks: Vec<u32>,
}

impl Assembler {
    pub(crate) fn new(out: Output, payload: usize) -> Self {
        let (payload, hasher) = (payload as u64, Xxh64::new(0));
        Self { out, payload, furthest: 0, waiting: BTreeMap::new(), hasher, checks: Vec::new() }
    }

    pub(super) fn comes_next(&self, index: u64) -> bool {
        index.saturating_mul(self.payload) == self.furthest
    }

    /// Refuses a claim, made at bit `position` of the stream, that the file has `length` bytes.
    pub(super) fn believe(&mut self, length: u64, position: u64) -> Result<(), StreamError> {
        if length.saturating_sub(position / 8) <= self.out.max_hole {
            return Ok(());
        }
        self.close(None);
        Err(StreamError::HoleTooLarge {
            claimed: length.saturating_sub(self.out.report.recovered_bytes),
            limit: self.out.max_hole,
        })
    }

    /// Notes another file's stream if `block`, from bit `position`, differs from an earlier one with
    /// its index.
    pub(super) fn compare(&mut self, block: &Block, position: u64) {
        let earlier = usize::try_from(block.index()).ok().and_then(|index| self.checks.get(index));
        if earlier.is_some_and(|&check| check != 0 && check != block.check()) {
            self.out.report.note_other_stream(position / 8);
        }
    }

    /// Takes a block from bit `position` of the stream. Returns whether it was of use.
    pub(super) fn add(&mut self, block: &Block, position: u64) -> Result<bool, StreamError> {
        let (index, data) = (block.index(), block.payload());
        self.compare(block, position);
        let start = index.saturating_mul(self.payload);
        self.believe(start, position)?;
        let end = start.saturating_add(data.len() as u64);
        if start < self.furthest {
            self.out.report.add(Fault::Misplaced(start..end));
            if start < self.out.settled() || self.waiting.contains_key(&start) {
                return Ok(false);
            }
        }
        if index < REMEMBERED {
            self.checks.resize(self.checks.len().max(index as usize + 1), 0);
            self.checks[index as usize] = block.check();
        }
        self.furthest = self.furthest.max(end);
        if start == self.out.settled() {
            self.settle(data);
        } else {
            self.waiting.insert(start, data.to_vec());
        }
        // A small block costs more to keep than its bytes.
        self.release((PATIENCE / (self.payload + 64)).max(2) as usize);
        Ok(true)
    }

    /// Settles the waiting blocks that are next, and gives up on holes until at most `kept` wait.
    fn release(&mut self, kept: usize) {
        while let Some((&start, _)) = self.waiting.first_key_value()
            && (start <= self.out.settled() || self.waiting.len() > kept)
            && let Some(data) = self.waiting.remove(&start)
        {
            self.out.give_up_to(start);
            self.settle(&data);
        }
    }

    fn settle(&mut self, data: &[u8]) {
        self.hasher.update(data);
        self.out.settle(data);
    }

    /// No more blocks will come.
    pub(super) fn close(&mut self, trailer: Option<&Trailer>) {
        self.release(0);
        let Some(trailer) = trailer else {
            return self.out.report.add(Fault::LostFrom(self.out.settled()));
        };
        self.out.give_up_to(trailer.length);
        self.out.report.length = Some(trailer.length);
        if self.out.settled() != trailer.length
            || !self.out.has_hole() && self.hasher.digest() != trailer.check
        {
            self.out.report.add(Fault::Mismatch);
        }
    }
}
