//! Finding a label from so few and so noisy reads that no agreement stands out from chance.
//!
//! A decoder makes every read agree with the known bits of a label, so most votes on the next bits
//! are noise. Here each vote is weighed by how few edits that took. And several beginnings of the
//! label are followed side by side, since a wrong one may lead for a step or two.

use super::agreement::lowest;
use super::known_checks::{FirstChecks, label_bits};
use crate::bases::{self, Base};
use crate::format::Label;
use burst_codes::{BurstCode, Reading};
use rayon::prelude::*;

/// So many beginnings are followed, and each step adds so many bits to them.
const BEGINNINGS: usize = 3;
const STEP_BITS: usize = 4;

const EFFORT: usize = 256;

/// The bits of evidence that an edit takes from a read, and that a base takes by having none. They
/// are those of 6% errors.
const BITS_OF_EDIT: f64 = 6.5;
const BITS_OF_BASE: f64 = 0.09;

/// The start of a word is compared with starts of its read that are up to so many bases longer or
/// shorter.
const MOST_DRIFT: usize = 8;

/// Each step leaves out the worst read in `DROPPED`, until `LEAST_READS` are left.
const DROPPED: usize = 4;
const LEAST_READS: usize = 48;

/// The lowest bits of a label, and the reads that still vote on the others.
struct Beginning<'a> {
    bits: u64,
    reads: Vec<&'a Reading>,
    /// The evidence for it, in bits.
    support: f64,
}

/// What a read says of the label, once it is mended to fit a beginning.
struct Vote<'a> {
    read: &'a Reading,
    label: u64,
    /// The base-2 logarithm of how much likelier the beginning makes the read than chance does.
    evidence: f64,
}

/// The fewest edits that turn `start` into some start of `read`.
fn edits_to_start(start: &[Base], read: &[Base]) -> usize {
    let ends = start.len().saturating_sub(MOST_DRIFT)..=start.len() + MOST_DRIFT;
    ends.map(|end| bases::distance(start, &read[..end.min(read.len())])).min().unwrap_or(0)
}

impl<'a> Beginning<'a> {
    /// The votes of its reads, the best first. Its bits are those of the `known` checks.
    fn votes(&self, known: &FirstChecks, tell: &(dyn Fn() + Sync)) -> Vec<Vote<'a>> {
        let Some(decoder) = known.decoder(self.bits, EFFORT) else { return Vec::new() };
        let guarded = known.guarded_bits() / 2;
        let vote = |&read: &&'a Reading| {
            tell();
            let guess = decoder.list([read], 1).ok()?.pop()?;
            let start = &bases::of_word(guess.codeword())[..guarded];
            let edits = edits_to_start(start, &bases::of_word(read.word()));
            let cost = BITS_OF_EDIT * edits as f64 + BITS_OF_BASE * guarded as f64;
            let label = label_bits(known.family, guess.codeword())?;
            Some(Vote { read, label, evidence: known.count as f64 - cost })
        };
        let mut votes: Vec<Vote> = self.reads.par_iter().filter_map(vote).collect();
        votes.sort_by(|one, other| other.evidence.total_cmp(&one.evidence));
        votes
    }

    /// Each way to go on from the `count` bits that `votes` fit, by so many `more`.
    fn longer(&self, votes: &[Vote<'a>], count: usize, more: usize) -> Vec<Self> {
        // Before any check is known, all reads are as good.
        let dropped = if count == 0 { 0 } else { votes.len() / DROPPED };
        let kept = LEAST_READS.max(votes.len() - dropped);
        let reads: Vec<&Reading> = votes.iter().take(kept).map(|vote| vote.read).collect();
        let with = |next: u64| {
            let bits = self.bits | next << count;
            let of_vote = |vote: &Vote| {
                let agrees = lowest(vote.label, count + more) == bits;
                let cost = if agrees { 0.0 } else { BITS_OF_EDIT };
                // The read may face backwards, or be beyond mending. It then says nothing.
                (1.0 + (vote.evidence + more as f64 - cost).exp2()).log2()
            };
            Self { bits, reads: reads.clone(), support: votes.iter().map(of_vote).sum() }
        };
        (0..1 << more).map(with).collect()
    }
}

/// The labels of `label_len` bits that `reads` of `family` likeliest have, the best first. It calls
/// `tell` for each read that it decodes.
pub(super) fn likeliest_labels(
    family: &dyn BurstCode,
    label_len: usize,
    reads: Vec<&Reading>,
    tell: &(dyn Fn() + Sync),
) -> Vec<Label> {
    let mut beginnings = vec![Beginning { bits: 0, reads, support: 0.0 }];
    for count in (0..label_len).step_by(STEP_BITS) {
        let known = FirstChecks { family, count };
        let more = STEP_BITS.min(label_len - count);
        beginnings = beginnings
            .iter()
            .flat_map(|own| own.longer(&own.votes(&known, tell), count, more))
            .collect();
        beginnings.sort_by(|one, other| other.support.total_cmp(&one.support));
        beginnings.truncate(BEGINNINGS);
    }
    beginnings.into_iter().map(|beginning| Label(beginning.bits)).collect()
}
