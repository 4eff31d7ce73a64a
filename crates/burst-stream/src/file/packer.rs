//! Cutting a file into the groups of version 2.

use crate::blocks::layout::MAX_GROUP;
use crate::error::StreamError;
use crate::groups::plan::Planner;
use crate::groups::writer::GroupWriter;
use burst_codes::Word;
use burst_frame::beacon::Group;
use xxhash_rust::xxh64::xxh64;

pub(crate) struct Packer {
    writer: GroupWriter,
    /// The next group, and the file from its start on.
    next: Group,
    pending: Vec<u8>,
}

impl Packer {
    pub(crate) fn new(planner: Planner) -> Self {
        Self { writer: GroupWriter::new(planner), next: Group::default(), pending: Vec::new() }
    }

    pub(crate) fn push(&mut self, data: &[u8], bits: &mut Word) -> Result<(), StreamError> {
        self.pending.extend_from_slice(data);
        // The tag stands for this much of the file.
        match self.next.offset > 0 || self.pending.len() >= MAX_GROUP {
            true => self.push_full_groups(bits),
            false => Ok(()),
        }
    }

    /// A group waits until there is another behind it, so that the last is never a short one.
    fn push_full_groups(&mut self, bits: &mut Word) -> Result<(), StreamError> {
        if self.next.offset == 0 {
            self.next.tag = xxh64(&self.pending[..self.pending.len().min(MAX_GROUP)], 0) as u32;
        }
        let length = self.writer.planner.group_len;
        while self.pending.len() >= 2 * length {
            let check = self.writer.push_group(self.next, &self.pending[..length], false, bits)?;
            self.next =
                Group { offset: self.next.offset + length as u64, previous: check, ..self.next };
            self.pending.drain(..length);
        }
        Ok(())
    }

    pub(crate) fn finish(&mut self, bits: &mut Word) -> Result<(), StreamError> {
        self.push_full_groups(bits)?;
        self.writer.push_group(self.next, &self.pending, true, bits).map(drop)
    }
}
