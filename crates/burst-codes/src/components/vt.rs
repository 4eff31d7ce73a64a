//! The Varshamov–Tenengolts code.

use super::sums::{SumTrellis, Summed};
use crate::alphabet_size::AlphabetSize;
use crate::channel::{Burst, BurstChannel, Bursts};
use crate::embedding::parity::Parity;
use crate::embedding::walk::Walk;
use crate::embedding::{Chain, Embedding, LimitedRow, paper_limit};
use crate::error::{BuildError, DecodeError, Violation};
use crate::math::{MAX_MODULUS, ceil_log2};
use crate::params::{Build, Params, check_length};
use crate::traits::{BurstCode, Family, SingleDeletionCode, Trellis, check_and_correct, undo_slip};
use crate::traits::{RowKind, StandardRow};
use crate::word::{Bits, Scratch, Slip, Syndrome, Window, Word, apply_slip};
use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;

/// How far above the paper's run limit the encoder makes use of a limit. A looser one would save
/// nothing, and would make the parity places hard to spread.
const USEFUL_SLACK: usize = 4;

/// The words with Σ i·xᵢ ≡ a, for a modulus above n: the paper's VTₐ(n) (Definition 1). It corrects
/// one deletion or insertion. The default modulus is n + 1.
///
/// Its encoder puts parity bits at positions 1, 2, 4, … and the message at the others, as other
/// implementations do.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let code = Code::coset(Vt::new(7)?, [5].into())?;
/// let sent = code.encode(&parse_word("1111")?)?;
/// assert_eq!(format_word(&sent), "0010111");
/// assert_eq!(format_word(code.decode(&parse_word("000111")?)?.message()), "1111");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Vt {
    length: usize,
    modulus: u64,
}

impl Vt {
    /// The family with a modulus from `length + 1` to 2^62.
    pub fn with_modulus(length: usize, modulus: u64) -> Result<Self, BuildError> {
        Self::build(length, &Params::new().with_modulus(modulus))
    }

    /// The encoder for the words of a coset whose runs are at most `run_limit` long.
    ///
    /// The message is made to keep a tighter limit, and the parity bits are spread so thin that
    /// they lengthen no run by more than the difference, which is called the *crowd*. The first
    /// flag length and crowd that work are taken. Stored codewords depend on that order.
    pub(crate) fn walk_and_parity(
        &self,
        residue: u64,
        run_limit: usize,
    ) -> Option<Chain<Walk, Parity>> {
        let run_limit = run_limit.min(paper_limit(self.length) + USEFUL_SLACK);
        let data_len = self.length.checked_sub(ceil_log2(self.modulus))?;
        let encoder = |flag_len: usize, crowd: usize| {
            let tighter = LimitedRow::new(0, 1, run_limit - crowd).ok()?;
            let walk = Walk::new(data_len, &[tighter], flag_len).ok()?;
            let parity = Parity::spread(self.length, self.modulus, residue, run_limit + 1, crowd)?;
            Some(Chain(walk.distrusting(), parity))
        };
        (1..=2).find_map(|flag_len| (1..run_limit).find_map(|crowd| encoder(flag_len, crowd)))
    }
}

impl Build for Vt {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let sound = check_length(length)? as u64 + 1;
        let least = if params.is_unchecked() { 1 } else { sound };
        let modulus = params.modulus().unwrap_or(sound);
        BuildError::check_wide("the VT modulus", modulus, least, MAX_MODULUS)?;
        Ok(Self { length, modulus })
    }
}

impl Family for Vt {
    #[inline]
    fn length(&self) -> usize {
        self.length
    }

    fn moduli(&self) -> Vec<u64> {
        vec![self.modulus]
    }

    #[inline]
    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        out.push(kernels::moments(word).weighted_sum() % self.modulus);
        Ok(())
    }

    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        syndrome.check(self).ok()?;
        Some(Box::new(Parity::standard(self.length, self.modulus, syndrome.residues()[0])?))
    }

    fn trellis(&self) -> Option<Box<dyn Trellis>> {
        SumTrellis::boxed(self.length, self.modulus, 1)
    }

    fn standard_row(&self) -> Option<StandardRow> {
        Some(StandardRow(RowKind::Vt { modulus: self.modulus, run_limit: None }))
    }
}

impl SingleDeletionCode for Vt {
    #[inline]
    fn find_slip(&self, received: &Bits, syndrome: &Syndrome, _: &mut Scratch) -> Option<Slip> {
        let &[residue] = syndrome.residues() else { return None };
        let summed = Summed::whole(received, self.length);
        summed
            .find(false, residue, self.modulus)
            .or_else(|| summed.find(true, residue, self.modulus))
    }

    /// The slip is found by solving for the residue, so the word needs no second sum.
    #[inline]
    fn correct_slip(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Window, DecodeError> {
        // The full check allocates, so it runs only to word the error.
        if !matches!(syndrome.residues(), &[residue] if residue < self.modulus) {
            syndrome.check(self)?;
        }
        undo_slip(self, received, syndrome, word, scratch)
    }

    fn run_limited_encoder(
        &self,
        syndrome: &Syndrome,
        run_limit: usize,
    ) -> Option<Box<dyn Embedding>> {
        syndrome.check(self).ok()?;
        if run_limit >= self.length {
            return self.coset_encoder(syndrome);
        }
        Some(Box::new(self.walk_and_parity(syndrome.residues()[0], run_limit)?))
    }
}

impl BurstCode for Vt {
    fn channel(&self) -> &dyn BurstChannel {
        &Bursts::SINGLE
    }

    fn propose(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        let slip = self.find_slip(received, syndrome, scratch);
        apply_slip(slip, received, AlphabetSize::BITS, word).ok_or(DecodeError::NoCodeword)?;
        Ok(())
    }

    fn correct_into(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Option<Burst>, DecodeError> {
        check_and_correct(self, received, syndrome, word, scratch, |word, scratch| {
            let run = self.correct_slip(received, syndrome, word, scratch)?;
            // A burst is reported at the last place where it can lie, as `Burst::between` does.
            Ok(Burst::consecutive(run.end() - 1, self.length, received))
        })
    }
}
