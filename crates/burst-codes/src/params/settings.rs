//! The settings that can be stored.

use serde::{Deserialize, Serialize};

/// The part of [`Params`](crate::Params) that a [`Spec`](crate::Spec) can carry.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// See [`Params::with_run_limit`](crate::Params::with_run_limit).
    #[serde(skip_serializing_if = "Option::is_none", with = "bare")]
    pub run: Option<usize>,
    /// See [`Params::with_window`](crate::Params::with_window).
    #[serde(skip_serializing_if = "Option::is_none", with = "bare")]
    pub window: Option<usize>,
    /// See [`Params::with_modulus`](crate::Params::with_modulus).
    #[serde(skip_serializing_if = "Option::is_none", with = "bare")]
    pub modulus: Option<u64>,
    /// See [`Params::with_degree`](crate::Params::with_degree).
    #[serde(skip_serializing_if = "Option::is_none", with = "bare")]
    pub degree: Option<usize>,
    /// See [`Params::with_failure_probability`](crate::Params::with_failure_probability).
    #[serde(skip_serializing_if = "Option::is_none", with = "bare")]
    pub failure: Option<f64>,
}

/// A setting is written as its value or left out, so that RON needs no `Some`.
mod bare {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub(super) fn serialize<T: Serialize, S: Serializer>(
        value: &Option<T>,
        to: S,
    ) -> Result<S::Ok, S::Error> {
        match value {
            Some(value) => value.serialize(to),
            None => to.serialize_none(),
        }
    }

    pub(super) fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
        from: D,
    ) -> Result<Option<T>, D::Error> {
        T::deserialize(from).map(Some)
    }
}
