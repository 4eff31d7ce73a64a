//! What VT, SVT and C₂,₁ share: the weighted sum, the weight, and finding a slip from them.
//!
//! Moving a bit past an equal one changes nothing. Moving a 0 to the right past a 1 lowers the
//! weighted sum by one, and moving a 1 past a 0 raises it by one. So the sum tells how many
//! opposite bits lie between the start of the window and the slip. This is the idea of the paper's
//! Algorithm 2 (Appendix C), with a search by rank in place of its scan.

use crate::math::sub_mod;
use crate::traits::Trellis;
use crate::word::{Bits, Slip, Syndrome, Window};
use alloc::boxed::Box;
use burst_bits as kernels;
use core::hint::select_unpredictable;

/// A received word, summed once.
pub(super) struct Summed<'a> {
    received: &'a Bits,
    /// Whether the word lost a bit. If not, it gained one.
    deleted: bool,
    /// The first position where the slip can lie.
    start: usize,
    /// The received bits that the slip can lie among.
    stretch: &'a Bits,
    /// The ones from `start` to the end of the word, which a slip at `start` moves.
    ones_from_start: u64,
    pub(super) weight: u64,
    pub(super) weighted_sum: u64,
}

impl<'a> Summed<'a> {
    /// Sums `received` for a slip that may lie anywhere.
    #[inline]
    pub(super) fn whole(received: &'a Bits, sent_len: usize) -> Self {
        let sums = kernels::moments(received);
        Self {
            received,
            deleted: received.len() < sent_len,
            start: 0,
            stretch: received,
            ones_from_start: sums.weight(),
            weight: sums.weight(),
            weighted_sum: sums.weighted_sum(),
        }
    }

    /// Sums `received` for a slip in `window`.
    #[inline]
    pub(super) fn within(received: &'a Bits, sent_len: usize, window: Window) -> Option<Self> {
        let deleted = received.len() < sent_len;
        let start = window.start();
        // A window counts positions of the longer word, so it covers one bit less of a shorter one.
        let end = window.end().checked_sub(deleted.into())?.min(received.len());
        let stretch = received.get(start..end)?;
        let whole = Self::whole(received, sent_len);
        let ones_from_start = kernels::weight(&received[start..]);
        Some(Self { start, stretch, ones_from_start, ..whole })
    }

    /// The slip of a `bit` whose undoing makes the weighted sum `residue`.
    #[inline(always)]
    pub(super) fn find(&self, bit: bool, residue: u64, modulus: u64) -> Option<Slip> {
        let opposite = self.opposite_bits_before(bit, residue, modulus);
        if self.deleted {
            return Some(Slip::Deleted { position: self.after(!bit, opposite)?, bit });
        }
        // An insertion has one more place, so the count can go once round the modulus.
        for opposite in [opposite, opposite + modulus] {
            let position = self.after(!bit, opposite)?;
            if *self.stretch.get(position - self.start)? == bit {
                return Some(Slip::Inserted { position });
            }
        }
        None
    }

    /// How many bits of the other value lie between the window's start and the slip of a `bit`,
    /// modulo `modulus`. The choices depend on the data, so they are made without a branch.
    #[inline(always)]
    fn opposite_bits_before(&self, bit: bool, residue: u64, modulus: u64) -> u64 {
        // Undoing the slip at the window's start moves the sum up after a deletion, and down after
        // an insertion. Each later one counts 1, and the slipped bit counts its own position.
        let own_position = self.start as u64 + u64::from(self.deleted);
        let shift = self.ones_from_start + u64::from(bit) * own_position;
        let signed_shift = select_unpredictable(self.deleted, shift, shift.wrapping_neg());
        let sum_at_start = self.weighted_sum.wrapping_add(signed_shift);

        let rises_with_position = bit == self.deleted;
        let minuend = select_unpredictable(rises_with_position, residue, sum_at_start);
        let subtrahend = select_unpredictable(rises_with_position, sum_at_start, residue);
        sub_mod(minuend, subtrahend, modulus)
    }

    /// The first position that has `count` bits equal to `value` before it in the stretch.
    #[inline(always)]
    fn after(&self, value: bool, count: u64) -> Option<usize> {
        let zeros_from_start = (self.received.len() - self.start) as u64 - self.ones_from_start;
        // A count that is too large is refused here, without a pass over the bits.
        if count > select_unpredictable(value, self.ones_from_start, zeros_from_start) {
            return None;
        }
        Some(self.start + after(self.stretch, value, count)?)
    }
}

/// The first position that has `count` bits equal to `value` before it.
#[inline]
pub(super) fn after(bits: &Bits, value: bool, count: u64) -> Option<usize> {
    if count == 0 {
        return Some(0);
    }
    let rank = usize::try_from(count - 1).ok()?;
    Some(kernels::select(bits, value, rank)? + 1)
}

/// The position before which the bits cost `total`, if one equal to `heavy` costs 2 and another 1.
pub(super) fn at_cost(bits: &Bits, heavy: bool, mut total: u64) -> Option<usize> {
    let mut position = 0;
    // Half of what is left cannot overshoot, and at least half of the cost goes each time.
    while total > 0 {
        let end = position + usize::try_from(total / 2).ok()?.max(1);
        let step = bits.get(position..end)?;
        let ones = kernels::weight(step);
        let length = step.len() as u64;
        let heavy_bits = if heavy { ones } else { length - ones };
        total = total.checked_sub(length + heavy_bits)?;
        position = end;
    }
    Some(position)
}

/// The weighted sum modulo `modulus`, and then the weight modulo `weights` unless that is 1.
/// A state is the sum so far times `weights`, plus the weight so far.
#[derive(Debug)]
pub(super) struct SumTrellis {
    length: usize,
    modulus: usize,
    weights: usize,
}

impl SumTrellis {
    pub(super) fn boxed(length: usize, modulus: u64, weights: usize) -> Option<Box<dyn Trellis>> {
        Some(Box::new(Self { length, modulus: modulus.try_into().ok()?, weights }))
    }
}

impl Trellis for SumTrellis {
    fn length(&self) -> usize {
        self.length
    }

    fn states(&self) -> usize {
        self.modulus.saturating_mul(self.weights)
    }

    fn next(&self, position: usize, state: usize, bit: bool) -> Option<usize> {
        if !bit {
            return Some(state);
        }
        let sum = (state / self.weights + position + 1) % self.modulus;
        let weight = (state + 1) % self.weights;
        Some(sum * self.weights + weight)
    }

    fn residues(&self, state: usize, out: &mut Syndrome) {
        out.push((state / self.weights) as u64);
        if self.weights > 1 {
            out.push((state % self.weights) as u64);
        }
    }
}
