//! Two locating rows that pin a burst to one column together.

use super::Interleaved;
use super::rows::check_row_alphabet;
use super::ternary::{Ternary, has_equal_columns};
use crate::alphabet_size::AlphabetSize;
use crate::embedding::Constraint;
use crate::error::{BuildError, DecodeError, LengthError, Violation};
use crate::interleaver::{Interleaver, Pivot};
use crate::params::{Build, Dim, Hints, MAX_BURST, Params};
use crate::traits::{BoundedDeletionCode, BurstCode, Family, Parts, SingleDeletionCode};
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use typenum::{U0, U2};

/// An [`Interleaved`] code whose first two rows are `First`s, and in those two rows no column
/// equals the next. Their two runs then share at most one column, so `Rest` needs a window of only
/// two.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let cheng3 = DistinctColumns::<Vt, TwoPosition, U3>::new(9)?;
/// assert!(cheng3.syndrome(&parse_word("000 110 010")?).is_ok());
/// assert!(cheng3.syndrome(&parse_word("000 110 111")?).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct DistinctColumns<First: SingleDeletionCode, Rest: BoundedDeletionCode, B: Dim> {
    code: Interleaved<OneColumn<First>, Rest, B, Pivot<U0, U2>>,
}

/// One of the two locating rows. Its own run may be long, but the two runs share only one column.
#[derive(Clone, Debug)]
struct OneColumn<C>(C);

impl<C: Family> Family for OneColumn<C> {
    crate::forward!(self => self.0; Family, name);
}

impl<C: SingleDeletionCode> SingleDeletionCode for OneColumn<C> {
    crate::forward!(self => self.0; SingleDeletionCode; changes widest_range);

    fn widest_range(&self) -> usize {
        1
    }
}

impl<First: SingleDeletionCode, Rest: BoundedDeletionCode, B: Dim> DistinctColumns<First, Rest, B> {
    /// Makes each row with a function, as [`Interleaved::from_fn`] does.
    pub fn from_fn(
        length: usize,
        params: &Params,
        mut first: impl FnMut(usize, &Params) -> Result<First, BuildError>,
        rest: impl FnMut(usize, &Params) -> Result<Rest, BuildError>,
    ) -> Result<Self, BuildError> {
        BuildError::check_range("the burst size b", B::value(params)?, 2..=MAX_BURST)?;
        let params = params.hinting(Hints::need_no_row_encoder);
        let first = |length, params: &Params| {
            let row = first(length, params)?;
            check_row_alphabet(&row, AlphabetSize::BITS)?;
            Ok(OneColumn(row))
        };
        let code = Interleaved::from_fn(length, &params, Pivot::default(), first, rest)?;
        Ok(Self { code })
    }
}

impl<First: SingleDeletionCode + Build, Rest: BoundedDeletionCode + Build, B: Dim> Build
    for DistinctColumns<First, Rest, B>
{
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        Self::from_fn(length, params, First::build, Rest::build)
    }
}

impl<First: SingleDeletionCode, Rest: BoundedDeletionCode, B: Dim> Family
    for DistinctColumns<First, Rest, B>
{
    crate::forward!(self => self.code; Family; changes checksums, constraint);
    // It only turns words away, so the rules of the rows still pass every codeword.
    crate::forward!(self => self.code; prefix_rules);

    fn checksums(
        &self,
        word: &Bits,
        out: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> Result<(), Violation> {
        LengthError::check(self.length(), word.len())?;
        let repeats = scratch.with_rows(self.code.burst(), |rows, _| {
            self.code.interleaver().split(word, rows);
            has_equal_columns(&rows[0], &rows[1])
        });
        if repeats {
            return Err(Violation::Constraint);
        }
        self.code.checksums(word, out, scratch)
    }

    fn constraint(&self) -> Result<Constraint, BuildError> {
        let ternary = Ternary::new(self.length(), self.code.burst());
        let surplus = ternary.surplus();
        let distinct = Constraint::shaped(Box::new(ternary)).with_surplus(surplus);
        self.code.constraint()?.and(distinct)
    }

    fn parts(&self) -> Parts<'_> {
        Parts::Constrained(&self.code)
    }

    fn name(&self) -> String {
        format!("DistinctColumns<{}>", self.code.names_of_rows())
    }
}

impl<First: SingleDeletionCode, Rest: BoundedDeletionCode, B: Dim> BurstCode
    for DistinctColumns<First, Rest, B>
{
    crate::forward!(self => self.code; BurstCode; changes checksums, propose);

    fn propose(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        // A window is too wide here only when the two rows break the constraint.
        self.code.propose(received, syndrome, word, scratch).map_err(|_| DecodeError::NoCodeword)
    }
}
