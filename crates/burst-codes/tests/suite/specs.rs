//! Run-time compositions.

use crate::common::*;
use crate::typed::{mirrors, same_words};
use burst_codes::prelude::*;
use burst_codes::{CodeSpec, Spec};

#[test]
fn specs_mirror_types() {
    mirrors! {
        "Exact(4)" => Exact<U4>, Interleaved<RunLimited<Vt>, Svt, U4>;
        "NonConsecutive(2)" => NonConsecutive<U2>, Levenshtein;
    }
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
