//! The bounds for each channel, against published values, brute force and their own proofs.

use crate::own_balls::{AN_END_LOST, FIRST_LOST, FIRST_TWO_LOST, wider};
use crate::search::largest_code;
use crate::{all_words, by_tier, family};
use burst_codes::OneWay;
use burst_codes::prelude::*;
use burst_lab::bounds::{Certificate, SizeBounds, max_code_size};
use burst_lab::{BigUint, Effort, Entry, Lab};
use burst_tests::definitions::{Damage, all_symbols};
use std::collections::{BTreeMap, BTreeSet};

fn bound(length: usize, channel: &dyn BurstChannel) -> SizeBounds {
    Lab::new().bound(length, channel).unwrap()
}

/// The bounds that long words get, at any length.
fn closed_forms(length: usize, channel: &dyn BurstChannel) -> SizeBounds {
    Lab::new().with_effort(Effort::None).bound(length, channel).unwrap()
}

fn small(size: Option<&BigUint>) -> usize {
    size.unwrap().try_into().unwrap()
}

/// The size that `certificate` proves for words with these balls, once every ball has been weighed.
fn proved_size(certificate: &Certificate, balls: impl Iterator<Item = BTreeSet<Word>>) -> usize {
    let weights: BTreeMap<Word, u64> = certificate.weights().iter().cloned().collect();
    for ball in balls {
        let weight: u64 = ball.iter().filter_map(|received| weights.get(received)).sum();
        assert!(weight >= certificate.denominator(), "{ball:?}");
    }
    (weights.values().sum::<u64>() / certificate.denominator()) as usize
}

#[test]
fn the_program_for_one_deletion_has_the_published_values() {
    // From No (2019), for n = 6 to 12.
    let published = [10.25, 17.15, 30.32, 53.56, 96.52, 175.19, 321.27];
    for (length, value) in (6..).zip(published) {
        let bounds = bound(length, &Deletions::exactly(1).unwrap());
        let certificate = bounds.certificate().unwrap();
        let total: u64 = certificate.weights().iter().map(|(_, weight)| weight).sum();
        let total = total as f64 / certificate.denominator() as f64;
        assert!((total - value).abs() < 0.01, "n = {length}: {total}");
    }
}

#[test]
fn the_program_for_each_model_has_the_values_of_another_solver() {
    // For n = 8, 10 and 12.
    let solved = [
        (Model::Exact, 2, [21, 60, 190]),
        (Model::Exact, 3, [16, 41, 123]),
        (Model::Exact, 4, [16, 32, 74]),
        (Model::AtMost, 2, [19, 58, 186]),
        (Model::AtMost, 3, [13, 38, 113]),
        (Model::AtMost, 4, [10, 25, 71]),
        (Model::NonConsecutive, 3, [12, 34, 107]),
        (Model::NonConsecutive, 4, [7, 20, 61]),
    ];
    for (model, size, values) in solved {
        for (length, value) in [8, 10, 12].into_iter().zip(values).take(by_tier(1, 3)) {
            let bounds = bound(length, &Bursts::new(model, size).unwrap());
            assert_eq!(small(bounds.max_size()), value, "{model:?} {size}, n = {length}");
        }
    }
}

#[test]
fn a_certificate_holds_for_the_balls_of_the_definition() {
    for (q, length) in [(2, by_tier(6, 9)), (3, by_tier(4, 6)), (4, by_tier(3, 5)), (5, 2), (2, 1)]
    {
        for damage in Damage::kinds(q) {
            let words = all_symbols(q, length);
            let bounds = bound(damage.word(&words[0]).len(), &damage.channel());
            let ball =
                |word: &Vec<u8>| damage.ball(word).iter().map(|at| damage.word(at)).collect();
            let proved = proved_size(bounds.certificate().unwrap(), words.iter().map(ball));
            assert_eq!(proved, small(bounds.max_size()), "{damage:?}");
        }
    }
}

#[test]
fn a_certificate_holds_for_a_channel_of_ones_own() {
    let insertions = Insertions::exactly(2).unwrap();
    let replacement = Replacement::new(2, 3).unwrap();
    let channels: [&dyn BurstChannel; 6] =
        [&FIRST_LOST, &AN_END_LOST, &FIRST_TWO_LOST, &wider::<3>(), &insertions, &replacement];
    for channel in channels {
        let bounds = bound(6, channel);
        let ball = |word: Word| channel.ball(&word).unwrap().into_iter().chain([word]).collect();
        let proved = proved_size(bounds.certificate().unwrap(), all_words(6).map(ball));
        assert_eq!(proved, small(bounds.max_size()), "{channel:?}");
    }
    // Theorem 4 would allow only 12 words.
    assert_eq!(small(bound(6, &FIRST_LOST).max_size()), 32);
    assert!(small(closed_forms(6, &FIRST_LOST).max_size()) >= 32);
}

/// Has the bursts of one lost bit, but says that only those of words with a leading 1 can happen.
#[derive(Debug)]
struct Denying;

impl BurstChannel for Denying {
    fn shape(&self, change: isize) -> Option<Shape> {
        Shape::pure(1, 0).ok().filter(|_| change == -1)
    }

    fn contains(&self, sent: &Bits, received: &Bits) -> bool {
        sent[0] && self.explain(sent, received).is_some()
    }
}

#[test]
fn a_certificate_counts_only_what_the_channel_confirms() {
    // The 32 words with a leading 0 are then a code.
    assert!(small(bound(6, &Denying).max_size()) >= 32);
}

#[test]
fn the_largest_code_lies_between_the_bounds() {
    for (q, longest) in [(2, by_tier(5, 6)), (3, 3), (4, by_tier(2, 3)), (6, 2)] {
        for (damage, length) in
            Damage::kinds(q).into_iter().flat_map(|kind| (1..=longest).map(move |n| (kind, n)))
        {
            let words = all_symbols(q, length);
            let largest =
                largest_code(&words.iter().map(|word| damage.ball(word)).collect::<Vec<_>>());
            let bits = damage.word(&words[0]).len();
            for bounds in [bound(bits, &damage.channel()), closed_forms(bits, &damage.channel())] {
                let range = small(bounds.min_size())..=small(bounds.max_size());
                assert!(
                    range.contains(&largest),
                    "{damage:?}, n = {length}: {largest}, {bounds:?}"
                );
            }
        }
    }
}

#[test]
fn no_closed_form_is_below_a_code_or_promises_more_than_the_program() {
    for (q, length) in [(2, by_tier(7, 12)), (3, by_tier(4, 7)), (4, by_tier(4, 6))] {
        for damage in Damage::kinds(q) {
            let bits = damage.word(&vec![0; length]).len();
            let both = damage.channel();
            let channels: [&dyn BurstChannel; 3] =
                [&both, &OneWay::shortening(both), &OneWay::lengthening(both)];
            for channel in channels {
                let by_program = bound(bits, channel);
                let by_forms = closed_forms(bits, channel);
                assert!(by_forms.max_size() >= by_program.min_size(), "{channel:?}");
                assert!(by_forms.min_size() <= by_program.max_size(), "{channel:?}");
            }
        }
    }
}

#[test]
fn long_words_get_the_closed_form_of_their_channel() {
    let exact = bound(64, &Bursts::new(Model::Exact, 4).unwrap());
    assert_eq!(exact.max_size(), Some(&max_code_size(64, 4).unwrap()));
    assert!(exact.certificate().is_none());

    // For two bursts, the first takes b bits off the end, and Theorem 4 holds for the rest.
    let twice = closed_forms(40, &Bursts::new(Model::Exact, 8).unwrap().times(2).unwrap());
    assert_eq!(twice.max_size(), Some(&max_code_size(32, 8).unwrap()));

    for (lost, added) in [(2, 1), (3, 1), (4, 2), (3, 3)] {
        let channel = Replacement::new(lost, added).unwrap();
        let bits = bound(1 << 22, &channel).min_redundancy();
        assert!((bits - (22 + lost - 1) as f64).abs() < 1e-3, "({lost}, {added}): {bits}");
    }
}

#[test]
fn sphere_packing_divides_by_the_size_of_every_ball() {
    for (q, length) in [(2, 7), (3, 5)] {
        let damage = Damage { q, model: Model::Window, size: 2, count: 1 };
        let words = all_symbols(q, length);
        let same_length =
            |word: &Vec<u8>| damage.ball(word).iter().filter(|at| at.len() == length).count();
        let sizes: BTreeSet<usize> = words.iter().map(same_length).collect();
        assert_eq!(sizes.len(), 1);
        let packed = words.len() / sizes.first().unwrap();
        let bounds = closed_forms(damage.word(&words[0]).len(), &damage.channel());
        assert_eq!(small(bounds.max_size()), packed);
    }
    // One flip in 23 bits, and so Hamming's bound.
    assert_eq!(small(bound(23, &Replacement::new(1, 1).unwrap()).max_size()), (1 << 23) / 24);
}

#[test]
fn long_words_are_sure_of_the_best_construction() {
    // The best coset of the VT code has exactly 2^n/(n + 1) words if n + 1 is a power of two.
    let one_slip = Bursts::new(Model::Exact, 1).unwrap();
    assert_eq!(bound(31, &one_slip).min_size(), Some(&(1_u32 << 26).into()));
    let sure = bound(4095, &one_slip).min_size().unwrap().clone();
    let exact = BigUint::from(1_u32) << (4095 - 12);
    assert!(sure <= exact && sure > &exact - (&exact >> 20));

    // Levenshtein's code for one or two bits serves for exactly two, and beats the paper's.
    let levenshtein = Lab::new().measure(&family("Levenshtein", 40)).unwrap();
    assert_eq!(bound(40, &Deletions::exactly(2).unwrap()).min_size(), levenshtein.size());
}

#[test]
fn the_bound_for_large_n_is_levenshteins() {
    let large_n = |length: usize, channel: Bursts| {
        let report = serde_json::to_value(closed_forms(length, &channel)).unwrap();
        report["large_n_redundancy"].as_f64().unwrap()
    };
    assert_eq!(large_n(1 << 22, Bursts::new(Model::AtMost, 4).unwrap()), 22.0 + 3.0);
    // No code for t deletions has much more than t!·2^n/n^t words.
    let thrice = Bursts::new(Model::Exact, 1).unwrap().times(3).unwrap();
    assert!((large_n(1 << 22, thrice) - (66.0 - 6_f64.log2())).abs() < 1e-9);
}

#[test]
fn a_comparison_has_the_best_bound_for_each_rows_own_channel() {
    let mut entries = Entry::constructions(Model::AtMost, 4);
    entries.extend(Entry::constructions(Model::Exact, 4));
    let comparison = Lab::new().compare(&[8, 100], 4, &entries).unwrap();
    let best = |name: &str, length: usize| {
        let is_wanted = |row: &&burst_lab::Row| row.name() == name && row.length() == length;
        let row = comparison.rows().iter().find(is_wanted).unwrap();
        (row.best_bound().unwrap(), row.lower_bound().unwrap())
    };
    assert!((best("at-most", 8).0 - (8.0 - 10_f64.log2())).abs() < 1e-9);
    assert!((best("exact", 8).0 - 4.0).abs() < 1e-9);
    let (by_best, by_theorem) = best("exact", 100);
    assert!((by_best - by_theorem).abs() < 1e-9);
}

#[test]
fn a_channel_without_bursts_or_a_broken_length_is_refused() {
    let error = |length, channel: &dyn BurstChannel| {
        Lab::new().bound(length, channel).unwrap_err().to_string()
    };
    assert!(error(64, family("Tree(8)", 64).channel()).contains("no ball"));
    let bases = Bursts::new(Model::Exact, 2).unwrap().aligned(2).unwrap();
    assert!(error(7, &bases).contains("the length n"));
    assert!(error(0, &bases).contains("the length n"));
}
