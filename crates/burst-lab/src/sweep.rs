//! Failure rates on a random channel, over its error rate and over several codes.

use crate::ball::foreign_symbols;
use crate::lab::Lab;
use crate::shard::Shard;
use crate::simulate::Simulation;
use crate::trials::{Link, Receiver, Tally, Trials};
use burst_codes::rand::Rng;
use burst_codes::{Bits, BuildError, Codec, RandomChannel, SearchSettings};
use serde::Serialize;

/// When a point of a sweep is done: at a number of failures, or else of trials.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Until {
    trials: u64,
    failures: u64,
}

impl Until {
    /// After this many trials.
    pub fn trials(trials: u64) -> Self {
        Self { trials, failures: u64::MAX }
    }

    /// Or sooner, at the trial that brings this many failures. With 100 failures, the rate is known
    /// to within a fifth.
    #[must_use]
    pub fn or_failures(self, failures: u64) -> Self {
        Self { failures, ..self }
    }

    pub(crate) fn with_seed(self, seed: u64) -> Trials {
        Trials { count: self.trials, failures: self.failures, seed }
    }
}

/// One code at one error rate.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct SweepPoint {
    code: String,
    n: Option<usize>,
    k: Option<usize>,
    rate: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    reads: Option<usize>,
    #[serde(flatten)]
    simulation: Simulation,
}

impl SweepPoint {
    /// The code's name.
    pub fn name(&self) -> &str {
        &self.code
    }

    /// The code's length n in bits. It is unknown only if the merged parts do not record it.
    pub fn length(&self) -> Option<usize> {
        self.n
    }

    /// The code's message length k. It is known whenever n is.
    pub fn message_len(&self) -> Option<usize> {
        self.k
    }

    /// The channel's error rate.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// The number of reads of each word, if the lab was [given](Lab::with_reads) some.
    pub fn reads(&self) -> Option<usize> {
        self.reads
    }

    /// The outcomes.
    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }
}

/// A [`SweepPoint`] for each code and rate. It serialises as the list of them.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Sweep(Vec<SweepPoint>);

/// The code's name, the error rate, and what came of some trials there.
pub(crate) type PointTally = (String, f64, Tally);

/// What came of some trials at each point. The lists are apart because a stored part has them so.
#[derive(Default)]
pub(crate) struct Points {
    pub(crate) tallies: Vec<PointTally>,
    /// n and k for each point. It is empty if the merged parts do not record them.
    pub(crate) lengths: Vec<[usize; 2]>,
    /// The number of reads for each point. It is empty if the lab was given none.
    pub(crate) reads: Vec<usize>,
}

impl Sweep {
    pub(crate) fn of(points: Points, seed: u64) -> Self {
        let mut sweep = Vec::new();
        for (index, (code, rate, tally)) in points.tallies.into_iter().enumerate() {
            let lengths = points.lengths.get(index);
            sweep.push(SweepPoint {
                code,
                n: lengths.map(|&[n, _]| n),
                k: lengths.map(|&[_, k]| k),
                rate,
                reads: points.reads.get(index).copied(),
                simulation: Simulation::of(&tally, seed),
            });
        }
        Self(sweep)
    }

    /// The points, by code, then by the number of reads, and then by rate.
    pub fn points(&self) -> &[SweepPoint] {
        &self.0
    }
}

impl Lab {
    /// Sends random messages of each code through the channel that `channel` makes of each rate.
    /// The result does not depend on the number of threads, and each point has the limits of
    /// [`simulate`](Self::simulate).
    ///
    /// A code without a ball is decoded by probability, and so is every code if the lab has
    /// [reads](Self::with_reads).
    ///
    /// ```
    /// use burst_codes::{Independent, SingleEdit, prelude::*};
    /// use burst_lab::{Lab, Until};
    ///
    /// let vt = Code::<Vt>::new(100)?;
    /// let edit = Code::<SingleEdit>::new(100)?;
    /// let codes: [(&str, &dyn Codec); 2] = [("vt", &vt), ("edit", &edit)];
    /// let channel = |rate| Independent::new(rate, rate, rate);
    /// let until = Until::trials(10_000).or_failures(50);
    /// let sweep = Lab::new().sweep(&codes, &[3e-4, 1e-3], channel, until, 1)?;
    /// let failed = |index: usize| sweep.points()[index].simulation().failed().rate();
    /// assert!(failed(2) < failed(0) / 3.0);
    /// assert!(sweep.to_svg()?.contains("edit"));
    /// # Ok::<(), BuildError>(())
    /// ```
    pub fn sweep<C: RandomChannel>(
        &self,
        codes: &[(&str, &dyn Codec)],
        rates: &[f64],
        channel: impl Fn(f64) -> Result<C, BuildError>,
        until: Until,
        seed: u64,
    ) -> Result<Sweep, BuildError> {
        let channels = rates.iter().map(|&rate| channel(rate)).collect::<Result<Vec<C>, _>>()?;
        let points =
            self.send_points(codes, rates, &channels, until.with_seed(seed), Shard::WHOLE)?;
        Ok(Sweep::of(points, seed))
    }

    /// Runs the trials of each point that are `shard`'s. There is a channel for each rate.
    pub(crate) fn send_points(
        &self,
        codes: &[(&str, &dyn Codec)],
        rates: &[f64],
        channels: &[impl RandomChannel],
        trials: Trials,
        shard: Shard,
    ) -> Result<Points, BuildError> {
        let can_assume = channels.iter().all(|channel| channel.assumed().is_some());
        let series = self.series_of(codes, can_assume)?;
        // All are checked before any is run, since a run may take hours.
        for each in &series {
            channels.iter().try_for_each(|channel| check_alphabet(each.code, channel))?;
            match each.cluster_size {
                Some(reads) => trials.check_for_reads(each.code, reads, shard)?,
                None => trials.check(each.code, 1, shard)?,
            }
        }

        let point_count = series.len() * rates.len();
        let mut points = Points::default();
        for &Series { name, code, reads, cluster_size } in &series {
            for (&rate, channel) in rates.iter().zip(channels) {
                let receiver = match cluster_size {
                    Some(reads) => self.cluster_receiver(code, channel, reads)?,
                    None => Receiver::OwnDecoder,
                };
                let damage = &|sent: &Bits, rng: &mut dyn Rng| Ok(channel.damage(sent, rng));
                let number = points.tallies.len() + 1;
                let title = format!("{number} of {point_count}: {name} at {rate:e}");
                let tally = self.tally(&title, &Link { code, damage, receiver }, trials, shard)?;
                points.tallies.push((name.into(), rate, tally));
                points.lengths.push([code.length(), code.message_len()]);
                points.reads.extend(reads);
            }
        }
        Ok(points)
    }

    /// A series for each code and each of the lab's numbers of reads. `can_assume` says whether the
    /// channels can tell a decoder by probability what to assume.
    fn series_of<'a>(
        &self,
        codes: &[(&'a str, &'a dyn Codec)],
        can_assume: bool,
    ) -> Result<Vec<Series<'a>>, BuildError> {
        let counts = self.read_counts()?;
        let mut series = Vec::new();
        for &(name, code) in codes {
            let Some(counts) = counts else {
                let is_by_probability = can_assume && !code.channel().has_bursts();
                let cluster_size = is_by_probability.then_some(1);
                series.push(Series { name, code, reads: None, cluster_size });
                continue;
            };
            for &count in counts {
                series.push(Series { name, code, reads: Some(count), cluster_size: Some(count) });
            }
        }
        Ok(series)
    }

    /// Decodes `reads` reads together, with a decoder that is told about `channel`.
    fn cluster_receiver<'a>(
        &self,
        code: &'a dyn Codec,
        channel: &dyn RandomChannel,
        reads: usize,
    ) -> Result<Receiver<'a>, BuildError> {
        let Some(assumed) = channel.assumed() else {
            return Err(BuildError::Invalid(
                "the channel does not say what a decoder by probability should assume; implement \
                 `RandomChannel::assumed`"
                    .into(),
            ));
        };
        let any_best_guess = SearchSettings::new().with_doubt(1.0)?;
        let decoder = code.cluster_decoder(&assumed, self.search.unwrap_or(any_best_guess))?;
        Ok(Receiver::Cluster { reads, decoder })
    }
}

/// Refuses a `channel` that says that it has other symbols than those that `code` must keep to.
fn check_alphabet(code: &dyn Codec, channel: &dyn RandomChannel) -> Result<(), BuildError> {
    let alphabet_size = code.channel().alphabet_size();
    let Some(assumed) = channel.assumed() else { return Ok(()) };
    if alphabet_size.is_power_of_two() || assumed.clone().over(alphabet_size) == assumed {
        return Ok(());
    }
    Err(foreign_symbols(alphabet_size))
}

/// One code with one number of reads. It has a point at each rate.
struct Series<'a> {
    name: &'a str,
    code: &'a dyn Codec,
    /// The number of reads that its points show, if the lab was given some.
    reads: Option<usize>,
    /// How many reads are decoded together by probability, unless the code's own decoder is used.
    cluster_size: Option<usize>,
}
