//! Sending random messages through a channel that the code may not be made for.

use crate::lab::Lab;
use burst_codes::rand::{Rng, RngExt};
use burst_codes::{
    Bits, BuildError, BurstChannel, Codec, DecodeError, Decoded, DoesNotFit, EncodeError, Scratch,
    Word, kernels, random_word, seeded_rng,
};
use rayon::prelude::*;
use serde::Serialize;
use std::collections::BTreeSet;
use std::ops::Range;

/// What happens to each word: some bursts of a channel, one after another, and then some flips.
#[derive(Clone, Copy, Debug)]
pub struct Noise<'a> {
    channel: &'a dyn BurstChannel,
    bursts: usize,
    flips: usize,
}

impl<'a> Noise<'a> {
    /// As many bursts of `channel` as a word can take: usually one.
    pub fn new(channel: &'a dyn BurstChannel) -> Self {
        Self { channel, bursts: channel.most_bursts(), flips: 0 }
    }

    /// Sets the number of bursts, which may be 0.
    #[must_use]
    pub fn with_bursts(self, bursts: usize) -> Self {
        Self { bursts, ..self }
    }

    /// Sets the number of different bits that are flipped.
    #[must_use]
    pub fn with_flips(self, flips: usize) -> Self {
        Self { flips, ..self }
    }

    fn apply(&self, sent: &Bits, rng: &mut dyn Rng) -> Result<Word, DoesNotFit> {
        let mut word = (0..self.bursts).try_fold(sent.to_bitvec(), |word, _| {
            match self.channel.most_bursts() {
                1 => self.channel.transmit(&word, rng),
                _ => self.channel.sample(&word, rng)?.apply(&word),
            }
        })?;
        let mut flipped = BTreeSet::new();
        while flipped.len() < self.flips.min(word.len()) {
            flipped.insert(rng.random_range(0..word.len()));
        }
        for position in flipped {
            let bit = word[position];
            word.set(position, !bit);
        }
        Ok(word)
    }
}

/// How often something happened, with its 95% Wilson score interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Rate {
    count: u64,
    rate: f64,
    low: f64,
    high: f64,
}

impl Rate {
    fn new(count: u64, trials: u64) -> Self {
        const Z: f64 = 1.959_963_984_540_054;
        let (hits, total) = (count as f64, trials as f64);
        let reach = Z * (hits * (total - hits) / total + Z * Z / 4.0).sqrt();
        let end = |reach: f64| (hits + Z * Z / 2.0 + reach) / (total + Z * Z);
        Self {
            count,
            rate: hits / total,
            low: if count == 0 { 0.0 } else { end(-reach) },
            high: if count == trials { 1.0 } else { end(reach) },
        }
    }

    /// In how many trials.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// In what share of the trials.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// The confidence interval of the share.
    pub fn interval(&self) -> std::ops::RangeInclusive<f64> {
        self.low..=self.high
    }
}

/// The outcomes of a simulation. Each trial is corrected, detected, miscorrected or refused.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Simulation {
    trials: u64,
    seed: u64,
    corrected: Rate,
    detected: Rate,
    miscorrected: Rate,
    ambiguous: Rate,
    refused: Rate,
}

impl Simulation {
    /// The number of words sent.
    pub fn trials(&self) -> u64 {
        self.trials
    }

    /// The right message came back.
    pub fn corrected(&self) -> Rate {
        self.corrected
    }

    /// The right message did not come back, for whatever reason.
    pub fn failed(&self) -> Rate {
        Rate::new(self.trials - self.corrected.count, self.trials)
    }

    /// The decoder gave an error.
    pub fn detected(&self) -> Rate {
        self.detected
    }

    /// The decoder gave a wrong message.
    pub fn miscorrected(&self) -> Rate {
        self.miscorrected
    }

    /// Those detected errors that were ambiguities.
    pub fn ambiguous(&self) -> Rate {
        self.ambiguous
    }

    /// The encoder refused the message.
    pub fn refused(&self) -> Rate {
        self.refused
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Outcome {
    Corrected,
    Rejected,
    Ambiguous,
    Miscorrected,
    Refused,
}

/// How often each [`Outcome`] has come.
#[derive(Default)]
pub(crate) struct Tally([u64; 5]);

impl Tally {
    pub(crate) fn count(&mut self, outcome: Outcome) {
        self.0[outcome as usize] += 1;
    }

    pub(crate) fn trials(&self) -> u64 {
        self.0.iter().sum()
    }

    pub(crate) fn failures(&self) -> u64 {
        self.trials() - self.0[Outcome::Corrected as usize]
    }

    pub(crate) fn simulation(&self, seed: u64) -> Simulation {
        let ([corrected, rejected, ambiguous, miscorrected, refused], trials) =
            (self.0, self.trials());
        let rate = |count| Rate::new(count, trials);
        Simulation {
            trials,
            seed,
            corrected: rate(corrected),
            detected: rate(rejected + ambiguous),
            miscorrected: rate(miscorrected),
            ambiguous: rate(ambiguous),
            refused: rate(refused),
        }
    }
}

type Damage<'a> = dyn Fn(&Bits, &mut dyn Rng) -> Result<Word, DoesNotFit> + Sync + 'a;

/// The outcomes of the trials with these numbers. `step` is called after each.
pub(crate) fn outcomes(
    code: &dyn Codec,
    damage: &Damage,
    numbers: Range<u64>,
    seed: u64,
    step: &(dyn Fn() + Sync),
) -> Result<Vec<Outcome>, BuildError> {
    let base = seeded_rng(seed).next_u64();
    let trial = |(sent, decoded, scratch): &mut (Word, Decoded, Scratch), number: u64| {
        let rng = &mut seeded_rng(base.wrapping_add(number));
        let message = random_word(code.message_len(), rng);
        let outcome = match code.encode_into(&message, sent, scratch) {
            Err(EncodeError::Refused { .. } | EncodeError::Unmatched { .. }) => Outcome::Refused,
            Err(error) => return Err(BuildError::Invalid(error.to_string())),
            Ok(()) => {
                let received =
                    damage(sent, rng).map_err(|error| BuildError::Invalid(error.to_string()))?;
                match code.decode_into(&received, decoded, scratch) {
                    Ok(()) if kernels::equal(decoded.message(), &message) => Outcome::Corrected,
                    Ok(()) => Outcome::Miscorrected,
                    Err(DecodeError::Ambiguous(_)) => Outcome::Ambiguous,
                    Err(_) => Outcome::Rejected,
                }
            }
        };
        step();
        Ok(outcome)
    };
    numbers.into_par_iter().map_init(Default::default, trial).collect()
}

/// Refuses too many words for a code of several bursts, which is taken to meet in the middle.
pub(crate) fn check_search(code: &dyn Codec, trials: u64) -> Result<(), BuildError> {
    let each: f64 = code.channel().shapes().iter().map(|shape| shape.bursts(code.length())).sum();
    match code.channel().most_bursts() {
        1 => Ok(()),
        count => BuildError::check_cost(
            "decoding that many words",
            (trials as f64).log2() + count as f64 / 2.0 * each.log2(),
            "steps",
            38,
        ),
    }
}

/// Refuses a simulation that is too long or too large.
pub(crate) fn check_size(code: &dyn Codec, trials: u64, bursts: usize) -> Result<(), BuildError> {
    BuildError::check_range(
        "the number of trials",
        trials.try_into().unwrap_or(usize::MAX),
        1..=u32::MAX as usize,
    )?;
    let bits = trials as f64 * (code.length() as f64 + 1024.0) * (1.0 + bursts as f64) / 2.0;
    BuildError::check_cost("the simulation", bits.log2(), "bits", 42)?;
    check_memory(code.length(), trials)
}

/// Refuses words so long that their buffers cannot be had. Running out later would abort the process.
fn check_memory(length: usize, trials: u64) -> Result<(), BuildError> {
    /// A trial holds up to eight words at once, and buffers grow by doubling.
    const WORDS_PER_TRIAL: usize = 12;
    let threads = rayon::current_num_threads().min(trials as usize);
    let bytes = (length / 8).saturating_mul(WORDS_PER_TRIAL * threads);
    let mut probe = Vec::<u8>::new();
    let reserved = probe.try_reserve_exact(bytes);
    // An allocation that is never used may be optimised away, and would then always succeed.
    std::hint::black_box(&mut probe);
    reserved.map_err(|_| BuildError::Invalid(format!(
        "the simulation needs about {} MiB on {threads} threads, which this process cannot have; use shorter words or fewer threads",
        bytes >> 20
    )))
}

impl Lab {
    /// Sends `trials` random messages through `noise`. Each trial has its own generator, made from
    /// `seed` and its number. More than 2^42 bits in all are refused, and so are words that the
    /// process has no memory for.
    ///
    /// ```
    /// use burst_codes::prelude::*;
    /// use burst_lab::{Lab, Noise};
    ///
    /// // VT takes a deletion and a flipped bit for some other deletion.
    /// let code = Code::<Vt>::new(255)?;
    /// let noise = Noise::new(code.channel()).with_flips(1);
    /// assert!(Lab::new().simulate(&code, noise, 1000, 7)?.miscorrected().rate() > 0.5);
    /// # Ok::<(), BuildError>(())
    /// ```
    pub fn simulate(
        &self,
        code: &dyn Codec,
        noise: Noise<'_>,
        trials: u64,
        seed: u64,
    ) -> Result<Simulation, BuildError> {
        BuildError::check_range("the number of flips", noise.flips, 0..=code.length())?;
        BuildError::check_range(
            "the number of bursts",
            noise.bursts,
            0..=code.length().min(1 << 16),
        )?;
        check_size(code, trials, noise.bursts)?;
        check_search(code, trials)?;
        let (stage, mut tally) = (self.stage("sending words", trials), Tally::default());
        while tally.trials() < trials {
            let batch = tally.trials()..trials.min(tally.trials() + (1 << 20));
            let found = outcomes(code, &|sent, rng| noise.apply(sent, rng), batch, seed, &|| {
                stage.advance(1)
            })?;
            found.into_iter().for_each(|outcome| tally.count(outcome));
        }
        Ok(tally.simulation(seed))
    }
}
