//! Arrays of 2, 4 or 8 rows, a *block* at a time, which has one vector of each row.
//!
//! With 2^L rows, a bit's position in the word is its column followed by the L bits of its row. So
//! going between rows and word only moves the bits of an index about: between the number of a
//! register, of a byte in it, and of a bit in that.

use super::simd::{NibbleTables, SEGMENT, Simd, WIDEST, nibble_tables};
use crate::sink::make_room;
use crate::span::Span;
use crate::word::{Bits, Word, row_len};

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

/// The tables that rotate the three-bit number of each bit in a byte to the left.
const fn rotation_tables(by: u32) -> NibbleTables {
    let mut moved = [0; 8];
    let mut bit = 0;
    while bit < 8 {
        moved[bit] = 1 << ((bit << by | bit >> (3 - by)) & 7);
        bit += 1;
    }
    nibble_tables(moved)
}

/// A block in registers.
struct Block<S: Simd, const ROWS: usize> {
    simd: S,
    registers: [S::Vector; ROWS],
}

impl<S: Simd, const ROWS: usize> Block<S, ROWS> {
    const BYTES: usize = ROWS * S::BYTES;

    #[inline(always)]
    fn zeros(simd: S) -> Self {
        Self { simd, registers: [simd.splat(0); ROWS] }
    }

    /// Reads a part of the word, which begins `head` bits into the byte at `at`. The first segments
    /// of all registers come before their second.
    ///
    /// # Safety
    /// A block's bytes from `at` are readable, and one more if `head` is not 0.
    #[inline(always)]
    unsafe fn read_word(simd: S, at: *const u8, head: usize) -> Self {
        let mut block = Self::zeros(simd);
        for (index, register) in block.registers.iter_mut().enumerate() {
            // SAFETY: the caller's promise.
            unsafe {
                let first = at.add(SEGMENT * index);
                *register = simd.read_apart(first, SEGMENT * ROWS);
                if head != 0 {
                    let next = simd.read_apart(first.add(1), SEGMENT * ROWS);
                    *register =
                        simd.or(simd.shift_right(*register, head), simd.shift_left(next, 8 - head));
                }
            }
        }
        block
    }

    /// Undoes [`read_word`](Self::read_word).
    ///
    /// # Safety
    /// A block's bytes from `at` are writable.
    #[inline(always)]
    unsafe fn write_word(self, at: *mut u8) {
        for (index, &register) in self.registers.iter().enumerate() {
            // SAFETY: the caller's promise.
            unsafe { self.simd.write_apart(at.add(SEGMENT * index), SEGMENT * ROWS, register) };
        }
    }

    /// Turns a part of the word into a register for each row.
    #[inline(always)]
    fn split(&mut self) {
        for _ in 0..SEGMENT.ilog2() {
            self.zip_bytes();
        }
        self.rotate_bit_numbers(&const { rotation_tables(3 - ROWS.ilog2()) });
        self.swap_registers_and_bits();
    }

    /// Undoes [`split`](Self::split).
    #[inline(always)]
    fn merge(&mut self) {
        self.swap_registers_and_bits();
        self.rotate_bit_numbers(&const { rotation_tables(ROWS.ilog2()) });
        for _ in 0..ROWS.ilog2() {
            self.zip_bytes();
        }
    }

    /// Rotates the number of each byte, among the same segments of all registers, left by one.
    #[inline(always)]
    fn zip_bytes(&mut self) {
        let old = self.registers;
        for (index, pair) in self.registers.as_chunks_mut().0.iter_mut().enumerate() {
            *pair = self.simd.zip(old[index], old[index + ROWS / 2]);
        }
    }

    #[inline(always)]
    fn rotate_bit_numbers(&mut self, tables: &NibbleTables) {
        // With eight rows the rotation is a whole turn.
        if ROWS < 8 {
            for register in &mut self.registers {
                *register = self.simd.look_up(*register, tables);
            }
        }
    }

    /// Exchanges the bits of the register's number with the top bits of the bit's number.
    #[inline(always)]
    fn swap_registers_and_bits(&mut self) {
        self.swap(4, 0x0f);
        self.swap(2, 0x33);
        self.swap(1, 0x55);
    }

    /// Exchanges one bit of the register's number with the bit of the bit's number that is worth
    /// `step`. The bits of a byte whose numbers lack it are `lower`.
    #[inline(always)]
    fn swap(&mut self, step: usize, lower: u8) {
        let (simd, registers) = (self.simd, &mut self.registers);
        let apart = ROWS * step / 8;
        for low in 0..ROWS {
            if apart > 0 && low & apart == 0 {
                let moved = simd.shift_right(registers[low], step);
                let differ = simd.and(simd.xor(moved, registers[low + apart]), simd.splat(lower));
                registers[low + apart] = simd.xor(registers[low + apart], differ);
                registers[low] = simd.xor(registers[low], simd.shift_left(differ, step));
            }
        }
    }
}

#[inline(always)]
pub(super) fn split_limbs<S: Simd, const ROWS: usize>(
    simd: S,
    word: &[u64],
    pitch: usize,
    rows: &mut [u64],
) {
    assert!(pitch <= word.len().min(rows.len()) / ROWS, "the array is too small");
    let limbs = S::BYTES / 8;
    for at in (0..pitch / limbs).map(|index| index * limbs) {
        // SAFETY: the assertion shows that the block, and a vector of each row, are there.
        unsafe {
            let mut block =
                Block::<S, ROWS>::read_word(simd, word.as_ptr().add(ROWS * at).cast(), 0);
            block.split();
            for (row, &register) in block.registers.iter().enumerate() {
                simd.write(rows.as_mut_ptr().add(row * pitch + at).cast(), register);
            }
        }
    }
}

#[inline(always)]
pub(super) fn merge_limbs<S: Simd, const ROWS: usize>(
    simd: S,
    rows: &[u64],
    pitch: usize,
    word: &mut [u64],
) {
    assert!(pitch <= word.len().min(rows.len()) / ROWS, "the array is too small");
    let limbs = S::BYTES / 8;
    for at in (0..pitch / limbs).map(|index| index * limbs) {
        let mut block = Block::<S, ROWS>::zeros(simd);
        // SAFETY: as in `split_limbs`.
        unsafe {
            for (row, register) in block.registers.iter_mut().enumerate() {
                *register = simd.read(rows.as_ptr().add(row * pitch + at).cast());
            }
            block.merge();
            block.write_word(word.as_mut_ptr().add(ROWS * at).cast());
        }
    }
}

/// Sets `word` to the array that has one vector in each row.
#[inline(always)]
pub(super) fn merge_vectors<S: Simd, const ROWS: usize>(
    simd: S,
    registers: [S::Vector; ROWS],
    word: &mut [u8],
) {
    let mut block = Block { simd, registers };
    block.merge();
    // SAFETY: the slice has a block's bytes.
    unsafe { block.write_word(word[..Block::<S, ROWS>::BYTES].as_mut_ptr()) };
}

#[inline(always)]
pub(super) fn split<S: Simd, const ROWS: usize>(simd: S, bits: &Bits, rows: &mut [Word]) {
    let span = Span::new(bits);
    let (bytes, head) = span.raw();
    let rows = &mut rows[..ROWS];
    let block_len = Block::<S, ROWS>::BYTES;
    let blocks = span.len().div_ceil(8 * block_len);
    let mut outputs = [core::ptr::null_mut(); ROWS];
    for (output, row) in outputs.iter_mut().zip(rows.iter_mut()) {
        row.clear();
        *output = make_room(row, 8 * S::BYTES * blocks);
    }
    for index in 0..blocks {
        let rest = &bytes[block_len * index..];
        simd.read_ahead(rest.as_ptr(), block_len);
        let mut block: Block<S, ROWS> = if rest.len() >= block_len + usize::from(head != 0) {
            // SAFETY: the condition.
            unsafe { Block::read_word(simd, rest.as_ptr(), head) }
        } else {
            let mut padded = [[0; WIDEST + 1]; ROWS];
            padded.as_flattened_mut()[..rest.len()].copy_from_slice(rest);
            // SAFETY: the copy is longer than a block.
            unsafe { Block::read_word(simd, padded.as_ptr().cast(), head) }
        };
        block.split();
        for (output, &register) in outputs.iter().zip(&block.registers) {
            // SAFETY: each row has room for a vector of each block.
            unsafe { simd.write(output.add(S::BYTES * index), register) };
        }
    }
    for (index, row) in rows.iter_mut().enumerate() {
        // SAFETY: the blocks that were written cover the row.
        unsafe { row.set_len(row_len(span.len(), ROWS, index)) };
    }
}

#[inline(always)]
pub(super) fn merge<S: Simd, const ROWS: usize>(simd: S, rows: &[Word], out: &mut Word) {
    let spans: [Span<'_>; ROWS] = core::array::from_fn(|row| Span::new(&rows[row]));
    let len: usize = spans.iter().map(|span| span.len()).sum();
    let block_len = Block::<S, ROWS>::BYTES;
    let blocks = len.div_ceil(8 * block_len);
    out.clear();
    let base = make_room(out, 8 * block_len * blocks);
    let whole = spans.iter().map(|&span| whole_vectors::<S>(span)).min().unwrap_or(0);
    for index in 0..blocks {
        let mut block = Block::<S, ROWS>::zeros(simd);
        if index < whole {
            for (register, span) in block.registers.iter_mut().zip(&spans) {
                // SAFETY: every row has `whole` vectors.
                *register = unsafe { simd.read(span.raw().0.as_ptr().add(S::BYTES * index)) };
            }
        } else {
            for (register, &span) in block.registers.iter_mut().zip(&spans) {
                *register = pieced_vector(simd, span, index);
            }
        }
        block.merge();
        // SAFETY: the room covers all blocks.
        unsafe { block.write_word(base.add(block_len * index)) };
    }
    // SAFETY: the blocks that were written cover the word.
    unsafe { out.set_len(len) };
}

/// How many vectors of a row can be read straight from its bytes.
#[inline(always)]
fn whole_vectors<S: Simd>(row: Span<'_>) -> usize {
    let (bytes, head) = row.raw();
    if head == 0 { bytes.len() / S::BYTES } else { 0 }
}

/// Vector `index` of any row, with zeros past its end.
#[inline(always)]
fn pieced_vector<S: Simd>(simd: S, row: Span<'_>, index: usize) -> S::Vector {
    let mut limbs = [[0; 8]; WIDEST / 8];
    for (offset, limb) in limbs[..S::BYTES / 8].iter_mut().enumerate() {
        *limb = row.load(8 * S::BYTES * index + 64 * offset).to_le_bytes();
    }
    simd.load(limbs.as_flattened())
}
