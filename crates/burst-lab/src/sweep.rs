//! Failure rates on a random channel, over its error rate and over several codes.

use crate::lab::Lab;
use crate::shard::Shard;
use crate::simulate::Simulation;
use crate::trials::{Tally, Trials};
use burst_codes::{BuildError, Codec, RandomChannel};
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

/// n and k at each point of a sweep.
pub(crate) fn lengths_of(codes: &[(&str, &dyn Codec)], rates: &[f64]) -> Vec<[usize; 2]> {
    let each = codes.iter().map(|(_, code)| [code.length(), code.message_len()]);
    each.flat_map(|lengths| std::iter::repeat_n(lengths, rates.len())).collect()
}

impl Sweep {
    pub(crate) fn of(points: Vec<PointTally>, lengths: &[[usize; 2]], seed: u64) -> Self {
        let point = |(index, (code, rate, tally))| {
            let (n, k) = lengths.get(index).map(|&[n, k]: &[usize; 2]| (n, k)).unzip();
            SweepPoint { code, n, k, rate, simulation: Simulation::of(&tally, seed) }
        };
        Self(points.into_iter().enumerate().map(point).collect())
    }

    /// The points, by code and then by rate.
    pub fn points(&self) -> &[SweepPoint] {
        &self.0
    }
}

impl Lab {
    /// Sends random messages of each code through the channel that `channel` makes of each rate. The
    /// result does not depend on the number of threads, and a point has the limits of [`simulate`](Self::simulate).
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
        Ok(Sweep::of(points, &lengths_of(codes, rates), seed))
    }

    /// Runs the trials of each point that are `shard`'s. There is a channel for each rate.
    pub(crate) fn send_points(
        &self,
        codes: &[(&str, &dyn Codec)],
        rates: &[f64],
        channels: &[impl RandomChannel],
        trials: Trials,
        shard: Shard,
    ) -> Result<Vec<PointTally>, BuildError> {
        codes.iter().try_for_each(|(_, code)| trials.check(*code, 1, shard))?;
        let mut points = Vec::new();
        for &(name, code) in codes {
            for (&rate, channel) in rates.iter().zip(channels) {
                let title = format!(
                    "{} of {}: {name} at {rate:e}",
                    points.len() + 1,
                    codes.len() * rates.len()
                );
                let tally = self.tally(
                    &title,
                    code,
                    &|sent, rng| Ok(channel.damage(sent, rng)),
                    trials,
                    shard,
                )?;
                points.push((name.into(), rate, tally));
            }
        }
        Ok(points)
    }
}
