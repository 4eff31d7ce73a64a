//! The variants of a spec, and the Rust type that each mirrors.
//!
//! Each variant stands in [`Spec`] and in [`Spec::outline`]. Checking and writing a spec follow
//! from its outline. A named code then has a row in `codes.rs`, and a combinator in
//! `combinators.rs`.

use super::roles::Role::{self, Bounded, BurstLocator, Locating, Whole};
use crate::params::{Model, Settings};
use Argument::{
    AnyRole, Burst, Levels, Modelled, Part, PivotRow, Redundancy, Replacing, Size, Wrapped,
};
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
        /// [`DiffSvt`](crate::DiffSvt).
        DiffSvt,
        /// [`OverAlphabet`](crate::OverAlphabet), with the number of different symbols.
        OverAlphabet(Box<Spec>, usize),
        /// [`ExactSymbols`](crate::ExactSymbols), with its burst size in symbols.
        ExactSymbols(usize),
        /// [`ExactSymbolsCertified`](crate::ExactSymbolsCertified), with its burst size in symbols.
        ExactSymbolsCertified(usize),
    }
}

fn is_zero(value: &usize) -> bool {
    *value == 0
}

/// The Rust type that a spec mirrors, one level deep.
pub(super) struct Outline<'a> {
    /// The name of the type, under which the spec's named code or combinator is listed.
    pub(super) type_name: &'static str,
    /// What stands between the angle brackets.
    pub(super) arguments: Vec<Argument<'a>>,
}

/// One argument of a type.
#[derive(Clone, Copy)]
pub(super) enum Argument<'a> {
    /// A part that must be able to take this role.
    Part(&'a Spec, Role),
    /// A part that takes the role of the spec around it.
    AnyRole(&'a Spec),
    /// The one code inside a wrapper, which must be a whole code.
    Wrapped(&'a Spec),
    /// A tuple of whole codes.
    Levels(&'a [Spec]),
    /// A number that a combinator takes.
    Size(usize),
    /// The row that locates. Row 0 is the default, which a type leaves out.
    PivotRow(usize),
    /// The burst size of a named code.
    Burst(usize),
    /// The error model and the burst size of a named code, as in `UpTo<U8>`.
    Modelled(Model, usize),
    /// The bits of checks of a named code.
    Redundancy(usize),
    /// The t and the s of the model `Replacing`.
    Replacing(usize, usize),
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
            Self::DiffSvt => ("DiffSvt", vec![]),
            Self::OverAlphabet(code, q) => ("OverAlphabet", vec![Wrapped(code), Size(*q)]),
            Self::ExactSymbols(b) => ("ExactSymbols", vec![Burst(*b)]),
            Self::ExactSymbolsCertified(b) => ("ExactSymbolsCertified", vec![Burst(*b)]),
        };
        Outline { type_name, arguments }
    }
}
