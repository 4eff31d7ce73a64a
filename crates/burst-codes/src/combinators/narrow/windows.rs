//! How narrow the windows can be.
//!
//! Narrower windows cost fewer bits, but give more words a rival. This file estimates how many
//! rivals a random word has, and widens the windows until those are few enough. `rivals.rs`
//! explains the gap and the counts. The windows are part of the format, so the choice uses only
//! integers.

use crate::embedding::Embedding;
use crate::encode::SummedRows;
use crate::traits::RowKind;
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;

/// Rivals are sought in runs of the first row up to this length. A random word has a longer one
/// less than once in 2^30.
pub(super) const LONGEST_RUN: usize = 64;

/// A chance is a multiple of 2^-60, and a product is rounded down.
const ONE: u64 = 1 << 60;

/// The most rivals that a random word may have on average. Then at most 46.5% of all words have
/// any.
const MOST_RIVALS: u128 = ONE as u128 / 8 * 5;

/// In a word shorter than this one coset can be far worse than the average, so the word may have
/// only a quarter as many rivals.
const SHORT_WORD: usize = 64;

/// If the first row has at most this many bits, the next `WIDER_ROWS` rows have a window of at
/// least 3. See [`share_of_whole_rows`] for the reason.
const SHORT_ROW: usize = 6;
const WIDER_ROWS: usize = 4;

/// The gap passes at most `LONGEST_RUN + 1` bits of a row, so no count reaches this.
const UNREACHABLE: usize = LONGEST_RUN + 2;

/// The product of two chances.
fn times(one: u64, other: u64) -> u64 {
    (u128::from(one) * u128::from(other) / u128::from(ONE)) as u64
}

/// The chances for one random row, after the gap has passed 0, 1, 2, … of its bits.
struct Chances {
    /// That the row's count is a multiple of its modulus.
    round: Vec<u64>,
    /// That the very next bit makes it one.
    closing: Vec<u64>,
}

impl Chances {
    /// With `is_opening`, the first bit must add to the count.
    fn new(modulus: usize, is_opening: bool) -> Self {
        let mut chances = Self { round: Vec::new(), closing: Vec::new() };
        // The chance of each residue of the count.
        let mut by_count = vec![0; modulus];
        by_count[0] = ONE;
        for passed in 0..=LONGEST_RUN {
            chances.round.push(by_count[0]);
            chances.closing.push(by_count[modulus - 1] / 2);

            // The next bit leaves the count or adds one to it, each with a chance of one half.
            let may_stay = !is_opening || passed > 0;
            let mut one_lower = by_count[modulus - 1];
            for chance in &mut by_count {
                let before = *chance;
                let staying = if may_stay { before } else { 0 };
                *chance = (staying + one_lower) / 2;
                one_lower = before;
            }
        }
        chances
    }
}

/// About how many rivals a random word has, erring high, if the rows after the first have these
/// `windows`.
///
/// It counts the pairs of a start and an end of the gap at which the first and the last bit that
/// are passed both change a sum. The rows are independent, so the chance of a pair is a product
/// over the rows.
fn rivals(length: usize, windows: &[usize]) -> u128 {
    let rows = windows.len() + 1;
    let modulus = |row: usize| {
        let can_come_round = row > 0 && windows[row - 1] < kernels::row_len(length, rows, row);
        if can_come_round { windows[row - 1].min(UNREACHABLE) } else { UNREACHABLE }
    };
    let by_row: Vec<Chances> = (0..rows).map(|row| Chances::new(modulus(row), false)).collect();

    // The first row's count never comes round, so the first passed bit lies in another row.
    let mut from_one_column = 0;
    for opening_row in 1..rows {
        let opening = Chances::new(modulus(opening_row), true);
        for columns in 0..LONGEST_RUN {
            let others = by_row.iter().cycle().skip(opening_row + 1).take(rows - 1);
            from_one_column += u128::from(chance_of_rival_after(columns, &opening, others));
        }
    }

    let both_ways = 2 * length.div_ceil(rows) as u128 * from_one_column;
    // With two rows, a rival to one side comes with one to the other so often that over a quarter
    // are counted twice.
    if rows == 2 { both_ways / 4 * 3 } else { both_ways }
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
pub(super) fn share_with_rivals(length: usize, windows: &[usize]) -> f64 {
    // If rivals came independently, a share of e^-mean would have none.
    let mean = rivals(length, windows) as f64 / ONE as f64;
    let in_runs = -libm::expm1(-mean);
    in_runs.max(share_of_whole_rows(length, windows))
}

/// The bits that the encoder fits into a word with these windows.
fn message_len(length: usize, windows: &[usize]) -> Option<usize> {
    let columns = length.div_ceil(windows.len() + 1);
    let mut rows = vec![RowKind::Vt { modulus: columns as u64 + 1, run_limit: None }];
    rows.extend(windows.iter().map(|&window| RowKind::Svt { window }));
    // The first row has one residue, and each other row has two.
    let zero_coset = core::iter::repeat_n(0, 1 + 2 * windows.len()).collect();
    Some(SummedRows::new(length, &rows, &zero_coset)?.message_len())
}

/// The windows after so many `steps` of widening. They begin at 2, and each step widens one of
/// them by one, in turn from the last row up. None is wider than its row is long.
fn widened(length: usize, rows: usize, steps: usize) -> Vec<usize> {
    let has_short_rows = length.div_ceil(rows) <= SHORT_ROW;
    let window = |row: usize| {
        let own_steps = (steps + row - 1) / (rows - 1);
        let least = if has_short_rows && row <= WIDER_ROWS { 3 } else { 2 };
        (2 + own_steps).max(least).min(kernels::row_len(length, rows, row))
    };
    (1..rows).map(window).collect()
}

/// The windows of the rows after the first. They are widened until the rivals are few enough. Then
/// they go on for as long as that costs the encoder nothing, since fewer rivals make it faster.
pub(in crate::combinators) fn windows(length: usize, rows: usize) -> Vec<usize> {
    let most_rivals = if length < SHORT_WORD { MOST_RIVALS / 4 } else { MOST_RIVALS };
    let mut needed = 0;
    while rivals(length, &widened(length, rows, needed)) > most_rivals {
        needed += 1;
    }

    let mut windows = widened(length, rows, needed);
    let bits = message_len(length, &windows);
    // Windows that are as wide as their rows stop growing, so the search needs an end of its own.
    for steps in needed + 1..needed + LONGEST_RUN {
        let wider = widened(length, rows, steps);
        if message_len(length, &wider) != bits {
            break;
        }
        windows = wider;
    }
    windows
}
