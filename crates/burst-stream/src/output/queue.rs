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

/// What came before a live sender's latest restart.
#[derive(Clone, Copy, Default)]
struct Earlier {
    /// The bytes of the file, with its holes, and how many of them were recovered.
    file: u64,
    recovered: u64,
    input: u64,
}

/// Offsets that its methods take and give count from the start of the current stream. Those in the
/// report count on through restarts.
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
    earlier: Earlier,
    /// How many zeros stand for holes.
    zeros: u64,
    /// What is ready: the segments, and then the latest bytes. `handed` counts in the first of
    /// those.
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

    /// Whether any data of the current stream has been settled.
    pub(crate) fn has_data(&self) -> bool {
        self.report.recovered_bytes > self.earlier.recovered
    }

    pub(crate) fn note(&mut self, fault: Fault) {
        self.report.add(fault.moved_by(self.earlier.file, self.earlier.input));
    }

    pub(crate) fn note_length(&mut self, length: u64) {
        self.report.length.get_or_insert(self.earlier.file.saturating_add(length));
    }

    pub(crate) fn note_other_stream(&mut self, byte: u64) {
        self.report.note_other_stream(self.earlier.input + byte);
    }

    /// Goes on with another live stream, which begins at this byte of the input.
    pub(crate) fn restart(&mut self, input: u64) {
        let file = self.earlier.file.saturating_add(self.settled);
        self.earlier = Earlier { file, recovered: self.report.recovered_bytes, input };
        self.settled = 0;
        self.report.note_restart(file);
    }

    fn count(&mut self, recovered: u64) {
        self.settled = self.settled.saturating_add(recovered);
        self.report.recovered_bytes += recovered;
    }

    /// Takes the next bytes of the file.
    pub(crate) fn settle(&mut self, data: &[u8]) {
        self.count(data.len() as u64);
        if self.keep_going || !self.has_hole {
            self.make_room();
            self.latest.extend_from_slice(data);
        }
    }

    /// As [`settle`](Self::settle). It may keep the buffer instead of a copy, and leave an empty
    /// one.
    pub(crate) fn settle_buffer(&mut self, data: &mut Vec<u8>) {
        if self.has_hole || !self.latest.is_empty() {
            return self.settle(data);
        }
        self.count(data.len() as u64);
        std::mem::swap(&mut self.latest, data);
    }

    /// How many zeros would have been written in all, with a hole up to `end`.
    pub(crate) fn zeros_with(&self, end: u64) -> u64 {
        if self.keep_going { self.zeros + end.saturating_sub(self.settled) } else { 0 }
    }

    /// Counts the bytes up to `end` as recovered. They lie after a hole, where none are handed out.
    pub(crate) fn pass_over(&mut self, end: u64) {
        self.count(end.saturating_sub(self.settled));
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
        self.lose_up_to(end);
    }

    /// Begins at `end`, with no zeros for what is missing before that.
    pub(crate) fn skip_to(&mut self, end: u64) {
        self.lose_up_to(end);
    }

    fn lose_up_to(&mut self, end: u64) {
        if end > self.settled {
            self.note(Fault::Lost(self.settled..end));
            self.settled = end;
        }
    }

    /// Says that nothing vouches for these bytes. From here on they count as a hole would.
    pub(crate) fn distrust(&mut self, bytes: Range<u64>) {
        self.note(Fault::Unchecked(bytes));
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
