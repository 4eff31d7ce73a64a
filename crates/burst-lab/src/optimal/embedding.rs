//! From a message to the ranks of the rows, and back.

use super::ranked::RankedCoset;
use burst_codes::{
    Bits, DecodeError, EncodeError, Interleaver, Scratch, SimpleEmbedding, Word, kernels,
};
use num_bigint::BigUint;
use std::fmt;

/// The message is a number, with its first bit lowest. Its digits in mixed radix are the ranks of
/// the rows, with the first row's lowest.
pub(super) struct Optimal {
    length: usize,
    message_len: usize,
    cosets: Vec<RankedCoset>,
    interleaver: Box<dyn Interleaver>,
}

impl fmt::Debug for Optimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Optimal").field("message_len", &self.message_len).finish_non_exhaustive()
    }
}

impl Optimal {
    /// For words of `length` bits whose rows lie in `cosets`.
    pub(super) fn new(
        length: usize,
        cosets: Vec<RankedCoset>,
        interleaver: Box<dyn Interleaver>,
    ) -> Self {
        let codewords: BigUint = cosets.iter().map(|coset| &coset.size).product();
        let message_len = codewords.bits() as usize - 1;
        Self { length, message_len, cosets, interleaver }
    }

    /// The number that `rows` stand for, if each is in its coset.
    fn number_of(&self, rows: &[Word]) -> Option<BigUint> {
        let mut number = BigUint::ZERO;
        for (coset, row) in self.cosets.iter().zip(rows).rev() {
            number = number * &coset.size + coset.rank(row)?;
        }
        Some(number)
    }
}

impl SimpleEmbedding for Optimal {
    #[inline]
    fn lengths(&self) -> (usize, usize) {
        (self.message_len, self.length)
    }

    fn write(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), EncodeError> {
        let bytes: Vec<u8> =
            message.chunks(8).map(|byte| kernels::read_int(byte, 0..byte.len()) as u8).collect();
        let mut number = BigUint::from_bytes_le(&bytes);
        scratch.with_rows(self.cosets.len(), |rows, _| {
            for (coset, row) in self.cosets.iter().zip(rows.iter_mut()) {
                let rank = &number % &coset.size;
                // This fails only if a trellis disagrees with its family.
                coset.unrank(rank, row).ok_or(EncodeError::UndeclaredConstraint)?;
                number /= &coset.size;
            }
            self.interleaver.merge(rows, word);
            Ok(())
        })
    }

    fn read(
        &self,
        word: &Bits,
        message: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        let number = scratch.with_rows(self.cosets.len(), |rows, _| {
            self.interleaver.split(word, rows);
            self.number_of(rows)
        });
        let number = number.ok_or(DecodeError::NoMessage)?;
        // The coset's size is seldom a power of two, so its last words belong to no message.
        if number.bits() > self.message_len as u64 {
            return Err(DecodeError::NoMessage);
        }
        message.extend((0..self.message_len as u64).map(|position| number.bit(position)));
        Ok(())
    }
}
