//! The run limit on one row as a state machine, for counting.

use crate::embedding::LimitedRow;
use crate::traits::Trellis;
use crate::word::Syndrome;
use alloc::boxed::Box;

/// A state is 2·(r − 1) + x, if the row so far ends in a run of r bits of the value x.
#[derive(Debug)]
struct Runs {
    length: usize,
    row: LimitedRow,
    /// Whether the row is long enough to break the limit. If not, one state is enough.
    binds: bool,
}

impl LimitedRow {
    /// The trellis of the words of `length` bits in which this row keeps its limit.
    pub(crate) fn trellis(self, length: usize) -> Box<dyn Trellis> {
        Box::new(Runs { length, row: self, binds: self.limit < self.length_in(length) })
    }
}

impl Runs {
    fn is_in_row(&self, position: usize) -> bool {
        self.row.stride <= 1 || position % self.row.stride == self.row.first
    }
}

impl Trellis for Runs {
    fn length(&self) -> usize {
        self.length
    }

    fn states(&self) -> usize {
        if self.binds { self.row.limit.saturating_mul(2) } else { 1 }
    }

    fn next(&self, position: usize, state: usize, bit: bool) -> Option<usize> {
        if !self.binds || !self.is_in_row(position) {
            return Some(state);
        }
        let last_bit = state % 2 == 1;
        if position == self.row.first || bit != last_bit {
            return Some(bit.into());
        }
        let run = state / 2 + 1;
        (run < self.row.limit).then_some(state + 2)
    }

    fn residues(&self, _: usize, _: &mut Syndrome) {}
}
