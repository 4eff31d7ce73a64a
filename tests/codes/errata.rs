//! Counterexamples to readings of the paper that do not hold.

use crate::common::*;
use burst_codes::prelude::*;

fn collide(family: &dyn BurstCode, first: &str, second: &str, received: &str) {
    let (first, second, received) = (word(first), word(second), word(received));
    assert_eq!(family.syndrome(&first).unwrap(), family.syndrome(&second).unwrap());
    assert!(
        family.channel().contains(&first, &received)
            && family.channel().contains(&second, &received)
    );
}

#[test]
fn the_window_must_be_one_more_than_the_longest_run() {
    let params = Params::new().with_run_limit(2).with_window(2);
    collide(&Exact::<U2>::build_unchecked(6, &params).unwrap(), "001011", "011010", "0010");
    assert!(matches!(
        Exact::<U2>::build(6, &params),
        Err(BuildError::WindowTooNarrow { located: 3, accepted: 2, .. })
    ));
}

#[test]
fn cheng_3_needs_distinct_columns_not_short_runs() {
    type ByRows = Interleaved<RunLimited<Vt>, TwoPosition, U3, Pivot<U0, U2>>;
    collide(
        &ByRows::build_unchecked(9, &Params::new().with_run_limit(2)).unwrap(),
        "000110111",
        "001110110",
        "000110",
    );

    // The column rule leaves the 4·3^(m−1) pairs of rows that the paper counts.
    let cheng3 = Cheng3::<U2>::new(12).unwrap();
    assert_eq!(
        all_words(12).filter(|word| cheng3.syndrome(word).is_ok()).count(),
        4 * 3_usize.pow(5)
    );
}

#[test]
fn c21_rows_do_not_reach_a_span_of_five() {
    let level = Scattered::<C21, U2, U5>::build_unchecked(12, &Params::new()).unwrap();
    collide(&level, "000000010110", "000001000011", "0000000011");
    assert!(Scattered::<C21, U2, U5>::new(12).unwrap_err().to_string().contains("(3,2)-burst"));
}

/// Whether two words of a coset give one word by insertions within `width` positions.
fn confuses_insertions_within(code: &impl Family, width: usize) -> bool {
    all_words(code.length() + 1).any(|received| {
        let without =
            |at: usize| Burst::new(at, 1, Bits::empty()).unwrap().apply(&received).unwrap();
        let mut pairs = (0..received.len())
            .flat_map(|at| (at..received.len().min(at + width)).map(move |other| (at, other)));
        pairs.any(|(at, other)| {
            without(at) != without(other)
                && code.syndrome(&without(at)) == code.syndrome(&without(other))
        })
    })
}

#[test]
fn an_insertion_window_may_be_one_wider_but_not_two() {
    for window in 2..=5 {
        let svt = Svt::with_window(8, window).unwrap();
        assert!(
            !confuses_insertions_within(&svt, window + 1)
                && confuses_insertions_within(&svt, window + 2)
        );
    }
    let two_position = TwoPosition::new(8).unwrap();
    assert!(
        !confuses_insertions_within(&two_position, 3)
            && confuses_insertions_within(&two_position, 4)
    );
}

#[test]
fn lemma_2_tends_to_a_quarter_of_log_e() {
    let redundancy = 512.0 - RunLimit::new(512).unwrap().count::<f64>().unwrap().log2();
    assert!((redundancy - std::f64::consts::LOG2_E / 4.0).abs() < 0.01, "{redundancy}");
}

#[test]
fn lemma_6_cannot_hold_at_b_3_and_4() {
    for b in [3, 4] {
        let limit = UniversalRunLimit::build(240, &Params::new().with_burst(b)).unwrap();
        let redundancy = 240.0 - limit.count::<f64>().unwrap().log2();
        assert!((b as f64).log2().log2() - 1.0 < redundancy && redundancy < 1.0);
    }
}

#[test]
fn construction_7_costs_more_than_its_formula() {
    let bits: f64 = NonConsecutive::<U4>::new(1020)
        .unwrap()
        .moduli()
        .iter()
        .map(|&modulus| (modulus as f64).log2())
        .sum();
    let formula = 7.0 * 1020_f64.log2() + 2.0 * 1020_f64.log2().log2() + 4.0;
    assert_eq!(format!("{bits:.2} {formula:.2}"), "89.17 80.60");
}
