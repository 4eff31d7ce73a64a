//! How a figure was found.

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
