//! Searching narrowly first, and more widely only where that has not been enough.
//!
//! A word is cut into *segments*, and each has a width of its own. When the beam has probably lost the right prefix,
//! or ends in doubt, the search goes back to the segment where it began to drop much, and widens from there. So a
//! hard place in a long word costs no more than one in a short word.

use super::beam::{Beam, Grower, Width};
use alloc::vec;
use alloc::vec::Vec;

/// The symbols in a segment.
const SEGMENT: usize = 192;

/// The prefixes in the first search. Each further one has four times as many.
const NARROWEST: usize = 8;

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

/// A width of `count` prefixes. Each read can speak against the right prefix, so with more reads it keeps lighter ones.
/// The constants here and below are tuned on nanopore reads.
fn width(count: usize, reads: usize) -> Width {
    let bits = 4.0 + libm::log2(count as f64) * (1.4 + 0.45 * reads as f64);
    Width { count, least_share: libm::exp2(-bits) }
}

/// The same for a search that merges prefixes, and so has room for very light ones.
pub(super) fn width_without_code(count: usize, reads: usize) -> Width {
    Width {
        count,
        least_share: libm::exp2(-1.4 * libm::log2(count as f64 + 1.0) * (reads + 1) as f64),
    }
}

/// The widths from the narrowest up to `most` prefixes.
pub(super) fn widths(most: usize, reads: usize) -> Vec<Width> {
    let narrower = (0..).map(|step| NARROWEST << (2 * step)).take_while(|&count| 2 * count <= most);
    narrower.chain([most]).map(|count| width(count, reads)).collect()
}

/// Grows beams until `finish` is content with one, or no wider one is left to try. `finish` gets each beam that has
/// reached `length` symbols. With `is_patient`, the first pass goes on to the end however it fares.
pub(super) fn search(
    grower: &mut Grower,
    length: usize,
    widths: &[Width],
    mut is_patient: bool,
    mut finish: impl FnMut(&Grower, &Beam) -> bool,
) {
    let (widest, most) = (widths.len() - 1, widths[widths.len() - 1].count);
    let (mut levels, mut saved) = (vec![0; length.div_ceil(SEGMENT)], Vec::<Beam>::new());
    let (mut beam, mut budget) = (grower.root(), most.saturating_mul(MOST_PASSES * length));
    loop {
        while beam.length < length && !beam.prefixes.is_empty() {
            if beam.length.is_multiple_of(SEGMENT) {
                saved.push(beam.clone());
            }
            let (level, mut width) = (levels[saved.len() - 1], widths[levels[saved.len() - 1]]);
            if grower.remembered() > most.saturating_mul(WIDE_SYMBOLS) {
                (width.count, budget) = (width.count.min(NARROWEST), 0);
            }
            grower.grow(&mut beam, width);
            budget = budget.saturating_sub(beam.prefixes.len());
            // At the greatest width only an earlier segment can be widened, and one look for each segment finds that.
            let may_widen = budget > 0
                && !is_patient
                && (level < widest || beam.length.is_multiple_of(SEGMENT));
            if may_widen && beam.dropped > PROBABLY_LOST * beam.kept {
                if first_to_widen(&beam, &saved, &levels, widest).is_some() {
                    break;
                }
                budget = if beam.dropped > SURELY_LOST * beam.kept { 0 } else { budget };
            }
        }
        if beam.length == length && finish(grower, &beam) || budget == 0 {
            return;
        }
        let Some(first) = first_to_widen(&beam, &saved, &levels, widest) else { return };
        let wider = levels[first..saved.len()].iter().min().map_or(widest, |level| level + 1);
        levels[first..saved.len()].iter_mut().for_each(|level| *level = wider.max(*level));
        saved.truncate(first + 1);
        (beam, is_patient) = (saved.remove(first), false);
    }
}

/// The first segment that has dropped much of what `beam` has, and is not at the level `widest`. `saved` has the beam
/// at the start of each segment so far.
fn first_to_widen(beam: &Beam, saved: &[Beam], levels: &[usize], widest: usize) -> Option<usize> {
    let little = beam.log_mass(beam.dropped) - MARGIN_BITS;
    let first =
        saved.iter().rposition(|earlier| earlier.log_mass(earlier.dropped) < little).unwrap_or(0);
    (first..saved.len()).find(|&segment| levels[segment] < widest)
}
