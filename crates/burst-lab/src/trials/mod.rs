//! Running numbered trials. Each has a generator of its own, so that its outcome is the same on any
//! thread, and in any part of a job.

mod limits;
mod link;
mod tally;

pub(crate) use link::{Link, Receiver};
pub(crate) use tally::{Tally, Trials};

use crate::lab::Lab;
use crate::shard::Shard;
use burst_codes::BuildError;

/// Trials past the last failure are wasted, so a round is this many times smaller than all the
/// trials before it.
const TRIALS_PER_NEXT_TRIAL: u64 = 8;

/// A round is large enough to share among threads, and small enough for progress to show.
const SMALLEST_ROUND: u64 = 32;
const LARGEST_ROUND: u64 = 1 << 16;

impl Lab {
    /// Runs `shard`'s stretch of the trials, up to its own last failure that can count.
    pub(crate) fn tally(
        &self,
        title: &str,
        link: &Link,
        trials: Trials,
        shard: Shard,
    ) -> Result<Tally, BuildError> {
        let stretch = shard.stretch_of(trials.count);
        let own_trials = stretch.end - stretch.start;
        let stage = self.stage(title, own_trials);
        let mut tally = Tally::default();
        let mut reported = 0;
        while tally.trials() < own_trials && tally.failures() < trials.failures {
            let size =
                (tally.trials() / TRIALS_PER_NEXT_TRIAL).clamp(SMALLEST_ROUND, LARGEST_ROUND);
            let start = stretch.start + tally.trials();
            let end = start + size.min(stretch.end - start);
            for outcome in link.outcomes(start..end, trials.seed, &stage)? {
                if tally.failures() == trials.failures {
                    break;
                }
                if trials.lists_failures(shard) {
                    tally.count_and_list(outcome);
                } else {
                    tally.count(outcome);
                }
            }

            // The job ends at its trials or at its failures, so its progress is the further one.
            let by_failures =
                u128::from(own_trials) * u128::from(tally.failures()) / u128::from(trials.failures);
            let done = tally.trials().max(by_failures as u64);
            stage.advance((done - reported) as usize);
            reported = done;
        }
        Ok(tally)
    }
}
