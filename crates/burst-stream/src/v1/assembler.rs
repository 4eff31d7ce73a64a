//! Putting blocks in order, and keeping account of the holes.

use super::provenance::{Provenance, Source};
use super::trailer::Trailer;
use crate::error::StreamError;
use crate::header::record::MARKER_BITS;
use crate::marked::format::Block;
use crate::output::queue::Output;
use crate::report::Fault;
use std::collections::BTreeMap;
use xxhash_rust::xxh64::Xxh64;

/// The assembler waits for a missing block until this many bytes have come after it.
const PATIENCE: u64 = 1 << 22;

pub(crate) struct Assembler {
    pub(crate) out: Output,
    /// The bytes in a full block.
    pub(super) payload: u64,
    /// The end of the furthest block so far.
    furthest: u64,
    /// Blocks that came after a missing one, by their first byte.
    waiting: BTreeMap<u64, Vec<u8>>,
    hasher: Xxh64,
    pub(super) provenance: Provenance,
    /// Blocks that would fill holes, but are not yet proved to belong to this file.
    unproven: Vec<(u64, u32, Vec<u8>)>,
    /// The bit at which another file's stream has just been seen to begin.
    pub(super) other_stream: Option<u64>,
}

impl Assembler {
    pub(crate) fn new(out: Output, payload: usize) -> Self {
        Self {
            out,
            payload: payload as u64,
            furthest: 0,
            waiting: BTreeMap::new(),
            hasher: Xxh64::new(0),
            provenance: Provenance::default(),
            unproven: Vec::new(),
            other_stream: None,
        }
    }

    pub(super) fn comes_next(&self, index: u64) -> bool {
        index.saturating_mul(self.payload) == self.furthest
    }

    /// Accepts or refuses a claim, made at bit `position` of the stream, that the file has `length`
    /// bytes.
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

    /// Notes that the blocks from here on belong to another file, which was noticed at bit
    /// `position`.
    fn note_other_blocks(&mut self, position: u64) {
        if self.provenance.source != Source::Other {
            self.other_stream = Some(self.provenance.repeat.unwrap_or(position));
        }
        self.provenance.source = Source::Other;
        self.unproven.clear();
    }

    /// Whether `trailer`, which lies at bit `position`, can belong to this file.
    pub(super) fn admits(&mut self, trailer: &Trailer, position: u64) -> bool {
        let is_too_short = self.provenance.repeat.is_some() && trailer.length < self.furthest;
        if self.provenance.source != Source::Own || is_too_short {
            self.note_other_blocks(position);
        }
        self.provenance.source == Source::Own
    }

    /// Takes a block that lies at bit `position` of the stream. Returns whether the block was of
    /// use.
    pub(super) fn add(&mut self, block: &Block, position: u64) -> Result<bool, StreamError> {
        let (index, check, data) = (block.index(), block.check(), block.payload());
        let fills_hole = index.saturating_mul(self.payload) < self.furthest;
        match (self.provenance.matches(block), self.provenance.source) {
            (None, Source::Own) => return self.insert((index, check, data), position),
            (Some(true), Source::Own | Source::Unproven) => {
                self.provenance.source = Source::Own;
                for (index, check, data) in std::mem::take(&mut self.unproven) {
                    self.insert((index, check, &data), position)?;
                }
                return self.insert((index, check, data), position);
            }
            (None, Source::Unproven) if fills_hole && self.unproven.len() < self.most_waiting() => {
                self.unproven.push((index, check, data.to_vec()));
            }
            _ => self.note_other_blocks(position.saturating_sub(MARKER_BITS)),
        }
        Ok(false)
    }

    /// The most blocks that may wait. Keeping a small block takes more memory than its bytes alone.
    fn most_waiting(&self) -> usize {
        (PATIENCE / (self.payload + 64)).max(2) as usize
    }

    fn insert(
        &mut self,
        (index, check, data): (u64, u32, &[u8]),
        position: u64,
    ) -> Result<bool, StreamError> {
        let start = index.saturating_mul(self.payload);
        self.believe(start, position)?;
        let end = start.saturating_add(data.len() as u64);
        if start < self.furthest {
            self.out.note(Fault::Misplaced(start..end));
            if start < self.out.settled() || self.waiting.contains_key(&start) {
                return Ok(false);
            }
        }
        self.provenance.remember(index, check);
        self.furthest = self.furthest.max(end);
        if start == self.out.settled() {
            self.settle(data);
        } else {
            self.waiting.insert(start, data.to_vec());
        }
        self.release(self.most_waiting());
        Ok(true)
    }

    /// Writes the waiting blocks that are next in the file, and gives up on holes until at most
    /// `kept` blocks wait.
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

    /// Writes all waiting blocks, since no more will come.
    pub(super) fn close(&mut self, trailer: Option<&Trailer>) {
        self.release(0);
        let Some(trailer) = trailer else {
            return self.out.note(Fault::LostFrom(self.out.settled()));
        };
        self.out.give_up_to(trailer.length);
        self.out.note_length(trailer.length);
        if self.out.settled() != trailer.length
            || !self.out.has_hole() && self.hasher.digest() != trailer.check
        {
            self.out.note(Fault::Mismatch);
        }
    }
}
