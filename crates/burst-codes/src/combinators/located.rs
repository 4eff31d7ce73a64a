//! One part finds the burst in the whole word, and rows correct it there.

use super::Shares;
use super::rows::{Rows, check_array};
use crate::channel::{BurstChannel, Bursts};
use crate::embedding::Constraint;
use crate::error::{BuildError, DecodeError, Violation};
use crate::interleaver::{ArrayInterleaver, Interleaver};
use crate::params::{Build, Dim, Dyn, Model, Params};
use crate::traits::family::screened_out_by_any;
use crate::traits::{BoundedDeletionCode, BurstCode, BurstLocator, Family, PrefixRule};
use crate::word::{Bits, Scratch, Syndrome, Window, Word};
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::marker::PhantomData;

/// Corrects a burst of 1 to `B` deletions or insertions. The locator `L` finds a window of the word
/// that holds the burst. For each size s of burst, the word is also dealt to s rows, and each of
/// those is a `Rest` that corrects its bit within that window.
///
/// The syndrome is the locator's, and then those of the rows for the sizes 1, 2, and so on.
/// Building fails if a row accepts a narrower window than the locator gives it, unless it is
/// [unchecked](Build::build_unchecked).
///
/// ```
/// use burst_codes::{Located, PatternLocator, prelude::*};
///
/// let code = Code::<Located<PatternLocator, Svt, U2>>::new(4096)?;
/// let message = Word::repeat(false, code.message_len());
/// assert_eq!(code.decode(&code.encode(&message)?[2..])?.message(), message);
///
/// let error = Located::<PatternLocator, TwoPosition, U2>::new(4096).unwrap_err();
/// assert_eq!(
///     error.to_string(),
///     "PatternLocator locates a burst of 1 to within 1550 columns, but the rows accept 2"
/// );
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Located<L: BurstLocator, Rest: BoundedDeletionCode, B: Dim> {
    locator: L,
    /// The rows for a burst of 1, 2, … bits.
    arrays: Vec<Rows<Rest, Dyn, ArrayInterleaver>>,
    shares: Shares,
    channel: Bursts,
    size: PhantomData<B>,
}

impl<L: BurstLocator, Rest: BoundedDeletionCode, B: Dim> Located<L, Rest, B> {
    /// Makes the parts with functions from their lengths. The locator gets `B` as its
    /// [`Params::burst`], and a row gets the [`Params::window`] that it has to accept.
    pub fn from_fn(
        length: usize,
        params: &Params,
        locator: impl FnOnce(usize, &Params) -> Result<L, BuildError>,
        mut rest: impl FnMut(usize, &Params) -> Result<Rest, BuildError>,
    ) -> Result<Self, BuildError> {
        let longest = B::value(params)?;
        let channel = Bursts::new(Model::AtMost, longest)?;
        check_array(length, longest)?;

        let locator = locator(length, &params.clone().with_burst(longest))?;
        BuildError::check_range("the locator's length", locator.length(), length..=length)?;
        if locator.longest_burst() < longest && !params.is_unchecked() {
            return Err(BuildError::Invalid(format!(
                "{} locates bursts of up to {} bits, but the code is for {longest}",
                locator.name(),
                locator.longest_burst()
            )));
        }

        let mut arrays = Vec::with_capacity(longest);
        for size in 1..=longest {
            arrays.push(Self::array_for(size, &locator, params, &mut rest)?);
        }
        let moduli = [locator.moduli()].into_iter().chain(arrays.iter().map(Family::moduli));
        let shares = Shares::new(moduli.map(|moduli| moduli.len()));
        Ok(Self { locator, arrays, shares, channel, size: PhantomData })
    }

    /// The rows for a burst of `size` bits, each of which `build` makes.
    fn array_for(
        size: usize,
        locator: &L,
        params: &Params,
        mut build: impl FnMut(usize, &Params) -> Result<Rest, BuildError>,
    ) -> Result<Rows<Rest, Dyn, ArrayInterleaver>, BuildError> {
        let length = locator.length();
        let mut rows = Vec::with_capacity(size);
        for index in 0..size {
            let row_len = ArrayInterleaver.row_len(length, size, index);
            // A row has one in every `size` positions of the locator's window.
            let located = locator.widest_range().div_ceil(size).clamp(1, row_len);
            let code = build(row_len, &params.hinting(|hints| hints.window = Some(located)))?;
            if code.widest_window() < located && !params.is_unchecked() {
                return Err(BuildError::Invalid(format!(
                    "{} locates a burst of {size} to within {located} columns, but the rows accept {}",
                    locator.name(),
                    code.widest_window()
                )));
            }
            rows.push(code);
        }
        Rows::new(length, rows, ArrayInterleaver)
    }

    /// The locator and then each array, in the order of the syndrome.
    fn all(&self) -> impl Iterator<Item = &dyn Family> {
        let arrays = self.arrays.iter().map(|array| array as &dyn Family);
        [&self.locator as &dyn Family].into_iter().chain(arrays)
    }
}

/// The columns that `row` has in a `window` of the word, in an array of `rows` rows.
fn columns_in(window: Window, row: usize, rows: usize) -> Window {
    let first_column_from = |position: usize| position.saturating_sub(row).div_ceil(rows);
    Window::from(first_column_from(window.start())..first_column_from(window.end()))
}

impl<L: BurstLocator + Build, Rest: BoundedDeletionCode + Build, B: Dim> Build
    for Located<L, Rest, B>
{
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        Self::from_fn(length, params, L::build, Rest::build)
    }
}

impl<L: BurstLocator, Rest: BoundedDeletionCode, B: Dim> Family for Located<L, Rest, B> {
    fn length(&self) -> usize {
        self.locator.length()
    }

    fn moduli(&self) -> Vec<u64> {
        self.all().flat_map(Family::moduli).collect()
    }

    fn checksums(
        &self,
        word: &Bits,
        out: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> Result<(), Violation> {
        self.all().try_for_each(|part| part.checksums(word, out, scratch))
    }

    fn constraint(&self) -> Result<Constraint, BuildError> {
        self.all().try_fold(Constraint::none(), |all, part| all.and(part.constraint()?))
    }

    fn screen(&self, word: &Bits, scratch: &mut Scratch) -> bool {
        self.all().all(|part| part.screen(word, scratch))
    }

    fn seed_bits(&self) -> usize {
        self.all().map(Family::seed_bits).sum()
    }

    fn screened_out(&self) -> f64 {
        screened_out_by_any(self.all().map(Family::screened_out))
    }

    fn prefix_rules(&self, syndrome: &Syndrome) -> Vec<Box<dyn PrefixRule>> {
        if syndrome.check(self).is_err() {
            return Vec::new();
        }
        // The rules of rows claim no hash bits, so no hash is counted twice.
        let mut rules = Vec::new();
        for (index, part) in self.all().enumerate() {
            let share = self.shares.of(index, syndrome).iter().copied().collect();
            rules.extend(part.prefix_rules(&share));
        }
        rules
    }

    fn name(&self) -> String {
        let row = &self.arrays[0].all()[0];
        format!("Located<{}, {}, U{}>", self.locator.name(), row.name(), self.arrays.len())
    }
}

impl<L: BurstLocator, Rest: BoundedDeletionCode, B: Dim> BurstCode for Located<L, Rest, B> {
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
        self.shares.check(syndrome, self)?;
        let size = received.len().abs_diff(self.length());
        if !(1..=self.arrays.len()).contains(&size) {
            return Err(DecodeError::length(self.length(), received.len()));
        }

        let window = scratch.with_syndrome(self.shares.of(0, syndrome), |own, scratch| {
            self.locator.locate(received, own, scratch)
        });
        // A wider window comes from no codeword.
        let window = window
            .filter(|window| window.width() <= self.locator.widest_range())
            .ok_or(DecodeError::NoCodeword)?;

        let array = &self.arrays[size - 1];
        scratch.with_syndrome(self.shares.of(size, syndrome), |syndrome, scratch| {
            array.correct_each(received, syndrome, word, scratch, |row, sent, scratch| {
                let columns = columns_in(window, row.index, size);
                row.code.correct_within(row.bits, row.syndrome, columns, sent, scratch)?;
                Ok(())
            })
        })
    }
}
