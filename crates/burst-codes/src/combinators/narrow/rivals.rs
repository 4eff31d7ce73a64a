//! Finding a rival in linear time.
//!
//! A rival has the same b bits in a gap at another place. So from each place the gap is moved along the word, in each
//! direction, and each row counts the bits that changed its sum. There is a rival if all counts come round to multiples of
//! their moduli together. The first row's modulus is too large for that, so the gap must stay within one run of that row.

use super::windows::{LONGEST_RUN, share_with_rivals};
use super::{Narrow, first_start};
use crate::math::ones;
use crate::params::MAX_BURST;
use crate::traits::RivalTest;
use crate::word::{Bits, Scratch};
use alloc::vec::Vec;
use burst_bits as kernels;
use core::ops::Range;

#[derive(Debug)]
pub(in crate::combinators) struct GapWalk {
    rows: usize,
    /// The moduli of the rows, three times over: in their order, and in reverse.
    moduli: [Vec<u8>; 2],
    /// No count comes round in a shorter run.
    shortest_run: usize,
    /// The bits of as many whole columns as a machine word holds, and the number with a 1 at the start of each.
    chunk_len: usize,
    column_starts: u64,
    row_of_bit: [u8; 64],
    share: f64,
}

impl GapWalk {
    pub(in crate::combinators) fn new(code: &Narrow) -> Self {
        let rows = code.windows.len() + 1;
        let moduli = [usize::MAX]
            .iter()
            .chain(&code.windows)
            .map(|&window| window.min(LONGEST_RUN + 1) as u8);
        Self {
            rows,
            shortest_run: moduli.clone().min().map_or(1, usize::from),
            moduli: [
                moduli.clone().cycle().take(3 * rows).collect(),
                moduli.rev().cycle().take(3 * rows).collect(),
            ],
            chunk_len: 64 / rows * rows,
            column_starts: (0..64 / rows).map(|column| 1 << (column * rows)).sum(),
            row_of_bit: core::array::from_fn(|bit| (bit % rows) as u8),
            share: share_with_rivals(code.length, &code.windows),
        }
    }

    /// Whether all counts come round as the gap moves on from `start`, in a stretch of `length` bits. `read` gives so
    /// many bits from a place, and `moduli` begins with the row of the gap's first bit.
    #[inline]
    fn comes_round(
        &self,
        start: usize,
        length: usize,
        read: impl Fn(usize, usize) -> u64,
        moduli: &[u8],
    ) -> bool {
        let in_gap = read(start, self.rows) * self.column_starts;
        let differing = |at: usize| {
            let count = self.chunk_len.min(length - at);
            (read(at, count) ^ in_gap) & u64::MAX >> (64 - count)
        };
        // Most walks are short, and the row that they begin in has too few bits that count.
        let next = start + self.rows;
        if length - next <= self.chunk_len
            && (differing(next) & self.column_starts).count_ones() < moduli[0].into()
        {
            return false;
        }
        let (mut counts, mut rows_off) = ([0_u8; MAX_BURST], 0_u8);
        for mut differing in (next..length).step_by(self.chunk_len).map(differing) {
            while differing != 0 {
                let row = usize::from(self.row_of_bit[differing.trailing_zeros() as usize]);
                let (count, is_round) = (counts[row] + 1, counts[row] + 1 == moduli[row]);
                rows_off = rows_off + u8::from(count == 1) - u8::from(is_round);
                if rows_off == 0 {
                    return true;
                }
                (counts[row], differing) =
                    (if is_round { 0 } else { count }, differing & (differing - 1));
            }
        }
        false
    }

    /// The same from any start. A gap that first passes a bit like its own is left to the next start.
    #[inline]
    fn comes_round_anywhere(
        &self,
        length: usize,
        read: impl Fn(usize, usize) -> u64 + Copy,
        moduli: &[u8],
    ) -> bool {
        let starts = length.saturating_sub(self.shortest_run * self.rows);
        (0..starts).step_by(self.chunk_len).any(|at| {
            let count = self.chunk_len.min(starts - at);
            ones(read(at, count) ^ read(at + self.rows, count)).any(|offset| {
                self.comes_round(
                    at + offset,
                    length,
                    read,
                    &moduli[usize::from(self.row_of_bit[offset])..],
                )
            })
        })
    }

    /// Whether the gap finds a rival in either direction, within a `stretch` of the word that `read` gives bits of.
    #[inline]
    fn has_rival_in(
        &self,
        stretch: Range<usize>,
        read: impl Fn(usize, usize) -> u64 + Copy,
    ) -> bool {
        let (length, [forwards, backwards]) = (stretch.len(), &self.moduli);
        let reversed = |at: usize, count: usize| {
            read(length - at - count, count).reverse_bits() >> (64 - count)
        };
        self.comes_round_anywhere(length, read, &forwards[stretch.start % self.rows..])
            || self.comes_round_anywhere(
                length,
                reversed,
                &backwards[self.rows - 1 - (stretch.end - 1) % self.rows..],
            )
    }
}

impl RivalTest for GapWalk {
    fn has_rival(&self, word: &Bits, scratch: &mut Scratch) -> bool {
        let rows = self.rows;
        scratch.with_word(|first, _| {
            kernels::row(word, rows, 0, first);
            let mut column = 0;
            while let Some(skipped) = match self.shortest_run {
                1 => (column < first.len()).then_some(0),
                least => kernels::first_long_run(&first[column..], least - 1),
            } {
                let run = kernels::run_at(first, column + skipped);
                let (start, end) = (first_start(run.start, rows), word.len().min(run.end * rows));
                let has_rival = match end - start {
                    // The walks would take more than linear time, so any change in another row counts as a rival.
                    _ if run.len() > LONGEST_RUN => {
                        !kernels::equal(&word[start..end - rows], &word[start + rows..end])
                    }
                    ..=64 => {
                        let bits = kernels::read_int(word, start..end);
                        self.has_rival_in(start..end, |at, count| {
                            bits >> at & u64::MAX >> (64 - count)
                        })
                    }
                    _ => self.has_rival_in(start..end, |at, count| {
                        kernels::read_int(word, start + at..start + at + count)
                    }),
                };
                if has_rival {
                    return true;
                }
                column = run.end;
            }
            false
        })
    }

    fn share(&self) -> f64 {
        self.share
    }
}
