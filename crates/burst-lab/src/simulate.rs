//! Sending random messages through a channel that the code may not be made for.

use crate::ball::{MOST_DRAWS, check_has_ball, check_keeps_to, is_left_out};
use crate::interval::Interval;
use crate::lab::Lab;
use crate::numbering::smallest_unit;
use crate::shard::Shard;
use crate::trials::{Link, Receiver, Tally, Trials};
use burst_codes::rand::{Rng, RngExt};
use burst_codes::{
    AlphabetSize, Bits, BuildError, BurstChannel, Codec, DoesNotFit, Word, seeded_rng,
};
use serde::Serialize;
use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

/// The most bursts in one word. Each of them copies the word.
const MOST_BURSTS: usize = 1 << 16;

/// So many random bursts notice a ball that leaves out one burst in 200, 99 times in 100.
const FIRST_LOOK_DRAWS: u64 = 1024;

/// What happens to each word: some bursts of a channel, one after another, and then some flips.
///
/// If the channel's ball leaves out some of its bursts, those are drawn again. A job of more than
/// 1,024 trials does so only if it finds such a burst among 1,024 random ones. A channel that
/// leaves out very few should therefore override [`BurstChannel::sample_at`] too.
#[derive(Clone, Copy, Debug)]
pub struct Noise<'a> {
    pub(crate) channel: &'a dyn BurstChannel,
    pub(crate) bursts: usize,
    pub(crate) flips: usize,
    /// Whether each draw is checked against the channel's ball.
    is_checked: bool,
}

impl<'a> Noise<'a> {
    /// As many bursts of `channel` as a word can take: usually one.
    pub fn new(channel: &'a dyn BurstChannel) -> Self {
        Self { channel, bursts: channel.most_bursts(), flips: 0, is_checked: true }
    }

    /// Sets the number of bursts, which may be 0.
    #[must_use]
    pub fn with_bursts(self, bursts: usize) -> Self {
        Self { bursts, ..self }
    }

    /// Sets the number of different bits that are flipped. If the size of the code's alphabet is no
    /// power of two, a flipped bit could leave the alphabet, so that many symbols become others.
    #[must_use]
    pub fn with_flips(self, flips: usize) -> Self {
        Self { flips, ..self }
    }

    /// This noise for a job of so many `trials` on words of `length` bits. Checking each draw can
    /// take half as long as a trial, and nearly all channels pass, so a long job looks first.
    fn for_job(self, length: usize, trials: u64) -> Self {
        if trials <= FIRST_LOOK_DRAWS || self.bursts == 0 {
            return self;
        }
        let count = self.bursts.min(self.channel.most_bursts());
        let rng = &mut seeded_rng(0);
        let is_checked = (0..FIRST_LOOK_DRAWS).any(|_| {
            let sent = self.channel.alphabet_size().random_word(length, rng);
            let received = self.draw_bursts(&sent, count, rng);
            received.is_ok_and(|received| is_left_out(self.channel, &sent, &received))
        });
        Self { is_checked, ..self }
    }

    /// What the noise makes of `sent`. A flip changes one symbol of `flipped_unit`.
    fn apply(
        &self,
        sent: &Bits,
        flipped_unit: AlphabetSize,
        rng: &mut dyn Rng,
    ) -> Result<Word, BuildError> {
        let mut word = Cow::Borrowed(sent);
        // As many bursts as a ball has are drawn together, since the ball decides on them together.
        let mut left = self.bursts;
        while left > 0 {
            let count = left.min(self.channel.most_bursts()).max(1);
            word = Cow::Owned(self.draw_from_ball(&word, count, rng)?);
            left -= count;
        }
        let mut word = word.into_owned();
        self.flip(&mut word, flipped_unit, rng);
        Ok(word)
    }

    fn flip(&self, word: &mut Word, unit: AlphabetSize, rng: &mut dyn Rng) {
        let symbols = unit.symbols_in(word.len());
        let mut flipped = BTreeSet::new();
        while flipped.len() < self.flips.min(symbols) {
            flipped.insert(rng.random_range(0..symbols));
        }
        for position in flipped {
            let symbol = &mut word[unit.bits_for(position)..unit.bits_for(position + 1)];
            change_symbol(symbol, unit, rng);
        }
    }

    /// `sent` after `count` bursts, which are drawn again if the channel's ball leaves them out.
    fn draw_from_ball(
        &self,
        sent: &Bits,
        count: usize,
        rng: &mut dyn Rng,
    ) -> Result<Word, BuildError> {
        for _ in 0..MOST_DRAWS {
            let received = self
                .draw_bursts(sent, count, rng)
                .map_err(|error| BuildError::Invalid(error.to_string()))?;
            if !self.is_checked || !is_left_out(self.channel, sent, &received) {
                return Ok(received);
            }
        }
        Err(BuildError::Invalid(format!(
            "the channel's ball leaves out all of {MOST_DRAWS} random bursts in a word; override \
             `BurstChannel::sample_at` to give only the bursts of the ball"
        )))
    }

    fn draw_bursts(
        &self,
        sent: &Bits,
        count: usize,
        rng: &mut dyn Rng,
    ) -> Result<Word, DoesNotFit> {
        // `transmit` gives as many bursts as the channel has, so it serves only where that is one.
        if self.channel.most_bursts() == 1 {
            return self.channel.transmit(sent, rng);
        }
        let mut word = self.channel.sample(sent, rng)?.apply(sent)?;
        for _ in 1..count {
            word = self.channel.sample(&word, rng)?.apply(&word)?;
        }
        Ok(word)
    }
}

/// Turns the stored bits of one `symbol` into those of a random other one.
fn change_symbol(symbol: &mut Bits, alphabet_size: AlphabetSize, rng: &mut dyn Rng) {
    if alphabet_size == AlphabetSize::BITS {
        let bit = symbol[0];
        symbol.set(0, !bit);
        return;
    }
    loop {
        let other = alphabet_size.random_word(symbol.len(), rng);
        if other != *symbol {
            return symbol.copy_from_bitslice(&other);
        }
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
        let Interval { low, high } = Interval::of_share(count, trials);
        Self { count, rate: count as f64 / trials as f64, low, high }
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
    pub fn interval(&self) -> RangeInclusive<f64> {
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
    pub(crate) fn of(tally: &Tally, seed: u64) -> Self {
        let [corrected, rejected, ambiguous, miscorrected, refused] = tally.counts;
        let trials = tally.trials();
        let rate = |count| Rate::new(count, trials);
        Self {
            trials,
            seed,
            corrected: rate(corrected),
            detected: rate(rejected + ambiguous),
            miscorrected: rate(miscorrected),
            ambiguous: rate(ambiguous),
            refused: rate(refused),
        }
    }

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
        let all_trials = Trials { count: trials, failures: u64::MAX, seed };
        let tally = self.send(code, noise, all_trials, Shard::WHOLE)?;
        Ok(Simulation::of(&tally, seed))
    }

    /// Runs the trials that are `shard`'s.
    pub(crate) fn send(
        &self,
        code: &dyn Codec,
        noise: Noise<'_>,
        trials: Trials,
        shard: Shard,
    ) -> Result<Tally, BuildError> {
        let alphabet_size = code.channel().alphabet_size();
        if noise.bursts > 0 {
            check_has_ball(noise.channel, "measure with a count of bursts")?;
            check_keeps_to(noise.channel, alphabet_size)?;
        }
        if self.read_counts()?.is_some() {
            return Err(BuildError::Invalid(
                "several reads are decoded by probability, so they need a sweep, with error rates"
                    .into(),
            ));
        }
        let unit = smallest_unit(alphabet_size);
        let places = unit.symbols_in(code.length());
        BuildError::check_range("the number of flips", noise.flips, 0..=places)?;
        let most_bursts = places.min(MOST_BURSTS);
        BuildError::check_range("the number of bursts", noise.bursts, 0..=most_bursts)?;
        trials.check(code, noise.bursts, shard)?;
        let noise = noise.for_job(code.length(), trials.count);
        let damage = &|sent: &Bits, rng: &mut dyn Rng| noise.apply(sent, unit, rng);
        let link = Link { code, damage, receiver: Receiver::OwnDecoder };
        self.tally("sending words", &link, trials, shard)
    }
}
