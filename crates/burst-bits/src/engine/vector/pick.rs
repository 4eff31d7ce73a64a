//! One row of an array of up to eight, with a column for each byte of a vector.
//!
//! Sixteen columns lie within a segment. So a shuffle gives each of them a byte, and a comparison
//! reads its bit.

use super::simd::{SEGMENT, Simd, WIDEST};
use crate::sink::make_room;
use crate::span::Span;
use crate::word::{Bits, Word};

const MAX_STRIDE: usize = 8;

/// In a shorter row, the padded copy of its end costs more than vectors save.
const WORTHWHILE: usize = 256;

/// The vectors in each turn of the main loop.
const UNROLLED: usize = 4;

/// For each stride less one, and each first bit: the byte of each column, and its bit there.
static PICKS: [[[[u8; SEGMENT]; 2]; 8]; MAX_STRIDE] = {
    let mut picks = [[[[0; SEGMENT]; 2]; 8]; MAX_STRIDE];
    let mut cell = 0;
    while cell < MAX_STRIDE * 8 * SEGMENT {
        let (less, head, column) = (cell / (8 * SEGMENT), cell / SEGMENT % 8, cell % SEGMENT);
        let position = head + column * (less + 1);
        picks[less][head][0][column] = (position / 8) as u8;
        picks[less][head][1][column] = 1 << (position % 8);
        cell += 1;
    }
    picks
};

/// Whether [`row`] takes this stride, and gains on a word of this length.
#[inline(always)]
pub(super) fn suits(bits: &Bits, stride: usize) -> bool {
    stride <= MAX_STRIDE && bits.len() >= WORTHWHILE * stride
}

/// Sets `out` to the bits at 0, `stride`, and so on.
#[inline(always)]
pub(super) fn row<S: Simd>(simd: S, bits: &Bits, stride: usize, out: &mut Word) {
    let span = Span::new(bits);
    let (bytes, head) = span.raw();
    let columns = span.len().div_ceil(stride);
    let [places, masks] = &PICKS[stride - 1][head];
    let (places, masks) = (simd.repeat(places), simd.repeat(masks));
    out.clear();
    let base = make_room(out, columns);
    let pick = {
        #[inline(always)]
        |from: *const u8, index: usize| {
            // SAFETY: each call below has a vector's bytes at `from`, and the segments lie within
            // those. The vector has a column, so the room and its slack cover the store.
            unsafe {
                let segments = simd.read_apart(from, SEGMENT / 8 * stride);
                let picked = simd.has_bits(simd.shuffle(segments, places), masks);
                base.add(index * S::BYTES / 8).cast::<u32>().write_unaligned(picked);
            }
        }
    };

    // The columns of one vector take up `step` bytes of the word.
    let step = S::BYTES / 8 * stride;
    let vectors = columns.div_ceil(S::BYTES);
    let whole_loads = (bytes.len() + step).saturating_sub(S::BYTES) / step;
    let done = vectors.min(whole_loads) / UNROLLED * UNROLLED;
    for group in 0..done / UNROLLED {
        for index in UNROLLED * group..UNROLLED * (group + 1) {
            pick(bytes.as_ptr().wrapping_add(index * step), index);
        }
    }
    // At most `UNROLLED` vectors' bytes are left, and a load can begin in the last of them.
    let rest = &bytes[(done * step).min(bytes.len())..];
    let mut padded = [0; (UNROLLED + 1) * WIDEST];
    padded[..rest.len()].copy_from_slice(rest);
    for index in done..vectors {
        pick(padded[(index - done) * step..][..S::BYTES].as_ptr(), index);
    }
    // SAFETY: all the columns have been written.
    unsafe { out.set_len(columns) };
}
