//! Levenshtein's code for one or two adjacent deletions.
//!
//! Put a 0 on each side of the word, and let edge i be the xor of the bits on either side of gap i.
//! Edge i has weight i in the checksum. Losing a bits merges a + 1 edges into their xor, which comes
//! to losing one of a few patterns of edges. Each pattern changes the checksum by its own set of
//! values, and within a set the value gives the place.

use super::sums::{after, at_cost};
use crate::channel::{BurstChannel, Bursts};
use crate::embedding::Embedding;
use crate::embedding::SimpleEmbedding;
use crate::embedding::parity::Parity;
use crate::error::{BuildError, DecodeError, EncodeError, Violation};
use crate::math::sub_mod;
use crate::params::{Build, Params, check_length};
use crate::traits::{BurstCode, Family, SingleDeletionCode, Trellis};
use crate::word::{Bits, Scratch, Slip, Syndrome, Word};
use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;

/// The words with Σ i·dᵢ ≡ a (mod 2n), where dᵢ = xᵢ ⊕ xᵢ₊₁ and xₙ₊₁ = 0: the paper's C_L(n). It
/// corrects one deletion or two adjacent ones, and the same insertions.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let code = Code::<Levenshtein>::new(64)?;
/// let message = Word::repeat(true, 57);
/// assert_eq!(code.decode(&code.encode(&message)?[2..])?.message(), message);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Levenshtein {
    length: usize,
}

/// The edges of a received word, and their number of ones.
struct Edges<'a>(&'a Bits, u64);

impl Edges<'_> {
    /// The gap where `lost` bits belong if they raise the checksum by `gain`, and which of them
    /// differ from the bit before the gap, the first lowest.
    fn lost(&self, lost: usize, gain: u64) -> Option<(usize, u8)> {
        let Self(edges, ones) = *self;
        let nth = |value, rank: u64| Some(after(edges, value, rank + 1)? - 1);
        Some(match (lost, gain.checked_sub(lost as u64 * ones + 1)) {
            (1, None) => (after(edges, true, ones - gain)?, 0), // a 0 is back
            (1, Some(rest)) => (at_cost(edges, false, rest)?, 1), // a 0 is 11 again
            (_, None) if gain.is_multiple_of(2) => (after(edges, true, ones - gain / 2)?, 0), // 00 is back
            (_, None) => (nth(true, ones - gain.div_ceil(2))?, 0b10), // a 1 is 010 again
            (_, Some(rest)) if rest.is_multiple_of(2) => (after(edges, false, rest / 2)?, 0b01), // 11 is back
            (_, Some(rest)) => (nth(false, rest / 2)?, 0b11), // a 0 is 101 again
        })
    }

    /// The edge from which `added` bits must go for the checksum to fall by `loss`.
    fn added(&self, added: usize, loss: u64) -> Option<usize> {
        let Self(edges, ones) = *self;
        let holds = |at: Option<usize>, pattern: u64, len: usize| {
            at.filter(|&at| {
                at + len <= edges.len() && kernels::read_int(edges, at..at + len) == pattern
            })
        };
        let past = |value, count: Option<u64>| after(edges, value, count?);
        let around =
            |value, rank: Option<u64>| past(value, rank.map(|rank| rank + 1))?.checked_sub(2);
        let rest = |offset: u64| (loss + offset).checked_sub(added as u64 * ones);
        match (added, loss.is_multiple_of(2)) {
            (1, _) => holds(past(true, ones.checked_sub(loss)), 0, 1)
                .or_else(|| holds(at_cost(edges, false, rest(1)?), 0b11, 2)),
            (_, true) => holds(past(true, ones.checked_sub(loss / 2)), 0b00, 2)
                .or_else(|| holds(around(false, rest(2).map(|rest| rest / 2)), 0b101, 3)),
            (_, false) => holds(around(true, ones.checked_sub(loss.div_ceil(2))), 0b010, 3)
                .or_else(|| holds(past(false, rest(3).map(|rest| rest / 2)), 0b11, 2)),
        }
    }
}

impl Levenshtein {
    fn modulus(&self) -> u64 {
        2 * self.length as u64
    }

    /// Where `received` lost or gained its one or two bits, and the lost ones, the first lowest.
    fn locate(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        scratch: &mut Scratch,
    ) -> Option<(usize, u8)> {
        let &[residue] = syndrome.residues() else { return None };
        let count =
            Some(received.len().abs_diff(self.length)).filter(|count| (1..=2).contains(count))?;
        scratch.with_word(|edges, scratch| {
            scratch.with_word(|led, _| {
                kernels::splice(received, 0..0, 0, 1, led);
                kernels::differences(led, edges);
            });
            let sums = kernels::moments(edges);
            let (edges, sum) = (Edges(edges, sums.weight()), sums.weighted_sum() - sums.weight());
            if received.len() > self.length {
                let loss = sub_mod(sum, residue, self.modulus());
                // Added bits can change the sum by up to 2n + 3.
                let mut losses = (0..3).map(|turns| loss + turns * self.modulus());
                let edge = losses.find_map(|loss| edges.added(count, loss))?;
                return Some((edge.min(self.length), 0));
            }
            let (gap, differing) = edges.lost(count, sub_mod(residue, sum, self.modulus()))?;
            Some(match gap {
                // After the closing 0, which is then the first of the lost bits.
                _ if gap > received.len() => (received.len(), differing << 1),
                _ if gap > 0 && received[gap - 1] => (gap, !differing),
                _ => (gap, differing),
            })
        })
    }
}

impl Build for Levenshtein {
    fn build(length: usize, _: &Params) -> Result<Self, BuildError> {
        Ok(Self { length: check_length(length)? })
    }
}

impl Family for Levenshtein {
    fn length(&self) -> usize {
        self.length
    }

    fn moduli(&self) -> Vec<u64> {
        vec![self.modulus()]
    }

    fn checksums(
        &self,
        word: &Bits,
        out: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> Result<(), Violation> {
        scratch.with_word(|edges, _| {
            kernels::differences(word, edges);
            out.push(kernels::moments(edges).weighted_sum() % self.modulus());
        });
        Ok(())
    }

    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        syndrome.check(self).ok()?;
        Some(Box::new(InEdges(Parity::standard(
            self.length,
            self.modulus(),
            syndrome.residues()[0],
        )?)))
    }

    fn trellis(&self) -> Option<Box<dyn Trellis>> {
        Some(Box::new(EdgeSum(self.length)))
    }
}

impl SingleDeletionCode for Levenshtein {
    fn find_slip(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        scratch: &mut Scratch,
    ) -> Option<Slip> {
        let (position, lost) = self.locate(received, syndrome, scratch)?;
        Some(match received.len() < self.length {
            true => Slip::Deleted { position, bit: lost & 1 == 1 },
            false => Slip::Inserted { position },
        })
    }
}

impl BurstCode for Levenshtein {
    fn channel(&self) -> &dyn BurstChannel {
        &Bursts::ONE_OR_TWO
    }

    fn propose(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        let (start, lost) =
            self.locate(received, syndrome, scratch).ok_or(DecodeError::NoCodeword)?;
        let added = received.len().saturating_sub(self.length);
        kernels::splice(
            received,
            start..start + added,
            lost.into(),
            self.length.saturating_sub(received.len()),
            word,
        );
        Ok(())
    }
}

/// The differences dᵢ are a VT word that carries the message.
#[derive(Debug)]
struct InEdges(Parity);

impl SimpleEmbedding for InEdges {
    #[inline]
    fn lengths(&self) -> (usize, usize) {
        (self.0.message_len(), self.0.length())
    }

    fn write(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), EncodeError> {
        self.0.embed_into(message, word, scratch).map(|()| kernels::sum_differences(word))
    }

    fn read(
        &self,
        word: &Bits,
        message: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        scratch.with_word(|edges, scratch| {
            kernels::differences(word, edges);
            self.0.extract_onto(edges, message, scratch)
        })
    }
}

/// A state is twice the sum so far, plus the last bit.
#[derive(Debug)]
struct EdgeSum(usize);

impl Trellis for EdgeSum {
    fn length(&self) -> usize {
        self.0
    }

    fn states(&self) -> usize {
        self.0.saturating_mul(4)
    }

    fn next(&self, position: usize, state: usize, bit: bool) -> Option<usize> {
        let gain = if (state % 2 == 1) != bit { position } else { 0 };
        Some((state / 2 + gain) % (2 * self.0) * 2 + usize::from(bit))
    }

    fn residues(&self, state: usize, out: &mut Syndrome) {
        out.push(((state / 2 + state % 2 * self.0) % (2 * self.0)) as u64);
    }
}
