//! Confidence intervals of what was sampled.

use serde::Serialize;
use std::ops::RangeInclusive;

/// 95% of a normal distribution lies within this many standard deviations of its mean.
const DEVIATIONS: f64 = 1.959_963_984_540_054;

/// The ends of a 95% confidence interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Interval {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Interval {
    /// Wilson's score interval for the chance of something that came `count` times in `trials`.
    pub(crate) fn of_share(count: u64, trials: u64) -> Self {
        let hits = count as f64;
        let total = trials as f64;
        let square = DEVIATIONS * DEVIATIONS;
        let centre = hits + square / 2.0;
        let reach = DEVIATIONS * (hits * (total - hits) / total + square / 4.0).sqrt();
        // The formula gives 0 and 1 at the extremes only up to rounding.
        Self {
            low: if count == 0 { 0.0 } else { (centre - reach) / (total + square) },
            high: if count == trials { 1.0 } else { (centre + reach) / (total + square) },
        }
    }

    pub(crate) fn range(self) -> RangeInclusive<f64> {
        self.low..=self.high
    }
}
