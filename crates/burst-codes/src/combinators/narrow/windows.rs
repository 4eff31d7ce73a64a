//! How narrow the windows can be.
//!
//! Narrower windows cost fewer bits, but give more words a rival. This file estimates how many
//! rivals a random word has, and widens the windows until those are few enough. `rivals.rs`
//! explains the gap and the counts. The windows are part of the format, so the choice uses only
//! integers.

use super::chances::{Chances, LONGEST_RUN, ONE, times};
use crate::alphabet_size::AlphabetSize;
use crate::embedding::Embedding;
use crate::encode::{DifferenceRows, SummedRows};
use crate::order::WINDOW_OF_INVERSIONS;
use crate::traits::RowKind;
use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;

/// The most rivals that a random word may have on average. Then at most 46.5% of all words have
/// any.
const MOST_RIVALS: u128 = ONE as u128 / 8 * 5;

/// In a binary word shorter than this one coset can be far worse than the average, so the word may
/// have only a quarter as many rivals.
const SHORT_WORD: usize = 64;

/// If the first row has at most this many bits, the next `WIDER_ROWS` rows have a window of at
/// least 3. See [`share_of_whole_rows`] for the reason.
const SHORT_ROW: usize = 6;
const WIDER_ROWS: usize = 4;

/// The shape of the array, and what its rows are.
#[derive(Clone, Copy)]
pub(in crate::combinators) struct Array {
    /// The number of symbols in a word.
    pub(in crate::combinators) length: usize,
    /// The alphabet of rows of `DiffVt` and `DiffSvt`. Rows of `Vt` and `Svt` have none.
    pub(in crate::combinators) symbols: Option<AlphabetSize>,
}

impl Array {
    fn is_binary(self) -> bool {
        self.symbols.is_none_or(|size| size == AlphabetSize::BITS)
    }
}

/// About how many rivals a random word has, erring high, if the rows after the first have these
/// `windows`. A rival to one side often comes with one to the other, and such twins count less.
fn rivals(array: Array, windows: &[usize]) -> u128 {
    let all = moves_that_come_round(array, windows);
    let Some(size) = array.symbols else {
        // With two rows of bits, over a quarter are counted twice.
        return if windows.len() == 1 { all / 4 * 3 } else { all };
    };
    // Moving the first of three different symbols to the end keeps the parity of the inversions,
    // and so does moving the last to the front. Of the moves that pass two symbols, a share of
    // (q − 2)/(q − 1) have such a twin. Up to half of those could be left out, and two fifths are.
    let only_by_inversions =
        |&window: &usize| if window <= WINDOW_OF_INVERSIONS { window } else { usize::MAX };
    let by_inversions: Vec<usize> = windows.iter().map(only_by_inversions).collect();
    let q = size.q() as u128;
    let twins = moves_that_come_round(array, &by_inversions) / (q - 1) * (q - 2);
    all - twins / 5 * 2
}

/// How many moves of a gap give a rival, on average.
///
/// It counts the pairs of a start and an end of the gap at which the first and the last symbol that
/// are passed both differ from the gap's. The rows are independent, so the chance of a pair is a
/// product over the rows.
fn moves_that_come_round(array: Array, windows: &[usize]) -> u128 {
    let rows = windows.len() + 1;
    // The first row never comes round, and neither does a row whose window holds all of it.
    let window = |row: usize| {
        let window = *windows.get(row.checked_sub(1)?)?;
        (window < kernels::row_len(array.length, rows, row)).then_some(window)
    };
    // Most rows have the same window, so their chances are worked out once.
    let mut known = BTreeMap::new();
    for row in 0..rows {
        let chances = |is_opening| Chances::of_row(array.symbols, window(row), is_opening);
        known.entry(window(row)).or_insert_with(|| [false, true].map(chances));
    }
    let by_row: Vec<&[Chances; 2]> = (0..rows).map(|row| &known[&window(row)]).collect();

    // The first passed symbol lies in another row than the first.
    let mut from_one_column = 0;
    for (opening_row, [_, opening]) in by_row.iter().enumerate().skip(1) {
        for columns in 0..LONGEST_RUN {
            let others = by_row.iter().cycle().skip(opening_row + 1).take(rows - 1);
            let others = others.map(|[passing, _]| passing);
            from_one_column += u128::from(chance_of_rival_after(columns, opening, others));
        }
    }

    // The gap can move either way.
    2 * array.length.div_ceil(rows) as u128 * from_one_column
}

/// The chance that a gap passes `columns` bits of every row, and meets a rival within its next b
/// steps. It passes a bit of the `opening` row first, and then of the `others` in their order.
fn chance_of_rival_after<'a>(
    columns: usize,
    opening: &Chances,
    others: impl Iterator<Item = &'a Chances>,
) -> u64 {
    // The chances that the rows so far are all round, with the gap having stopped in one of them,
    // and with the gap having passed one more bit of each.
    let mut stopped = opening.closing[columns];
    let mut passed = opening.round[columns + 1];
    for row in others {
        stopped = times(stopped, row.round[columns]) + times(passed, row.closing[columns]);
        passed = times(passed, row.round[columns + 1]);
    }
    stopped
}

/// About the share of a coset's words that have a rival at the word's other end, erring high.
///
/// [`rivals`] misses these. When the gap passes a whole row, the row's parity fixes whether the
/// count is even. So the rows with a window of 2 can all come round together, whenever the first
/// row is constant between its two ends. At most four words of the first row's coset are so. In a
/// short row those are most of the words, and only the wider rows keep the share down.
fn share_of_whole_rows(length: usize, windows: &[usize]) -> f64 {
    /// What the wider rows keep the share to.
    const MOST: f64 = 0.25;

    let rows = windows.len() + 1;
    let can_come_round =
        |row: usize| windows[row - 1] == 2 && kernels::row_len(length, rows, row) > 2;
    if !(1..rows).any(can_come_round) {
        return 0.0;
    }
    // The first row's coset has about 2^free_bits words, and 2^2 of them are constant inside.
    let columns = length.div_ceil(rows);
    let free_bits = columns - (columns.ilog2() as usize + 1);
    libm::exp2(2.0 - free_bits as f64).min(MOST)
}

/// About the share of all words that have a rival, erring high.
pub(super) fn share_with_rivals(array: Array, windows: &[usize]) -> f64 {
    // If rivals came independently, a share of e^-mean would have none.
    let mean = rivals(array, windows) as f64 / ONE as f64;
    let mut in_runs = -libm::expm1(-mean);
    if array.symbols.is_some() && array.length.div_ceil(windows.len() + 1) <= SHORT_ROW {
        // In rows this short, one coset can have half as many again as the average. The share is
        // raised no further than a longer word's may go.
        let most = -libm::expm1(-(MOST_RIVALS as f64 / ONE as f64));
        in_runs = in_runs.max(most.min(2.0 * in_runs));
    }
    if !array.is_binary() {
        return in_runs;
    }
    in_runs.max(share_of_whole_rows(array.length, windows))
}

/// The bits that the encoder fits into a word with these windows.
fn message_len(array: Array, windows: &[usize]) -> Option<usize> {
    // The first row has one residue, and each other row has two.
    let zero_coset = core::iter::repeat_n(0, 1 + 2 * windows.len()).collect();
    if let Some(size) = array.symbols {
        let mut rows = vec![RowKind::DiffVt { run_limit: None }];
        rows.extend(windows.iter().map(|&window| RowKind::DiffSvt { window }));
        let length = size.bits_for(array.length);
        return Some(DifferenceRows::boxed(size, length, &rows, &zero_coset)?.message_len());
    }
    let columns = array.length.div_ceil(windows.len() + 1);
    let mut rows = vec![RowKind::Vt { modulus: columns as u64 + 1, run_limit: None }];
    rows.extend(windows.iter().map(|&window| RowKind::Svt { window }));
    Some(SummedRows::new(array.length, &rows, &zero_coset)?.message_len())
}

/// The windows after so many `steps` of widening. They begin at 2, and each step widens one of
/// them by one, in turn from the last row up. None is wider than its row is long.
fn widened(array: Array, rows: usize, steps: usize) -> Vec<usize> {
    let has_short_rows = array.is_binary() && array.length.div_ceil(rows) <= SHORT_ROW;
    let window = |row: usize| {
        let own_steps = (steps + row - 1) / (rows - 1);
        let least = if has_short_rows && row <= WIDER_ROWS { 3 } else { 2 };
        (2 + own_steps).max(least).min(kernels::row_len(array.length, rows, row))
    };
    (1..rows).map(window).collect()
}

/// The windows of the rows after the first. They are widened until the rivals are few enough. Then
/// they go on for as long as that costs the encoder nothing, since fewer rivals make it faster.
pub(in crate::combinators) fn windows(array: Array, rows: usize) -> Vec<usize> {
    let is_short = array.is_binary() && array.length < SHORT_WORD;
    let most_rivals = if is_short { MOST_RIVALS / 4 } else { MOST_RIVALS };
    let mut needed = 0;
    while rivals(array, &widened(array, rows, needed)) > most_rivals {
        needed += 1;
    }

    let mut windows = widened(array, rows, needed);
    let bits = message_len(array, &windows);
    // Windows that are as wide as their rows stop growing, so the search needs an end of its own.
    for steps in needed + 1..needed + LONGEST_RUN {
        let wider = widened(array, rows, steps);
        if message_len(array, &wider) != bits {
            break;
        }
        windows = wider;
    }
    windows
}
