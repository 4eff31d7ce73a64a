//! Levenshtein's code for one or two adjacent deletions.
//!
//! Put a 0 on each side of the word, and let edge i be the xor of the bits on either side of gap i.
//! Edge i has weight i in the checksum. Losing a bits merges a + 1 edges into their xor, which
//! comes to losing one of a few patterns of edges. Each pattern changes the checksum by its own set
//! of values, and within a set the value gives the place.

use super::sums::{after, at_cost};
use crate::channel::{BurstChannel, Bursts};
use crate::embedding::parity::Parity;
use crate::embedding::{Embedding, SimpleEmbedding};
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

/// Added bits can raise the checksum by up to 2n + 3, which is below three times the modulus 2n.
const TURNS: u64 = 3;

/// The edges of a received word.
struct Edges<'a> {
    bits: &'a Bits,
    ones: u64,
}

/// Where bits were lost, as the edges show it.
struct Gap {
    edge: usize,
    /// Which of the lost bits differ from the bit before the gap, the first lowest.
    differing: u8,
}

/// Where a received word lost or gained its one or two bits.
struct Located {
    start: usize,
    /// The lost bits, the first lowest. Higher bits mean nothing.
    lost: u8,
}

impl Edges<'_> {
    /// The first edge that has `count` edges equal to `value` before it.
    fn after(&self, value: bool, count: u64) -> Option<usize> {
        after(self.bits, value, count)
    }

    /// The edge equal to `value` that has `rank` such edges before it.
    fn nth(&self, value: bool, rank: u64) -> Option<usize> {
        Some(self.after(value, rank + 1)? - 1)
    }

    /// `start`, if the `len` edges from there are `pattern`.
    fn holding(&self, start: usize, pattern: u64, len: usize) -> Option<usize> {
        let end = start + len;
        if end > self.bits.len() || kernels::read_int(self.bits, start..end) != pattern {
            return None;
        }
        Some(start)
    }

    /// Where one lost bit belongs, if putting it back raises the checksum by `gain`.
    fn one_lost(&self, gain: u64) -> Option<Gap> {
        if gain <= self.ones {
            // The edge 0 was lost. Putting it back moves each later 1 up by one place.
            return Some(Gap { edge: self.after(true, self.ones - gain)?, differing: 0b0 });
        }
        // The edges 11 became 0.
        let cost = gain - self.ones - 1;
        Some(Gap { edge: at_cost(self.bits, false, cost)?, differing: 0b1 })
    }

    /// Where two lost bits belong, if putting them back raises the checksum by `gain`.
    fn two_lost(&self, gain: u64) -> Option<Gap> {
        if gain <= 2 * self.ones {
            let ones_before = self.ones - gain.div_ceil(2);
            return if gain.is_multiple_of(2) {
                // The edges 00 were lost.
                Some(Gap { edge: self.after(true, ones_before)?, differing: 0b00 })
            } else {
                // The edges 010 became 1.
                Some(Gap { edge: self.nth(true, ones_before)?, differing: 0b10 })
            };
        }
        let rest = gain - 2 * self.ones - 1;
        let zeros_before = rest / 2;
        if rest.is_multiple_of(2) {
            // The edges 11 were lost.
            Some(Gap { edge: self.after(false, zeros_before)?, differing: 0b01 })
        } else {
            // The edges 101 became 0.
            Some(Gap { edge: self.nth(false, zeros_before)?, differing: 0b11 })
        }
    }

    /// The edge from which one added bit must go for the checksum to fall by `loss`.
    ///
    /// The patterns are those of [`one_lost`](Self::one_lost). The loss names one place for each,
    /// and the edges at that place tell whether the pattern is there.
    fn one_added(&self, loss: u64) -> Option<usize> {
        let added_0 = || {
            let ones_before = self.ones.checked_sub(loss)?;
            self.holding(self.after(true, ones_before)?, 0b0, 1)
        };
        let made_11 = || {
            let cost = (loss + 1).checked_sub(self.ones)?;
            self.holding(at_cost(self.bits, false, cost)?, 0b11, 2)
        };
        added_0().or_else(made_11)
    }

    /// As [`one_added`](Self::one_added), with the patterns of [`two_lost`](Self::two_lost).
    fn two_added(&self, loss: u64) -> Option<usize> {
        let ones_before = self.ones.checked_sub(loss.div_ceil(2));
        let zeros_before = (loss.div_ceil(2) + 1).checked_sub(self.ones);
        if loss.is_multiple_of(2) {
            let added_00 = || self.holding(self.after(true, ones_before?)?, 0b00, 2);
            let made_101 =
                || self.holding(self.nth(false, zeros_before?)?.checked_sub(1)?, 0b101, 3);
            added_00().or_else(made_101)
        } else {
            let made_010 = || self.holding(self.nth(true, ones_before?)?.checked_sub(1)?, 0b010, 3);
            let added_11 = || self.holding(self.after(false, zeros_before?)?, 0b11, 2);
            made_010().or_else(added_11)
        }
    }
}

impl Gap {
    /// The lost bits themselves, and their place in `received`.
    fn in_word(self, received: &Bits) -> Located {
        if self.edge > received.len() {
            // The gap is after the closing 0, which is then the first of the lost bits.
            return Located { start: received.len(), lost: self.differing << 1 };
        }
        let follows_one = self.edge > 0 && received[self.edge - 1];
        let lost = if follows_one { !self.differing } else { self.differing };
        Located { start: self.edge, lost }
    }
}

impl Levenshtein {
    fn modulus(&self) -> u64 {
        2 * self.length as u64
    }

    fn locate(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        scratch: &mut Scratch,
    ) -> Option<Located> {
        let &[residue] = syndrome.residues() else { return None };
        if !(1..=2).contains(&received.len().abs_diff(self.length)) {
            return None;
        }
        scratch.with_word(|edges, scratch| {
            scratch.with_word(|with_leading_zero, _| {
                kernels::splice(received, 0..0, 0, 1, with_leading_zero);
                kernels::differences(with_leading_zero, edges);
            });
            self.locate_by_edges(received, edges, residue)
        })
    }

    fn locate_by_edges(&self, received: &Bits, edges: &Bits, residue: u64) -> Option<Located> {
        let sums = kernels::moments(edges);
        // The kernel gives the first edge the weight 1, and here it has the weight 0.
        let checksum = sums.weighted_sum() - sums.weight();
        let edges = Edges { bits: edges, ones: sums.weight() };
        let is_single = received.len().abs_diff(self.length) == 1;

        if received.len() < self.length {
            let gain = sub_mod(residue, checksum, self.modulus());
            let gap = if is_single { edges.one_lost(gain) } else { edges.two_lost(gain) };
            return Some(gap?.in_word(received));
        }
        let least_loss = sub_mod(checksum, residue, self.modulus());
        let edge = (0..TURNS).find_map(|turns| {
            let loss = least_loss + turns * self.modulus();
            if is_single { edges.one_added(loss) } else { edges.two_added(loss) }
        })?;
        Some(Located { start: edge.min(self.length), lost: 0 })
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
        let parity = Parity::standard(self.length, self.modulus(), syndrome.residues()[0])?;
        Some(Box::new(InEdges(parity)))
    }

    fn trellis(&self) -> Option<Box<dyn Trellis>> {
        Some(Box::new(EdgeSum { length: self.length }))
    }
}

impl SingleDeletionCode for Levenshtein {
    fn find_slip(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        scratch: &mut Scratch,
    ) -> Option<Slip> {
        let Located { start, lost } = self.locate(received, syndrome, scratch)?;
        if received.len() < self.length {
            Some(Slip::Deleted { position: start, bit: lost & 1 == 1 })
        } else {
            Some(Slip::Inserted { position: start })
        }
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
        let Located { start, lost } =
            self.locate(received, syndrome, scratch).ok_or(DecodeError::NoCodeword)?;
        let added_len = received.len().saturating_sub(self.length);
        let lost_len = self.length.saturating_sub(received.len());
        kernels::splice(received, start..start + added_len, lost.into(), lost_len, word);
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
        self.0.embed_into(message, word, scratch)?;
        kernels::sum_differences(word);
        Ok(())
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
struct EdgeSum {
    length: usize,
}

impl Trellis for EdgeSum {
    fn length(&self) -> usize {
        self.length
    }

    fn states(&self) -> usize {
        self.length.saturating_mul(4)
    }

    fn next(&self, position: usize, state: usize, bit: bool) -> Option<usize> {
        let last_bit = state % 2 == 1;
        let gain = if last_bit == bit { 0 } else { position };
        let sum = (state / 2 + gain) % (2 * self.length);
        Some(2 * sum + usize::from(bit))
    }

    fn residues(&self, state: usize, out: &mut Syndrome) {
        // A last bit of 1 differs from the closing 0, and that edge has the weight n.
        let last_edge = (state % 2) * self.length;
        let sum = (state / 2 + last_edge) % (2 * self.length);
        out.push(sum as u64);
    }
}
