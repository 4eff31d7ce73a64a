//! The variants of a spec, and how each combinator is built.
//!
//! Each variant stands in [`Spec`] and in [`Spec::outline`]. A named code then has a row in
//! `codes.rs`. A combinator has a row in [`COMBINATORS`], and a case in [`Spec::wrap`] or
//! [`Spec::compose`]. Checking and writing a spec follow from its outline.

use super::build::{Built, boxed};
use super::codes::{interleaved, located, up_to, without_rivals};
use super::combinator::Combinator;
use super::named::Parameter;
use super::named::Role::{Bounded, BurstLocator, Locating, Whole};
use super::outline::Argument::{
    AnyRole, Burst, Levels, Modelled, Part, PivotRow, Redundancy, Replacing, Size, Wrapped,
};
use super::outline::Outline;
use crate::combinators::{
    Aligned, DistinctColumns, GcShare, Interleaved, LevelIntersection, Located, Matched, MaxRun,
    Scattered, WithoutRivals, built_for,
};
use crate::error::BuildError;
use crate::interleaver::Pivot;
use crate::params::{Dyn, Model, Params, Settings};
use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use serde::{Deserialize, Serialize};

/// Declares `Spec` as it is written, and a copy of it that has serde's derived parser. The parser
/// of `Spec` calls that one and then checks the result, which serde cannot derive.
macro_rules! with_unchecked_copy {
    ($(#[$attribute:meta])* pub enum Spec $variants:tt) => {
        $(#[$attribute])*
        pub enum Spec $variants

        #[derive(Deserialize)]
        #[serde(remote = "Spec", rename = "Spec", deny_unknown_fields)]
        pub(super) enum UncheckedSpec $variants
    };
}

// New variants go at the end, since some stored formats number them.
with_unchecked_copy! {
    /// A composition that is chosen at run time. A spec mirrors the Rust type, and builds the same
    /// combinators over boxed parts, so both give the same codewords.
    ///
    /// Deserialising checks everything that does not depend on the length, and
    /// [`CodeSpec`](crate::CodeSpec) checks the rest. `Display` writes the Rust type.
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
    #[derive(Clone, Debug, PartialEq, Serialize)]
    #[non_exhaustive]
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
        /// [`SingleEdit`](crate::SingleEdit).
        SingleEdit,
        /// [`DiffVt`](crate::DiffVt).
        DiffVt,
        /// [`Helberg`](crate::Helberg).
        Helberg,
        /// [`CommaFree`](crate::CommaFree), with its burst size.
        CommaFree(usize),
        /// [`Times`](crate::Times), with the number of bursts.
        Times(Box<Spec>, usize),
        /// [`Aligned`](crate::Aligned), with the bits in a symbol.
        Aligned(Box<Spec>, usize),
        /// [`MaxRun`](crate::MaxRun), with the longest run.
        MaxRun(Box<Spec>, usize),
        /// [`GcShare`](crate::GcShare), with the least and the greatest percentage.
        GcShare(Box<Spec>, usize, usize),
        /// [`Matched`](crate::Matched).
        Matched(Box<Spec>),
        /// [`Tree`](crate::Tree), with its bits of checks.
        Tree(usize),
        /// [`WithoutRivals`](crate::WithoutRivals).
        WithoutRivals(Box<Spec>),
        /// [`ExactCertified`](crate::ExactCertified), with its burst size.
        ExactCertified(usize),
        /// [`PatternLocator`](crate::PatternLocator).
        PatternLocator,
        /// [`Located`](crate::Located).
        Located {
            /// The part that locates the burst.
            locator: Box<Spec>,
            /// Each row.
            rest: Box<Spec>,
            /// The largest burst size.
            b: usize,
        },
        /// [`LenzPolyanskii`](crate::LenzPolyanskii), with its burst size.
        LenzPolyanskii(usize),
        /// [`Claiming`](crate::Claiming), for the model [`Replacing`](crate::Replacing).
        Claiming {
            /// The interleaved code.
            rows: Box<Spec>,
            /// The t bits that a burst loses, and the s bits that it adds.
            replacing: (usize, usize),
        },
        /// [`Crc`](crate::Crc) for the model [`Replacing`](crate::Replacing), with its t and its s.
        CrcReplacing(usize, usize),
    }
}

fn is_zero(value: &usize) -> bool {
    *value == 0
}

impl Spec {
    /// The name and the arguments of the Rust type that this spec mirrors.
    pub(super) fn outline(&self) -> Outline<'_> {
        let (type_name, arguments) = match self {
            Self::Vt => ("Vt", vec![]),
            Self::Svt => ("Svt", vec![]),
            Self::Levenshtein => ("Levenshtein", vec![]),
            Self::C21 => ("C21", vec![]),
            Self::Alternating => ("Alternating", vec![]),
            Self::TwoPosition => ("TwoPosition", vec![]),
            Self::RunLimited(code) => ("RunLimited", vec![Part(code, Locating)]),
            Self::Interleaved { first, rest, b, pivot } => (
                "Interleaved",
                vec![Part(first, Locating), Part(rest, Bounded), Size(*b), PivotRow(*pivot)],
            ),
            Self::DistinctColumns { first, rest, b } => {
                ("DistinctColumns", vec![Part(first, Locating), Part(rest, Bounded), Size(*b)])
            }
            Self::Scattered { row, b, span } => {
                ("Scattered", vec![Part(row, Whole), Size(*b), Size(*span)])
            }
            Self::LevelIntersection(levels) => ("LevelIntersection", vec![Levels(levels)]),
            Self::Crc { model, b } => ("Crc", vec![Modelled(*model, *b)]),
            Self::Certified { model, b } => ("Certified", vec![Modelled(*model, *b)]),
            Self::Exact(b) => ("Exact", vec![Burst(*b)]),
            Self::Cheng1(b) => ("Cheng1", vec![Burst(*b)]),
            Self::Cheng2(b) => ("Cheng2", vec![Burst(*b)]),
            Self::Cheng3(b) => ("Cheng3", vec![Burst(*b)]),
            Self::AtMost(b) => ("AtMost", vec![Burst(*b)]),
            Self::AtMostBaseline(b) => ("AtMostBaseline", vec![Burst(*b)]),
            Self::NonConsecutive(b) => ("NonConsecutive", vec![Burst(*b)]),
            Self::With(code, _) => ("With", vec![AnyRole(code)]),
            Self::SingleEdit => ("SingleEdit", vec![]),
            Self::DiffVt => ("DiffVt", vec![]),
            Self::Helberg => ("Helberg", vec![]),
            Self::CommaFree(b) => ("CommaFree", vec![Burst(*b)]),
            Self::Times(code, count) => ("Times", vec![Wrapped(code), Size(*count)]),
            Self::Aligned(code, bits) => ("Aligned", vec![Wrapped(code), Size(*bits)]),
            Self::MaxRun(code, most) => ("MaxRun", vec![Wrapped(code), Size(*most)]),
            Self::GcShare(code, least, most) => {
                ("GcShare", vec![Wrapped(code), Size(*least), Size(*most)])
            }
            Self::Matched(code) => ("Matched", vec![Wrapped(code)]),
            Self::Tree(redundancy) => ("Tree", vec![Redundancy(*redundancy)]),
            Self::WithoutRivals(code) => ("WithoutRivals", vec![Wrapped(code)]),
            Self::ExactCertified(b) => ("ExactCertified", vec![Burst(*b)]),
            Self::PatternLocator => ("PatternLocator", vec![]),
            Self::Located { locator, rest, b } => {
                ("Located", vec![Part(locator, BurstLocator), Part(rest, Bounded), Size(*b)])
            }
            Self::LenzPolyanskii(b) => ("LenzPolyanskii", vec![Burst(*b)]),
            Self::Claiming { rows, replacing: (more, fewer) } => {
                ("Claiming", vec![Part(rows, Whole), Replacing(*more, *fewer)])
            }
            Self::CrcReplacing(more, fewer) => ("Crc", vec![Replacing(*more, *fewer)]),
        };
        Outline { type_name, arguments }
    }

    /// Builds this wrapper around the family that `inside` makes. A *wrapper* is a combinator whose
    /// outline has a [`Wrapped`] code.
    pub(super) fn wrap(
        &self,
        length: usize,
        params: &Params,
        inside: impl FnOnce(usize, &Params) -> Built,
    ) -> Built {
        match *self {
            Self::Times(_, count) => built_for(count, params, |params| inside(length, params)),
            Self::Aligned(_, bits) => boxed(Aligned::from_fn(length, params, bits, inside)),
            Self::MaxRun(_, most) => boxed(MaxRun::from_fn(length, params, most, inside)),
            Self::GcShare(_, least, most) => {
                boxed(GcShare::from_fn(length, params, least..=most, inside))
            }
            Self::Matched(_) => boxed(Matched::from_fn(length, params, inside)),
            Self::WithoutRivals(_) => boxed(WithoutRivals::from_fn(length, params, inside)),
            _ => unreachable!("{self} has no case as a wrapper"),
        }
    }

    /// Builds a combinator that is no wrapper, with each part in its role.
    pub(super) fn compose(&self, length: usize, params: &Params) -> Built {
        match self {
            Self::RunLimited(_) => Ok(self.standalone(length, params)?),
            Self::Interleaved { first, rest, b, pivot } => {
                boxed(Interleaved::<_, _, Dyn, _>::from_fn(
                    length,
                    &params.clone().with_burst(*b),
                    Pivot::at(*pivot..*pivot + 1),
                    |length, params| first.locating(length, params),
                    |length, params| rest.bounded(length, params),
                ))
            }
            Self::DistinctColumns { first, rest, b } => {
                boxed(DistinctColumns::<_, _, Dyn>::from_fn(
                    length,
                    &params.clone().with_burst(*b),
                    |length, params| first.locating(length, params),
                    |length, params| rest.bounded(length, params),
                ))
            }
            Self::Scattered { row, b, span } => boxed(Scattered::<_, Dyn>::from_fn(
                length,
                &params.clone().with_burst(*b),
                *span,
                |length, params| row.whole(length, params),
            )),
            Self::LevelIntersection(levels) => {
                let build_levels = |length, params: &Params| -> Result<Vec<_>, BuildError> {
                    levels.iter().map(|level| level.whole(length, params)).collect()
                };
                boxed(LevelIntersection::from_fn(length, params, build_levels))
            }
            Self::With(code, settings) => code.whole(length, &params.or(settings)),
            Self::Located { locator, rest, b } => boxed(Located::<_, _, Dyn>::from_fn(
                length,
                &params.clone().with_burst(*b),
                |length, params| locator.burst_locator(length, params),
                |length, params| rest.bounded(length, params),
            )),
            Self::Claiming { rows, replacing: (more, fewer) } => {
                rows.claiming(length, params, *more, *fewer)
            }
            _ => unreachable!("{self} has no case as a combinator"),
        }
    }
}

/// The combinators, in the order of their variants.
pub(super) static COMBINATORS: &[Combinator] = &[
    Combinator {
        type_name: "RunLimited",
        description: "A row whose runs are short",
        example: || Spec::RunLimited(Spec::Vt.into()),
        settings: &[Parameter::RunLimit],
    },
    Combinator {
        type_name: "Interleaved",
        description: "A row that locates a burst, and rows that mend it there",
        example: || interleaved(Spec::Vt, Spec::Svt, 3),
        settings: &[],
    },
    Combinator {
        type_name: "DistinctColumns",
        description: "Two locating rows whose columns differ",
        example: || Spec::DistinctColumns {
            first: Spec::Vt.into(),
            rest: Spec::TwoPosition.into(),
            b: 3,
        },
        settings: &[],
    },
    Combinator {
        type_name: "Scattered",
        description: "Rows for b lost or added bits among more neighbours",
        example: || Spec::Scattered { row: Spec::C21.into(), b: 2, span: 3 },
        settings: &[],
    },
    Combinator {
        type_name: "LevelIntersection",
        description: "The words of several codes at once",
        example: || up_to(3, Spec::Exact),
        settings: &[],
    },
    Combinator {
        type_name: "With",
        description: "Settings for the parts",
        example: || Spec::Exact(2).with(Settings { run: Some(9), ..Settings::default() }),
        settings: &[],
    },
    Combinator {
        type_name: "Times",
        description: "A code for several bursts",
        example: || Spec::Times(Spec::Helberg.into(), 2),
        settings: &[],
    },
    Combinator {
        type_name: "Aligned",
        description: "A code over symbols of several bits",
        example: code_for_bases,
        settings: &[],
    },
    Combinator {
        type_name: "MaxRun",
        description: "Words without a long run of one symbol",
        example: || Spec::MaxRun(code_for_bases().into(), 3),
        settings: &[],
    },
    Combinator {
        type_name: "GcShare",
        description: "Strands with a given percentage of G and C",
        example: || Spec::GcShare(code_for_bases().into(), 40, 60),
        settings: &[],
    },
    Combinator {
        type_name: "Matched",
        description: "An encoder that spends one bit in place of a seed",
        example: || Spec::Matched(Spec::Certified { model: Model::Exact, b: 2 }.into()),
        settings: &[],
    },
    Combinator {
        type_name: "WithoutRivals",
        description: "Only the words that cannot be confused with another",
        example: || without_rivals(2),
        settings: &[Parameter::Failure],
    },
    Combinator {
        type_name: "Located",
        description: "A locator, and rows for each size of burst that mend it there",
        example: || located(2),
        settings: &[],
    },
    Combinator {
        type_name: "Claiming",
        description: "Interleaved rows for a burst that loses t bits and adds s",
        example: || Spec::Claiming {
            rows: interleaved(Spec::C21, Spec::C21, 2).into(),
            replacing: (3, 1),
        },
        settings: &[],
    },
];

fn code_for_bases() -> Spec {
    Spec::Aligned(Spec::DiffVt.into(), 2)
}
