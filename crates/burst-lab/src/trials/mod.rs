//! Running numbered trials. Each has a generator of its own, so that its outcome is the same on any
//! thread, and in any part of a job.

mod limits;
mod tally;

pub(crate) use tally::{Tally, Trials};

use crate::lab::{Lab, Stage};
use crate::shard::Shard;
use burst_codes::rand::Rng;
use burst_codes::{
    Bits, BuildError, ClusterDecoder, Codec, DecodeError, Decoded, EncodeError, Scratch, Word,
    kernels, random_word, seeded_rng,
};
use rayon::prelude::*;
use std::ops::Range;
use tally::Outcome;

/// Trials past the last failure are wasted, so a batch is this many times smaller than all the
/// trials before it.
const TRIALS_PER_NEXT_TRIAL: u64 = 8;

/// A batch is large enough to share among threads, and small enough for progress to show.
const SMALLEST_BATCH: u64 = 32;
const LARGEST_BATCH: u64 = 1 << 16;

type Damage<'a> = dyn Fn(&Bits, &mut dyn Rng) -> Result<Word, BuildError> + Sync + 'a;

/// What a message goes through.
pub(crate) struct Link<'a> {
    pub(crate) code: &'a dyn Codec,
    /// Makes one read of a sent word.
    pub(crate) damage: &'a Damage<'a>,
    pub(crate) receiver: Receiver<'a>,
}

/// How a sent word is read and decoded.
pub(crate) enum Receiver<'a> {
    /// One read goes to the code's own decoder.
    OwnDecoder,
    /// Several reads are decoded together, by probability.
    Cluster { reads: usize, decoder: ClusterDecoder<'a> },
}

/// What one thread uses for trial after trial.
#[derive(Default)]
struct Buffers {
    sent: Word,
    decoded: Decoded,
    scratch: Scratch,
}

impl Link<'_> {
    /// The outcomes of the trials with these numbers.
    fn outcomes(
        &self,
        numbers: Range<u64>,
        seed: u64,
        stage: &Stage,
    ) -> Result<Vec<Outcome>, BuildError> {
        // Without this step, jobs with neighbouring seeds would share nearly all their trials.
        let first_seed = seeded_rng(seed).next_u64();
        let run = |buffers: &mut Buffers, number: u64| {
            let outcome = self.trial(buffers, &mut seeded_rng(first_seed.wrapping_add(number)));
            stage.tick();
            outcome
        };
        numbers.into_par_iter().map_init(Buffers::default, run).collect()
    }

    /// Sends one random message.
    fn trial(&self, buffers: &mut Buffers, rng: &mut dyn Rng) -> Result<Outcome, BuildError> {
        let Buffers { sent, decoded, scratch } = buffers;
        let message = random_word(self.code.message_len(), rng);
        match self.code.encode_into(&message, sent, scratch) {
            Ok(()) => {}
            Err(EncodeError::Refused { .. } | EncodeError::Unmatched { .. }) => {
                return Ok(Outcome::Refused);
            }
            Err(error) => return Err(BuildError::Invalid(error.to_string())),
        }
        match &self.receiver {
            Receiver::OwnDecoder => {
                let received = (self.damage)(sent, rng)?;
                let result = self.code.decode_into(&received, decoded, scratch);
                Ok(judge(&message, result.as_ref().map(|()| decoded.message())))
            }
            Receiver::Cluster { reads, decoder } => {
                let cluster: Vec<Word> =
                    (0..*reads).map(|_| (self.damage)(sent, rng)).collect::<Result<_, _>>()?;
                Ok(judge(&message, decoder(&cluster).as_deref()))
            }
        }
    }
}

/// The outcome of a trial in which the decoder gave `answer` for `message`.
fn judge(message: &Bits, answer: Result<&Bits, &DecodeError>) -> Outcome {
    match answer {
        Ok(found) if kernels::equal(found, message) => Outcome::Corrected,
        Ok(_) => Outcome::Miscorrected,
        Err(DecodeError::Ambiguous(_)) => Outcome::Ambiguous,
        Err(_) => Outcome::Rejected,
    }
}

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
                (tally.trials() / TRIALS_PER_NEXT_TRIAL).clamp(SMALLEST_BATCH, LARGEST_BATCH);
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
