//! Construction 2 without a call for each row.
//!
//! [`Interleaved`](super::Interleaved) comes here first if its rows are a run-limited VT row and
//! SVT rows. An answer is always the one that the rows themselves would give. Where there is none,
//! they are asked.
//!
//! *Short* rows are split into *limbs* of 64 bits, a fixed number for each row, which is the
//! *pitch*. All work on them is one kernel [`Job`], with few branches on the data, since a
//! mispredicted branch costs as much as a row. Of long rows only the checksums are fused.

use super::clues::{ArrayBurst, Clues};
use crate::alphabet_size::AlphabetSize;
use crate::components::Vt;
use crate::embedding::Embedding;
use crate::embedding::fused::{FusedRows, pitch};
use crate::embedding::parity::Parity;
use crate::error::Violation;
use crate::math::sub_mod;
use crate::traits::RowKind;
use crate::word::{Bits, Scratch, Syndrome, Window};
use alloc::boxed::Box;
use burst_bits::limbs::{self, Instructions, Job, low_mask};
use burst_bits::{self as kernels, Moments, cycle};
use core::hint::select_unpredictable;
use core::ops::RangeInclusive;

/// Shorter rows have special cases, and in longer ones the fixed costs no longer matter.
const SHORT_ROWS: RangeInclusive<usize> = 48..=2048;

/// The kernel that finds long runs in limbs takes no larger limit.
const LOOSEST_RUN_LIMIT: usize = 32;

/// With a wider window, a row's parity places would not all lie in its first limb.
const WIDEST_WINDOW: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(super) struct Fused {
    length: usize,
    rows: usize,
    /// The first row's modulus and run limit.
    modulus: u64,
    run_limit: usize,
    /// The modulus of each later row.
    window: usize,
    is_short: bool,
    /// The length of the shorter rows, and how many are longer.
    columns: usize,
    longer: usize,
    /// The pitch for a word that is no longer than the sent one, and for one that is.
    pitches: [usize; 2],
}

impl Fused {
    /// For the paper's array with rows of these `kinds`, if they make a code.
    pub(super) fn new(length: usize, kinds: &[RowKind]) -> Option<Self> {
        let [RowKind::Vt { modulus, run_limit: Some(run_limit) }, RowKind::Svt { window }, ..] =
            *kinds
        else {
            return None;
        };
        let are_alike = kinds[1..].iter().all(|&kind| kind == kinds[1]);
        if !are_alike || run_limit > LOOSEST_RUN_LIMIT || window > WIDEST_WINDOW {
            return None;
        }

        let rows = kinds.len();
        let first_len = length.div_ceil(rows);
        let is_code = modulus > first_len as u64 && window > run_limit;
        let is_short = SHORT_ROWS.contains(&first_len);
        let is_long = first_len > *SHORT_ROWS.end() && rows * window <= cycle::MAX_CYCLE;
        if !is_code || !(is_short || is_long) {
            return None;
        }
        Some(Self {
            length,
            rows,
            modulus,
            run_limit,
            window,
            is_short,
            columns: length / rows,
            longer: length % rows,
            pitches: [pitch(length, rows), pitch(length + rows, rows)],
        })
    }

    #[inline(always)]
    fn row_len(&self, row: usize) -> usize {
        self.columns + usize::from(row < self.longer)
    }

    /// Appends the two residues of a row after the first.
    #[inline(always)]
    fn push_later(&self, sums: Moments, out: &mut Syndrome) {
        out.push(sums.weighted_sum() % self.window as u64);
        out.push(sums.weight() % 2);
    }

    /// As `Family::checksums`, for a word of the right length.
    pub(super) fn checksums(
        &self,
        word: &Bits,
        out: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> Result<(), Violation> {
        if self.is_short {
            return limbs::run(Sum { code: self, word, out, scratch });
        }
        scratch.with_word(|first, _| {
            kernels::row(word, self.rows, 0, first);
            if kernels::first_long_run(first, self.run_limit).is_some() {
                return Err(Violation::Constraint);
            }
            out.push(kernels::moments(first).weighted_sum() % self.modulus);
            cycle::row_sums(word, self.rows, self.window, &mut |row, sums| {
                if row > 0 {
                    self.push_later(sums, out);
                }
            });
            Ok(())
        })
    }

    /// As `Family::coset_encoder`, for a syndrome of the family.
    pub(super) fn encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        if !self.is_short {
            return None;
        }
        let (&first_residue, later_residues) = syndrome.residues().split_first()?;
        let vt = Vt::with_modulus(self.row_len(0), self.modulus).ok()?;
        let first = vt.walk_and_parity(first_residue, self.run_limit)?;
        let (pairs, _) = later_residues.as_chunks();
        let later = pairs.iter().zip(1..).map(|(&[residue, parity], row)| {
            Parity::balanced(self.row_len(row), self.window as u64, residue, parity)
        });
        Some(Box::new(FusedRows::new(first, later.collect::<Option<_>>()?)?))
    }

    /// What [`Clues::burst`] says of the burst that leads from a codeword to `received`.
    pub(super) fn locate(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        scratch: &mut Scratch,
    ) -> Option<ArrayBurst> {
        let fits = received.len().abs_diff(self.length) == self.rows
            && syndrome.residues().len() == 2 * self.rows - 1;
        if !self.is_short || !fits {
            return None;
        }
        limbs::run(Locate { code: self, received, syndrome, scratch })
    }

    /// The rows of `word`, with a limb to spare, and their pitch.
    #[inline(always)]
    fn rows_of<'a>(
        &self,
        instructions: impl Instructions,
        word: &Bits,
        scratch: &'a mut Scratch,
    ) -> (&'a mut [u64], usize) {
        let pitch = self.pitches[usize::from(word.len() > self.length)];
        let size = self.rows * pitch;
        let (whole, rows) = scratch.buffer(2 * size + 1).split_at_mut(size);
        limbs::load(word, 0..word.len(), whole);
        instructions.split(whole, self.rows, pitch, rows);
        (rows, pitch)
    }
}

/// Computes the checksums of a word with short rows.
struct Sum<'a> {
    code: &'a Fused,
    word: &'a Bits,
    out: &'a mut Syndrome,
    scratch: &'a mut Scratch,
}

impl Job for Sum<'_> {
    type Output = Result<(), Violation>;

    #[inline(always)]
    fn run(self, instructions: impl Instructions) -> Self::Output {
        let Self { code, word, out, scratch } = self;
        let (rows, pitch) = code.rows_of(instructions, word, scratch);
        if limbs::first_long_run(rows, code.row_len(0), code.run_limit).is_some() {
            return Err(Violation::Constraint);
        }
        out.push(instructions.moments(&rows[..pitch]).weighted_sum() % code.modulus);
        for row in 1..code.rows {
            code.push_later(instructions.moments(&rows[row * pitch..][..pitch]), out);
        }
        Ok(())
    }
}

/// Finds the burst in a received word with short rows.
struct Locate<'a> {
    code: &'a Fused,
    received: &'a Bits,
    syndrome: &'a Syndrome,
    scratch: &'a mut Scratch,
}

impl Job for Locate<'_> {
    type Output = Option<ArrayBurst>;

    #[inline(always)]
    fn run(self, instructions: impl Instructions) -> Self::Output {
        let Self { code, received, syndrome, scratch } = self;
        let (rows, pitch) = code.rows_of(instructions, received, scratch);
        let (&first_residue, later_residues) = syndrome.residues().split_first()?;
        let is_loss = received.len() < code.length;
        let damaged = DamagedRows { code, rows, pitch, is_loss };
        let mut clues = Clues::new(code.rows, AlphabetSize::BITS, received.len().min(code.length));

        let first = damaged.first_slip(instructions, first_residue)?;
        clues.add(0, first.columns, first.bit.into());
        let (pairs, _) = later_residues.as_chunks();
        for (index, &[residue, parity]) in pairs.iter().enumerate() {
            let row = index + 1;
            let slip = damaged.later_slip(instructions, row, residue, parity, first.columns)?;
            clues.add(row, slip.columns, slip.bit.into());
        }

        // The corrected first row must meet the run limit too.
        if is_loss {
            limbs::open(&mut rows[..pitch], first.columns.start(), 1, first.bit);
        } else {
            limbs::cut(&mut rows[..pitch], first.columns.start(), 1);
        }
        if limbs::first_long_run(rows, code.row_len(0), code.run_limit).is_some() {
            return None;
        }
        clues.burst()
    }
}

/// The bit that a row has lost or gained, and the columns where that may have been.
struct RowSlip {
    bit: bool,
    columns: Window,
}

/// The rows of a received word. Each has lost a bit, or each has gained one.
struct DamagedRows<'a> {
    code: &'a Fused,
    rows: &'a [u64],
    pitch: usize,
    is_loss: bool,
}

impl DamagedRows<'_> {
    /// The VT corrector.
    ///
    /// A slipped 0 changes the sum by the number of ones after it. A slipped 1 changes it by the
    /// longer row's weight, plus the number of zeros before it. So the change tells the bit, and
    /// how many bits of the other value stand before it.
    #[inline(always)]
    fn first_slip(&self, instructions: impl Instructions, residue: u64) -> Option<RowSlip> {
        let Self { code, rows, pitch, is_loss } = *self;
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
        let Self { code, rows, pitch, is_loss } = *self;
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
