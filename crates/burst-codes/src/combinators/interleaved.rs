//! Construction 2 of the paper (Section V): one row finds the burst, and the others use what it
//! found.
//!
//! The word is written into an array of b rows, column by column. A burst of b bits then takes one
//! bit from each row, out of two neighbouring columns. Here b = 4, and the burst is marked:
//!
//! ```text
//!           column  0   1    2    3
//! row 0             0   4   [8]  12     the locating row finds its slip by itself
//! row 1             1   5   [9]  13     each bounded row has slipped in that column,
//! row 2             2  [6]  10   14     or in the one before
//! row 3             3  [7]  11   15
//! ```
//!
//! The locating row can tell its slip only to within a run, so it keeps its runs to f(n) columns.
//! The bounded rows then need a window of P = f(n) + 1 columns.
//!
//! The same holds for rows of symbols, where each cell of the array is a whole symbol.
//!
//! Rows count from 0 here, but from 1 in the paper and in error messages.
//!
//! This file works for any rows. For the library's own rows, a [`FusedPath`] may answer first.

use super::clues::Clues;
use super::fused_path::FusedPath;
use super::row::Row;
use super::row_alphabet::with_locating_rows;
use super::row_windows::{Handed, RowWindows};
use super::rows::{Rows, check_array};
use crate::alphabet_size::AlphabetSize;
use crate::channel::{Burst, BurstChannel, Bursts};
use crate::embedding::Embedding;
use crate::error::{BuildError, DecodeError, Violation};
use crate::interleaver::{ArrayInterleaver, Interleaver, WholeSymbols};
use crate::params::{Build, Dim, Params, RunLimitHint};
use crate::traits::family::short_name;
use crate::traits::{
    BoundedDeletionCode, BurstCode, Family, RivalTest, SingleDeletionCode, check_and_correct,
};
use crate::word::{Bits, Scratch, Slip, Syndrome, Window, Word, apply_slip, slip_in};
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

/// Corrects a burst of exactly `B` deletions or insertions. The word is dealt to `B` rows, so the
/// burst takes one bit from each. The locating row is a `First`, which corrects its bit and finds
/// the column. The other rows are `Rest`s, which are told a window of columns and cost less.
///
/// If the rows are made of symbols, as [`DiffVt`](crate::DiffVt) and [`DiffSvt`](crate::DiffSvt)
/// are, the word is dealt a whole symbol at a time, and a burst has `B` symbols. All rows must have
/// one [alphabet](Family::alphabet_size).
///
/// `B` need not divide the length. Building fails if `Rest` accepts a narrower window than `First`
/// hands on, unless it is [unchecked](Build::build_unchecked). Inside
/// [`WithoutRivals`](crate::WithoutRivals) the windows are narrower on purpose.
///
/// ```
/// use burst_codes::prelude::*;
///
/// type Paper = Interleaved<RunLimited<Vt>, Svt, U8>;
/// type Swapped = Interleaved<Vt, Vt, U8>;
/// assert_eq!(Code::<Paper>::new(8192)?.redundancy(), 47);
/// assert_eq!(Code::<Swapped>::new(8192)?.redundancy(), 88);
///
/// let error = Interleaved::<RunLimited<Vt>, TwoPosition, U8>::new(8192).unwrap_err();
/// assert_eq!(error.to_string(), "row 1 locates a burst to within 12 columns, but the other rows accept 2");
/// # Ok::<(), BuildError>(())
/// ```
///
/// A first row that cannot locate a burst does not compile:
///
/// ```compile_fail
/// use burst_codes::prelude::*;
///
/// fn cannot_locate(_: Interleaved<Svt, Svt, U4>) {}
/// ```
#[derive(Clone, Debug)]
pub struct Interleaved<First, Rest, B, I = ArrayInterleaver>
where
    First: SingleDeletionCode,
    Rest: BoundedDeletionCode,
    B: Dim,
{
    pub(super) rows: Rows<Row<First, Rest>, B, I>,
    channel: Bursts,
    fused: Option<FusedPath>,
}

impl<First, Rest, B, I> Interleaved<First, Rest, B, I>
where
    First: SingleDeletionCode,
    Rest: BoundedDeletionCode,
    B: Dim,
    I: Interleaver + Clone + 'static,
{
    /// Makes each row with a function from its length, for parts that are boxed or have no
    /// [`Build`]. The [`Params::window`] that `rest` gets is the one it has to accept. If
    /// the parameters ask for symbols, `first` may be called twice for a row.
    ///
    /// ```
    /// use burst_codes::prelude::*;
    ///
    /// let code = Interleaved::<_, _, Dyn>::from_fn(
    ///     100,
    ///     &Params::new().with_burst(5),
    ///     ArrayInterleaver,
    ///     |length, _| RunLimited::from_parts(Vt::new(length)?, RunLimit::with_limit(length, 3)?),
    ///     |length, params| Ok(Box::new(Svt::build(length, params)?) as Box<dyn BoundedDeletionCode>),
    /// )?;
    /// assert_eq!(code.moduli()[..3], [21, 4, 2]);
    /// # Ok::<(), BuildError>(())
    /// ```
    pub fn from_fn(
        length: usize,
        params: &Params,
        interleaver: I,
        mut first: impl FnMut(usize, &Params) -> Result<First, BuildError>,
        mut rest: impl FnMut(usize, &Params) -> Result<Rest, BuildError>,
    ) -> Result<Self, BuildError> {
        let burst = B::value(params)?;
        check_array(length, burst)?;
        let locating = checked_locating_rows(&interleaver, burst)?;
        let row_params = params_for_rows(params, &interleaver);

        // The locating rows are built first, since their runs decide the other rows' windows.
        let asked = params.alphabet_size().unwrap_or(AlphabetSize::BITS);
        let (alphabet_size, firsts) = with_locating_rows(asked, |alphabet_size| {
            let symbols = check_array(alphabet_size.check_length(length)?, burst)?;
            let row_len = |row| alphabet_size.bits_for(interleaver.row_len(symbols, burst, row));
            locating.clone().map(|row| first(row_len(row), &row_params)).collect()
        })?;
        let channel = Bursts::of_symbols(burst, alphabet_size)?;
        let symbols = alphabet_size.symbols_in(length);
        let windows = RowWindows::new(symbols, &firsts[0], burst, params, &interleaver);

        let mut rows = Vec::with_capacity(burst);
        for row in (0..burst).filter(|row| !locating.contains(row)) {
            let handed = narrowest_window(&interleaver, &firsts, row, length);
            // A row is built for the whole window that it is handed, and must accept all of that.
            // `RowWindows` has the two exceptions: an unchecked code, and one without rivals.
            let width = windows.width(row, handed);
            let columns = interleaver.row_len(symbols, burst, row);
            let with_window = row_params.hinting(|hints| hints.window = Some(width));
            let code = rest(alphabet_size.bits_for(columns), &with_window)?;
            windows.check(code.widest_window(), handed, columns)?;
            rows.push(Row::Bounded(code));
        }
        // The locating rows take their places among the bounded ones.
        rows.splice(locating.start..locating.start, firsts.into_iter().map(Row::Locating));

        let rows = Rows::dealt_by(length, rows, WholeSymbols { interleaver, alphabet_size })?;
        let fused = FusedPath::choose(&rows, &windows);
        Ok(Self { rows, channel, fused })
    }

    /// The burst size, which is the number of rows.
    pub fn burst(&self) -> usize {
        self.rows.all().len()
    }

    /// The interleaver.
    pub fn interleaver(&self) -> &I {
        self.rows.interleaver()
    }

    /// Whether `received` has the length that one burst gives.
    #[inline]
    fn has_length_after_burst(&self, received: &Bits) -> bool {
        received.len().abs_diff(self.rows.length()) == self.channel.size()
    }

    /// The decoder. It sets `word` to the codeword that one burst has made `received` of, and
    /// returns that burst. Each row checks its own syndrome, so the result needs no further check.
    #[inline]
    fn undo_burst(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Burst, DecodeError> {
        if !self.has_length_after_burst(received) {
            return Err(DecodeError::length(self.length(), received.len()));
        }
        if !self.alphabet_size().admits(received) {
            return Err(DecodeError::Symbol);
        }
        if let Some(fused) = &self.fused
            && let Some(result) = fused.undo_burst(&self.rows, received, syndrome, word, scratch)
        {
            return result;
        }
        self.rows.with_rows_of(received, syndrome, scratch, |damaged, scratch| {
            if self.interleaver().is_array() {
                self.undo_in_array(received, damaged, syndrome, word, scratch)
            } else {
                self.undo_by_merging(received, damaged, syndrome, word, scratch)
            }
        })
    }

    /// Finds the slip of each of the `damaged` rows. Each slip goes to `found`, with its row and
    /// the columns where it may have been.
    #[inline]
    fn find_slips(
        &self,
        damaged: &[Word],
        syndrome: &Syndrome,
        scratch: &mut Scratch,
        mut found: impl FnMut(usize, Slip, Window),
    ) -> Result<(), DecodeError> {
        let rows = self.rows.all();
        let interleaver = self.interleaver();
        // Until a locating row has spoken, a row may have slipped anywhere.
        let mut windows = B::repeat(Window::from(0..usize::MAX));
        let windows = &mut windows.as_mut()[..rows.len()];

        scratch.with_syndrome(&[], |row_syndrome, scratch| {
            // Each locating row corrects itself, and so narrows the windows of all the others.
            for from in interleaver.locating_rows() {
                let Some(Row::Locating(code)) = rows.get(from) else { continue };
                row_syndrome.set(self.rows.share(from, syndrome));
                let (slip, columns) = scratch.with_word(|sent, scratch| {
                    let columns = code.correct_slip(&damaged[from], row_syndrome, sent, scratch)?;
                    let slip = slip_in(columns, sent, &damaged[from], self.alphabet_size())?;
                    Ok::<_, DecodeError>((slip, columns))
                })?;
                found(from, slip, columns);
                for (to, window) in windows.iter_mut().enumerate() {
                    *window = window.intersection(interleaver.carry(columns, from, to));
                }
            }

            // Each bounded row finds its slip within its window.
            for (to, row) in rows.iter().enumerate() {
                let Row::Bounded(code) = row else { continue };
                row_syndrome.set(self.rows.share(to, syndrome));
                let (slip, columns) =
                    code.locate_within(&damaged[to], row_syndrome, windows[to], scratch)?;
                found(to, slip, columns);
            }
            Ok(())
        })
    }

    /// Corrects each row and merges the rows, as the paper does. Slips that are far apart are no
    /// burst, so the channel must then explain the result.
    fn undo_by_merging(
        &self,
        received: &Bits,
        damaged: &[Word],
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Burst, DecodeError> {
        scratch.with_rows(damaged.len(), |sent, scratch| {
            self.find_slips(damaged, syndrome, scratch, |row, slip, _| {
                sent[row].clear();
                apply_slip(Some(slip), &damaged[row], self.alphabet_size(), &mut sent[row]);
            })?;
            self.rows.merge(sent, word, scratch)
        })?;
        self.channel.explain(word, received).ok_or(DecodeError::NoCodeword)
    }

    /// The same for the paper's array, in which the slips alone show where the burst was.
    #[inline]
    fn undo_in_array(
        &self,
        received: &Bits,
        damaged: &[Word],
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Burst, DecodeError> {
        let mut clues =
            Clues::new(damaged.len(), self.alphabet_size(), received.len().min(self.length()));
        self.find_slips(damaged, syndrome, scratch, |row, slip, columns| {
            clues.add(row, columns, slip.lost().unwrap_or(0));
        })?;
        let burst = clues.burst().ok_or(DecodeError::NoCodeword)?;
        Ok(burst.undo(received, self.length(), word))
    }

    /// The names of the type's first three parameters, for reports.
    pub(super) fn names_of_rows(&self) -> String {
        let name_of = |is_locating: bool| {
            let mut rows = self.rows.all().iter();
            let row = rows.find(|row| matches!(row, Row::Locating(_)) == is_locating);
            row.map_or("_".into(), Family::name)
        };
        format!("{}, {}, U{}", name_of(true), name_of(false), self.burst())
    }
}

/// The interleaver's locating rows, if an array of `burst` rows has them.
fn checked_locating_rows(
    interleaver: &dyn Interleaver,
    burst: usize,
) -> Result<Range<usize>, BuildError> {
    let rows = interleaver.locating_rows();
    BuildError::check_range("the number of locating rows", rows.len(), 1..=burst)?;
    BuildError::check_range("the locating row, counted from 0,", rows.end - 1, 0..=burst - 1)?;
    Ok(rows)
}

/// `params` without the hints that are about the whole word and not about its rows.
fn params_for_rows(params: &Params, interleaver: &dyn Interleaver) -> Params {
    params.hinting(|hints| {
        // Each row must be a code by itself, whatever becomes of the whole word's rivals.
        hints.excludes_rivals = false;
        // Only rows of the paper's array can share a run limit with other levels.
        if !interleaver.is_array() && matches!(hints.run_limit, RunLimitHint::Given(_)) {
            hints.run_limit = RunLimitHint::Paper;
        }
    })
}

/// The paper's P for row `to`. Each of the locating rows `firsts` hands that row a window, and the
/// row's slip lies in all of them, so the narrowest counts.
fn narrowest_window(
    interleaver: &dyn Interleaver,
    firsts: &[impl SingleDeletionCode],
    to: usize,
    length: usize,
) -> Handed {
    let handed = interleaver.locating_rows().zip(firsts).map(|(from, code)| {
        // Only the width matters, which for a run-limited row is its limit f(n). The position is
        // any that is far from column 0, where `carry` would cut the window short. In the paper's
        // array, `carry` adds one column.
        let longest_run = Window::from(length..length.saturating_add(code.widest_range()));
        Handed { width: interleaver.carry(longest_run, from, to).width(), from }
    });
    handed.min().unwrap_or_default()
}

impl<First, Rest, B, I> Build for Interleaved<First, Rest, B, I>
where
    First: SingleDeletionCode + Build,
    Rest: BoundedDeletionCode + Build,
    B: Dim,
    I: Interleaver + Clone + Default + 'static,
{
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        Self::from_fn(length, params, I::default(), First::build, Rest::build)
    }
}

impl<First, Rest, B, I> Family for Interleaved<First, Rest, B, I>
where
    First: SingleDeletionCode,
    Rest: BoundedDeletionCode,
    B: Dim,
    I: Interleaver + Clone + 'static,
{
    crate::forward!(self => self.rows; Family; changes checksums);
    // The fused checksums equal those of the rows, so all that describes the rows still holds.
    crate::forward!(self => self.rows; usual_coset, trellis, parts, prefix_rules);

    #[inline]
    fn checksums(
        &self,
        word: &Bits,
        out: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> Result<(), Violation> {
        if word.len() == self.length()
            && let Some(fused) = &self.fused
            && let Some(result) = fused.checksums(word, out, scratch)
        {
            return result;
        }
        self.rows.checksums(word, out, scratch)
    }

    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        let fused = self.fused.as_ref().and_then(|fused| fused.coset_encoder(&self.rows, syndrome));
        fused.or_else(|| self.rows.coset_encoder(syndrome))
    }

    fn name(&self) -> String {
        let interleaver = match self.interleaver().locating_rows() {
            _ if !self.interleaver().is_array() => format!(", {}", short_name::<I>()),
            Range { start: 0, end: 1 } => String::new(),
            rows if rows.len() == 1 => format!(", Pivot<U{}>", rows.start),
            rows => format!(", Pivot<U{}, U{}>", rows.start, rows.len()),
        };
        format!("Interleaved<{}{interleaver}>", self.names_of_rows())
    }
}

impl<First, Rest, B, I> BurstCode for Interleaved<First, Rest, B, I>
where
    First: SingleDeletionCode,
    Rest: BoundedDeletionCode,
    B: Dim,
    I: Interleaver + Clone + 'static,
{
    #[inline]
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
        self.undo_burst(received, syndrome, word, scratch).map(drop)
    }

    fn rival_test(&self) -> Option<Box<dyn RivalTest>> {
        self.fused.as_ref()?.rival_test()
    }

    fn decode_fused(
        &self,
        received: &[&Bits],
        syndrome: &Syndrome,
        encoder: &dyn Embedding,
        messages: &mut Word,
        scratch: &mut Scratch,
    ) -> usize {
        let (Some(FusedPath::Paper(fused)), Some(encoder)) = (&self.fused, encoder.as_fused())
        else {
            return 0;
        };
        fused.decode_batch(received, syndrome, encoder, messages, scratch)
    }

    /// Unlike the default, this does not compute the syndrome of the corrected word once more.
    fn correct_into(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Option<Burst>, DecodeError> {
        if self.has_length_after_burst(received) {
            return self.undo_burst(received, syndrome, word, scratch).map(Some);
        }
        // The word is intact, or else this names what is wrong with it.
        check_and_correct(self, received, syndrome, word, scratch, |_, _| {
            Err(DecodeError::NoCodeword)
        })
    }
}
