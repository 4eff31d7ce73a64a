//! Compositions as data, for a choice that is made at run time.
//!
//! A [`Spec`] mirrors a type and can be stored. A [`CodeSpec`] adds the length. [`NamedCode`] lists
//! the codes that a spec can name, and [`Combinator`] the ways to put them together.

mod build;
mod check;
mod codes;
mod combinators;
mod display;
mod named;
mod parts;
mod roles;
mod variants;
mod wrappers;

pub use combinators::Combinator;
pub use named::NamedCode;
pub use roles::{Parameter, Role};
pub use variants::Spec;

use crate::encode::Code;
use crate::error::BuildError;
use crate::params::Params;
use crate::traits::BurstCode;
use alloc::boxed::Box;
use serde::{Deserialize, Deserializer, Serialize};
use variants::UncheckedSpec;

impl<'de> Deserialize<'de> for Spec {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let spec = UncheckedSpec::deserialize(from)?;
        spec.check().map_err(serde::de::Error::custom)?;
        Ok(spec)
    }
}

/// A [`Spec`] and a length, which is all that the two ends of a link must agree on. The family of a
/// `CodeSpec` can always be built, because deserialising makes the same checks as
/// [`new`](Self::new). A family that is very short or tightly limited may still have no fast
/// encoder.
///
/// ```
/// use burst_codes::{CodeSpec, prelude::*};
///
/// let spec: CodeSpec = serde_json::from_str(r#"{"n": 1024, "code": {"Exact": 4}}"#)?;
/// assert_eq!(spec.code()?.redundancy(), 25);
/// assert!(serde_json::from_str::<CodeSpec>(r#"{"n": 3, "code": {"Exact": 4}}"#).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "UncheckedCodeSpec")]
pub struct CodeSpec {
    n: usize,
    code: Spec,
}

impl CodeSpec {
    /// Joins `spec` and `length`, or fails if the spec cannot be built at that length.
    pub fn new(length: usize, spec: Spec) -> Result<Self, BuildError> {
        spec.build(length, &Params::new())?;
        Ok(Self { n: length, code: spec })
    }

    /// The length n.
    pub fn length(&self) -> usize {
        self.n
    }

    /// The composition.
    pub fn spec(&self) -> &Spec {
        &self.code
    }

    /// The code with its fast encoder.
    pub fn code(&self) -> Result<Code<Box<dyn BurstCode>>, BuildError> {
        self.code.code(self.n, &Params::new())
    }
}

#[derive(Deserialize)]
#[serde(rename = "CodeSpec", deny_unknown_fields)]
struct UncheckedCodeSpec {
    n: usize,
    code: Spec,
}

impl TryFrom<UncheckedCodeSpec> for CodeSpec {
    type Error = BuildError;

    fn try_from(parsed: UncheckedCodeSpec) -> Result<Self, BuildError> {
        Self::new(parsed.n, parsed.code)
    }
}
