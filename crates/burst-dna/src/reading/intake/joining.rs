//! Joining the two reads of a pair into their molecule.
//!
//! The first read begins at one end of the molecule, and the second at the other. So once the
//! second is turned, the molecule's length says where it lies:
//!
//! ```text
//! first    ------------------>             ------------>adapter
//! second             <------------------   adapter<------------
//! molecule =============================          =====
//! ```

use super::mates::Raw;
use super::shares::{AGREEING, DIFFERING, Evidence, SAMPLE, Shares};
use crate::bases::{self, Base, UNKNOWN, are_within};
use rayon::prelude::*;
use std::ops::Range;

/// A base of a lower quality is often wrong, so it says little against an overlap.
const TRUSTED_QUALITY: u8 = 15;
const DIFFERING_IN_DOUBT: f64 = -1.5;

/// The quality of a base in a file that has none.
const USUAL_QUALITY: u8 = 30;

/// An overlap is given up once its evidence has fallen this far below its best. Illumina's errors
/// seldom do that, while a lost or added base soon does.
const MOST_FALL: f64 = 24.0;

/// A stretch with so much evidence shows that two reads overlap, if the whole overlap has no more
/// than this percentage of edits.
const BITS_FOR_SPLICE: f64 = 32.0;
const EDITS_PERCENT: usize = 22;

/// No shorter molecule is looked for.
const SHORTEST_MOLECULE: usize = 12;

/// A read with its qualities, in the direction of its pair's first read.
struct Side {
    bases: Vec<Base>,
    qualities: Vec<u8>,
}

impl Side {
    fn new(read: &Raw) -> Self {
        let given = |at: usize| read.qualities.as_ref().and_then(|all| all.get(at).copied());
        let quality = |(at, &base): (usize, &Base)| {
            if base == UNKNOWN { 0 } else { given(at).unwrap_or(USUAL_QUALITY) }
        };
        let qualities = read.bases.iter().enumerate().map(quality).collect();
        Self { bases: read.bases.clone(), qualities }
    }

    fn turned(mut self) -> Self {
        bases::turn(&mut self.bases);
        self.qualities.reverse();
        self
    }
}

struct Pair {
    first: Side,
    second: Side,
}

impl Pair {
    fn new(first: &Raw, second: &Raw) -> Self {
        Self { first: Side::new(first), second: Side::new(second).turned() }
    }

    /// The lengths of the molecule at which the reads overlap.
    fn lengths(&self) -> Range<usize> {
        SHORTEST_MOLECULE..self.first.bases.len() + self.second.bases.len()
    }

    /// The places that both reads cover in a molecule of `length` bases.
    fn overlap(&self, length: usize) -> Range<usize> {
        length.saturating_sub(self.second.bases.len())..length.min(self.first.bases.len())
    }

    /// Where the second read has place `at` of a molecule of `length` bases.
    fn in_second(&self, at: usize, length: usize) -> usize {
        at + self.second.bases.len() - length
    }

    /// The evidence from each place of the overlap.
    fn bits_along(&self, length: usize) -> impl Iterator<Item = f64> {
        self.overlap(length).map(move |at| {
            let other = self.in_second(at, length);
            let base = self.first.bases[at];
            if base == self.second.bases[other] && base != UNKNOWN {
                return AGREEING;
            }
            let quality = self.first.qualities[at].min(self.second.qualities[other]);
            if quality < TRUSTED_QUALITY { DIFFERING_IN_DOUBT } else { DIFFERING }
        })
    }

    /// The evidence for a molecule of `length` bases, if there is some.
    fn evidence_for(&self, length: usize) -> Option<Evidence<usize>> {
        let mut bits = 0.0;
        let mut best = 0.0_f64;
        for more in self.bits_along(length) {
            bits += more;
            best = best.max(bits);
            if bits < best - MOST_FALL {
                return None;
            }
        }
        (bits > 0.0).then_some(Evidence { explanation: length, bits })
    }

    fn evidence(&self) -> Vec<Evidence<usize>> {
        self.lengths().filter_map(|length| self.evidence_for(length)).collect()
    }

    /// The molecule of `length` bases. Where the reads differ, the higher quality decides. The
    /// first read wins a tie, since it is the more accurate on Illumina's instruments.
    fn joined(&self, length: usize) -> Vec<Base> {
        let overlap = self.overlap(length);
        let base_at = |at: usize| {
            if at < overlap.start {
                return self.first.bases[at];
            }
            let other = self.in_second(at, length);
            if at < overlap.end && self.first.qualities[at] >= self.second.qualities[other] {
                return self.first.bases[at];
            }
            self.second.bases[other]
        };
        (0..length).map(base_at).collect()
    }

    /// The evidence of the stretch of the overlap in which the reads agree best, and its middle.
    fn best_stretch(&self, length: usize) -> (f64, usize) {
        let mut best = (0.0, 0);
        let mut bits = 0.0;
        let mut start = self.overlap(length).start;
        for (at, more) in self.overlap(length).zip(self.bits_along(length)) {
            bits += more;
            if bits <= 0.0 {
                bits = 0.0;
                start = at + 1;
            } else if bits > best.0 {
                best = (bits, start.midpoint(at));
            }
        }
        best
    }

    /// Whether the reads are alike all along their overlap. Reads of two strands that have one name
    /// by chance are alike only in their primers.
    fn are_alike_in_overlap(&self, length: usize) -> bool {
        let Range { start, end } = self.overlap(length);
        let second = &self.second.bases[self.in_second(start, length)..self.in_second(end, length)];
        are_within(&self.first.bases[start..end], second, second.len() * EDITS_PERCENT / 100)
    }

    /// The molecule of reads that have lost or gained bases, and so agree only in stretches. It
    /// follows the first read into the best stretch, and the second from there on.
    fn spliced(&self) -> Option<Vec<Base>> {
        let stretches = self.lengths().map(|length| (self.best_stretch(length), length));
        let ((bits, middle), length) =
            stretches.max_by(|one, other| one.0.0.total_cmp(&other.0.0))?;
        // Noisy reads that each cover the molecule are worth more apart.
        let is_covered = length <= self.first.bases.len().min(self.second.bases.len());
        if bits < BITS_FOR_SPLICE || is_covered || !self.are_alike_in_overlap(length) {
            return None;
        }
        let rest = &self.second.bases[self.in_second(middle, length)..];
        Some([&self.first.bases[..middle], rest].concat())
    }
}

/// How common each length of molecule is among `pairs`.
fn learn_lengths(pairs: &[[Raw; 2]]) -> Shares<usize> {
    let sample: Vec<&[Raw; 2]> =
        pairs.iter().step_by(pairs.len().div_ceil(SAMPLE).max(1)).collect();
    let with_mates_from = |shift: usize| {
        let evidence_of = |number: usize| {
            Pair::new(&sample[number][0], &sample[(number + shift) % sample.len()][1]).evidence()
        };
        Shares::learn(&(0..sample.len()).into_par_iter().map(evidence_of).collect::<Vec<_>>())
    };
    // Reads that all end in one primer or adapter may seem to overlap there, but then they do so
    // with the reads of other pairs too.
    if with_mates_from(1).are_known() { Shares::default() } else { with_mates_from(0) }
}

/// Joins pairs, and learns from them how long the run's molecules are.
#[derive(Debug, Default)]
pub(super) struct Joiner {
    lengths: Shares<usize>,
}

impl Joiner {
    /// The molecule of each of `pairs`, if its reads overlap.
    pub(super) fn join_all(&mut self, pairs: &[[Raw; 2]]) -> Vec<Option<Vec<Base>>> {
        // The last few pairs of a run go by what the others have shown.
        if pairs.len() >= SAMPLE || !self.lengths.are_known() {
            self.lengths = learn_lengths(pairs);
        }
        let join = |[first, second]: &[Raw; 2]| {
            let pair = Pair::new(first, second);
            match self.lengths.likeliest(&pair.evidence()) {
                Some(length) => Some(pair.joined(length)),
                None => pair.spliced(),
            }
        };
        pairs.par_iter().map(join).collect()
    }
}
