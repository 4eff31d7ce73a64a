//! From a file to the bits of version 1.

use super::trailer::Trailer;
use crate::error::StreamError;
use crate::header::record::onto;
use crate::marked::code::BlockCode;
use crate::marked::format::Workspace;
use crate::threads::Workers;
use burst_codes::{EncodeError, Word};
use burst_frame::record::{self, HEADER};
use xxhash_rust::xxh64::Xxh64;

pub(crate) const VERSION: u8 = 1;

pub(crate) struct Packer {
    code: BlockCode,
    /// The start of a block that is not yet full.
    pending: Vec<u8>,
    blocks: u64,
    hasher: Xxh64,
    workers: Workers,
}

impl Packer {
    /// Appends the header.
    pub(crate) fn new(code: BlockCode, bits: &mut Word) -> Self {
        record::write(HEADER, &[&[VERSION], &code.header.to_bytes()], &mut onto(bits));
        let (pending, workers) = Default::default();
        Self { code, pending, blocks: 0, hasher: Xxh64::new(0), workers }
    }

    /// Appends every block that is now full.
    pub(crate) fn push(&mut self, mut data: &[u8], bits: &mut Word) -> Result<(), StreamError> {
        let payload = self.code.payload_len();
        self.hasher.update(data);
        if !self.pending.is_empty() {
            let (head, rest) = data.split_at(data.len().min(payload - self.pending.len()));
            self.pending.extend_from_slice(head);
            data = rest;
            if self.pending.len() == payload {
                let mut block = std::mem::take(&mut self.pending);
                self.push_blocks(&block, bits)?;
                block.clear();
                self.pending = block;
            }
        }
        let (whole, rest) = data.split_at(data.len() / payload * payload);
        self.pending.extend_from_slice(rest);
        Ok(self.push_blocks(whole, bits)?)
    }

    fn push_blocks(&mut self, data: &[u8], bits: &mut Word) -> Result<(), EncodeError> {
        let (format, first) = (&self.code.full, self.blocks);
        let count = data.len() / format.payload;
        self.blocks += count as u64;
        self.workers.encode(count, format.bits(), bits, |blocks, bits, space| {
            for block in blocks {
                let payload = &data[block * format.payload..][..format.payload];
                format.push(first + block as u64, payload, bits, space)?;
            }
            Ok(())
        })
    }

    /// Appends the last block and the trailer.
    pub(crate) fn finish(&mut self, bits: &mut Word) -> Result<(), StreamError> {
        let length = self.blocks * self.code.payload_len() as u64 + self.pending.len() as u64;
        let mut trailer = Trailer { length, check: self.hasher.digest(), last_length: 0 };
        if !self.pending.is_empty() {
            let format = self.code.shortest_partial(self.pending.len())?;
            format.push(self.blocks, &self.pending, bits, &mut Workspace::default())?;
            trailer.last_length = format.bits() as u32;
        }
        trailer.push(bits);
        Ok(())
    }
}
