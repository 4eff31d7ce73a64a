//! What the encoders spend, and that they lose nothing.

use crate::common::*;
use burst_codes::prelude::*;
use burst_codes::{Layout, Parts};

fn ceil_log2(value: usize) -> usize {
    value.next_power_of_two().ilog2() as usize
}

fn budget(length: usize, b: usize) -> usize {
    let columns = length.div_ceil(b);
    ceil_log2(columns + 1) + 1 + (b - 1) * (ceil_log2(ceil_log2(columns) + 3) + 1)
}

#[test]
fn construction_2_keeps_its_budget_at_every_row_length() {
    for (length, b, spent) in [(1024, 4, 25), (8192, 8, 47), (65536, 4, 34)] {
        assert_eq!(code(&format!("Exact({b})"), length).redundancy(), spent);
    }
    let near_powers =
        (11..=26).flat_map(|log| (-2..=2).map(move |offset| ((1 << log) + offset) as usize));
    for columns in (4..=2100).step_by(by_tier(13, 1)).chain(near_powers) {
        for (b, ragged) in [(1, 0), (2, 1), (5, 3), (16, 0)] {
            let length = columns * b - ragged;
            let code =
                Code::<Exact<Dyn>>::with_params(length, &Params::new().with_burst(b)).unwrap();
            assert_eq!(code.layout(), Layout::Coset);
            let allowed = budget(length, b) + usize::from(columns < 256);
            assert!(
                code.redundancy() <= allowed,
                "n = {length}, b = {b}: {} > {allowed}",
                code.redundancy()
            );
        }
    }
}

/// Membership in Construction 2's zero coset, from its definition.
fn is_in_construction_2(word: &Bits, b: usize, run_limit: usize) -> bool {
    (0..b).all(|row| {
        let bits: Vec<bool> = word.iter().by_vals().skip(row).step_by(b).collect();
        let ones = || (1..=bits.len()).filter(|i| bits[i - 1]);
        match row {
            0 => {
                ones().sum::<usize>() % (bits.len() + 1) == 0
                    && longest_run(bits.clone()) <= run_limit
            }
            _ => ones().sum::<usize>() % (run_limit + 1) == 0 && ones().count() % 2 == 0,
        }
    })
}

#[test]
fn every_kind_of_message_becomes_a_word_of_construction_2() {
    let short = (4..=300).flat_map(|columns| [(columns * 2, 2), (columns * 3 - 1, 3)]);
    for (length, b) in short
        .chain((1..=64).flat_map(|b| [(b * 9 + 1, b), (b * 300 + b / 2, b)]))
        .step_by(by_tier(11, 1))
    {
        let code = code(&format!("Exact({b})"), length);
        let run_limit =
            if b > 1 { code.family().moduli()[1] as usize - 1 } else { ceil_log2(length) + 3 };
        for message in awkward_messages(code.message_len()) {
            assert!(
                is_in_construction_2(&code.encode(&message).unwrap(), b, run_limit),
                "n = {length}, b = {b}"
            );
            survives_some_bursts(&code, &message);
        }
    }
}

/// The encoder of every coset stays in it, and exactly its outputs are taken back.
fn embeds_each_coset(family: &impl Family) {
    let syndromes: std::collections::BTreeSet<_> =
        all_words(family.length()).flat_map(|word| family.syndrome(&word)).collect();
    for syndrome in syndromes {
        let encoder = family.coset_encoder(&syndrome).unwrap_or_else(|| panic!("{family:?}"));
        let members = all_words(family.length()).filter(|word| family.contains(word, &syndrome));
        let taken = members.filter(|word| {
            encoder.extract(word).is_ok_and(|message| {
                assert_eq!(&encoder.embed(&message).unwrap(), word, "{family:?}");
                true
            })
        });
        assert_eq!(taken.count(), 1 << encoder.message_len(), "{family:?} {syndrome:?}");
    }
}

#[test]
fn each_component_encodes_into_any_coset() {
    for length in 2..=by_tier(7, 10) {
        embeds_each_coset(&Levenshtein::new(length).unwrap());
        embeds_each_coset(&TwoPosition::new(length).unwrap());
        embeds_each_coset(&Alternating::new(length).unwrap());
        (1..=length)
            .for_each(|window| embeds_each_coset(&Svt::with_window(length, window).unwrap()));
        let moduli = length as u64 + 1..=(length * (length + 1) / 2 + 1).min(3 * length) as u64;
        moduli.for_each(|modulus| embeds_each_coset(&Vt::with_modulus(length, modulus).unwrap()));
    }
    for limit in 6..=by_tier(6, 7) {
        embeds_each_coset(
            &RunLimited::<Vt>::build(14, &Params::new().with_run_limit(limit)).unwrap(),
        );
    }
}

#[test]
fn run_limited_vt_takes_any_residue_and_modulus() {
    for (length, modulus, limit) in [(300, 301, 11), (300, 350, 11), (1000, 1001, 12), (30, 31, 7)]
    {
        let family = RunLimited::from_parts(
            Vt::with_modulus(length, modulus).unwrap(),
            RunLimit::with_limit(length, limit).unwrap(),
        )
        .unwrap();
        for residue in (0..modulus).step_by(7) {
            let code = Code::coset(family.clone(), [residue].into()).unwrap();
            for message in awkward_messages(code.message_len()) {
                let sent = code.encode(&message).unwrap();
                assert!(longest_run(sent.iter().by_vals()) <= limit);
                assert_eq!(
                    sent.iter_ones().map(|at| at as u64 + 1).sum::<u64>() % modulus,
                    residue
                );
                assert_eq!(code.decode(&sent[1..]).unwrap().message(), message);
            }
        }
    }
}

#[test]
fn the_other_constructions_keep_their_budgets() {
    let budgets = [
        ("AtMost(4)", 1020, 58),
        ("AtMostBaseline(4)", 1020, 75),
        ("NonConsecutive(3)", 1020, 58),
        ("NonConsecutive(4)", 1020, 97),
        ("Cheng2(5)", 240, 56),
        ("Cheng3(4)", 240, 50),
    ];
    for (text, length, budget) in budgets {
        let code = code(text, length);
        assert_eq!(code.length(), length);
        assert!(code.redundancy() <= budget, "{text}: {}", code.redundancy());
    }
}

#[test]
fn the_systematic_encoder_spends_the_syndrome_and_b_plus_2_bits() {
    for (text, b) in [
        ("AtMost(3)", 3),
        ("AtMost(8)", 8),
        ("AtMost(16)", 16),
        ("AtMostBaseline(16)", 16),
        ("NonConsecutive(4)", 4),
        ("C21", 1),
    ] {
        for length in (1500..2600).step_by(41) {
            let bound = |family: &dyn Family| {
                family.moduli().iter().map(|&modulus| (modulus as f64).log2()).sum::<f64>().ceil()
                    as usize
                    + b
                    + 2
            };
            let (fitted, whole) =
                (code(text, length), Code::systematic(family(text, length)).unwrap());
            assert_eq!((fitted.layout(), fitted.length()), (Layout::Systematic, length));
            assert!(
                fitted.redundancy() <= bound(whole.family())
                    && whole.redundancy() <= bound(whole.family()),
                "{text} at {length}"
            );
        }
    }
}

#[test]
fn every_burst_at_every_position_near_n_1000() {
    let codes = [
        "Vt",
        "Levenshtein",
        "C21",
        "Exact(4)",
        "Cheng1(3)",
        "Cheng2(5)",
        "Cheng3(4)",
        "AtMost(4)",
        "AtMostBaseline(4)",
        "NonConsecutive(3)",
        "NonConsecutive(4)",
    ];
    for text in codes {
        let code = code(text, by_tier(253, 1021));
        for message in awkward_messages(code.message_len())
            .iter()
            .step_by(2)
            .chain([&random_word(code.message_len(), &mut seeded_rng(1))])
        {
            survives_every_burst(&code, message);
        }
    }
}

#[test]
fn at_most_b_up_to_16_at_any_length() {
    for b in 1..=16 {
        for (text, length) in
            [(format!("AtMost({b})"), 1200 + b), (format!("AtMostBaseline({b})"), 1999 - b)]
        {
            let code = code(&text, length);
            for message in &awkward_messages(code.message_len()) {
                survives_some_bursts(&code, message);
            }
        }
    }
}

#[test]
fn unusual_compositions_find_an_encoder() {
    let compositions = [
        "LevelIntersection([Exact(8), Exact(16)])",
        "LevelIntersection([Exact(2), Exact(4), Exact(6)])",
        "LevelIntersection([Vt, Cheng2(3)])",
        "LevelIntersection([Cheng3(3), Exact(5)])",
        "LevelIntersection([RunLimited(Vt), LevelIntersection([Exact(2), Exact(3)])])",
        "LevelIntersection([Vt, Interleaved(first: RunLimited(Vt), rest: Svt, b: 3, pivot: 2)])",
        "Interleaved(first: RunLimited(C21), rest: RunLimited(Levenshtein), b: 3)",
        "RunLimited(RunLimited(Levenshtein))",
        "With(Exact(4), (run: 8))",
        "With(Exact(4), (run: 400))",
        "With(Vt, (modulus: 100000000))",
    ];
    for text in compositions {
        let code = code(text, 499);
        for message in awkward_messages(code.message_len()) {
            assert!(code.contains(&code.encode(&message).unwrap()), "{text}");
            survives_some_bursts(&code, &message);
        }
    }
}

#[test]
fn levels_share_the_least_run_limit_unless_they_are_construction_4() {
    let window_of_last_level = |family: Box<dyn BurstCode>| {
        let Parts::Levels(levels) = family.parts() else { panic!() };
        levels.last().unwrap().moduli()[1]
    };
    assert_eq!(window_of_last_level(family("AtMost(4)", 1020)), 13);
    assert_eq!(window_of_last_level(family("NonConsecutive(4)", 1020)), 10);
    assert_eq!(window_of_last_level(family("LevelIntersection([Exact(8), Exact(16)])", 1024)), 10);
}
