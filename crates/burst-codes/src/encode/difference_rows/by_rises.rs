//! The encoder of a bounded row whose checksums are Σ i·dᵢ modulo q·P, and the parity of its rises.
//!
//! The number of rises is ⌊Σ dᵢ / q⌋, so both checksums are sums of differences. The places are the
//! first few differences, which make up the row's *head*. The free symbols follow as they are.
//!
//! With a base g that divides q, and a *step* of q/g, each difference of the head is some steps and
//! a *remainder* below one step. The remainders are choices, but for the first, which makes the
//! weighted sum right modulo the step. What is left is a small problem in whole steps, which
//! `steering.rs` solves.

use super::steering::{MOST_DIGITS, State, Table, Tables};
use super::{Context, RowEncoder, difference, sum_differences, weighted_sum};
use crate::error::DecodeError;
use crate::math::sub_mod;
use crate::order::weighted_differences;
use crate::word::Syndrome;
use alloc::vec;
use alloc::vec::Vec;
use burst_bits::symbols::row_sums;

#[derive(Debug)]
pub(super) struct ByRises {
    q: u64,
    len: usize,
    /// The modulus of the weighted sum, and the residues of that sum and of the rises.
    modulus: u64,
    residue: u64,
    parity: u64,
    head_len: usize,
    step: u8,
    /// The index of the row's table, and the ways that it offers from every state.
    table: usize,
    ways: u64,
}

/// Σ i·dᵢ and Σ dᵢ over some of a row's differences.
#[derive(Clone, Copy)]
struct DifferenceSums {
    weighted: u64,
    plain: u64,
}

impl ByRises {
    /// There is none if the row is too short for its window.
    pub(super) fn new(
        q: u64,
        len: usize,
        window: usize,
        residues: [u64; 2],
        tables: &mut Tables,
    ) -> Option<Self> {
        let index = tables.add(q, len, window)?;
        let table = tables.get(index);
        let [residue, parity] = residues;
        Some(Self {
            q,
            len,
            modulus: q * window as u64,
            residue,
            parity,
            head_len: table.digits(),
            step: (q / table.base() as u64) as u8,
            table: index,
            ways: table.fewest_ways(),
        })
    }

    /// The sums of a row whose head has the differences `head`, and is followed by `free`. The
    /// weighted one is modulo the row's modulus.
    fn sums_with(&self, head: &[u8], free: &[u8]) -> DifferenceSums {
        let of_free = row_sums(free);
        let plain_of_free = u64::from(free.first().copied().unwrap_or(0)) + self.q * of_free.rises;
        // After the head, each difference weighs more by the head's length.
        let weighted_of_free = weighted_differences(of_free, self.q) % self.modulus
            + head.len() as u64 * plain_of_free;
        let plain_of_head: u64 = head.iter().copied().map(u64::from).sum();
        DifferenceSums {
            weighted: (weighted_sum(head) + weighted_of_free) % self.modulus,
            plain: plain_of_head + plain_of_free,
        }
    }

    /// The state for the table, given the `sums` of all but the head's whole steps.
    fn state(&self, sums: DifferenceSums, table: &Table) -> State {
        let step = u64::from(self.step);
        let base = table.base() as u64;
        State {
            weighted: (sub_mod(sums.weighted, self.residue, self.modulus) / step) as usize,
            plain: ((sums.plain / step + self.parity * base) % (2 * base)) as usize,
        }
    }
}

impl RowEncoder for ByRises {
    fn free_len(&self) -> usize {
        self.len - self.head_len
    }

    /// The way through the table, and then each remainder but the first.
    fn choices(&self) -> Vec<u64> {
        let mut choices = vec![self.step.into(); self.head_len];
        choices[0] = self.ways;
        choices
    }

    fn write(&self, free: &[u8], choices: &[u64], row: &mut [u8], context: Context<'_>) {
        let (head, rest) = row.split_at_mut(self.head_len);
        rest.copy_from_slice(free);
        head[0] = 0;
        for (place, &remainder) in head.iter_mut().zip(choices).skip(1) {
            *place = remainder as u8;
        }

        let mut sums = self.sums_with(head, free);
        let first_remainder = sub_mod(self.residue, sums.weighted, self.step.into());
        head[0] = first_remainder as u8;
        sums.weighted += first_remainder;
        sums.plain += first_remainder;

        let table = context.tables.get(self.table);
        let steps = &mut [0; MOST_DIGITS][..self.head_len];
        table.find_way(self.state(sums, table), choices[0], steps);
        for (place, steps) in head.iter_mut().zip(steps) {
            *place += *steps * self.step;
        }
        sum_differences(head, free.first().copied().unwrap_or(0), self.q);
    }

    fn read(
        &self,
        row: &[u8],
        free: &mut Vec<u8>,
        choices: &mut Syndrome,
        context: Context<'_>,
    ) -> Result<(), DecodeError> {
        let remainders = &mut [0; MOST_DIGITS][..self.head_len];
        let steps = &mut [0; MOST_DIGITS][..self.head_len];
        for index in 0..self.head_len {
            let next = row.get(index + 1).copied().unwrap_or(0);
            let difference = difference(row[index], next, self.q as u8);
            remainders[index] = difference % self.step;
            steps[index] = difference / self.step;
        }

        let rest = &row[self.head_len..];
        let table = context.tables.get(self.table);
        choices.push(table.number_of(self.state(self.sums_with(remainders, rest), table), steps));
        for &remainder in &remainders[1..] {
            choices.push(remainder.into());
        }
        free.extend_from_slice(rest);
        Ok(())
    }
}
