//! A marked block: an index, a check and some bytes of the file, scrambled and encoded.

use crate::header::record::{MARKER_BITS, SYNC};
use burst_codes::{
    Bits, Codec, DecodeError, Decoded, EncodeError, Scratch, Word, kernels, random_word, seeded_rng,
};
use xxhash_rust::xxh64::xxh64;

const CHECK_BYTES: usize = 4;
const INDEX_BYTES: usize = 6;
pub(crate) const OVERHEAD_BYTES: usize = CHECK_BYTES + INDEX_BYTES;

#[derive(Debug)]
pub(crate) struct BlockFormat {
    pub(crate) codec: Box<dyn Codec>,
    pub(crate) payload: usize,
    /// The last, partial block has its check inverted, so that it never passes for a full one.
    is_partial: bool,
    /// Scrambling keeps markers out of blocks, even when the file is itself a stream.
    keystream: Vec<u64>,
    /// The changes of length to try, the smallest first.
    pub(crate) changes: Vec<i64>,
    /// The widest burst.
    pub(crate) span: u64,
    /// Whether losing the first `span` bits is a burst. Then any damage there can be cut off.
    pub(crate) survives_beheading: bool,
    /// What decoding costs, for the budget.
    pub(crate) steps_per_bit: f64,
}

/// One thread's buffers.
#[derive(Debug, Default)]
pub(crate) struct Workspace {
    message: Word,
    word: Word,
    decoded: Decoded,
    scratch: Scratch,
}

/// A block that has passed its check.
#[derive(Debug, Default)]
pub(crate) struct Block {
    message: Word,
    payload: usize,
    pub(crate) was_damaged: bool,
}

impl Block {
    pub(crate) fn index(&self) -> u64 {
        kernels::read_int(&self.message, 8 * CHECK_BYTES..8 * OVERHEAD_BYTES)
    }

    /// The CRC of its index and its data.
    pub(crate) fn check(&self) -> u32 {
        kernels::read_int(&self.message, 0..8 * CHECK_BYTES) as u32
    }

    pub(crate) fn payload(&self) -> &[u8] {
        &self.message.as_raw_slice()[OVERHEAD_BYTES..][..self.payload]
    }
}

impl BlockFormat {
    pub(crate) fn new(
        codec: Box<dyn Codec>,
        payload: usize,
        is_partial: bool,
        steps_per_bit: f64,
    ) -> Self {
        let shapes = codec.channel().shapes();
        let mut changes: Vec<i64> =
            shapes.iter().map(|shape| shape.change() as i64).chain([0]).collect();
        changes.sort_by_key(|&change| (change.abs(), change));
        changes.dedup();
        let span = codec.channel().span();
        let sample = random_word(4 * burst_codes::MAX_SPAN, &mut seeded_rng(0));
        Self {
            keystream: (0..codec.message_len().div_ceil(64) as u64)
                .map(|index| xxh64(&index.to_le_bytes(), 0))
                .collect(),
            survives_beheading: codec.channel().contains(&sample, &sample[span..]),
            span: span as u64,
            codec,
            payload,
            is_partial,
            changes,
            steps_per_bit,
        }
    }

    /// The codeword's length.
    pub(crate) fn bits(&self) -> u64 {
        self.codec.length() as u64
    }

    fn check_of(&self, message: &[u8]) -> [u8; CHECK_BYTES] {
        let check = crc32fast::hash(&message[CHECK_BYTES..OVERHEAD_BYTES + self.payload]);
        if self.is_partial { !check } else { check }.to_le_bytes()
    }

    fn scramble(&self, message: &mut Word) {
        kernels::xor_with(message, message.len(), |index| self.keystream[index]);
    }

    /// Appends the marker and the codeword.
    pub(crate) fn push(
        &self,
        index: u64,
        payload: &[u8],
        bits: &mut Word,
        space: &mut Workspace,
    ) -> Result<(), EncodeError> {
        let message = &mut space.message;
        message.clear();
        kernels::append_zeros(message, 8 * CHECK_BYTES);
        kernels::append_int(message, index, 8 * INDEX_BYTES);
        kernels::append(message, Bits::from_slice(payload));
        kernels::append_zeros(
            message,
            self.codec.message_len() - 8 * (OVERHEAD_BYTES + payload.len()),
        );
        let check = self.check_of(message.as_raw_slice());
        message.as_raw_mut_slice()[..CHECK_BYTES].copy_from_slice(&check);
        self.scramble(message);
        self.codec.encode_into(message, &mut space.word, &mut space.scratch)?;
        kernels::append_int(bits, SYNC | u64::from(b'B') << 56, MARKER_BITS as usize);
        kernels::append(bits, &space.word);
        Ok(())
    }

    /// Sets `block` if `received` decodes to one that passes its check. The check also picks among
    /// the candidates of an ambiguous word.
    pub(crate) fn decode(&self, received: &Bits, block: &mut Block, space: &mut Workspace) -> bool {
        let mut passes = |decoded: &Decoded, was_damaged: bool| {
            block.message.clear();
            kernels::append(&mut block.message, decoded.message());
            (block.payload, block.was_damaged) = (self.payload, was_damaged);
            block.message.len() == self.codec.message_len() && {
                self.scramble(&mut block.message);
                let bytes = block.message.as_raw_slice();
                bytes[..CHECK_BYTES] == self.check_of(bytes)
            }
        };
        match self.codec.decode_into(received, &mut space.decoded, &mut space.scratch) {
            Ok(()) => passes(&space.decoded, !space.decoded.bursts().is_empty()),
            Err(DecodeError::Ambiguous(candidates)) => candidates.words().iter().any(|word| {
                self.codec.decode_into(word, &mut space.decoded, &mut space.scratch).is_ok()
                    && passes(&space.decoded, true)
            }),
            Err(_) => false,
        }
    }
}
