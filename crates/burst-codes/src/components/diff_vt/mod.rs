//! The differential VT code.

mod parity;

use crate::alphabet_size::AlphabetSize;
use crate::channel::{BurstChannel, Bursts};
use crate::embedding::Embedding;
use crate::encode::DifferenceRows;
use crate::error::{BuildError, DecodeError, Violation};
use crate::order::Checks;
use crate::params::{Build, Params};
use crate::traits::{BurstCode, Family, RowKind, SingleDeletionCode, StandardRow, undo_slip};
use crate::word::{Bits, Scratch, Slip, Syndrome, Window, Word};
use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use parity::WholeSymbolParity;

/// The words of n symbols out of q whose differences dᵢ = xᵢ − xᵢ₊₁ mod q have Σ i·dᵢ ≡ a (mod qn),
/// with xₙ₊₁ = 0. It corrects one lost or added symbol, and can be the locating row of an array of
/// symbols. After Nguyen, Cai and Siegel (arXiv:2311.04578).
///
/// [`OverAlphabet`](crate::OverAlphabet) or [`Aligned`](crate::Aligned) sets q. If that is a power
/// of two, the encoder spends ⌈log_q n⌉ + 1 whole symbols. Otherwise it spends about log(qn) bits,
/// and less than one bit more for rounding.
///
/// ```
/// use burst_codes::{Aligned, DiffVt, prelude::*};
///
/// // 150 bases of two bits.
/// let code = Code::<Aligned<DiffVt, U2>>::new(2 * 150)?;
/// assert_eq!(code.redundancy(), 10);
/// let message = Word::repeat(true, code.message_len());
/// assert_eq!(code.decode(&code.encode(&message)?[2..])?.message(), message);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DiffVt {
    /// The number n of symbols in a word.
    count: usize,
    alphabet_size: AlphabetSize,
    channel: Bursts,
}

impl DiffVt {
    fn checks(&self) -> Checks {
        Checks::locating(self.alphabet_size, self.count)
    }

    fn encoder(&self, syndrome: &Syndrome, run_limit: Option<usize>) -> Option<Box<dyn Embedding>> {
        syndrome.check(self).ok()?;
        let kinds = [RowKind::DiffVt { run_limit }];
        DifferenceRows::boxed(self.alphabet_size, self.length(), &kinds, syndrome)
    }
}

impl Build for DiffVt {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let alphabet_size = params.alphabet_size()?;
        let count = alphabet_size.check_length(length)?;
        Ok(Self { count, alphabet_size, channel: Bursts::of_symbols(1, alphabet_size)? })
    }
}

impl Family for DiffVt {
    fn length(&self) -> usize {
        self.alphabet_size.bits_for(self.count)
    }

    fn alphabet_size(&self) -> AlphabetSize {
        self.alphabet_size
    }

    fn moduli(&self) -> Vec<u64> {
        vec![self.checks().modulus()]
    }

    fn checksums(
        &self,
        word: &Bits,
        out: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> Result<(), Violation> {
        let [sum, _] =
            scratch.with_unpacked(self.alphabet_size, word, |row, _| self.checks().residues(row));
        out.push(sum);
        Ok(())
    }

    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        if !self.alphabet_size.is_power_of_two() {
            return self.encoder(syndrome, None);
        }
        // The general encoder would often spend less, but stored words were written by this one.
        syndrome.check(self).ok()?;
        let residue = syndrome.residues()[0];
        Some(Box::new(WholeSymbolParity::new(self.alphabet_size, self.count, residue)))
    }

    fn standard_row(&self) -> Option<StandardRow> {
        Some(StandardRow(RowKind::DiffVt { run_limit: None }))
    }
}

impl SingleDeletionCode for DiffVt {
    fn find_slip(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        scratch: &mut Scratch,
    ) -> Option<Slip> {
        let &[residue] = syndrome.residues() else { return None };
        let is_lost = received.len() < self.length();
        scratch.with_unpacked(self.alphabet_size, received, |row, _| {
            let (slipped, wanted) = self.checks().compare([residue, 0], row, is_lost);
            Some(slipped.slip_at(self.checks().locate(slipped, wanted)?))
        })
    }

    fn run_limited_encoder(
        &self,
        syndrome: &Syndrome,
        run_limit: usize,
    ) -> Option<Box<dyn Embedding>> {
        self.encoder(syndrome, Some(run_limit))
    }

    /// The slip is found by solving for the residue, so the word needs no second sum.
    fn correct_slip(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Window, DecodeError> {
        // The full check allocates, so it runs only to word the error.
        if !syndrome.fits(&[self.checks().modulus()]) {
            syndrome.check(self)?;
        }
        if !self.alphabet_size.admits(received) {
            return Err(DecodeError::Symbol);
        }
        undo_slip(self, received, syndrome, word, scratch)
    }
}

impl BurstCode for DiffVt {
    fn channel(&self) -> &dyn BurstChannel {
        &self.channel
    }

    fn propose(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        undo_slip(self, received, syndrome, word, scratch).map(drop)
    }
}
