//! Construction 2 without a call for each row.
//!
//! [`Interleaved`](super::Interleaved) comes here first if its rows are a run-limited VT row and SVT rows.
//! An answer is always the one that the rows themselves would give. Where there is none, they are asked.

use super::clues::{ArrayBurst, Clues};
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

#[derive(Clone, Copy, Debug)]
pub(super) struct Fused {
    length: usize,
    rows: usize,
    modulus: u64,
    run_limit: usize,
    window: usize,
    is_short: bool,
    /// The length of the shorter rows, and how many are longer.
    columns: usize,
    longer: usize,
    /// The limbs in a row of a word that is no longer than the sent one, and of one that is.
    pitches: [usize; 2],
}

impl Fused {
    /// For the paper's array with these rows, if they make a code.
    pub(super) fn new(length: usize, rows: &[RowKind]) -> Option<Self> {
        let [
            RowKind::Vt { modulus, run_limit: Some(run_limit @ ..=32) },
            second @ RowKind::Svt { window: window @ ..=64 },
            ..,
        ] = *rows
        else {
            return None;
        };
        let columns = length.div_ceil(rows.len());
        let is_sound = modulus > columns as u64 && window > run_limit;
        let is_short = SHORT_ROWS.contains(&columns);
        let is_long = columns > *SHORT_ROWS.end() && rows.len() * window <= cycle::MAX_CYCLE;
        (is_sound && (is_short || is_long) && rows[1..].iter().all(|&row| row == second)).then_some(
            Self {
                length,
                rows: rows.len(),
                modulus,
                run_limit,
                window,
                is_short,
                columns: length / rows.len(),
                longer: length % rows.len(),
                pitches: [length, length + rows.len()].map(|length| pitch(length, rows.len())),
            },
        )
    }

    #[inline(always)]
    fn row_len(&self, row: usize) -> usize {
        self.columns + usize::from(row < self.longer)
    }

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
            return limbs::run(Sum(self, word, out, scratch));
        }
        scratch.with_word(|first, _| {
            kernels::row(word, self.rows, 0, first);
            kernels::first_long_run(first, self.run_limit)
                .map_or(Ok(()), |_| Err(Violation::Constraint))?;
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
        let (&residue, others) = syndrome.residues().split_first().filter(|_| self.is_short)?;
        let first = Vt::with_modulus(self.row_len(0), self.modulus)
            .ok()?
            .walk_and_parity(residue, self.run_limit)?;
        let later = others.as_chunks().0.iter().zip(1..).map(|(&[residue, parity], row)| {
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
        (self.is_short && fits).then(|| limbs::run(Locate(self, received, syndrome, scratch)))?
    }

    /// The rows of `word`, with a limb to spare, and the limbs in each.
    #[inline(always)]
    fn rows_of<'a>(
        &self,
        instructions: impl Instructions,
        word: &Bits,
        scratch: &'a mut Scratch,
    ) -> (&'a mut [u64], usize) {
        let pitch = self.pitches[usize::from(word.len() > self.length)];
        let (whole, rows) =
            scratch.buffer(2 * self.rows * pitch + 1).split_at_mut(self.rows * pitch);
        limbs::load(word, 0..word.len(), whole);
        instructions.split(whole, self.rows, pitch, rows);
        (rows, pitch)
    }
}

struct Sum<'a>(&'a Fused, &'a Bits, &'a mut Syndrome, &'a mut Scratch);

impl Job for Sum<'_> {
    type Output = Result<(), Violation>;

    #[inline(always)]
    fn run(self, instructions: impl Instructions) -> Self::Output {
        let Self(code, word, out, scratch) = self;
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

/// The first position that has `count` bits before it that differ from `bit`. There are that many.
#[inline(always)]
fn after_others(instructions: impl Instructions, row: &[u64], bit: bool, count: u64) -> usize {
    let (fill, mut seen, mut passed, mut index) = (u64::from(bit).wrapping_neg(), 0, 0, 0);
    for limb in row {
        seen += u64::from((limb ^ fill).count_ones());
        passed = select_unpredictable(seen < count, seen, passed);
        index += usize::from(seen < count);
    }
    let rest =
        instructions.without_lowest(row[index] ^ fill, count.saturating_sub(passed + 1) as u32);
    select_unpredictable(count == 0, 0, 64 * index + rest.trailing_zeros() as usize + 1)
}

struct Locate<'a>(&'a Fused, &'a Bits, &'a Syndrome, &'a mut Scratch);

impl Job for Locate<'_> {
    type Output = Option<ArrayBurst>;

    /// The arithmetic is that of the VT and SVT correctors.
    #[inline(always)]
    fn run(self, instructions: impl Instructions) -> Self::Output {
        let Self(code, received, syndrome, scratch) = self;
        let (rows, pitch) = code.rows_of(instructions, received, scratch);
        let (&residue, others) = syndrome.residues().split_first()?;
        let deleted = received.len() < code.length;
        let sent_len = |row| code.row_len(row);

        let (len, sums) =
            (sent_len(0) + 1 - 2 * usize::from(deleted), instructions.moments(&rows[..pitch]));
        let (from, less) = select_unpredictable(
            deleted,
            (residue, sums.weighted_sum()),
            (sums.weighted_sum(), residue),
        );
        let (change, weight) = (sub_mod(from, less, code.modulus), sums.weight());
        // Taking out the first bit lowers the sum by the weight, whichever bit it is.
        let bit = (change > weight) | (!deleted & (change == weight) & (rows[0] & 1 == 1));
        let before = select_unpredictable(
            bit,
            change.wrapping_sub(weight + u64::from(deleted)),
            weight.wrapping_sub(change),
        );
        (residue < code.modulus
            && before <= select_unpredictable(bit, len as u64 - weight, weight))
        .then_some(())?;
        let start = after_others(instructions, &rows[..pitch], bit, before);
        let equal =
            (limbs::peek(rows, start) ^ u64::from(bit).wrapping_neg()).trailing_zeros() as usize;
        let located = Window::from(start..len.min(start + equal) + usize::from(deleted));
        (1..=code.run_limit + 1).contains(&located.width()).then_some(())?;
        let mut clues = Clues::new(code.rows, received.len().min(code.length));
        clues.add(0, located, bit);

        let from = start.saturating_sub(1);
        for (index, &[residue, parity]) in others.as_chunks().0.iter().enumerate() {
            let (row, limbs) = (index + 1, &rows[(index + 1) * pitch..]);
            let sums = instructions.moments(&limbs[..pitch]);
            let mut ones_from =
                sums.weight() - u64::from((limbs[from / 64] & low_mask(from % 64)).count_ones());
            for limb in &limbs[..from / 64] {
                ones_from -= u64::from(limb.count_ones());
            }
            let bit = sums.weight() % 2 != parity;
            let shift = ones_from + u64::from(bit) * (from as u64 + u64::from(deleted));
            let sum = sums.weighted_sum().wrapping_add(select_unpredictable(
                deleted,
                shift,
                shift.wrapping_neg(),
            ));
            let (more, less) = select_unpredictable(bit == deleted, (residue, sum), (sum, residue));
            let end = located.end().min(sent_len(row) + usize::from(!deleted));
            let width = end.checked_sub(from + usize::from(deleted))?;
            // A one stands after each bit that differs from the slipped one, and at each end.
            let differing =
                (limbs::peek(limbs, from) ^ u64::from(bit).wrapping_neg()) & low_mask(width);
            let fences = 1 | differing << 1 | 2 << width;
            let rest =
                instructions.without_lowest(fences, sub_mod(more, less, code.window as u64) as u32);
            let later = rest & rest.wrapping_sub(1);
            (later != 0 && residue < code.window as u64 && parity < 2).then_some(())?;
            let [first, next] = [rest, later].map(|fences| from + fences.trailing_zeros() as usize);
            clues.add(row, (first..next - usize::from(!deleted)).into(), bit);
        }

        match deleted {
            true => limbs::open(&mut rows[..pitch], start, 1, bit),
            false => limbs::cut(&mut rows[..pitch], start, 1),
        }
        limbs::first_long_run(rows, sent_len(0), code.run_limit).map_or(clues.burst(), |_| None)
    }
}
