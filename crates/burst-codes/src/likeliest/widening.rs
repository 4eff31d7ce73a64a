//! Searching narrowly first, and more widely only where that has not been enough.
//!
//! A word is cut into *segments*, and each has a width of its own. When the beam has probably lost
//! the right prefix, or ends in doubt, the search goes back to the segment where it began to drop
//! much, and widens from there. So a hard place in a long word costs no more than one in a short
//! word.
//!
//! A segment's *level* is the index of its width. Levels only rise, and each new pass raises at
//! least one, so the search ends.

use super::beam::{Beam, Grower, Width};
use alloc::vec;
use alloc::vec::Vec;

/// The symbols in a segment.
const SEGMENT: usize = 192;

/// The prefixes in the first search.
const NARROWEST: usize = 8;

/// Each further search has this many times the prefixes of the one before.
const WIDENING: usize = 4;

/// The beam has probably lost the right prefix once it has dropped this many times what it keeps.
const PROBABLY_LOST: f64 = 20.0;

/// From here on no width would help, so the rest of a long word is searched narrowly.
const SURELY_LOST: f64 = 1e15;

/// The search goes back to where the dropped mass was this many bits less than now.
const MARGIN_BITS: f64 = 5.0;

/// The search remembers at most as many prefixes as this many symbols have at the greatest width.
const WIDE_SYMBOLS: usize = 2048;

/// All passes together take at most about this many times one pass at the greatest width.
const MOST_PASSES: usize = 4;

/// A prefix is dropped if it weighs some number of bits less than the best. These constants give
/// that number. They are tuned on nanopore reads.
///
/// With a code it is `BASE_BITS`, and for each doubling of the width `BITS_PER_DOUBLING` more, and
/// `BITS_PER_READ` for each read. Each read can speak against the right prefix, so with more reads
/// the search keeps lighter prefixes.
const BASE_BITS: f64 = 4.0;
const BITS_PER_DOUBLING: f64 = 1.4;
const BITS_PER_READ: f64 = 0.45;

/// A width of `count` prefixes, for a search with a code.
fn width(count: usize, reads: usize) -> Width {
    let doublings = libm::log2(count as f64);
    let bits = BASE_BITS + doublings * (BITS_PER_DOUBLING + BITS_PER_READ * reads as f64);
    Width { count, least_share: libm::exp2(-bits) }
}

/// The same for a search that merges prefixes, and so has room for very light ones.
pub(super) fn width_without_code(count: usize, reads: usize) -> Width {
    let doublings = libm::log2(count as f64 + 1.0);
    let bits = BITS_PER_DOUBLING * doublings * (reads + 1) as f64;
    Width { count, least_share: libm::exp2(-bits) }
}

/// The widths from the narrowest up to `most` prefixes.
pub(super) fn widths(most: usize, reads: usize) -> Vec<Width> {
    let counts = (0..).map(|level| NARROWEST * WIDENING.pow(level));
    // A search with over half of the most prefixes would save too little to be worth a pass.
    let narrower = counts.take_while(|&count| 2 * count <= most);
    narrower.chain([most]).map(|count| width(count, reads)).collect()
}

/// Grows beams until `finish` is content with one, or no wider one is left to try. `finish` gets
/// each beam that has reached `length` symbols. With `is_patient`, the first pass goes on to the
/// end however it fares.
pub(super) fn search(
    grower: &mut Grower,
    length: usize,
    widths: &[Width],
    mut is_patient: bool,
    mut finish: impl FnMut(&Grower, &Beam) -> bool,
) {
    let mut passes = Passes::new(length, widths);
    let mut beam = grower.root();
    loop {
        passes.advance(grower, &mut beam, is_patient);
        if beam.length == length && finish(grower, &beam) {
            return;
        }
        let Some(earlier) = passes.go_back_and_widen(&beam) else { return };
        beam = earlier;
        is_patient = false;
    }
}

/// What a search keeps from one pass to the next.
struct Passes<'a> {
    /// The symbols in the word.
    length: usize,
    /// The width of each level.
    widths: &'a [Width],
    /// The level of each segment.
    levels: Vec<usize>,
    /// The beam at the start of each segment that the present pass has reached.
    saved: Vec<Beam>,
    /// How many more prefixes may be grown. Once it is 0, the present pass is the last.
    budget: usize,
    /// The most prefixes that the grower may remember before the search turns narrow.
    most_remembered: usize,
}

impl<'a> Passes<'a> {
    fn new(length: usize, widths: &'a [Width]) -> Self {
        let most_prefixes = widths[widths.len() - 1].count;
        Self {
            length,
            widths,
            levels: vec![0; length.div_ceil(SEGMENT)],
            saved: Vec::new(),
            budget: most_prefixes.saturating_mul(MOST_PASSES * length),
            most_remembered: most_prefixes.saturating_mul(WIDE_SYMBOLS),
        }
    }

    #[inline]
    fn widest_level(&self) -> usize {
        self.widths.len() - 1
    }

    /// Grows `beam` until it has whole words or no prefixes. Unless `is_patient`, it also stops
    /// where the right prefix is probably lost and a wider search could find it.
    fn advance(&mut self, grower: &mut Grower, beam: &mut Beam, is_patient: bool) {
        while beam.length < self.length && !beam.prefixes.is_empty() {
            if beam.length.is_multiple_of(SEGMENT) {
                self.saved.push(beam.clone());
            }
            let level = self.levels[self.saved.len() - 1];
            let mut width = self.widths[level];
            if grower.remembered() > self.most_remembered {
                width.count = width.count.min(NARROWEST);
                self.budget = 0;
            }
            grower.grow(beam, width);
            self.budget = self.budget.saturating_sub(beam.prefixes.len());

            // At the greatest width only an earlier segment can be widened, and one look for each
            // segment finds that.
            let is_worth_a_look =
                level < self.widest_level() || beam.length.is_multiple_of(SEGMENT);
            let may_widen = self.budget > 0 && !is_patient && is_worth_a_look;
            if may_widen && beam.dropped > PROBABLY_LOST * beam.kept {
                if self.first_to_widen(beam).is_some() {
                    return;
                }
                if beam.dropped > SURELY_LOST * beam.kept {
                    self.budget = 0;
                }
            }
        }
    }

    /// Widens the segments in which `beam` has dropped much, and returns the beam at the start of
    /// the first of them. There is none if they are as wide as can be, or if the budget is spent.
    fn go_back_and_widen(&mut self, beam: &Beam) -> Option<Beam> {
        if self.budget == 0 {
            return None;
        }
        let first = self.first_to_widen(beam)?;
        // Only the narrowest of the segments rise, so that none passes the widest level.
        let levels = &mut self.levels[first..self.saved.len()];
        let wider = levels.iter().min()? + 1;
        for level in levels {
            *level = wider.max(*level);
        }
        self.saved.truncate(first + 1);
        self.saved.pop()
    }

    /// The first segment that has dropped much of what `beam` has, and is not at the widest level.
    fn first_to_widen(&self, beam: &Beam) -> Option<usize> {
        let little = beam.log_mass(beam.dropped) - MARGIN_BITS;
        let has_dropped_little = |earlier: &Beam| earlier.log_mass(earlier.dropped) < little;
        let first = self.saved.iter().rposition(has_dropped_little).unwrap_or(0);
        (first..self.saved.len()).find(|&segment| self.levels[segment] < self.widest_level())
    }
}
