//! Random compositions of the library's parts.

use burst_codes::{CodeSpec, Model, NamedCode, Parameter, Role, Settings, Spec};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::strategy::Union;

fn limited(code: Spec) -> Spec {
    Spec::RunLimited(Box::new(code))
}

fn single() -> impl Strategy<Value = Spec> {
    let can_be_anything =
        |code: &&NamedCode| code.roles().starts_with(&[Role::Whole, Role::Locating]);
    select(
        NamedCode::all()
            .filter(can_be_anything)
            .map(|code| code.spec(Model::Exact, 1))
            .collect::<Vec<_>>(),
    )
}

/// The named codes that take a burst size, and are made for `model` alone. Those with `WithoutRivals` or `Located` are
/// left out: users' tests rely on what is drawn, for example on its being a stream's block code.
fn constructions(model: Model) -> impl Iterator<Item = &'static NamedCode> {
    NamedCode::all().filter(move |code| {
        let is_tested = |part: &Spec| matches!(part, Spec::WithoutRivals(_) | Spec::Located { .. });
        code.models() == [model]
            && code.parameters().contains(&Parameter::Burst)
            && !code.spec(model, 1).any_part(&is_tested)
    })
}

/// A code for a burst of exactly `b` bits.
fn exact_level(b: usize) -> impl Strategy<Value = Spec> {
    let first =
        prop_oneof![3 => single().prop_map(limited), 1 => single(), 1 => Just(Spec::Alternating)];
    let rest = prop_oneof![3 => Just(Spec::Svt), 1 => single(), 1 => single().prop_map(limited)];
    let interleaved = (first, rest, 0..b).prop_map(move |(first, rest, pivot)| Spec::Interleaved {
        first: Box::new(first),
        rest: Box::new(rest),
        b,
        pivot,
    });
    let pair = (single(), select(vec![Spec::TwoPosition, Spec::Svt])).prop_map(
        move |(first, rest)| match b {
            1 => first,
            _ => Spec::DistinctColumns { first: Box::new(first), rest: Box::new(rest), b },
        },
    );
    let scattered =
        (b..=2 * b).prop_map(move |span| Spec::Scattered { row: Box::new(Spec::C21), b, span });
    let certified = Just(Spec::Certified { model: Model::Exact, b });
    let named = constructions(Model::Exact).filter(|code| code.sizes().contains(&b));
    let named = select(named.map(|code| code.spec(Model::Exact, b)).collect::<Vec<_>>());
    prop_oneof![8 => interleaved, 2 => named, 2 => pair, 2 => scattered, 1 => certified]
}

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
    let levels = subsequence((1..=7).collect::<Vec<usize>>(), 1..=3)
        .prop_flat_map(|sizes| sizes.into_iter().map(exact_level).collect::<Vec<_>>())
        .prop_map(Spec::LevelIntersection);
    let named = Union::new([Model::AtMost, Model::NonConsecutive].into_iter().flat_map(|model| {
        constructions(model).map(move |code| {
            (*code.sizes().start()..=6.min(*code.sizes().end()))
                .prop_map(move |b| code.spec(model, b))
        })
    }));
    let spec = prop_oneof![4 => (1..=8_usize).prop_flat_map(exact_level), 3 => levels, 1 => named];
    let at_length = |(spec, run, length): (Spec, Option<usize>, usize)| {
        let mut settings = Settings::default();
        settings.run = run;
        let composed = CodeSpec::new(length, spec.with(settings)).ok()?;
        // Constraints can contradict each other, as an alternating row and a run limit across it do.
        let family = composed.spec().build(length, &Default::default()).ok()?;
        let constraint = family.constraint().ok()?;
        let bears_tight_runs = constraint.limited_rows().len() <= 1 && family.seed_bits() == 0;
        (constraint.seed_bits() == 0 && (run.is_none() || bears_tight_runs)).then_some(composed)
    };
    (spec, prop::option::weighted(0.3, 1..=6_usize), 8..=300_usize)
        .prop_filter_map("it has no words to test", at_length)
}
