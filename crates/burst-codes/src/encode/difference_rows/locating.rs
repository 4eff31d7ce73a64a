//! The encoder of a locating row of m symbols, whose checksum is Σ i·dᵢ modulo q·m.
//!
//! The free symbols are the row's differences, but for a few places. The *digit places* have
//! weights that are ±1, ±q, ±q², … modulo m. They spell a number V, and add V to the sum modulo m.
//! That fixes V only modulo m, so the quotient ⌊V/m⌋ is a choice. The last difference has the
//! weight m, and makes up the rest of the sum.

use super::zero_runs::ZeroRuns;
use super::{Context, RowEncoder, difference, sum_differences, weighted_sum};
use crate::error::DecodeError;
use crate::math::sub_mod;
use crate::word::Syndrome;
use alloc::vec;
use alloc::vec::Vec;

/// With so many quotients, rounding their number down wastes less than 0.006 bits.
const ENOUGH_QUOTIENTS: u64 = 256;

/// The place of one digit of V.
#[derive(Clone, Copy, Debug)]
struct DigitPlace {
    /// The weight of its difference, which is its column counted from 1.
    weight: usize,
    /// Whether the weight is the negative of the digit's power of q. The difference is then q − 1
    /// less the digit.
    is_negated: bool,
}

#[derive(Debug)]
pub(super) struct Locating {
    q: u64,
    len: usize,
    residue: u64,
    /// From the lowest digit up.
    digits: Vec<DigitPlace>,
    /// The indices of all places, ascending. The last is the row's last.
    places: Vec<usize>,
    zero_runs: Option<ZeroRuns>,
}

/// Places for as many digits as spell `wanted` numbers, or else as many as there are columns for.
/// Those always spell `len` numbers.
fn digit_places(q: u64, len: usize, wanted: u64) -> Vec<DigitPlace> {
    let mut digits: Vec<DigitPlace> = Vec::new();
    let mut power = 1;
    while power < wanted && power % len as u64 != 0 {
        let weight = (power % len as u64) as usize;
        let mut options = [
            DigitPlace { weight, is_negated: false },
            DigitPlace { weight: len - weight, is_negated: true },
        ];
        // The digits take turns at the row's two ends, so that one run holds few of them.
        options.rotate_left(digits.len() % 2);
        let is_free = |option: &DigitPlace| digits.iter().all(|own| own.weight != option.weight);
        let Some(place) = options.into_iter().find(is_free) else { break };
        digits.push(place);
        power *= q;
    }
    digits
}

/// The most `digits` among any so many neighbouring `columns`.
fn most_within(digits: &[DigitPlace], columns: usize) -> usize {
    let from = |first: &DigitPlace| {
        let weights = first.weight..first.weight + columns;
        digits.iter().filter(|digit| weights.contains(&digit.weight)).count()
    };
    digits.iter().map(from).max().unwrap_or(0)
}

impl Locating {
    /// There is none if the run limit is too tight.
    pub(super) fn new(q: u64, len: usize, residue: u64, run_limit: Option<usize>) -> Option<Self> {
        let run_limit = run_limit.filter(|&limit| limit < len);
        // Each further place may lengthen a run, which costs more than the quotients would gain.
        let quotients = if run_limit.is_some() { 1 } else { ENOUGH_QUOTIENTS };
        let digits = digit_places(q, len, quotients * len as u64);
        let mut places: Vec<usize> = digits.iter().map(|digit| digit.weight - 1).collect();
        places.push(len - 1);
        places.sort_unstable();

        let mut zero_runs = None;
        if let Some(limit) = run_limit {
            // A run that is too long has `limit` zeros for its differences. Some of those may be
            // digits, and the others are neighbours among the free differences.
            let free_zeros = limit - most_within(&digits, limit);
            zero_runs = Some(ZeroRuns::new(q, len - places.len(), free_zeros)?);
        }
        Some(Self { q, len, residue, digits, places, zero_runs })
    }

    /// Turns a digit into the difference at `place`, or that difference into the digit.
    fn convert(&self, place: DigitPlace, value: u64) -> u64 {
        if place.is_negated { self.q - 1 - value } else { value }
    }

    /// Sets the `differences` to `free`, with zeros at the places.
    fn lay_out(&self, free: &[u8], differences: &mut [u8]) {
        let mut start = 0;
        for (earlier_places, &place) in self.places.iter().enumerate() {
            differences[start..place]
                .copy_from_slice(&free[start - earlier_places..place - earlier_places]);
            differences[place] = 0;
            start = place + 1;
        }
    }

    /// Sets the places of `differences`, which hold zeros.
    fn fill_places(&self, quotient: u64, differences: &mut [u8]) {
        let len = self.len as u64;
        let modulus = self.q * len;
        let mut sum = weighted_sum(differences) % modulus;

        // A negated place adds to the sum even when its digit is 0.
        let of_zero = self.digits.iter().map(|&place| place.weight as u64 * self.convert(place, 0));
        let mut number = quotient * len + sub_mod(self.residue, sum + of_zero.sum::<u64>(), len);
        for &place in &self.digits {
            let difference = self.convert(place, number % self.q);
            differences[place.weight - 1] = difference as u8;
            sum += place.weight as u64 * difference;
            number /= self.q;
        }
        differences[self.len - 1] = (sub_mod(self.residue, sum, modulus) / len) as u8;
    }
}

impl RowEncoder for Locating {
    fn free_len(&self) -> usize {
        self.len - self.places.len() - usize::from(self.zero_runs.is_some())
    }

    /// The quotient, and with a run limit the flag of [`ZeroRuns`].
    fn choices(&self) -> Vec<u64> {
        let quotients = self.q.pow(self.digits.len() as u32) / self.len as u64;
        let flags = if self.zero_runs.is_some() { self.q - 1 } else { 1 };
        vec![quotients, flags]
    }

    fn write(&self, free: &[u8], choices: &[u64], row: &mut [u8], context: Context<'_>) {
        match &self.zero_runs {
            None => self.lay_out(free, row),
            Some(zero_runs) => context.scratch.with_symbols(|limited, scratch| {
                zero_runs.cut(free, choices[1] as u8, limited, scratch);
                self.lay_out(limited, row);
            }),
        }
        self.fill_places(choices[0], row);
        sum_differences(row, 0, self.q);
    }

    fn read(
        &self,
        row: &[u8],
        free: &mut Vec<u8>,
        choices: &mut Syndrome,
        context: Context<'_>,
    ) -> Result<(), DecodeError> {
        let q = self.q as u8;
        let mut number = 0;
        for &place in self.digits.iter().rev() {
            let stored = difference(row[place.weight - 1], row[place.weight], q);
            number = number * self.q + self.convert(place, stored.into());
        }
        choices.push(number / self.len as u64);

        let append_differences = |to: &mut Vec<u8>| {
            let mut start = 0;
            for &place in &self.places {
                let pairs = row[start..place].iter().zip(&row[start + 1..]);
                to.extend(pairs.map(|(&symbol, &next)| difference(symbol, next, q)));
                start = place + 1;
            }
        };
        let Some(zero_runs) = &self.zero_runs else {
            append_differences(free);
            choices.push(0);
            return Ok(());
        };
        let flag = context.scratch.with_symbols(|limited, scratch| {
            append_differences(limited);
            zero_runs.restore(limited, free, scratch)
        })?;
        choices.push(flag.into());
        Ok(())
    }
}
