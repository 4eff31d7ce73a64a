//! The list of all kinds of spec, with one entry for each.
//!
//! An entry makes the `Spec` variant, and says how to build that variant and what to call it. A combinator's entry
//! has a second half, in which the variant's fields are in scope. New entries go at the end, since some stored
//! formats number the variants.

use super::combinator::{Composed, Field, boxed, composed, row_wrapper, wrapper};
use super::named::Role::{Bounded, BurstLocator, Locating, Whole};
use super::named::{Arguments, NamedCode, Parameter};
use super::named::{alias, bounded, burst_locator, combinator, locating, standalone, whole};
use crate::channel::Bursts;
use crate::combinators::{
    Aligned, DistinctColumns, GcShare, Interleaved, LevelIntersection, Located, Matched, MaxRun,
    Scattered, WithoutRivals, built_for,
};
use crate::components::{
    Alternating, C21, Certified, CommaFree, Crc, DiffVt, Helberg, Levenshtein, PatternLocator,
    SingleEdit, Svt, Tree, TwoPosition, Vt,
};
use crate::error::BuildError;
use crate::interleaver::Pivot;
use crate::params::dim::check_burst;
use crate::params::{Dyn, MAX_BURST, MAX_LENGTH, Model, Settings, check_count, check_symbol};
use alloc::boxed::Box;
use alloc::vec::Vec;
use alloc::{format, vec};
use serde::{Deserialize, Serialize};

/// How a named code's variant is made from a model and a size, by the names of its fields.
macro_rules! arguments {
    ($variant:ident) => {
        Some(Arguments::None(|| Spec::$variant))
    };
    ($variant:ident b) => {
        Some(Arguments::Burst(Spec::$variant))
    };
    ($variant:ident redundancy) => {
        Some(Arguments::Redundancy(Spec::$variant))
    };
    ($variant:ident model b) => {
        Some(Arguments::Both(|model, b| Spec::$variant { model, b }))
    };
    ($variant:ident $($parts:ident)+) => {
        None
    };
}

macro_rules! catalogue {
    (
        $(#[$about:meta])* enum Spec;
        $(
            $(#[$doc:meta])* $variant:ident
            $(($($item:ident: $item_type:ty),*))?
            $({ $($(#[$field_doc:meta])* $field:ident: $field_type:ty,)* })?
            => $entry:expr $(=> $composed:expr)?;
        )*
    ) => {
        $(#[$about])*
        #[derive(Clone, Debug, PartialEq, Serialize)]
        #[non_exhaustive]
        pub enum Spec {
            $($(#[$doc])* $variant $(($($item_type),*))? $({ $($(#[$field_doc])* $field: $field_type,)* })?,)*
        }

        /// A copy of `Spec` with a derived parser. The parser of `Spec` calls that one, and then checks the result.
        #[derive(Deserialize)]
        #[serde(remote = "Spec", rename = "Spec", deny_unknown_fields)]
        pub(super) enum UncheckedSpec {
            $($variant $(($($item_type),*))? $({ $($(#[$field_doc])* $field: $field_type,)* })?,)*
        }

        pub(super) static CATALOGUE: &[NamedCode] = &[$($entry.of_variant(
            stringify!($variant),
            arguments!($variant $($($item)*)? $($($field)*)?),
        )),*];

        impl Spec {
            pub(super) fn entry(&self) -> &'static NamedCode {
                enum Index { $($variant,)* }
                &CATALOGUE[match self { $(Self::$variant { .. } => Index::$variant as usize,)* }]
            }

            /// The variant's fields, each with its name.
            pub(super) fn fields(&self) -> Vec<(&'static str, Field<'_>)> {
                match self {$(
                    Self::$variant $(($($item),*))? $({ $($field),* })? => vec![
                        $($((stringify!($item), $item.into()),)*)?
                        $($((stringify!($field), $field.into()),)*)?
                    ],
                )*}
            }

            /// What a combinator is made of, or `None` for a named code.
            #[allow(unused_variables, reason = "only a combinator's entry reads its fields")]
            pub(super) fn composed(&self) -> Option<Composed<'_>> {
                match self {$(
                    Self::$variant $(($($item),*))? $({ $($field),* })? => None$(.or(Some($composed)))?,
                )*}
            }
        }
    };
}

catalogue! {
    /// A composition that is chosen at run time. A spec mirrors the Rust type, and builds the same combinators over
    /// boxed parts, so both give the same codewords.
    ///
    /// Deserialising checks everything that does not depend on the length, and [`CodeSpec`](crate::CodeSpec) checks
    /// the rest. `Display` writes the Rust type.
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
    Vt => standalone::<Vt>("vt", "Varshamov-Tenengolts: one bit")
        .correcting(&[Model::Exact], 1..=1)
        .reading(&[Parameter::Modulus])
        .with_formula(|_| Some(("vt", 1)));

    /// [`Svt`].
    Svt => bounded::<Svt>("svt", "Shifted VT: one bit within a window")
        .reading(&[Parameter::Window]);

    /// [`Levenshtein`].
    Levenshtein => standalone::<Levenshtein>("levenshtein", "One bit, or two adjacent ones")
        .correcting(&[Model::AtMost], 1..=2)
        .with_formula(|_| Some(("levenshtein", 2)));

    /// [`C21`].
    C21 => standalone::<C21>("c21", "Construction 5: two bits that became one, or one that became two")
        .correcting(&[], 1..=2)
        .with_formula(|_| Some(("c21", 1)));

    /// [`Alternating`].
    Alternating => locating::<Alternating>("alternating", "A fixed row that locates a slip exactly");

    /// [`TwoPosition`].
    TwoPosition => bounded::<TwoPosition>("two-position", "One bit within two positions");

    /// [`RunLimited`](crate::RunLimited).
    RunLimited(code: Box<Spec>) => combinator("A row whose runs are short", || Spec::RunLimited(Spec::Vt.into()))
        .reading(&[Parameter::RunLimit])
        => row_wrapper(code, Some(Locating));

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
    } => combinator("A row that locates a burst, and rows that mend it there", || interleaved(Spec::Vt, Spec::Svt, 3))
        => composed([(&**first, Locating), (rest, Bounded)], |length, params| {
            boxed(Interleaved::<_, _, Dyn, _>::from_fn(
                length,
                &params.clone().with_burst(*b),
                Pivot::at(*pivot..*pivot + 1),
                |length, params| first.locating(length, params),
                |length, params| rest.bounded(length, params),
            ))
        })
        .checking(|| BuildError::check_range("the pivot", *pivot, 0..=check_burst(*b)? - 1));

    /// [`DistinctColumns`](crate::DistinctColumns).
    DistinctColumns {
        /// The two locating rows.
        first: Box<Spec>,
        /// The other rows.
        rest: Box<Spec>,
        /// The burst size.
        b: usize,
    } => combinator("Two locating rows whose columns differ", || Spec::DistinctColumns {
        first: Spec::Vt.into(),
        rest: Spec::TwoPosition.into(),
        b: 3,
    })
        => composed([(&**first, Locating), (rest, Bounded)], |length, params| {
            boxed(DistinctColumns::<_, _, Dyn>::from_fn(
                length,
                &params.clone().with_burst(*b),
                |length, params| first.locating(length, params),
                |length, params| rest.bounded(length, params),
            ))
        })
        .checking(|| BuildError::check_range("the burst size b", *b, 2..=MAX_BURST));

    /// [`Scattered`](crate::Scattered).
    Scattered {
        /// Each row.
        row: Box<Spec>,
        /// The number of lost or added bits.
        b: usize,
        /// The number of neighbouring bits that they lie within.
        span: usize,
    } => combinator("Rows for b lost or added bits among more neighbours", || Spec::Scattered {
        row: Spec::C21.into(),
        b: 2,
        span: 3,
    })
        => composed([(&**row, Whole)], |length, params| {
            let params = params.clone().with_burst(*b);
            boxed(Scattered::<_, Dyn>::from_fn(length, &params, *span, |length, params| row.whole(length, params)))
        })
        .checking(|| check_scattered(row, *b, *span));

    /// [`LevelIntersection`](crate::LevelIntersection).
    LevelIntersection(levels: Vec<Spec>) => combinator("The words of several codes at once", || up_to(3, Spec::Exact))
        => composed(levels.iter().map(|level| (level, Whole)), |length, params| {
            boxed(LevelIntersection::from_fn(length, params, |length, params| {
                levels.iter().map(|level| level.whole(length, params)).collect::<Result<Vec<_>, _>>()
            }))
        })
        .checking(|| BuildError::check_range("the number of levels", levels.len(), 1..=MAX_BURST));

    /// [`Crc`].
    Crc {
        /// The error model.
        model: Model,
        /// The burst size.
        b: usize,
    } => whole::<Crc>("crc", "Error trapping under any model; rarely ambiguous, never wrong")
        .correcting(&[Model::AtMost, Model::Exact, Model::NonConsecutive, Model::Window], 1..=MAX_BURST)
        .reading(&[Parameter::Degree, Parameter::Failure, Parameter::Count, Parameter::Symbol]);

    /// [`Certified`].
    Certified {
        /// The error model.
        model: Model,
        /// The burst size.
        b: usize,
    } => whole::<Certified>("crc-certified", "Error trapping without ambiguity; the encoder tests each word")
        .correcting(&[Model::AtMost, Model::Exact, Model::NonConsecutive], 1..=MAX_BURST)
        .reading(&[Parameter::Degree, Parameter::Failure, Parameter::Count, Parameter::Symbol]);

    /// [`Exact`](crate::Exact), with its burst size.
    Exact(b: usize) => alias("exact", "Construction 2: exactly b bits", |b| {
        interleaved(Spec::RunLimited(Box::new(Spec::Vt)), Spec::Svt, b)
    })
    .correcting(&[Model::Exact], 1..=MAX_BURST)
    .with_formula(|b| Some(("exact", b)));

    /// [`Cheng1`](crate::Cheng1), with its burst size.
    Cheng1(b: usize) => alias("cheng1", "Exactly b bits, with a VT code in each row", |b| {
        interleaved(Spec::Vt, Spec::Vt, b)
    })
    .correcting(&[Model::Exact], 1..=MAX_BURST)
    .with_formula(|b| Some(("cheng1", b)));

    /// [`Cheng2`](crate::Cheng2), with its burst size.
    Cheng2(b: usize) => alias("cheng2", "Exactly b bits, with an alternating first row", |b| {
        interleaved(Spec::Alternating, Spec::TwoPosition, b)
    })
    .correcting(&[Model::Exact], 1..=MAX_BURST)
    .with_formula(|b| Some(("cheng2", b)));

    /// [`Cheng3`](crate::Cheng3), with its burst size.
    Cheng3(b: usize) => alias("cheng3", "Exactly b bits, with two locating rows", |b| {
        Spec::DistinctColumns { first: Box::new(Spec::Vt), rest: Box::new(Spec::TwoPosition), b }
    })
    .correcting(&[Model::Exact], 2..=MAX_BURST)
    .with_formula(|b| Some(("cheng3", b)));

    /// [`AtMost`](crate::AtMost), with its burst size.
    AtMost(b: usize) => alias("at-most", "Construction 4: 1 to b bits", |b| up_to(b, Spec::Exact))
        .correcting(&[Model::AtMost], 1..=MAX_BURST)
        .with_formula(|b| Some(if b < 3 { ("levenshtein", 2) } else { ("at-most", b) }));

    /// [`AtMostBaseline`](crate::AtMostBaseline), with its burst size.
    AtMostBaseline(b: usize) => alias("at-most-baseline", "The paper's baseline for 1 to b bits", |b| {
        up_to(b, Spec::Cheng1)
    })
    .correcting(&[Model::AtMost], 1..=MAX_BURST)
    .with_formula(|b| Some(if b < 2 { ("levenshtein", 2) } else { ("at-most-baseline", b) }));

    /// [`NonConsecutive`](crate::NonConsecutive), with its burst size.
    NonConsecutive(b: usize) => alias(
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
    With(code: Box<Spec>, settings: Settings) => combinator("Settings for the parts", || {
        Spec::Exact(2).with(Settings { run: Some(9), ..Settings::default() })
    })
        => row_wrapper(code, None);

    /// [`SingleEdit`].
    SingleEdit => whole::<SingleEdit>("edit", "One lost, added or flipped bit")
        .correcting(&[Model::Window], 1..=1);

    /// [`DiffVt`].
    DiffVt => whole::<DiffVt>("diff-vt", "Differential VT: one lost or added symbol of 1 to 8 bits")
        .correcting(&[Model::Exact], 1..=1)
        .reading(&[Parameter::Symbol]);

    /// [`Helberg`].
    Helberg => whole::<Helberg>("helberg", "Any t lost or added bits, in a short word; t is 2 unless it is set")
        .correcting(&[], 1..=1)
        .reading(&[Parameter::Count]);

    /// [`CommaFree`], with its burst size.
    CommaFree(b: usize) => whole::<CommaFree>("comma-free", "A baseline after Bours for 1 to b bits")
        .correcting(&[Model::AtMost], 1..=MAX_BURST);

    /// [`Times`](crate::Times), with the number of bursts.
    Times(code: Box<Spec>, count: usize) => combinator("A code for several bursts", || Spec::Times(Spec::Helberg.into(), 2))
        => wrapper(code, |length, params, code| built_for(*count, params, |params| code(length, params)))
        .checking(|| check_count(*count));

    /// [`Aligned`](crate::Aligned), with the bits in a symbol.
    Aligned(code: Box<Spec>, bits: usize) => combinator("A code over symbols of several bits", for_bases)
        => wrapper(code, |length, params, code| boxed(Aligned::from_fn(length, params, *bits, code)))
        .checking(|| check_symbol(*bits));

    /// [`MaxRun`](crate::MaxRun), with the longest run.
    MaxRun(code: Box<Spec>, most: usize) => combinator("Words without a long run of one symbol", || {
        Spec::MaxRun(for_bases().into(), 3)
    })
        => wrapper(code, |length, params, code| boxed(MaxRun::from_fn(length, params, *most, code)));

    /// [`GcShare`](crate::GcShare), with the least and the greatest percentage.
    GcShare(code: Box<Spec>, least: usize, most: usize) => combinator("Strands with a given percentage of G and C", || {
        Spec::GcShare(for_bases().into(), 40, 60)
    })
        => wrapper(code, |length, params, code| boxed(GcShare::from_fn(length, params, *least..=*most, code)));

    /// [`Matched`](crate::Matched).
    Matched(code: Box<Spec>) => combinator("An encoder that spends one bit in place of a seed", || {
        Spec::Matched(Spec::Certified { model: Model::Exact, b: 2 }.into())
    })
        => wrapper(code, |length, params, code| boxed(Matched::from_fn(length, params, code)));

    /// [`Tree`], with its bits of checks.
    Tree(redundancy: usize) => whole::<Tree>("tree", "Checks along the word, for any number of errors; decoded by probability")
        .correcting(&[], 0..=MAX_LENGTH);

    /// [`WithoutRivals`](crate::WithoutRivals).
    WithoutRivals(code: Box<Spec>) => combinator("Only the words that cannot be confused with another", || without_rivals(2))
        .reading(&[Parameter::Failure])
        => wrapper(code, |length, params, code| boxed(WithoutRivals::from_fn(length, params, code)));

    /// [`ExactCertified`](crate::ExactCertified), with its burst size.
    ExactCertified(b: usize) => alias("exact-certified", "Exactly b bits, nearest the bound; the encoder tests each word", |b| {
        Spec::Matched(without_rivals(b).into())
    })
    .correcting(&[Model::Exact], 1..=MAX_BURST);

    /// [`PatternLocator`].
    PatternLocator => burst_locator::<PatternLocator>("pattern-locator", "Tells where a burst was, by a pattern that comes often");

    /// [`Located`](crate::Located).
    Located {
        /// The part that locates the burst.
        locator: Box<Spec>,
        /// Each row.
        rest: Box<Spec>,
        /// The largest burst size.
        b: usize,
    } => combinator("A locator, and rows for each size of burst that mend it there", || located(2))
        => composed([(&**locator, BurstLocator), (rest, Bounded)], |length, params| {
            boxed(Located::<_, _, Dyn>::from_fn(
                length,
                &params.clone().with_burst(*b),
                |length, params| locator.burst_locator(length, params),
                |length, params| rest.bounded(length, params),
            ))
        })
        .checking(|| check_burst(*b));

    /// [`LenzPolyanskii`](crate::LenzPolyanskii), with its burst size.
    LenzPolyanskii(b: usize) => alias("lenz-polyanskii", "1 to b bits, with one locator for all sizes", located)
        .correcting(&[Model::AtMost], 1..=MAX_BURST);

    /// [`Claiming`](crate::Claiming), for the model [`Replacing`](crate::Replacing).
    Claiming {
        /// The interleaved code.
        rows: Box<Spec>,
        /// The t bits that a burst loses, and the s bits that it adds.
        replacing: (usize, usize),
    } => combinator("Interleaved rows for a burst that loses t bits and adds s", || Spec::Claiming {
        rows: interleaved(Spec::C21, Spec::C21, 2).into(),
        replacing: (3, 1),
    })
        => composed([(&**rows, Whole)], |length, params| {
            rows.claiming(length, params, Bursts::replacing(replacing.0, replacing.1)?.under(params)?)
        })
        .checking(|| Bursts::replacing(check_burst(replacing.0)?, replacing.1).and(rows.claimable_rows()).map(|(.., count)| count));
}

fn is_zero(value: &usize) -> bool {
    *value == 0
}

fn for_bases() -> Spec {
    Spec::Aligned(Spec::DiffVt.into(), 2)
}

fn check_scattered(row: &Spec, b: usize, span: usize) -> Result<usize, BuildError> {
    BuildError::check_range("the span", span, check_burst(b)?..=MAX_BURST)?;
    // The spec of the row is built once for each of the b rows, so nesting these two there would multiply the time.
    match row.any_part(&|part| matches!(part, Spec::Scattered { .. } | Spec::LevelIntersection(_)))
    {
        true => Err(BuildError::Invalid(format!(
            "{row} has levels or scattered rows, so it cannot be a scattered row"
        ))),
        false => Ok(span),
    }
}

fn interleaved(first: Spec, rest: Spec, b: usize) -> Spec {
    Spec::Interleaved { first: Box::new(first), rest: Box::new(rest), b, pivot: 0 }
}

fn without_rivals(b: usize) -> Spec {
    Spec::WithoutRivals(interleaved(Spec::Vt, Spec::Svt, b).into())
}

fn located(b: usize) -> Spec {
    Spec::Located { locator: Spec::PatternLocator.into(), rest: Spec::Svt.into(), b }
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
