//! One row of an array of up to eight, 32 columns at a time.
//!
//! Sixteen columns lie within 16 bytes. So a shuffle gives each of them a byte, and a comparison
//! reads its bit.

use super::load;
use crate::sink::make_room;
use crate::span::Span;
use crate::word::{Bits, Word};
use core::arch::x86_64::*;

pub(super) const MAX_STRIDE: usize = 8;

/// In a shorter row, the padded copy of its end costs more than vectors save.
pub(super) const WORTHWHILE: usize = 256;

/// For each stride less one, and each first bit: the byte of each column, and its bit there.
static PICKS: [[[[u8; 32]; 2]; 8]; MAX_STRIDE] = {
    let (mut picks, mut cell) = ([[[[0; 32]; 2]; 8]; MAX_STRIDE], 0);
    while cell < MAX_STRIDE * 8 * 32 {
        let (less, head, lane) = (cell / 256, cell / 32 % 8, cell % 32);
        let position = head + lane % 16 * (less + 1);
        picks[less][head][0][lane] = (position / 8) as u8;
        picks[less][head][1][lane] = 1 << (position % 8);
        cell += 1;
    }
    picks
};

/// Sets `out` to the bits at 0, `stride`, and so on.
#[target_feature(enable = "avx2")]
#[inline]
pub(super) fn row(bits: &Bits, stride: usize, out: &mut Word) {
    let (span, step) = (Span::new(bits), 4 * stride);
    let ((bytes, head), columns) = (span.raw(), span.len().div_ceil(stride));
    let [places, masks] = &PICKS[stride - 1][head];
    let (places, masks) = (load(places), load(masks));
    out.clear();
    let mut to = make_room(out, columns + 64).cast::<u32>();
    let mut pick = |at: *const u8| {
        // SAFETY: 32 bytes are readable at each call below, and there is room for 32
        // columns for each `step` bytes that hold any.
        unsafe {
            let picked = _mm256_shuffle_epi8(
                _mm256_loadu2_m128i(at.add(2 * stride).cast(), at.cast()),
                places,
            );
            to.write_unaligned(_mm256_movemask_epi8(_mm256_cmpeq_epi8(
                _mm256_and_si256(picked, masks),
                masks,
            )) as u32);
            to = to.add(1);
        }
    };
    let (all, mut done) = (columns.div_ceil(32), 0);
    while done + 4 <= all && (done + 3) * step + 32 <= bytes.len() {
        for index in done..done + 4 {
            pick(bytes.as_ptr().wrapping_add(index * step));
        }
        done += 4;
    }
    // Fewer than `4 * step + 32` bytes are left.
    let (rest, mut padded) = (&bytes[(done * step).min(bytes.len())..], [0; 7 * 32]);
    padded[..rest.len()].copy_from_slice(rest);
    for index in 0..all - done {
        pick(padded[index * step..][..32].as_ptr());
    }
    // SAFETY: all the columns have been written.
    unsafe { out.set_len(columns) };
}
