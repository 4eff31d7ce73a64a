//! The checksums of several levels of Construction 4, from one count.
//!
//! The sums of a long array come from counting ones, as `burst_bits::cycle` describes. An array of
//! b rows is an array of mb rows in which each column has been cut into m. So the sums of 24 rows
//! give those of 3, 4, 6 and 8 rows, as long as all levels have the same window.

use super::Fused;
use crate::combinators::rows::{is_papers_array, kinds};
use crate::error::Violation;
use crate::traits::{BurstCode, Parts};
use crate::word::{Bits, Scratch, Syndrome};
use alloc::vec::Vec;
use burst_bits::{Moments, cycle};

/// The most rows that are counted.
const MOST_ROWS: usize = 32;

/// Which levels share the count.
#[derive(Clone, Debug)]
pub(in crate::combinators) struct SharedCount {
    rows: usize,
    window: usize,
    /// For each level, its fused path if it is one of them.
    levels: Vec<Option<Fused>>,
}

/// The sums of one word's rows.
pub(in crate::combinators) struct Counted<'a> {
    shared: &'a SharedCount,
    sums: [Moments; MOST_ROWS],
}

/// The fused path of `level`, if that is the paper's array with long rows and no other checksums.
fn long_array(level: &dyn BurstCode) -> Option<Fused> {
    let Parts::Rows(rows, interleaver) = level.parts() else { return None };
    let row_moduli: Vec<u64> = rows.iter().flat_map(|row| row.moduli()).collect();
    if !is_papers_array(&*interleaver, rows.len()) || level.moduli() != row_moduli {
        return None;
    }
    Fused::new(level.length(), &kinds(&rows)?).filter(|fused| !fused.is_short)
}

impl SharedCount {
    /// The count that serves the most of `levels`, if any serves two.
    pub(in crate::combinators) fn new<'a>(
        levels: impl Iterator<Item = &'a dyn BurstCode>,
    ) -> Option<Self> {
        let arrays: Vec<Option<Fused>> = levels.map(long_array).collect();
        let window = arrays.iter().flatten().next()?.window;
        let with_rows = |rows: usize| {
            let is_served =
                |array: &Fused| array.window == window && rows.is_multiple_of(array.rows);
            let levels = arrays.iter().map(|array| array.filter(is_served)).collect();
            Self { rows, window, levels }
        };
        let served = |shared: &Self| shared.levels.iter().flatten().count();
        // Of equally good counts this takes the last, which has the fewest rows.
        let candidates = (1..=MOST_ROWS.min(cycle::MAX_CYCLE / window)).rev().map(with_rows);
        candidates.max_by_key(served).filter(|best| served(best) >= 2)
    }

    /// Counts the ones of a word of the right length.
    pub(in crate::combinators) fn count(&self, word: &Bits) -> Counted<'_> {
        let mut sums = [Moments::default(); MOST_ROWS];
        cycle::row_sums(word, self.rows, self.window, &mut |row, own| sums[row] = own);
        Counted { shared: self, sums }
    }
}

impl Counted<'_> {
    /// As `Family::checksums` for the level at `index`, if that level shares the count.
    pub(in crate::combinators) fn checksums(
        &self,
        index: usize,
        word: &Bits,
        out: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> Option<Result<(), Violation>> {
        let array = self.shared.levels[index].as_ref()?;
        if let Err(violation) = array.push_first(word, out, scratch) {
            return Some(Err(violation));
        }
        let parts = self.shared.rows / array.rows;
        for row in 1..array.rows {
            let (weight, weighted_sum) = self.joined(row, array.rows, parts);
            array.push_later(weight, weighted_sum, out);
        }
        Some(Ok(()))
    }

    /// The weight and the weighted sum of a `row` of an array that has only so many `rows`. It takes
    /// a bit from each of so many of the counted rows in turn, which are its `parts`.
    #[inline]
    fn joined(&self, row: usize, rows: usize, parts: usize) -> (u64, u64) {
        let mut weight = 0;
        let mut weighted_sum = 0;
        for part in 0..parts {
            // Column c of the last part, counted from 1, is column c · parts of the row.
            let sums = self.sums[row + part * rows];
            let later_parts = (parts - 1 - part) as u64;
            weight += sums.weight();
            weighted_sum += parts as u64 * sums.weighted_sum() - later_parts * sums.weight();
        }
        (weight, weighted_sum)
    }
}
