//! Random compositions of the library's parts.

use burst_codes::{CodeSpec, Model, NamedCode, Parameter, Params, Role, Settings, Spec};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::strategy::Union;
use std::ops::RangeInclusive;

const LENGTHS: RangeInclusive<usize> = 8..=300;

/// The burst sizes of a code for one size, and those of the levels of an intersection.
const BURST_SIZES: RangeInclusive<usize> = 1..=8;
const LEVEL_SIZES: RangeInclusive<usize> = 1..=7;

const LEVELS: RangeInclusive<usize> = 1..=3;

/// A named code for several burst sizes has a level for each, so its longest burst is kept short.
const LONGEST_NAMED_BURST: usize = 6;

/// Run limits below the paper's make windows narrow, so that an error by one shows.
const TIGHT_RUN_LIMITS: RangeInclusive<usize> = 1..=6;
const TIGHT_RUN_CHANCE: f64 = 0.3;

/// Sound, zero-error compositions, each with a length of 8 to 300 bits: swapped rows and pivots,
/// tight run limits, and intersections over any set of burst sizes. Not all have a fast encoder.
///
/// ```
/// use burst_lab::kit::{Kit, compositions};
/// use burst_lab::proptest::prelude::*;
///
/// proptest!(ProptestConfig::with_cases(4), |(composed in compositions())| {
///     let kit = Kit::new().with_cases(4).with_lengths(composed.length()..=composed.length());
///     kit.burst_code(|length, params| composed.spec().build(length, params))?;
/// });
/// ```
pub fn compositions() -> impl Strategy<Value = CodeSpec> {
    let spec = prop_oneof![
        4 => BURST_SIZES.prop_flat_map(exact_level),
        3 => intersection(),
        1 => named_for_several_sizes(),
    ];
    let run_limit = prop::option::weighted(TIGHT_RUN_CHANCE, TIGHT_RUN_LIMITS);
    (spec, run_limit, LENGTHS)
        .prop_filter_map("it has no words to test", |(spec, run_limit, length)| {
            with_words_to_test(spec, run_limit, length)
        })
}

/// `spec` at `length`, if it can be built and the kit is sure to find words that it admits.
fn with_words_to_test(spec: Spec, run_limit: Option<usize>, length: usize) -> Option<CodeSpec> {
    let mut settings = Settings::default();
    settings.run = run_limit;
    let composed = CodeSpec::new(length, spec.with(settings)).ok()?;
    let family = composed.spec().build(length, &Params::new()).ok()?;
    // Constraints can contradict each other, as an alternating row and a run limit across it do.
    let constraint = family.constraint().ok()?;
    if constraint.seed_bits() > 0 {
        return None;
    }
    let bears_tight_runs = constraint.limited_rows().len() <= 1 && family.seed_bits() == 0;
    if run_limit.is_some() && !bears_tight_runs {
        return None;
    }
    Some(composed)
}

/// An intersection of codes for different burst sizes.
fn intersection() -> impl Strategy<Value = Spec> {
    subsequence(Vec::from_iter(LEVEL_SIZES), LEVELS)
        .prop_flat_map(|sizes| sizes.into_iter().map(exact_level).collect::<Vec<_>>())
        .prop_map(Spec::LevelIntersection)
}

/// A named code that corrects bursts of several sizes.
fn named_for_several_sizes() -> impl Strategy<Value = Spec> {
    let mut choices = Vec::new();
    for model in [Model::AtMost, Model::NonConsecutive] {
        for code in constructions(model) {
            let sizes = *code.sizes().start()..=LONGEST_NAMED_BURST.min(*code.sizes().end());
            choices.push(sizes.prop_map(move |burst| code.spec(model, burst)));
        }
    }
    Union::new(choices)
}

/// A code for a burst of exactly `b` bits.
fn exact_level(b: usize) -> impl Strategy<Value = Spec> {
    let named: Vec<Spec> = constructions(Model::Exact)
        .filter(|code| code.sizes().contains(&b))
        .map(|code| code.spec(Model::Exact, b))
        .collect();
    let scattered =
        (b..=2 * b).prop_map(move |span| Spec::Scattered { row: Box::new(Spec::C21), b, span });
    prop_oneof![
        8 => interleaved(b),
        2 => select(named),
        2 => distinct_columns(b),
        2 => scattered,
        1 => Just(Spec::Certified { model: Model::Exact, b }),
    ]
}

fn interleaved(b: usize) -> impl Strategy<Value = Spec> {
    let first = prop_oneof![3 => limited_row(), 1 => row(), 1 => Just(Spec::Alternating)];
    let rest = prop_oneof![3 => Just(Spec::Svt), 1 => row(), 1 => limited_row()];
    (first, rest, 0..b).prop_map(move |(first, rest, pivot)| Spec::Interleaved {
        first: Box::new(first),
        rest: Box::new(rest),
        b,
        pivot,
    })
}

fn distinct_columns(b: usize) -> impl Strategy<Value = Spec> {
    let rest = select(vec![Spec::TwoPosition, Spec::Svt]);
    (row(), rest).prop_map(move |(first, rest)| {
        // The combinator needs two rows, and a single row is a code by itself.
        if b == 1 {
            return first;
        }
        Spec::DistinctColumns { first: Box::new(first), rest: Box::new(rest), b }
    })
}

/// A code for one slip that can be any row, and also a whole code.
fn row() -> impl Strategy<Value = Spec> {
    let codes: Vec<Spec> = NamedCode::all()
        .filter(|code| code.roles().starts_with(&[Role::Whole, Role::Locating]))
        .map(|code| code.spec(Model::Exact, 1))
        .filter(|spec| !is_left_out(spec))
        .collect();
    select(codes)
}

fn limited_row() -> impl Strategy<Value = Spec> {
    row().prop_map(|code| Spec::RunLimited(Box::new(code)))
}

/// The named codes that take a burst size, and are made for `model` alone.
fn constructions(model: Model) -> impl Iterator<Item = &'static NamedCode> {
    NamedCode::all().filter(move |code| {
        code.models() == [model]
            && code.parameters().contains(&Parameter::Burst)
            && !code.spec(model, 1).any_part(&is_left_out)
    })
}

/// Whether a code with this `part` is never drawn. Users' tests rely on what is drawn, for example
/// on its being a stream's block code.
fn is_left_out(part: &Spec) -> bool {
    matches!(part, Spec::WithoutRivals(_) | Spec::Located { .. } | Spec::DiffVt)
}
