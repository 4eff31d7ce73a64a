//! The pattern locator, `Located`, and the code of Lenz and Polyanskii.

use crate::common::*;
use burst_codes::prelude::*;
use burst_codes::{BurstLocator, Located, PatternLocator};

fn starts_of_pattern(word: &Bits, b: usize) -> Vec<usize> {
    let is_pattern = |stretch: &Bits| stretch[..b].not_any() && stretch[b..].all();
    word.windows(2 * b)
        .zip(1..)
        .filter(|(stretch, _)| is_pattern(stretch))
        .map(|(_, start)| start)
        .collect()
}

#[test]
fn the_syndrome_and_the_density_are_those_of_the_definition() {
    for (b, spacing) in [(1, 4), (2, 7), (2, 12), (3, 10), (2, 13)] {
        let locator = PatternLocator::with_spacing(12, b, spacing).unwrap();
        let mut sparse = 0;
        for word in all_words(12) {
            let marks = [vec![0], starts_of_pattern(&word, b), vec![13]].concat();
            let sum: usize =
                marks.windows(2).zip(1..).map(|(pair, index)| index * (pair[1] - pair[0])).sum();
            assert_eq!(
                locator.syndrome(&word),
                Ok([(marks.len() as u64 - 2) % 4, sum as u64 % 24].into())
            );
            let is_dense =
                word.windows(spacing).all(|stretch| !starts_of_pattern(stretch, b).is_empty());
            assert_eq!(locator.screen(&word, &mut Scratch::new()), is_dense);
            sparse += usize::from(!is_dense);
        }
        assert!(sparse as f64 / 4096.0 <= locator.screened_out() + 1e-9, "{locator:?}");
    }
}

#[test]
fn every_occurrence_in_a_long_word_counts() {
    for (b, length) in [(1, 200), (3, 200), (16, 170), (17, 170), (64, 260)] {
        let locator = PatternLocator::with_spacing(length, b, length).unwrap();
        for start in 0..=length - 2 * b {
            let mut word = random_word(length, &mut seeded_rng(start as u64));
            // Every third pattern lacks its first zero.
            word[start..start + 2 * b].fill(true);
            word[start + usize::from(start % 3 == 2)..start + b].fill(false);
            let starts = starts_of_pattern(&word, b);
            let sum = (starts.len() + 1) * (length + 1) - starts.iter().sum::<usize>();
            assert_eq!(
                locator.syndrome(&word),
                Ok([starts.len() as u64 % 4, (sum % (2 * length)) as u64].into())
            );
        }
    }
}

/// The widest window after any burst of `sent`. Each must hold that very burst.
fn widest_window(locator: &PatternLocator, sent: &Word) -> usize {
    let (syndrome, scratch, mut widest) = (locator.syndrome(sent).unwrap(), &mut Scratch::new(), 0);
    let (channel, mut received) =
        (Bursts::new(Model::AtMost, locator.longest_burst()).unwrap(), Word::new());
    for (shape, start) in channel
        .shapes()
        .into_iter()
        .flat_map(|shape| shape.starts(sent.len()).map(move |start| (shape, start)))
    {
        channel.bursts_at(sent, shape.change(), start, &mut |burst| {
            burst.apply_into(sent, &mut received).unwrap();
            let window = locator
                .locate(&received, &syndrome, scratch)
                .unwrap_or_else(|| panic!("{sent} {burst}"));
            assert!(
                window.start() <= start && start + shape.span() <= window.end(),
                "{sent} {burst}: {window:?}"
            );
            widest = widest.max(window.width());
        });
    }
    widest
}

#[test]
fn the_window_holds_every_burst_of_every_word() {
    for (b, length) in (1..=3).flat_map(|b| (b..=by_tier(10, 15)).map(move |length| (b, length))) {
        let locator = PatternLocator::with_spacing(length, b, length.max(2 * b)).unwrap();
        assert!(all_words(length).all(|word| widest_window(&locator, &word) >= b));
    }
}

/// Every word of `length` bits that has the pattern in every stretch of `spacing` bits, as a
/// number.
fn dense_words(length: usize, b: usize, spacing: usize) -> Vec<u64> {
    let has_pattern = |word: u64, end: usize| {
        (end - spacing..=end - 2 * b)
            .any(|at| word >> at & ((1 << (2 * b)) - 1) == ((1 << b) - 1) << b)
    };
    (1..=length).fold(vec![0], |words, end| {
        let longer = words.into_iter().flat_map(|word| [word, word | 1 << (end - 1)]);
        longer.filter(|&word| end < spacing || has_pattern(word, end)).collect()
    })
}

fn spelled(number: u64, length: usize) -> Word {
    Bits::from_slice(&number.to_le_bytes())[..length].to_bitvec()
}

#[test]
fn the_window_of_a_dense_word_is_no_wider_than_stated() {
    for (b, spacing, length) in
        by_tier(vec![(1, 4, 22), (2, 8, 36)], vec![(1, 5, 22), (2, 8, 40), (3, 12, 54)])
    {
        let (locator, words) = (
            PatternLocator::with_spacing(length, b, spacing).unwrap(),
            dense_words(length, b, spacing),
        );
        let widest = words
            .iter()
            .step_by(words.len().div_ceil(by_tier(20, 3000)))
            .map(|&word| widest_window(&locator, &spelled(word, length)))
            .max()
            .unwrap();
        assert!(
            widest <= locator.widest_range() && locator.widest_range() < length,
            "{locator:?}: {widest}"
        );
    }
}

/// The usual account has the locator place a burst to within δ. No locator with this syndrome can.
#[test]
fn one_spacing_is_too_narrow_a_window() {
    // Three occurrences lie as far apart as they may. Two lost bits have moved the first one way,
    // or the last the other way.
    let with =
        |first: &str, last: &str| word(&format!("{first} {0} 0011 {0} {last}", "10".repeat(20)));
    let (one, other) = (with("00 11 0 11", "00 111"), with("000 11", "00 1 00 11"));
    let locator = PatternLocator::with_spacing(one.len(), 2, 50).unwrap();
    assert!(
        locator.contains(&one, &locator.syndrome(&other).unwrap())
            && locator.screen(&other, &mut Scratch::new())
    );
    assert!(!by_replacing(&one, 2, 0).is_disjoint(&by_replacing(&other, 2, 0)));
    let differing = one.len()
        - burst_codes::kernels::common_prefix(&one, &other)
        - burst_codes::kernels::common_suffix(&one, &other);
    assert!(differing > 85, "{differing}");
}

#[test]
fn each_size_is_a_code_with_cosets_of_many_words_and_windows_narrower_than_the_word() {
    for (b, spacing, length) in by_tier(vec![(1, 4, 22)], vec![(1, 5, 26), (2, 8, 46)]) {
        let locator = PatternLocator::with_spacing(length, b, spacing).unwrap();
        let family = Located::<_, _, Dyn>::from_fn(
            length,
            &Params::new().with_burst(b),
            |_, _| Ok(locator),
            Svt::build,
        )
        .unwrap();
        let words = dense_words(length, b, spacing);
        for size in 1..=b {
            // The rows of the other sizes are left out, or they would make each coset a single
            // word.
            let rows = 2 + size * (size - 1);
            assert!(family.moduli()[rows] < (length / size) as u64);
            let mut cosets = std::collections::BTreeMap::<_, Vec<u64>>::new();
            for &word in &words {
                let all = family.syndrome(&spelled(word, length)).unwrap();
                cosets
                    .entry([&all.residues()[..2], &all.residues()[rows..rows + 2 * size]].concat())
                    .or_default()
                    .push(word);
            }
            assert!(
                words.len() >= 4 * cosets.len(),
                "{} words in {} cosets",
                words.len(),
                cosets.len()
            );
            for coset in cosets.values() {
                let ball = |&word: &u64| {
                    (0..=length - size)
                        .map(move |at| (word & ((1 << at) - 1) | word >> (at + size) << at, word))
                };
                let pairs = Vec::from_iter(std::collections::BTreeSet::from_iter(
                    coset.iter().flat_map(ball),
                ));
                assert!(pairs.windows(2).all(|near| near[0].0 != near[1].0), "{coset:?}");
            }
        }
        for word in
            words.iter().step_by(words.len() / by_tier(20, 2000)).map(|&word| spelled(word, length))
        {
            let syndrome = family.syndrome(&word).unwrap();
            for received in family.channel().ball(&word).unwrap() {
                assert_eq!(family.correct(&received, &syndrome).unwrap().codeword(), word);
            }
        }
    }
}

#[test]
fn lenz_polyanskii_survives_bursts_where_its_windows_are_narrower_than_its_rows() {
    for (b, length) in [(1, 300), (2, 60), (2, 3000), (3, 40_000), (6, 700)] {
        let code = code(&format!("LenzPolyanskii({b})"), length);
        for (number, message) in awkward_messages(code.message_len()).iter().enumerate() {
            if by_tier(number == 0 && length <= 300, length <= 3000) {
                survives_every_burst(&code, message);
            } else {
                survives_some_bursts(&code, message);
            }
        }
    }
}

#[test]
fn a_locator_that_does_not_fit_is_refused() {
    let short = |length, _: &Params| PatternLocator::with_spacing(length, 2, 20);
    let error = Located::<_, _, U3>::from_fn(100, &Params::new(), short, Svt::build).unwrap_err();
    assert_eq!(
        error.to_string(),
        "PatternLocator locates bursts of up to 2 bits, but the code is for 3"
    );
    for text in [
        "Located(locator: Vt, rest: Svt, b: 2)",
        "Located(locator: RunLimited(Vt), rest: Svt, b: 2)",
        "Interleaved(first: PatternLocator, rest: Svt, b: 2)",
    ] {
        assert!(
            ron::from_str::<burst_codes::Spec>(text)
                .unwrap_err()
                .to_string()
                .contains("cannot locate"),
            "{text}"
        );
    }
}

#[test]
fn located_passes_on_the_prefix_rules_of_its_rows() {
    const LENGTH: usize = 64;
    const LIMIT: usize = 6;
    let params = Params::new().with_run_limit(LIMIT);
    let family = Located::<PatternLocator, RunLimited<Vt>, U2>::build(LENGTH, &params).unwrap();
    let rules = family.prefix_rules(&family.usual_coset());

    let rng = &mut seeded_rng(1);
    let mut passed = 0;
    for _ in 0..200 {
        let word = random_word(LENGTH, rng);
        let passes = rules.iter().all(|rule| {
            let mut bits = word.iter().by_vals().enumerate();
            bits.try_fold(0, |state, (position, bit)| rule.next(position, state, bit)).is_some()
        });
        let has_short_runs = |&(row, rows): &(usize, usize)| {
            let bits: Vec<bool> = word.iter().by_vals().skip(row).step_by(rows).collect();
            bits.chunk_by(bool::eq).all(|run| run.len() <= LIMIT)
        };
        assert_eq!(passes, [(0, 1), (0, 2), (1, 2)].iter().all(has_short_runs));
        passed += usize::from(passes);
    }
    assert!((20..180).contains(&passed), "{passed} words passed");
    assert!(family.prefix_rules(&Syndrome::default()).is_empty());
}
