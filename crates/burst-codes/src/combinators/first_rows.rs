//! The locating rows of every level, without the other rows.

use super::Shares;
use super::rows::{check_array, check_row_alphabet};
use crate::alphabet_size::AlphabetSize;
use crate::embedding::{Constraint, LimitedRow};
use crate::error::{BuildError, DecodeError, LengthError, Violation};
use crate::params::{Build, Dim, MAX_BURST, Params, RunLimitHint};
use crate::run_length::universal_limit;
use crate::traits::{Family, SingleDeletionCode};
use crate::word::{Bits, Scratch, Syndrome, Window, Word};
use alloc::vec::Vec;
use burst_bits as kernels;
use core::marker::PhantomData;

/// In the paper, Levenshtein's code corrects bursts of 1 and 2 bits, so the arrays begin at 3 rows.
const LOWEST_LEVEL: usize = 3;

/// The words in which, for each i from 3 to `B`, the first row of the i-row array is a word of `C`.
/// A run limit in `C` defaults to the paper's N_b.
///
/// It is not a burst code: after a burst of 3 to `B` bits it restores one row, and finds the
/// column. Its words come from the embedding of its [`constraint`](Family::constraint), each with
/// its own syndrome.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let family = FirstRows::<RunLimited<Vt>, U4>::new(120)?;
/// let sent = family.constraint()?.into_embedding(120)?.embed(&Word::repeat(false, 119))?;
/// let received = Burst::new(40, 4, Bits::empty())?.apply(&sent)?;
/// let mut row = Word::new();
/// let syndrome = family.syndrome(&sent)?;
/// let columns = family.locate(&received, &syndrome, &mut row, &mut Scratch::new())?;
/// assert!(columns.range().contains(&10));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct FirstRows<C, B> {
    length: usize,
    /// The first row of each level, from the lowest.
    codes: Vec<C>,
    shares: Shares,
    size: PhantomData<B>,
}

impl<C: SingleDeletionCode, B: Dim> FirstRows<C, B> {
    /// Sets `row` to the sent first row of the level that the received length picks, and returns
    /// the columns where that row may have slipped.
    pub fn locate(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        row: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Window, DecodeError> {
        self.shares.check(syndrome, self)?;
        let level = received.len().abs_diff(self.length);
        if !(LOWEST_LEVEL..LOWEST_LEVEL + self.codes.len()).contains(&level) {
            return Err(DecodeError::length(self.length, received.len()));
        }
        let index = level - LOWEST_LEVEL;
        scratch.with_word(|damaged, scratch| {
            kernels::row(received, level, 0, damaged);
            scratch.with_syndrome(self.shares.of(index, syndrome), |share, scratch| {
                self.codes[index].correct_slip(damaged, share, row, scratch)
            })
        })
    }

    /// Each level's number of rows, and the code of its first row.
    fn levels(&self) -> impl Iterator<Item = (usize, &C)> {
        (LOWEST_LEVEL..).zip(&self.codes)
    }
}

impl<C: SingleDeletionCode + Build, B: Dim> Build for FirstRows<C, B> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let burst = B::value(params)?;
        BuildError::check_range("the largest level b", burst, LOWEST_LEVEL..=MAX_BURST)?;
        check_array(length, burst)?;

        let limit = universal_limit(length, burst);
        let params = params.hinting(|hints| hints.run_limit = RunLimitHint::Given(limit));
        let mut codes = Vec::new();
        for level in LOWEST_LEVEL..=burst {
            let code = C::build(length.div_ceil(level), &params)?;
            check_row_alphabet(&code, AlphabetSize::BITS)?;
            codes.push(code);
        }
        let shares = Shares::new(codes.iter().map(|code| code.moduli().len()));
        Ok(Self { length, codes, shares, size: PhantomData })
    }
}

impl<C: SingleDeletionCode, B: Dim> Family for FirstRows<C, B> {
    fn length(&self) -> usize {
        self.length
    }

    fn moduli(&self) -> Vec<u64> {
        self.codes.iter().flat_map(Family::moduli).collect()
    }

    fn checksums(
        &self,
        word: &Bits,
        out: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> Result<(), Violation> {
        LengthError::check(self.length, word.len())?;
        scratch.with_word(|row, scratch| {
            self.levels().try_for_each(|(level, code)| {
                kernels::row(word, level, 0, row);
                code.checksums(row, out, scratch)
            })
        })
    }

    fn constraint(&self) -> Result<Constraint, BuildError> {
        let mut all = Constraint::none();
        for (level, code) in self.levels() {
            let own = code.constraint()?;
            if let Some(limit) = own.plain_limit() {
                let first_row = LimitedRow::new(0, level, limit)?;
                all = all.and(Constraint::runs([first_row]))?;
            } else if own.needs_no_embedding() {
                all = all.and(own)?;
            } else {
                return Err(BuildError::Invalid(
                    "the first rows overlap, so they can share only a run limit".into(),
                ));
            }
        }
        Ok(all)
    }
}
