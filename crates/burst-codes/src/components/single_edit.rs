//! Levenshtein's code for one edit.

use super::Vt;
use crate::channel::{BurstChannel, Bursts};
use crate::embedding::Embedding;
use crate::embedding::parity::Parity;
use crate::error::{BuildError, DecodeError};
use crate::math::sub_mod;
use crate::params::{Build, Params, check_length};
use crate::traits::{BurstCode, Family};
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::boxed::Box;
use burst_bits as kernels;

/// The words with Σ i·xᵢ ≡ a (mod 2n + 1). It corrects one lost, added or flipped bit.
///
/// Its encoder has the layout of the program VT_codes: parity bits at the powers of two and at n,
/// or at n − 1 if n is a power of two.
///
/// ```
/// use burst_codes::{SingleEdit, prelude::*};
///
/// let code = Code::<SingleEdit>::new(1000)?;
/// assert_eq!(code.redundancy(), 11);
/// let message = Word::repeat(false, 989);
/// let mut received = code.encode(&message)?;
/// received.set(500, true);
/// assert_eq!(code.decode(&received)?.message(), message);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SingleEdit(Vt);

impl SingleEdit {
    fn modulus(&self) -> u64 {
        2 * self.length() as u64 + 1
    }
}

impl Build for SingleEdit {
    fn build(length: usize, _: &Params) -> Result<Self, BuildError> {
        let modulus = 2 * check_length(length)? as u64 + 1;
        Vt::with_modulus(length, modulus).map(Self)
    }
}

impl Family for SingleEdit {
    crate::forward!(self => self.0; Family; changes coset_encoder);

    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        syndrome.check(self).ok()?;
        let parity = Parity::standard(self.length(), self.modulus(), syndrome.residues()[0])?;
        Some(Box::new(parity.greedy()))
    }
}

impl BurstCode for SingleEdit {
    fn channel(&self) -> &dyn BurstChannel {
        &Bursts::ONE_EDIT
    }

    fn propose(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        if received.len() != self.length() {
            return self.0.propose(received, syndrome, word, scratch);
        }
        let &[residue] = syndrome.residues() else { return Err(DecodeError::NoCodeword) };
        // A flip at i leaves the sum short by i, or long by i.
        let lack = sub_mod(residue, kernels::moments(received).weighted_sum(), self.modulus());
        let place = lack.min(self.modulus() - lack) as usize;
        let at = place.checked_sub(1).ok_or(DecodeError::NoCodeword)?;
        kernels::splice(received, at..place, (!received[at]).into(), 1, word);
        Ok(())
    }
}
