//! The sums of all rows of a long array at once, where the weighted ones matter only to a small
//! modulus.
//!
//! With b rows and the modulus P, a bit's row and its weight depend only on its position modulo bP.
//! So it is enough to count the ones at each position of that *cycle*, and the word is never dealt
//! to rows.

use crate::engine::dispatch;
use crate::engine::instructions::{Instructions, Job};
use crate::moments::Moments;
use crate::span::Span;
use crate::word::Bits;

/// The most bits in a cycle.
pub const MAX_CYCLE: usize = 512;

/// One bit of each of 256 counters.
type Plane = [u64; 4];

/// Eight planes count to 255, and eight chunks are added at a time.
const BATCH: usize = 248;

/// Gives `visit`, for each row from the top, its weight and a number that is congruent to its
/// weighted sum.
pub fn row_sums(bits: &Bits, rows: usize, modulus: usize, visit: &mut dyn FnMut(usize, Moments)) {
    assert!((1..=MAX_CYCLE).contains(&(rows * modulus)), "the cycle is too long");
    let job = Count { bits, rows, modulus, visit };
    dispatch!(run(job));
}

struct Count<'a> {
    bits: &'a Bits,
    rows: usize,
    modulus: usize,
    visit: &'a mut dyn FnMut(usize, Moments),
}

/// The 32 bytes from `at`, with zeros past the end.
#[inline(always)]
fn plane_at(bytes: &[u8], at: usize) -> Plane {
    #[cold]
    fn padded(rest: &[u8]) -> [u8; 32] {
        let mut padded = [0; 32];
        padded[..rest.len()].copy_from_slice(rest);
        padded
    }
    let chunk = match bytes.get(at..) {
        Some(rest) => rest.first_chunk().copied().unwrap_or_else(|| padded(rest)),
        None => [0; 32],
    };
    let limb = |index: usize| u64::from_le_bytes(chunk.as_chunks().0[index]);
    [limb(0), limb(1), limb(2), limb(3)]
}

/// Adds two planes to `sum`, and returns the carries.
#[inline(always)]
fn add(sum: &mut Plane, one: Plane, other: Plane) -> Plane {
    let mut carry = [0; 4];
    for limb in 0..4 {
        let half = one[limb] ^ other[limb];
        carry[limb] = one[limb] & other[limb] | sum[limb] & half;
        sum[limb] ^= half;
    }
    carry
}

/// Adds eight chunks to the counters.
#[inline(always)]
fn add_eight(planes: &mut [Plane; 8], chunk: impl Fn(usize) -> Plane) {
    let mut fours = [[0; 4]; 2];
    for (half, four) in fours.iter_mut().enumerate() {
        let one = add(&mut planes[0], chunk(4 * half), chunk(4 * half + 1));
        let other = add(&mut planes[0], chunk(4 * half + 2), chunk(4 * half + 3));
        *four = add(&mut planes[1], one, other);
    }
    let mut carry = add(&mut planes[2], fours[0], fours[1]);
    for plane in &mut planes[3..] {
        carry = add(plane, carry, [0; 4]);
    }
}

impl Job for Count<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, instructions: impl Instructions) {
        let Self { bits, rows, modulus, visit } = self;
        let (mut room, mut limbs) = ([0_u32; MAX_CYCLE + 8], [0_u64; 32]);
        let counts = &mut room[..rows * modulus];
        let ((bytes, head), cycle) = (Span::new(bits).raw(), counts.len());
        // A chunk is whole bytes and whole cycles.
        let least = cycle >> cycle.trailing_zeros().min(3);
        let period = least * (64 / least).max(1);
        for batch in bytes.chunks(BATCH * period) {
            for lane in (0..period).step_by(32) {
                let (mut planes, mut at) = ([[0; 4]; 8], lane);
                while let Some(rest) = batch.get(at..at + 7 * period + 32) {
                    // SAFETY: 32 bytes of the last chunk lie in `rest`.
                    let chunk = |index| unsafe {
                        rest.as_ptr().add(index * period).cast::<Plane>().read_unaligned()
                    };
                    add_eight(&mut planes, |index| chunk(index).map(u64::from_le));
                    at += 8 * period;
                }
                if at < batch.len() {
                    let mut last = [[0; 4]; 8];
                    for (index, plane) in last.iter_mut().enumerate() {
                        *plane = plane_at(batch, at + index * period);
                    }
                    add_eight(&mut planes, |index| last[index]);
                }
                // Eight planes as the rows of an array make a byte of each counter.
                instructions.merge(planes.as_flattened(), 8, 4, &mut limbs);
                for limb in &mut limbs {
                    *limb = limb.to_le();
                }
                // SAFETY: 32 machine words are 256 plain bytes.
                let mut counters =
                    &unsafe { &*limbs.as_ptr().cast::<[u8; 256]>() }[..8 * (period - lane).min(32)];
                let mut position = (8 * (lane + cycle) - head) % cycle;
                while !counters.is_empty() {
                    let (now, later) = counters.split_at(counters.len().min(cycle - position));
                    for (count, &more) in counts[position..].iter_mut().zip(now) {
                        *count += u32::from(more);
                    }
                    (counters, position) = (later, 0);
                }
            }
        }
        // Whole bytes were counted: take out the bits of the first and last that are not the
        // word's.
        for at in (0..head).chain(head + bits.len()..8 * bytes.len()) {
            counts[(at + 8 * cycle - head) % cycle] -= u32::from(bytes[at / 8] >> (at % 8) & 1);
        }
        for first in (0..rows).step_by(8) {
            let (mut weights, mut sums) = ([0; 8], [0; 8]);
            for column in (0..modulus).rev() {
                for (row, &count) in room[column * rows + first..][..8].iter().enumerate() {
                    weights[row] += u64::from(count);
                    sums[row] += weights[row];
                }
            }
            for (row, (weight, weighted_sum)) in (first..rows).zip(weights.into_iter().zip(sums)) {
                visit(row, Moments { weight, weighted_sum });
            }
        }
    }
}
