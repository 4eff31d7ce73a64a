//! Families that turn words away without declaring it, whose true sizes are known.

use burst_codes::prelude::*;
use burst_codes::{Constraint, LimitedRow, kernels};
use burst_lab::bounds::rll_redundancy;
use burst_lab::{Effort, Entry, Lab, Measurement, Method};

/// The words that pass `admits`. They have no checksums, and `declared` is all that it declares.
#[derive(Debug)]
struct Admitting {
    length: usize,
    admits: fn(&Bits) -> bool,
    declared: fn() -> Constraint,
}

impl Family for Admitting {
    fn length(&self) -> usize {
        self.length
    }

    fn moduli(&self) -> Vec<u64> {
        Vec::new()
    }

    fn checksums(&self, word: &Bits, _: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        if (self.admits)(word) { Ok(()) } else { Err(Violation::Constraint) }
    }

    fn constraint(&self) -> Result<Constraint, BuildError> {
        Ok((self.declared)())
    }
}

impl BurstCode for Admitting {}

/// Every tenth bit is 1, which costs one bit each.
fn marked(length: usize) -> Admitting {
    let admits = |word: &Bits| (9..word.len()).step_by(10).all(|at| word[at]);
    Admitting { length, admits, declared: Constraint::none }
}

#[track_caller]
fn is_estimate_of(measured: &Measurement, truth: f64) {
    let interval = measured.interval().unwrap();
    assert_eq!(measured.method(), Method::Estimate);
    assert!(interval.contains(&measured.redundancy()), "{measured:?}");
    assert!(interval.contains(&truth), "{truth}: {measured:?}");
    assert!(interval.end() - interval.start() < 0.1, "{measured:?}");
}

#[test]
fn an_undeclared_constraint_is_sampled_to_a_twentieth_of_a_bit() {
    for length in [40, 50, 60] {
        is_estimate_of(&Lab::new().measure(&marked(length)).unwrap(), (length / 10) as f64);
    }
    let counted = Lab::new().measure(&marked(12)).unwrap();
    assert_eq!((counted.redundancy(), counted.interval()), (1.0, None));
}

#[test]
fn a_constraint_that_turns_few_words_away_is_no_guarantee() {
    let seldom = Admitting { admits: |word| !word[..7].all(), ..marked(100) };
    is_estimate_of(&Lab::new().measure(&seldom).unwrap(), (128.0_f64 / 127.0).log2());
}

#[test]
fn a_constraint_is_sampled_whatever_else_is_declared() {
    let retried = Admitting { declared: || Constraint::retried(8), ..marked(30) };
    is_estimate_of(&Lab::new().measure(&retried).unwrap(), 3.0);

    // Half of the words with short runs begin with a 1, and only the runs are declared.
    let half_declared = Admitting {
        length: 100,
        admits: |word| word[0] && kernels::first_long_run(word, 8).is_none(),
        declared: || Constraint::runs(LimitedRow::new(0, 1, 8)),
    };
    let truth = 1.0 + rll_redundancy(100, 8).unwrap();
    is_estimate_of(&Lab::new().measure(&half_declared).unwrap(), truth);
}

#[test]
fn too_few_admitted_words_are_an_error_that_says_what_to_declare() {
    let refusal = Lab::new().measure(&marked(4000)).unwrap_err().to_string();
    assert!(refusal.contains("`Family::trellis` or `Family::constraint`"), "{refusal}");
}

#[test]
fn the_interval_is_in_the_json_and_in_a_comparison() {
    let lab = Lab::new().with_effort(Effort::Quick);
    let measured = lab.measure(&marked(20)).unwrap();
    let (low, high) = measured.interval().unwrap().into_inner();
    let json = serde_json::to_value(&measured).unwrap();
    assert_eq!(json["interval"], serde_json::json!({ "low": low, "high": high }));

    let entry = Entry::from_fn("marked", |length, _| Ok(marked(length)));
    let comparison = lab.compare(&[20], 1, &[entry]).unwrap();
    assert!(comparison.rows()[0].note().contains(&format!("interval {low:.2} to {high:.2}")));
}
