//! Construction 2 without a call for each row.
//!
//! [`Interleaved`](super::Interleaved) comes here first if its rows are a run-limited VT row and
//! SVT rows. An answer is always the one that the rows themselves would give. Where there is none,
//! they are asked.
//!
//! *Short* rows are split into *limbs* of 64 bits, a fixed number for each row, which is the
//! *pitch*. All work on them is one kernel [`Job`], with few branches on the data, since a
//! mispredicted branch costs as much as a row. Of long rows only the checksums are fused.
//!
//! [`slips`] corrects short rows, [`batch`] decodes many words in one job, and [`levels`] lets
//! several arrays of long rows share their work.

mod batch;
mod levels;
mod slips;

pub(super) use levels::SharedCount;

use super::clues::ArrayBurst;
use crate::components::Vt;
use crate::embedding::Embedding;
use crate::embedding::fused::{FusedRows, pitch};
use crate::embedding::parity::Parity;
use crate::error::Violation;
use crate::traits::RowKind;
use crate::word::{Bits, Scratch, Syndrome};
use alloc::boxed::Box;
use burst_bits::limbs::{self, Instructions, Job};
use burst_bits::{self as kernels, cycle};
use core::ops::RangeInclusive;
use slips::DamagedRows;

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

    /// The two residues of a row after the first.
    #[inline(always)]
    fn later_residues(&self, weight: u64, weighted_sum: u64) -> [u64; 2] {
        [weighted_sum % self.window as u64, weight % 2]
    }

    #[inline(always)]
    fn push_later(&self, weight: u64, weighted_sum: u64, out: &mut Syndrome) {
        for residue in self.later_residues(weight, weighted_sum) {
            out.push(residue);
        }
    }

    /// Appends the residue of a long first row, unless that row breaks the run limit.
    fn push_first(
        &self,
        word: &Bits,
        out: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> Result<(), Violation> {
        scratch.with_word(|first, _| {
            kernels::row(word, self.rows, 0, first);
            if kernels::first_long_run(first, self.run_limit).is_some() {
                return Err(Violation::Constraint);
            }
            out.push(kernels::moments(first).weighted_sum() % self.modulus);
            Ok(())
        })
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
        self.push_first(word, out, scratch)?;
        cycle::row_sums(word, self.rows, self.window, &mut |row, sums| {
            if row > 0 {
                self.push_later(sums.weight(), sums.weighted_sum(), out);
            }
        });
        Ok(())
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

    /// What [`Clues::burst`](super::clues::Clues::burst) says of the burst that leads from a codeword to `received`.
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

    /// The limbs that [`rows_of`](Self::rows_of) needs for any word.
    #[inline(always)]
    fn room(&self) -> usize {
        2 * self.rows * self.pitches[1] + 1
    }

    /// The rows of `word`, with a limb to spare, and their pitch.
    #[inline(always)]
    fn rows_of<'a>(
        &self,
        instructions: impl Instructions,
        word: &Bits,
        room: &'a mut [u64],
    ) -> (&'a mut [u64], usize) {
        let pitch = self.pitches[usize::from(word.len() > self.length)];
        let size = self.rows * pitch;
        let (whole, rows) = room.split_at_mut(size);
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
        let (rows, pitch) = code.rows_of(instructions, word, scratch.buffer(code.room()));
        if limbs::first_long_run(rows, code.row_len(0), code.run_limit).is_some() {
            return Err(Violation::Constraint);
        }
        out.push(instructions.moments(&rows[..pitch]).weighted_sum() % code.modulus);
        for row in 1..code.rows {
            let sums = instructions.moments(&rows[row * pitch..][..pitch]);
            code.push_later(sums.weight(), sums.weighted_sum(), out);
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
        let (rows, pitch) = code.rows_of(instructions, received, scratch.buffer(code.room()));
        // The corrected first row must meet the run limit too.
        let mut damaged = DamagedRows::new(code, rows, pitch, received.len());
        let burst = damaged.correct(instructions, syndrome, 1)?;
        if limbs::first_long_run(rows, code.row_len(0), code.run_limit).is_some() {
            return None;
        }
        Some(burst)
    }
}
