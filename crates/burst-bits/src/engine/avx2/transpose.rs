//! Arrays of 2, 4 or 8 rows, 256 columns at a time.
//!
//! With 2^L rows, a bit's position in the word is its column followed by the L bits of its row. So
//! going between rows and word only moves the bits of an index about: between the number of a
//! register, of a byte in it, and of a bit in that.

use super::load;
use crate::sink::make_room;
use crate::span::Span;
use crate::word::{Bits, Word};
use core::arch::x86_64::*;

/// Runs `$fast` with `$rows` as a constant if there are 2, 4 or 8 rows, and `$other` if not.
macro_rules! by_row_count {
    ($count:expr, $rows:ident => $fast:expr, $other:expr) => {
        match $count {
            2 => {
                const $rows: usize = 2;
                $fast
            }
            4 => {
                const $rows: usize = 4;
                $fast
            }
            8 => {
                const $rows: usize = 8;
                $fast
            }
            _ => $other,
        }
    };
}
pub(super) use by_row_count;

/// Exchanges one bit of the register's number with the bit of the bit's number that is worth
/// `STEP`.
#[target_feature(enable = "avx2")]
#[inline]
fn swap<const ROWS: usize, const STEP: i32>(registers: &mut [__m256i; ROWS], keep: i8) {
    let apart = ROWS * STEP as usize / 8;
    for low in 0..ROWS {
        if apart > 0 && low & apart == 0 {
            let moved = _mm256_srli_epi64::<STEP>(registers[low]);
            let differ = _mm256_and_si256(
                _mm256_xor_si256(moved, registers[low + apart]),
                _mm256_set1_epi8(keep),
            );
            registers[low + apart] = _mm256_xor_si256(registers[low + apart], differ);
            registers[low] = _mm256_xor_si256(registers[low], _mm256_slli_epi64::<STEP>(differ));
        }
    }
}

/// Exchanges the bits of the register's number with the top bits of the bit's number. As a function
/// it would be too large to be inlined, and the registers would go through memory.
macro_rules! swap_registers_and_bits {
    ($registers:ident) => {
        swap::<ROWS, 4>(&mut $registers, 0x0f);
        swap::<ROWS, 2>(&mut $registers, 0x33);
        swap::<ROWS, 1>(&mut $registers, 0x55);
    };
}

/// For a byte's low and high nibble: its bits, with their three-bit numbers rotated left.
const fn rotation_tables(by: u32) -> [[u8; 32]; 2] {
    let mut tables = [[0; 32]; 2];
    let mut cell = 0;
    while cell < 32 * 8 {
        let (nibble, bit) = (cell / 8, cell % 8);
        tables[bit / 4][nibble] |=
            (nibble as u8 >> (bit % 4) & 1) << ((bit << by | bit >> (3 - by)) & 7);
        cell += 1;
    }
    tables
}

#[target_feature(enable = "avx2")]
#[inline]
fn rotate_bit_numbers<const ROWS: usize>(registers: &mut [__m256i; ROWS], tables: &[[u8; 32]; 2]) {
    if ROWS < 8 {
        for register in registers {
            *register = super::look_up(*register, load(&tables[0]), load(&tables[1]));
        }
    }
}

/// Rotates the number of each byte among all the registers' low halves, and high halves, left by
/// one.
#[target_feature(enable = "avx2")]
#[inline]
fn zip_bytes<const ROWS: usize>(registers: &mut [__m256i; ROWS]) {
    let old = *registers;
    for pair in 0..ROWS / 2 {
        registers[2 * pair] = _mm256_unpacklo_epi8(old[pair], old[pair + ROWS / 2]);
        registers[2 * pair + 1] = _mm256_unpackhi_epi8(old[pair], old[pair + ROWS / 2]);
    }
}

/// # Safety
/// `32 * ROWS` bytes from `at` are readable, and one more if `head` is not 0.
#[target_feature(enable = "avx2")]
#[inline]
unsafe fn load_block<const ROWS: usize>(at: *const u8, head: usize) -> [__m256i; ROWS] {
    let mut registers = [_mm256_setzero_si256(); ROWS];
    let (down, up) = (_mm_cvtsi32_si128(head as i32), _mm_cvtsi32_si128(8 - head as i32));
    for (index, register) in registers.iter_mut().enumerate() {
        // SAFETY: the caller's promise.
        unsafe {
            let (low, high) = (at.add(16 * index), at.add(16 * (index + ROWS)));
            *register = _mm256_loadu2_m128i(high.cast(), low.cast());
            if head != 0 {
                let next = _mm256_loadu2_m128i(high.add(1).cast(), low.add(1).cast());
                *register =
                    _mm256_or_si256(_mm256_srl_epi64(*register, down), _mm256_sll_epi64(next, up));
            }
        }
    }
    registers
}

/// # Safety
/// `32 * ROWS` bytes from `at` are writable.
#[target_feature(enable = "avx2")]
#[inline]
unsafe fn store_block<const ROWS: usize>(at: *mut u8, registers: [__m256i; ROWS]) {
    for (index, register) in registers.into_iter().enumerate() {
        // SAFETY: the caller's promise.
        unsafe {
            let low = at.add(16 * index);
            _mm256_storeu2_m128i(low.add(16 * ROWS).cast(), low.cast(), register);
        }
    }
}

/// From what [`load_block`] gives to a register for each row.
macro_rules! to_rows {
    ($registers:ident) => {
        for _ in 0..4 {
            zip_bytes(&mut $registers);
        }
        rotate_bit_numbers(&mut $registers, &const { rotation_tables(3 - ROWS.ilog2()) });
        swap_registers_and_bits!($registers);
    };
}

/// From a register for each row to what [`store_block`] takes.
macro_rules! to_block {
    ($registers:ident) => {
        swap_registers_and_bits!($registers);
        rotate_bit_numbers(&mut $registers, &const { rotation_tables(ROWS.ilog2()) });
        for _ in 0..ROWS.ilog2() {
            zip_bytes(&mut $registers);
        }
    };
}

#[target_feature(enable = "avx2")]
#[inline]
pub(super) fn split_limbs<const ROWS: usize>(word: &[u64], pitch: usize, rows: &mut [u64]) {
    assert!(pitch <= word.len().min(rows.len()) / ROWS, "the array is too small");
    for at in (0..pitch / 4).map(|block| 4 * block) {
        // SAFETY: the assertion shows that the block, and four machine words of each row, are
        // there.
        unsafe {
            let mut registers = load_block::<ROWS>(word.as_ptr().add(ROWS * at).cast(), 0);
            to_rows!(registers);
            for (row, register) in registers.into_iter().enumerate() {
                _mm256_storeu_si256(rows.as_mut_ptr().add(row * pitch + at).cast(), register);
            }
        }
    }
}

#[target_feature(enable = "avx2")]
#[inline]
pub(super) fn merge_limbs<const ROWS: usize>(rows: &[u64], pitch: usize, word: &mut [u64]) {
    assert!(pitch <= word.len().min(rows.len()) / ROWS, "the array is too small");
    for at in (0..pitch / 4).map(|block| 4 * block) {
        let mut registers = [_mm256_setzero_si256(); ROWS];
        // SAFETY: as in `split_limbs`.
        unsafe {
            for (row, register) in registers.iter_mut().enumerate() {
                *register = _mm256_loadu_si256(rows.as_ptr().add(row * pitch + at).cast());
            }
            to_block!(registers);
            store_block(word.as_mut_ptr().add(ROWS * at).cast(), registers);
        }
    }
}

#[target_feature(enable = "avx2")]
#[inline]
pub(super) fn split<const ROWS: usize>(bits: &Bits, rows: &mut [Word]) {
    let (span, rows) = (Span::new(bits), &mut rows[..ROWS]);
    let ((bytes, head), blocks) = (span.raw(), span.len().div_ceil(256 * ROWS));
    let mut outputs = [core::ptr::null_mut(); ROWS];
    for (output, row) in outputs.iter_mut().zip(rows.iter_mut()) {
        row.clear();
        *output = make_room(row, 256 * blocks);
    }
    for block in 0..blocks {
        let rest = &bytes[32 * ROWS * block..];
        for line in 0..ROWS / 2 {
            super::read_ahead(rest, 64 * line);
        }
        let mut registers = if rest.len() >= 32 * ROWS + usize::from(head != 0) {
            // SAFETY: the condition.
            unsafe { load_block::<ROWS>(rest.as_ptr(), head) }
        } else {
            let mut padded = [[0; 33]; ROWS];
            padded.as_flattened_mut()[..rest.len()].copy_from_slice(rest);
            // SAFETY: the copy has `33 * ROWS` bytes.
            unsafe { load_block(padded.as_ptr().cast(), head) }
        };
        to_rows!(registers);
        for (output, register) in outputs.iter().zip(registers) {
            // SAFETY: each row has room for 32 bytes a block.
            unsafe { _mm256_storeu_si256(output.add(32 * block).cast(), register) };
        }
    }
    for (index, row) in rows.iter_mut().enumerate() {
        // SAFETY: the blocks that were written cover the row.
        unsafe { row.set_len(crate::word::row_len(span.len(), ROWS, index)) };
    }
}

#[target_feature(enable = "avx2")]
#[inline]
pub(super) fn merge<const ROWS: usize>(rows: &[Word], out: &mut Word) {
    let spans: [Span<'_>; ROWS] = core::array::from_fn(|row| Span::new(&rows[row]));
    let len: usize = spans.iter().map(|span| span.len()).sum();
    let blocks = len.div_ceil(256 * ROWS);
    out.clear();
    let base = make_room(out, 256 * ROWS * blocks);
    for block in 0..blocks {
        let mut registers = [_mm256_setzero_si256(); ROWS];
        for (register, span) in registers.iter_mut().zip(spans) {
            let (bytes, head) = span.raw();
            *register = match bytes.get(32 * block..).and_then(<[u8]>::first_chunk) {
                Some(whole) if head == 0 => load(whole),
                _ => {
                    let lane = |lane: usize| span.load(256 * block + 64 * lane) as i64;
                    _mm256_set_epi64x(lane(3), lane(2), lane(1), lane(0))
                }
            };
        }
        to_block!(registers);
        // SAFETY: the room covers `32 * ROWS` bytes a block.
        unsafe { store_block(base.add(32 * ROWS * block), registers) };
    }
    // SAFETY: the blocks that were written cover the word.
    unsafe { out.set_len(len) };
}
