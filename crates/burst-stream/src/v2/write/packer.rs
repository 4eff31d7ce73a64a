//! Cutting a file into the groups of version 2.

use super::group::GroupWriter;
use super::open_group::OpenGroup;
use super::pending::Pending;
use super::plan::Planner;
use crate::error::StreamError;
use crate::v2::layout::MAX_GROUP;
use burst_codes::Word;
use burst_frame::beacon::Group;
use std::hash::{BuildHasher, RandomState};
use std::sync::OnceLock;
use std::time::{Duration, Instant};
use xxhash_rust::xxh64::{Xxh64, xxh64};

/// A flush closes a group that was opened this long ago. With a flush each second, parity then
/// follows its data within 15 s.
const GROUP_AGE: Duration = Duration::from_secs(14);

/// Tells the time since any fixed moment.
pub(crate) type Clock = Box<dyn Fn() -> Duration + Send + Sync>;

pub(crate) struct Packer {
    writer: GroupWriter,
    /// The next group to be closed, and the file from its start on.
    next: Group,
    pending: Pending,
    /// That group, if some of it has gone out, and the time at which it was opened.
    open: Option<(OpenGroup, Duration)>,
    /// Gives the tag and the salt of groups that go out before their content is known. All such
    /// groups have one salt, so that a reader can name a group's pieces even if its first beacon is
    /// lost.
    pub(crate) seed: u64,
    pub(crate) clock: Clock,
}

impl Packer {
    pub(crate) fn new(planner: Planner, is_live: bool) -> Self {
        let began = OnceLock::new();
        Self {
            pending: Pending::new(planner.group_len),
            writer: GroupWriter::new(planner),
            next: Group { is_live, ..Group::default() },
            open: None,
            seed: RandomState::new().hash_one(0),
            // A stream that is never flushed needs no clock, and some platforms have none.
            clock: Box::new(move || began.get_or_init(Instant::now).elapsed()),
        }
    }

    pub(crate) fn push(&mut self, data: &[u8], bits: &mut Word) -> Result<(), StreamError> {
        self.pending.push(data);
        if self.next.is_live {
            return self.send_open(false, bits);
        }
        // The tag stands for this much of the file.
        if self.next.offset > 0 || self.pending.len() >= MAX_GROUP {
            self.push_full_groups(bits)
        } else {
            Ok(())
        }
    }

    /// A group waits until there is another after it, so that the last is never a short one.
    fn push_full_groups(&mut self, bits: &mut Word) -> Result<(), StreamError> {
        let length = self.writer.planner.group_len;
        while self.pending.len() >= 2 * length {
            self.close_group(length, false, bits)?;
        }
        Ok(())
    }

    /// Appends what has not gone out of the group with the next `length` bytes.
    fn close_group(
        &mut self,
        length: usize,
        is_last: bool,
        bits: &mut Word,
    ) -> Result<(), StreamError> {
        if self.next.offset == 0 && self.open.is_none() {
            self.next.tag = self.tag_of_content();
        }
        let data = self.pending.first(length);
        let check = match self.open.take() {
            Some((open, _)) => open.close(&mut self.writer, data, is_last, bits)?,
            None => self.writer.push_group(self.next, data, is_last, bits)?,
        };
        self.next =
            Group { offset: self.next.offset + length as u64, previous: check, ..self.next };
        self.pending.remove_first(length);
        Ok(())
    }

    /// The tag of a stream whose first group has not been opened: a hash of the file's start.
    fn tag_of_content(&self) -> u32 {
        let mut hasher = Xxh64::new(0);
        let mut room = MAX_GROUP;
        for stretch in self.pending.stretches() {
            let count = stretch.len().min(room);
            hasher.update(&stretch[..count]);
            room -= count;
        }
        hasher.digest() as u32
    }

    fn open_group(&mut self) {
        if self.open.is_none() {
            let number = xxh64(&self.seed.to_le_bytes(), 0);
            self.next.tag = if self.next.offset == 0 { number as u32 } else { self.next.tag };
            self.open = Some((OpenGroup::new(self.next, (number >> 32) as u32), (self.clock)()));
        }
    }

    /// Sends the pending data without waiting for its group to be full.
    fn send_open(&mut self, is_flush: bool, bits: &mut Word) -> Result<(), StreamError> {
        let length = self.writer.planner.group_len;
        while self.pending.len() >= length {
            self.open_group();
            self.close_group(length, false, bits)?;
        }
        if !self.pending.is_empty() {
            self.open_group();
        }
        let Some((open, _)) = &mut self.open else { return Ok(()) };
        let data = self.pending.first(self.pending.len());
        open.send(&mut self.writer, data, is_flush, bits)
    }

    /// Sends all data, and the parity too if that is due or `with_parity`.
    pub(crate) fn flush(&mut self, with_parity: bool, bits: &mut Word) -> Result<(), StreamError> {
        self.send_open(true, bits)?;
        let is_due = |opened: Duration| (self.clock)().saturating_sub(opened) >= GROUP_AGE;
        if self.open.as_ref().is_some_and(|&(_, opened)| with_parity || is_due(opened)) {
            self.close_group(self.pending.len(), false, bits)
        } else {
            Ok(())
        }
    }

    pub(crate) fn finish(&mut self, bits: &mut Word) -> Result<(), StreamError> {
        self.push_full_groups(bits)?;
        // An open group is bound to the usual blocks, and the format's limits allow it only the
        // usual length.
        if let Some((open, _)) = &self.open
            && self.pending.len() > self.writer.planner.group_len
        {
            self.close_group(open.sent().max(self.pending.len() / 2), false, bits)?;
        }
        if self.next.is_live {
            self.open_group();
        }
        self.close_group(self.pending.len(), true, bits)
    }
}
