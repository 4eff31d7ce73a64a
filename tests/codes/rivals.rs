//! `WithoutRivals`, and Construction 2 with it in place of the run limit.

use crate::common::*;
use burst_codes::prelude::*;
use burst_codes::{Checksum, ExactCertified, Searched, Spec, WithoutRivals};

type Narrow = Interleaved<Vt, Svt, Dyn>;

fn turned_away(family: &dyn Family) -> std::collections::BTreeSet<Word> {
    let scratch = &mut Scratch::new();
    all_words(family.length())
        .filter(|word| family.syndrome(word).is_ok() && !family.screen(word, scratch))
        .collect()
}

fn narrow(b: usize, window: Option<usize>) -> Params {
    window.into_iter().fold(Params::new().with_burst(b), Params::with_window)
}

#[test]
fn the_fast_test_turns_away_exactly_the_words_that_can_be_confused() {
    let mut mixed = 0;
    for (b, window) in
        (1..=4).flat_map(|b| [None, Some(1), Some(2), Some(3)].map(|window| (b, window)))
    {
        for length in by_tier(vec![b, b + 1, 8], (b..=15).collect()) {
            let family = WithoutRivals::<Narrow>::build(length, &narrow(b, window)).unwrap();
            let found = turned_away(&family);
            assert!(found == confusable(&family, |sent| by_replacing(sent, b, 0)), "{family:?}");
            if length + b <= by_tier(11, 16) {
                assert!(
                    found == confusable(&family, |sent| by_replacing(sent, 0, b)),
                    "{family:?}"
                );
            }
            mixed += usize::from((1..1 << length).contains(&found.len()));
        }
    }
    assert!(mixed >= by_tier(6, 8), "{mixed}");
}

/// A random word, most of them with a stretch in which the first row is constant and the others
/// seldom change.
fn with_long_run(length: usize, b: usize, seed: u64) -> Word {
    use burst_codes::rand::RngExt;
    let rng = &mut seeded_rng(seed);
    let (mut word, start, calm) =
        (random_word(length, rng), rng.random_range(b..length), rng.random_range(0.0..1.0));
    for at in start..length.min(start + rng.random_range(0..12 * b)) {
        if at % b == 0 || rng.random_bool(calm) {
            let bit = word[at - b];
            word.set(at, bit);
        }
    }
    word
}

/// Whether the bits of some burst can be put back elsewhere, to give another word of the coset. The
/// rows' parities and the first row's sum leave no other bits to try.
fn has_rival(family: &dyn Family, word: &Word, b: usize) -> bool {
    let syndrome = family.syndrome(word);
    let mut moves = (0..=word.len() - b).flat_map(|from| {
        (from + 1..=word.len().min(from + 20 * b) - b).map(move |to| from..to + b)
    });
    moves.any(|stretch| {
        [b, stretch.len() - b].into_iter().any(|turn| {
            // The gap's bits keep their rows, so they turn round as it moves.
            let (mut other, passed) = (word.clone(), stretch.len() - b);
            other[stretch.clone()].rotate_left(turn);
            if turn == b {
                other[stretch.end - b..stretch.end].rotate_left(passed % b);
            } else {
                other[stretch.start..stretch.start + b].rotate_right(passed % b);
            }
            other != *word && family.syndrome(&other) == syndrome
        })
    })
}

#[test]
fn the_fast_test_agrees_with_moving_every_burst_in_longer_words() {
    let sizes = [(90, 2), (100, 3), (131, 5), (160, 8), (150, 11), (200, 33), (260, 64)];
    for (length, b) in by_tier(vec![(90, 2), (66, 11)], sizes.into()) {
        let family = WithoutRivals::<Narrow>::build(length, &narrow(b, None)).unwrap();
        let is_turned_away = |&seed: &u64| {
            let word = with_long_run(length, b, seed);
            let passes = family.screen(&word, &mut Scratch::new());
            assert_eq!(passes, !has_rival(&family, &word, b), "b = {b}: {}", format_word(&word));
            !passes
        };
        let cases = by_tier(4, 40);
        let count = (0..cases).filter(is_turned_away).count() as u64;
        assert!(count < cases && (count > 0 || b > 8), "b = {b}: {count}");
    }
}

#[test]
fn the_fused_path_answers_as_the_search_does() {
    for (length, b, window) in
        [(9, 2, Some(2)), (8, 3, Some(2)), (10, 2, None), (7, 1, None), (9, 4, Some(1))]
            .into_iter()
            .step_by(by_tier(3, 1))
    {
        let params = narrow(b, window);
        let fast = WithoutRivals::<Narrow>::build(length, &params).unwrap();
        let slow = WithoutRivals::<Searched<Narrow, Exactly<Dyn>>>::build(length, &params).unwrap();
        assert_eq!(turned_away(&fast), turned_away(&slow));
        for seed in 0..by_tier(1, 40) {
            let syndrome = fast.syndrome(&random_word(length, &mut seeded_rng(seed))).unwrap();
            for received in [length - b, length + b].into_iter().flat_map(all_words) {
                assert_eq!(
                    fast.correct(&received, &syndrome),
                    slow.correct(&received, &syndrome),
                    "{fast:?}: {received}"
                );
            }
        }
    }
}

#[test]
fn exact_certified_spends_what_the_trial_did_and_survives_every_burst() {
    for (length, b, spent) in [
        (1024, 2, 14),
        (1024, 3, 17),
        (1024, 4, 19),
        (1024, 5, 21),
        (1024, 6, 23),
        (1024, 8, 27),
        (65536, 4, 27),
    ] {
        let code = code(&format!("ExactCertified({b})"), length);
        assert!(
            code.redundancy() <= spent,
            "b = {b}: {} bits for {:?}",
            code.redundancy(),
            code.family().moduli()
        );
        for (number, message) in awkward_messages(code.message_len()).iter().rev().enumerate() {
            if by_tier(number == 0 && b <= 4 && length == 1024, number == 0 || length == 1024) {
                survives_every_burst(&code, message);
            } else {
                survives_some_bursts(&code, message);
            }
        }
    }
}

#[test]
fn exact_certified_is_never_dearer_than_exact_and_most_of_its_words_pass() {
    let lengths = by_tier(
        vec![256, 767, 1535, 5000],
        (256..600).step_by(7).chain((600..40_000).step_by(767)).collect(),
    );
    for (b, length) in by_tier(vec![2, 3, 7, 16], (2..=16).chain([32, 64]).collect())
        .into_iter()
        .flat_map(|b| lengths.iter().map(move |&n| (b, n)))
    {
        let own = code(&format!("ExactCertified({b})"), length);
        let paper = Spec::Exact(b)
            .code(length, &Params::new())
            .map_or(usize::MAX, |code| code.redundancy());
        assert!(own.redundancy() <= paper, "n = {length}, b = {b}");

        fails_no_more_words_than_it_says(&own, by_tier(100, 400));
    }
}

fn fails_no_more_words_than_it_says<F: BurstCode>(code: &Code<F>, count: usize) {
    let (family, rng, scratch) = (code.family(), &mut seeded_rng(1), &mut Scratch::new());
    let encoder = family.coset_encoder(code.syndrome().unwrap()).unwrap();
    let fails = |_: &usize| {
        !family.screen(&encoder.embed(&random_word(encoder.message_len(), rng)).unwrap(), scratch)
    };
    let share = (0..count).filter(fails).count() as f64 / count as f64;
    let most = family.screened_out() + 2.0 / (count as f64).sqrt();
    assert!(share <= most, "{} at {}: {share}", family.name(), family.length());
}

/// A gap can pass the whole of such a row, and then the row's parity decides whether its count
/// comes round.
#[test]
fn rows_of_a_few_bits_leave_a_word_for_every_message() {
    for b in by_tier(vec![12, 20], (7..=24).chain([32, 48, 63, 64]).collect()) {
        for length in by_tier(vec![4 * b, 4 * b + 1, 6 * b], (3 * b + 5..=9 * b).collect()) {
            let code = code(&format!("ExactCertified({b})"), length);
            fails_no_more_words_than_it_says(&code, 1000);
            for seed in 0..20 {
                let message = random_word(code.message_len(), &mut seeded_rng(seed));
                let sent = code.encode(&message).unwrap();
                assert_eq!(code.decode(&sent[b..]).unwrap().message(), message);
            }
        }
    }
}

#[test]
fn exact_is_cheaper_only_at_three_lengths_of_the_longest_burst() {
    let is_dearer = |&(b, length): &(usize, usize)| {
        let own = code(&format!("ExactCertified({b})"), length).redundancy();
        Spec::Exact(b).code(length, &Params::new()).is_ok_and(|paper| paper.redundancy() < own)
    };
    let sizes =
        by_tier(63..=64, 2..=64).flat_map(|b| (256..by_tier(261, 390)).map(move |n| (b, n)));
    assert_eq!(sizes.filter(is_dearer).collect::<Vec<_>>(), [(64, 257), (64, 258), (64, 259)]);
}

#[test]
fn every_message_has_a_word_at_every_short_length() {
    let mut built = 0;
    for (b, length) in
        (1..=6).flat_map(|b| (b..by_tier(2 * b + 16, 3 * b + 26)).map(move |length| (b, length)))
    {
        let code = match Code::<ExactCertified<Dyn>>::with_params(length, &narrow(b, None)) {
            Err(BuildError::NoRoom { .. }) if length < 3 * b + 5 => continue,
            built => built.unwrap_or_else(|error| panic!("n = {length}, b = {b}: {error}")),
        };
        let messages = match code.message_len() {
            bits if bits <= by_tier(7, 14) => all_words(bits).collect(),
            bits => awkward_messages(bits),
        };
        for message in messages {
            let sent = code
                .encode(&message)
                .unwrap_or_else(|error| panic!("n = {length}, b = {b}: {error}"));
            assert_eq!(code.decode(&sent[b..]).unwrap().message(), message);
        }
        built += 1;
    }
    assert!(built > 60, "{built}");
}

#[test]
fn the_encoder_is_one_to_one_in_any_coset() {
    for (length, b) in [(12, 2), (14, 3), (11, 1)] {
        let family = WithoutRivals::<Narrow>::build(length, &narrow(b, None)).unwrap();
        let syndrome = family.syndrome(&random_word(length, &mut seeded_rng(2))).unwrap();
        let encoder = family.coset_encoder(&syndrome).unwrap();
        let coset =
            all_words(length).filter(|word| family.syndrome(word).as_ref() == Ok(&syndrome));
        let is_used = |word: &Word| {
            encoder
                .extract(word)
                .map(|message| assert_eq!(encoder.embed(&message).as_ref(), Ok(word)))
                .is_ok()
        };
        assert_eq!(coset.filter(is_used).count(), 1 << encoder.message_len());
    }
}

fn squares(
    length: usize,
    modulus: u64,
    channel: impl BurstChannel + 'static,
) -> Result<impl BurstCode, BuildError> {
    let sum = |word: &Bits| word.iter_ones().map(|at| (at as u64 + 1).pow(2)).sum();
    Searched::with_channel(Checksum::new(length, modulus, sum)?, channel)
}

#[test]
fn the_search_turns_away_exactly_the_words_that_can_be_confused_under_any_channel() {
    let bursts = |model, b| Bursts::new(model, b).unwrap();
    let channels = [
        (bursts(Model::Exact, 1), 40),
        (bursts(Model::AtMost, 2), 101),
        (bursts(Model::ANY_EDIT, 1), 61),
        (bursts(Model::Exact, 1).times(2).unwrap(), 149),
        (bursts(Model::Exact, 2).aligned(2).unwrap(), 29),
        (Bursts::replacing(3, 1).unwrap(), 101),
    ];
    for (channel, modulus) in channels.into_iter().step_by(by_tier(2, 1)) {
        let length = if channel.most_bursts() > 1 { by_tier(5, 7) } else { by_tier(8, 10) };
        let family = WithoutRivals::from_fn(length, &Params::new(), |length, _| {
            squares(length, modulus, channel)
        })
        .unwrap();
        let expected = confusable(&family, |sent| {
            channel.ball(sent).unwrap().into_iter().chain([sent.to_bitvec()]).collect()
        });
        assert!(
            turned_away(&family) == expected && (1..1 << length).contains(&expected.len()),
            "{channel}: {}",
            expected.len()
        );
        let share = expected.len() as f64 / (1 << length) as f64;
        assert!(
            (share - 0.02..share + 0.15).contains(&family.screened_out()),
            "{channel}: {share}"
        );
    }
}

#[test]
fn a_checksum_that_is_almost_a_code_becomes_one_with_either_encoder() {
    let draft = |length, _: &Params| squares(length, 251, Bursts::new(Model::Exact, 1)?);
    let seeded = |length, params: &Params| WithoutRivals::from_fn(length, params, draft);
    let with_seeds = Code::from_fn(32, &Params::new(), seeded).unwrap();
    let matched = Code::from_fn(32, &Params::new(), |length, params| {
        Matched::from_fn(length, params, seeded)
    })
    .unwrap();
    assert!(
        matched.redundancy() < with_seeds.redundancy() && with_seeds.family().screened_out() > 0.05
    );
    for seed in 0..by_tier(2, 200) {
        survives_every_burst(
            &with_seeds,
            &random_word(with_seeds.message_len(), &mut seeded_rng(seed)),
        );
        survives_every_burst(&matched, &random_word(matched.message_len(), &mut seeded_rng(seed)));
    }
    assert!(
        seeded(5000, &Params::new())
            .unwrap_err()
            .to_string()
            .contains("searching for a word's rivals")
    );
    assert!(
        spec("WithoutRivals(Tree(8))")
            .build(40, &Params::new())
            .unwrap_err()
            .to_string()
            .contains("claims no bursts")
    );
}

#[test]
fn other_rows_with_narrow_windows_are_decoded_by_search() {
    for text in ["first: Vt, rest: TwoPosition, b: 3", "first: RunLimited(C21), rest: Svt, b: 2"] {
        let code = code(&format!("WithoutRivals(Interleaved({text}))"), 36);
        for message in &awkward_messages(code.message_len()) {
            survives_every_burst(&code, message);
        }
    }
}

#[test]
fn around_a_crc_it_is_the_certified_code_of_that_degree() {
    let [wrapped, certified] =
        ["WithoutRivals(Crc(model: AtMost, b: 3))", "Certified(model: AtMost, b: 3)"]
            .map(|text| code(&format!("With({text}, (degree: 18))"), 100));
    for seed in 0..20 {
        let message = random_word(certified.message_len(), &mut seeded_rng(seed));
        assert_eq!(wrapped.encode(&message).unwrap(), certified.encode(&message).unwrap());
    }
}
