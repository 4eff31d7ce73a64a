//! A family from one function.

use crate::error::{BuildError, Violation};
use crate::math::MAX_MODULUS;
use crate::params::check_length;
use crate::traits::Family;
use crate::word::{Bits, Scratch, Syndrome};
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

/// A family from one function: the residue of a word is its value modulo `modulus`.
///
/// ```
/// use burst_codes::{Checksum, Searched, prelude::*};
///
/// // VT, as a first draft would write it.
/// let draft = Checksum::new(16, 17, |word| word.iter_ones().map(|i| i as u64 + 1).sum())?;
/// let draft = Searched::with_channel(draft, Deletions::exactly(1)?.or_insertions())?;
/// let sent = parse_word("0110 1001 1100 0101")?;
/// assert_eq!(draft.correct(&sent[1..], &draft.syndrome(&sent)?)?.codeword(), sent);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Checksum<F> {
    length: usize,
    modulus: u64,
    value: F,
}

impl<F: Fn(&Bits) -> u64 + Send + Sync> Checksum<F> {
    /// The family of words of `length` bits.
    pub fn new(length: usize, modulus: u64, value: F) -> Result<Self, BuildError> {
        Ok(Self {
            length: check_length(length)?,
            modulus: BuildError::check_wide("the modulus", modulus, 1, MAX_MODULUS)?,
            value,
        })
    }
}

impl<F> fmt::Debug for Checksum<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checksum")
            .field("length", &self.length)
            .field("modulus", &self.modulus)
            .finish()
    }
}

impl<F: Fn(&Bits) -> u64 + Send + Sync> Family for Checksum<F> {
    fn length(&self) -> usize {
        self.length
    }

    fn moduli(&self) -> Vec<u64> {
        vec![self.modulus]
    }

    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        out.push((self.value)(word) % self.modulus);
        Ok(())
    }
}
