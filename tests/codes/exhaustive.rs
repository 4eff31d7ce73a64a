//! At small lengths: every codeword of every coset, every burst, and every received word.

use crate::common::*;
use burst_codes::prelude::*;
use burst_codes::{Checksum, Searched, SearchedWindow, kernels};
use std::collections::{BTreeSet, HashSet};
use std::ops::ControlFlow;

/// Every codeword comes back from its whole ball. Returns the number of codewords.
fn corrects_every_burst(family: &dyn BurstCode) -> usize {
    let (mut fixed, mut scratch, mut codewords) = (Word::new(), Scratch::new(), 0);
    for sent in all_words(family.length()) {
        let Ok(syndrome) = family.syndrome(&sent) else { continue };
        codewords += 1;
        let _ = family.channel().for_each_in_ball(&sent, &mut |received| {
            let result = family.correct_into(received, &syndrome, &mut fixed, &mut scratch);
            assert!(
                result.is_ok() && kernels::equal(&fixed, &sent),
                "{family:?}: {sent} as {received}: {result:?}"
            );
            ControlFlow::Continue(())
        });
    }
    assert!(codewords > 0);
    codewords
}

/// Nothing else decodes: a word that is in no ball of a coset is an error.
fn rejects_all_else(family: &dyn BurstCode) {
    let (mut explained, mut syndromes) = (HashSet::new(), BTreeSet::new());
    for sent in all_words(family.length()) {
        let Ok(syndrome) = family.syndrome(&sent) else { continue };
        let ball = family.channel().ball(&sent).unwrap();
        explained.extend(
            ball.iter().chain([&sent]).map(|received| (format_word(received), syndrome.clone())),
        );
        syndromes.insert(syndrome);
    }
    let longest = family.length() + family.channel().shapes().last().unwrap().span() + 1;
    for received in (0..=longest).flat_map(all_words) {
        for syndrome in syndromes.iter().step_by(syndromes.len().div_ceil(40)) {
            let expected = explained.contains(&(format_word(&received), syndrome.clone()));
            assert_eq!(
                family.correct(&received, syndrome).is_ok(),
                expected,
                "{family:?}: {received} in {syndrome:?}"
            );
        }
    }
}

fn is_a_code(text: &str, lengths: std::ops::RangeInclusive<usize>) {
    // Each further bit doubles the time, so the quick tier stops four bits short.
    let last = lengths.end().saturating_sub(by_tier(4, 0));
    for length in last.min(*lengths.start())..=last {
        let family = family(text, length);
        corrects_every_burst(&family);
        if length <= by_tier(4, 7) {
            rejects_all_else(&family);
        }
    }
}

#[test]
fn single_codes() {
    for text in [
        "Vt",
        "Levenshtein",
        "C21",
        "RunLimited(Vt)",
        "With(Vt, (modulus: 17))",
        "With(Vt, (modulus: 1000))",
    ] {
        is_a_code(text, 1..=12);
    }
}

#[test]
fn construction_2_and_cheng_1() {
    for b in 1..=4 {
        is_a_code(&format!("Exact({b})"), b..=14 - b);
        is_a_code(&format!("Cheng1({b})"), b..=10);
    }
}

#[test]
fn run_limits_so_tight_that_windows_are_used_to_their_edge() {
    for run in 1..=3 {
        is_a_code(&format!("With(Exact(2), (run: {run}))"), 11..=13);
        is_a_code(&format!("With(Exact(3), (run: {run}))"), 11..=12);
    }
}

#[test]
fn every_row_can_locate() {
    for pivot in 1..3 {
        let text = format!(
            "With(Interleaved(first: RunLimited(Vt), rest: Svt, b: 3, pivot: {pivot}), (run: 2))"
        );
        is_a_code(&text, 3..=12);
    }
}

#[test]
fn cheng_2_and_3() {
    for b in 2..=4 {
        is_a_code(&format!("Cheng2({b})"), b..=13);
        is_a_code(&format!("Cheng3({b})"), b..=14 - b);
    }
    is_a_code("Cheng3(3)", 13..=13);
}

#[test]
fn levenshtein_and_c21_as_rows() {
    is_a_code(
        "With(Interleaved(first: RunLimited(Levenshtein), rest: Svt, b: 2), (run: 2))",
        2..=13,
    );
    is_a_code("Interleaved(first: C21, rest: Levenshtein, b: 2)", 2..=11);
}

#[test]
fn each_scattered_level_alone() {
    is_a_code("Scattered(row: C21, b: 2, span: 3)", 2..=11);
    is_a_code("Scattered(row: C21, b: 2, span: 4)", 2..=11);
    is_a_code("Scattered(row: C21, b: 3, span: 4)", 3..=10);
    is_a_code("Scattered(row: C21, b: 3, span: 6)", 8..=8);
}

#[test]
fn intersections() {
    for text in [
        "AtMost(3)",
        "AtMostBaseline(3)",
        "NonConsecutive(3)",
        "With(AtMost(4), (run: 2))",
        "NonConsecutive(4)",
    ] {
        is_a_code(text, 4..=9);
    }
}

#[test]
fn drafts_decode_by_search() {
    let draft = Checksum::new(7, 8, |word| word.iter_ones().map(|at| at as u64 + 1).sum()).unwrap();
    let draft =
        Searched::with_channel(draft, Deletions::exactly(1).unwrap().or_insertions()).unwrap();
    assert_eq!(corrects_every_burst(&draft), 128);
    rejects_all_else(&draft);
    corrects_every_burst(&Searched::<Levenshtein, UpTo<U2>>::new(7).unwrap());
    corrects_every_burst(
        &Interleaved::<RunLimited<Searched<Vt>>, SearchedWindow<Svt>, U2>::new(9).unwrap(),
    );

    let weak = Searched::<Vt, Exactly<U2>>::new(6).unwrap();
    let Err(DecodeError::Ambiguous(candidates)) = weak.correct(&word("0000"), &[0].into()) else {
        panic!()
    };
    assert_eq!(candidates.words(), [word("000000"), word("001100")]);
}

/// Every slip decodes from every window that holds it, those that overhang the word included, and
/// from no window that holds no equivalent slip.
fn corrects_in_every_window(code: &impl BoundedDeletionCode) {
    let (mut fixed, mut scratch) = (Word::new(), Scratch::new());
    for sent in all_words(code.length()) {
        let syndrome = code.syndrome(&sent).unwrap();
        for received in Bursts::new(Model::Exact, 1).unwrap().ball(&sent).unwrap() {
            let (long, short) =
                if received.len() > sent.len() { (&received, &sent) } else { (&sent, &received) };
            let slips: Vec<usize> = (0..long.len())
                .filter(|&at| long[..at] == short[..at] && long[at + 1..] == short[at..])
                .collect();
            let width = code.widest_window() + usize::from(received.len() > sent.len());
            for end in 1..long.len() + width {
                let window = end.saturating_sub(width)..end;
                let result = code.correct_within(
                    &received,
                    &syndrome,
                    window.clone().into(),
                    &mut fixed,
                    &mut scratch,
                );
                let inside: Vec<usize> =
                    slips.iter().copied().filter(|at| window.contains(at)).collect();
                let found: Vec<usize> = result
                    .iter()
                    .filter(|_| fixed == sent)
                    .flat_map(|range| range.range())
                    .collect();
                assert_eq!(found, inside, "{code:?}: {sent} as {received} in {window:?}");
            }
        }
    }
}

#[test]
fn bounded_codes() {
    for length in 1..=by_tier(6, 9) {
        corrects_in_every_window(&TwoPosition::new(length).unwrap());
        for window in [1, 2, 3, 4, 5, 8, 11] {
            corrects_in_every_window(&Svt::with_window(length, window).unwrap());
        }
    }
}

#[test]
fn construction_3_restores_each_first_row() {
    let family = UniversalVt::<U4>::build(13, &Params::new().with_run_limit(2)).unwrap();
    let (limit, construction_4) = (
        UniversalRunLimit::with_limit(13, 4, 2).unwrap(),
        crate::common::family("With(AtMost(4), (run: 2))", 13),
    );
    let (mut row, mut scratch) = (Word::new(), Scratch::new());
    for sent in all_words(13) {
        assert_eq!(family.syndrome(&sent).is_ok(), limit.admits(&sent));
        assert_eq!(construction_4.syndrome(&sent).is_ok(), limit.admits(&sent));
        let Ok(syndrome) = family.syndrome(&sent) else { continue };
        for (level, start) in
            [3, 4].into_iter().flat_map(|level| (0..=13 - level).map(move |start| (level, start)))
        {
            let lost = Burst::new(start, level, Bits::empty()).unwrap();
            let added = Burst::new(start, 0, &sent[..level]).unwrap();
            for burst in [lost, added] {
                let columns = family
                    .locate(&burst.apply(&sent).unwrap(), &syndrome, &mut row, &mut scratch)
                    .unwrap();
                assert_eq!(row, sent.iter().by_vals().step_by(level).collect::<Word>());
                assert!(columns.range().contains(&start.div_ceil(level)) && columns.width() <= 3);
            }
        }
    }
}

#[test]
fn the_systematic_layout_for_every_message() {
    let layouts = [
        ("Vt", 8),
        ("C21", 8),
        ("Levenshtein", 8),
        ("AtMost(3)", 8),
        ("NonConsecutive(3)", 8),
        ("NonConsecutive(4)", 6),
        ("Cheng3(3)", 9),
    ];
    for (text, body) in layouts {
        let code = Code::systematic(family(text, body)).unwrap();
        all_words(code.message_len())
            .step_by(by_tier(7, 1))
            .for_each(|message| survives_every_burst(&code, &message));
    }
}

#[test]
fn the_systematic_layout_is_a_code_under_flips_too() {
    let hamming =
        Checksum::new(7, 8, |word| word.iter_ones().fold(0, |sum, at| sum ^ (at as u64 + 1)))
            .unwrap();
    let hamming =
        Code::systematic(Searched::with_channel(hamming, Replacement::new(1, 1).unwrap()).unwrap())
            .unwrap();
    all_words(7).for_each(|message| survives_every_burst(&hamming, &message));

    // Each word is a coset of its own, so any ambiguity would be the tail's.
    for b in 1..=4 {
        let number = Checksum::new(5, 32, |word| kernels::read_int(word, 0..5)).unwrap();
        let code = Code::systematic(
            Searched::with_channel(number, Bursts::new(Model::Window, b).unwrap()).unwrap(),
        )
        .unwrap();
        all_words(5).for_each(|message| survives_every_burst(&code, &message));
    }
}
