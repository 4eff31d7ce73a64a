//! Failure rates on a random channel, over its error rate and over several codes.

use crate::lab::Lab;
use crate::shard::Shard;
use crate::simulate::Simulation;
use crate::trials::{Link, Tally, Trials};
use burst_codes::{BuildError, Codec, RandomChannel, SearchSettings};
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

    /// Or sooner, at the trial that brings this many failures. 100 of them give a rate to within a fifth.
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

    /// The code's length n in bits. It is unknown only if the parts that were merged do not record it.
    pub fn length(&self) -> Option<usize> {
        self.n
    }

    /// The code's message length k, likewise.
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

/// What came of some trials at each point, with the figures that [`Sweep::of`] takes.
#[derive(Default)]
pub(crate) struct Points {
    pub(crate) tallies: Vec<PointTally>,
    pub(crate) lengths: Vec<[usize; 2]>,
    pub(crate) reads: Vec<usize>,
}

impl Sweep {
    /// `lengths` has n and k for each point, or is empty. `reads` likewise has the numbers of reads.
    pub(crate) fn of(
        points: Vec<PointTally>,
        lengths: &[[usize; 2]],
        reads: &[usize],
        seed: u64,
    ) -> Self {
        let point = |(index, (code, rate, tally))| {
            let (n, k) = lengths.get(index).map(|&[n, k]: &[usize; 2]| (n, k)).unzip();
            SweepPoint {
                code,
                n,
                k,
                rate,
                reads: reads.get(index).copied(),
                simulation: Simulation::of(&tally, seed),
            }
        };
        Self(points.into_iter().enumerate().map(point).collect())
    }

    /// The points, by code, then by the number of reads, and then by rate.
    pub fn points(&self) -> &[SweepPoint] {
        &self.0
    }
}

impl Lab {
    /// Sends random messages of each code through the channel that `channel` makes of each rate. The
    /// result does not depend on the number of threads, and a point has the limits of [`simulate`](Self::simulate).
    ///
    /// A code without a ball is decoded by probability, and so is every code if the lab has [reads](Self::with_reads).
    ///
    /// ```
    /// use burst_codes::{Independent, SingleEdit, prelude::*};
    /// use burst_lab::{Lab, Until};
    ///
    /// let (vt, edit) = (Code::<Vt>::new(100)?, Code::<SingleEdit>::new(100)?);
    /// let channel = |rate| Independent::new(rate, rate, rate);
    /// let until = Until::trials(10_000).or_failures(50);
    /// let sweep = Lab::new().sweep(&[("vt", &vt), ("edit", &edit)], &[3e-4, 1e-3], channel, until, 1)?;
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
        Ok(Sweep::of(points.tallies, &points.lengths, &points.reads, seed))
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
        let counts: Vec<Option<usize>> = self
            .read_counts()?
            .map_or(vec![None], |counts| counts.iter().copied().map(Some).collect());
        let settings = self.search.map_or_else(|| SearchSettings::new().with_doubt(1.0), Ok)?;
        let cases = codes
            .iter()
            .flat_map(|&(name, code)| counts.iter().map(move |&reads| (name, code, reads)));
        let is_assumed = channels.iter().all(|channel| channel.assumed().is_some());
        let cluster_size = |code: &dyn Codec, reads: Option<usize>| {
            reads.or((is_assumed && !code.channel().has_bursts()).then_some(1))
        };
        cases.clone().try_for_each(|(_, code, reads)| match cluster_size(code, reads) {
            Some(reads) => trials.check_for_reads(code, reads, shard),
            None => trials.check(code, 1, shard),
        })?;
        let (mut points, count) = (Points::default(), codes.len() * counts.len() * rates.len());
        for (name, code, reads) in cases {
            for (&rate, channel) in rates.iter().zip(channels) {
                let with_decoder = |reads| {
                    let assumed = channel.assumed().ok_or_else(|| {
                        BuildError::Invalid("the channel does not say what a decoder by probability should assume; implement `RandomChannel::assumed`".into())
                    })?;
                    Ok::<_, BuildError>((reads, code.cluster_decoder(&assumed, settings)?))
                };
                let cluster = cluster_size(code, reads).map(with_decoder).transpose()?;
                let link =
                    Link { code, damage: &|sent, rng| Ok(channel.damage(sent, rng)), cluster };
                let title = format!("{} of {count}: {name} at {rate:e}", points.tallies.len() + 1);
                points.tallies.push((name.into(), rate, self.tally(&title, &link, trials, shard)?));
                points.lengths.push([code.length(), code.message_len()]);
                points.reads.extend(reads);
            }
        }
        Ok(points)
    }
}
