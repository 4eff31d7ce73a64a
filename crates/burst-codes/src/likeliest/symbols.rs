//! Turning whole words into symbols and back.
//!
//! The decoder does this several times for each read. So these functions move as many symbols at
//! once as one number holds, where [`AlphabetSize::unpack`] and [`AlphabetSize::pack`] move one.

use crate::alphabet_size::AlphabetSize;
use crate::word::{Bits, Word};
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;

const NUMBER_BITS: usize = u64::BITS as usize;

/// The symbols of `word`, one to a byte.
pub(super) fn unpacked(word: &Bits, alphabet_size: AlphabetSize) -> Vec<u8> {
    let width = alphabet_size.stored_bits();
    let mut symbols = vec![0; alphabet_size.symbols_in(word.len())];
    let mut start = 0;
    for group in symbols.chunks_mut(alphabet_size.symbols_in(NUMBER_BITS)) {
        let end = start + group.len() * width;
        // The kernels put the first bit lowest, but a symbol's first bit is its highest.
        let mut number = kernels::read_int(word, start..end).reverse_bits();
        for symbol in group {
            *symbol = (number >> (NUMBER_BITS - width)) as u8;
            number <<= width;
        }
        start = end;
    }
    symbols
}

/// The word that has these `symbols`.
pub(super) fn packed(symbols: &[u8], alphabet_size: AlphabetSize) -> Word {
    let width = alphabet_size.stored_bits();
    let mut word = Word::with_capacity(symbols.len() * width);
    for group in symbols.chunks(alphabet_size.symbols_in(NUMBER_BITS)) {
        let bits = group.len() * width;
        let first_highest =
            group.iter().fold(0, |number, &symbol| (number << width) | u64::from(symbol));
        let first_lowest = first_highest.reverse_bits() >> (NUMBER_BITS - bits);
        kernels::append_int(&mut word, first_lowest, bits);
    }
    word
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::seeded_rng;

    #[test]
    fn whole_words_convert_as_single_symbols_do() {
        let rng = &mut seeded_rng(0);
        for q in [2, 3, 4, 5, 16, 20, 64, 100, 256] {
            let alphabet_size = AlphabetSize::new(q).unwrap();
            for length in 0..=2 * NUMBER_BITS + 1 {
                let word = alphabet_size.random_word(alphabet_size.bits_for(length), rng);
                let symbols = unpacked(&word, alphabet_size);
                assert!(alphabet_size.unpack(&word).eq(symbols.iter().copied()));
                assert_eq!(packed(&symbols, alphabet_size), word);
            }
        }
    }
}
