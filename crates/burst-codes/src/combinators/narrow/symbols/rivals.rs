//! The rival test for rows of symbols, in linear time.
//!
//! As for bits, every rival arises by taking a gap out of the word and putting it back elsewhere in
//! the same run of the first row. So the test takes each long run of that row. It first notes, for
//! each later row, from which columns to which others a symbol can move and keep the row's
//! checksums. A rival is a pair of starts for the gap at which every row makes such a move, and
//! some row is changed by its move.
//!
//! That is quadratic in the run's length, but only runs of up to [`LONGEST_RUN`] columns are
//! searched. A word with a longer run is taken to have a rival.

use super::{NarrowSymbols, columns_beside};
use crate::combinators::narrow::chances::LONGEST_RUN;
use crate::combinators::narrow::first_start;
use crate::combinators::narrow::windows::{Array, share_with_rivals};
use crate::order::{Checks, Growth, Slipped, WINDOW_OF_INVERSIONS};
use crate::traits::RivalTest;
use crate::word::{Bits, Scratch, unpacked};
use alloc::boxed::Box;
use core::ops::Range;

/// The most columns beside a run that is searched.
const MOST_COLUMNS: usize = LONGEST_RUN + 1;

/// What moving one symbol to another column does to its row. These are the bytes of [`Moves`].
const BREAKS_CHECKSUMS: u8 = 0;
const LEAVES_ROW: u8 = 1;
const CHANGES_ROW: u8 = 2;

#[derive(Debug)]
struct SymbolRivals {
    code: NarrowSymbols,
    /// No row comes round beside a shorter run than this.
    shortest_run: usize,
    /// About the share of all words that have a rival.
    share: f64,
}

/// What each move does, for each later row, each column that the symbol comes from, and each that
/// it goes to.
struct Moves<'a> {
    columns: Range<usize>,
    outcomes: &'a mut [u8],
}

impl Moves<'_> {
    /// The outcomes of moving the symbol of `row` in the column `from`.
    #[inline]
    fn of(&mut self, row: usize, from: usize) -> &mut [u8] {
        let width = self.columns.len();
        let line = (row - 1) * width + from - self.columns.start;
        &mut self.outcomes[line * width..][..width]
    }
}

impl NarrowSymbols {
    pub(in crate::combinators) fn rival_test(&self) -> Box<dyn RivalTest> {
        let narrowest = self.windows.iter().copied().min().unwrap_or(usize::MAX);
        let array = Array { length: self.length, symbols: Some(self.alphabet_size) };
        Box::new(SymbolRivals {
            code: self.clone(),
            shortest_run: narrowest.max(WINDOW_OF_INVERSIONS),
            share: share_with_rivals(array, &self.windows),
        })
    }
}

/// Sets `outcomes` to what moving the symbol of `row` from the column `from` to each of `columns`
/// does. Returns whether any move changes the row and keeps its checksums.
fn note_moves(
    checks: Checks,
    row: &[u8],
    columns: Range<usize>,
    from: usize,
    outcomes: &mut [u8],
) -> bool {
    // Only the symbols in these columns, and one on each side, make two growths differ.
    let first = columns.start.saturating_sub(1);
    let near = &row[first..row.len().min(columns.end + 1)];
    let from = from - first;
    let mut buffer = [0; MOST_COLUMNS + 1];
    let without = &mut buffer[..near.len() - 1];
    without[..from].copy_from_slice(&near[..from]);
    without[from..].copy_from_slice(&near[from + 1..]);

    let slipped = Slipped { received: without, is_lost: true, symbol: near[from] };
    let places = columns.start - first..columns.end - first;
    let own: Option<Growth> = checks.growths(slipped, from..from + 1).next().map(|(_, own)| own);
    let mut can_change = false;
    for (to, growth) in checks.growths(slipped, places.clone()) {
        if Some(growth) == own {
            let passed = &without[from.min(to)..from.max(to)];
            let changes = passed.iter().any(|&symbol| symbol != slipped.symbol);
            outcomes[to - places.start] = if changes { CHANGES_ROW } else { LEAVES_ROW };
            can_change |= changes;
        }
    }
    can_change
}

impl SymbolRivals {
    /// Whether a gap finds a rival while it stays in this `run` of the first row.
    fn has_rival_in_run(&self, by_row: &[u8], run: Range<usize>, scratch: &mut Scratch) -> bool {
        let code = &self.code;
        let columns = columns_beside(&run);
        scratch.with_symbols(|outcomes, _| {
            outcomes.resize(code.windows.len() * columns.len().pow(2), BREAKS_CHECKSUMS);
            let mut moves = Moves { columns: columns.clone(), outcomes };
            let mut can_change = false;
            for (index, row) in unpacked::rows_of(by_row, code.rows()).enumerate().skip(1) {
                let inside = columns.start..columns.end.min(row.len());
                for from in inside.clone() {
                    let outcomes = moves.of(index, from);
                    can_change |=
                        note_moves(code.checks(index), row, inside.clone(), from, outcomes);
                }
            }

            let last_start = code.length - code.rows();
            let end = first_start(run.end, code.rows()).min(last_start + 1);
            let starts = first_start(run.start, code.rows())..end;
            can_change
                && starts.clone().any(|from| self.has_rival_from(&mut moves, from, starts.clone()))
        })
    }

    /// Whether the gap that begins at `from` gives a rival at any of `starts`.
    fn has_rival_from(&self, moves: &mut Moves<'_>, from: usize, starts: Range<usize>) -> bool {
        let code = &self.code;
        let first_column = moves.columns.start;
        // The first row that the gap passes must be round before any other is asked. So going
        // through the rows from there rules out most starts at once.
        starts.into_iter().any(|to| {
            let mut changes = false;
            let leading = from.min(to) % code.rows();
            for row in (leading.max(1)..code.rows()).chain(1..leading) {
                let outcome =
                    moves.of(row, code.column(from, row))[code.column(to, row) - first_column];
                if outcome == BREAKS_CHECKSUMS {
                    return false;
                }
                changes |= outcome == CHANGES_ROW;
            }
            changes
        })
    }
}

impl RivalTest for SymbolRivals {
    fn has_rival(&self, word: &Bits, scratch: &mut Scratch) -> bool {
        let code = &self.code;
        scratch.with_unpacked_rows(code.alphabet_size, word, code.rows(), |by_row, scratch| {
            let first_row = unpacked::rows_of(by_row, code.rows()).next().unwrap_or_default();
            let mut column = 0;
            while let Some(skipped) =
                unpacked::first_long_run(&first_row[column..], self.shortest_run - 1)
            {
                let start = column + skipped;
                let alike = first_row[start..].iter().take_while(|&&next| next == first_row[start]);
                column = start + alike.count();
                if column - start > LONGEST_RUN
                    || self.has_rival_in_run(by_row, start..column, scratch)
                {
                    return true;
                }
            }
            false
        })
    }

    fn share(&self) -> f64 {
        self.share
    }
}
