//! Finding a burst in the paper's array from the slips of its rows.
//!
//! A burst that begins at position p takes, of each row r, the first column c with cb + r ≥ p. So
//! each row's slip confines p to a range, and the burst begins where all those ranges meet. The
//! rows then need not be corrected, merged and compared with the received word.

use crate::channel::Burst;
use crate::word::{Bits, Window, Word};
use burst_bits as kernels;

/// What the rows have said so far.
#[derive(Clone, Copy)]
pub(super) struct Clues {
    rows: usize,
    /// Where the burst can begin.
    starts: Window,
    /// Bit r is set if row r has lost a 1.
    lost_by_row: u64,
}

/// A burst of one bit in each row.
#[derive(Clone, Copy)]
pub(super) struct ArrayBurst {
    pub(super) start: usize,
    /// The bits that it took if it took any, from the lowest bit up.
    pub(super) lost: u128,
}

impl Clues {
    /// For an array of `rows` rows. The shorter of the sent and the received word has `shorter`
    /// bits.
    #[inline(always)]
    pub(super) fn new(rows: usize, shorter: usize) -> Self {
        Self { rows, starts: (0..shorter + 1).into(), lost_by_row: 0 }
    }

    /// Notes that `row` has slipped in one of `columns`.
    #[inline(always)]
    pub(super) fn add(&mut self, row: usize, columns: Window, has_lost_one: bool) {
        // The earliest burst that takes this row's bit from `column` ends with that bit.
        let earliest_start = |column: usize| {
            let after_bit = column.saturating_mul(self.rows).saturating_add(row + 1);
            after_bit.saturating_sub(self.rows)
        };
        let starts = earliest_start(columns.start())..earliest_start(columns.end());
        self.starts = self.starts.intersection(starts.into());
        self.lost_by_row |= u64::from(has_lost_one) << row;
    }

    /// The last burst that fits all the clues. Any other would give the same word.
    #[inline(always)]
    pub(super) fn burst(self) -> Option<ArrayBurst> {
        let start = self.starts.range().next_back()?;
        // The burst takes the rows in their order, from the row of its start and round again.
        let lost_by_row = u128::from(self.lost_by_row);
        let lost = (lost_by_row | lost_by_row << self.rows) >> (start % self.rows);
        Some(ArrayBurst { start, lost })
    }
}

impl ArrayBurst {
    /// Sets `word` to the word of `length` bits that this burst has made `received` of.
    #[inline]
    pub(super) fn undo(self, received: &Bits, length: usize, word: &mut Word) -> Burst {
        let burst = Burst::consecutive(self.start, length, received);
        let inserted = self.start..self.start + burst.inserted();
        kernels::splice(received, inserted, self.lost, burst.removed(), word);
        burst
    }
}
