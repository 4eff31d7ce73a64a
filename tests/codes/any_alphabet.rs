//! Alphabets whose size is no power of two: their text, their channels, and codes for bits on them.

use crate::common::*;
use crate::symbol_words::*;
use burst_codes::prelude::*;
use burst_codes::{Alphabet, DiffVt, Independent, Layout, RandomChannel};
use burst_tests::definitions::Damage;
use std::collections::BTreeSet;

#[test]
fn an_alphabet_has_2_to_256_symbols() {
    for q in [0, 1, 257, usize::MAX] {
        let cause =
            format!("the number q of symbols in the alphabet is {q}, but must be from 2 to 256");
        assert_eq!(AlphabetSize::new(q).unwrap_err().to_string(), cause);
    }
}

#[test]
fn every_symbol_of_every_alphabet_is_stored_written_and_read_back() {
    for q in 2..=256 {
        let symbols: Symbols = (0..q).rev().map(|symbol| symbol as u8).collect();
        let word = stored(q, &symbols);
        assert_eq!(size(q).pack(symbols.clone()).as_ref(), Some(&word));
        assert!(size(q).admits(&word));

        let numbers: Vec<String> = symbols.iter().map(u8::to_string).collect();
        let alphabet = Alphabet::of_size(size(q));
        assert_eq!(alphabet.format(&word), numbers.join(if q <= 10 { "" } else { " " }));
        for text in [alphabet.format(&word), format!("[{}]", numbers.join(", "))] {
            assert_eq!(alphabet.parse(&text).unwrap().word(), word);
        }
    }
}

#[test]
fn a_symbol_outside_the_alphabet_is_refused_at_every_place() {
    for q in [3, 5, 9, 11, 100, 255] {
        let code = code(&format!("OverAlphabet(ExactSymbols(2), {q})"), size(q).bits_for(40));
        let sent = code.encode(&Word::repeat(true, code.message_len())).unwrap();
        let sent: Symbols = size(q).unpack(&sent).collect();
        for place in 0..sent.len() {
            let changed = spliced(&sent, place, 1, &[q as u8]);
            assert_eq!(size(q).pack(changed.clone()), None);
            assert_eq!(code.family().syndrome(&stored(q, &changed)), Err(Violation::Symbol));
            for received in [changed.clone(), spliced(&sent, place, 0, &[0, q as u8])] {
                assert_eq!(code.decode(&stored(q, &received)), Err(DecodeError::Symbol));
            }

            let numbers: Vec<String> = changed.iter().map(|symbol| format!("{symbol} ")).collect();
            let error = Alphabet::of_size(size(q)).parse(&numbers.concat()).unwrap_err();
            assert_eq!(error.column(), numbers[..place].concat().len() + 1);
        }
    }
    let digits = Alphabet::of_size(size(10));
    assert_eq!(digits.parse("110 341 2").unwrap().word(), stored(10, &[1, 1, 0, 3, 4, 1, 2]));
    for (text, column) in [("10,1,3,4", 1), ("1,10,3,4", 3), ("[1, 3, 4, 10]", 11)] {
        let error = digits.parse(text).unwrap_err();
        assert!(error.column() == column && error.to_string().ends_with("among single ones"));
    }
    let run_together = Alphabet::of_size(size(12)).parse("3 1011 4").unwrap_err().to_string();
    assert!(run_together.starts_with("column 3: expected a number from 0 to 11, found a larger"));
}

/// The ball of `model` with b = 3, by trying everything in place of every stretch.
fn ball_by_definition(model: Model, q: usize, sent: &[u8]) -> BTreeSet<Word> {
    let mut ball = Damage { q, model, size: 3, count: 1 }.ball(sent);
    ball.remove(sent);
    ball.iter().map(|received| stored(q, received)).collect()
}

#[test]
fn a_channel_adds_only_symbols_of_its_alphabet() {
    let rng = &mut seeded_rng(1);
    for (q, sent) in [(3, [2, 0, 0, 1, 2]), (5, [4, 4, 0, 3, 1])] {
        let width = size(q).stored_bits();
        let word = stored(q, &sent);
        for model in [Model::Exact, Model::AtMost, Model::NonConsecutive, Model::ANY_EDIT] {
            let channel = Bursts::new(model, 3 * width).unwrap().over(size(q)).unwrap();
            let ball = ball_by_definition(model, q, &sent);
            assert_eq!(BTreeSet::from_iter(channel.ball(&word).unwrap()), ball, "{model:?}");
            assert!((0..300).all(|_| ball.contains(&channel.transmit(&word, rng).unwrap())));

            // The ball over all patterns of bits has every word that could be wrongly taken in.
            let of_bits = Bursts::new(model, 3 * width).unwrap().aligned(width).unwrap();
            for received in of_bits.ball(&word).unwrap() {
                assert_eq!(channel.contains(&word, &received), ball.contains(&received));
            }
        }
    }
}

#[test]
fn random_errors_give_each_symbol_of_the_alphabet_alike() {
    const LENGTH: usize = 6000;
    let sent = stored(5, &[2; LENGTH]);
    let counts = |insertion, substitution| {
        let channel = Independent::new(0.0, insertion, substitution).unwrap().over(size(5));
        let mut counts = [0_usize; 8];
        for symbol in size(5).unpack(&channel.damage(&sent, &mut seeded_rng(2))) {
            counts[usize::from(symbol)] += 1;
        }
        counts
    };
    let added = [1200, 1200, LENGTH + 1200, 1200, 1200, 0, 0, 0];
    let changed = [1500, 1500, 0, 1500, 1500, 0, 0, 0];
    for (found, expected) in [(counts(1.0, 0.0), added), (counts(0.0, 1.0), changed)] {
        let is_near =
            |(found, expected): (&usize, usize)| found.abs_diff(expected) <= expected / 10;
        assert!(found.iter().zip(expected).all(is_near), "{found:?}");
    }
}

#[test]
fn a_code_for_bits_sends_its_syndrome_in_symbols() {
    let table = [
        (3, "Crc(model: AtMost, b: 4)"),
        (5, "Crc(model: Window, b: 3)"),
        (6, "Crc(model: NonConsecutive, b: 6)"),
        (3, "Cheng1(2)"),
        (3, "MaxRun(OverAlphabet(Crc(model: Exact, b: 2), 3), 9)"),
    ];
    for (q, text) in table {
        let code = code(&format!("OverAlphabet({text}, {q})"), size(q).bits_for(70));
        assert_eq!(code.layout(), Layout::Systematic);
        for message in awkward_messages(code.message_len()).iter().step_by(by_tier(7, 1)) {
            assert!(size(q).admits(&code.encode(message).unwrap()));
            survives_every_burst(&code, message);
        }
    }
}

#[test]
fn several_bursts_of_any_alphabet_are_corrected() {
    let code = code("OverAlphabet(Times(Crc(model: Exact, b: 2), 2), 3)", 2 * 260);
    let rng = &mut seeded_rng(3);
    for _ in 0..by_tier(40, 2000) {
        let message = random_word(code.message_len(), rng);
        let received = code.channel().transmit(&code.encode(&message).unwrap(), rng).unwrap();
        assert!(size(3).admits(&received));
        assert_eq!(code.decode(&received).unwrap().message(), message);
    }
}

#[test]
fn a_code_that_cannot_take_an_alphabet_says_so_when_it_is_built() {
    for text in [
        "Exact(4)",
        "AtMost(4)",
        "ExactCertified(2)",
        "Certified(model: Exact, b: 2)",
        "Cheng2(2)",
        "Tree(20)",
    ] {
        let refusal = spec(text).over(size(3)).code(200, &Params::new()).unwrap_err().to_string();
        assert!(refusal.contains("must be a power of two, and not 3"), "{text}: {refusal}");
    }
    let ragged = Code::<DiffVt>::with_params(100, &over(5)).unwrap_err();
    assert_eq!(
        ragged.to_string(),
        "the length n is 100 bits, which is no whole number of symbols of 3 bits"
    );
}

#[test]
fn a_power_of_two_is_the_same_code_under_either_name() {
    for text in ["DiffVt", "Exact(4)", "Crc(model: AtMost, b: 4)", "ExactSymbolsCertified(3)"] {
        let by_bits = code(&format!("Aligned({text}, 2)"), 300);
        let by_size = code(&format!("OverAlphabet({text}, 4)"), 300);
        let message = random_word(by_bits.message_len(), &mut seeded_rng(4));
        assert_eq!(by_bits.encode(&message), by_size.encode(&message));
    }
}
