//! Finding a burst in the paper's array from the slips of its rows.
//!
//! A burst that begins at position p takes, of each row r, the first column c with cb + r ≥ p. So
//! each row's slip confines p to a range, and the burst begins where all those ranges meet. The
//! rows then need not be corrected, merged and compared with the received word.

use crate::alphabet_size::AlphabetSize;
use crate::channel::Burst;
use crate::word::{Bits, Window, Word};
use burst_bits as kernels;

/// What the rows have said so far.
#[derive(Clone, Copy)]
pub(super) struct Clues {
    rows: usize,
    alphabet_size: AlphabetSize,
    /// Where the burst can begin, counted in symbols.
    starts: Window,
    /// The symbol that each row has lost, as a word stores it, with the first row's lowest.
    lost_by_row: u128,
}

/// A burst of one symbol in each row.
#[derive(Clone, Copy)]
pub(super) struct ArrayBurst {
    /// Where it begins, counted in bits.
    pub(super) start: usize,
    /// The bits that it took if it took any, from the lowest bit up.
    pub(super) lost: u128,
}

impl Clues {
    /// For an array of `rows` rows. The shorter of the sent and the received word has `shorter`
    /// bits.
    #[inline(always)]
    pub(super) fn new(rows: usize, alphabet_size: AlphabetSize, shorter: usize) -> Self {
        let starts = (0..alphabet_size.symbols_in(shorter) + 1).into();
        Self { rows, alphabet_size, starts, lost_by_row: 0 }
    }

    /// Notes that `row` has slipped in one of `columns`. `lost` is 0 if the row has lost nothing.
    #[inline(always)]
    pub(super) fn add(&mut self, row: usize, columns: Window, lost: u8) {
        // The earliest burst that takes this row's symbol from `column` ends with that symbol.
        let earliest_start = |column: usize| {
            let after_symbol = column.saturating_mul(self.rows).saturating_add(row + 1);
            after_symbol.saturating_sub(self.rows)
        };
        let starts = earliest_start(columns.start())..earliest_start(columns.end());
        self.starts = self.starts.intersection(starts.into());
        self.lost_by_row |= if self.alphabet_size == AlphabetSize::BITS {
            // The bits of all rows fit one machine word, which is quicker to shift.
            u128::from(u64::from(lost) << row)
        } else {
            u128::from(self.alphabet_size.reversed(lost)) << self.alphabet_size.bits_for(row)
        };
    }

    /// Where the burst can begin, counted in symbols.
    #[inline(always)]
    pub(super) fn starts(self) -> Window {
        self.starts
    }

    /// The last burst that fits all the clues. Any other would give the same word.
    #[inline(always)]
    pub(super) fn burst(self) -> Option<ArrayBurst> {
        Some(self.burst_at(self.starts.range().next_back()?))
    }

    /// The burst that begins at the symbol `start`, and takes the rows' lost symbols.
    #[inline(always)]
    pub(super) fn burst_at(self, start: usize) -> ArrayBurst {
        // The burst takes the rows in their order, from the row of its start and round again.
        let width = self.alphabet_size.stored_bits();
        let burst_len = self.rows * width;
        let skipped = start % self.rows * width;
        let lost = if self.alphabet_size == AlphabetSize::BITS {
            // Two rounds of bits fit the number.
            (self.lost_by_row | self.lost_by_row << burst_len) >> skipped
        } else {
            let second_round = self.lost_by_row.unbounded_shl((burst_len - skipped) as u32);
            self.lost_by_row >> skipped | second_round
        };
        ArrayBurst { start: start * width, lost }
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
