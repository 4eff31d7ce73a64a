//! The row 1, 0, 1, 0, ….

use crate::embedding::{Constraint, Embedding, SimpleEmbedding};
use crate::error::{BuildError, DecodeError, EncodeError, Violation};
use crate::params::{Build, Params, check_length};
use crate::traits::{Family, SingleDeletionCode, Trellis};
use crate::word::{Bits, Scratch, Slip, Syndrome, Word};
use alloc::boxed::Box;
use alloc::vec::Vec;
use burst_bits as kernels;

/// The code whose only word is 1, 0, 1, 0, …. It carries nothing, and locates a deletion exactly.
/// It is the first row of [`Cheng2`](crate::Cheng2).
///
/// ```
/// use burst_codes::prelude::*;
///
/// assert!(Alternating::new(5)?.contains(&parse_word("10101")?, &Syndrome::default()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alternating {
    length: usize,
}

/// The row's first 64 bits, the first one lowest.
const PATTERN: u64 = 0x5555_5555_5555_5555;

/// How far `bits` follow the pattern.
fn matching(bits: &Bits) -> usize {
    if bits.first().is_some_and(|first| !first) {
        return 0;
    }
    kernels::first_long_run(bits, 1).map_or(bits.len(), |pair| pair + 1)
}

impl Build for Alternating {
    fn build(length: usize, _: &Params) -> Result<Self, BuildError> {
        Ok(Self { length: check_length(length)? })
    }
}

impl Family for Alternating {
    fn length(&self) -> usize {
        self.length
    }

    fn moduli(&self) -> Vec<u64> {
        Vec::new()
    }

    fn checksums(&self, word: &Bits, _: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        if matching(word) == word.len() { Ok(()) } else { Err(Violation::Constraint) }
    }

    fn constraint(&self) -> Result<Constraint, BuildError> {
        Ok(Constraint::shaped(Box::new(OnlyWord(self.length))))
    }

    fn coset_encoder(&self, _: &Syndrome) -> Option<Box<dyn Embedding>> {
        Some(Box::new(OnlyWord(self.length)))
    }

    fn trellis(&self) -> Option<Box<dyn Trellis>> {
        Some(Box::new(OnlyWord(self.length)))
    }
}

impl SingleDeletionCode for Alternating {
    fn find_slip(&self, received: &Bits, _: &Syndrome, _: &mut Scratch) -> Option<Slip> {
        let position = matching(received).min(self.length);
        if received.len() < self.length {
            Some(Slip::Deleted { position, bit: position.is_multiple_of(2) })
        } else {
            Some(Slip::Inserted { position })
        }
    }

    fn widest_range(&self) -> usize {
        1
    }
}

/// The encoder and the trellis of the one word, which has this length.
#[derive(Debug)]
struct OnlyWord(usize);

impl SimpleEmbedding for OnlyWord {
    #[inline]
    fn lengths(&self) -> (usize, usize) {
        (0, self.0)
    }

    fn write(&self, _: &Bits, word: &mut Word, _: &mut Scratch) -> Result<(), EncodeError> {
        kernels::append_zeros(word, self.0);
        kernels::xor_with(word, self.0, |_| PATTERN);
        Ok(())
    }

    fn read(&self, _: &Bits, _: &mut Word, _: &mut Scratch) -> Result<(), DecodeError> {
        Ok(())
    }
}

impl Trellis for OnlyWord {
    fn length(&self) -> usize {
        self.0
    }

    fn states(&self) -> usize {
        1
    }

    fn next(&self, position: usize, _: usize, bit: bool) -> Option<usize> {
        (bit == position.is_multiple_of(2)).then_some(0)
    }

    fn residues(&self, _: usize, _: &mut Syndrome) {}
}
