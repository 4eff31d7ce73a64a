//! The windows that the bounded rows of an interleaved code are built for.

use super::narrow;
use super::rows::is_papers_array;
use crate::alphabet_size::AlphabetSize;
use crate::error::BuildError;
use crate::interleaver::Interleaver;
use crate::params::Params;
use crate::traits::{Family, RowKind, StandardRow};
use alloc::vec::Vec;

/// The window that a locating row hands to a bounded row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Handed {
    /// The most columns that it can have.
    pub(super) width: usize,
    /// The locating row, counted from 0.
    pub(super) from: usize,
}

pub(super) enum RowWindows {
    /// Each row must accept the whole window that it is handed, as in the paper.
    Whole,
    /// Each row is asked to, but need not.
    Unchecked,
    /// The words with a rival will not be sent, so the rows after the first get only these widths.
    Narrow(Vec<usize>),
}

impl RowWindows {
    /// For a word of `length` symbols in so many `rows`, of which `first` locates.
    pub(super) fn new(
        length: usize,
        first: &dyn Family,
        rows: usize,
        params: &Params,
        interleaver: &dyn Interleaver,
    ) -> Self {
        if params.hints().excludes_rivals && is_papers_array(interleaver, rows) {
            let alphabet_size = first.alphabet_size();
            // `DiffVt` is a row of symbols even if those are bits.
            let is_diff_vt =
                matches!(first.standard_row(), Some(StandardRow(RowKind::DiffVt { .. })));
            let symbols =
                (is_diff_vt || alphabet_size != AlphabetSize::BITS).then_some(alphabet_size);
            Self::Narrow(narrow::windows(narrow::Array { length, symbols }, rows))
        } else if params.is_unchecked() {
            Self::Unchecked
        } else {
            Self::Whole
        }
    }

    /// The width that `row` is built for.
    pub(super) fn width(&self, row: usize, handed: Handed) -> usize {
        match self {
            Self::Whole | Self::Unchecked => handed.width,
            Self::Narrow(widths) => widths[row - 1].min(handed.width),
        }
    }

    /// Passes if a row of `row_len` symbols may accept no more than `accepted` columns.
    pub(super) fn check(
        &self,
        accepted: usize,
        handed: Handed,
        row_len: usize,
    ) -> Result<(), BuildError> {
        if matches!(self, Self::Whole) && accepted < handed.width.min(row_len) {
            let row = handed.from + 1;
            return Err(BuildError::WindowTooNarrow { row, located: handed.width, accepted });
        }
        Ok(())
    }
}
