//! The bases that a laboratory adds to a fragment, so that it can be copied.
//!
//! Broken DNA is prepared as single strands, each of which gets a short *tail* of C and T at its
//! end. The other strand then begins with A and G.

use crate::bases::Base;
use crate::reading::store::{Read, Store};

/// So many reads are looked at.
const SAMPLE: usize = 1000;

/// A run has tails if `LEAST_PERCENT` of its reads seem to have one of `SHORTEST_TAIL` bases. By
/// chance 3% do. It has primers if as many reads had one.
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

/// How the reads of a run end.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ends {
    /// Whether reads have tails at their starts, and whether they have at their ends.
    has_tails: [bool; 2],
    has_primers: bool,
}

/// A read without its tails.
pub(super) struct Fragment<'a> {
    pub(super) bases: &'a [Base],
    /// Whether its start may be just that of the strand, and whether its end may. The C and T of a
    /// strand cannot be told from those of a tail, and are cut off with them.
    pub(super) may_be_edge: [bool; 2],
}

impl Ends {
    pub(super) fn of(store: &Store) -> Self {
        let reads: Vec<Read> = store.sample(SAMPLE).map(|member| store.read(member)).collect();
        let is_common = |has_it: &dyn Fn(&Read) -> bool| {
            100 * reads.iter().filter(|read| has_it(read)).count() > LEAST_PERCENT * reads.len()
        };
        let has_tails =
            [0, 1].map(|side| is_common(&|read| longest_tails(&read.bases)[side] >= SHORTEST_TAIL));
        Self { has_tails, has_primers: is_common(&|read| read.marks.primers() > 0) }
    }

    pub(super) fn fragment(self, read: &Read) -> Fragment<'_> {
        let tails = longest_tails(&read.bases);
        let has_tail = [0, 1].map(|side| {
            // Where both sides have tails, some reads have been turned, and each has only one.
            let is_on_other_side =
                self.has_tails[1 - side] && tails[side] < SHORTEST_TAIL.min(tails[1 - side]);
            self.has_tails[side] && !read.marks.had_primer[side] && !is_on_other_side
        });
        let [start, end] = [0, 1].map(|side| if has_tail[side] { tails[side] } else { 0 });
        // The fragments of all strands break within the same primers, so those ends are common too.
        let may_be_edge =
            if self.has_primers { read.marks.had_primer } else { has_tail.map(|has| !has) };
        Fragment { bases: &read.bases[start..read.bases.len() - end], may_be_edge }
    }
}
