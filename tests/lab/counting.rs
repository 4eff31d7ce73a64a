use crate::by_tier;
use crate::{all_words, family};
use burst_codes::prelude::*;
use burst_codes::{Checksum, Searched};
use burst_lab::bounds::{Formula, min_redundancy};
use burst_lab::{BigUint, Effort, Entry, Lab, Method, best_coset, coset_size};
use std::collections::BTreeMap;

#[test]
fn best_coset_sizes_from_an_independent_implementation() {
    let table = [
        ("Levenshtein", 12, "172"),
        ("Levenshtein", 16, "2048"),
        ("C21", 12, "66"),
        ("C21", 16, "686"),
        ("Cheng2(3)", 12, "36"),
        ("Cheng2(4)", 16, "216"),
        ("Cheng3(3)", 15, "143"),
        ("Cheng3(4)", 16, "216"),
        ("Exact(2)", 12, "63"),
        ("Exact(2)", 13, "98"),
        ("Exact(3)", 16, "144"),
        ("AtMost(3)", 18, "54"),
        ("AtMostBaseline(3)", 18, "65"),
        ("NonConsecutive(3)", 18, "7"),
        ("Exact(2)", 64, "32006670570880080"),
        ("Cheng1(2)", 64, "16939175556745744"),
        ("Exact(4)", 64, "514509929982976"),
        ("Cheng1(4)", 64, "221079310237696"),
        (
            "Exact(4)",
            256,
            "344499475021341079248734863854621247950230231068741657909758582801301504",
        ),
        (
            "Cheng1(4)",
            256,
            "6486724651787632804214305173178878449917104254945548123786060832505856",
        ),
        ("Exact(8)", 256, "26682806196526172869547661802289827670287366036248036233300441825280"),
        ("Cheng1(8)", 256, "82332077881789383003672531188639863996636430675539161976154423296"),
    ];
    for (text, length, size) in
        table.into_iter().filter(|row| row.1 <= by_tier(16, 256) || row.0 == "Exact(4)")
    {
        let family = family(text, length);
        let measured = Lab::new().measure(&family).unwrap();
        assert_eq!(
            (measured.size().unwrap().to_string().as_str(), measured.method()),
            (size, Method::Exact),
            "{text} at {length}"
        );
        assert_eq!(
            coset_size::<BigUint>(&family, measured.syndrome().unwrap()).unwrap().to_string(),
            size
        );
        let close = best_coset::<f64>(&family).unwrap().1 / size.parse::<f64>().unwrap();
        assert!((close - 1.0).abs() < 1e-12);
    }
}

#[test]
fn the_reference_table_of_redundancies() {
    let table = [
        (64, 4, "8.833 15.130 14.710 (3) 15.75 16.348"),
        (256, 4, "10.960 18.359 18.144 (6) 19.00 24.089"),
        (1024, 4, "12.990 21.324 21.229 (8) 21.97 32.022"),
        (1024, 8, "16.979 36.547 35.123 (6) 38.25 56.090"),
        (1024, 16, "24.956 66.359 58.450 (3) 71.83 96.358"),
    ];
    for (length, b, expected) in table.into_iter().take(by_tier(2, 5)) {
        let bits = |name: &str| {
            Lab::new().measure(&family(&format!("{name}({b})"), length)).unwrap().redundancy()
        };
        let tuned =
            Lab::new().tune(length, &Params::new().with_burst(b), Exact::<Dyn>::build).unwrap();
        let row = format!(
            "{:.3} {:.3} {:.3} ({}) {:.2} {:.3}",
            min_redundancy(length, b).unwrap(),
            bits("Exact"),
            tuned.measurement().redundancy(),
            tuned.run_limit(),
            Formula::Exact.evaluate(length, b).unwrap(),
            bits("Cheng1"),
        );
        assert_eq!(row, expected);
    }
}

#[test]
fn tuning_agrees_with_counting_every_limit() {
    for (length, b) in
        [(12, 2), (21, 3), (40, 2), (100, 2), (170, 3), (300, 5), (500, 7), (1000, 16)]
            .into_iter()
            .take(by_tier(4, 8))
    {
        let size = |run| {
            best_coset::<BigUint>(&family(&format!("With(Exact({b}), (run: {run}))"), length))
                .unwrap()
                .1
        };
        let tuned =
            Lab::new().tune(length, &Params::new().with_burst(b), Exact::<Dyn>::build).unwrap();
        assert_eq!(tuned.measurement().size(), (1..=14).map(size).max().as_ref(), "{length}, {b}");
    }
    let refusal = Lab::new().tune(64, &Params::new(), Cheng1::<U2>::build).unwrap_err();
    assert!(refusal.to_string().contains("no run limit"));
}

#[test]
fn every_coset_agrees_with_plain_enumeration() {
    let codes = [
        "Vt",
        "Levenshtein",
        "C21",
        "With(RunLimited(C21), (run: 3))",
        "With(Exact(3), (run: 2))",
        "Cheng2(2)",
        "Cheng3(3)",
        "Scattered(row: C21, b: 2, span: 4)",
        "AtMost(3)",
    ];
    for (text, length) in codes
        .into_iter()
        .flat_map(|text| [(text, 8), (text, by_tier(9, 13))])
        .chain([("AtMost(8)", 9)])
    {
        let family = family(text, length);
        let mut sizes = BTreeMap::<Syndrome, u128>::new();
        all_words(length)
            .flat_map(|word| family.syndrome(&word))
            .for_each(|syndrome| *sizes.entry(syndrome).or_default() += 1);
        for (syndrome, size) in sizes.iter().step_by(sizes.len().div_ceil(60)) {
            assert_eq!(coset_size::<u128>(&family, syndrome), Ok(*size), "{text}");
        }
        let largest = *sizes.values().max().unwrap();
        assert_eq!(
            best_coset(&family).ok(),
            sizes.into_iter().find(|(_, size)| *size == largest),
            "{text}"
        );
    }
}

#[test]
fn the_guarantee_is_never_better_than_the_truth_and_shares_add_up() {
    let codes = [
        ("Exact(4)", 1024),
        ("Exact(3)", 50),
        ("Cheng2(3)", 90),
        ("Cheng3(3)", 18),
        ("AtMost(4)", 18),
        ("NonConsecutive(3)", 18),
    ];
    for (text, length) in codes.into_iter().step_by(by_tier(2, 1)) {
        let [guarantee, truth] = [Effort::None, Effort::Thorough]
            .map(|effort| Lab::new().with_effort(effort).measure(&family(text, length)).unwrap());
        assert_eq!(
            (guarantee.method(), guarantee.size(), truth.method()),
            (Method::Pigeonhole, None, Method::Exact)
        );
        assert!(guarantee.redundancy() >= truth.redundancy() - 1e-9, "{text}");
        assert!(length < 1000 || guarantee.redundancy() < truth.redundancy() + 1e-3);
        for measured in [guarantee, truth] {
            let total: f64 = measured.breakdown().iter().map(|share| share.bits()).sum();
            assert!((total - measured.redundancy()).abs() < 1e-6, "{text}");
        }
    }
}

/// Turns away the words that begin with 11, and does not say so.
#[derive(Debug)]
struct Secretive(usize);

impl Family for Secretive {
    fn length(&self) -> usize {
        self.0
    }

    fn moduli(&self) -> Vec<u64> {
        Vec::new()
    }

    fn checksums(&self, word: &Bits, _: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        if word[..2].all() { Err(Violation::Constraint) } else { Ok(()) }
    }
}

#[test]
fn each_figure_says_what_it_is() {
    let method = |family: &dyn Family| Lab::new().measure(family).unwrap().method();
    let draft = |length| Checksum::new(length, 5, |word| word.count_ones() as u64).unwrap();
    assert_eq!(method(&draft(12)), Method::Exact);
    assert_eq!(method(&draft(100)), Method::Pigeonhole);
    assert_eq!(method(&Secretive(100)), Method::Estimate);
    assert_eq!(method(&Certified::<UpTo<U8>>::new(1024).unwrap()), Method::Estimate);
    assert_eq!(method(&Searched::<Vt>::new(100).unwrap()), Method::Exact);
    assert_eq!(method(&AtMost::<U8>::new(1 << 30).unwrap()), Method::Pigeonhole);
    assert!(matches!(best_coset::<BigUint>(&draft(100)), Err(BuildError::TooCostly { .. })));
    assert!(best_coset::<u128>(&Exact::<U4>::new(256).unwrap()).is_err());
}

#[test]
fn a_comparison_keeps_the_three_figures_apart() {
    let mut entries = Entry::constructions(Model::Exact, 4);
    entries.extend(Entry::constructions(Model::NonConsecutive, 5));
    let comparison = Lab::new().compare(&[1024, 1 << 30], 4, &entries).unwrap();
    let exact = &comparison.rows()[0];
    let figures = (
        exact.formula().unwrap(),
        exact.redundancy().unwrap().0,
        exact.encoder_redundancy().unwrap(),
    );
    assert_eq!(format!("{:.2} {:.2} {}", figures.0, figures.1, figures.2), "21.97 21.32 25");
    for row in comparison.rows() {
        assert!(
            row.redundancy()
                .map_or(!row.note().is_empty(), |(bits, _)| bits >= row.lower_bound().unwrap()),
            "{row:?}"
        );
    }
    assert!(comparison.to_svg().unwrap().contains("Theorem 4"));
    assert!(Lab::new().compare(&[100], 4, &entries).unwrap().to_svg().is_ok());
}

#[test]
fn a_family_of_another_length_is_an_error() {
    let fixed = |_, params: &Params| Exact::<U2>::build(64, params);
    let lab = Lab::new();
    for entry in [Entry::from_fn("fixed", fixed), Entry::from_fn("fixed", fixed).tuned()] {
        let entries = [entry];
        assert!(lab.compare(&[64], 2, &entries).is_ok());
        let refusal = lab.compare(&[64, 128], 2, &entries).unwrap_err().to_string();
        assert!(refusal.contains("fixed was asked for words of 128 bits, but has words of 64"));
    }
    let refusal = lab.tune(128, &Params::new(), fixed).unwrap_err().to_string();
    assert!(refusal.contains("has words of 64"));
}
