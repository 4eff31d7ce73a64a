//! Putting blocks in order, and keeping account of the holes.

use crate::record::Trailer;
use crate::{Fault, Report, StreamError};
use std::collections::{BTreeMap, VecDeque};
use xxhash_rust::xxh64::Xxh64;

/// A missing block is waited for while no more than this many bytes have come after it.
const PATIENCE: u64 = 1 << 22;

pub(super) struct Assembly {
    pub(super) report: Report,
    pub(super) keep_going: bool,
    pub(super) max_hole: u64,
    /// The bytes in a full block.
    pub(super) payload: u64,
    /// How much of the file is settled, as data or as holes.
    settled: u64,
    /// The end of the furthest block so far.
    furthest: u64,
    /// Blocks that came after a missing one, by their first byte.
    waiting: BTreeMap<u64, Vec<u8>>,
    has_hole: bool,
    hasher: Xxh64,
    /// Bytes to hand out from `handed` on, and runs of zeros with the offsets that they go before.
    ready: Vec<u8>,
    handed: usize,
    zeros: VecDeque<(usize, u64)>,
}

impl Assembly {
    pub(super) fn new(max_hole: u64) -> Self {
        Self {
            report: Report::default(),
            keep_going: false,
            max_hole,
            payload: 1,
            settled: 0,
            furthest: 0,
            waiting: BTreeMap::new(),
            has_hole: false,
            hasher: Xxh64::new(0),
            ready: Vec::new(),
            handed: 0,
            zeros: VecDeque::new(),
        }
    }

    pub(super) fn comes_next(&self, index: u64) -> bool {
        index.saturating_mul(self.payload) == self.furthest
    }

    /// Refuses a claim, made at bit `position` of the stream, that the file has `length` bytes.
    pub(super) fn believe(&mut self, length: u64, position: u64) -> Result<(), StreamError> {
        if length.saturating_sub(position / 8) <= self.max_hole {
            return Ok(());
        }
        self.close(None);
        Err(StreamError::HoleTooLarge {
            claimed: length.saturating_sub(self.report.recovered_bytes),
            limit: self.max_hole,
        })
    }

    /// Takes a block from bit `position` of the stream. Returns whether it was of use.
    pub(super) fn add(
        &mut self,
        index: u64,
        data: &[u8],
        position: u64,
    ) -> Result<bool, StreamError> {
        let start = index.saturating_mul(self.payload);
        self.believe(start, position)?;
        let end = start.saturating_add(data.len() as u64);
        if start < self.furthest {
            self.report.add(Fault::Misplaced(start..end));
            if start < self.settled || self.waiting.contains_key(&start) {
                return Ok(false);
            }
        }
        self.furthest = self.furthest.max(end);
        self.report.blocks += 1;
        self.report.recovered_bytes += data.len() as u64;
        if start == self.settled {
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
            && (start <= self.settled || self.waiting.len() > kept)
            && let Some(data) = self.waiting.remove(&start)
        {
            self.give_up_to(start);
            self.settle(&data);
        }
    }

    fn settle(&mut self, data: &[u8]) {
        self.hasher.update(data);
        self.settled = self.settled.saturating_add(data.len() as u64);
        if self.keep_going || !self.has_hole {
            self.ready.extend_from_slice(data);
        }
    }

    fn give_up_to(&mut self, end: u64) {
        if end > self.settled {
            self.report.add(Fault::Lost(self.settled..end));
            if self.keep_going {
                self.zeros.push_back((self.ready.len(), end - self.settled));
            }
            (self.settled, self.has_hole) = (end, true);
        }
    }

    /// No more blocks will come.
    pub(super) fn close(&mut self, trailer: Option<&Trailer>) {
        self.release(0);
        let Some(trailer) = trailer else { return self.report.add(Fault::LostFrom(self.settled)) };
        self.give_up_to(trailer.length);
        self.report.length = Some(trailer.length);
        if self.settled != trailer.length || !self.has_hole && self.hasher.digest() != trailer.check
        {
            self.report.add(Fault::Mismatch);
        }
    }

    pub(super) fn read(&mut self, buffer: &mut [u8]) -> usize {
        let mut filled = 0;
        while let space @ [_, ..] = &mut buffer[filled..] {
            match self.zeros.front_mut() {
                Some((_, 0)) => drop(self.zeros.pop_front()),
                Some((offset, left)) if *offset == self.handed => {
                    let count = (*left).min(space.len() as u64);
                    space[..count as usize].fill(0);
                    *left -= count;
                    filled += count as usize;
                }
                None if self.handed == self.ready.len() => break,
                hole => {
                    let data =
                        &self.ready[self.handed..hole.map_or(self.ready.len(), |hole| hole.0)];
                    let count = data.len().min(space.len());
                    space[..count].copy_from_slice(&data[..count]);
                    self.handed += count;
                    filled += count;
                }
            }
        }
        if self.zeros.is_empty() && self.handed == self.ready.len() {
            self.ready.clear();
            self.handed = 0;
        }
        filled
    }
}
