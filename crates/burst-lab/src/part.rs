//! Jobs in parts that run anywhere, and merging those.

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

/// What one [`Shard`] of a job has found. Store or send it with serde, and [`merge`](Self::merge) all of them.
/// The result is exactly that of one run, whatever the number of parts.
///
/// ```
/// use burst_codes::prelude::*;
/// use burst_lab::{Lab, Merged, Part, Shard};
///
/// let (lab, code) = (Lab::new(), Exact::<U2>::new(12)?);
/// let texts = (1..=3).map(|index| Ok(serde_json::to_string(&lab.verify_part(&code, Shard::new(index, 3)?)?)?));
/// let texts: Vec<String> = texts.collect::<Result<_, Box<dyn std::error::Error>>>()?;
///
/// let parts: Vec<Part> = texts.iter().map(|text| serde_json::from_str(text)).collect::<Result<_, _>>()?;
/// assert_eq!(Part::merge(parts.clone())?, Merged::Verification(Box::new(lab.verify(&code)?)));
/// assert_eq!(Part::merge(parts[1..].to_vec()).unwrap_err().to_string(), "part 1 of 3 is missing");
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

fn hash(description: &str) -> String {
    format!("{:016x}", description.bytes().fold(0, |hash, byte| mix(hash ^ u64::from(byte))))
}

fn describe_channel(channel: &dyn BurstChannel) -> String {
    format!("{:?} {}", channel.shapes(), channel.most_bursts())
}

/// A code as it behaves: its channel, and its words for some messages.
fn describe_code(code: &dyn Codec) -> String {
    let (rng, count) = (&mut seeded_rng(0), ((1 << 16) / code.length().max(1)).clamp(1, 512));
    let word = |_| {
        code.encode(&random_word(code.message_len(), rng)).map(|word| hash(&format_word(&word)))
    };
    let words: Vec<_> = (0..count).map(word).collect();
    format!("{} {} {words:?}", code.message_len(), describe_channel(code.channel()))
}

impl Part {
    fn trials(&self) -> Option<Trials> {
        match self.found {
            Found::Simulation(trials, _) | Found::Sweep(trials, _) => Some(trials),
            Found::Verification(_) => None,
        }
    }

    /// The result of the whole job, from its parts in any order. It refuses a missing or a repeated part, and one of
    /// another job. Codes are told apart by what they do to a sample of words, so two that seldom differ can pass for one.
    pub fn merge(mut parts: Vec<Self>) -> Result<Merged, BuildError> {
        let refuse = |cause: String| Err(BuildError::Invalid(cause));
        parts.sort_by_key(|part| part.shard.index);
        let Some(first) = parts.first() else {
            return refuse("there are no parts to merge".into());
        };
        let count = first.shard.count;
        if let Some(Self { shard, .. }) = parts.iter().find(|part| part.shard.count != count) {
            return refuse(format!(
                "parts {} and {shard} are of jobs that were split differently",
                first.shard
            ));
        }
        if let Some(other) =
            parts.iter().find(|part| (&part.job, part.trials()) != (&first.job, first.trials()))
        {
            return refuse(format!(
                "parts {} and {} are of different jobs: the code, the channel, the trials or the seed differ",
                first.shard, other.shard
            ));
        }
        if let Some(pair) = parts.windows(2).find(|pair| pair[0].shard == pair[1].shard) {
            return refuse(format!("part {} of {count} is there twice", pair[0].shard.index));
        }
        let is_missing =
            |index: &usize| parts.binary_search_by_key(index, |part| part.shard.index).is_err();
        let missing: Vec<String> =
            (1..=count).filter(is_missing).take(20).map(|index| index.to_string()).collect();
        match (count - parts.len(), missing.join(", ")) {
            (0, _) => {}
            (1, index) => return refuse(format!("part {index} of {count} is missing")),
            (..=20, list) => return refuse(format!("parts {list} of {count} are missing")),
            (all, list) => {
                return refuse(format!("{all} of the {count} parts are missing, first {list}"));
            }
        }
        Self::join(&parts).unwrap_or_else(|| {
            refuse("a part's figures do not add up, so it has been changed".into())
        })
    }

    /// Merges all the parts of a job, in order.
    fn join(parts: &[Self]) -> Option<Result<Merged, BuildError>> {
        let joined = |trials: Trials, tally_of: &dyn Fn(&Found) -> Option<&Tally>| {
            let tallies = parts.iter().map(|part| Some((part.shard, tally_of(&part.found)?)));
            trials.joined(tallies.collect::<Option<Vec<_>>>()?.into_iter())
        };
        Some(Ok(match &parts.first()?.found {
            Found::Simulation(trials, _) => {
                let tally = joined(*trials, &|found| {
                    if let Found::Simulation(_, tally) = found { Some(tally) } else { None }
                })?;
                Merged::Simulation(Box::new(Simulation::of(&tally, trials.seed)))
            }
            Found::Sweep(trials, points) => {
                let point = |(index, (name, rate, _)): (usize, &PointTally)| {
                    let tally = joined(*trials, &|found| match found {
                        Found::Sweep(_, own) if own.len() == points.len() => Some(&own[index].2),
                        _ => None,
                    })?;
                    Some((name.clone(), *rate, tally))
                };
                Merged::Sweep(Sweep::of(
                    points.iter().enumerate().map(point).collect::<Option<_>>()?,
                    &parts.first()?.lengths,
                    &parts.first()?.reads,
                    trials.seed,
                ))
            }
            Found::Verification(first) => {
                let all =
                    parts[1..].iter().try_fold((**first).clone(), |all, part| match &part.found {
                        Found::Verification(more) => all.and((**more).clone()),
                        _ => None,
                    });
                return Some(
                    Verification::of(all?).map(|whole| Merged::Verification(Box::new(whole))),
                );
            }
        }))
    }
}

impl Lab {
    /// One part of [`simulate`](Self::simulate): a stretch of its trials. The limits hold for each part.
    ///
    /// ```
    /// use burst_codes::prelude::*;
    /// use burst_lab::{Lab, Merged, Noise, Part, Shard};
    ///
    /// let (lab, code) = (Lab::new(), Code::<Vt>::new(100)?);
    /// let part = |index| lab.simulate_part(&code, Noise::new(code.channel()), 1000, 7, Shard::new(index, 2)?);
    /// let Merged::Simulation(whole) = Part::merge(vec![part(1)?, part(2)?])? else { unreachable!() };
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
        let found = Found::Simulation(trials, self.send(code, noise, trials, shard)?);
        let (channel, counts) = (describe_channel(noise.channel), (noise.bursts, noise.flips));
        Ok(Part {
            shard,
            job: hash(&format!("{} {channel} {counts:?}", describe_code(code))),
            found,
            lengths: Vec::new(),
            reads: Vec::new(),
        })
    }

    /// One part of [`sweep`](Self::sweep): a stretch of each point's trials. A part stops at the failures that it has
    /// itself, so some of the work may not count in the end. Jobs are told apart by the channels' `Debug` text.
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
        let decoding = if reads.is_empty() && self.search.is_none() {
            String::new()
        } else {
            format!(" {reads:?} {:?}", self.search)
        };
        let job = hash(&format!("{codes:?} {rates:?} {channels:?}{decoding}"));
        Ok(Part { shard, job, found: Found::Sweep(trials, tallies), lengths, reads })
    }

    /// One part of [`verify`](Self::verify): its share of the cosets. Its memory is that share too, and the limits
    /// hold for each part, so N parts go log N bits further, up to 32.
    ///
    /// Each part takes the checksums of all words, so more than some tens of parts save memory and little time.
    /// Parts beyond the number of cosets get none.
    pub fn verify_part(&self, code: &dyn BurstCode, shard: Shard) -> Result<Part, BuildError> {
        let Examined { findings, digest } = self.examine(code, shard)?;
        let channel = describe_channel(code.channel());
        let job = hash(&format!("{} {:?} {digest} {channel}", code.name(), code.moduli()));
        Ok(Part {
            shard,
            job,
            found: Found::Verification(Box::new(findings)),
            lengths: Vec::new(),
            reads: Vec::new(),
        })
    }
}
