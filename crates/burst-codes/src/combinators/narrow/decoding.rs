//! Trying each place in the first row's run against the sums of the other rows.
//!
//! The first row corrects itself, which confines the gap to one of its runs. The other rows'
//! parities tell which bits the gap holds. With the gap at the run's first start, each row's sum is
//! off by some *offset*. The gap then slides through the run, and each step changes at most one
//! offset, by one. Wherever all offsets are 0, undoing the burst gives a word of the coset.

use super::{Narrow, first_start};
use crate::alphabet_size::AlphabetSize;
use crate::channel::Burst;
use crate::error::{Candidates, DecodeError};
use crate::math::{low_bits, sub_mod};
use crate::params::MAX_BURST;
use crate::traits::SingleDeletionCode;
use crate::word::{Bits, Scratch, Syndrome, Word};
use burst_bits as kernels;

/// A gap at some place, and how far the rows are from their residues if the burst was there.
struct Gap {
    /// Bit r is the bit of row r in the gap.
    by_row: u128,
    /// For each row, its sum in the longer word, less its sum in the shorter word, less what the
    /// gap accounts for, modulo the row's window.
    offsets: [u64; MAX_BURST],
    /// How many offsets are not 0.
    rows_off: usize,
}

impl Gap {
    /// The gap's bits in the order of the word, if the first of them is in `row`.
    #[inline]
    fn bits_from(&self, row: usize, rows: usize) -> u128 {
        ((self.by_row | self.by_row << rows) >> row) & low_bits(rows)
    }

    /// Slides the gap's `bit` of `row` past a bit that differs. A 1 then weighs one more, and a 0
    /// lets a 1 weigh one less.
    #[inline]
    fn pass_differing(&mut self, row: usize, bit: bool, window: u64) {
        let before = self.offsets[row];
        let step = if bit { window - 1 } else { 1 };
        let after = (before + step) % window;
        self.offsets[row] = after;
        self.rows_off = self.rows_off + usize::from(after != 0) - usize::from(before != 0);
    }
}

impl Narrow {
    /// Sets `word` to the one word of the coset that explains `received`, whose rows are `damaged`.
    /// `syndrome` has the right number of residues.
    pub(in crate::combinators) fn correct(
        &self,
        received: &Bits,
        damaged: &[Word],
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Burst, DecodeError> {
        let rows = damaged.len();
        let is_loss = received.len() < self.length;
        let (first_residue, later_residues) = syndrome.residues().split_at(1);

        let slip = scratch.with_syndrome(first_residue, |syndrome, scratch| {
            self.first.find_slip(&damaged[0], syndrome, scratch)
        });
        let slip = slip.ok_or(DecodeError::NoCodeword)?;
        let run = slip.range_in(&damaged[0], AlphabetSize::BITS);
        let first_bit = slip.lost().map_or_else(|| damaged[0][run.start()], |symbol| symbol == 1);
        let shorter_len = received.len().min(self.length);
        let earliest = first_start(run.start(), rows);
        let too_late = first_start(run.end(), rows).min(shorter_len + 1);

        let mut gap = self.gap_at(earliest, first_bit, damaged, later_residues, is_loss);
        let mut found = None;
        // These stay empty unless there is a second word.
        let mut candidates = Candidates::default();
        // Until the gap passes a differing bit, further starts give the word that was last found.
        let mut is_new_word = true;
        for start in earliest..too_late {
            let row = start % rows;
            let bits = gap.bits_from(row, rows);
            // After an insertion, the gap's bits must really stand there.
            let is_there = || u128::from(kernels::read_int(received, start..start + rows)) == bits;
            if gap.rows_off == 0 && is_new_word && (is_loss || is_there()) {
                if found.is_some() {
                    candidates.add(word.clone());
                }
                let burst = Burst::consecutive(start, self.length, received);
                let inserted = start..start + burst.inserted();
                kernels::splice(received, inserted, bits, burst.removed(), word);
                if found.is_some() {
                    candidates.add(word.clone());
                }
                found = Some(burst);
                is_new_word = false;
            }
            if !candidates.is_complete() {
                break;
            }
            // The gap stays in one run of the first row, so no bit of that row differs.
            let bit = bits & 1 == 1;
            if row > 0 && received.get(start).is_some_and(|passed| *passed != bit) {
                gap.pass_differing(row, bit, self.windows[row - 1] as u64);
                is_new_word = true;
            }
        }
        if !candidates.words().is_empty() {
            return Err(DecodeError::Ambiguous(candidates));
        }
        found.ok_or(DecodeError::NoCodeword)
    }

    /// The gap that begins at `start` and holds `first_bit` of the first row. `residues` has the
    /// sum and the parity of each later row.
    #[inline]
    fn gap_at(
        &self,
        start: usize,
        first_bit: bool,
        damaged: &[Word],
        residues: &[u64],
        is_loss: bool,
    ) -> Gap {
        let rows = damaged.len();
        let mut gap = Gap { by_row: first_bit.into(), offsets: [0; MAX_BURST], rows_off: 0 };
        let (pairs, _) = residues.as_chunks();
        for (index, (&[residue, parity], &window)) in pairs.iter().zip(&self.windows).enumerate() {
            let row = index + 1;
            let sums = kernels::moments(&damaged[row]);
            let bit = u64::from(sums.weight() % 2 != parity);

            // The gap accounts for the weight of its own bit, and for moving each later 1 by one
            // column. After an insertion, `ones_from` includes the gap's own bit.
            let column = (start + rows - 1 - row) / rows;
            let ones_from = kernels::weight(damaged[row].get(column..).unwrap_or_default());
            let shift = ones_from + bit * (column as u64 + u64::from(is_loss));
            let (longer_sum, shorter_sum) = if is_loss {
                (residue, sums.weighted_sum())
            } else {
                (sums.weighted_sum(), residue)
            };
            let offset = sub_mod(longer_sum, shorter_sum.wrapping_add(shift), window as u64);

            gap.by_row |= u128::from(bit) << row;
            gap.offsets[row] = offset;
            gap.rows_off += usize::from(offset != 0);
        }
        gap
    }
}
