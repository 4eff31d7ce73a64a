//! The paper's Algorithm 1.

use crate::embedding::Embedding;
use crate::embedding::SimpleEmbedding;
use crate::error::{BuildError, DecodeError, EncodeError};
use crate::math::ceil_log2;
use crate::params::{Build, MAX_LENGTH, Params};
use crate::word::{Bits, Scratch, Word};
use burst_bits as kernels;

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
        self.position_len + 3
    }

    /// Turns a number into its bits from the highest, and back.
    fn mirrored(&self, value: u64) -> u64 {
        value.reverse_bits() >> 1 >> (63 - self.position_len)
    }

    /// Puts back the pieces that the records name, without checking that they were cut by the rules.
    fn restore(&self, word: &Bits, restored: &mut Word) -> Option<()> {
        let mut end = word.len();
        while word[end - 1] {
            end = end.checked_sub(self.run_limit()).filter(|&end| end > 0)?;
        }
        let mut copied = 0;
        for record in (end..word.len()).step_by(self.run_limit()) {
            let position =
                self.mirrored(kernels::read_int(word, record + 1..record + 1 + self.position_len));
            let at = (position as usize).checked_sub(1).filter(|at| (copied..end).contains(at))?;
            kernels::append(restored, &word[copied..at]);
            kernels::append_int(restored, u64::from(word[at]).wrapping_neg(), self.run_limit());
            copied = at;
        }
        kernels::append(restored, &word[copied..end - 1]);
        Some(())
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
                let mut rest = ended.as_bitslice();
                word.clear();
                while let Some(start) = kernels::first_long_run(rest, self.run_limit()) {
                    let pieces = (kernels::run_at(rest, start).len() - 1) / self.run_limit();
                    kernels::append(word, &rest[..start]);
                    let record = 1
                        | self.mirrored(word.len() as u64 + 1) << 1
                        | 0b10 << (self.position_len + 1);
                    (0..pieces)
                        .for_each(|_| kernels::append_int(records, record, self.run_limit()));
                    rest = &rest[start + pieces * self.run_limit()..];
                }
                kernels::append(word, rest);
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
            let is_output = self.restore(word, restored).is_some()
                && scratch.with_word(|again, scratch| {
                    self.embed_into(restored, again, scratch).is_ok() && kernels::equal(again, word)
                });
            is_output.then(|| kernels::append(message, restored)).ok_or(DecodeError::NoMessage)
        })
    }
}
