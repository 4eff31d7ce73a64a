//! A run limit as a rule for prefixes.

use crate::alphabet_size::AlphabetSize;
use crate::traits::PrefixRule;

/// No symbol comes more than `most` times in a row.
///
/// A state has three fields. From its lowest byte up, they are the bits of this symbol so far, the
/// last whole symbol, and the length of that symbol's run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RunRule {
    pub(crate) most: usize,
    pub(crate) alphabet_size: AlphabetSize,
}

const BYTE: u64 = 0xff;
const LAST_SYMBOL_SHIFT: u32 = 8;
const RUN_SHIFT: u32 = 16;

impl PrefixRule for RunRule {
    fn next(&self, position: usize, state: u64, bit: bool) -> Option<u64> {
        let symbol = ((state & BYTE) << 1) | u64::from(bit);
        let is_whole =
            (position as u32 + 1).is_multiple_of(self.alphabet_size.stored_bits() as u32);
        if !is_whole {
            return Some((state & !BYTE) | symbol);
        }
        let last_symbol = (state >> LAST_SYMBOL_SHIFT) & BYTE;
        let run = if symbol == last_symbol { (state >> RUN_SHIFT) + 1 } else { 1 };
        (run <= self.most as u64).then_some((run << RUN_SHIFT) | (symbol << LAST_SYMBOL_SHIFT))
    }
}
