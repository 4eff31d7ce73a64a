use crate::{all_words, by_tier};
use burst_codes::prelude::*;
use burst_lab::bounds::*;
use burst_lab::{Lab, Method};
use std::collections::{BTreeMap, BTreeSet};

#[test]
fn theorem_4_from_an_independent_implementation() {
    let table = [
        (8, 1, "36"),
        (12, 3, "145"),
        (64, 4, "40453386126556033"),
        (200, 8, "67860559301477629879305831602245042336241680480692265002"),
    ];
    for (length, b, size) in table {
        assert_eq!(max_code_size(length, b).unwrap().to_string(), size);
        let rounded = length as f64 - size.parse::<f64>().unwrap().log2();
        assert!((-1e-9..0.02).contains(&(rounded - min_redundancy(length, b).unwrap())));
    }
    assert!(max_code_size(7, 4).is_err() && min_redundancy(1 << 31, 64).is_ok());
}

/// The pairs of different words that share a received word.
fn confusable(channel: &dyn BurstChannel, length: usize) -> BTreeSet<(usize, usize)> {
    let mut origins = BTreeMap::<Word, Vec<usize>>::new();
    for (number, word) in all_words(length).enumerate() {
        channel
            .ball(&word)
            .unwrap()
            .into_iter()
            .for_each(|received| origins.entry(received).or_default().push(number));
    }
    origins
        .values()
        .flat_map(|words| {
            words.iter().flat_map(|&a| words.iter().filter(move |&&b| a < b).map(move |&b| (a, b)))
        })
        .collect()
}

#[test]
fn theorems_1_to_3_deletions_and_insertions_confuse_the_same_pairs() {
    for (length, b) in by_tier(vec![(4, 1), (5, 2), (6, 3)], vec![(6, 1), (7, 2), (8, 3), (8, 4)]) {
        let pairs = [
            (Deletions::exactly(b), Insertions::exactly(b)),
            (Deletions::at_most(b), Insertions::at_most(b)),
            (Deletions::non_consecutive(b), Insertions::non_consecutive(b)),
        ];
        for (deletions, insertions) in pairs {
            let lost = confusable(&deletions.unwrap(), length);
            assert!(
                !lost.is_empty() && lost == confusable(&insertions.unwrap(), length),
                "n = {length}, b = {b}"
            );
        }
    }
}

#[test]
fn ball_sizes_and_their_numbers_by_enumeration() {
    for (length, b) in (4..=11).flat_map(|length| (1..=4).map(move |b| (length, b))) {
        let mut words_with = vec![0_u32; length + 2];
        for word in all_words(length) {
            let ball = Deletions::exactly(b).unwrap().ball(&word).unwrap();
            assert_eq!(ball_size(&word, b), Ok(ball.len()));
            // Lemma 1: a burst never makes the ball larger.
            assert!(ball.iter().all(|shorter| ball_size(shorter, b).unwrap_or(0) <= ball.len()));
            words_with[ball.len()] += 1;
        }
        for (size, count) in words_with.into_iter().enumerate() {
            assert_eq!(words_with_ball_size(length, b, size), Ok(count.into()));
        }
    }
}

#[test]
fn run_limit_redundancies_agree_with_counting() {
    for (length, limit) in [1, 2, 5, 17, 64, 700]
        .into_iter()
        .flat_map(|length| [1, 2, 3, 8, 70].map(|limit| (length, limit)))
    {
        let counted = length as f64
            - RunLimit::with_limit(length, limit).unwrap().count::<f64>().unwrap().log2();
        assert!(
            (rll_redundancy(length, limit).unwrap() - counted).abs() < 1e-9,
            "{length}, {limit}"
        );
    }
    assert!((rll_redundancy(1 << 30, 31).unwrap() - std::f64::consts::LOG2_E / 4.0).abs() < 1e-4);

    let admitted = all_words(14)
        .filter(|word| UniversalRunLimit::with_limit(14, 4, 2).unwrap().admits(word))
        .count();
    assert_eq!(urll_redundancy(14, 4, 2), Ok((14.0 - (admitted as f64).log2(), Method::Exact)));
    let ((exact, _), (bound, method)) =
        (urll_redundancy(1000, 4, 12).unwrap(), urll_redundancy(1030, 4, 12).unwrap());
    assert!(method == Method::Pigeonhole && exact < bound && bound < 1.1 * exact);
}

#[test]
fn formulas_that_count_syndromes_match_the_codes() {
    let codes = [
        (Formula::Vt, "Vt"),
        (Formula::Levenshtein, "Levenshtein"),
        (Formula::C21, "C21"),
        (Formula::Cheng1, "Cheng1(4)"),
        (Formula::Cheng2, "Cheng2(4)"),
        (Formula::Cheng3, "Cheng3(4)"),
        (Formula::AtMostBaseline, "AtMostBaseline(4)"),
    ];
    let bits = |text| {
        Lab::new()
            .with_effort(burst_lab::Effort::None)
            .measure(&crate::family(text, 1200))
            .unwrap()
            .redundancy()
    };
    for (formula, text) in codes {
        assert!((formula.evaluate(1200, 4).unwrap() - bits(text)).abs() < 1e-9, "{text}");
    }
    // Cheng 3 grows as (2 − log 3)·n/b, as its formula's first line does, and not as n/b.

    assert!(bits("Cheng3(4)") < 150.0);

    let at_1024 = |formula: Formula, b| formula.evaluate(1024, b).map(|bits| format!("{bits:.2}"));
    assert_eq!(at_1024(Formula::AtMost, 4).unwrap(), "53.61");
    assert_eq!(at_1024(Formula::NonConsecutive3, 3).unwrap(), "52.64");
    assert_eq!(at_1024(Formula::NonConsecutive3, 4), None);
    assert_eq!(Formula::ALL.iter().filter(|formula| formula.is_formula_only()).count(), 2);
}
