//! The kernels one bit at a time: the definitions that the other engines are tested against.

use super::band_step::{Step, Stepper, bounded, extend, total};
use super::division::Visit;
use super::gapped::Places;
use super::kernels::Kernels;
use crate::bands::{Bands, Cluster, Extension, GAIN, MAX_LANES, PENDING, READY, Weights};
use crate::divider::Divider;
use crate::moments::Moments;
use crate::row_sums::RowSums;
use crate::word::{Bits, Word};
use alloc::vec::Vec;
use burst_core::polynomial::low_bits;
use core::ops::{ControlFlow, Range};

/// The engine that takes no default but [`Kernels::run`].
#[derive(Clone, Copy)]
pub(crate) struct Naive;

impl Kernels for Naive {
    fn moments(self, bits: &Bits) -> Moments {
        let mut sums = Moments::default();
        for (bit, position) in bits.iter().by_vals().zip(1..) {
            sums.weight += u64::from(bit);
            sums.weighted_sum += u64::from(bit) * position;
        }
        sums
    }

    fn weight(self, bits: &Bits) -> u64 {
        bits.iter().by_vals().map(u64::from).sum()
    }

    fn select(self, bits: &Bits, value: bool, rank: usize) -> Option<usize> {
        (0..bits.len()).filter(|&at| bits[at] == value).nth(rank)
    }

    fn first_long_run(self, bits: &Bits, limit: usize) -> Option<usize> {
        let mut start = 0;
        for at in 0..bits.len() {
            if bits[at] != bits[start] {
                start = at;
            }
            if at - start >= limit {
                return Some(start);
            }
        }
        None
    }

    fn common_prefix(self, first: &Bits, second: &Bits) -> usize {
        first.iter().zip(second).take_while(|(a, b)| a == b).count()
    }

    fn common_suffix(self, first: &Bits, second: &Bits) -> usize {
        first.iter().rev().zip(second.iter().rev()).take_while(|(a, b)| a == b).count()
    }

    fn append(self, word: &mut Word, bits: &Bits) {
        word.extend(bits.iter().by_vals());
    }

    fn splice(self, bits: &Bits, range: Range<usize>, value: u128, count: usize, out: &mut Word) {
        out.clear();
        self.append(out, &bits[..range.start]);
        out.extend((0..count).map(|at| value >> at & 1 == 1));
        self.append(out, &bits[range.end..]);
    }

    fn remove_positions(self, bits: &Bits, positions: &[usize], out: &mut Word) {
        let mut holes = positions.iter().peekable();
        for at in 0..bits.len() {
            if holes.next_if_eq(&&at).is_none() {
                out.push(bits[at]);
            }
        }
    }

    fn open_positions(self, bits: &Bits, positions: &[usize], out: &mut Word) {
        out.clear();
        let (mut holes, mut source) = (positions.iter().peekable(), bits.iter().by_vals());
        for at in 0..bits.len() + positions.len() {
            out.push(holes.next_if_eq(&&at).is_none() && source.next() == Some(true));
        }
    }

    fn open_gaps(self, gaps: &Places, bits: &Bits, out: &mut Word) {
        let mut source = bits.iter().by_vals();
        out.clear();
        out.extend((0..gaps.len).map(|at| is_filled(gaps, at) && source.next() == Some(true)));
    }

    fn close_gaps(self, gaps: &Places, word: &Bits, out: &mut Word) {
        (0..gaps.len).filter(|&at| is_filled(gaps, at)).for_each(|at| out.push(word[at]));
    }

    fn differences(self, bits: &Bits, out: &mut Word) {
        out.clear();
        out.extend((0..bits.len()).map(|at| bits[at] ^ bits.get(at + 1).is_some_and(|next| *next)));
    }

    fn reverse_each_byte(self, bytes: &mut [u8]) {
        for byte in bytes {
            *byte = (0..8).fold(0, |reversed, at| reversed << 1 | *byte >> at & 1);
        }
    }

    fn split(self, bits: &Bits, rows: &mut [Word]) {
        rows.iter_mut().for_each(Word::clear);
        for (bit, index) in bits.iter().by_vals().zip((0..rows.len()).cycle()) {
            rows[index].push(bit);
        }
    }

    fn merge(self, rows: &[Word], out: &mut Word) {
        out.clear();
        for column in 0..rows[0].len() {
            out.extend(rows.iter().filter_map(|row| row.get(column).map(|bit| *bit)));
        }
    }

    fn row(self, bits: &Bits, stride: usize, out: &mut Word) {
        out.clear();
        out.extend(bits.iter().by_vals().step_by(stride));
    }

    fn divide(self, divider: &Divider, register: u128, bits: &Bits) -> u128 {
        let step = |register, bit| divider.modulus.times_z(register ^ u128::from(bit));
        bits.iter().by_vals().fold(register, step)
    }

    fn each_fit(
        self,
        divider: &Divider,
        mut register: u128,
        width: usize,
        [front, back]: [&Bits; 2],
        visit: Visit<'_>,
    ) -> ControlFlow<()> {
        let (degree, mut fitted) = (divider.modulus.degree(), false);
        for at in 0..=front.len() {
            let fits = register & low_bits(degree - width) == 0;
            if fits && !fitted {
                visit(at, register)?;
            }
            fitted = fits;
            if at < front.len() {
                register = divider.modulus.times_z(register)
                    ^ u128::from(front[at]) << (degree - 1 - width)
                    ^ u128::from(back[at]) << (degree - 1);
            }
        }
        ControlFlow::Continue(())
    }

    fn extend_bands(
        self,
        cluster: &Cluster,
        parents: &Bands,
        chosen: &[Extension],
        children: &mut Bands,
    ) {
        extend(&LaneByLane, cluster, parents, chosen, children);
    }

    fn row_sums(self, row: &[u8]) -> RowSums {
        let rises = || (1..row.len()).filter(|&i| row[i - 1] < row[i]);
        RowSums {
            symbols: row.iter().copied().map(u64::from).sum(),
            rises: rises().count() as u64,
            weighted_rises: rises().map(|i| i as u64).sum(),
        }
    }

    fn split_symbols(self, symbols: &[u8], rows: usize, by_row: &mut Vec<u8>) {
        by_row.clear();
        by_row.extend(positions_by_row(symbols.len(), rows).map(|position| symbols[position]));
    }

    fn merge_symbols(self, by_row: &[u8], rows: usize, symbols: &mut Vec<u8>) {
        symbols.resize(by_row.len(), 0);
        for (position, &symbol) in positions_by_row(by_row.len(), rows).zip(by_row) {
            symbols[position] = symbol;
        }
    }
}

fn is_filled(gaps: &Places, at: usize) -> bool {
    let word = gaps.words.binary_search_by_key(&(at / 64), |word| word.0);
    word.ok().is_none_or(|word| gaps.words[word].1 >> (at % 64) & 1 == 1)
}

/// The step of the forward algorithm, one lane at a time.
#[derive(Clone, Copy)]
struct LaneByLane;

impl Stepper for LaneByLane {
    fn arrive(&self, weights: &Weights, step: &Step, child: &mut [f32]) {
        let at = |vector, lane| Weights::offset(weights.lanes, vector) + lane;
        let old = |vector, lane, back: usize| step.parent[at(vector, lane) + step.shift - back];
        for (lane, produced) in (step.start..step.start + weights.lanes).enumerate() {
            let is_equal = f32::from(step.track.symbols[produced] == step.symbol)
                + step.track.guesses[produced];
            let sum = old(READY, lane, 1) * weights.mismatch
                + old(GAIN, lane, 1) * is_equal
                + old(PENDING, lane, 0);
            child[at(READY, lane)] = bounded(sum * step.scale);
        }
    }

    fn look_ahead(
        &self,
        cluster: &Cluster,
        step: &Step,
        child: &mut [f32],
        ratios: &mut [f32],
    ) -> bool {
        let (weights, track, lanes) = (cluster.weights, step.track, cluster.weights.lanes);
        let at = |vector, lane| Weights::offset(lanes, vector) + lane;
        let rest = |skipped, lane| {
            cluster.lengths.cells(step.remaining, skipped, step.column + lane, 1)[0]
        };
        let (mut all, mut balance, mut gains) = ([0.0; 8], [0.0; 8], [0.0; MAX_LANES]);
        for lane in 0..lanes {
            let ready = child[at(READY, lane)];
            let (mut common, mut gain) = (0.0, ready * weights.gain);
            for (index, deletion) in weights.deletions.iter().enumerate() {
                let longer = if index + 1 < weights.deletions.len() {
                    step.parent[at(PENDING + index + 1, lane) + step.shift]
                } else {
                    0.0
                };
                child[at(PENDING + index, lane)] = bounded(ready * deletion + longer * step.scale);
                common += child[at(PENDING + index, lane)] * rest(index + 1, lane);
            }
            for (size, insertion) in (1..).zip(&weights.insertions) {
                gain += lane.checked_sub(size).map_or(0.0, |earlier| child[at(READY, earlier)])
                    * insertion;
            }
            child[at(GAIN, lane)] = gain;

            gains[lane] = gain * rest(1, lane + 1);
            let own = common + ready * weights.mismatch * rest(1, lane + 1);
            all[lane % 8] += own + gains[lane] * track.guesses[step.start + lane + 1];
            let side = if 2 * lane < lanes { -1.0 } else { 1.0 };
            balance[lane % 8] += (own + gains[lane] * weights.share) * side;
        }
        for (ratio, symbol) in ratios.iter_mut().zip(0_u16..) {
            let mut sums = all;
            for lane in
                (0..lanes).filter(|lane| track.symbols[step.start + lane + 1] == f32::from(symbol))
            {
                sums[lane % 8] += gains[lane];
            }
            *ratio = total(sums);
        }
        total(balance) > 0.0
    }
}

/// The positions of a word of `len` symbols, with those of each of so many `rows` together.
fn positions_by_row(len: usize, rows: usize) -> impl Iterator<Item = usize> {
    (0..rows).flat_map(move |row| (row..len).step_by(rows))
}
