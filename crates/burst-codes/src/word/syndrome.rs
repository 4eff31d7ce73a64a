//! The values of a family's checksums.

use alloc::vec::Vec;
use serde::{Deserialize, Serialize};

/// One residue for each of a family's [`moduli`](crate::Family::moduli). It names a coset.
///
/// A composition lists its parts' residues in order: rows from the top, levels as written.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let word = parse_word("0010111")?;
/// assert_eq!(Svt::with_window(7, 5)?.syndrome(&word)?, Syndrome::from([1, 0]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Syndrome(Vec<u64>);

impl Syndrome {
    /// The residues.
    #[inline]
    pub fn residues(&self) -> &[u64] {
        &self.0
    }

    /// Appends a residue.
    #[inline]
    pub fn push(&mut self, residue: u64) {
        self.0.push(residue);
    }

    /// Replaces the residues, keeping the allocation.
    #[inline]
    pub fn set(&mut self, residues: &[u64]) {
        self.0.clear();
        // There are too few for a call to `memcpy` to pay.
        self.0.extend(residues.iter().copied());
    }

    /// Whether it has one residue for each of `moduli`, and each is below its modulus.
    #[inline]
    pub fn fits(&self, moduli: &[u64]) -> bool {
        self.0.len() == moduli.len()
            && self.0.iter().zip(moduli).all(|(residue, modulus)| residue < modulus)
    }
}

impl<const N: usize> From<[u64; N]> for Syndrome {
    fn from(residues: [u64; N]) -> Self {
        Self(residues.into())
    }
}

impl FromIterator<u64> for Syndrome {
    fn from_iter<I: IntoIterator<Item = u64>>(residues: I) -> Self {
        Self(residues.into_iter().collect())
    }
}
