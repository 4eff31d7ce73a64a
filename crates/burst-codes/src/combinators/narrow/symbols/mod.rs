//! Narrow windows for rows of symbols: a `DiffVt` row, and `DiffSvt` rows.
//!
//! As for bits, a burst is a *gap* that holds one symbol of each row. The rows' sums fix those
//! symbols, and the first row confines the gap to one of its runs. But here a step of the gap can
//! change a row's checksums in either direction. So the decoder and the rival test do not count
//! steps. They ask each row in which columns its symbol *fits*, and look for the starts of the gap
//! at which all rows fit.

mod decoding;
mod rivals;

use crate::alphabet_size::AlphabetSize;
use crate::order::Checks;
use crate::traits::RowKind;
use alloc::vec::Vec;
use burst_bits as kernels;
use core::ops::Range;

/// The rows of such an array.
#[derive(Clone, Debug)]
pub(in crate::combinators) struct NarrowSymbols {
    alphabet_size: AlphabetSize,
    /// The number of symbols in a word.
    length: usize,
    /// The window of each row but the first.
    windows: Vec<usize>,
}

impl NarrowSymbols {
    /// For the paper's array with these rows, if the first is `DiffVt` and the others `DiffSvt`.
    /// `length` counts bits.
    pub(in crate::combinators) fn new(
        alphabet_size: AlphabetSize,
        length: usize,
        rows: &[RowKind],
    ) -> Option<Self> {
        let [RowKind::DiffVt { run_limit: None }, rest @ ..] = rows else { return None };
        let window = |row: &RowKind| match row {
            RowKind::DiffSvt { window } => Some(*window),
            _ => None,
        };
        let windows = rest.iter().map(window).collect::<Option<_>>()?;
        Some(Self { alphabet_size, length: alphabet_size.symbols_in(length), windows })
    }

    fn rows(&self) -> usize {
        self.windows.len() + 1
    }

    fn checks(&self, row: usize) -> Checks {
        if row == 0 {
            return Checks::locating(
                self.alphabet_size,
                kernels::row_len(self.length, self.rows(), 0),
            );
        }
        Checks::bounded(self.alphabet_size, self.windows[row - 1])
    }

    /// The column from which a gap that begins at `start` takes the symbol of `row`.
    #[inline]
    fn column(&self, start: usize, row: usize) -> usize {
        (start + self.rows() - 1 - row) / self.rows()
    }
}

/// The columns in which the later rows can slip, if the first row slips within `run`.
fn columns_beside(run: &Range<usize>) -> Range<usize> {
    run.start.saturating_sub(1)..run.end
}
