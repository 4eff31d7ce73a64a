//! Running one part of a job, and merging the results of all its parts.

use crate::lab::Lab;
use crate::shard::Shard;
use crate::simulate::{Noise, Simulation};
use crate::sweep::{PointTally, Points, Sweep, Until};
use crate::trials::{Tally, Trials};
use crate::verify::{Examined, Findings, Verification};
use burst_codes::{
    BuildError, BurstChannel, BurstCode, Codec, RandomChannel, format_word, random_word, seeded_rng,
};
use burst_core::noise::mix;
use serde::{Deserialize, Serialize};

/// A code is told from others by its words for about this many bits of messages, which are quickly
/// encoded. A job's hash depends on both numbers.
const DESCRIBED_BITS: usize = 1 << 16;
const MOST_DESCRIBED_WORDS: usize = 512;

/// An error names at most this many of the missing parts.
const MOST_NAMED_PARTS: usize = 20;

/// What one [`Shard`] of a job has found. Store or send it with serde, and [`merge`](Self::merge)
/// all of them. The result is exactly that of one run, whatever the number of parts.
///
/// ```
/// use burst_codes::prelude::*;
/// use burst_lab::{Lab, Merged, Part, Shard};
///
/// let lab = Lab::new();
/// let code = Exact::<U2>::new(12)?;
/// let mut parts: Vec<Part> = Vec::new();
/// for index in 1..=3 {
///     let text = serde_json::to_string(&lab.verify_part(&code, Shard::new(index, 3)?)?)?;
///     parts.push(serde_json::from_str(&text)?);
/// }
/// assert_eq!(Part::merge(parts.clone())?, Merged::Verification(Box::new(lab.verify(&code)?)));
///
/// parts.remove(0);
/// assert_eq!(Part::merge(parts).unwrap_err().to_string(), "part 1 of 3 is missing");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Part {
    shard: Shard,
    /// A hash of what the codes and the channels do.
    job: String,
    found: Found,
    /// n and k at each point of a sweep.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    lengths: Vec<[usize; 2]>,
    /// The number of reads at each point of a sweep, if it has several.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    reads: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Found {
    Simulation(Trials, Tally),
    Sweep(Trials, Vec<PointTally>),
    Verification(Box<Findings>),
}

/// The result of a job that ran in parts.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Merged {
    /// What [`Lab::simulate`] gives.
    Simulation(Box<Simulation>),
    /// What [`Lab::sweep`] gives.
    Sweep(Sweep),
    /// What [`Lab::verify`] gives.
    Verification(Box<Verification>),
}

impl Found {
    fn trials(&self) -> Option<Trials> {
        match *self {
            Self::Simulation(trials, _) | Self::Sweep(trials, _) => Some(trials),
            Self::Verification(_) => None,
        }
    }
}

impl Part {
    /// A part of a job that is no sweep.
    fn new(shard: Shard, description: &str, found: Found) -> Self {
        Self { shard, job: hash(description), found, lengths: Vec::new(), reads: Vec::new() }
    }

    /// The result of the whole job, from its parts in any order.
    ///
    /// It refuses a missing or a repeated part, and one of another job. Codes are told apart by
    /// what they do to a sample of words, so two that seldom differ can pass for one.
    pub fn merge(mut parts: Vec<Self>) -> Result<Merged, BuildError> {
        parts.sort_by_key(|part| part.shard.index);
        let Some(first) = parts.first() else {
            return Err(BuildError::Invalid("there are no parts to merge".into()));
        };
        check_one_job(first, &parts)?;
        check_each_once(&parts, first.shard.count)?;

        let changed =
            || BuildError::Invalid("a part's figures do not add up, so it has been changed".into());
        match &first.found {
            Found::Simulation(trials, _) => {
                let tally = join_simulation(&parts, *trials).ok_or_else(changed)?;
                Ok(Merged::Simulation(Box::new(Simulation::of(&tally, trials.seed))))
            }
            Found::Sweep(trials, points) => {
                let tallies = join_sweep(&parts, *trials, points).ok_or_else(changed)?;
                let points =
                    Points { tallies, lengths: first.lengths.clone(), reads: first.reads.clone() };
                Ok(Merged::Sweep(Sweep::of(points, trials.seed)))
            }
            Found::Verification(findings) => {
                let all = join_findings(findings, &parts[1..]).ok_or_else(changed)?;
                Ok(Merged::Verification(Box::new(Verification::of(all)?)))
            }
        }
    }
}

/// Refuses `parts` unless all are of the same job as `first`, split in the same way.
fn check_one_job(first: &Part, parts: &[Part]) -> Result<(), BuildError> {
    if let Some(other) = parts.iter().find(|part| part.shard.count != first.shard.count) {
        return Err(BuildError::Invalid(format!(
            "parts {} and {} are of jobs that were split differently",
            first.shard, other.shard
        )));
    }
    let differs =
        |part: &&Part| part.job != first.job || part.found.trials() != first.found.trials();
    if let Some(other) = parts.iter().find(differs) {
        return Err(BuildError::Invalid(format!(
            "parts {} and {} are of different jobs: the code, the channel, the trials or the seed \
             differ",
            first.shard, other.shard
        )));
    }
    Ok(())
}

/// Refuses sorted `parts` unless each number from 1 to `count` is there exactly once.
fn check_each_once(parts: &[Part], count: usize) -> Result<(), BuildError> {
    if let Some(pair) = parts.windows(2).find(|pair| pair[0].shard == pair[1].shard) {
        let index = pair[0].shard.index;
        return Err(BuildError::Invalid(format!("part {index} of {count} is there twice")));
    }
    let is_missing =
        |index: &usize| parts.binary_search_by_key(index, |part| part.shard.index).is_err();
    let named = (1..=count).filter(is_missing).take(MOST_NAMED_PARTS);
    let list = named.map(|index| index.to_string()).collect::<Vec<_>>().join(", ");
    let cause = match count - parts.len() {
        0 => return Ok(()),
        1 => format!("part {list} of {count} is missing"),
        2..=MOST_NAMED_PARTS => format!("parts {list} of {count} are missing"),
        missing => format!("{missing} of the {count} parts are missing, first {list}"),
    };
    Err(BuildError::Invalid(cause))
}

fn join_simulation(parts: &[Part], trials: Trials) -> Option<Tally> {
    let mut tallies = Vec::new();
    for part in parts {
        let Found::Simulation(_, tally) = &part.found else { return None };
        tallies.push((part.shard, tally));
    }
    trials.joined(&tallies)
}

/// Joins the parts at each of `points`, which are the first part's.
fn join_sweep(parts: &[Part], trials: Trials, points: &[PointTally]) -> Option<Vec<PointTally>> {
    let mut tallies_by_point = vec![Vec::new(); points.len()];
    for part in parts {
        let Found::Sweep(_, own_points) = &part.found else { return None };
        if own_points.len() != points.len() {
            return None;
        }
        for (tallies, (_, _, tally)) in tallies_by_point.iter_mut().zip(own_points) {
            tallies.push((part.shard, tally));
        }
    }
    let mut joined = Vec::new();
    for ((name, rate, _), tallies) in points.iter().zip(tallies_by_point) {
        joined.push((name.clone(), *rate, trials.joined(&tallies)?));
    }
    Some(joined)
}

fn join_findings(first: &Findings, others: &[Part]) -> Option<Findings> {
    let mut all = first.clone();
    for part in others {
        let Found::Verification(findings) = &part.found else { return None };
        all = all.and(Findings::clone(findings))?;
    }
    Some(all)
}

fn hash(description: &str) -> String {
    format!("{:016x}", description.bytes().fold(0, |hash, byte| mix(hash ^ u64::from(byte))))
}

fn describe_channel(channel: &dyn BurstChannel) -> String {
    format!("{:?} {}", channel.shapes(), channel.most_bursts())
}

/// A code as it behaves: its channel, and its words for some messages.
fn describe_code(code: &dyn Codec) -> String {
    let count = (DESCRIBED_BITS / code.length().max(1)).clamp(1, MOST_DESCRIBED_WORDS);
    let rng = &mut seeded_rng(0);
    let mut words = Vec::new();
    for _ in 0..count {
        let encoded = code.encode(&random_word(code.message_len(), rng));
        words.push(encoded.map(|word| hash(&format_word(&word))));
    }
    format!("{} {} {words:?}", code.message_len(), describe_channel(code.channel()))
}

impl Lab {
    /// One part of [`simulate`](Self::simulate): a stretch of its trials. The limits hold for each
    /// part.
    ///
    /// ```
    /// use burst_codes::prelude::*;
    /// use burst_lab::{Lab, Merged, Noise, Part, Shard};
    ///
    /// let code = Code::<Vt>::new(100)?;
    /// let noise = Noise::new(code.channel());
    /// let part = |index| Lab::new().simulate_part(&code, noise, 1000, 7, Shard::new(index, 2)?);
    /// let merged = Part::merge(vec![part(1)?, part(2)?])?;
    /// let Merged::Simulation(whole) = merged else { unreachable!() };
    /// assert_eq!(whole.corrected().count(), 1000);
    /// # Ok::<(), BuildError>(())
    /// ```
    pub fn simulate_part(
        &self,
        code: &dyn Codec,
        noise: Noise<'_>,
        trials: u64,
        seed: u64,
        shard: Shard,
    ) -> Result<Part, BuildError> {
        let trials = Until::trials(trials).with_seed(seed);
        let tally = self.send(code, noise, trials, shard)?;
        let Noise { channel, bursts, flips, .. } = noise;
        let description =
            format!("{} {} ({bursts}, {flips})", describe_code(code), describe_channel(channel));
        Ok(Part::new(shard, &description, Found::Simulation(trials, tally)))
    }

    /// One part of [`sweep`](Self::sweep): a stretch of each point's trials.
    ///
    /// A part stops at the failures that it has itself, so some of its work may not count in the
    /// end. Jobs are told apart by the channels' `Debug` text.
    pub fn sweep_part<C: RandomChannel>(
        &self,
        codes: &[(&str, &dyn Codec)],
        rates: &[f64],
        channel: impl Fn(f64) -> Result<C, BuildError>,
        until: Until,
        seed: u64,
        shard: Shard,
    ) -> Result<Part, BuildError> {
        let channels = rates.iter().map(|&rate| channel(rate)).collect::<Result<Vec<C>, _>>()?;
        let trials = until.with_seed(seed);
        let Points { tallies, lengths, reads } =
            self.send_points(codes, rates, &channels, trials, shard)?;
        let codes: Vec<_> = codes.iter().map(|&(name, code)| (name, describe_code(code))).collect();
        let mut description = format!("{codes:?} {rates:?} {channels:?}");
        if !reads.is_empty() || self.search.is_some() {
            description += &format!(" {reads:?} {:?}", self.search);
        }
        let job = hash(&description);
        Ok(Part { shard, job, found: Found::Sweep(trials, tallies), lengths, reads })
    }

    /// One part of [`verify`](Self::verify): its share of the cosets. Its memory is that share too,
    /// and the limits hold for each part, so N parts take N times the words, up to 2^32.
    ///
    /// Each part takes the checksums of all words, so more than some tens of parts save memory and
    /// little time. Parts beyond the number of cosets get none.
    pub fn verify_part(&self, code: &dyn BurstCode, shard: Shard) -> Result<Part, BuildError> {
        let Examined { findings, digest } = self.examine(code, shard)?;
        let channel = describe_channel(code.channel());
        let description = format!("{} {:?} {digest} {channel}", code.name(), code.moduli());
        Ok(Part::new(shard, &description, Found::Verification(Box::new(findings))))
    }
}
