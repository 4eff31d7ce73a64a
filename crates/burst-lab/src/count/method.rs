//! How a figure was found, and how far it can be trusted.

use crate::interval::Interval;
use serde::Serialize;
use std::fmt;

/// How far a figure can be trusted. The order is from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// Counted, by dynamic programming or enumeration.
    Exact,
    /// A guarantee: the admitted words over the number of syndromes. The best coset is no worse.
    Pigeonhole,
    /// As the pigeonhole figure, but the share of admitted words is sampled or modelled.
    Estimate,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Exact => "exact",
            Self::Pigeonhole => "pigeonhole",
            Self::Estimate => "estimate",
        })
    }
}

/// A redundancy, with how it was found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Redundancy {
    pub(super) bits: f64,
    pub(super) method: Method,
    /// Where the figure may lie, if some of it comes from a sample of words.
    pub(super) interval: Option<Interval>,
}

impl Redundancy {
    /// A figure that comes from no sample.
    pub(super) fn new(bits: f64, method: Method) -> Self {
        Self { bits, method, interval: None }
    }

    fn ends(self) -> Interval {
        self.interval.unwrap_or(Interval { low: self.bits, high: self.bits })
    }

    /// The sum of two figures. The ends of their intervals add up, since all samples have the same
    /// seed and so may err in the same direction.
    pub(super) fn plus(self, other: Self) -> Self {
        let is_sampled = self.interval.is_some() || other.interval.is_some();
        let interval = Interval {
            low: self.ends().low + other.ends().low,
            high: self.ends().high + other.ends().high,
        };
        Self {
            bits: self.bits + other.bits,
            method: self.method.max(other.method),
            interval: is_sampled.then_some(interval),
        }
    }

    /// The figure for words that hold `most` bits of information. A code has one word at least, so
    /// it spends no more.
    pub(super) fn within(self, most: f64) -> Self {
        let cut = |ends: Interval| Interval { low: ends.low.min(most), high: ends.high.min(most) };
        Self { bits: self.bits.min(most), method: self.method, interval: self.interval.map(cut) }
    }
}
