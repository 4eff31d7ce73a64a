//! How narrow the windows can be. They are part of the format, so the choice uses only integers.

use crate::embedding::Embedding;
use crate::encode::SummedRows;
use crate::traits::RowKind;
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;

/// Rivals are sought in runs of the first row up to this length. A random word has a longer one less than once in 2^30.
pub(super) const LONGEST_RUN: usize = 64;

/// A chance is a multiple of 2^-60, and a product is rounded down.
const ONE: u64 = 1 << 60;

/// The most rivals that a random word may have on average. Then at most 46.5% of all words have any.
const MOST_RIVALS: u128 = ONE as u128 / 8 * 5;

/// In a shorter word one coset can be far worse than the average, so it may have only a quarter as many.
const SHORT: usize = 64;

/// If the first row has at most this many bits, the next `WIDER_ROWS` rows have a window of at least 3.
/// See [`share_of_whole_rows`] for the reason.
const SHORT_ROW: usize = 6;
const WIDER_ROWS: usize = 4;

fn times(one: u64, other: u64) -> u64 {
    (u128::from(one) * u128::from(other) / u128::from(ONE)) as u64
}

/// The chances for one row, after the gap has passed 0, 1, 2, … of its bits.
struct Chances {
    /// That the row's count is a multiple of its modulus.
    round: Vec<u64>,
    /// That the very next bit makes it one.
    closing: Vec<u64>,
}

impl Chances {
    /// `modulus` is `None` if the count cannot come round. With `is_opening`, the first bit must add to the count.
    fn new(modulus: Option<usize>, is_opening: bool) -> Self {
        let states = modulus.map_or(LONGEST_RUN + 2, |modulus| modulus.min(LONGEST_RUN + 2));
        let (mut by_count, mut chances) =
            (vec![0; states], Self { round: Vec::new(), closing: Vec::new() });
        by_count[0] = ONE;
        for passed in 0..=LONGEST_RUN {
            let mut lower = by_count[states - 1];
            chances.round.push(by_count[0]);
            chances.closing.push(lower / 2);
            for chance in &mut by_count {
                let staying = if is_opening && passed == 0 { 0 } else { *chance };
                lower = core::mem::replace(chance, (staying + lower) / 2);
            }
        }
        chances
    }
}

/// About how many rivals a random word has, erring high, if the rows after the first have these `windows`.
///
/// It counts the pairs of a start and an end of the gap at which the first and the last bit that are passed both change a
/// sum. The rows are independent, so the chance of a pair is a product over the rows.
fn rivals(length: usize, windows: &[usize]) -> u128 {
    let rows = windows.len() + 1;
    let modulus = |row: usize| {
        Some(*windows.get(row.checked_sub(1)?)?)
            .filter(|&window| window < kernels::row_len(length, rows, row))
    };
    let later: Vec<Chances> = (0..rows).map(|row| Chances::new(modulus(row), false)).collect();
    let from_row = |first: usize| {
        let opening = Chances::new(modulus(first), true);
        let after_columns = move |columns: usize, later: &[Chances]| {
            // The chances that the gap has stopped in one of the rows so far, and that it has passed them all.
            let begun = (opening.closing[columns], opening.round[columns + 1]);
            let others = later.iter().cycle().skip(first + 1).take(rows - 1);
            let step = |(stopped, passed), row: &Chances| {
                (
                    times(stopped, row.round[columns]) + times(passed, row.closing[columns]),
                    times(passed, row.round[columns + 1]),
                )
            };
            u128::from(others.fold(begun, step).0)
        };
        (0..LONGEST_RUN).map(|columns| after_columns(columns, &later)).sum::<u128>()
    };
    let both_ways = 2 * length.div_ceil(rows) as u128 * (1..rows).map(from_row).sum::<u128>();
    // With two rows, a rival to one side comes with one to the other so often that over a quarter are counted twice.
    if rows == 2 { both_ways / 4 * 3 } else { both_ways }
}

/// About the share of a coset's words that have a rival at the word's other end, erring high.
///
/// [`rivals`] misses these. When the gap passes a whole row, the row's parity fixes whether the count is even. So the
/// rows with a window of 2 can all come round together, whenever the first row is constant between its two ends. At most
/// four words of the first row's coset are so. In a short row those are most of the words, and only the wider rows keep the share down.
fn share_of_whole_rows(length: usize, windows: &[usize]) -> f64 {
    let rows = windows.len() + 1;
    let can_come_round =
        |row: usize| windows[row - 1] == 2 && kernels::row_len(length, rows, row) > 2;
    if !(1..rows).any(can_come_round) {
        return 0.0;
    }
    let columns = length.div_ceil(rows);
    let free_bits = columns - (columns.ilog2() as usize + 1);
    libm::exp2(2.0 - free_bits as f64).min(0.25)
}

/// About the share of all words that have a rival, erring high.
pub(super) fn share_with_rivals(length: usize, windows: &[usize]) -> f64 {
    let in_runs = -libm::expm1(-(rivals(length, windows) as f64) / ONE as f64);
    in_runs.max(share_of_whole_rows(length, windows))
}

/// The bits that the encoder fits into a word with these windows.
fn message_len(length: usize, windows: &[usize]) -> Option<usize> {
    let first =
        RowKind::Vt { modulus: length.div_ceil(windows.len() + 1) as u64 + 1, run_limit: None };
    let rows: Vec<RowKind> =
        [first].into_iter().chain(windows.iter().map(|&window| RowKind::Svt { window })).collect();
    Some(SummedRows::new(length, &rows, &(1..2 * rows.len()).map(|_| 0).collect())?.message_len())
}

/// The windows of the rows after the first. They begin at 2, and grow by one in turn, from the last row up, until the
/// rivals are few enough. Then they go on for as long as that costs the encoder nothing, since fewer rivals make it
/// faster. None is wider than its row is long.
pub(in crate::combinators) fn windows(length: usize, rows: usize) -> Vec<usize> {
    let is_short = length.div_ceil(rows) <= SHORT_ROW;
    let after = |step: usize| -> Vec<usize> {
        let window = |row: usize| {
            let least = if is_short && row <= WIDER_ROWS { 3 } else { 2 };
            (2 + (step + row - 1) / (rows - 1)).max(least).min(kernels::row_len(length, rows, row))
        };
        (1..rows).map(window).collect()
    };
    let most = if length < SHORT { MOST_RIVALS / 4 } else { MOST_RIVALS };
    let enough = (0..).find(|&step| rivals(length, &after(step)) <= most).unwrap_or_default();
    let (least, bits) = (after(enough), message_len(length, &after(enough)));
    let wider = (enough + 1..enough + LONGEST_RUN)
        .map(after)
        .take_while(|windows| message_len(length, windows) == bits);
    wider.last().unwrap_or(least)
}
