//! The table of named codes, and the compositions that the named constructions stand for.

use super::named::{Builder, NamedCode, Variant};
use super::roles::Parameter;
use super::variants::Spec;
use crate::components::{
    Alternating, C21, Certified, CommaFree, Crc, DiffSvt, DiffVt, Helberg, Levenshtein,
    PatternLocator, SingleEdit, Svt, Tree, TwoPosition, Vt,
};
use crate::error::BuildError;
use crate::params::{MAX_BURST, MAX_LENGTH, Model};
use alloc::vec;

impl NamedCode {
    /// All named codes. Later releases add more at the end.
    pub fn all() -> impl Iterator<Item = &'static Self> + Clone {
        CODES.iter()
    }

    /// The code with this [name](Self::name) or [type name](Self::type_name), in any letter case.
    pub fn find(name: &str) -> Option<&'static Self> {
        Self::all().find(|code| {
            code.name.eq_ignore_ascii_case(name) || code.type_name.eq_ignore_ascii_case(name)
        })
    }
}

/// What a row has unless it says otherwise. Each row gives the first five fields itself.
const DEFAULTS: NamedCode = NamedCode {
    name: "",
    type_name: "",
    description: "",
    variant: Variant::Plain(|| Spec::Vt),
    builder: Builder::standalone::<Vt>(),
    models: &[],
    sizes: 1..=1,
    counts_symbols: false,
    too_long: None,
    settings: &[],
    formula: |_| None,
};

/// The named codes, in the order of their variants.
static CODES: &[NamedCode] = &[
    NamedCode {
        name: "vt",
        type_name: "Vt",
        description: "Varshamov-Tenengolts: one bit",
        variant: Variant::Plain(|| Spec::Vt),
        builder: Builder::standalone::<Vt>(),
        models: &[Model::Exact],
        settings: &[Parameter::Modulus],
        formula: |_| Some(("vt", 1)),
        ..DEFAULTS
    },
    NamedCode {
        name: "svt",
        type_name: "Svt",
        description: "Shifted VT: one bit within a window",
        variant: Variant::Plain(|| Spec::Svt),
        builder: Builder::bounded::<Svt>(),
        settings: &[Parameter::Window],
        ..DEFAULTS
    },
    NamedCode {
        name: "levenshtein",
        type_name: "Levenshtein",
        description: "One bit, or two adjacent ones",
        variant: Variant::Plain(|| Spec::Levenshtein),
        builder: Builder::standalone::<Levenshtein>(),
        models: &[Model::AtMost],
        sizes: 1..=2,
        formula: |_| Some(("levenshtein", 2)),
        ..DEFAULTS
    },
    NamedCode {
        name: "c21",
        type_name: "C21",
        description: "Construction 5: two bits that became one, or one that became two",
        variant: Variant::Plain(|| Spec::C21),
        builder: Builder::standalone::<C21>(),
        sizes: 1..=2,
        formula: |_| Some(("c21", 1)),
        ..DEFAULTS
    },
    NamedCode {
        name: "alternating",
        type_name: "Alternating",
        description: "A fixed row that locates a slip exactly",
        variant: Variant::Plain(|| Spec::Alternating),
        builder: Builder::locating::<Alternating>(),
        ..DEFAULTS
    },
    NamedCode {
        name: "two-position",
        type_name: "TwoPosition",
        description: "One bit within two positions",
        variant: Variant::Plain(|| Spec::TwoPosition),
        builder: Builder::bounded::<TwoPosition>(),
        ..DEFAULTS
    },
    NamedCode {
        name: "crc",
        type_name: "Crc",
        description: "Error trapping under any model; rarely ambiguous, never wrong",
        variant: Variant::WithModelAndBurst(|model, b| Spec::Crc { model, b }),
        builder: Builder::whole::<Crc>(),
        models: &[Model::AtMost, Model::Exact, Model::NonConsecutive, Model::Window],
        sizes: 1..=MAX_BURST,
        settings: &[Parameter::Degree, Parameter::Failure, Parameter::Count, Parameter::Symbol],
        ..DEFAULTS
    },
    NamedCode {
        name: "crc-certified",
        type_name: "Certified",
        description: "Error trapping without ambiguity; the encoder tests each word",
        variant: Variant::WithModelAndBurst(|model, b| Spec::Certified { model, b }),
        builder: Builder::whole::<Certified>(),
        models: &[Model::AtMost, Model::Exact, Model::NonConsecutive],
        sizes: 1..=MAX_BURST,
        settings: &[Parameter::Degree, Parameter::Failure, Parameter::Count, Parameter::Symbol],
        ..DEFAULTS
    },
    NamedCode {
        name: "exact",
        type_name: "Exact",
        description: "Construction 2: exactly b bits",
        variant: Variant::WithBurst(Spec::Exact),
        builder: Builder::Alias(|b| interleaved(Spec::RunLimited(Spec::Vt.into()), Spec::Svt, b)),
        models: &[Model::Exact],
        sizes: 1..=MAX_BURST,
        formula: |b| Some(("exact", b)),
        ..DEFAULTS
    },
    NamedCode {
        name: "cheng1",
        type_name: "Cheng1",
        description: "Exactly b bits, with a VT code in each row",
        variant: Variant::WithBurst(Spec::Cheng1),
        builder: Builder::Alias(|b| interleaved(Spec::Vt, Spec::Vt, b)),
        models: &[Model::Exact],
        sizes: 1..=MAX_BURST,
        formula: |b| Some(("cheng1", b)),
        ..DEFAULTS
    },
    NamedCode {
        name: "cheng2",
        type_name: "Cheng2",
        description: "Exactly b bits, with an alternating first row",
        variant: Variant::WithBurst(Spec::Cheng2),
        builder: Builder::Alias(|b| interleaved(Spec::Alternating, Spec::TwoPosition, b)),
        models: &[Model::Exact],
        sizes: 1..=MAX_BURST,
        formula: |b| Some(("cheng2", b)),
        ..DEFAULTS
    },
    NamedCode {
        name: "cheng3",
        type_name: "Cheng3",
        description: "Exactly b bits, with two locating rows",
        variant: Variant::WithBurst(Spec::Cheng3),
        builder: Builder::Alias(|b| Spec::DistinctColumns {
            first: Spec::Vt.into(),
            rest: Spec::TwoPosition.into(),
            b,
        }),
        models: &[Model::Exact],
        sizes: 2..=MAX_BURST,
        formula: |b| Some(("cheng3", b)),
        ..DEFAULTS
    },
    NamedCode {
        name: "at-most",
        type_name: "AtMost",
        description: "Construction 4: 1 to b bits",
        variant: Variant::WithBurst(Spec::AtMost),
        builder: Builder::Alias(|b| up_to(b, Spec::Exact)),
        models: &[Model::AtMost],
        sizes: 1..=MAX_BURST,
        formula: |b| Some(if b < 3 { ("levenshtein", 2) } else { ("at-most", b) }),
        ..DEFAULTS
    },
    NamedCode {
        name: "at-most-baseline",
        type_name: "AtMostBaseline",
        description: "The paper's baseline for 1 to b bits",
        variant: Variant::WithBurst(Spec::AtMostBaseline),
        builder: Builder::Alias(|b| up_to(b, Spec::Cheng1)),
        models: &[Model::AtMost],
        sizes: 1..=MAX_BURST,
        formula: |b| Some(if b < 2 { ("levenshtein", 2) } else { ("at-most-baseline", b) }),
        ..DEFAULTS
    },
    NamedCode {
        name: "non-consecutive",
        type_name: "NonConsecutive",
        description: "Constructions 6 and 7: any of b neighbouring bits, for b up to 4",
        variant: Variant::WithBurst(Spec::NonConsecutive),
        builder: Builder::Alias(non_consecutive),
        models: &[Model::NonConsecutive],
        sizes: 1..=4,
        too_long: Some(BuildError::NonConsecutiveTooLong),
        formula: non_consecutive_formula,
        ..DEFAULTS
    },
    NamedCode {
        name: "edit",
        type_name: "SingleEdit",
        description: "One lost, added or flipped bit",
        variant: Variant::Plain(|| Spec::SingleEdit),
        builder: Builder::whole::<SingleEdit>(),
        models: &[Model::Window],
        ..DEFAULTS
    },
    NamedCode {
        name: "diff-vt",
        type_name: "DiffVt",
        description: "Differential VT: one lost or added symbol of any alphabet",
        variant: Variant::Plain(|| Spec::DiffVt),
        builder: Builder::standalone::<DiffVt>(),
        models: &[Model::Exact],
        settings: &[Parameter::Symbol],
        ..DEFAULTS
    },
    NamedCode {
        name: "helberg",
        type_name: "Helberg",
        description: "Any t lost or added bits, in a short word; t is 2 unless it is set",
        variant: Variant::Plain(|| Spec::Helberg),
        builder: Builder::whole::<Helberg>(),
        settings: &[Parameter::Count],
        ..DEFAULTS
    },
    NamedCode {
        name: "comma-free",
        type_name: "CommaFree",
        description: "A baseline after Bours for 1 to b bits",
        variant: Variant::WithBurst(Spec::CommaFree),
        builder: Builder::whole::<CommaFree>(),
        models: &[Model::AtMost],
        sizes: 1..=MAX_BURST,
        ..DEFAULTS
    },
    NamedCode {
        name: "tree",
        type_name: "Tree",
        description: "Checks along the word, for any number of errors; decoded by probability",
        variant: Variant::WithRedundancy(Spec::Tree),
        builder: Builder::whole::<Tree>(),
        sizes: 0..=MAX_LENGTH,
        ..DEFAULTS
    },
    NamedCode {
        name: "exact-certified",
        type_name: "ExactCertified",
        description: "Exactly b bits, nearest the bound; the encoder tests each word",
        variant: Variant::WithBurst(Spec::ExactCertified),
        builder: Builder::Alias(|b| Spec::Matched(without_rivals(b).into())),
        models: &[Model::Exact],
        sizes: 1..=MAX_BURST,
        ..DEFAULTS
    },
    NamedCode {
        name: "pattern-locator",
        type_name: "PatternLocator",
        description: "Tells where a burst was, by a pattern that comes often",
        variant: Variant::Plain(|| Spec::PatternLocator),
        builder: Builder::burst_locator::<PatternLocator>(),
        ..DEFAULTS
    },
    NamedCode {
        name: "lenz-polyanskii",
        type_name: "LenzPolyanskii",
        description: "1 to b bits, with one locator for all sizes",
        variant: Variant::WithBurst(Spec::LenzPolyanskii),
        builder: Builder::Alias(located),
        models: &[Model::AtMost],
        sizes: 1..=MAX_BURST,
        ..DEFAULTS
    },
    NamedCode {
        name: "diff-svt",
        type_name: "DiffSvt",
        description: "Shifted differential VT: one symbol within a window",
        variant: Variant::Plain(|| Spec::DiffSvt),
        builder: Builder::bounded::<DiffSvt>(),
        settings: &[Parameter::Window, Parameter::Symbol],
        ..DEFAULTS
    },
    NamedCode {
        name: "exact-symbols",
        type_name: "ExactSymbols",
        description: "Construction 2 with rows of symbols: exactly b symbols of any alphabet",
        variant: Variant::WithBurst(Spec::ExactSymbols),
        builder: Builder::Alias(|b| {
            interleaved(Spec::RunLimited(Spec::DiffVt.into()), Spec::DiffSvt, b)
        }),
        models: &[Model::Exact],
        sizes: 1..=MAX_BURST,
        counts_symbols: true,
        ..DEFAULTS
    },
    NamedCode {
        name: "exact-symbols-certified",
        type_name: "ExactSymbolsCertified",
        description: "Exactly b symbols, nearest the bound; the encoder tests each word",
        variant: Variant::WithBurst(Spec::ExactSymbolsCertified),
        builder: Builder::Alias(|b| {
            let rows = interleaved(Spec::DiffVt, Spec::DiffSvt, b);
            Spec::Matched(Spec::WithoutRivals(rows.into()).into())
        }),
        models: &[Model::Exact],
        sizes: 1..=MAX_BURST,
        counts_symbols: true,
        ..DEFAULTS
    },
];

pub(super) fn interleaved(first: Spec, rest: Spec, b: usize) -> Spec {
    Spec::Interleaved { first: first.into(), rest: rest.into(), b, pivot: 0 }
}

pub(super) fn without_rivals(b: usize) -> Spec {
    Spec::WithoutRivals(interleaved(Spec::Vt, Spec::Svt, b).into())
}

pub(super) fn located(b: usize) -> Spec {
    Spec::Located { locator: Spec::PatternLocator.into(), rest: Spec::Svt.into(), b }
}

/// Levenshtein's code for bursts of one or two bits, and a `level` for each size from 3 to `b`.
pub(super) fn up_to(b: usize, level: fn(usize) -> Spec) -> Spec {
    let mut levels = vec![Spec::Levenshtein];
    levels.extend((3..=b).map(level));
    Spec::LevelIntersection(levels)
}

/// One level for each number of the `b` neighbouring bits that can be lost.
fn non_consecutive(b: usize) -> Spec {
    match b {
        1 => Spec::Vt,
        2 => Spec::Levenshtein,
        _ => {
            let scattered = |lost| Spec::Scattered { row: Spec::C21.into(), b: lost, span: b };
            let mut levels = vec![Spec::Vt];
            levels.extend((2..b).map(scattered));
            levels.push(Spec::Exact(b));
            Spec::LevelIntersection(levels)
        }
    }
}

fn non_consecutive_formula(b: usize) -> Option<(&'static str, usize)> {
    let name = match b {
        1 => "vt",
        2 => "levenshtein",
        3 => "non-consecutive-3",
        4 => "non-consecutive-4",
        _ => return None,
    };
    Some((name, b))
}
