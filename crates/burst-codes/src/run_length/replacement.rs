//! The paper's Algorithm 1 (Appendix B).
//!
//! A 0 is put after the message. While a run is too long, a *piece* of it is cut out, and a
//! *record* of the piece's position is appended. A record is as long as a piece, so the length
//! stays:
//!
//! ```text
//! | what is left of the message and its 0 | 1 position 0 1 | 1 position 0 1 | …
//! ```
//!
//! A record ends in 1, so from the end of a word the records can be told from the message's 0. At
//! least one bit of a run stays in place, which tells the value of the piece.

use crate::embedding::{Embedding, SimpleEmbedding};
use crate::error::{BuildError, DecodeError, EncodeError};
use crate::math::ceil_log2;
use crate::params::{Build, MAX_LENGTH, Params};
use crate::word::{Bits, Scratch, Word};
use burst_bits as kernels;

/// The bits of a record beside its position: a 1 before it, and 01 after it.
const FRAME_BITS: usize = 3;

/// The paper's Algorithm 1 and its inverse: n bits become n + 1 with runs of at most ⌈log n⌉ + 3.
///
/// It cuts pieces out of long runs and appends their positions. [`Build`] takes the length of the
/// output. The library's own encoders use a method whose runs are two bits shorter.
///
/// ```
/// use burst_codes::{RunReplacement, prelude::*};
///
/// let algorithm = RunReplacement::new(17)?;
/// let word = algorithm.embed(&parse_word("0111 1111 1111 1111")?)?;
/// assert_eq!(format_word(&word), "01010010011001001");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RunReplacement {
    message_len: usize,
    position_len: usize,
}

impl Build for RunReplacement {
    fn build(length: usize, _: &Params) -> Result<Self, BuildError> {
        let message_len = BuildError::check_range("the length n + 1", length, 2..=MAX_LENGTH)? - 1;
        Ok(Self { message_len, position_len: ceil_log2(message_len as u64) })
    }
}

impl RunReplacement {
    /// The longest run of an output. It is also the length of a piece and of its record.
    pub fn run_limit(&self) -> usize {
        self.position_len + FRAME_BITS
    }

    /// Turns a number into its bits from the highest, and back.
    fn mirrored(&self, value: u64) -> u64 {
        // The shift is in two steps, since it is by all 64 bits if a position has none.
        (value.reverse_bits() >> 1) >> (63 - self.position_len)
    }

    /// The record of a piece that was cut after `bits_before` bits, with its first bit lowest. The
    /// paper counts positions from 1.
    fn record(&self, bits_before: usize) -> u64 {
        let position = self.mirrored(bits_before as u64 + 1);
        let last_bit = 1 << (self.run_limit() - 1);
        1 | (position << 1) | last_bit
    }

    /// How many bits come before the piece whose record begins at `record` in `word`.
    fn bits_before_piece(&self, word: &Bits, record: usize) -> Option<usize> {
        let field = record + 1..record + 1 + self.position_len;
        let position = self.mirrored(kernels::read_int(word, field));
        (position as usize).checked_sub(1)
    }

    /// Appends `ended` without its pieces to `word`, and their records to `records`.
    fn cut_pieces(&self, ended: &Bits, word: &mut Word, records: &mut Word) {
        let piece_len = self.run_limit();
        let mut rest = ended;
        while let Some(start) = kernels::first_long_run(rest, piece_len) {
            let pieces = (kernels::run_at(rest, start).len() - 1) / piece_len;
            kernels::append(word, &rest[..start]);
            let record = self.record(word.len());
            for _ in 0..pieces {
                kernels::append_int(records, record, piece_len);
            }
            rest = &rest[start + pieces * piece_len..];
        }
        kernels::append(word, rest);
    }

    /// Puts back the pieces that the records name, without checking that they were cut by the
    /// rules.
    fn restore(&self, word: &Bits, restored: &mut Word) -> Option<()> {
        let piece_len = self.run_limit();
        let mut records_start = word.len();
        while word[records_start - 1] {
            if records_start <= piece_len {
                return None;
            }
            records_start -= piece_len;
        }

        let mut copied = 0;
        for record in (records_start..word.len()).step_by(piece_len) {
            let at = self.bits_before_piece(word, record)?;
            if !(copied..records_start).contains(&at) {
                return None;
            }
            let piece = if word[at] { u64::MAX } else { 0 };
            kernels::append(restored, &word[copied..at]);
            kernels::append_int(restored, piece, piece_len);
            copied = at;
        }
        kernels::append(restored, &word[copied..records_start - 1]);
        Some(())
    }

    /// Whether the algorithm makes `word` of `message`.
    fn gives(&self, message: &Bits, word: &Bits, scratch: &mut Scratch) -> bool {
        scratch.with_word(|again, scratch| {
            self.embed_into(message, again, scratch).is_ok() && kernels::equal(again, word)
        })
    }
}

impl SimpleEmbedding for RunReplacement {
    #[inline]
    fn lengths(&self) -> (usize, usize) {
        (self.message_len, self.message_len + 1)
    }

    fn write(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), EncodeError> {
        scratch.with_word(|ended, scratch| {
            kernels::splice(message, message.len()..message.len(), 0, 1, ended);
            scratch.with_word(|records, _| {
                word.clear();
                self.cut_pieces(ended, word, records);
                kernels::append(word, records);
            });
        });
        Ok(())
    }

    fn read(
        &self,
        word: &Bits,
        message: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        scratch.with_word(|restored, scratch| {
            if self.restore(word, restored).is_none() || !self.gives(restored, word, scratch) {
                return Err(DecodeError::NoMessage);
            }
            kernels::append(message, restored);
            Ok(())
        })
    }
}
