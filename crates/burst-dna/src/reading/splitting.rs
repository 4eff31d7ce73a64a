//! Reads of several strands in a row, with no primers between them.
//!
//! Nothing in such a read shows where a strand ends. But its length is about a multiple of a
//! strand's, so it is cut into equal parts. A cut that is a base or two off counts as an error.

use super::read_lengths::ReadLengths;
use super::run::Run;
use super::store::{Member, Read, Store};
use crate::format::LENGTHS;
use crate::writing::USUAL_LENGTH;

/// So many reads of each store show what their lengths are multiples of.
const SAMPLE: usize = 500;

/// A strand's length is guessed only if this percentage of the reads are its multiples.
const LEAST_PERCENT: usize = 70;

/// The most lengths that are guessed.
const MOST_GUESSES: usize = 6;

/// A read of n bases may be √n times `SCATTER` from the length of its strands by chance, and n
/// times `DRIFT` because it loses more bases than it gains.
const SCATTER: f64 = 0.5;
const DRIFT: f64 = 0.02;

/// How many strands of `length` bases a read of so many `bases` has, if it has a whole number.
fn strands_in(bases: usize, length: usize) -> Option<usize> {
    let count = (bases + length / 2) / length;
    let tolerance = SCATTER * (bases as f64).sqrt() + DRIFT * bases as f64;
    (count > 0 && (bases.abs_diff(count * length) as f64) <= tolerance).then_some(count)
}

/// The lengths of some reads of `run`, long ones too.
pub(super) fn sampled_lengths(run: &Run) -> ReadLengths {
    let step = (run.reads.len() + run.long.len()).div_ceil(SAMPLE).max(1);
    let of_store = |store: &Store| {
        store.members().step_by(step).map(|member| store.length_of(member)).collect::<Vec<_>>()
    };
    [&run.reads, &run.long].into_iter().flat_map(of_store).collect()
}

/// Whether more than one in 100 of these reads seems to have several strands of `length` bases.
pub(super) fn has_rows(lengths: &ReadLengths, length: usize) -> bool {
    let rows = lengths.all().iter().filter(|&&bases| strands_in(bases, length) > Some(1)).count();
    100 * rows > lengths.all().len()
}

/// The lengths that the strands may have if most of these reads have several, the likeliest first.
pub(super) fn likely_lengths(lengths: &ReadLengths) -> Vec<usize> {
    let median = lengths.median();
    let is_likely = |&length: &usize| {
        let fitting = lengths.all().iter().filter(|&&bases| strands_in(bases, length).is_some());
        LENGTHS.contains(&length)
            && 100 * fitting.count() >= LEAST_PERCENT * lengths.all().len()
            && has_rows(lengths, length)
    };
    let parts_of_median = (1..=median / LENGTHS.start()).map(|count| (median + count / 2) / count);
    let mut guesses: Vec<usize> = parts_of_median.collect();
    guesses.dedup();
    guesses.retain(is_likely);
    guesses.sort_by_key(|length| length.abs_diff(USUAL_LENGTH));
    guesses.truncate(MOST_GUESSES);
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
