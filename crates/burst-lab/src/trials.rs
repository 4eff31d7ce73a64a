//! Numbered trials, each with a generator of its own, and the count of their outcomes.

use crate::lab::{Lab, Stage};
use crate::shard::Shard;
use burst_codes::rand::Rng;
use burst_codes::{
    Bits, BuildError, ClusterDecoder, Codec, DecodeError, Decoded, EncodeError, Scratch, Word,
    kernels, random_word, seeded_rng,
};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Outcome {
    Corrected,
    Rejected,
    Ambiguous,
    Miscorrected,
    Refused,
}

/// All the trials of a job. It stops at the one that brings so many failures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Trials {
    pub(crate) count: u64,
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
    /// Each failure, and how many of the stretch's trials came before it, if the job may stop at one of them
    /// because of what earlier parts have found.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    listed: Vec<(u64, Outcome)>,
}

impl Tally {
    pub(crate) fn trials(&self) -> u64 {
        self.counts.iter().sum()
    }

    fn failures(&self) -> u64 {
        self.counts[1..].iter().sum()
    }
}

impl Trials {
    fn lists_failures(self, shard: Shard) -> bool {
        self.failures < self.count && shard.index > 1
    }

    /// Whether `tally` can be what came of this shard's trials.
    fn can_give(self, tally: &Tally, shard: Shard) -> bool {
        let own = shard.of(self.count);
        let Some(trials) =
            tally.counts.iter().try_fold(0_u64, |sum, &count| sum.checked_add(count))
        else {
            return false;
        };
        let (is_whole, has_stopped) =
            (trials == own.end - own.start, tally.failures() == self.failures);
        let is_listed = tally.listed.len() as u64 == tally.failures()
            && tally.listed.is_sorted_by(|one, next| one.0 < next.0)
            && tally
                .listed
                .iter()
                .all(|&(before, outcome)| before < trials && outcome != Outcome::Corrected);
        (is_whole && tally.failures() <= self.failures
            || has_stopped && trials < own.end - own.start)
            && (is_listed || !self.lists_failures(shard))
    }

    /// What one run would have counted, from the tallies of all parts in order, unless one cannot be right.
    pub(crate) fn joined<'a>(
        self,
        parts: impl Iterator<Item = (Shard, &'a Tally)>,
    ) -> Option<Tally> {
        let mut whole = Tally::default();
        for (shard, part) in parts {
            (self.count > 0 && self.failures > 0 && self.can_give(part, shard)).then_some(())?;
            let wanted = self.failures - whole.failures();
            if wanted > part.failures() || !self.lists_failures(shard) {
                whole.counts.iter_mut().zip(part.counts).for_each(|(sum, count)| *sum += count);
            } else if let kept @ [.., (before, _)] = &part.listed[..wanted as usize] {
                kept.iter().for_each(|&(_, outcome)| whole.counts[outcome as usize] += 1);
                whole.counts[Outcome::Corrected as usize] += before + 1 - wanted;
            }
        }
        Some(whole)
    }

    /// Refuses a part that is too long or too large, if each word takes so many bursts.
    pub(crate) fn check(
        self,
        code: &dyn Codec,
        bursts: usize,
        shard: Shard,
    ) -> Result<(), BuildError> {
        let trials = self.check_size(code, bursts, shard)?;
        if self.failures >= self.count { check_search(code, trials) } else { Ok(()) }
    }

    /// The same, if each word has so many reads, which are decoded together.
    pub(crate) fn check_for_reads(
        self,
        code: &dyn Codec,
        reads: usize,
        shard: Shard,
    ) -> Result<(), BuildError> {
        /// An easy cluster takes about as long to decode as a word takes with this many bursts.
        const DECODING: usize = 256;
        self.check_size(code, DECODING + reads, shard).map(drop)
    }

    /// Returns the trials in a part.
    fn check_size(self, code: &dyn Codec, bursts: usize, shard: Shard) -> Result<u64, BuildError> {
        let as_size = |count: u64| count.try_into().unwrap_or(usize::MAX);
        BuildError::check_range("the number of failures", as_size(self.failures), 1..=usize::MAX)?;
        BuildError::check_range("the number of trials", as_size(self.count), 1..=usize::MAX)?;
        let trials = self.count.div_ceil(shard.count as u64);
        let bits = trials as f64 * (code.length() as f64 + 1024.0) * (1.0 + bursts as f64) / 2.0;
        let job = if shard.count == 1 { "the simulation" } else { "each part of the simulation" };
        BuildError::check_cost(job, bits.log2(), "bits", 42)?;
        check_memory(code.length(), trials).map(|()| trials)
    }
}

/// Refuses too many words for a code of several bursts, which is taken to meet in the middle.
fn check_search(code: &dyn Codec, trials: u64) -> Result<(), BuildError> {
    let each = code.channel().number_of_bursts(code.length());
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

type Damage<'a> = dyn Fn(&Bits, &mut dyn Rng) -> Result<Word, BuildError> + Sync + 'a;

/// What a message goes through.
pub(crate) struct Link<'a> {
    pub(crate) code: &'a dyn Codec,
    pub(crate) damage: &'a Damage<'a>,
    /// The number of reads and their decoder, unless there is one read, for the code's own.
    pub(crate) cluster: Option<(usize, ClusterDecoder<'a>)>,
}

/// The outcomes of the trials with these numbers.
fn outcomes(
    Link { code, damage, cluster }: &Link,
    numbers: Range<u64>,
    seed: u64,
    stage: &Stage,
) -> Result<Vec<Outcome>, BuildError> {
    let base = seeded_rng(seed).next_u64();
    let trial = |(sent, decoded, scratch): &mut (Word, Decoded, Scratch), number: u64| {
        let rng = &mut seeded_rng(base.wrapping_add(number));
        let message = random_word(code.message_len(), rng);
        let outcome = match code.encode_into(&message, sent, scratch) {
            Err(EncodeError::Refused { .. } | EncodeError::Unmatched { .. }) => Outcome::Refused,
            Err(error) => return Err(BuildError::Invalid(error.to_string())),
            Ok(()) => {
                let mut read = || damage(sent, rng);
                let is_right = match cluster {
                    None => code
                        .decode_into(&read()?, decoded, scratch)
                        .map(|()| kernels::equal(decoded.message(), &message)),
                    Some((count, decoder)) => {
                        let reads = (0..*count).map(|_| read()).collect::<Result<Vec<_>, _>>()?;
                        decoder(&reads).map(|found| kernels::equal(&found, &message))
                    }
                };
                match is_right {
                    Ok(true) => Outcome::Corrected,
                    Ok(false) => Outcome::Miscorrected,
                    Err(DecodeError::Ambiguous(_)) => Outcome::Ambiguous,
                    Err(_) => Outcome::Rejected,
                }
            }
        };
        stage.tick();
        Ok(outcome)
    };
    numbers.into_par_iter().map_init(Default::default, trial).collect()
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
        let (own, mut tally, mut shown) = (shard.of(trials.count), Tally::default(), 0);
        let count = own.end - own.start;
        let stage = self.stage(title, count);
        while tally.trials() < count && tally.failures() < trials.failures {
            // Trials past the last failure are wasted, so a batch is a small share of those before it.
            let (first, size) =
                (own.start + tally.trials(), (tally.trials() / 8).clamp(32, 1 << 16));
            for outcome in
                outcomes(link, first..first + size.min(own.end - first), trials.seed, &stage)?
            {
                if tally.failures() == trials.failures {
                    break;
                }
                if outcome != Outcome::Corrected && trials.lists_failures(shard) {
                    tally.listed.push((tally.trials(), outcome));
                }
                tally.counts[outcome as usize] += 1;
            }
            let done = tally.trials().max(count * tally.failures() / trials.failures);
            stage.advance((done - std::mem::replace(&mut shown, done)) as usize);
        }
        Ok(tally)
    }
}
