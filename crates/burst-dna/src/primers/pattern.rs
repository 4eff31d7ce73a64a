//! The search for one primer in a read, in spite of errors.

use super::alignment::{MATCHED, MOST_BASES, scores};
use crate::bases::Base;

/// The best match of a primer in random text has about this percentage of its bases wrong, less one
/// or two.
const WRONG_BY_CHANCE: usize = 42;

/// A match counts if it has this many edits fewer than that: beside a match of the other primer,
/// and alone.
const MARGIN_IN_PAIR: usize = 3;
pub(super) const MARGIN_ALONE: usize = 5;

/// The end of an alignment is sought this far from that of the match with the fewest edits.
const REACH: usize = 12;

/// A primer that ends where the strand begins, for the bit-parallel search of Myers (1999).
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Pattern {
    pub(super) bases: Vec<Base>,
    /// For each base, a bit for each place where the pattern has it.
    places: [u64; 5],
}

/// A match of a pattern in a text.
#[derive(Clone, Copy, Default)]
pub(super) struct Hit {
    pub(super) end: usize,
    /// The pattern's bases that lie within the text. A read may begin in the middle of a primer.
    pub(super) length: usize,
    pub(super) edits: usize,
}

impl Hit {
    pub(super) fn score(self) -> isize {
        2 * self.length as isize - 5 * self.edits as isize
    }

    /// Whether the match is `margin` edits better than one by chance.
    pub(super) fn is_within(self, margin: usize) -> bool {
        self.edits <= (WRONG_BY_CHANCE * self.length / 100).saturating_sub(margin)
    }

    /// Whether it is of all of `pattern`, and good enough beside a match of the other primer.
    pub(super) fn is_whole_match(self, pattern: &Pattern) -> bool {
        self.length == pattern.bases.len() && self.is_within(MARGIN_IN_PAIR)
    }
}

impl Pattern {
    pub(super) fn new(primer: &[Base]) -> Self {
        let bases = primer[primer.len().saturating_sub(u64::BITS as usize)..].to_vec();
        let mut places = [0; 5];
        bases.iter().enumerate().for_each(|(at, &base)| places[usize::from(base)] |= 1 << at);
        Self { bases, places }
    }

    /// The best match that ends at each base of `text`.
    fn hits_in(&self, text: &[Base]) -> impl Iterator<Item = Hit> {
        let last = self.bases.len() - 1;
        let mut edits = 0;
        // A bit for each place where the column of edit distances rises, and where it falls.
        let mut plus = 0_u64;
        let mut minus = 0;
        text.iter().zip(1..).map(move |(&base, end)| {
            let equal = self.places[usize::from(base)];
            let vertical = equal | minus;
            let horizontal = ((equal & plus).wrapping_add(plus) ^ plus) | equal;
            let rising = minus | !(horizontal | plus);
            let falling = plus & horizontal;
            edits = edits + (rising >> last & 1) as usize - (falling >> last & 1) as usize;
            plus = falling << 1 | !(vertical | rising << 1);
            minus = rising << 1 & vertical;
            Hit { end, length: end.min(self.bases.len()), edits }
        })
    }

    /// The best match in `text`.
    pub(super) fn best_in(&self, text: &[Base]) -> Hit {
        let mut best = Hit::default();
        for hit in self.hits_in(text) {
            // Of two neighbouring ends that are as good, the later takes a wrong last base for a
            // changed one.
            if hit.score() > best.score() || hit.score() == best.score() && hit.end == best.end + 1
            {
                best = hit;
            }
        }
        best
    }

    /// The end of each match of one of `patterns` in `text` that is too good to be chance.
    pub(super) fn ends_in(patterns: &[Self], text: &[Base]) -> Vec<usize> {
        let mut hits = Vec::new();
        for pattern in patterns {
            let is_sure =
                |hit: &Hit| hit.length == pattern.bases.len() && hit.is_within(MARGIN_ALONE);
            hits.extend(pattern.hits_in(text).filter(is_sure));
        }
        hits.sort_by_key(|hit| hit.end);
        // One match shows at several neighbouring ends, and for every pattern that is like its own.
        let matches = hits.chunk_by(|one, next| 2 * (next.end - one.end) < one.length);
        matches.filter_map(|ends| Some(ends.iter().max_by_key(|hit| hit.score())?.end)).collect()
    }

    /// Where the strand begins in `text`, if the pattern ends near `end`, and the score of that
    /// alignment.
    ///
    /// The fewest edits misplace the end when a burst lies close to it. So this takes the
    /// [`scores`] of an alignment that knows of bursts.
    pub(super) fn align(&self, text: &[Base], end: usize) -> (usize, i32) {
        let length = self.bases.len().min(MOST_BASES);
        let aligned = &self.bases[self.bases.len() - length..];
        if text[..end.min(text.len())].ends_with(&aligned[length.saturating_sub(REACH)..]) {
            return (end.min(text.len()), i32::from(MATCHED) * length.min(REACH) as i32);
        }
        let last = text.len().min(end + REACH);
        let first = last.min(end.saturating_sub(length + REACH));
        let mut best = (0, 0);
        for (score, after) in scores(aligned, &text[first..last]).zip(first + 1..) {
            if i32::from(score) > best.1 {
                best = (after, score.into());
            }
        }
        best
    }
}
