//! Words with one symbol in each byte, which is the form that codes over symbols compute on.
//!
//! The loops here have fixed shapes, so that the compiler can turn them into vector instructions.

use super::{Bits, Word};
use crate::alphabet_size::AlphabetSize;
use alloc::vec::Vec;
use bitvec::domain::Domain;
use burst_bits as kernels;
pub(crate) use burst_bits::symbols::{merge, rows_of, split};

/// This many symbols always fit a machine word.
const GROUP_LEN: usize = 8;

/// The symbols that are packed at a time, through a buffer on the stack.
const BATCH_LEN: usize = 1024;

/// The places that a search for long runs rules out at a time.
const SIFTED_LEN: usize = 64;

/// Appends the whole symbols of `word` to `symbols`. `aligned` is an empty buffer.
pub(super) fn unpack(size: AlphabetSize, word: &Bits, aligned: &mut Word, symbols: &mut Vec<u8>) {
    let width = size.stored_bits();
    let start = symbols.len();
    if width == AlphabetSize::MOST_BITS {
        symbols.extend_from_slice(bytes_of(word, aligned));
    } else {
        // The copy begins at the first bit of a byte, wherever `word` begins.
        kernels::append(aligned, word);
        // A group of symbols takes `width` bytes. The zeros let each be read as a machine word.
        kernels::append_zeros(aligned, 2 * u64::BITS as usize);
        let groups = word.len().div_ceil(GROUP_LEN * width);
        for bytes in aligned.as_raw_slice().windows(GROUP_LEN).step_by(width).take(groups) {
            let group = u64::from_le_bytes(core::array::from_fn(|index| bytes[index]));
            // Each symbol goes to the top of its byte, so that reversing the byte gives its number.
            let top_shift = AlphabetSize::MOST_BITS - width;
            let stored = |index: usize| ((group >> (index * width)) as u8) << top_shift;
            symbols.extend(core::array::from_fn::<u8, GROUP_LEN, _>(stored));
        }
    }
    symbols.truncate(start + size.symbols_in(word.len()));
    kernels::reverse_each_byte(&mut symbols[start..]);
}

/// The bits of `word` as bytes. They are copied to the empty `aligned` only if they must be.
fn bytes_of<'a>(word: &'a Bits, aligned: &'a mut Word) -> &'a [u8] {
    if let Domain::Region { head: None, body, tail: None } = word.domain() {
        return body;
    }
    kernels::append(aligned, word);
    aligned.as_raw_slice()
}

/// Appends `symbols` to `word`.
pub(crate) fn pack(size: AlphabetSize, symbols: &[u8], word: &mut Word) {
    let width = size.stored_bits();
    let top_shift = AlphabetSize::MOST_BITS - width;
    let mut buffer = [0; BATCH_LEN];
    for batch in symbols.chunks(BATCH_LEN) {
        let stored = &mut buffer[..batch.len()];
        stored.copy_from_slice(batch);
        kernels::reverse_each_byte(stored);
        if top_shift == 0 {
            kernels::append(word, Bits::from_slice(stored));
            continue;
        }
        for group in stored.chunks(GROUP_LEN) {
            let push = |bits: u64, &byte: &u8| bits << width | u64::from(byte >> top_shift);
            kernels::append_int(word, group.iter().rev().fold(0, push), group.len() * width);
        }
    }
}

/// Where the first run of more than `limit` equal symbols begins. The limit is 1 at least.
pub(crate) fn first_long_run(symbols: &[u8], limit: usize) -> Option<usize> {
    let starts = symbols.len().checked_sub(limit)?;
    let mut start = 0;
    while start < starts {
        // A long run has the same symbol at its first, its second and its last place. That rules
        // out most places without a branch.
        let end = starts.min(start + SIFTED_LEN);
        let seconds = symbols[start + 1..].iter().zip(&symbols[start + limit..]);
        let triples = symbols[start..end].iter().zip(seconds);
        let may_have_one = triples
            .fold(false, |any, (first, (second, last))| any | (first == second) & (first == last));
        if !may_have_one {
            start = end;
        }
        while start < end {
            let run = symbols[start..].iter().take(limit + 1);
            let run_len = run.take_while(|&&symbol| symbol == symbols[start]).count();
            if run_len > limit {
                return Some(start);
            }
            start += run_len;
        }
    }
    None
}
