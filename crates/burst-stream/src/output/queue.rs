//! The bytes that are ready to be handed out, and the holes among them.

use super::spill::{IN_MEMORY, Spill};
use crate::report::{Fault, Report};
use std::collections::VecDeque;
use std::ops::Range;

/// Bytes wait in segments of about this size.
const SEGMENT: usize = 1 << 20;

/// A shorter run of zeros takes less room as bytes.
const FEW_ZEROS: u64 = 1 << 12;

enum Segment {
    Bytes(Vec<u8>),
    Spilled(Range<u64>),
    Zeros(u64),
}

#[derive(Default)]
pub(crate) struct Output {
    pub(crate) report: Report,
    pub(crate) keep_going: bool,
    pub(crate) max_hole: u64,
    pub(crate) spill: Spill,
    /// How many bytes of the stream there have been.
    pub(crate) received: u64,
    /// How much of the file is settled, as data or as holes.
    settled: u64,
    has_hole: bool,
    /// How many zeros stand for holes.
    zeros: u64,
    /// What is ready: the segments, and then the latest bytes. `handed` counts in the first of those.
    segments: VecDeque<Segment>,
    latest: Vec<u8>,
    handed: usize,
    /// The bytes of the segments that are in memory.
    held: usize,
}

impl Output {
    pub(crate) fn settled(&self) -> u64 {
        self.settled
    }

    pub(crate) fn has_hole(&self) -> bool {
        self.has_hole
    }

    /// Takes the next bytes of the file.
    pub(crate) fn settle(&mut self, data: &[u8]) {
        self.settled = self.settled.saturating_add(data.len() as u64);
        self.report.recovered_bytes += data.len() as u64;
        if self.keep_going || !self.has_hole {
            self.make_room();
            self.latest.extend_from_slice(data);
        }
    }

    /// As [`settle`](Self::settle). It may keep the buffer in place of a copy, and leave an empty one.
    pub(crate) fn settle_buffer(&mut self, data: &mut Vec<u8>) {
        if self.has_hole || !self.latest.is_empty() {
            return self.settle(data);
        }
        self.settled = self.settled.saturating_add(data.len() as u64);
        self.report.recovered_bytes += data.len() as u64;
        std::mem::swap(&mut self.latest, data);
    }

    /// How many zeros would have been written in all, with a hole up to `end`.
    pub(crate) fn zeros_with(&self, end: u64) -> u64 {
        if self.keep_going { self.zeros + end.saturating_sub(self.settled) } else { 0 }
    }

    /// Counts the bytes up to `end` as recovered. They lie behind a hole, where none are handed out.
    pub(crate) fn pass_over(&mut self, end: u64) {
        self.report.recovered_bytes += end.saturating_sub(self.settled);
        self.settled = self.settled.max(end);
    }

    /// Makes a hole of all that has not come before `end`.
    pub(crate) fn give_up_to(&mut self, end: u64) {
        self.zeros = self.zeros_with(end);
        match end.saturating_sub(self.settled) {
            0 => return,
            _ if !self.keep_going => {}
            count @ ..FEW_ZEROS => {
                self.make_room();
                self.latest.resize(self.latest.len() + count as usize, 0);
            }
            count => {
                self.close_segment();
                self.segments.push_back(Segment::Zeros(count));
            }
        }
        self.has_hole = true;
        self.skip_to(end);
    }

    /// Goes on at `end`, with nothing in the place of what is missing.
    pub(crate) fn skip_to(&mut self, end: u64) {
        if end > self.settled {
            self.report.add(Fault::Lost(self.settled..end));
            self.settled = end;
        }
    }

    /// Says that nothing vouches for these bytes. From here on they count as a hole would.
    pub(crate) fn distrust(&mut self, bytes: Range<u64>) {
        self.report.add(Fault::Unchecked(bytes));
        self.has_hole = true;
    }

    fn make_room(&mut self) {
        if self.latest.len() >= SEGMENT {
            self.close_segment();
        }
    }

    fn close_segment(&mut self) {
        let range = (self.held > IN_MEMORY).then(|| self.spill.put(&self.latest)).flatten();
        let bytes = std::mem::take(&mut self.latest);
        self.held += if range.is_none() { bytes.len() } else { 0 };
        self.segments.push_back(range.map_or(Segment::Bytes(bytes), Segment::Spilled));
    }

    pub(crate) fn read(&mut self, buffer: &mut [u8]) -> usize {
        let mut filled = 0;
        while let space @ [_, ..] = &mut buffer[filled..]
            && self.spill.failure.is_none()
        {
            let bytes = match self.segments.front_mut() {
                None => &self.latest,
                Some(Segment::Bytes(bytes)) => bytes,
                Some(Segment::Spilled(range)) => {
                    let bytes = self.spill.take(range.clone()).unwrap_or_default();
                    self.held += bytes.len();
                    self.segments[0] = Segment::Bytes(bytes);
                    continue;
                }
                Some(Segment::Zeros(left)) => {
                    let count = (*left).min(space.len() as u64);
                    space[..count as usize].fill(0);
                    (*left, filled) = (*left - count, filled + count as usize);
                    if *left == 0 {
                        self.segments.pop_front();
                    }
                    continue;
                }
            };
            let (len, count) = (bytes.len(), (bytes.len() - self.handed).min(space.len()));
            space[..count].copy_from_slice(&bytes[self.handed..][..count]);
            (self.handed, filled) = (self.handed + count, filled + count);
            if self.handed == len {
                self.handed = 0;
                if self.segments.pop_front().is_none() {
                    self.latest.clear();
                    break;
                }
                self.held -= len;
            }
        }
        filled
    }
}
