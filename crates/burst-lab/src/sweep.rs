//! Failure rates on a random channel, over its error rate and over several codes.

use crate::lab::Lab;
use crate::simulate::{Simulation, Tally, check_search, check_size, outcomes};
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
}

/// One code at one error rate.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct SweepPoint {
    code: String,
    rate: f64,
    #[serde(flatten)]
    simulation: Simulation,
}

impl SweepPoint {
    /// The code's name.
    pub fn name(&self) -> &str {
        &self.code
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

impl Sweep {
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
        BuildError::check_range(
            "the number of failures",
            until.failures.try_into().unwrap_or(usize::MAX),
            1..=usize::MAX,
        )?;
        let channels = rates.iter().map(|&rate| channel(rate)).collect::<Result<Vec<C>, _>>()?;
        codes.iter().try_for_each(|(_, code)| check_size(*code, until.trials, 1))?;
        if until.failures >= until.trials {
            codes.iter().try_for_each(|(_, code)| check_search(*code, until.trials))?;
        }
        let mut points = Vec::new();
        for &(name, code) in codes {
            for (&rate, channel) in rates.iter().zip(&channels) {
                let title = format!(
                    "{} of {}: {name} at {rate:e}",
                    points.len() + 1,
                    codes.len() * rates.len()
                );
                points.push(SweepPoint {
                    code: name.into(),
                    rate,
                    simulation: self.point(&title, code, channel, until, seed)?,
                });
            }
        }
        Ok(Sweep(points))
    }

    fn point(
        &self,
        title: &str,
        code: &dyn Codec,
        channel: &dyn RandomChannel,
        until: Until,
        seed: u64,
    ) -> Result<Simulation, BuildError> {
        const STEPS: u64 = 1000;
        let (stage, mut tally, mut shown) = (self.stage(title, STEPS), Tally::default(), 0);
        while tally.trials() < until.trials && tally.failures() < until.failures {
            // Trials past the last failure are wasted, so a batch is a small share of those before it.
            let batch = tally.trials()
                ..until.trials.min(tally.trials() + (tally.trials() / 8).clamp(32, 1 << 14));
            for outcome in
                outcomes(code, &|sent, rng| Ok(channel.damage(sent, rng)), batch, seed, &|| ())?
            {
                if tally.failures() < until.failures {
                    tally.count(outcome);
                }
            }
            let done = (STEPS * tally.trials() / until.trials)
                .max(STEPS * tally.failures() / until.failures);
            stage.advance((done - std::mem::replace(&mut shown, done)) as usize);
        }
        Ok(tally.simulation(seed))
    }
}
