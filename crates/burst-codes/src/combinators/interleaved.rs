//! One row finds the burst, and the others use what it found.

use super::fused::{Clues, Fused};
use super::narrow::{self, GapWalk, Narrow};
use super::row::Row;
use super::rows::{Rows, check_array};
use crate::channel::{Burst, BurstChannel, Bursts};
use crate::embedding::Embedding;
use crate::encode::SummedRows;
use crate::error::{BuildError, DecodeError, Violation};
use crate::interleaver::{ArrayInterleaver, Interleaver};
use crate::params::{Build, Dim, Model, Params, RunLimitHint};
use crate::traits::family::short_name;
use crate::traits::{
    BoundedDeletionCode, BurstCode, Family, RivalTest, SingleDeletionCode, check_and_correct,
    confirm,
};
use crate::word::{Bits, Scratch, Slip, Syndrome, Window, Word, apply_slip, slip_in};
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use burst_bits as kernels;
use core::ops::Range;

/// Corrects a burst of exactly `B` deletions or insertions. The word is dealt to `B` rows, so the
/// burst takes one bit from each. The locating row is a `First`, which corrects its bit and finds
/// the column. The other rows are `Rest`s, which need that hint and cost less.
///
/// `B` need not divide the length. Building fails if `Rest` accepts a narrower window than `First`
/// hands on, unless it is [unchecked](Build::build_unchecked). Inside [`WithoutRivals`](crate::WithoutRivals) the windows are
/// narrower on purpose.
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
    fused: Option<Fused>,
    narrow: Option<Narrow>,
}

impl<First, Rest, B, I> Interleaved<First, Rest, B, I>
where
    First: SingleDeletionCode,
    Rest: BoundedDeletionCode,
    B: Dim,
    I: Interleaver + Clone + 'static,
{
    /// Makes each row with a function from its length, for parts that are boxed or have no
    /// [`Build`]. The [`Params::window`] that `rest` gets is the one it has to accept.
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
        let count = B::value(params)?;
        check_array(length, count)?;
        let locating = interleaver.locating_rows();
        let is_papers = interleaver.is_array()
            && locating == (0..1)
            && (1..count).all(|to| interleaver.carry((1..2).into(), 0, to) == (0..2).into());
        let narrow_windows =
            (is_papers && params.hints().excludes_rivals).then(|| narrow::windows(length, count));
        let params = &params.hinting(|hints| {
            // Only rows of the paper's array share an intersection's run limit.
            if !interleaver.is_array() && matches!(hints.run_limit, RunLimitHint::Given(_)) {
                hints.run_limit = RunLimitHint::Paper;
            }
            hints.excludes_rivals = false;
        });
        BuildError::check_range("the number of locating rows", locating.len(), 1..=count)?;
        BuildError::check_range(
            "the locating row, counted from 0,",
            locating.end - 1,
            0..=count - 1,
        )?;
        let row_len = |row| interleaver.row_len(length, count, row);
        let firsts = locating
            .clone()
            .map(|row| first(row_len(row), params))
            .collect::<Result<Vec<_>, _>>()?;

        // The narrowest window that any one locating row hands to `to`, and that row.
        let handed = |to: usize| {
            let from_row = |(from, code): (usize, &First)| {
                let width = code.widest_range();
                // Away from the start, where a window would be cut short.
                let located = Window::from(length..length.saturating_add(width));
                (interleaver.carry(located, from, to).width(), from)
            };
            locating.clone().zip(&firsts).map(from_row).min().unwrap_or_default()
        };
        let mut rows = Vec::with_capacity(count);
        for row in (0..count).filter(|row| !locating.contains(row)) {
            let (located, from) = handed(row);
            let window =
                narrow_windows.as_ref().map_or(located, |windows| windows[row - 1].min(located));
            let code = rest(row_len(row), &params.hinting(|hints| hints.window = Some(window)))?;
            let accepted = code.widest_window();
            if accepted < located.min(row_len(row))
                && !params.is_unchecked()
                && narrow_windows.is_none()
            {
                return Err(BuildError::WindowTooNarrow { row: from + 1, located, accepted });
            }
            rows.push(Row::Bounded(code));
        }
        rows.splice(locating.start..locating.start, firsts.into_iter().map(Row::Locating));
        let own: Vec<_> = rows.iter().map(|row| Some(row.family().standard_row()?.0)).collect();
        Ok(Self {
            fused: Fused::new(length, &own).filter(|_| is_papers),
            narrow: narrow_windows.and_then(|_| Narrow::new(length, &own)),
            rows: Rows::new(length, rows, interleaver)?,
            channel: Bursts::new(Model::Exact, count)?,
        })
    }

    /// The burst size, which is the number of rows.
    pub fn burst(&self) -> usize {
        self.channel.size()
    }

    /// The interleaver.
    pub fn interleaver(&self) -> &I {
        &self.rows.interleaver
    }

    /// The encoder that rounds up to whole bits only once, if all rows of the paper's array are sums of this crate.
    pub(super) fn summed_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        syndrome.check(self).ok()?;
        let rows: Vec<_> = self
            .rows
            .all()
            .iter()
            .map(|row| Some(row.family().standard_row()?.0))
            .collect::<Option<_>>()?;
        Some(Box::new(SummedRows::new(self.length(), &rows, syndrome)?))
    }

    /// Finds the slip of each locating row, and then of the others within the windows that those
    /// carry. Each goes to `found` with its row and the columns where it may have been.
    #[inline]
    fn locate_rows(
        &self,
        damaged: &[Word],
        syndrome: &Syndrome,
        scratch: &mut Scratch,
        mut found: impl FnMut(usize, Slip, Window),
    ) -> Result<(), DecodeError> {
        let (rows, interleaver) = (self.rows.all(), self.interleaver());
        let mut windows = B::repeat(Window::from(0..usize::MAX));
        let windows = &mut windows.as_mut()[..rows.len()];
        scratch.with_syndrome(&[], |share, scratch| {
            for from in interleaver.locating_rows() {
                let Some(Row::Locating(code)) = rows.get(from) else { continue };
                share.set(self.rows.share(from, syndrome));
                let (slip, located) = scratch.with_word(|sent, scratch| {
                    let located = code.correct_slip(&damaged[from], share, sent, scratch)?;
                    slip_in(located, sent, &damaged[from]).map(|slip| (slip, located))
                })?;
                found(from, slip, located);
                for (to, window) in windows.iter_mut().enumerate() {
                    *window = window.intersection(interleaver.carry(located, from, to));
                }
            }
            for (to, row) in rows.iter().enumerate() {
                let Row::Bounded(code) = row else { continue };
                share.set(self.rows.share(to, syndrome));
                let (slip, located) =
                    code.locate_within(&damaged[to], share, windows[to], scratch)?;
                found(to, slip, located);
            }
            Ok(())
        })
    }

    /// Sets `word` to `received` without the burst that begins at `start`, and may have taken `lost`.
    #[inline]
    fn undo(&self, received: &Bits, (start, lost): (usize, u128), word: &mut Word) -> Burst {
        let burst = Burst::consecutive(start, self.length(), received);
        kernels::splice(received, start..start + burst.inserted(), lost, burst.removed(), word);
        burst
    }

    #[inline]
    fn undo_in_array(
        &self,
        received: &Bits,
        damaged: &[Word],
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Burst, DecodeError> {
        let mut clues = Clues::new(self.rows.all().len(), received.len().min(self.length()));
        self.locate_rows(damaged, syndrome, scratch, |row, slip, columns| {
            clues.add(row, columns, matches!(slip, Slip::Deleted { bit: true, .. }));
        })?;
        clues.burst().map(|found| self.undo(received, found, word)).ok_or(DecodeError::NoCodeword)
    }

    fn undo_by_merging(
        &self,
        received: &Bits,
        damaged: &[Word],
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Burst, DecodeError> {
        scratch.with_rows(damaged.len(), |sent, scratch| {
            self.locate_rows(damaged, syndrome, scratch, |row, slip, _| {
                sent[row].clear();
                apply_slip(Some(slip), &damaged[row], &mut sent[row]);
            })?;
            self.rows.merge(sent, word)
        })?;
        self.channel.explain(word, received).ok_or(DecodeError::NoCodeword)
    }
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
    crate::forward!(self => self.rows; length, moduli, constraint, screen, seed_bits, screened_out, usual_coset, trellis, parts, prefix_rules);

    #[inline]
    fn checksums(
        &self,
        word: &Bits,
        out: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> Result<(), Violation> {
        match &self.fused {
            Some(fused) if word.len() == self.length() => fused.checksums(word, out, scratch),
            _ => self.rows.checksums(word, out, scratch),
        }
    }

    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        syndrome.check(self).ok()?;
        let fused = self.fused.and_then(|fused| fused.encoder(syndrome));
        fused
            .or_else(|| self.narrow.as_ref().and_then(|_| self.summed_encoder(syndrome)))
            .or_else(|| self.rows.coset_encoder(syndrome))
    }

    fn name(&self) -> String {
        let name_of = |locating: bool| {
            let row =
                self.rows.all().iter().find(|row| matches!(row, Row::Locating(_)) == locating);
            row.map_or("_".into(), Family::name)
        };
        let interleaver = match self.interleaver().locating_rows() {
            _ if !self.interleaver().is_array() => format!(", {}", short_name::<I>()),
            Range { start: 0, end: 1 } => String::new(),
            rows if rows.len() == 1 => format!(", Pivot<U{}>", rows.start),
            rows => format!(", Pivot<U{}, U{}>", rows.start, rows.len()),
        };
        format!(
            "Interleaved<{}, {}, U{}{interleaver}>",
            name_of(true),
            name_of(false),
            self.burst()
        )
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
        self.correct_into(received, syndrome, word, scratch).map(drop)
    }

    fn rival_test(&self) -> Option<Box<dyn RivalTest>> {
        Some(Box::new(GapWalk::new(self.narrow.as_ref()?)))
    }

    /// Each row checks its own syndrome, so the whole needs no second check.
    fn correct_into(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Option<Burst>, DecodeError> {
        if let Some(found) =
            self.fused.as_ref().and_then(|fused| fused.locate(received, syndrome, scratch))
        {
            return Ok(Some(self.undo(received, found, word)));
        }
        check_and_correct(self, received, syndrome, word, scratch, |word, scratch| {
            self.rows.with_rows_of(received, syndrome, scratch, |damaged, scratch| {
                match (&self.narrow, self.interleaver().is_array()) {
                    (Some(narrow), _) => {
                        let found = narrow.correct((received, damaged), syndrome, word, scratch);
                        confirm(self, found, word, syndrome, scratch)
                    }
                    (None, true) => self.undo_in_array(received, damaged, syndrome, word, scratch),
                    (None, false) => {
                        self.undo_by_merging(received, damaged, syndrome, word, scratch)
                    }
                }
            })
        })
    }
}
