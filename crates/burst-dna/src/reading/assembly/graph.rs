//! The stretches of all reads, and the paths along them. This is a de Bruijn graph.

use super::tails::Fragment;
use crate::bases::{self, Base, UNKNOWN};
use crate::format::LENGTHS;
use foldhash::fast::FixedState;
use std::collections::HashMap;

/// There are about 4^this times as many possible stretches as the reads have bases. So a path
/// seldom strays into another strand.
const SPARE_BASES: usize = 7;

/// Fragments that overlap by less than a stretch are joined if they overlap by `SHORTEST_OVERLAP`
/// bases, and by no less than a stretch without `MOST_LACKING`. In a large run so many ends would
/// agree by chance.
const SHORTEST_OVERLAP: usize = 12;
const MOST_LACKING: usize = 6;

/// A path is at most this long on each side of where it began.
const LONGEST_PATH: usize = *LENGTHS.end() + 50;

/// A path that ends is tried again from each of its last so many bases. A wrong base leads off the
/// strand for less than that.
const REACH: usize = 40;

/// Another way is taken only if it gets this much further. A read's faulty end makes up less.
const LEAST_GAIN: usize = 10;

/// Each different read weighs `READ_WEIGHT`, and one more for each repeat, up to `MOST_REPEATS`.
/// Repeats are mostly of one molecule, and share its errors.
const READ_WEIGHT: u32 = 3;
const MOST_REPEATS: u32 = 2;

/// Some bases in a row, two bits each, with the last base lowest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Stretch(u64);

impl Stretch {
    fn of(bases: &[Base]) -> Self {
        Self(bases.iter().fold(0, |number, &base| number << 2 | u64::from(base % UNKNOWN)))
    }
}

/// A table whose order does not differ from run to run.
pub(super) type Table<V> = HashMap<Stretch, V, FixedState>;

pub(super) struct Graph {
    /// The bases in a stretch.
    pub(super) width: usize,
    least_overlap: usize,
    /// The weight of each stretch, under its [key](Self::keys).
    weights: Table<u32>,
    /// For each stretch, the weight of the reads that may show it to begin a strand.
    starts: Table<u32>,
    /// Each read's first stretch in both directions, under its first few bases.
    openings: Table<Vec<Base>>,
}

impl Graph {
    /// An empty graph for reads with so many `bases` in all.
    pub(super) fn new(bases: usize) -> Self {
        let width = (bases.max(1).ilog2() as usize).div_ceil(2) + SPARE_BASES;
        let width = width.max(SHORTEST_OVERLAP + 1);
        Self {
            width,
            least_overlap: SHORTEST_OVERLAP.max(width - MOST_LACKING),
            weights: Table::default(),
            starts: Table::default(),
            openings: Table::default(),
        }
    }

    /// For each stretch of `bases`, a number that is the same for the stretch turned.
    pub(super) fn keys(&self, bases: &[Base]) -> impl Iterator<Item = Stretch> {
        bases::stretches(bases, self.width).map(|[own, turned]| Stretch(own.min(turned)))
    }

    pub(super) fn add(&mut self, fragment: &Fragment, copies: u32) {
        if fragment.bases.len() < self.width {
            return;
        }
        let weight = READ_WEIGHT + (copies - 1).min(MOST_REPEATS);
        for key in self.keys(fragment.bases).collect::<Vec<_>>() {
            *self.weights.entry(key).or_default() += weight;
        }
        let first = fragment.bases[..self.width].to_vec();
        let last = bases::turned(&fragment.bases[fragment.bases.len() - self.width..]);
        for (opening, may_be_edge) in [first, last].into_iter().zip(fragment.may_be_edge) {
            if may_be_edge {
                *self.starts.entry(Stretch::of(&opening)).or_default() += weight;
            }
            self.openings.entry(Stretch::of(&opening[..self.least_overlap])).or_insert(opening);
        }
    }

    pub(super) fn weight(&self, key: Stretch) -> u32 {
        self.weights.get(&key).copied().unwrap_or(0)
    }

    /// For each place of `path`, the weight of the reads that begin there.
    pub(super) fn starts_along(&self, path: &[Base]) -> Vec<u32> {
        let weight = |[own, _]: [u64; 2]| self.starts.get(&Stretch(own)).copied().unwrap_or(0);
        bases::stretches(path, self.width).map(weight).collect()
    }

    /// The weight of each base that may come after `path`.
    fn successors(&self, path: &[Base]) -> [u32; 4] {
        let kept = self.width - 1;
        let [own, turned] =
            bases::stretches(&path[path.len() - kept..], kept).next().unwrap_or([0; 2]);
        [0, 1, 2, 3].map(|base: u64| {
            self.weight(Stretch((own << 2 | base).min((base ^ 3) << (2 * kept) | turned)))
        })
    }

    /// The rest of the first stretch of a read that overlaps the end of `path` by less than a
    /// stretch. A read that other reads lead up to is of another strand.
    fn bridge(&self, path: &[Base]) -> Option<&[Base]> {
        (self.least_overlap..self.width - 1).rev().find_map(|overlap| {
            let end = &path[path.len() - overlap..];
            let opening = self.openings.get(&Stretch::of(&end[..self.least_overlap]))?;
            let is_first = self.successors(&bases::turned(opening)) == [0; 4];
            opening.strip_prefix(end).filter(|_| is_first)
        })
    }

    /// Lengthens `path` by the heaviest base, for as long as there is one.
    fn follow(&self, path: &mut Vec<Base>, longest: usize) {
        while path.len() < longest {
            let weights = self.successors(path);
            let heaviest = (0..4).max_by_key(|&base| weights[usize::from(base)]).unwrap_or(0);
            if weights[usize::from(heaviest)] > 0 {
                path.push(heaviest);
            } else if let Some(rest) = self.bridge(path) {
                path.extend(rest);
            } else {
                return;
            }
        }
    }

    /// The longest path that leaves `path` near its end, but not within its first `fixed` bases.
    fn detour(&self, path: &[Base], fixed: usize, longest: usize) -> Option<Vec<Base>> {
        let mut detours = Vec::new();
        for at in path.len().saturating_sub(REACH).max(fixed)..path.len() {
            let weights = self.successors(&path[..at]);
            let others = (0..4).filter(|&base| base != path[at] && weights[usize::from(base)] > 0);
            detours.extend(others.map(|base| [&path[..at], &[base]].concat()));
            detours.extend(self.bridge(&path[..at]).map(|rest| [&path[..at], rest].concat()));
        }
        for detour in &mut detours {
            self.follow(detour, longest);
        }
        detours.into_iter().max_by_key(Vec::len)
    }

    /// Lengthens `path`, which has at least a stretch, as far as the heaviest bases go.
    pub(super) fn extend(&self, path: &mut Vec<Base>) {
        self.follow(path, path.len() + LONGEST_PATH);
    }

    /// Takes other ways from near the end of `path`, until it has `wanted` bases. Its first `fixed`
    /// bases stay. A path that is long enough is left alone, since now and then another way is
    /// there by chance.
    pub(super) fn extend_by_detours(&self, path: &mut Vec<Base>, fixed: usize, wanted: usize) {
        while path.len() < wanted
            && let Some(detour) = self.detour(path, fixed, fixed + LONGEST_PATH)
            && detour.len() >= wanted.min(path.len() + LEAST_GAIN)
        {
            *path = detour;
        }
    }
}
