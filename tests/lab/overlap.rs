//! The overlap of balls, against brute force and published values.

use crate::word_lists::{FirstBitLost, list_of};
use crate::{all_words, by_tier, family};
use burst_codes::prelude::*;
use burst_codes::rand::seq::SliceRandom;
use burst_codes::{OneWay, WordList};
use burst_lab::{Lab, Overlap};
use burst_tests::definitions::{Damage, Symbols, all_symbols};
use std::collections::BTreeMap;

fn figures(overlap: Overlap) -> (usize, usize) {
    (overlap.largest_overlap(), overlap.longest_list())
}

/// The largest overlap and the longest list, from every pair of balls.
fn by_definition(damage: Damage, words: &[Symbols]) -> (usize, usize) {
    let balls: Vec<_> = words.iter().map(|word| damage.ball(word)).collect();
    let mut largest_overlap = 0;
    let mut lists = BTreeMap::<&Symbols, usize>::new();
    for (index, ball) in balls.iter().enumerate() {
        for other in &balls[..index] {
            let mut by_length = BTreeMap::<usize, usize>::new();
            for received in ball.intersection(other) {
                *by_length.entry(received.len()).or_default() += 1;
            }
            largest_overlap = by_length.into_values().fold(largest_overlap, usize::max);
        }
        for received in ball {
            *lists.entry(received).or_default() += 1;
        }
    }
    (largest_overlap, lists.into_values().max().unwrap())
}

fn slips(count: usize) -> Bursts {
    Bursts::new(Model::Exact, 1).unwrap().times(count).unwrap()
}

fn choose(n: usize, k: usize) -> usize {
    if k > n { 0 } else { (0..k).fold(1, |product, i| product * (n - i) / (i + 1)) }
}

#[test]
fn the_figures_of_a_list_are_those_of_brute_force() {
    let rng = &mut seeded_rng(1);
    for (q, length) in [(2, 8), (3, 5), (4, 4)] {
        for damage in Damage::kinds(q) {
            let mut words = all_symbols(q, length);
            words.shuffle(rng);
            for size in [1, 3, by_tier(12, 80)] {
                let list = list_of(damage, &words[..size]);
                let found = figures(Lab::new().overlap(&list, list.channel()).unwrap());
                assert_eq!(found, by_definition(damage, &words[..size]), "{damage:?}");
            }
        }
    }
}

#[test]
fn long_words_that_differ_at_any_place_overlap_as_by_brute_force() {
    let damage = Damage { q: 4, model: Model::Window, size: 1, count: 1 };
    let first: Symbols = (0..40_u32).map(|at| (at * at / 3 % 4) as u8).collect();
    for place in (0..39).step_by(by_tier(3, 1)) {
        let mut second = first.clone();
        second[place] ^= 1;
        second[place + 1] ^= 1;
        let words = [first.clone(), second];
        let list = list_of(damage, &words);
        let found = figures(Lab::new().overlap(&list, list.channel()).unwrap());
        assert_eq!(found, by_definition(damage, &words), "{place}");
    }
}

#[test]
fn a_family_has_the_figures_of_its_worst_cosets() {
    for (text, q, length) in [("Vt", 2, 7), ("Exact(2)", 2, 8), ("OverAlphabet(DiffVt, 3)", 3, 4)] {
        for damage in Damage::kinds(q).into_iter().step_by(by_tier(2, 1)) {
            let family = family(text, damage.word(&vec![0; length]).len());
            let mut cosets = BTreeMap::<Syndrome, Vec<Symbols>>::new();
            for word in all_symbols(q, length) {
                if let Ok(syndrome) = family.syndrome(&damage.word(&word)) {
                    cosets.entry(syndrome).or_default().push(word);
                }
            }
            let (overlaps, lists): (Vec<_>, Vec<_>) =
                cosets.values().map(|coset| by_definition(damage, coset)).unzip();
            let expected = (overlaps.into_iter().max().unwrap(), lists.into_iter().max().unwrap());
            let found = Lab::new().overlap(&family, &damage.channel()).unwrap();
            assert_eq!(figures(found), expected, "{text}, {damage:?}");
        }
    }
}

/// Levenshtein, "Efficient reconstruction of sequences from their subsequences or supersequences".
#[test]
fn all_words_overlap_as_levenshtein_found() {
    // The most words that t deletions make of a word of n bits.
    let largest_ball = |n: usize, t: usize| (0..=t).map(|i| choose(n - t, i)).sum::<usize>();
    for length in 6..=by_tier(7, 11) {
        let all = WordList::new(all_words(length).collect(), slips(1)).unwrap();
        for count in 1..=3 {
            let found = Lab::new().overlap(&all, &OneWay::shortening(slips(count))).unwrap();
            assert_eq!(found.largest_overlap(), 2 * largest_ball(length - 2, count - 1));
            // Every word of n − t bits has the same number of supersequences.
            assert_eq!(found.longest_list(), (0..=count).map(|i| choose(length, i)).sum::<usize>());
        }
    }
}

/// Gabrys and Yaakobi, "Sequence reconstruction over the deletion channel".
#[test]
fn a_code_for_one_deletion_shares_six_words_after_two() {
    let two_deletions = OneWay::shortening(slips(2));
    for length in 10..=by_tier(10, 14) {
        let code = Vt::new(length).unwrap();
        let found = Lab::new().overlap(&code, &two_deletions).unwrap();
        assert_eq!(found.largest_overlap(), 6);
        assert!(found.to_string().starts_with("Any 7 different reads of one length"));
        assert_eq!(figures(Lab::new().overlap(&code, code.channel()).unwrap()), (0, 1));
    }
}

#[test]
fn a_channel_of_ones_own_is_measured_by_its_ball() {
    let all = WordList::new(all_words(5).collect(), FirstBitLost).unwrap();
    assert_eq!(figures(Lab::new().overlap(&all, &FirstBitLost).unwrap()), (1, 2));
}

#[test]
fn a_job_that_cannot_finish_is_refused() {
    let refusal = |text, length, count| {
        Lab::new().overlap(&family(text, length), &slips(count)).unwrap_err().to_string()
    };
    assert!(refusal("Vt", 100, 1).contains("the limit is 2^26"));
    assert!(refusal("Vt", 24, 2).contains("the limit is 2^32"));
    assert!(refusal("OverAlphabet(DiffVt, 3)", 8, 1).contains("does not keep to those"));
}
