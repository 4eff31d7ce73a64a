//! What a header can make the reader spend.

use crate::*;
use burst_codes::{Combinator, NamedCode, Spec};
use burst_stream::Advice;

#[test]
fn a_code_past_the_budget_is_refused_and_opens_with_a_larger_one() {
    let stream = protect(&block_code("AtMost(64)", 30_000), b"costly");
    let refusal = Decoder::new().with_budget(1 << 20).decode_all(&stream);
    let Err(StreamError::Code(BuildError::TooCostly { cost, .. })) = refusal else {
        panic!("{refusal:?}")
    };
    assert_eq!(Decoder::new().with_budget(2 << cost).decode_all(&stream).unwrap(), b"costly");
    assert_eq!(Decoder::new().decode_all(&stream).unwrap(), b"costly");

    let crc = |b| Box::new(Spec::Crc { model: Model::Exact, b });
    let rows = Spec::LevelIntersection(
        (30..=64).map(|b| Spec::Scattered { row: crc(1), b, span: 64 }).collect(),
    );
    let header = crate::forged::header(1, 1 << 20, 14, &serde_json::to_string(&rows).unwrap());
    assert!(matches!(
        Decoder::new().decode_all(&header),
        Err(StreamError::Code(BuildError::TooCostly { .. }))
    ));
}

/// One spec of each kind that can stand alone, with its kind's name.
fn each_kind_of_spec() -> Vec<(&'static str, CodeSpec)> {
    let named = NamedCode::all().map(|code| {
        let size = 3.clamp(*code.sizes().start(), *code.sizes().end());
        (code.type_name(), code.spec(code.models().first().copied().unwrap_or(Model::Exact), size))
    });
    let combinators = Combinator::all().map(|kind| (kind.type_name(), kind.example()));
    let at_some_length = |(name, spec): (_, Spec)| {
        let code = [480, 24].into_iter().find_map(|n| CodeSpec::new(n, spec.clone()).ok())?;
        Some((name, code))
    };
    named.chain(combinators).filter_map(at_some_length).collect()
}

#[test]
fn the_writer_and_the_reader_take_the_codes_that_releases_took_and_refuse_the_rest_unbuilt() {
    let released = "AtMost AtMostBaseline C21 Certified Cheng1 Cheng2 Cheng3 CommaFree Crc DiffVt \
        DistinctColumns Exact Interleaved LevelIntersection Levenshtein NonConsecutive RunLimited \
        Scattered SingleEdit Vt With";
    let mut taken = Vec::new();
    let mut refused = 0;
    for (name, code) in each_kind_of_spec() {
        let refusal = match BlockCode::from_spec(&code) {
            Ok(block) => {
                assert_eq!(Decoder::new().decode_all(&protect(&block, b"x")).unwrap(), b"x");
                taken.push(name);
                continue;
            }
            Err(refusal) => refusal,
        };
        assert!(refusal.to_string().contains("cannot be a stream's block code"), "{refusal}");
        // With a budget of one step, any attempt to build the code would give another error.
        let nested = Spec::LevelIntersection(vec![Spec::Vt, code.spec().clone()]);
        for spec in [code.spec(), &nested] {
            let text = serde_json::to_string(spec).unwrap();
            let header = crate::forged::header(1, 1 << 23, 14, &text);
            assert_eq!(Decoder::new().with_budget(1).decode_all(&header), Err(refusal.clone()));
        }
        refused += 1;
    }
    taken.sort_unstable();
    assert_eq!(taken.join(" "), released);
    assert!(refused >= 12, "{refused}");
}

#[test]
fn nesting_does_not_double_the_cost_of_building() {
    let built = std::cell::Cell::new(0);
    fn nested(
        depth: usize,
        params: &Params,
        built: &std::cell::Cell<usize>,
    ) -> Result<Box<dyn BurstCode>, BuildError> {
        if depth == 0 {
            built.set(built.get() + 1);
            return Ok(Box::new(Vt::build(100, params)?));
        }
        Ok(Box::new(LevelIntersection::from_fn(100, params, |_, params| {
            Ok(vec![nested(depth - 1, params, built)?])
        })?))
    }
    nested(9, &Params::new(), &built).unwrap();
    assert_eq!(built.get(), 10);
}

#[test]
fn a_search_that_is_cut_short_says_so() {
    let (code, file) =
        (BlockCode::custom("own", 1 << 15, Code::<AtMost<U8>>::new).unwrap(), noise(20_000, 1));
    let mut stream = protect(&code, &file);
    // With both of its markers gone, a block can only be guessed at.
    let starts = markers(&stream);
    stream.insert(starts[4] + 3, 0);
    stream.insert(starts[3] + 3, 0);
    let with = |budget| {
        let code = code.clone();
        salvage(
            Decoder::new().with_budget(budget).with_codes(move |_, _| Some(Ok(code.clone()))),
            &stream,
            999,
        )
    };
    assert_eq!(with(1 << 15).2.advice(), Some(Advice::Budget));
    assert!(with(Decoder::DEFAULT_BUDGET).0 == file);
}
