//! Bursts that lose t bits and add s.

use crate::common::*;
use burst_codes::prelude::*;
use burst_codes::{Claiming, Layout, Replacing};

fn text(t: usize, s: usize) -> String {
    format!(
        "Claiming(rows: Interleaved(first: C21, rest: C21, b: {}), replacing: ({t}, {s}))",
        t - s
    )
}

fn pairs(most: usize) -> impl Iterator<Item = (usize, usize)> {
    (1..=most).flat_map(|t| (0..t).map(move |s| (t, s)))
}

#[test]
fn the_ball_is_that_of_the_definition() {
    for ((t, s), sent) in pairs(4).flat_map(|pair| all_words(5).map(move |sent| (pair, sent))) {
        let ball = Bursts::replacing(t, s).unwrap().ball(&sent).unwrap();
        assert_eq!(
            std::collections::BTreeSet::from_iter(ball),
            &by_replacing(&sent, t, s) | &by_replacing(&sent, s, t)
        );
    }
    assert!(
        Bursts::replacing(2, 2).is_err() && Bursts::replacing(3, 2).unwrap().aligned(3).is_err()
    );
}

#[test]
fn the_pairs_that_are_claimed_are_those_that_hold() {
    for (t, s) in pairs(by_tier(4, 6)) {
        // A pair that fails does so once a row has a few bits more than its share of the burst.
        let length = by_tier(8, 12).max(if t < 2 * s { t + 3 * (t - s) } else { 0 });
        let rows = family(&format!("Interleaved(first: C21, rest: C21, b: {})", t - s), length);
        let holds = confusable(&rows, |sent| by_replacing(sent, t, s)).is_empty();
        let claimed = spec(&text(t, s)).build(length, &Params::new());
        assert_eq!((holds, claimed.is_ok()), (t >= 2 * s, t >= 2 * s), "({t}, {s})");
        let Ok(claimed) = claimed else { continue };
        for sent in all_words(length).step_by(by_tier(37, 13)) {
            let syndrome = rows.syndrome(&sent).unwrap();
            for received in &by_replacing(&sent, t, s) | &by_replacing(&sent, s, t) {
                assert_eq!(claimed.correct(&received, &syndrome).unwrap().codeword(), sent);
            }
        }
    }
}

#[test]
fn the_encoder_spends_about_what_the_family_does() {
    let lengths =
        by_tier(vec![200, 1024, 1026, 3001], (200..1100).chain([3001, 65_536, 1 << 20]).collect());
    for ((t, s), length) in [(2, 1), (3, 1), (4, 2), (4, 1), (6, 3), (12, 4)]
        .into_iter()
        .flat_map(|pair| lengths.iter().map(move |&n| (pair, n)))
    {
        // Rows of under 50 bits have too few places to spare.
        let length = length.max(50 * (t - s));
        let code = code(&text(t, s), length);
        let moduli = code.family().moduli();
        let family: f64 = moduli.iter().map(|&modulus| (modulus as f64).log2()).sum();
        let awkward = moduli.iter().filter(|&&modulus| (modulus - 1).is_power_of_two()).count();
        let most = family + 1.0 + 0.6 * (t - s) as f64 + awkward as f64;
        assert!(
            code.layout() == Layout::Coset && code.redundancy() as f64 <= most,
            "({t}, {s}) at {length}: {} for {family}",
            code.redundancy()
        );
        for message in &awkward_messages(code.message_len()) {
            survives_some_bursts(&code, message);
        }
    }
}

#[test]
fn every_short_length_has_an_encoder_that_survives_every_burst() {
    for ((t, s), length) in [(2, 1), (3, 1), (4, 2)]
        .into_iter()
        .flat_map(|pair| (20..by_tier(44, 140)).map(move |n| (pair, n)))
    {
        let code = code(&text(t, s), length);
        let family: f64 =
            code.family().moduli().iter().map(|&modulus| (modulus as f64).log2()).sum();
        // A row of under 20 bits has few balance places.
        let for_each_row = if length < 20 * (t - s) { 4.5 } else { 2.0 };
        let most = family + 1.0 + for_each_row * (t - s) as f64;
        assert!(
            code.layout() == Layout::Coset && code.redundancy() as f64 <= most,
            "({t}, {s}) at {length}: {} for {family}",
            code.redundancy()
        );
        survives_every_burst(
            &code,
            &random_word(code.message_len(), &mut seeded_rng(length as u64)),
        );
    }
}

#[test]
fn the_type_is_the_spec_and_the_model_serves_other_codes() {
    let typed = Code::<Claiming<Interleaved<C21, C21, U2>, Replacing<U3, U1>>>::new(100).unwrap();
    let message = Word::repeat(true, typed.message_len());
    assert_eq!(typed.encode(&message), code(&text(3, 1), 100).encode(&message));
    assert_eq!(typed.family().name(), spec(&text(3, 1)).to_string());

    let crc = Code::<Crc<Replacing<U5, U3>>>::new(100).unwrap();
    survives_every_burst(&crc, &Word::repeat(true, crc.message_len()));
    for (text, cause) in [
        (
            "Claiming(rows: Interleaved(first: C21, rest: C21, b: 3), replacing: (3, 1))",
            "changes the length by 2 needs as many rows",
        ),
        (
            "Claiming(rows: Cheng1(2), replacing: (3, 1))",
            "a (2,1)-burst, which Vt does not correct",
        ),
    ] {
        assert!(
            spec(text).build(100, &Params::new()).unwrap_err().to_string().contains(cause),
            "{text}"
        );
    }
    assert!(
        ron::from_str::<burst_codes::Spec>("Claiming(rows: Exact(2), replacing: (3, 1))").is_err()
    );
}
