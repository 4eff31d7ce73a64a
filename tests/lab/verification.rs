use crate::by_tier;
use crate::{all_words, family};
use burst_codes::prelude::*;
use burst_lab::Lab;
use std::collections::BTreeSet;

#[test]
fn every_construction_is_proved_with_its_levels() {
    let codes = [
        ("Exact(3)", 15, 0),
        ("Cheng2(3)", 15, 0),
        ("Cheng3(3)", 14, 0),
        ("C21", 13, 0),
        ("AtMost(4)", 11, 3),
        ("NonConsecutive(4)", 10, 4),
    ];
    for (text, length, levels) in codes {
        let length = length - by_tier(3, 0);
        let family = family(text, length);
        let report = Lab::new().verify(&family).unwrap();
        assert!(report.is_ok(), "{report:?}");
        let syndromes: Vec<Syndrome> =
            all_words(length).flat_map(|word| family.syndrome(&word)).collect();
        assert_eq!((report.words(), report.decoded_words()), (syndromes.len(), syndromes.len()));
        assert_eq!(
            (report.cosets(), report.levels().len()),
            (BTreeSet::from_iter(syndromes).len(), levels)
        );
        assert_eq!(report.warning().is_some(), levels > 0, "{text}");
    }
}

#[test]
fn certifying_turns_a_refuted_polynomial_into_a_proved_code() {
    let cases = [("Exact", 3, 9), ("AtMost", 2, 8), ("NonConsecutive", 3, 10)];
    for (model, b, degree) in cases.into_iter().take(by_tier(1, 3)) {
        let verify = |name| {
            Lab::new()
                .verify(&family(
                    &format!("With({name}(model: {model}, b: {b}), (degree: {degree}))"),
                    15,
                ))
                .unwrap()
        };
        let (plain, certified) = (verify("Crc"), verify("Certified"));
        assert!(plain.counterexample().is_some());
        assert!(certified.is_ok() && certified.warning().is_none(), "{certified:?}");
        assert!(certified.words() < plain.words());
    }
}

#[test]
fn jobs_that_cannot_finish_are_refused_with_their_limit() {
    let refusal = |text, length| Lab::new().verify(&family(text, length)).unwrap_err().to_string();
    assert!(refusal("Exact(4)", 1024).contains("the limit is 2^26"));
    assert!(refusal("Exact(12)", 24).contains("the limit is 2^35"));
}

#[test]
fn progress_reaches_the_end_of_each_stage() {
    let (sender, receiver) = std::sync::mpsc::channel();
    let lab = Lab::new().with_progress(move |stage, done, total| {
        sender.send((stage.to_string(), done == total)).unwrap();
    });
    lab.verify(&family("Exact(2)", 14)).unwrap();
    assert_eq!(receiver.try_iter().filter(|(_, finished)| *finished).count(), 3);
}
