//! The sums of all rows of a long array at once, where the weighted ones matter only to a small
//! modulus.
//!
//! With b rows and the modulus P, a bit's row and its weight depend only on its position modulo bP.
//! So it is enough to count the ones at each position of that *cycle*, and the word is never dealt
//! to rows.
//!
//! A cycle need not be whole bytes. So the word is cut into *periods*, which are whole bytes and
//! whole cycles. The ones are counted at each position of a period, and those counters are then
//! added up, cycle upon cycle.

use crate::engine::dispatch;
use crate::engine::instructions::{Instructions, Job};
use crate::engine::planes::{Counters, MOST_STRETCHES, STRIP};
use crate::moments::Moments;
use crate::span::Span;
use crate::word::Bits;
use core::mem::MaybeUninit;

/// The most bits in a cycle. A period has at most as many bytes.
pub const MAX_CYCLE: usize = 512;

/// So many counters are added at a time, and so many rows.
const COUNTER_GROUP: usize = 32;
const ROW_GROUP: usize = 8;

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

impl Job for Count<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, instructions: impl Instructions) {
        let Self { bits, rows, modulus, visit } = self;
        let (bytes, head) = Span::new(bits).raw();
        let cycle = rows * modulus;
        let shortest_period = cycle >> cycle.trailing_zeros().min(3);
        let period = shortest_period * (2 * STRIP / shortest_period).max(1);

        // The ones at each position of a cycle. The entries after those are never used, and only
        // let the last group be whole.
        let mut counts_room = [MaybeUninit::uninit(); MAX_CYCLE + COUNTER_GROUP];
        let counts =
            zeroed(&mut counts_room[..(cycle + ROW_GROUP).next_multiple_of(COUNTER_GROUP)]);
        let mut room = [MaybeUninit::uninit(); MAX_CYCLE / STRIP + 1];
        for batch in bytes.chunks(MOST_STRETCHES * period) {
            let counters = count_period(instructions, batch, period, &mut room);
            // A cycle begins with the word, and so `head` bits into the first byte. The last cycle
            // then ends that far into the next period.
            counters.copy_within(..8, 8 * period);
            add_cycles(&counters[head..], 8 * period / cycle, cycle, counts);
        }
        // Whole bytes were counted: take out the bits of the first and last that are not the
        // word's.
        for at in (0..head).chain(head + bits.len()..8 * bytes.len()) {
            counts[(at + 8 * cycle - head) % cycle] -= u32::from(bytes[at / 8] >> (at % 8) & 1);
        }
        visit_rows(counts, rows, modulus, visit);
    }
}

/// Clearing the room for the longest cycle would take as long as counting a short word.
#[inline(always)]
fn zeroed(room: &mut [MaybeUninit<u32>]) -> &mut [u32] {
    room.fill(MaybeUninit::new(0));
    // SAFETY: every number has just been written.
    unsafe { core::slice::from_raw_parts_mut(room.as_mut_ptr().cast(), room.len()) }
}

/// A counter for each position of a `period`, and a strip's more of any value.
#[inline(always)]
fn count_period<'a>(
    instructions: impl Instructions,
    batch: &[u8],
    period: usize,
    room: &'a mut [MaybeUninit<Counters>],
) -> &'a mut [u8] {
    let strips = period.div_ceil(STRIP);
    for (index, counters) in room[..strips].iter_mut().enumerate() {
        let bytes = batch.get(index * STRIP..).unwrap_or_default();
        counters.write(instructions.count_strip(bytes, period));
    }
    room[strips].write([0; size_of::<Counters>()]);
    let len = (strips + 1) * size_of::<Counters>();
    // SAFETY: that many bytes of the room have just been written.
    unsafe { core::slice::from_raw_parts_mut(room.as_mut_ptr().cast(), len) }
}

/// Adds the `counters` of so many `cycles` to `counts`.
#[inline(always)]
fn add_cycles(counters: &[u8], cycles: usize, cycle: usize, counts: &mut [u32]) {
    for (index, group) in counts.as_chunks_mut::<COUNTER_GROUP>().0.iter_mut().enumerate() {
        let mut sums = *group;
        for start in (0..cycles).map(|number| number * cycle + index * COUNTER_GROUP) {
            let more = &counters[start..][..COUNTER_GROUP];
            for at in 0..COUNTER_GROUP {
                sums[at] += u32::from(more[at]);
            }
        }
        *group = sums;
    }
}

#[inline(always)]
fn visit_rows(counts: &[u32], rows: usize, modulus: usize, visit: &mut dyn FnMut(usize, Moments)) {
    for first in (0..rows).step_by(ROW_GROUP) {
        // Going backwards adds each count to the sum once for its own column, and once for each
        // before it.
        let mut weights = [0; ROW_GROUP];
        let mut sums = [0; ROW_GROUP];
        for column in (0..modulus).rev() {
            for (row, &count) in counts[column * rows + first..][..ROW_GROUP].iter().enumerate() {
                weights[row] += u64::from(count);
                sums[row] += weights[row];
            }
        }
        // Only if the two arrays must lie in memory does the compiler add them up in vectors.
        core::hint::black_box((&weights, &sums));
        for (row, (weight, weighted_sum)) in (first..rows).zip(weights.into_iter().zip(sums)) {
            visit(row, Moments { weight, weighted_sum });
        }
    }
}
