//! The shifted Varshamov–Tenengolts code.

use super::sums::{SumTrellis, Summed};
use crate::embedding::Embedding;
use crate::embedding::parity::Parity;
use crate::error::{BuildError, DecodeError, Violation};
use crate::params::{Build, MAX_LENGTH, Params, check_length};
use crate::traits::{BoundedDeletionCode, Family, Trellis, locate_unchecked};
use crate::traits::{RowKind, StandardRow};
use crate::word::{Bits, Scratch, Slip, Syndrome, Window};
use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;

/// The words with Σ i·xᵢ ≡ c (mod P) and Σ xᵢ ≡ d (mod 2): the paper's SVT_{c,d}(n, P)
/// (Construction 1). It corrects a deletion that is known to within P positions, by Algorithm 2.
///
/// Its syndrome is `[c, d]`. As a row, it takes the window that the locating row needs.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let svt = Svt::with_window(256, 11)?;
/// let encoder = svt.coset_encoder(&[3, 1].into()).expect("the word is longer than the window");
/// assert_eq!(encoder.message_len(), 251);
/// # Ok::<(), BuildError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Svt {
    length: usize,
    window: usize,
}

impl Svt {
    /// The family for windows of `window` positions.
    pub fn with_window(length: usize, window: usize) -> Result<Self, BuildError> {
        let window = BuildError::check_range("the window P", window, 1..=MAX_LENGTH + 1)?;
        Ok(Self { length: check_length(length)?, window })
    }
}

impl Build for Svt {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let window = params.window().ok_or(BuildError::Missing("the window P"))?;
        Self::with_window(length, window)
    }
}

impl Family for Svt {
    #[inline]
    fn length(&self) -> usize {
        self.length
    }

    fn moduli(&self) -> Vec<u64> {
        vec![self.window as u64, 2]
    }

    #[inline]
    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        let sums = kernels::moments(word);
        out.push(sums.weighted_sum() % self.window as u64);
        out.push(sums.weight() % 2);
        Ok(())
    }

    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        syndrome.check(self).ok()?;
        let &[residue, parity] = syndrome.residues() else { return None };
        Some(Box::new(Parity::balanced(self.length, self.window as u64, residue, parity)?))
    }

    fn trellis(&self) -> Option<Box<dyn Trellis>> {
        SumTrellis::boxed(self.length, self.window as u64, 2)
    }

    fn standard_row(&self) -> Option<StandardRow> {
        Some(StandardRow(RowKind::Svt { window: self.window }))
    }
}

impl BoundedDeletionCode for Svt {
    #[inline]
    fn widest_window(&self) -> usize {
        self.window
    }

    #[inline]
    fn find_slip_within(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        window: Window,
        _: &mut Scratch,
    ) -> Option<Slip> {
        let &[residue, parity] = syndrome.residues() else { return None };
        let summed = Summed::within(received, self.length, window)?;
        let slipped_bit = summed.weight % 2 != parity;
        summed.find(slipped_bit, residue, self.window as u64)
    }

    /// The slip is found by solving for both residues, so the word needs no second sum.
    #[inline]
    fn locate_within(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        window: Window,
        scratch: &mut Scratch,
    ) -> Result<(Slip, Window), DecodeError> {
        // The full check allocates, so it runs only to word the error.
        if !matches!(syndrome.residues(), &[residue, 0 | 1] if residue < self.window as u64) {
            syndrome.check(self)?;
        }
        locate_unchecked(self, received, syndrome, window, scratch)
    }
}
