//! Gotoh's alignment of a primer with a text, in which a burst costs little more than its first
//! base.
//!
//! The table has a column for each base of the text, and a row for each base of the primer. An
//! alignment may begin anywhere, so no score is below 0. A score then fits a byte, and each step
//! below works on a whole column, which the compiler does with a few vectors.

use crate::bases::{Base, UNKNOWN};
use std::array::from_fn;

/// The most bases of a primer that are aligned. More would hardly move its end.
pub(super) const MOST_BASES: usize = 32;

/// What a base that matches adds to the score, and what a changed one, and the first and each
/// further base of a burst take from it. They are about the log odds, in bits, of a nanopore read
/// against random text.
pub(super) const MATCHED: u8 = 2;
const CHANGED: u8 = 5;
const BURST_BEGUN: u8 = 6;
const BURST_CONTINUED: u8 = 2;

type Column = [u8; MOST_BASES];

#[inline(always)]
fn sum(one: Column, other: Column) -> Column {
    from_fn(|row| one[row].saturating_add(other[row]))
}

#[inline(always)]
fn less(column: Column, cost: u8) -> Column {
    from_fn(|row| column[row].saturating_sub(cost))
}

#[inline(always)]
fn better(one: Column, other: Column) -> Column {
    from_fn(|row| one[row].max(other[row]))
}

/// `column`, with each score so many `rows` further down.
#[inline(always)]
fn lowered(column: Column, rows: usize) -> Column {
    let mut lowered = [0; MOST_BASES];
    lowered[rows..].copy_from_slice(&column[..MOST_BASES - rows]);
    lowered
}

/// The best scores that end in a burst of lost bases, after one of the `scores` of the same column.
#[inline(always)]
fn in_lost(scores: Column) -> Column {
    let mut in_lost = less(lowered(scores, 1), BURST_BEGUN);
    // Each round doubles the longest burst. No score can pay for one of more than 16 bases.
    for further in [1, 2, 4, 8] {
        let longer = less(lowered(in_lost, further.into()), further * BURST_CONTINUED);
        in_lost = better(in_lost, longer);
    }
    in_lost
}

/// For each base of `text`, the best score of an alignment that ends there and at the end of
/// `primer`. The primer has from 1 to [`MOST_BASES`] bases.
pub(super) fn scores(primer: &[Base], text: &[Base]) -> impl Iterator<Item = u8> {
    // For each base of the text, how much better than a changed base it is in each row.
    let mut gains = [[0; MOST_BASES]; UNKNOWN as usize + 1];
    for (row, &base) in primer.iter().enumerate() {
        gains[usize::from(base)][row] = MATCHED + CHANGED;
    }
    let mut scores = [0; MOST_BASES];
    let mut in_added = [0; MOST_BASES];
    text.iter().map(move |&found| {
        let paired = less(sum(lowered(scores, 1), gains[usize::from(found)]), CHANGED);
        in_added = better(less(in_added, BURST_CONTINUED), less(scores, BURST_BEGUN));
        let without_loss = better(paired, in_added);
        scores = better(without_loss, in_lost(without_loss));
        scores[primer.len() - 1]
    })
}
