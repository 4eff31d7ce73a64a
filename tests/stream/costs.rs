//! What a header can make the reader spend.

use crate::*;
use burst_codes::Spec;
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
