//! The bases that a laboratory adds to a fragment, so that it can be copied.
//!
//! Broken DNA is prepared as single strands, each of which gets a short *tail* of C and T at its
//! end. The other strand then begins with A and G.

use crate::bases::Base;
use crate::reading::store::Store;

/// So many reads are looked at.
const SAMPLE: usize = 1000;

/// A run has tails if `LEAST_PERCENT` of its reads seem to have one of `SHORTEST_TAIL` bases. By
/// chance 3% do.
const SHORTEST_TAIL: usize = 5;
const LEAST_PERCENT: usize = 7;

/// C and T have odd numbers, and A and G even ones.
fn is_c_or_t(base: &&Base) -> bool {
    *base % 2 == 1
}

/// The bases at the start of `read` that may be a turned tail, and those at its end that may be a
/// tail.
fn longest_tails(read: &[Base]) -> [usize; 2] {
    let at_start = read.iter().take_while(|base| !is_c_or_t(base)).count();
    [at_start, read.iter().rev().take_while(is_c_or_t).count()]
}

/// Whether the reads of a run have tails at their starts, and at their ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tails([bool; 2]);

/// A read without its tails.
pub(super) struct Fragment<'a> {
    pub(super) bases: &'a [Base],
    /// Whether it begins just where its molecule does, and whether it ends there. The C and T of a
    /// strand cannot be told from those of a tail, and are cut off with them.
    pub(super) is_exact: [bool; 2],
}

impl Tails {
    pub(super) fn of(store: &Store) -> Self {
        let tails: Vec<[usize; 2]> =
            store.sample(SAMPLE).map(|member| longest_tails(&store.bases(member))).collect();
        Self([0, 1].map(|side| {
            let with_tail = tails.iter().filter(|own| own[side] >= SHORTEST_TAIL).count();
            100 * with_tail > LEAST_PERCENT * tails.len()
        }))
    }

    pub(super) fn cut(self, read: &[Base]) -> Fragment<'_> {
        let tails = longest_tails(read);
        let [start, end] = [0, 1].map(|side| if self.0[side] { tails[side] } else { 0 });
        // Where both sides have tails, some reads have been turned, and each has only one.
        let is_exact = [0, 1].map(|side| {
            !self.0[side] || self.0[1 - side] && tails[side] < SHORTEST_TAIL.min(tails[1 - side])
        });
        let start = if is_exact[0] { 0 } else { start };
        let end = read.len() - if is_exact[1] { 0 } else { end };
        Fragment { bases: &read[start..end], is_exact }
    }
}
