//! The *fused paths*: forms of Construction 2 that work on all rows at once.
//!
//! [`Interleaved`](super::Interleaved) calls each of its rows in turn, which serves any rows. If
//! all of them are [standard](crate::StandardRow), a fused path may serve too. That is chosen once,
//! when the code is built. Wherever the path gives no answer, the rows are called after all.

use super::fused::Fused;
use super::narrow::{GapWalk, Narrow, NarrowSymbols};
use super::row_windows::RowWindows;
use super::rows::{Rows, is_papers_array, kinds};
use crate::channel::Burst;
use crate::embedding::Embedding;
use crate::encode::{DifferenceRows, SummedRows};
use crate::error::{DecodeError, Violation};
use crate::interleaver::Interleaver;
use crate::params::Dim;
use crate::traits::{Family, RivalTest, RowKind, confirm};
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::boxed::Box;

#[derive(Clone, Debug)]
pub(super) enum FusedPath {
    /// The paper's rows, without a call for each. Its answers are those of the rows.
    Paper(Fused),
    /// Rows with narrow windows. It finds what [`WithoutRivals`](crate::WithoutRivals) would
    /// otherwise search for, and has an encoder of its own.
    Narrow(Narrow),
    /// Rows of symbols. They are called in turn, but have one encoder, which spends less.
    Symbols,
    /// Rows of symbols with narrow windows.
    NarrowSymbols(NarrowSymbols),
}

/// The encoder that rounds up to whole bits only once, if all rows of the paper's array are
/// standard.
pub(super) fn summed_encoder<R: Family, B: Dim, I: Interleaver + Clone + 'static>(
    rows: &Rows<R, B, I>,
    syndrome: &Syndrome,
) -> Option<Box<dyn Embedding>> {
    syndrome.check(rows).ok()?;
    Some(Box::new(SummedRows::new(rows.length(), &kinds(rows.all())?, syndrome)?))
}

impl FusedPath {
    pub(super) fn choose<R: Family, B: Dim, I: Interleaver + Clone + 'static>(
        rows: &Rows<R, B, I>,
        windows: &RowWindows,
    ) -> Option<Self> {
        let kinds = kinds(rows.all())?;
        if is_papers_array(rows.interleaver(), kinds.len())
            && let Some(fused) = Fused::new(rows.length(), &kinds)
        {
            return Some(Self::Paper(fused));
        }
        if let RowWindows::Narrow(_) = windows
            && let Some(narrow) = Narrow::new(rows.length(), &kinds)
        {
            return Some(Self::Narrow(narrow));
        }
        if let RowWindows::Narrow(_) = windows
            && let Some(narrow) = NarrowSymbols::new(rows.alphabet_size(), rows.length(), &kinds)
        {
            return Some(Self::NarrowSymbols(narrow));
        }
        let is_of_symbols =
            |kind: &RowKind| matches!(kind, RowKind::DiffVt { .. } | RowKind::DiffSvt { .. });
        (rows.interleaver().is_array() && kinds.iter().all(is_of_symbols)).then_some(Self::Symbols)
    }

    /// As [`Family::checksums`], for a word of the right length.
    #[inline]
    pub(super) fn checksums(
        &self,
        word: &Bits,
        out: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> Option<Result<(), Violation>> {
        match self {
            Self::Paper(fused) => Some(fused.checksums(word, out, scratch)),
            Self::Narrow(_) | Self::Symbols | Self::NarrowSymbols(_) => None,
        }
    }

    /// As [`Family::coset_encoder`].
    pub(super) fn coset_encoder<R: Family, B: Dim, I: Interleaver + Clone + 'static>(
        &self,
        rows: &Rows<R, B, I>,
        syndrome: &Syndrome,
    ) -> Option<Box<dyn Embedding>> {
        syndrome.check(rows).ok()?;
        match self {
            Self::Paper(fused) => fused.encoder(syndrome),
            Self::Narrow(_) => summed_encoder(rows, syndrome),
            Self::Symbols | Self::NarrowSymbols(_) => {
                let kinds = kinds(rows.all())?;
                DifferenceRows::boxed(rows.alphabet_size(), rows.length(), &kinds, syndrome)
            }
        }
    }

    pub(super) fn rival_test(&self) -> Option<Box<dyn RivalTest>> {
        match self {
            Self::Narrow(narrow) => Some(Box::new(GapWalk::new(narrow))),
            Self::NarrowSymbols(narrow) => Some(narrow.rival_test()),
            Self::Paper(_) | Self::Symbols => None,
        }
    }

    /// Sets `word` to the codeword that one burst has made `received` of.
    #[inline]
    pub(super) fn undo_burst<R: Family, B: Dim, I: Interleaver + Clone + 'static>(
        &self,
        rows: &Rows<R, B, I>,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Option<Result<Burst, DecodeError>> {
        match self {
            Self::Paper(fused) => {
                let found = fused.locate(received, syndrome, scratch)?;
                Some(Ok(found.undo(received, rows.length(), word)))
            }
            Self::Narrow(narrow) => {
                Some(rows.with_rows_of(received, syndrome, scratch, |damaged, scratch| {
                    let found = narrow.correct(received, damaged, syndrome, word, scratch);
                    confirm(rows, found, word, syndrome, scratch)
                }))
            }
            Self::Symbols => None,
            Self::NarrowSymbols(narrow) => {
                let found = narrow.correct(received, syndrome, word, scratch);
                Some(confirm(rows, found, word, syndrome, scratch))
            }
        }
    }
}
