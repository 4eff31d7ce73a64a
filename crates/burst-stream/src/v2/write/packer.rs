//! Cutting a file into the groups of version 2.

use super::group::GroupWriter;
use super::open_group::OpenGroup;
use super::plan::Planner;
use crate::error::StreamError;
use crate::v2::layout::MAX_GROUP;
use burst_codes::Word;
use burst_frame::beacon::Group;
use std::hash::{BuildHasher, RandomState};
use std::time::{Duration, Instant};
use xxhash_rust::xxh64::xxh64;

/// A flush closes a group that was opened this long ago. With a flush each second, parity then
/// follows its data within 15 s.
const GROUP_AGE: Duration = Duration::from_secs(14);

/// A number that no other run will have. Content cannot give one, since it is not all known yet.
fn fresh_number() -> u32 {
    RandomState::new().hash_one(0) as u32
}

pub(crate) struct Packer {
    writer: GroupWriter,
    /// The next group to be closed, and the file from its start on.
    next: Group,
    pending: Vec<u8>,
    /// That group, if some of it has gone out, and since when.
    open: Option<(OpenGroup, Instant)>,
}

impl Packer {
    pub(crate) fn new(planner: Planner, is_live: bool) -> Self {
        let next = Group { is_live, ..Group::default() };
        Self { writer: GroupWriter::new(planner), next, pending: Vec::new(), open: None }
    }

    pub(crate) fn push(&mut self, data: &[u8], bits: &mut Word) -> Result<(), StreamError> {
        self.pending.extend_from_slice(data);
        if self.next.is_live {
            return self.send_open(false, bits);
        }
        // The tag stands for this much of the file.
        match self.next.offset > 0 || self.pending.len() >= MAX_GROUP {
            true => self.push_full_groups(bits),
            false => Ok(()),
        }
    }

    /// A group waits until there is another behind it, so that the last is never a short one.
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
        let data = &self.pending[..length];
        let check = match self.open.take() {
            Some((open, _)) => open.close(&mut self.writer, data, is_last, bits)?,
            None => {
                if self.next.offset == 0 {
                    self.next.tag =
                        xxh64(&self.pending[..self.pending.len().min(MAX_GROUP)], 0) as u32;
                }
                self.writer.push_group(self.next, data, is_last, bits)?
            }
        };
        self.next =
            Group { offset: self.next.offset + length as u64, previous: check, ..self.next };
        self.pending.drain(..length);
        Ok(())
    }

    fn open_group(&mut self) {
        if self.open.is_none() {
            self.next.tag = if self.next.offset == 0 { fresh_number() } else { self.next.tag };
            self.open = Some((OpenGroup::new(self.next, fresh_number()), Instant::now()));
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
        match &mut self.open {
            Some((open, _)) => open.send(&mut self.writer, &self.pending, is_flush, bits),
            None => Ok(()),
        }
    }

    /// Sends all data, and the parity too if that is due or `with_parity`.
    pub(crate) fn flush(&mut self, with_parity: bool, bits: &mut Word) -> Result<(), StreamError> {
        self.send_open(true, bits)?;
        match self
            .open
            .as_ref()
            .is_some_and(|(_, since)| with_parity || since.elapsed() >= GROUP_AGE)
        {
            true => self.close_group(self.pending.len(), false, bits),
            false => Ok(()),
        }
    }

    pub(crate) fn finish(&mut self, bits: &mut Word) -> Result<(), StreamError> {
        self.push_full_groups(bits)?;
        if self.next.is_live {
            self.open_group();
        }
        self.close_group(self.pending.len(), true, bits)
    }
}
