//! The count of a job's outcomes, and joining the counts of its parts.
//!
//! A job may stop at the trial that brings its f-th failure. A part cannot know how many failures
//! the parts before it have, so it goes on until it has f of its own, and lists where each one
//! came. Joining then cuts the part at the failure that is the f-th of the whole job.

use crate::shard::Shard;
use serde::{Deserialize, Serialize};

/// What became of one message. Stored parts have their counts in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Outcome {
    Corrected,
    Rejected,
    Ambiguous,
    Miscorrected,
    Refused,
}

/// All the trials of a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Trials {
    pub(crate) count: u64,
    /// The job stops early, at the trial that brings this many failures.
    #[serde(default = "never", skip_serializing_if = "is_never")]
    pub(crate) failures: u64,
    pub(crate) seed: u64,
}

fn never() -> u64 {
    u64::MAX
}

fn is_never(failures: &u64) -> bool {
    *failures == never()
}

/// What came of a stretch of trials.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Tally {
    /// How often each [`Outcome`] has come.
    pub(crate) counts: [u64; 5],
    /// Each failure, after the number of trials that came before it in the stretch. It is empty
    /// unless joining may have to cut the stretch.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    listed: Vec<(u64, Outcome)>,
}

impl Tally {
    pub(crate) fn trials(&self) -> u64 {
        self.counts.iter().sum()
    }

    pub(super) fn failures(&self) -> u64 {
        self.trials() - self.counts[Outcome::Corrected as usize]
    }

    /// Counts the next trial.
    pub(super) fn count(&mut self, outcome: Outcome) {
        self.counts[outcome as usize] += 1;
    }

    /// Counts the next trial, and lists it if it is a failure.
    pub(super) fn count_and_list(&mut self, outcome: Outcome) {
        if outcome != Outcome::Corrected {
            self.listed.push((self.trials(), outcome));
        }
        self.count(outcome);
    }

    fn add(&mut self, other: &Self) {
        for (sum, count) in self.counts.iter_mut().zip(other.counts) {
            *sum += count;
        }
    }

    /// Adds the trials of `other` up to the last of its first `failures`, which it has listed.
    fn add_until(&mut self, other: &Self, failures: u64) {
        let kept = &other.listed[..failures as usize];
        let Some(&(before_last, _)) = kept.last() else { return };
        for &(_, outcome) in kept {
            self.count(outcome);
        }
        self.counts[Outcome::Corrected as usize] += before_last + 1 - failures;
    }

    /// Whether the list has every failure, in order.
    fn has_sound_list(&self) -> bool {
        let is_failure = |&(before, outcome): &(u64, Outcome)| {
            before < self.trials() && outcome != Outcome::Corrected
        };
        self.listed.len() as u64 == self.failures()
            && self.listed.is_sorted_by(|(before, _), (before_next, _)| before < before_next)
            && self.listed.iter().all(is_failure)
    }
}

impl Trials {
    /// Whether the job can end at its number of failures before all its trials have run.
    pub(super) fn may_stop_early(self) -> bool {
        self.failures < self.count
    }

    /// The first part stops just where one run would, so only the later ones list their failures.
    pub(super) fn lists_failures(self, shard: Shard) -> bool {
        self.may_stop_early() && shard.index > 1
    }

    /// What one run would have counted, from the tallies of all parts in order. There is none if
    /// one of the tallies cannot be right.
    pub(crate) fn joined(self, parts: &[(Shard, &Tally)]) -> Option<Tally> {
        if self.count == 0 || self.failures == 0 {
            return None;
        }
        let mut whole = Tally::default();
        for &(shard, part) in parts {
            if !self.can_give(part, shard) {
                return None;
            }
            let wanted = self.failures - whole.failures();
            if self.lists_failures(shard) && wanted <= part.failures() {
                whole.add_until(part, wanted);
            } else {
                whole.add(part);
            }
        }
        Some(whole)
    }

    /// Whether `tally` can be what came of this shard's trials. It was read from a file, so it may
    /// hold any numbers.
    fn can_give(self, tally: &Tally, shard: Shard) -> bool {
        let sum = tally.counts.iter().try_fold(0_u64, |sum, &count| sum.checked_add(count));
        let Some(trials) = sum else { return false };
        if self.lists_failures(shard) && !tally.has_sound_list() {
            return false;
        }
        let stretch = shard.stretch_of(self.count);
        let own_trials = stretch.end - stretch.start;
        let has_finished = trials == own_trials && tally.failures() <= self.failures;
        let has_stopped_early = trials < own_trials && tally.failures() == self.failures;
        has_finished || has_stopped_early
    }
}
