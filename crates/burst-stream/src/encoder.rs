//! From a file to a stream.

use crate::block::{Workspace, share_out};
use crate::record::Trailer;
use crate::tape::Outlet;
use crate::{BitOrder, BlockCode, CHUNK, StreamError};
use burst_codes::{EncodeError, Word, kernels};
use std::fmt;
use xxhash_rust::xxh64::Xxh64;

/// Turns a file into a stream, piece by piece and without I/O. Large pieces are encoded on rayon's
/// thread pool. The output depends neither on the threads nor on how the file is cut up.
///
/// ```
/// use burst_stream::{Decoder, Encoder};
///
/// let (mut encoder, mut stream) = (Encoder::standard()?, Vec::new());
/// encoder.push(b"one piece, ", &mut stream)?;
/// encoder.push(b"and another", &mut stream)?;
/// encoder.finish(&mut stream)?;
/// assert_eq!(Decoder::new().decode_all(&stream)?, b"one piece, and another");
/// # Ok::<(), burst_stream::StreamError>(())
/// ```
pub struct Encoder {
    code: BlockCode,
    outlet: Outlet,
    /// The start of a block that is not yet full.
    pending: Vec<u8>,
    blocks: u64,
    hasher: Xxh64,
    workers: Vec<Worker>,
    /// Once a block is missing, no later call may pass.
    failure: Option<EncodeError>,
}

#[derive(Default)]
struct Worker {
    space: Workspace,
    bits: Word,
    failure: Option<EncodeError>,
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder")
            .field("code", &self.code)
            .field("blocks", &self.blocks)
            .finish_non_exhaustive()
    }
}

impl Encoder {
    /// An encoder for a link that sends bits in `order`.
    pub fn new(code: BlockCode, order: BitOrder) -> Self {
        let mut outlet = Outlet::new(order);
        code.header.push(&mut outlet.bits);
        Self {
            code,
            outlet,
            pending: Vec::new(),
            blocks: 0,
            hasher: Xxh64::new(0),
            workers: Vec::new(),
            failure: None,
        }
    }

    /// The [standard code](BlockCode::standard), most significant bit first.
    pub fn standard() -> Result<Self, StreamError> {
        Ok(Self::new(BlockCode::standard()?, BitOrder::Msb))
    }

    /// Takes the next piece of the file, and appends every block that is now full to `stream`.
    pub fn push(&mut self, mut data: &[u8], stream: &mut Vec<u8>) -> Result<(), StreamError> {
        let payload = self.code.payload_len();
        self.hasher.update(data);
        if !self.pending.is_empty() {
            let (head, rest) = data.split_at(data.len().min(payload - self.pending.len()));
            self.pending.extend_from_slice(head);
            data = rest;
            if self.pending.len() == payload {
                let mut block = std::mem::take(&mut self.pending);
                self.push_blocks(&block);
                block.clear();
                self.pending = block;
            }
        }
        let (whole, rest) = data.split_at(data.len() / payload * payload);
        for batch in whole.chunks(CHUNK.div_ceil(payload) * payload) {
            self.push_blocks(batch);
            self.outlet.drain(stream);
        }
        self.pending.extend_from_slice(rest);
        self.outlet.drain(stream);
        self.failure.clone().map_or(Ok(()), |error| Err(error.into()))
    }

    fn push_blocks(&mut self, data: &[u8]) {
        let (format, first) = (&self.code.full, self.blocks);
        let count = data.len() / format.payload;
        let used = share_out(&mut self.workers, count, format.bits(), |worker, blocks| {
            worker.bits.clear();
            let payload = |block: usize| &data[block * format.payload..][..format.payload];
            let pushed = blocks.into_iter().try_for_each(|block| {
                format.push(
                    first + block as u64,
                    payload(block),
                    &mut worker.bits,
                    &mut worker.space,
                )
            });
            worker.failure = pushed.err();
        });
        for worker in &mut self.workers[used] {
            kernels::append(&mut self.outlet.bits, &worker.bits);
            self.failure = self.failure.take().or(worker.failure.take());
        }
        self.blocks += count as u64;
    }

    /// Appends the last block and the trailer.
    pub fn finish(mut self, stream: &mut Vec<u8>) -> Result<(), StreamError> {
        self.push(&[], stream)?;
        let length = self.blocks * self.code.payload_len() as u64 + self.pending.len() as u64;
        let mut trailer = Trailer { length, check: self.hasher.digest(), last_length: 0 };
        if !self.pending.is_empty() {
            let format = self.code.shortest_partial(self.pending.len())?;
            format.push(
                self.blocks,
                &self.pending,
                &mut self.outlet.bits,
                &mut Workspace::default(),
            )?;
            trailer.last_length = format.bits() as u32;
        }
        trailer.push(&mut self.outlet.bits);
        self.outlet.close(stream);
        Ok(())
    }

    /// The stream of a whole file.
    pub fn encode_all(mut self, data: &[u8]) -> Result<Vec<u8>, StreamError> {
        let mut stream = Vec::new();
        self.push(data, &mut stream)?;
        self.finish(&mut stream)?;
        Ok(stream)
    }
}
