//! The CRC trapping code and its certified form.

use crate::common::*;
use burst_codes::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

const MODELS: [Model; 4] = [Model::Exact, Model::AtMost, Model::NonConsecutive, Model::Window];

fn params(model: Model, b: usize) -> Params {
    Params::new().with_model(model).with_burst(b)
}

/// The remainder of the word's polynomial by long division.
fn long_division(word: &Bits, polynomial: u128) -> u128 {
    word.iter().by_vals().fold(0, |rest, bit| {
        let rest = rest << 1 | u128::from(bit);
        rest.min(rest ^ polynomial)
    })
}

#[test]
fn codewords_differ_by_multiples_of_a_fixed_polynomial() {
    for degree in 3..=127 {
        let code =
            Code::<Crc>::with_params(301, &params(Model::AtMost, 2).with_degree(degree)).unwrap();
        let polynomial = code.family().polynomial();
        assert_eq!(
            (polynomial.ilog2() as usize, polynomial & 1, code.redundancy()),
            (degree, 1, degree)
        );
        let message = random_word(code.message_len(), &mut seeded_rng(1));
        let difference = code.encode(&message).unwrap() ^ code.encode(&!message.clone()).unwrap();
        assert_eq!(long_division(&difference, polynomial), 0);
        if degree <= 18 {
            let powers = std::iter::successors(Some(2_u128), |power| {
                Some((power << 1).min(power << 1 ^ polynomial))
            });
            assert_eq!(
                powers.take_while(|&power| power != 1).count() + 1,
                (1 << degree) - 1,
                "not primitive"
            );
        }
        let other = code.family().syndrome(&random_word(301, &mut seeded_rng(2))).unwrap();
        let shifted = Code::coset(code.family().clone(), other).unwrap();
        assert!(shifted.contains(&shifted.encode(&message).unwrap()));
    }
}

/// For each coset and received word, all the codewords that explain it.
fn explanations(crc: &Crc) -> BTreeMap<(Syndrome, Word), BTreeSet<Word>> {
    let mut explained = BTreeMap::<_, BTreeSet<Word>>::new();
    for sent in all_words(crc.length()) {
        for received in crc.channel().ball(&sent).unwrap() {
            explained
                .entry((crc.syndrome(&sent).unwrap(), received))
                .or_default()
                .insert(sent.clone());
        }
    }
    explained
}

#[test]
fn trapping_finds_exactly_the_explanations_and_certifying_removes_the_shared_ones() {
    for (model, b, length, degree) in MODELS.into_iter().flat_map(|model| {
        [(model, 1, 8, 3), (model, 2, by_tier(8, 9), 5), (model, 3, 9, 6)]
            .into_iter()
            .take(by_tier(2, 3))
    }) {
        let crc = Crc::build(length, &params(model, b).with_degree(degree)).unwrap();
        let mut confusable = BTreeSet::new();
        for ((syndrome, received), expected) in explanations(&crc) {
            let found = match crc.correct(&received, &syndrome) {
                Ok(fixed) => vec![fixed.codeword().to_bitvec()],
                Err(DecodeError::Ambiguous(candidates)) if candidates.words().len() > 1 => {
                    candidates.words().to_vec()
                }
                Err(error) => panic!("{crc:?}: {received}: {error}"),
            };
            assert_eq!(BTreeSet::from_iter(found), expected, "{crc:?}: {received}");
            confusable.extend(expected.iter().filter(|_| expected.len() > 1).cloned());
        }
        assert!(!confusable.is_empty(), "{crc:?}");
        if model != Model::Window {
            let certified =
                Certified::<Dyn>::build(length, &params(model, b).with_degree(degree)).unwrap();
            let turned_away =
                all_words(length).filter(|word| !certified.screen(word, &mut Scratch::new()));
            assert_eq!(BTreeSet::from_iter(turned_away), confusable);
        }
    }
}

#[test]
fn bursts_of_32_and_64_bits_under_each_model() {
    for (model, b) in MODELS.into_iter().flat_map(|model| [(model, 32), (model, 64)]) {
        let code = Code::<Crc>::with_params(1024, &params(model, b)).unwrap();
        assert!(code.family().ambiguity() <= 1e-6 && code.family().ambiguity() > 0.49e-6);
        for message in &awkward_messages(code.message_len()) {
            survives_some_bursts(&code, message);
        }
    }
}

#[test]
fn certified_codes_keep_their_budgets() {
    for (text, budget) in
        [("AtMost, b: 8", 38), ("NonConsecutive, b: 4", 36), ("NonConsecutive, b: 8", 46)]
    {
        let code = code(&format!("Certified(model: {text})"), 1024);
        assert!(code.redundancy() <= budget, "{text}: {}", code.redundancy());
        survives_some_bursts(&code, &Word::repeat(false, code.message_len()));
    }
    assert!(Certified::<UpTo<U8>>::new(1024).unwrap().refusal_probability() <= 1e-12);
}

#[test]
fn long_words_are_certified() {
    for (text, length) in
        [("AtMost, b: 8", by_tier(4096, 32768)), ("AtMost, b: 4", 1 << by_tier(16, 20))]
    {
        let code = code(&format!("Certified(model: {text})"), length);
        survives_some_bursts(&code, &random_word(code.message_len(), &mut seeded_rng(1)));
    }
}

#[test]
fn every_burst_at_every_position_at_n_1024() {
    for text in [
        "Certified(model: NonConsecutive, b: 4)",
        "Certified(model: Exact, b: 3)",
        "Crc(model: Window, b: 3)",
    ] {
        let code = code(text, 1024);
        awkward_messages(code.message_len())
            .iter()
            .step_by(by_tier(7, 3))
            .for_each(|message| survives_every_burst(&code, message));
    }
}

#[test]
fn every_burst_of_at_most_8_bits_at_n_1024() {
    let code = code("Certified(model: AtMost, b: 8)", by_tier(100, 1024));
    let messages = awkward_messages(code.message_len());
    for index in [0, 3, 7].into_iter() {
        survives_every_burst(&code, &messages[index]);
    }
}

#[test]
fn the_estimate_of_confusable_words_errs_high_but_not_far() {
    for (model, b, degree) in
        [(Model::AtMost, 4, 19), (Model::NonConsecutive, 4, 20), (Model::Exact, 5, 19)]
    {
        let certified =
            Certified::<Dyn>::build(128, &params(model, b).with_degree(degree)).unwrap();
        let estimate = certified.screened_out();
        let rng = &mut seeded_rng(4);
        let confusable = (0..600)
            .filter(|_| !certified.screen(&random_word(128, rng), &mut Scratch::new()))
            .count();
        let share = confusable as f64 / 600.0;
        assert!(
            estimate / 4.0 < share && share < estimate * 1.15,
            "{model:?}: {share} against {estimate}"
        );
    }
}

#[test]
fn both_work_as_levels() {
    let levels = [
        "LevelIntersection([Crc(model: Window, b: 2), Exact(4)])",
        "LevelIntersection([Certified(model: AtMost, b: 2), Exact(4)])",
        "Scattered(row: Crc(model: Window, b: 3), b: 2, span: 5)",
    ];
    for text in levels {
        let code = code(text, 200);
        awkward_messages(code.message_len())
            .iter()
            .step_by(3)
            .for_each(|message| survives_every_burst(&code, message));
    }
}

#[test]
fn what_cannot_be_done_is_refused() {
    let refusal =
        |text: &str, length| spec(text).build(length, &Params::new()).unwrap_err().to_string();
    assert!(refusal("Certified(model: NonConsecutive, b: 32)", 1024).contains("the limit is 2^32"));
    assert!(refusal("Certified(model: AtMost, b: 8)", 1 << 20).contains("the limit is 2^32"));
    assert!(refusal("Certified(model: Window, b: 8)", 1024).contains("not the window model"));
    assert!(
        refusal("With(Crc(model: Exact, b: 8), (degree: 8))", 1024)
            .contains("must be from 9 to 127")
    );
    assert!(
        refusal("With(Crc(model: Exact, b: 8), (failure: 1.5))", 1024).contains("between 0 and 1")
    );

    let hopeless = code("With(Certified(model: AtMost, b: 4), (degree: 8))", 256);
    assert!(matches!(
        hopeless.encode(&Word::repeat(true, hopeless.message_len())),
        Err(EncodeError::Refused { .. })
    ));
}

#[test]
fn the_multiples_of_the_polynomial_are_the_one_coset_to_avoid() {
    let crc = Crc::<UpTo<U8>>::new(1024).unwrap();
    let ambiguous_without_last_bit = |syndrome: Syndrome| {
        let (code, rng) = (Code::coset(crc.clone(), syndrome).unwrap(), &mut seeded_rng(6));
        let sent =
            std::iter::repeat_with(|| code.encode(&random_word(code.message_len(), rng)).unwrap());
        sent.take(400).filter(|sent| code.decode(&sent[..1023]).is_err()).count()
    };
    assert!(ambiguous_without_last_bit(crc.syndrome(&Word::repeat(false, 1024)).unwrap()) > 160);
    assert_eq!(ambiguous_without_last_bit(Syndrome::zero(&crc)), 0);
}

/// With more than eight spare bits the window moves a byte at a time.
#[test]
fn trapping_agrees_with_search_on_longer_words() {
    let (rng, mut ambiguous) = (&mut seeded_rng(7), 0);
    for (model, length) in
        MODELS.into_iter().flat_map(|model| (190..200).map(move |length| (model, length)))
    {
        let crc = Crc::<Dyn>::build(length, &params(model, 3).with_degree(12)).unwrap();
        let searched =
            burst_codes::Searched::with_channel(crc.clone(), Bursts::new(model, 3).unwrap())
                .unwrap();
        for sent in awkward_messages(length).iter().cycle().take(24) {
            let (received, syndrome) =
                (crc.channel().transmit(sent, rng).unwrap(), crc.syndrome(sent).unwrap());
            let found = crc.correct(&received, &syndrome);
            assert_eq!(found, searched.correct(&received, &syndrome));
            ambiguous += usize::from(found.is_err());
        }
    }
    assert!(ambiguous > 20);
}

#[test]
fn every_non_consecutive_burst_of_8_bits_at_n_1024() {
    let code = code("Certified(model: NonConsecutive, b: 8)", by_tier(64, 1024));
    survives_every_burst(&code, &Word::repeat(false, code.message_len()));
}

#[test]
fn a_refusal_to_certify_names_that_job() {
    let of_bytes = Code::<Aligned<Certified<Exactly<U32>>, U8>>::new(8 * 255).unwrap_err();
    let too_long = Code::<Certified<UpTo<U4>>>::new(4_194_305).unwrap_err();
    for error in [of_bytes, too_long] {
        assert!(error.to_string().starts_with("certifying a word would take"), "{error}");
    }
}
