//! A part's rule for prefixes, as a rule of the whole.

use crate::traits::PrefixRule;
use alloc::boxed::Box;

/// `rule` on one row of the paper's array. It claims no hash bits, since an error in another row
/// passes them all.
#[derive(Debug)]
pub(super) struct PartRule {
    pub(super) rule: Box<dyn PrefixRule>,
    pub(super) row: usize,
    pub(super) rows: usize,
}

impl PrefixRule for PartRule {
    fn next(&self, position: usize, state: u64, bit: bool) -> Option<u64> {
        if position % self.rows != self.row {
            return Some(state);
        }
        self.rule.next(position / self.rows, state, bit)
    }
}
