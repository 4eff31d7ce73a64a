//! A run limit as a rule for prefixes.

use crate::traits::PrefixRule;

/// No symbol of `symbol_bits` comes more than `most` times in a row.
///
/// From its lowest byte up, the state has the bits of this symbol so far, the last whole symbol, and that symbol's run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RunRule {
    pub(crate) most: usize,
    pub(crate) symbol_bits: usize,
}

impl PrefixRule for RunRule {
    fn next(&self, position: usize, state: u64, bit: bool) -> Option<u64> {
        let symbol = (state & 0xff) << 1 | u64::from(bit);
        if !(position as u32 + 1).is_multiple_of(self.symbol_bits as u32) {
            return Some(state & !0xff | symbol);
        }
        let run = if symbol == state >> 8 & 0xff { (state >> 16) + 1 } else { 1 };
        (run <= self.most as u64).then_some(run << 16 | symbol << 8)
    }
}
