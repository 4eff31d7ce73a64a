//! Every kind of spec, once.
//!
//! An entry makes the `Spec` variant, and says how to build it and what to call it. New entries go
//! at the end, since some stored formats number the variants.

use super::named::{Arguments, NamedCode, Parameter};
use super::named::{alias, bounded, combinator, locating, standalone, whole};
use crate::components::{
    Alternating, C21, Certified, CommaFree, Crc, DiffVt, Helberg, Levenshtein, SingleEdit, Svt,
    TwoPosition, Vt,
};
use crate::error::BuildError;
use crate::params::{MAX_BURST, Model, Settings};
use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use serde::{Deserialize, Serialize};

/// How a variant is made from a model and a burst size, and gives them back.
macro_rules! arguments {
    ($variant:ident) => {
        Arguments::None(|| Spec::$variant)
    };
    ($variant:ident(usize)) => {
        Arguments::Burst(Spec::$variant, |spec| if let Spec::$variant(b) = *spec { b } else { 0 })
    };
    ($variant:ident { $(#[$one:meta])* model: Model, $(#[$other:meta])* b: usize $(,)? }) => {
        Arguments::Both(
            |model, b| Spec::$variant { model, b },
            |spec| {
                if let Spec::$variant { model, b } = *spec { (model, b) } else { (Model::Exact, 0) }
            },
        )
    };
    ($variant:ident $parts:tt) => {
        Arguments::None(|| Spec::LevelIntersection(Vec::new()))
    };
}

macro_rules! catalogue {
    ($(#[$about:meta])* enum Spec; $($(#[$doc:meta])* $variant:ident [$($shape:tt)*] => $entry:expr;)*) => {
        $(#[$about])*
        #[derive(Clone, Debug, PartialEq, Serialize)]
        #[non_exhaustive]
        pub enum Spec { $($(#[$doc])* $variant $($shape)*,)* }

        /// A twin whose derived parser the checked one builds on.
        #[derive(Deserialize)]
        #[serde(remote = "Spec", rename = "Spec", deny_unknown_fields)]
        pub(super) enum UncheckedSpec { $($variant $($shape)*,)* }

        pub(super) static CATALOGUE: &[NamedCode] = &[$($entry.of_variant(
            stringify!($variant),
            |spec| matches!(spec, Spec::$variant { .. }),
            arguments!($variant $($shape)*),
        )),*];
    };
}

catalogue! {
    /// A composition that is chosen at run time. It mirrors the Rust type, and builds the same
    /// combinators over boxed parts, so it gives the same codewords.
    ///
    /// Deserialising checks all that does not depend on the length. [`CodeSpec`](crate::CodeSpec)
    /// checks the rest. `Display` writes the Rust type.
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
    enum Spec;

    /// [`Vt`].
    Vt [] => standalone::<Vt>("vt", "Varshamov-Tenengolts: one bit")
        .correcting(&[Model::Exact], 1..=1)
        .reading(&[Parameter::Modulus])
        .with_formula(|_| Some(("vt", 1)));

    /// [`Svt`].
    Svt [] => bounded::<Svt>("svt", "Shifted VT: one bit within a window")
        .reading(&[Parameter::Window]);

    /// [`Levenshtein`].
    Levenshtein [] => standalone::<Levenshtein>("levenshtein", "One bit, or two adjacent ones")
        .correcting(&[Model::AtMost], 1..=2)
        .with_formula(|_| Some(("levenshtein", 2)));

    /// [`C21`].
    C21 [] => standalone::<C21>("c21", "Construction 5: two bits that became one, or one that became two")
        .correcting(&[], 1..=2)
        .with_formula(|_| Some(("c21", 1)));

    /// [`Alternating`].
    Alternating [] => locating::<Alternating>("alternating", "A fixed row that locates a slip exactly");

    /// [`TwoPosition`].
    TwoPosition [] => bounded::<TwoPosition>("two-position", "One bit within two positions");

    /// [`RunLimited`](crate::RunLimited).
    RunLimited [(Box<Spec>)] => combinator().reading(&[Parameter::RunLimit]);

    /// [`Interleaved`](crate::Interleaved).
    Interleaved [{
        /// The locating row.
        first: Box<Spec>,
        /// The other rows.
        rest: Box<Spec>,
        /// The burst size.
        b: usize,
        /// Which row locates, counted from 0: see [`Pivot`](crate::Pivot).
        #[serde(default, skip_serializing_if = "is_zero")]
        pivot: usize,
    }] => combinator();

    /// [`DistinctColumns`](crate::DistinctColumns).
    DistinctColumns [{
        /// The two locating rows.
        first: Box<Spec>,
        /// The other rows.
        rest: Box<Spec>,
        /// The burst size.
        b: usize,
    }] => combinator();

    /// [`Scattered`](crate::Scattered).
    Scattered [{
        /// Each row.
        row: Box<Spec>,
        /// The number of lost or added bits.
        b: usize,
        /// The number of neighbouring bits that they lie within.
        span: usize,
    }] => combinator();

    /// [`LevelIntersection`](crate::LevelIntersection).
    LevelIntersection [(Vec<Spec>)] => combinator();

    /// [`Crc`].
    Crc [{
        /// The error model.
        model: Model,
        /// The burst size.
        b: usize,
    }] => whole::<Crc>("crc", "Error trapping under any model; rarely ambiguous, never wrong")
        .correcting(&[Model::AtMost, Model::Exact, Model::NonConsecutive, Model::Window], 1..=MAX_BURST)
        .reading(&[Parameter::Degree, Parameter::Failure, Parameter::Count, Parameter::Symbol]);

    /// [`Certified`].
    Certified [{
        /// The error model.
        model: Model,
        /// The burst size.
        b: usize,
    }] => whole::<Certified>("crc-certified", "Error trapping without ambiguity; the encoder tests each word")
        .correcting(&[Model::AtMost, Model::Exact, Model::NonConsecutive], 1..=MAX_BURST)
        .reading(&[Parameter::Degree, Parameter::Failure, Parameter::Count, Parameter::Symbol]);

    /// [`Exact`](crate::Exact), with its burst size.
    Exact [(usize)] => alias("exact", "Construction 2: exactly b bits", |b| {
        interleaved(Spec::RunLimited(Box::new(Spec::Vt)), Spec::Svt, b)
    })
    .correcting(&[Model::Exact], 1..=MAX_BURST)
    .with_formula(|b| Some(("exact", b)));

    /// [`Cheng1`](crate::Cheng1), with its burst size.
    Cheng1 [(usize)] => alias("cheng1", "Exactly b bits, with a VT code in each row", |b| {
        interleaved(Spec::Vt, Spec::Vt, b)
    })
    .correcting(&[Model::Exact], 1..=MAX_BURST)
    .with_formula(|b| Some(("cheng1", b)));

    /// [`Cheng2`](crate::Cheng2), with its burst size.
    Cheng2 [(usize)] => alias("cheng2", "Exactly b bits, with an alternating first row", |b| {
        interleaved(Spec::Alternating, Spec::TwoPosition, b)
    })
    .correcting(&[Model::Exact], 1..=MAX_BURST)
    .with_formula(|b| Some(("cheng2", b)));

    /// [`Cheng3`](crate::Cheng3), with its burst size.
    Cheng3 [(usize)] => alias("cheng3", "Exactly b bits, with two locating rows", |b| {
        Spec::DistinctColumns { first: Box::new(Spec::Vt), rest: Box::new(Spec::TwoPosition), b }
    })
    .correcting(&[Model::Exact], 2..=MAX_BURST)
    .with_formula(|b| Some(("cheng3", b)));

    /// [`AtMost`](crate::AtMost), with its burst size.
    AtMost [(usize)] => alias("at-most", "Construction 4: 1 to b bits", |b| up_to(b, Spec::Exact))
        .correcting(&[Model::AtMost], 1..=MAX_BURST)
        .with_formula(|b| Some(if b < 3 { ("levenshtein", 2) } else { ("at-most", b) }));

    /// [`AtMostBaseline`](crate::AtMostBaseline), with its burst size.
    AtMostBaseline [(usize)] => alias("at-most-baseline", "The paper's baseline for 1 to b bits", |b| {
        up_to(b, Spec::Cheng1)
    })
    .correcting(&[Model::AtMost], 1..=MAX_BURST)
    .with_formula(|b| Some(if b < 2 { ("levenshtein", 2) } else { ("at-most-baseline", b) }));

    /// [`NonConsecutive`](crate::NonConsecutive), with its burst size.
    NonConsecutive [(usize)] => alias(
        "non-consecutive",
        "Constructions 6 and 7: any of b neighbouring bits, for b up to 4",
        non_consecutive,
    )
    .correcting(&[Model::NonConsecutive], 1..=4)
    .refusing_more(BuildError::NonConsecutiveTooLong)
    .with_formula(|b| {
        let formulas = ["vt", "levenshtein", "non-consecutive-3", "non-consecutive-4"];
        Some((formulas.get(b.checked_sub(1)?)?, b))
    });

    /// A composition with [`Settings`] for its parts. Settings further out override them.
    With [(Box<Spec>, Settings)] => combinator();

    /// [`SingleEdit`].
    SingleEdit [] => whole::<SingleEdit>("edit", "One lost, added or flipped bit")
        .correcting(&[Model::Window], 1..=1);

    /// [`DiffVt`].
    DiffVt [] => whole::<DiffVt>("diff-vt", "Differential VT: one lost or added symbol of any alphabet")
        .correcting(&[Model::Exact], 1..=1)
        .reading(&[Parameter::Symbol]);

    /// [`Helberg`].
    Helberg [] => whole::<Helberg>("helberg", "Any t lost or added bits, in a short word; t is 2 unless it is set")
        .correcting(&[], 1..=1)
        .reading(&[Parameter::Count]);

    /// [`CommaFree`], with its burst size.
    CommaFree [(usize)] => whole::<CommaFree>("comma-free", "A baseline after Bours for 1 to b bits")
        .correcting(&[Model::AtMost], 1..=MAX_BURST);

    /// [`Times`](crate::Times), with the number of bursts.
    Times [(Box<Spec>, usize)] => combinator();

    /// [`Aligned`](crate::Aligned), with the bits in a symbol.
    Aligned [(Box<Spec>, usize)] => combinator();

    /// [`MaxRun`](crate::MaxRun), with the longest run.
    MaxRun [(Box<Spec>, usize)] => combinator();

    /// [`GcShare`](crate::GcShare), with the least and the greatest percentage.
    GcShare [(Box<Spec>, usize, usize)] => combinator();

    /// [`Matched`](crate::Matched).
    Matched [(Box<Spec>)] => combinator();
}

fn is_zero(value: &usize) -> bool {
    *value == 0
}

fn interleaved(first: Spec, rest: Spec, b: usize) -> Spec {
    Spec::Interleaved { first: Box::new(first), rest: Box::new(rest), b, pivot: 0 }
}

fn up_to(b: usize, level: fn(usize) -> Spec) -> Spec {
    Spec::LevelIntersection([Spec::Levenshtein].into_iter().chain((3..=b).map(level)).collect())
}

fn non_consecutive(b: usize) -> Spec {
    let scattered =
        (2..b).map(|count| Spec::Scattered { row: Box::new(Spec::C21), b: count, span: b });
    match b {
        1 => Spec::Vt,
        2 => Spec::Levenshtein,
        _ => Spec::LevelIntersection(
            [vec![Spec::Vt], scattered.collect(), vec![Spec::Exact(b)]].concat(),
        ),
    }
}
