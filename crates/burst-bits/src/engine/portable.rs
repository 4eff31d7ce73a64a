//! The kernels 64 bits at a time. They are always inlined, so that an engine with more
//! instructions can compile them again.

use super::instructions::{Job, Scalar};
use super::picker::Shifts;
use super::single::{doubling_shifts, long_runs, select_in_word, word_moments};
use crate::moments::Moments;
use crate::row_sums::RowSums;
use crate::runs::{run_at, zeros_from_end, zeros_from_start};
use crate::sink::{Sink, make_room, write_le};
use crate::span::{Span, eight_bytes, low_mask};
use crate::word::{Bits, Word};
use core::ops::Range;

/// A job is large, so the engines that have no instructions to lend share one copy of it.
#[inline(never)]
pub(crate) fn run<J: Job>(job: J) -> J::Output {
    job.run(Scalar(Shifts))
}

#[inline(always)]
pub(crate) fn moments(bits: &Bits) -> Moments {
    moments_after(Span::new(bits), 0, Moments::default())
}

/// The moments of a span, given `sums` over all the bits of its first `done` bytes.
#[inline(always)]
pub(crate) fn moments_after(span: Span<'_>, done: usize, mut sums: Moments) -> Moments {
    let (bytes, head) = span.raw();
    for at in (done..bytes.len()).step_by(8) {
        let (weight, weighted) = word_moments(eight_bytes(bytes, at));
        sums.weight += weight;
        sums.weighted_sum += weighted + 8 * at as u64 * weight;
    }
    // Whole bytes were summed: take out the bits of the first and last that are not the span's.
    let tail = (head + span.len()) % 8;
    if tail != 0 {
        let (weight, weighted) = BYTE_MOMENTS[usize::from(bytes[bytes.len() - 1] >> tail)];
        sums.weight -= u64::from(weight);
        sums.weighted_sum -= u64::from(weighted) + (head + span.len()) as u64 * u64::from(weight);
    }
    if head != 0 {
        let (weight, weighted) = BYTE_MOMENTS[usize::from(bytes[0]) & ((1 << head) - 1)];
        sums.weight -= u64::from(weight);
        sums.weighted_sum -= u64::from(weighted) + head as u64 * sums.weight;
    }
    sums
}

const BYTE_MOMENTS: [(u8, u8); 256] = {
    let mut table = [(0, 0); 256];
    let mut byte = 0;
    while byte < 256 {
        let (weight, weighted) = word_moments(byte as u64);
        table[byte] = (weight as u8, weighted as u8);
        byte += 1;
    }
    table
};

#[inline(always)]
pub(crate) fn weight(bits: &Bits) -> u64 {
    let span = Span::new(bits);
    let mut ones = u64::from(span.load(span.len() & !63).count_ones());
    for index in 0..span.len() / 64 {
        // SAFETY: that many whole words lie in the span.
        ones += u64::from(unsafe { span.whole(index) }.count_ones());
    }
    ones
}

#[inline(always)]
pub(crate) fn select(bits: &Bits, value: bool, mut rank: usize) -> Option<usize> {
    const BLOCK: usize = 16;
    let span = Span::new(bits);
    let flip = u64::from(value).wrapping_sub(1);
    if span.len() <= 64 {
        let word = (span.peek(0) ^ flip) & low_mask(span.len());
        return (rank < word.count_ones() as usize).then(|| select_in_word(word, rank as u32));
    }
    let mut index = 0;
    while 64 * (index + BLOCK) <= span.len() {
        let mut ones = 0;
        for offset in 0..BLOCK {
            // SAFETY: the loop's condition puts the block inside the word.
            ones += (unsafe { span.whole(index + offset) } ^ flip).count_ones();
        }
        let Some(rest) = rank.checked_sub(ones as usize) else { break };
        rank = rest;
        index += BLOCK;
    }
    for at in (64 * index..span.len()).step_by(64) {
        let word = (span.load(at) ^ flip) & low_mask(span.len() - at);
        match rank.checked_sub(word.count_ones() as usize) {
            Some(rest) => rank = rest,
            None => return Some(at + select_in_word(word, rank as u32)),
        }
    }
    None
}

/// Bytes that [`first_long_run`] sifts in one branch.
const SIFTED: usize = 64;

/// Whether [`first_long_run`] can skip most of a random word.
#[inline(always)]
fn is_sifted(bits: &Bits, limit: usize) -> bool {
    (16..=64).contains(&limit) && bits.len() > 8 * SIFTED
}

#[inline(always)]
pub(crate) fn first_long_run(bits: &Bits, limit: usize) -> Option<usize> {
    sift_for_long_run(
        bits,
        limit,
        #[inline(always)]
        |bits, at| first_long_run_from(bits, limit, at),
    )
}

/// As `first_long_run`. It passes over what surely has no long run, and has `scan` search the rest:
/// a start of the word, and the position before which no long run starts.
#[inline(always)]
pub(crate) fn sift_for_long_run(
    bits: &Bits,
    limit: usize,
    scan: impl Fn(&Bits, usize) -> Option<usize>,
) -> Option<usize> {
    if !is_sifted(bits, limit) {
        return scan(bits, 0);
    }
    // Within its first eight bits a long run reaches a byte, fills it, and goes this far into the
    // next.
    let reach = low_mask((limit - 14).min(8)) as u8;
    let (bytes, head) = Span::new(bits).raw();
    let mut from = 0;
    loop {
        let mut rest = &bytes[from..];
        while rest.first_chunk().is_some_and(|window| !is_suspect(window, reach)) {
            rest = &rest[SIFTED..];
        }
        from = bytes.len() - rest.len();
        let end = bits.len().min(8 * (from + SIFTED) + limit);
        let found = scan(&bits[..end], (8 * from).saturating_sub(head + 7));
        if found.is_some() || rest.len() <= SIFTED {
            return found;
        }
        from += SIFTED;
    }
}

/// Whether any byte but the last has equal bits, which go on over the bits `reach` of the next.
#[inline(always)]
fn is_suspect(window: &[u8; SIFTED + 1], reach: u8) -> bool {
    let mut has_run = false;
    for at in 0..SIFTED {
        // Adding 1 leaves no higher bit of a byte only if all of its bits are equal.
        let changes_inside = window[at].wrapping_add(1) & !1;
        let changes_after = (window[at] ^ window[at + 1]) & reach;
        has_run |= changes_inside | changes_after == 0;
    }
    has_run
}

/// As `first_long_run`, when none starts before `at`.
#[inline(always)]
pub(crate) fn first_long_run_from(bits: &Bits, limit: usize, mut at: usize) -> Option<usize> {
    let span = Span::new(bits);
    if limit == 0 {
        return (span.len() > 0).then_some(0);
    }
    // Longer limits look for 33 equal bits, and then measure that run.
    let probe = limit.min(32);
    let shifts = doubling_shifts(probe);
    while span.len().saturating_sub(at) > limit {
        let starts = (span.len() - at).min(64) - probe;
        match long_runs(span.peek(at), shifts) & low_mask(starts) {
            0 => at += starts,
            found if probe == limit => return Some(at + found.trailing_zeros() as usize),
            found => {
                let run = run_at(bits, at + found.trailing_zeros() as usize);
                if run.len() > limit {
                    return Some(run.start);
                }
                at = run.end;
            }
        }
    }
    None
}

/// Machine words that the comparisons take in one branch.
const COMPARED: usize = 16;

/// # Safety
/// `COMPARED` whole words from `index` lie in both spans.
#[inline(always)]
unsafe fn blocks_match(first: Span<'_>, second: Span<'_>, index: usize) -> bool {
    let mut any = 0;
    for offset in 0..COMPARED {
        // SAFETY: the caller's promise.
        any |= unsafe { first.whole(index + offset) ^ second.whole(index + offset) };
    }
    any == 0
}

#[inline(always)]
pub(crate) fn common_prefix(first: &Bits, second: &Bits) -> usize {
    let (first, second) = (Span::new(first), Span::new(second));
    let len = first.len().min(second.len());
    let mut index = 0;
    // SAFETY: the first condition puts the block inside both words.
    while 64 * (index + COMPARED) <= len && unsafe { blocks_match(first, second, index) } {
        index += COMPARED;
    }
    // SAFETY: likewise for one machine word.
    while 64 * (index + 1) <= len && unsafe { first.whole(index) == second.whole(index) } {
        index += 1;
    }
    let done = 64 * index;
    done + zeros_from_start(len - done, |at| first.load(done + at) ^ second.load(done + at))
}

#[inline(always)]
pub(crate) fn common_suffix(first: &Bits, second: &Bits) -> usize {
    let (first, second) = (Span::new(first), Span::new(second));
    let len = first.len().min(second.len());
    let first = first.slice(first.len() - len..first.len());
    let second = second.slice(second.len() - len..second.len());
    let differ = |at: usize| first.load(at) ^ second.load(at);
    let mut index = len / 64;
    let ragged = zeros_from_end(len % 64, |_| differ(64 * index));
    if ragged < len % 64 {
        return ragged;
    }
    // SAFETY: `index` whole words lie in both, and the block ends at `index`.
    while index >= COMPARED && unsafe { blocks_match(first, second, index - COMPARED) } {
        index -= COMPARED;
    }
    // SAFETY: likewise for one machine word.
    while index >= 1 && unsafe { first.whole(index - 1) == second.whole(index - 1) } {
        index -= 1;
    }
    len - 64 * index + zeros_from_end(64 * index, differ)
}

#[inline(always)]
pub(crate) fn append(word: &mut Word, bits: &Bits) {
    Sink::new(word, bits.len()).copy(Span::new(bits));
}

#[inline(always)]
pub(crate) fn splice(bits: &Bits, range: Range<usize>, value: u128, count: usize, out: &mut Word) {
    let span = Span::new(bits);
    let (before, after) = (span.slice(0..range.start), span.slice(range.end..span.len()));
    let mut sink = Sink::replacing(out, before.len() + count + after.len());
    sink.copy(before);
    sink.push_wide(value, count);
    sink.copy(after);
}

#[inline(always)]
pub(crate) fn remove_positions(bits: &Bits, positions: &[usize], out: &mut Word) {
    let span = Span::new(bits);
    let mut sink = Sink::new(out, span.len());
    let mut from = 0;
    for &hole in positions {
        sink.copy(span.slice(from..hole));
        from = hole + 1;
    }
    sink.copy(span.slice(from..span.len()));
}

#[inline(always)]
pub(crate) fn open_positions(bits: &Bits, positions: &[usize], out: &mut Word) {
    let span = Span::new(bits);
    let mut sink = Sink::replacing(out, span.len() + positions.len());
    let mut from = 0;
    for (opened, &hole) in positions.iter().enumerate() {
        sink.copy(span.slice(from..hole - opened));
        sink.push(0, 1);
        from = hole - opened;
    }
    sink.copy(span.slice(from..span.len()));
}

#[inline(always)]
pub(crate) fn differences(bits: &Bits, out: &mut Word) {
    let span = Span::new(bits);
    out.clear();
    let base = make_room(out, span.len());
    let inner = span.len().saturating_sub(1) / 64;
    let next = span.slice(span.len().min(1)..span.len());
    // SAFETY: `inner` whole words lie in both spans. The room covers them and, with its slack, the
    // last word, and then every byte up to the new length is written.
    unsafe {
        for index in 0..inner {
            write_le(base.add(8 * index), span.whole(index) ^ next.whole(index));
        }
        write_le(base.add(8 * inner), span.load(64 * inner) ^ next.load(64 * inner));
        out.set_len(span.len());
    }
}

#[inline(always)]
pub(crate) fn reverse_each_byte(bytes: &mut [u8]) {
    for byte in bytes {
        *byte = byte.reverse_bits();
    }
}

/// The sums of so many symbols fit 16 bits, which lets a vector instruction take more of them.
const SUMMED_SYMBOLS: usize = 256;

#[inline(always)]
pub(crate) fn row_sums(row: &[u8]) -> RowSums {
    row_sums_after(row, 0, RowSums::default())
}

/// The sums of `row`, given `sums` over its first `done` symbols, which leave out the last.
#[inline(always)]
pub(crate) fn row_sums_after(row: &[u8], mut done: usize, mut sums: RowSums) -> RowSums {
    let Some((&last, leading)) = row.split_last() else { return sums };
    for batch in leading[done..].chunks(SUMMED_SYMBOLS) {
        // None of these sums wraps. Saying so spares them a check that would stop the vectors.
        let mut symbols = 0_u16;
        let mut rises = 0_u16;
        let mut weighted_rises = 0_u16;
        let mut weight = 0_u16;
        for (&symbol, &next) in batch.iter().zip(&row[done + 1..]) {
            weight = weight.wrapping_add(1);
            symbols = symbols.wrapping_add(symbol.into());
            rises = rises.wrapping_add((symbol < next).into());
            weighted_rises = weighted_rises.wrapping_add(if symbol < next { weight } else { 0 });
        }
        sums.symbols += u64::from(symbols);
        sums.rises += u64::from(rises);
        sums.weighted_rises += u64::from(weighted_rises) + done as u64 * u64::from(rises);
        done += batch.len();
    }
    sums.symbols += u64::from(last);
    sums
}
