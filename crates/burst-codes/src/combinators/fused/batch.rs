//! Decoding many words with short rows in one job.
//!
//! A single word is split into rows to be corrected, put together as a codeword, and split again to
//! give its message. A batch returns no codewords, so each message is read from the corrected rows.

use super::Fused;
use super::slips::DamagedRows;
use crate::embedding::fused::FusedRows;
use crate::word::{Bits, Scratch, Syndrome, Word};
use burst_bits::limbs::{self, Instructions, Job};

impl Fused {
    /// As `BurstCode::decode_fused`.
    pub(in crate::combinators) fn decode_batch(
        &self,
        received: &[&Bits],
        syndrome: &Syndrome,
        encoder: &FusedRows,
        messages: &mut Word,
        scratch: &mut Scratch,
    ) -> usize {
        let fits = self.is_short
            && syndrome.residues().len() == 2 * self.rows - 1
            && encoder.is_for(self.length, self.rows);
        if !fits {
            return 0;
        }
        limbs::run(Decode { code: self, received, syndrome, encoder, messages, scratch })
    }

    /// Whether `rows` have the checksums of `syndrome`.
    #[inline(always)]
    fn has_checksums(
        &self,
        instructions: impl Instructions,
        rows: &[u64],
        syndrome: &Syndrome,
    ) -> bool {
        let pitch = self.pitches[0];
        let residues = syndrome.residues();
        let first_sum = instructions.moments(&rows[..pitch]).weighted_sum();
        let mut are_equal = first_sum % self.modulus == residues[0];
        for (index, &pair) in residues[1..].as_chunks().0.iter().enumerate() {
            let sums = instructions.moments(&rows[(index + 1) * pitch..][..pitch]);
            are_equal &= self.later_residues(sums.weight(), sums.weighted_sum()) == pair;
        }
        are_equal
    }
}

struct Decode<'a> {
    code: &'a Fused,
    received: &'a [&'a Bits],
    syndrome: &'a Syndrome,
    encoder: &'a FusedRows,
    messages: &'a mut Word,
    scratch: &'a mut Scratch,
}

impl Job for Decode<'_> {
    /// The number of words before the first that could not be decoded.
    type Output = usize;

    #[inline(always)]
    fn run(self, instructions: impl Instructions) -> usize {
        let Self { code, received, syndrome, encoder, messages, scratch } = self;
        let buffer = scratch.buffer(code.room() + encoder.data_room());
        let (room, data) = buffer.split_at_mut(code.room());
        let mut sink = encoder.message_sink(messages, received.len());

        for (done, word) in received.iter().enumerate() {
            let slip = word.len().abs_diff(code.length);
            if slip != 0 && slip != code.rows {
                return done;
            }
            let (rows, pitch) = code.rows_of(instructions, word, room);
            let is_corrected = if slip == 0 {
                code.has_checksums(instructions, rows, syndrome)
            } else {
                let mut damaged = DamagedRows::new(code, rows, pitch, word.len());
                damaged.correct(instructions, syndrome, code.rows).is_some()
            };
            // The run limit needs no test here. The encoder reads only words that it writes, and
            // all of those meet the limit.
            if !is_corrected
                || encoder.read_rows(instructions, rows, pitch, data, &mut sink).is_none()
            {
                return done;
            }
        }
        received.len()
    }
}
