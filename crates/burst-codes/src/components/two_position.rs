//! The code of Cheng et al. for a deletion at one of two neighbouring positions.

use crate::embedding::{Embedding, SimpleEmbedding};
use crate::error::{BuildError, DecodeError, EncodeError, Violation};
use crate::math::sub_mod;
use crate::params::{Build, Params, check_length};
use crate::traits::{BoundedDeletionCode, Family, Trellis};
use crate::word::{Bits, Scratch, Slip, Syndrome, Window, Word};
use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;

/// The words whose sum with weights 1, 2, 1, 2, … is a (mod 3). It corrects a deletion that is
/// known to within two positions, for log 3 bits.
///
/// ```
/// use burst_codes::prelude::*;
///
/// assert_eq!(TwoPosition::new(7)?.syndrome(&parse_word("0010111")?)?, [2].into());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TwoPosition {
    length: usize,
}

/// Two positions leave at most three words to tell apart.
const MODULUS: u64 = 3;

/// The bits of a machine word that have the weight 2.
const ODD_POSITIONS: u64 = 0xaaaa_aaaa_aaaa_aaaa;

fn weight_at(position: usize) -> u64 {
    1 + position as u64 % 2
}

/// The checksum of `bits` if they stood from `position` on. Moving a bit by one doubles its weight.
fn sum_from(bits: &Bits, position: usize) -> u64 {
    let sum_of_chunk = |start: usize| {
        let chunk = kernels::read_int(bits, start..bits.len().min(start + 64));
        u64::from(chunk.count_ones() + (chunk & ODD_POSITIONS).count_ones())
    };
    let from_zero: u64 = (0..bits.len()).step_by(64).map(sum_of_chunk).sum();
    from_zero * weight_at(position) % MODULUS
}

impl Build for TwoPosition {
    fn build(length: usize, _: &Params) -> Result<Self, BuildError> {
        Ok(Self { length: check_length(length)? })
    }
}

impl Family for TwoPosition {
    fn length(&self) -> usize {
        self.length
    }

    fn moduli(&self) -> Vec<u64> {
        vec![MODULUS]
    }

    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        out.push(sum_from(word, 0));
        Ok(())
    }

    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        syndrome.check(self).ok()?;
        Some(Box::new(LeadingPair {
            message_len: self.length.checked_sub(2)?,
            residue: syndrome.residues()[0],
        }))
    }

    fn trellis(&self) -> Option<Box<dyn Trellis>> {
        Some(Box::new(SumModThree(self.length)))
    }
}

impl BoundedDeletionCode for TwoPosition {
    fn widest_window(&self) -> usize {
        2
    }

    /// Outside the window the sent word is known. What is missing from the sum there picks one of
    /// the at most three stretches that can lie inside.
    fn find_slip_within(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        window: Window,
        _: &mut Scratch,
    ) -> Option<Slip> {
        let &[residue] = syndrome.residues() else { return None };
        let deleted = received.len() < self.length;
        let start = window.start();
        let end = window.end().checked_sub(deleted.into())?;
        let stretch = received.get(start..end).filter(|stretch| stretch.len() <= 3)?;
        // The weights repeat after two places, so a move to the left counts as one to the right.
        let outside = sum_from(&received[..start], 0) + sum_from(&received[end..], end + 1);
        let inside = sub_mod(residue, outside, MODULUS);

        for cut in 0..window.width() {
            // The slip is tried after `cut` bits of the stretch. An added bit is left out.
            let position = start + cut;
            let resumed = cut + usize::from(!deleted);
            let before = sum_from(&stretch[..cut], start);
            let after = sum_from(&stretch[resumed..], start + resumed + 1);
            let missing = sub_mod(inside, before + after, MODULUS);
            if deleted && (missing == 0 || missing == weight_at(position)) {
                return Some(Slip::Deleted { position, bit: missing != 0 });
            }
            if !deleted && missing == 0 {
                return Some(Slip::Inserted { position });
            }
        }
        None
    }
}

/// The first two bits, of weights 1 and 2, hold what the message's sum lacks.
#[derive(Debug)]
struct LeadingPair {
    message_len: usize,
    residue: u64,
}

impl SimpleEmbedding for LeadingPair {
    #[inline]
    fn lengths(&self) -> (usize, usize) {
        (self.message_len, self.message_len + 2)
    }

    fn write(&self, message: &Bits, word: &mut Word, _: &mut Scratch) -> Result<(), EncodeError> {
        let lack = sub_mod(self.residue, sum_from(message, 2), MODULUS);
        kernels::splice(message, 0..0, lack.into(), 2, word);
        Ok(())
    }

    fn read(&self, word: &Bits, message: &mut Word, _: &mut Scratch) -> Result<(), DecodeError> {
        // Two ones add 3, which the encoder writes as two zeros.
        if word[..2].all() {
            return Err(DecodeError::NoMessage);
        }
        kernels::append(message, &word[2..]);
        Ok(())
    }
}

/// The trellis for words of this length. A state is the sum so far.
#[derive(Debug)]
struct SumModThree(usize);

impl Trellis for SumModThree {
    fn length(&self) -> usize {
        self.0
    }

    fn states(&self) -> usize {
        MODULUS as usize
    }

    fn next(&self, position: usize, state: usize, bit: bool) -> Option<usize> {
        let gain = usize::from(bit) * weight_at(position) as usize;
        Some((state + gain) % self.states())
    }

    fn residues(&self, state: usize, out: &mut Syndrome) {
        out.push(state as u64);
    }
}
