//! Reads of several strands in a row, with no primers between them.
//!
//! Nothing in such a read shows where a strand ends. But its length is about a multiple of a
//! strand's, so it is cut into equal parts. A cut that is a base or two off counts as an error.

use super::run::Run;
use super::store::{Member, Read, Store};
use crate::format::LENGTHS;

/// So many reads of each store show what their lengths are multiples of.
const SAMPLE: usize = 500;

/// A strand's length is guessed only if this percentage of the reads are its multiples.
const LEAST_PERCENT: usize = 70;

/// The most lengths that are guessed.
const MOST_GUESSES: usize = 3;

/// A read of one strand of L bases has L bases, give or take √L divided by this. The errors of
/// nanopore reads leave nine in ten that near.
const PRECISION: f64 = 2.0;

/// How many strands of `length` bases a read of so many `bases` has, if it has a whole number.
fn strands_in(bases: usize, length: usize) -> Option<usize> {
    let count = (bases + length / 2) / length;
    let tolerance = (bases as f64).sqrt() / PRECISION + 0.02 * bases as f64;
    (count > 0 && (bases.abs_diff(count * length) as f64) <= tolerance).then_some(count)
}

fn sampled_lengths(run: &Run) -> Vec<usize> {
    let step = (run.reads.len() + run.long.len()).div_ceil(SAMPLE).max(1);
    let of_store = |store: &Store| {
        store.members().step_by(step).map(|member| store.length_of(member)).collect::<Vec<_>>()
    };
    [of_store(&run.reads), of_store(&run.long)].concat()
}

/// Whether more than a few reads seem to have several strands of `length` bases.
pub(super) fn has_rows_of(run: &Run, length: usize) -> bool {
    let lengths = sampled_lengths(run);
    let rows = lengths.iter().filter(|&&bases| strands_in(bases, length) > Some(1)).count();
    100 * rows > lengths.len()
}

/// The lengths that the strands may have if most reads have several, the longest first.
pub(super) fn likely_lengths(run: &Run) -> Vec<usize> {
    let lengths = sampled_lengths(run);
    let mut guesses: Vec<usize> = Vec::new();
    let Some(&median) = lengths
        .iter()
        .min_by_key(|&&bases| lengths.iter().map(|other| other.abs_diff(bases)).sum::<usize>())
    else {
        return guesses;
    };
    for count in 1..=median / LENGTHS.start() {
        let length = (median + count / 2) / count;
        let fitting = lengths.iter().filter(|&&bases| strands_in(bases, length).is_some()).count();
        let is_likely = 100 * fitting >= LEAST_PERCENT * lengths.len() && has_rows_of(run, length);
        // Reads that could each be one strand are seldom all two.
        if LENGTHS.contains(&length) && is_likely && guesses.len() < MOST_GUESSES {
            guesses.push(length);
        }
    }
    guesses
}

/// The parts of one read.
fn parts(store: &Store, member: Member, length: usize) -> Vec<Read> {
    let read = store.read(member);
    let Some(count) = strands_in(read.bases.len(), length) else { return vec![read] };
    let edge = |number: usize| (number * read.bases.len() + count / 2) / count;
    let part = |number: usize| {
        let mut part = Read { bases: read.bases[edge(number)..edge(number + 1)].into(), ..read };
        // The strands of one read may face either way, and the first stands for it in the counts.
        part.marks.is_forwards &= count == 1;
        part.count.reads *= u32::from(number == 0);
        part
    };
    (0..count).map(part).collect()
}

/// The reads of `run`, with those of several strands of `length` bases cut up.
pub(super) fn split(run: &Run, length: usize) -> Store {
    let is_row = |&member: &Member| strands_in(run.long.length_of(member), length).is_some();
    let of_long = run.long.members().filter(is_row).map(|member| parts(&run.long, member, length));
    let of_others = run.reads.members().map(|member| parts(&run.reads, member, length));
    of_others.chain(of_long).flatten().collect()
}
