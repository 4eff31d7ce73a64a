//! Dealing a word to the rows of an array, so that a burst becomes one slip in each row.
//!
//! [`ArrayInterleaver`] is the paper's (Section V), and [`Pivot`] is the same with another row to
//! locate the burst. Implement [`Interleaver`] for one of your own.

mod whole_symbols;

pub(crate) use whole_symbols::WholeSymbols;

use crate::params::Dyn;
use crate::word::{Bits, Window, Word};
use burst_bits as kernels;
use core::fmt::Debug;
use core::marker::PhantomData;
use core::ops::Range;
use typenum::{U1, Unsigned};

/// Deals a word to b rows so that a burst of b bits takes one from each, and carries a window from
/// the rows that locate the burst to the others. Rows count from 0.
///
/// An interleaver is written for bits. For rows of symbols, [`Interleaved`](crate::Interleaved)
/// sends each whole symbol where the interleaver would send a bit.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let mut rows = [Word::new(), Word::new()];
/// ArrayInterleaver.split(&parse_word("00 10 11 1")?, &mut rows);
/// assert_eq!(rows.map(|row| format_word(&row)), ["0111", "001"]);
/// assert_eq!(ArrayInterleaver.carry((2..4).into(), 0, 1), (1..4).into());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an interleaver",
    label = "expected `ArrayInterleaver`, `Pivot<Row>`, or your own `Interleaver`"
)]
pub trait Interleaver: Debug + Send + Sync {
    /// The rows that locate a burst. With several, the windows that they carry are intersected.
    fn locating_rows(&self) -> Range<usize>;

    /// Sets the 1 to 64 `rows` from a word of any length.
    fn split(&self, word: &Bits, rows: &mut [Word]);

    /// Undoes [`split`](Self::split), setting `word`. The rows have the lengths that it gives.
    fn merge(&self, rows: &[Word], word: &mut Word);

    /// Where row `to` slipped, if row `from` slipped within `located`.
    fn carry(&self, located: Window, from: usize, to: usize) -> Window;

    /// The length of `row`, one of `rows`, in a word of `length` bits. The default is for rows in
    /// the array's order, in which the longer ones come first.
    fn row_len(&self, length: usize, rows: usize, row: usize) -> usize {
        kernels::row_len(length, rows, row)
    }

    /// Whether the rows are those of the paper's array, bit for bit. Only then can the levels of
    /// an intersection share one bit of redundancy for their run limits.
    fn is_array(&self) -> bool {
        false
    }
}

/// The paper's array A_b(x), sent column by column. Its first row locates the burst.
///
/// Bit i of a word, counted from 0, stands in the row i mod b and the column ⌊i/b⌋.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ArrayInterleaver;

/// The paper's array with `Count` locating rows from row `Row`, which counts from 0.
///
/// ```
/// use burst_codes::prelude::*;
///
/// type LastRowLocates = Interleaved<RunLimited<Vt>, Svt, U4, Pivot<U3>>;
/// assert_eq!(Code::<LastRowLocates>::new(1024)?.redundancy(), 25);
/// # Ok::<(), BuildError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pivot<Row, Count = U1> {
    first: usize,
    count: usize,
    marker: PhantomData<fn() -> (Row, Count)>,
}

impl<Row: Unsigned, Count: Unsigned> Default for Pivot<Row, Count> {
    fn default() -> Self {
        Self { first: Row::USIZE, count: Count::USIZE, marker: PhantomData }
    }
}

impl Pivot<Dyn, Dyn> {
    /// The array whose locating rows are chosen at run time.
    pub fn at(rows: Range<usize>) -> Self {
        Self { first: rows.start, count: rows.len(), marker: PhantomData }
    }
}

/// The methods that [`ArrayInterleaver`] and [`Pivot`] share: all but the locating rows.
macro_rules! array_methods {
    () => {
        #[inline]
        fn split(&self, word: &Bits, rows: &mut [Word]) {
            kernels::split(word, rows);
        }

        #[inline]
        fn merge(&self, rows: &[Word], word: &mut Word) {
            kernels::merge(rows, word);
        }

        /// A burst covers the foot of one column and the head of the next. So a lower row slips in
        /// the same column or the one before, and a higher row in the same or the one after.
        #[inline]
        fn carry(&self, located: Window, from: usize, to: usize) -> Window {
            let before = usize::from(to > from);
            let after = usize::from(to < from);
            located.widened(before, after)
        }

        fn is_array(&self) -> bool {
            true
        }
    };
}

impl Interleaver for ArrayInterleaver {
    #[inline]
    fn locating_rows(&self) -> Range<usize> {
        0..1
    }

    array_methods!();
}

impl<Row: Debug, Count: Debug> Interleaver for Pivot<Row, Count> {
    #[inline]
    fn locating_rows(&self) -> Range<usize> {
        self.first..self.first + self.count
    }

    array_methods!();
}
