//! Compositions as data, for a choice that is made at run time.
//!
//! A [`Spec`] mirrors a type and can be stored. A [`CodeSpec`] adds the length.

mod build;
mod display;

use crate::encode::Code;
use crate::error::BuildError;
use crate::params::{Model, Params, Settings};
use crate::traits::BurstCode;
use alloc::boxed::Box;
use alloc::vec::Vec;
use serde::{Deserialize, Deserializer, Serialize};

/// Defines the enum, and a private twin whose derived parser the checked one builds on.
macro_rules! with_unchecked_twin {
    ($(#[$doc:meta])* pub enum Spec { $($variants:tt)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Serialize)]
        #[non_exhaustive]
        pub enum Spec { $($variants)* }

        #[derive(Deserialize)]
        #[serde(remote = "Spec", rename = "Spec", deny_unknown_fields)]
        enum UncheckedSpec { $($variants)* }
    };
}

with_unchecked_twin! {
    /// A composition that is chosen at run time. It mirrors the Rust type, and builds the same
    /// combinators over boxed parts, so it gives the same codewords.
    ///
    /// Deserialising checks all that does not depend on the length. [`CodeSpec`] checks the rest.
    /// `Display` writes the Rust type.
    ///
    /// ```
    /// use burst_codes::{Spec, prelude::*};
    ///
    /// let spec: Spec = ron::from_str("Interleaved(first: RunLimited(Vt), rest: Svt, b: 4)")?;
    /// assert_eq!(spec.to_string(), "Interleaved<RunLimited<Vt>, Svt, U4>");
    /// assert_eq!(spec.code(1024, &Params::new())?.message_len(), 999);
    /// assert!(ron::from_str::<Spec>("Interleaved(first: Svt, rest: Svt, b: 4)").is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub enum Spec {
        /// [`Vt`](crate::Vt).
        Vt,
        /// [`Svt`](crate::Svt).
        Svt,
        /// [`Levenshtein`](crate::Levenshtein).
        Levenshtein,
        /// [`C21`](crate::C21).
        C21,
        /// [`Alternating`](crate::Alternating).
        Alternating,
        /// [`TwoPosition`](crate::TwoPosition).
        TwoPosition,
        /// [`RunLimited`](crate::RunLimited).
        RunLimited(Box<Spec>),
        /// [`Interleaved`](crate::Interleaved).
        Interleaved {
            /// The locating row.
            first: Box<Spec>,
            /// The other rows.
            rest: Box<Spec>,
            /// The burst size.
            b: usize,
            /// Which row locates, counted from 0: see [`Pivot`](crate::Pivot).
            #[serde(default, skip_serializing_if = "is_zero")]
            pivot: usize,
        },
        /// [`DistinctColumns`](crate::DistinctColumns).
        DistinctColumns {
            /// The two locating rows.
            first: Box<Spec>,
            /// The other rows.
            rest: Box<Spec>,
            /// The burst size.
            b: usize,
        },
        /// [`Scattered`](crate::Scattered).
        Scattered {
            /// Each row.
            row: Box<Spec>,
            /// The number of lost or added bits.
            b: usize,
            /// The number of neighbouring bits that they lie within.
            span: usize,
        },
        /// [`LevelIntersection`](crate::LevelIntersection).
        LevelIntersection(Vec<Spec>),
        /// [`Crc`](crate::Crc).
        Crc {
            /// The error model.
            model: Model,
            /// The burst size.
            b: usize,
        },
        /// [`Certified`](crate::Certified).
        Certified {
            /// The error model.
            model: Model,
            /// The burst size.
            b: usize,
        },
        /// [`Exact`](crate::Exact), with its burst size.
        Exact(usize),
        /// [`Cheng1`](crate::Cheng1), with its burst size.
        Cheng1(usize),
        /// [`Cheng2`](crate::Cheng2), with its burst size.
        Cheng2(usize),
        /// [`Cheng3`](crate::Cheng3), with its burst size.
        Cheng3(usize),
        /// [`AtMost`](crate::AtMost), with its burst size.
        AtMost(usize),
        /// [`AtMostBaseline`](crate::AtMostBaseline), with its burst size.
        AtMostBaseline(usize),
        /// [`NonConsecutive`](crate::NonConsecutive), with its burst size.
        NonConsecutive(usize),
        /// A composition with [`Settings`] for its parts. Settings further out override them.
        With(Box<Spec>, Settings),
    }
}

fn is_zero(value: &usize) -> bool {
    *value == 0
}

impl<'de> Deserialize<'de> for Spec {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let spec = UncheckedSpec::deserialize(from)?;
        spec.check().map_err(serde::de::Error::custom)?;
        Ok(spec)
    }
}

/// A [`Spec`] and a length: all that two ends of a link must agree on. Its family can
/// always be built, because deserialising checks it as [`new`](Self::new) does. A very short or tightly
/// limited one may still have no fast encoder.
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
    /// `spec` at `length` bits, if it can be built there.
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
