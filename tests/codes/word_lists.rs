//! A list of words as a code, against the definitions.

use crate::common::*;
use burst_codes::WordList;
use burst_codes::prelude::*;
use burst_codes::rand::seq::SliceRandom;
use burst_tests::definitions::{Damage, Symbols, all_symbols};
use std::collections::{BTreeMap, BTreeSet};

fn one_slip() -> Bursts {
    Bursts::new(Model::Exact, 1).unwrap()
}

fn list_of(texts: &[&str]) -> Result<WordList, BuildError> {
    WordList::new(texts.iter().map(|text| word(text)).collect(), one_slip())
}

/// Holds the decoder to the listed words that explain each word of a ball, and of its length.
/// Returns how many received words had no such listed word, one, and several.
fn check_decoder(damage: Damage, listed: &[Symbols]) -> [usize; 3] {
    let words = listed.iter().map(|symbols| damage.word(symbols)).collect();
    let list = WordList::new(words, damage.channel()).unwrap();
    let mut origins = BTreeMap::<Symbols, BTreeSet<Word>>::new();
    for sent in listed {
        for received in damage.ball(sent) {
            origins.entry(received.iter().rev().copied().collect()).or_default();
            origins.entry(received).or_default().insert(damage.word(sent));
        }
    }
    let mut outcomes = [0; 3];
    // A word of the quick tier's sample is one in so many.
    let step = by_tier(origins.len().div_ceil(150), 1);
    for (received, expected) in origins.iter().step_by(step) {
        let found = match list.correct(&damage.word(received), &Syndrome::default()) {
            Ok(correction) => BTreeSet::from([correction.codeword().to_bitvec()]),
            Err(DecodeError::Ambiguous(candidates)) if !candidates.is_complete() => {
                assert!(expected.len() > candidates.words().len());
                continue;
            }
            Err(DecodeError::Ambiguous(candidates)) => {
                assert!(expected.len() > 1);
                candidates.words().iter().cloned().collect()
            }
            Err(_) => BTreeSet::new(),
        };
        assert_eq!(&found, expected, "{damage:?}: {received:?}");
        outcomes[expected.len().min(2)] += 1;
    }
    outcomes
}

#[test]
fn the_decoder_finds_just_the_listed_words_that_explain_a_word() {
    let rng = &mut seeded_rng(1);
    let mut outcomes = [0; 3];
    for (q, length) in [(2, 9), (3, 5), (4, 4)] {
        for damage in Damage::kinds(q) {
            let mut words = all_symbols(q, length);
            words.shuffle(rng);
            // The decoder scans a short list, and undoes the bursts for a long one.
            for size in [4, if damage.count == 1 { words.len() * 3 / 4 } else { 60 }] {
                let found = check_decoder(damage, &words[..size]);
                outcomes = [0, 1, 2].map(|kind| outcomes[kind] + found[kind]);
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 300), "{outcomes:?}");
}

#[test]
fn a_listed_word_that_another_can_become_is_ambiguous() {
    let words = ["0000", "0001", "1110"].map(word).to_vec();
    let list = WordList::new(words.clone(), Bursts::new(Model::Window, 1).unwrap()).unwrap();
    let correct = |received| list.correct(received, &Syndrome::default());
    assert!(matches!(correct(&words[1]), Err(DecodeError::Ambiguous(_))));
    assert_eq!(correct(&words[2]).unwrap().codeword(), words[2]);
}

#[test]
fn long_words_survive_every_burst() {
    let rng = &mut seeded_rng(2);
    let channel = Damage { q: 4, model: Model::AtMost, size: 2, count: 1 }.channel();
    for size in [5, 5000] {
        let words = (0..size).map(|_| random_word(2 * 40, rng)).collect();
        let code = WordList::new(words, channel).unwrap().code().unwrap();
        survives_every_burst(&code, &random_word(code.message_len(), rng));
    }
}

#[test]
fn words_past_the_last_message_are_corrected_but_carry_none() {
    let list = list_of(&["11111", "00000", "01010"]).unwrap();
    let received = word("0110");
    assert_eq!(list.code().unwrap().decode(&received), Err(DecodeError::NoMessage));
    let correction = list.correct(&received, &Syndrome::default()).unwrap();
    assert_eq!(list.position(correction.codeword()), Some(2));
    assert_eq!(list.position(&word("01011")), None);
    assert_eq!(list.syndrome(&word("01011")), Err(Violation::Constraint));
}

#[test]
fn a_faulty_list_is_refused_with_the_position() {
    let refusal = |texts: &[&str]| list_of(texts).unwrap_err().to_string();
    assert_eq!(refusal(&[]), "the list has no words");
    assert!(refusal(&[""]).contains("the length n is 0"));
    assert!(refusal(&["01", "10", "011"]).contains("position 2 of the list has the length 3"));
    assert_eq!(
        refusal(&["01", "10", "11", "10", "01"]),
        "the word at position 3 of the list repeats the one at position 1"
    );
    let ternary = Damage { q: 3, model: Model::Exact, size: 1, count: 1 }.channel();
    let foreign = WordList::new(vec![word("0110"), word("0111")], ternary).unwrap_err();
    assert!(foreign.to_string().contains("position 1 of the list is not made of"));
    assert!(list_of(&["01"]).unwrap().code().unwrap_err().to_string().contains("one word"));
}
