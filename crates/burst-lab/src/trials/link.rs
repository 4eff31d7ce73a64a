//! Sending the messages of some trials, a batch at a time.

use super::tally::Outcome;
use crate::lab::Stage;
use burst_codes::rand::Rng;
use burst_codes::{
    BatchError, Bits, BuildError, ClusterDecoder, Codec, DecodeError, EncodeError, Scratch, Word,
    kernels, random_word, seeded_rng,
};
use rayon::prelude::*;
use std::fmt::Display;
use std::ops::Range;

/// Trials are cut into at least so many batches, which keeps all threads busy if a code is slow.
const LEAST_BATCHES: u64 = 256;

/// A larger batch would save next to nothing, and its words would not stay in the cache.
const MOST_BATCH_WORDS: u64 = 32;
const MOST_BATCH_BITS: usize = 1 << 16;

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

/// What one thread uses for batch after batch.
#[derive(Default)]
struct Buffers {
    sent: Word,
    decoded: Word,
    scratch: Scratch,
}

/// A trial whose message has been encoded.
struct Sent<'a> {
    /// The trial's index in its batch.
    index: usize,
    message: &'a Bits,
    word: &'a Bits,
    rng: &'a mut dyn Rng,
}

impl Link<'_> {
    /// The outcomes of the trials with these numbers.
    pub(super) fn outcomes(
        &self,
        numbers: Range<u64>,
        seed: u64,
        stage: &Stage,
    ) -> Result<Vec<Outcome>, BuildError> {
        // Without this step, jobs with neighbouring seeds would share nearly all their trials.
        let first_seed = seeded_rng(seed).next_u64();
        let count = numbers.end - numbers.start;
        let size = self.batch_size(count);
        let run = |buffers: &mut Buffers, batch: u64| {
            let start = numbers.start + batch * size;
            let own = start..start + size.min(numbers.end - start);
            let rngs = own.map(|number| seeded_rng(first_seed.wrapping_add(number)));
            let outcomes = self.send_batch(rngs.collect(), buffers);
            stage.tick();
            outcomes
        };
        let batches = (0..count.div_ceil(size)).into_par_iter().map_init(Buffers::default, run);
        Ok(batches.collect::<Result<Vec<_>, _>>()?.concat())
    }

    /// How many of `count` trials are sent together.
    fn batch_size(&self, count: u64) -> u64 {
        let fitting = (MOST_BATCH_BITS / self.code.length().max(1)) as u64;
        (count / LEAST_BATCHES).min(fitting).clamp(1, MOST_BATCH_WORDS)
    }

    /// Sends a random message for each of `rngs`.
    fn send_batch(
        &self,
        mut rngs: Vec<impl Rng>,
        buffers: &mut Buffers,
    ) -> Result<Vec<Outcome>, BuildError> {
        let Buffers { sent, decoded, scratch } = buffers;
        let messages: Vec<Word> =
            rngs.iter_mut().map(|rng| random_word(self.code.message_len(), rng)).collect();
        sent.clear();
        let encoded = self.code.encode_batch(&borrowed(&messages), sent, scratch);

        let mut trials = Vec::with_capacity(rngs.len());
        for (index, (message, rng)) in messages.iter().zip(&mut rngs).enumerate() {
            match error_at(&encoded, index) {
                None => {
                    let word = nth_word(sent, self.code.length(), index);
                    trials.push(Sent { index, message, word, rng });
                }
                Some(EncodeError::Refused { .. } | EncodeError::Unmatched { .. }) => {}
                Some(error) => return Err(BuildError::Invalid(error.to_string())),
            }
        }

        let mut outcomes = vec![Outcome::Refused; messages.len()];
        match &self.receiver {
            Receiver::OwnDecoder => self.decode_reads(trials, decoded, scratch, &mut outcomes)?,
            Receiver::Cluster { reads, decoder } => {
                for Sent { index, message, word, rng } in trials {
                    let cluster: Vec<Word> =
                        (0..*reads).map(|_| (self.damage)(word, rng)).collect::<Result<_, _>>()?;
                    outcomes[index] = judge(message, decoder(&cluster).as_deref());
                }
            }
        }
        Ok(outcomes)
    }

    /// Gives one read of each trial to the code's own decoder, and sets that trial's outcome.
    fn decode_reads(
        &self,
        mut trials: Vec<Sent>,
        decoded: &mut Word,
        scratch: &mut Scratch,
        outcomes: &mut [Outcome],
    ) -> Result<(), BuildError> {
        let reads = trials.iter_mut().map(|trial| (self.damage)(trial.word, trial.rng));
        let reads: Vec<Word> = reads.collect::<Result<_, _>>()?;
        decoded.clear();
        let result = self.code.decode_batch(&borrowed(&reads), decoded, scratch);
        for (read, trial) in trials.iter().enumerate() {
            let found = nth_word(decoded, trial.message.len(), read);
            outcomes[trial.index] =
                judge(trial.message, error_at(&result, read).map_or(Ok(found), Err));
        }
        Ok(())
    }
}

fn borrowed(words: &[Word]) -> Vec<&Bits> {
    words.iter().map(Word::as_bitslice).collect()
}

/// The word at `index` of those of `length` bits that lie end to end in `words`.
fn nth_word(words: &Bits, length: usize, index: usize) -> &Bits {
    &words[index * length..(index + 1) * length]
}

/// The error of the word at `index` of a batch, if that word failed.
fn error_at<E: Display>(result: &Result<(), BatchError<E>>, index: usize) -> Option<&E> {
    let failures = result.as_ref().err()?.failures();
    failures.iter().find(|(failed, _)| *failed == index).map(|(_, error)| error)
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
