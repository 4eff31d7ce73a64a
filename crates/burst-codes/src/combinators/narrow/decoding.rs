//! Trying each place in the first row's run against the sums of the other rows.

use super::{Narrow, first_start};
use crate::channel::Burst;
use crate::error::{Candidates, DecodeError};
use crate::math::{low_bits, sub_mod};
use crate::params::MAX_BURST;
use crate::traits::SingleDeletionCode;
use crate::word::{Bits, Scratch, Slip, Syndrome, Word};
use burst_bits as kernels;

impl Narrow {
    /// Sets `word` to the one word of the coset that explains `received`, whose rows are `damaged`. `syndrome` has the
    /// right number of residues.
    pub(in crate::combinators) fn correct(
        &self,
        received: &Bits,
        damaged: &[Word],
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Burst, DecodeError> {
        let (rows, is_loss, (own, others)) =
            (damaged.len(), received.len() < self.length, syndrome.residues().split_at(1));
        let slip = scratch
            .with_syndrome(own, |own, scratch| self.first.find_slip(&damaged[0], own, scratch));
        let slip = slip.ok_or(DecodeError::NoCodeword)?;
        let run = slip.range_in(&damaged[0]);
        let starts = first_start(run.start(), rows)
            ..first_start(run.end(), rows).min(received.len().min(self.length) + 1);

        // The bit of each row in the gap, and by how much each row's sum is off if the gap lies at the first start.
        let mut in_gap = u128::from(match slip {
            Slip::Deleted { bit, .. } => bit,
            Slip::Inserted { position } => damaged[0][position],
        });
        let mut offsets = [0; MAX_BURST];
        for ((&[residue, parity], &window), row) in
            others.as_chunks().0.iter().zip(&self.windows).zip(1..)
        {
            let (sums, column) =
                (kernels::moments(&damaged[row]), (starts.start + rows - 1 - row) / rows);
            let bit = u64::from(sums.weight() % 2 != parity);
            let after = kernels::weight(damaged[row].get(column..).unwrap_or_default());
            let shift = after + bit * (column as u64 + u64::from(is_loss));
            let (long, short) = if is_loss {
                (residue, sums.weighted_sum())
            } else {
                (sums.weighted_sum(), residue)
            };
            offsets[row] = sub_mod(long, short.wrapping_add(shift), window as u64);
            in_gap |= u128::from(bit) << row;
        }

        let mut rows_off = offsets[..rows].iter().filter(|&&offset| offset != 0).count();
        let (mut found, mut is_new, mut candidates) = (None, true, Candidates::default());
        for start in starts {
            let row = start % rows;
            let bits = (in_gap | in_gap << rows) >> row & low_bits(rows);
            if rows_off == 0
                && is_new
                && (is_loss || u128::from(kernels::read_int(received, start..start + rows)) == bits)
            {
                let burst = Burst::consecutive(start, self.length, received);
                let earlier = found.replace(burst).map(|_| word.clone());
                kernels::splice(
                    received,
                    start..start + burst.inserted(),
                    bits,
                    burst.removed(),
                    word,
                );
                earlier
                    .into_iter()
                    .flat_map(|earlier| [earlier, word.clone()])
                    .for_each(|word| candidates.add(word));
                is_new = false;
            }
            if !candidates.is_complete() {
                break;
            }
            let bit = bits & 1 == 1;
            if row > 0 && received.get(start).is_some_and(|passed| *passed != bit) {
                let (window, before) = (self.windows[row - 1] as u64, offsets[row]);
                offsets[row] = (before + if bit { window - 1 } else { 1 }) % window;
                (rows_off, is_new) =
                    (rows_off + usize::from(offsets[row] != 0) - usize::from(before != 0), true);
            }
        }
        match candidates.words() {
            [] => found.ok_or(DecodeError::NoCodeword),
            _ => Err(DecodeError::Ambiguous(candidates)),
        }
    }
}
