//! The first half of a proof: no two words of a coset share a received word.

use super::marks::{Marks, TableSize};
use super::report::{Counterexample, InCoset};
use crate::count::cosets::{Cosets, Keys, Member};
use crate::lab::{Lab, Stage};
use crate::short_balls::{Balls, ShortWord};
use burst_codes::{Bits, BurstCode};
use rayon::prelude::*;
use std::collections::HashMap;
use std::sync::Mutex;

/// The cosets go to the threads in so many batches at most, since most cosets are quickly done.
const MOST_BATCHES: usize = 4096;

/// Two words of one coset, and a word in the balls of both.
struct Clash {
    first: Member,
    second: Member,
    received: ShortWord,
}

/// The counterexample in the first coset that has one.
pub(super) fn find_counterexample(
    lab: &Lab,
    code: &dyn BurstCode,
    cosets: &Cosets,
    balls: &Balls,
    table_size: TableSize,
) -> Option<InCoset<Counterexample>> {
    let crowded: Vec<&[Member]> = cosets.iter().filter(|coset| coset.len() > 1).collect();
    let stage = lab.stage("comparing balls", words_in(&crowded) as u64);
    // A table is large, so a batch takes over one that an earlier batch has finished with.
    let spare_tables = Mutex::new(Vec::new());
    let batch_len = crowded.len().div_ceil(MOST_BATCHES).max(1);
    let clash = crowded.par_chunks(batch_len).find_map_first(|batch| {
        let spare = spare_tables.lock().ok().and_then(|mut tables| tables.pop());
        let mut marks = spare.unwrap_or_else(|| Marks::new(table_size, balls));
        let found =
            batch.iter().find_map(|coset| confirmed_clash(balls, coset, &mut marks, &stage));
        stage.advance(words_in(batch));
        if let Ok(mut tables) = spare_tables.lock() {
            tables.push(marks);
        }
        found
    })?;

    let key = Keys::new(code).of(&clash.first.syndrome(code));
    let first = clash.first.word(code);
    let second = clash.second.word(code);
    let received = clash.received.with_bits(Bits::to_bitvec);
    Some((key, Counterexample::new(code, first, second, received)))
}

fn words_in(cosets: &[&[Member]]) -> usize {
    cosets.iter().map(|coset| coset.len()).sum()
}

/// The first clash in `coset` that the balls have as the channel itself lists them.
fn confirmed_clash(
    balls: &Balls,
    coset: &[Member],
    marks: &mut Marks,
    stage: &Stage,
) -> Option<Clash> {
    let clash = first_clash(balls, coset, marks, stage)?;
    let listed = balls.as_listed();
    let is_in_ball = |member: Member| listed.sorted(member.number).contains(&clash.received);
    if is_in_ball(clash.first) && is_in_ball(clash.second) {
        return Some(clash);
    }
    first_clash(&listed, coset, marks, stage)
}

/// The marks tell only the later of the two words. Of the words in its ball that an earlier member
/// can become, this takes the first, and then the least such member.
fn first_clash(balls: &Balls, coset: &[Member], marks: &mut Marks, stage: &Stage) -> Option<Clash> {
    let index = marks.first_clash(balls, coset, stage)?;
    let second = coset[index];
    let mut ranks: HashMap<ShortWord, usize> = HashMap::new();
    balls.for_each(second.number, |received| {
        let rank = ranks.len();
        ranks.entry(received).or_insert(rank);
    });

    let mut best = None;
    let mut best_rank = usize::MAX;
    for &first in &coset[..index] {
        stage.tick();
        balls.for_each(first.number, |received| {
            if let Some(&rank) = ranks.get(&received)
                && rank < best_rank
            {
                best_rank = rank;
                best = Some(Clash { first, second, received });
            }
        });
    }
    best
}
