//! Run-time compositions.

use crate::common::*;
use burst_codes::prelude::*;
use burst_codes::{CodeSpec, Spec};

fn same_words<F: BurstCode + Build>(text: &str, rust_type: &str) {
    let (fixed, boxed) = (Code::<F>::new(777).unwrap(), code(text, 777));
    assert_eq!(spec(text).to_string(), rust_type);
    for message in awkward_messages(fixed.message_len()) {
        assert_eq!(fixed.encode(&message), boxed.encode(&message), "{text}");
    }
    let described = CodeSpec::new(777, spec(text)).unwrap();
    assert_eq!(ron::from_str::<CodeSpec>(&ron::to_string(&described).unwrap()).unwrap(), described);
    assert_eq!(
        serde_json::from_str::<CodeSpec>(&serde_json::to_string(&described).unwrap()).unwrap(),
        described
    );
}

/// The type that a spec prints is one that compiles, and it gives the same codewords.
macro_rules! mirrors {
    ($($text:literal => $alias:ty, $printed:ty;)*) => {$(
        let printed = stringify!($printed).split_whitespace().collect::<String>().replace(',', ", ");
        same_words::<$alias>($text, &printed);
        same_words::<$printed>($text, &printed);
    )*};
}

#[test]
fn specs_mirror_types() {
    mirrors! {
        "Exact(4)" => Exact<U4>, Interleaved<RunLimited<Vt>, Svt, U4>;
        "Cheng1(3)" => Cheng1<U3>, Interleaved<Vt, Vt, U3>;
        "Cheng2(3)" => Cheng2<U3>, Interleaved<Alternating, TwoPosition, U3>;
        "Cheng3(3)" => Cheng3<U3>, DistinctColumns<Vt, TwoPosition, U3>;
        "AtMost(4)" => AtMost<U4>, LevelIntersection<(Levenshtein, Exact<U3>, Exact<U4>)>;
        "AtMostBaseline(3)" => AtMostBaseline<U3>, LevelIntersection<(Levenshtein, Cheng1<U3>)>;
        "NonConsecutive(2)" => NonConsecutive<U2>, Levenshtein;
        "NonConsecutive(3)" => NonConsecutive<U3>, LevelIntersection<(Vt, Scattered<C21, U2, U3>, Exact<U3>)>;
        "Crc(model: AnyEdit, b: 9)" => Crc<AnyEdit<U9>>, Crc<AnyEdit<U9>>;
    }
    same_words::<Interleaved<Vt, C21, U3, Pivot<U2>>>(
        "Interleaved(first: Vt, rest: C21, b: 3, pivot: 2)",
        "Interleaved<Vt, C21, U3, Pivot<U2>>",
    );
}

#[test]
fn settings_further_out_override() {
    let text =
        "Interleaved(first: With(RunLimited(Vt), (run: 4)), rest: With(Svt, (window: 7)), b: 2)";
    assert_eq!(family(text, 40).moduli(), [21, 7, 2]);
    assert_eq!(family(&format!("With({text}, (window: 5))"), 40).moduli(), [21, 5, 2]);
    let with = spec("With(Vt, (modulus: 99))");
    assert_eq!(ron::to_string(&with).unwrap(), "With(Vt,(modulus:99))");
    assert_eq!(serde_json::to_string(&with).unwrap(), r#"{"With":["Vt",{"modulus":99}]}"#);
}

#[test]
fn deserialising_validates() {
    let deep = format!("{}Vt{}", "LevelIntersection([".repeat(30), "])".repeat(30));
    let mistakes = [
        ("Exact(0)", "b is 0"),
        ("AtMost(4000000000)", "must be from 1 to 64"),
        ("NonConsecutive(5)", "stop at b = 4"),
        ("Interleaved(first: Svt, rest: Svt, b: 2)", "Svt cannot locate"),
        ("Interleaved(first: Vt, rest: Exact(2), b: 2)", "cannot be a row"),
        ("Interleaved(first: Vt, rest: Vt, b: 2, pivot: 2)", "the pivot is 2"),
        ("Interleaved(first: Vt, rest: Vt, b: 2, run: 2)", "run"),
        ("LevelIntersection([])", "number of levels is 0"),
        ("LevelIntersection([Svt])", "Svt is a row code"),
        ("Scattered(row: AtMost(3), b: 2, span: 3)", "cannot be a scattered row"),
        (&deep, "depth"),
    ];
    for (text, cause) in mistakes {
        let message = ron::from_str::<Spec>(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
    let narrow = ron::from_str::<CodeSpec>("(n: 1024, code: With(Exact(4), (window: 8)))");
    assert!(narrow.unwrap_err().to_string().contains("the other rows accept 8"));
}
