//! The shifted differential VT code.

use crate::alphabet_size::AlphabetSize;
use crate::embedding::Embedding;
use crate::encode::DifferenceRows;
use crate::error::{BuildError, DecodeError, Violation};
use crate::order::Checks;
use crate::params::{Build, MAX_LENGTH, Params};
use crate::traits::{BoundedDeletionCode, Family, RowKind, StandardRow, locate_unchecked};
use crate::word::{Bits, Scratch, Slip, Syndrome, Window};
use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

/// The bounded row for symbols: it corrects one lost or added symbol out of q that is known to
/// within P positions. It is to [`DiffVt`](crate::DiffVt) what [`Svt`](crate::Svt) is to `Vt`.
///
/// Its syndrome has two residues, which depend on the window.
///
/// | window | first residue | second residue | bits |
/// | --- | --- | --- | --- |
/// | 3 or more | the sum of `DiffVt`, modulo qP | the parity of the *rises*, where xᵢ < xᵢ₊₁ | log q + log P + 1 |
/// | 1 or 2 | Σ xᵢ modulo q | the parity of the *inversions*, where i < j and xᵢ > xⱼ | log q + 1 |
///
/// Modulo q, the first residue gives the symbol. The rises then give its place as the bits of an
/// SVT code do, after Schoeny, Sala and Dolecek (2017). Two neighbouring places need less, since
/// swapping two different symbols changes the number of inversions by one.
///
/// ```
/// use burst_codes::{Alphabet, DiffSvt, prelude::*};
///
/// let size = AlphabetSize::new(3)?;
/// let params = Params::new().with_alphabet_size(size).with_window(4);
/// let row = DiffSvt::build(size.bits_for(9), &params)?;
/// assert_eq!(row.moduli(), [12, 2]);
///
/// let digits = Alphabet::of_size(size);
/// let syndrome = row.syndrome(digits.parse("201102210")?.word())?;
/// let received = digits.parse("20112210")?;
/// let mut word = Word::new();
/// row.correct_within(received.word(), &syndrome, (2..6).into(), &mut word, &mut Scratch::new())?;
/// assert_eq!(digits.format(&word), "201102210");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DiffSvt {
    length: usize,
    alphabet_size: AlphabetSize,
    window: usize,
}

impl DiffSvt {
    fn checks(&self) -> Checks {
        Checks::bounded(self.alphabet_size, self.window)
    }
}

impl Build for DiffSvt {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let alphabet_size = params.alphabet_size()?;
        alphabet_size.check_length(length)?;
        let window = params.window().ok_or(BuildError::Missing("the window P"))?;
        BuildError::check_range("the window P", window, 1..=MAX_LENGTH + 1)?;
        Ok(Self { length, alphabet_size, window })
    }
}

impl Family for DiffSvt {
    fn length(&self) -> usize {
        self.length
    }

    fn alphabet_size(&self) -> AlphabetSize {
        self.alphabet_size
    }

    fn moduli(&self) -> Vec<u64> {
        vec![self.checks().modulus(), 2]
    }

    fn checksums(
        &self,
        word: &Bits,
        out: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> Result<(), Violation> {
        let [sum, parity] =
            scratch.with_unpacked(self.alphabet_size, word, |row, _| self.checks().residues(row));
        out.push(sum);
        out.push(parity);
        Ok(())
    }

    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        syndrome.check(self).ok()?;
        let kinds = [RowKind::DiffSvt { window: self.window }];
        DifferenceRows::boxed(self.alphabet_size, self.length, &kinds, syndrome)
    }

    fn standard_row(&self) -> Option<StandardRow> {
        Some(StandardRow(RowKind::DiffSvt { window: self.window }))
    }
}

impl BoundedDeletionCode for DiffSvt {
    fn widest_window(&self) -> usize {
        self.window
    }

    fn find_slip_within(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        window: Window,
        scratch: &mut Scratch,
    ) -> Option<Slip> {
        let &[sum, parity] = syndrome.residues() else { return None };
        let is_lost = received.len() < self.length;
        scratch.with_unpacked(self.alphabet_size, received, |row, _| {
            let (slipped, wanted) = self.checks().compare([sum, parity], row, is_lost);
            let place = self.checks().fitting_places(slipped, wanted, window.range()).next()?;
            Some(slipped.slip_at(place))
        })
    }

    /// The slip is found by solving for both residues, so the word needs no second sum.
    fn locate_within(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        window: Window,
        scratch: &mut Scratch,
    ) -> Result<(Slip, Window), DecodeError> {
        // The full check allocates, so it runs only to word the error.
        if !syndrome.fits(&[self.checks().modulus(), 2]) {
            syndrome.check(self)?;
        }
        locate_unchecked(self, received, syndrome, window, scratch)
    }
}
