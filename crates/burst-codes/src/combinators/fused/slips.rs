//! The VT and SVT correctors, on rows that are split into limbs.

use super::Fused;
use crate::alphabet_size::AlphabetSize;
use crate::combinators::clues::{ArrayBurst, Clues};
use crate::math::sub_mod;
use crate::word::{Syndrome, Window};
use burst_bits::limbs::{self, Instructions, low_mask};
use core::hint::select_unpredictable;

/// The bit that a row has lost or gained, and the columns where that may have been.
#[derive(Clone, Copy)]
struct RowSlip {
    bit: bool,
    columns: Window,
}

/// The rows of a received word. Each has lost a bit, or each has gained one.
pub(super) struct DamagedRows<'a> {
    code: &'a Fused,
    rows: &'a mut [u64],
    pitch: usize,
    is_loss: bool,
}

impl<'a> DamagedRows<'a> {
    /// The `rows` of a word that had `received_len` bits.
    #[inline(always)]
    pub(super) fn new(
        code: &'a Fused,
        rows: &'a mut [u64],
        pitch: usize,
        received_len: usize,
    ) -> Self {
        Self { code, rows, pitch, is_loss: received_len < code.length }
    }

    /// Finds the burst, and undoes the slips of the first `wanted_rows`, which are at least one.
    #[inline(always)]
    pub(super) fn correct(
        &mut self,
        instructions: impl Instructions,
        syndrome: &Syndrome,
        wanted_rows: usize,
    ) -> Option<ArrayBurst> {
        let (&first_residue, later_residues) = syndrome.residues().split_first()?;
        let shorter_len = self.code.length - self.code.rows * usize::from(self.is_loss);
        let mut clues = Clues::new(self.code.rows, AlphabetSize::BITS, shorter_len);

        let first = self.first_slip(instructions, first_residue)?;
        clues.add(0, first.columns, first.bit.into());
        self.undo(0, first);

        let (pairs, _) = later_residues.as_chunks();
        for (index, &[residue, parity]) in pairs.iter().enumerate() {
            let row = index + 1;
            let slip = self.later_slip(instructions, row, residue, parity, first.columns)?;
            clues.add(row, slip.columns, slip.bit.into());
            if row < wanted_rows {
                self.undo(row, slip);
            }
        }
        clues.burst()
    }

    #[inline(always)]
    fn undo(&mut self, row: usize, slip: RowSlip) {
        let limbs = &mut self.rows[row * self.pitch..][..self.pitch];
        if self.is_loss {
            limbs::open(limbs, slip.columns.start(), 1, slip.bit);
        } else {
            limbs::cut(limbs, slip.columns.start(), 1);
        }
    }

    /// The VT corrector.
    ///
    /// A slipped 0 changes the sum by the number of ones after it. A slipped 1 changes it by the
    /// longer row's weight, plus the number of zeros before it. So the change tells the bit, and
    /// how many bits of the other value stand before it.
    #[inline(always)]
    fn first_slip(&self, instructions: impl Instructions, residue: u64) -> Option<RowSlip> {
        let Self { code, ref rows, pitch, is_loss } = *self;
        let len = code.row_len(0) + 1 - 2 * usize::from(is_loss);
        let sums = instructions.moments(&rows[..pitch]);
        let weight = sums.weight();
        let sum = sums.weighted_sum();
        let (longer_sum, shorter_sum) =
            select_unpredictable(is_loss, (residue, sum), (sum, residue));
        let change = sub_mod(longer_sum, shorter_sum, code.modulus);

        // Taking out the first bit lowers the sum by the weight, whichever bit it is.
        let is_leading_one = !is_loss & (change == weight) & (rows[0] & 1 == 1);
        let bit = (change > weight) | is_leading_one;
        let zeros_before = change.wrapping_sub(weight + u64::from(is_loss));
        let ones_before = weight.wrapping_sub(change);
        let others_before = select_unpredictable(bit, zeros_before, ones_before);
        let others_in_row = select_unpredictable(bit, len as u64 - weight, weight);
        if residue >= code.modulus || others_before > others_in_row {
            return None;
        }

        let start = after_others(instructions, &rows[..pitch], bit, others_before);
        let run_len = (limbs::peek(rows, start) ^ filled_with(bit)).trailing_zeros() as usize;
        // The columns are those of the longer row, where the run has the lost bit too.
        let columns = Window::from(start..len.min(start + run_len) + usize::from(is_loss));
        if !(1..=code.run_limit + 1).contains(&columns.width()) {
            return None;
        }
        Some(RowSlip { bit, columns })
    }

    /// The SVT corrector, for a `row` that has slipped in one of the columns that the first row has
    /// `located`, or in the one before.
    ///
    /// The parity tells the bit. Undoing the slip at the window's start leaves the sum off by some
    /// number, and each differing bit that the slip is moved past mends one of that.
    #[inline(always)]
    fn later_slip(
        &self,
        instructions: impl Instructions,
        row: usize,
        residue: u64,
        parity: u64,
        located: Window,
    ) -> Option<RowSlip> {
        let Self { code, ref rows, pitch, is_loss } = *self;
        let limbs = &rows[row * pitch..];
        let sums = instructions.moments(&limbs[..pitch]);
        let bit = sums.weight() % 2 != parity;
        let from = located.start().saturating_sub(1);

        // Undoing the slip at `from` moves each later 1 by a column, and adds or takes the bit.
        let ones_from = sums.weight() - weight_before(limbs, from);
        let shift = ones_from + u64::from(bit) * (from as u64 + u64::from(is_loss));
        let signed_shift = select_unpredictable(is_loss, shift, shift.wrapping_neg());
        let sum = sums.weighted_sum().wrapping_add(signed_shift);
        // Moving on raises the sum if a 1 is put back or a 0 taken out, and otherwise lowers it.
        let (higher, lower) = select_unpredictable(bit == is_loss, (residue, sum), (sum, residue));

        // The window cannot reach past the end of the longer row.
        let end = located.end().min(code.row_len(row) + usize::from(!is_loss));
        let width = end.checked_sub(from + usize::from(is_loss))?;
        let differing = (limbs::peek(limbs, from) ^ filled_with(bit)) & low_mask(width);
        // The differing bits cut the window into runs of `bit`, some of them empty. This has a 1
        // where each run begins, and one more where a run after the last would begin.
        let run_starts = 1 | differing << 1 | 2 << width;
        let runs_to_pass = sub_mod(higher, lower, code.window as u64);
        let from_own_run = instructions.without_lowest(run_starts, runs_to_pass as u32);
        let from_next_run = from_own_run & from_own_run.wrapping_sub(1);
        if from_next_run == 0 || residue >= code.window as u64 || parity > 1 {
            return None;
        }

        let start = from + from_own_run.trailing_zeros() as usize;
        let next_start = from + from_next_run.trailing_zeros() as usize;
        // A lost bit may also have stood just after the run, but an added one is part of it.
        let columns = Window::from(start..next_start - usize::from(!is_loss));
        Some(RowSlip { bit, columns })
    }
}

/// A limb all of whose bits are `bit`.
#[inline(always)]
fn filled_with(bit: bool) -> u64 {
    u64::from(bit).wrapping_neg()
}

/// The number of ones in `row` before `column`.
#[inline(always)]
fn weight_before(row: &[u64], column: usize) -> u64 {
    let mut ones = u64::from((row[column / 64] & low_mask(column % 64)).count_ones());
    for limb in &row[..column / 64] {
        ones += u64::from(limb.count_ones());
    }
    ones
}

/// The first position that has `count` bits before it that differ from `bit`. There are that many.
#[inline(always)]
fn after_others(instructions: impl Instructions, row: &[u64], bit: bool, count: u64) -> usize {
    let fill = filled_with(bit);
    // Limb `index` holds the last of those bits, and the limbs before it hold `passed` of them. The
    // loop visits every limb, so that it needs no branch on the data.
    let mut index = 0;
    let mut passed = 0;
    let mut seen = 0;
    for limb in row {
        seen += u64::from((limb ^ fill).count_ones());
        passed = select_unpredictable(seen < count, seen, passed);
        index += usize::from(seen < count);
    }
    let skipped = count.saturating_sub(passed + 1);
    let from_last = instructions.without_lowest(row[index] ^ fill, skipped as u32);
    let last = 64 * index + from_last.trailing_zeros() as usize;
    select_unpredictable(count == 0, 0, last + 1)
}
