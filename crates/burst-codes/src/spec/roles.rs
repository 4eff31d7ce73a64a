//! Where a part can stand in a composition, and what it can be given.

/// Where in a composition a code can stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Alone, or as a level. The code is a [`BurstCode`](crate::BurstCode).
    Whole,
    /// As the locating row. The code is a [`SingleDeletionCode`](crate::SingleDeletionCode).
    Locating,
    /// As a bounded row. The code is a [`BoundedDeletionCode`](crate::BoundedDeletionCode).
    Bounded,
    /// As the locator of [`Located`](crate::Located). The code is a
    /// [`BurstLocator`](crate::BurstLocator).
    BurstLocator,
}

/// Something that a code can be given, beside its length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parameter {
    /// The burst size b.
    Burst,
    /// The error model.
    Model,
    /// See [`Params::with_run_limit`](crate::Params::with_run_limit).
    RunLimit,
    /// See [`Params::with_window`](crate::Params::with_window).
    Window,
    /// See [`Params::with_modulus`](crate::Params::with_modulus).
    Modulus,
    /// See [`Params::with_degree`](crate::Params::with_degree).
    Degree,
    /// See [`Params::with_failure_probability`](crate::Params::with_failure_probability).
    Failure,
    /// The number of bursts: see [`Times`](crate::Times).
    Count,
    /// The bits in a symbol: see [`Aligned`](crate::Aligned).
    Symbol,
    /// The bits of checks: see [`Tree`](crate::Tree).
    Redundancy,
}
