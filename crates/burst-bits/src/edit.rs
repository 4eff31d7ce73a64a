//! Building one word from another.

use crate::engine::dispatch;
use crate::sink::Sink;
use crate::span::{Span, low_mask};
use crate::word::{Bits, Word};
use core::ops::Range;

/// Appends `bits` to `word`, whatever the two alignments are.
pub fn append(word: &mut Word, bits: &Bits) {
    dispatch!(append(word, bits));
}

/// Appends the lowest `count` bits of `value`, lowest first. `count` is at most 64.
#[inline]
pub fn append_int(word: &mut Word, value: u64, count: usize) {
    assert!(count <= 64, "more than 64 bits");
    Sink::new(word, count).push_wide(value.into(), count);
}

/// Appends `count` zeros.
#[inline]
pub fn append_zeros(word: &mut Word, count: usize) {
    Sink::new(word, count).push_wide(0, count);
}

/// Sets `out` to `bits` with `range` replaced by the lowest `count` bits of `value`.
pub fn splice(bits: &Bits, range: Range<usize>, value: u128, count: usize, out: &mut Word) {
    assert!(count <= 128, "more than 128 bits");
    dispatch!(splice(bits, range, value, count, out));
}

/// Appends `bits` to `out`, leaving out `positions`, which ascend.
pub fn remove_positions(bits: &Bits, positions: &[usize], out: &mut Word) {
    dispatch!(remove_positions(bits, positions, out));
}

/// Undoes [`remove_positions`]: sets `out` to `bits`, moved apart to put zeros at `positions`.
pub fn open_positions(bits: &Bits, positions: &[usize], out: &mut Word) {
    dispatch!(open_positions(bits, positions, out));
}

/// Sets `out[i]` to `bits[i] ^ bits[i + 1]`, with a zero after the last bit.
pub fn differences(bits: &Bits, out: &mut Word) {
    dispatch!(differences(bits, out));
}

/// Undoes [`differences`] in place: each bit becomes the xor of itself and all later ones.
pub fn sum_differences(word: &mut Word) {
    let mut carry = 0;
    for chunk in clean_bytes(word).chunks_mut(8).rev() {
        update(chunk, |mut value| {
            for shift in [1, 2, 4, 8, 16, 32] {
                value ^= value >> shift;
            }
            value ^= carry;
            carry = (value & 1).wrapping_neg();
            value
        });
    }
}

/// Xors the first `len` bits of `word` with a mask, which `mask(i)` gives from bit `64 * i`.
#[inline]
pub fn xor_with(word: &mut Word, len: usize, mask: impl Fn(usize) -> u64) {
    assert!(len <= word.len(), "range outside the word");
    let (whole, rest) = clean_bytes(word).split_at_mut(len / 64 * 8);
    for (index, chunk) in whole.as_chunks_mut().0.iter_mut().enumerate() {
        *chunk = (u64::from_le_bytes(*chunk) ^ mask(index)).to_le_bytes();
    }
    if !len.is_multiple_of(64) {
        update(&mut rest[..(len % 64).div_ceil(8)], |value| {
            value ^ mask(len / 64) & low_mask(len % 64)
        });
    }
}

/// Reverses the bits of each byte, which converts between the two bit orders.
pub fn reverse_each_byte(bytes: &mut [u8]) {
    dispatch!(reverse_each_byte(bytes));
}

/// The word's bytes, with its first bit at the bottom of the first and zeros after its last.
#[inline]
fn clean_bytes(word: &mut Word) -> &mut [u8] {
    // Pushing nothing aligns the word and rewrites its last byte without the stale bits.
    Sink::new(word, 0).push(0, 0);
    word.as_raw_mut_slice()
}

/// Replaces up to eight bytes by a function of their little-endian value.
#[inline]
fn update(chunk: &mut [u8], change: impl FnOnce(u64) -> u64) {
    let value = change(Span::new(Bits::from_slice(chunk)).load(0));
    let len = chunk.len();
    chunk.copy_from_slice(&value.to_le_bytes()[..len]);
}
