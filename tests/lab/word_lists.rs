//! The lab on lists of words, against the definitions.

use crate::by_tier;
use burst_codes::prelude::*;
use burst_codes::rand::Rng;
use burst_codes::rand::seq::SliceRandom;
use burst_codes::{Alphabet, Parts, Screened, WordList, forward};
use burst_lab::kit::Kit;
use burst_lab::{
    Effort, Lab, Merged, Method, Noise, Part, Request, Shard, best_coset, coset_size, optimal_code,
};
use burst_tests::definitions::{Damage, Symbols, all_symbols};
use std::collections::BTreeSet;

const ONE_EDIT_OF_BASES: Damage = Damage { q: 4, model: Model::Window, size: 1, count: 1 };

pub fn list_of(damage: Damage, listed: &[Symbols]) -> WordList {
    let words = listed.iter().map(|symbols| damage.word(symbols)).collect();
    WordList::new(words, damage.channel()).unwrap()
}

/// Random words of 40 bases. They are far apart.
fn barcodes(size: usize, rng: &mut dyn Rng) -> Vec<Word> {
    (0..size).map(|_| random_word(2 * 40, rng)).collect()
}

/// Takes each of `words` whose ball meets none so far. Returns those, and the others.
fn greedy_code(damage: Damage, words: &[Symbols]) -> (Vec<Symbols>, Vec<Symbols>) {
    let mut taken = BTreeSet::new();
    words.iter().cloned().partition(|word| {
        let ball = damage.ball(word);
        let is_free = ball.is_disjoint(&taken);
        if is_free {
            taken.extend(ball);
        }
        is_free
    })
}

#[test]
fn a_code_is_proved_and_one_more_word_at_any_position_refutes_it() {
    let rng = &mut seeded_rng(1);
    let mut refuted = 0;
    for (q, length) in [(2, 9), (3, 6), (4, 5)] {
        for damage in Damage::kinds(q) {
            let mut words = all_symbols(q, length);
            words.shuffle(rng);
            words.truncate(by_tier(16, 200));
            let (code, others) = greedy_code(damage, &words);
            let list = list_of(damage, &code);
            let report = Lab::new().verify(&list).unwrap();
            assert!(report.is_ok() && report.warning().is_none(), "{damage:?}: {report:?}");
            assert_eq!((report.words(), report.cosets()), (code.len(), 1));
            assert_eq!(report.decoded_words(), code.len(), "{damage:?}");

            let balls: Vec<_> = code.iter().map(|word| damage.ball(word)).collect();
            for (position, extra) in (0..=code.len()).zip(others.iter().cycle()) {
                let mut listed = code.clone();
                listed.insert(position, extra.clone());
                let own_ball = damage.ball(extra);
                let rival = balls.iter().position(|ball| !ball.is_disjoint(&own_ball)).unwrap();
                let expected =
                    if rival < position { [rival, position] } else { [position, rival + 1] };

                let report = Lab::new().verify(&list_of(damage, &listed)).unwrap();
                let found = report.counterexample().unwrap();
                assert_eq!(found.positions(), Some(expected), "{damage:?}");
                assert_eq!(found.first(), damage.word(&listed[expected[0]]));
                assert_eq!(found.second(), damage.word(&listed[expected[1]]));
                let mut shared = own_ball.intersection(&balls[rival]);
                assert!(shared.any(|received| damage.word(received) == found.received()));
                refuted += 1;
            }
        }
    }
    assert!(refuted > 80, "{refuted}");
}

#[test]
fn barcodes_of_40_bases_are_verified_counted_and_simulated() {
    let mut words = barcodes(100, &mut seeded_rng(2));
    let list = WordList::new(words.clone(), ONE_EDIT_OF_BASES.channel()).unwrap();
    assert!(Lab::new().verify(&list).unwrap().is_ok());

    let measured = Lab::new().with_effort(Effort::None).measure(&list).unwrap();
    assert_eq!((measured.size(), measured.method()), (Some(&100_u32.into()), Method::Exact));
    assert!((measured.redundancy() - (80.0 - 100_f64.log2())).abs() < 1e-9);
    assert_eq!(best_coset::<u64>(&list), Ok((Syndrome::default(), 100)));
    assert_eq!(coset_size::<u64>(&list, &Syndrome::default()), Ok(100));

    let code = optimal_code(list).unwrap();
    assert_eq!(code.encode(&parse_word("000011").unwrap()).unwrap(), words[3]);
    let simulate = |noise| Lab::new().simulate(&code, noise, 300, 1).unwrap();
    assert_eq!(simulate(Noise::new(code.channel())).corrected().count(), 300);
    assert_eq!(simulate(Noise::new(code.channel()).with_bursts(6)).detected().count(), 300);

    // The same bases, moved on by one place.
    let mut shifted = words[17].clone();
    shifted.rotate_left(2);
    words.push(shifted);
    let list = WordList::new(words, ONE_EDIT_OF_BASES.channel()).unwrap();
    let report = Lab::new().verify(&list).unwrap();
    let text = report.counterexample().unwrap().format(Alphabet::Dna);
    assert!(text.contains("positions 17 and 100") && text.contains("1 symbol lost"), "{text}");
    assert!(text.contains(&Alphabet::Dna.format(&list.words()[17])), "{text}");
}

/// Loses the first bit, and no other.
#[derive(Clone, Copy, Debug)]
pub struct FirstBitLost;

impl BurstChannel for FirstBitLost {
    fn shape(&self, change: isize) -> Option<Shape> {
        Shape::pure(1, 0).ok().filter(|_| change == -1)
    }

    fn contains(&self, sent: &Bits, received: &Bits) -> bool {
        sent.get(1..) == Some(received)
    }

    fn for_each_in_ball(
        &self,
        sent: &Bits,
        visit: &mut dyn FnMut(&Bits) -> std::ops::ControlFlow<()>,
    ) -> std::ops::ControlFlow<()> {
        visit(&sent[1..])
    }
}

#[test]
fn a_list_is_judged_by_the_ball_of_a_channel_of_ones_own() {
    let verify = |texts: &[&str]| {
        let words = texts.iter().map(|text| parse_word(text).unwrap()).collect();
        Lab::new().verify(&WordList::new(words, FirstBitLost).unwrap()).unwrap()
    };
    assert!(verify(&["000", "001", "010", "111"]).is_ok());
    let refuted = verify(&["000", "001", "010", "101"]);
    assert_eq!(refuted.counterexample().unwrap().positions(), Some([1, 3]));
}

/// A list whose decoder gives up on all words that are too long.
#[derive(Debug)]
struct NoInsertions(WordList);

impl Family for NoInsertions {
    forward!(self => self.0; Family);
}

impl BurstCode for NoInsertions {
    forward!(self => self.0; BurstCode; changes propose);

    fn propose(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        if received.len() > self.length() {
            return Err(DecodeError::NoCodeword);
        }
        self.0.propose(received, syndrome, word, scratch)
    }
}

#[test]
fn a_faulty_decoder_of_a_list_is_found() {
    let list = WordList::new(barcodes(5, &mut seeded_rng(3)), ONE_EDIT_OF_BASES.channel()).unwrap();
    let report = Lab::new().verify(&NoInsertions(list)).unwrap();
    assert_eq!(report.decoder_failure().unwrap().received().len(), 2 * 41);
}

#[test]
fn a_screen_around_a_list_leaves_only_its_own_words() {
    let mut words = barcodes(20, &mut seeded_rng(4));
    let mut neighbour = words[0].clone();
    neighbour.set(0, !words[0][0]);
    words.push(neighbour);
    let expected = words.iter().filter(|word| word[0]).count();
    let list = WordList::new(words, ONE_EDIT_OF_BASES.channel()).unwrap();
    assert!(!Lab::new().verify(&list).unwrap().is_ok());

    let screened = Screened::new(list, 0.6, |word: &Bits| word[0]).unwrap();
    assert!(matches!(screened.parts(), Parts::Constrained(_)));
    let report = Lab::new().verify(&screened).unwrap();
    assert_eq!((report.counterexample(), report.words()), (None, expected));
    // A corrector does not apply a screen, so the neighbour still confuses it.
    assert!(report.decoder_failure().is_some());
    assert_eq!(Lab::new().measure(&screened).unwrap().size(), Some(&expected.into()));
}

#[test]
fn a_list_passes_the_kit_just_if_it_is_a_code() {
    let run = |list: WordList| {
        let kit = Kit::new().with_cases(by_tier(6, 64)).with_lengths(list.length()..=list.length());
        kit.burst_code(|_, _| Ok(list.clone()))
    };
    let rng = &mut seeded_rng(5);
    for q in [2, 3, 4] {
        for damage in Damage::kinds(q) {
            let alphabet_size = damage.channel().alphabet_size();
            let length = alphabet_size.bits_for(by_tier(24, 40));
            let words = (0..5).map(|_| alphabet_size.random_word(length, rng)).collect();
            run(WordList::new(words, damage.channel()).unwrap()).unwrap();
        }
    }
    let failure = run(list_of(ONE_EDIT_OF_BASES, &all_symbols(4, 3))).unwrap_err();
    assert!(failure.to_string().contains("the family is no code"), "{failure}");
}

#[test]
fn parts_of_a_list_merge_to_the_whole_proof() {
    let lab = Lab::new();
    let part = |list: &WordList, index| {
        let part = lab.verify_part(list, Shard::new(index, 2).unwrap()).unwrap();
        serde_json::from_str::<Part>(&serde_json::to_string(&part).unwrap()).unwrap()
    };
    let code = list_of(ONE_EDIT_OF_BASES, &[vec![0; 3], vec![1; 3]]);
    let no_code = list_of(ONE_EDIT_OF_BASES, &[vec![0; 3], vec![0, 1, 1]]);
    for list in [&code, &no_code] {
        let whole = Merged::Verification(Box::new(lab.verify(list).unwrap()));
        assert_eq!(Part::merge(vec![part(list, 2), part(list, 1)]), Ok(whole));
    }
    assert!(Part::merge(vec![part(&code, 1), part(&no_code, 2)]).is_err());
}

#[test]
fn a_proof_that_cannot_finish_is_refused() {
    let refusal = |size, count| {
        let channel = Damage { count, ..ONE_EDIT_OF_BASES }.channel();
        let list = WordList::new(barcodes(size, &mut seeded_rng(6)), channel).unwrap();
        Lab::new().verify(&list).unwrap_err().to_string()
    };
    assert!(refusal(2, 4).contains("listing one ball"));
    assert!(refusal(5000, 2).contains("the limit is 2^32"));
}

#[test]
fn a_request_takes_a_list_as_it_is() {
    let list = list_of(ONE_EDIT_OF_BASES, &[vec![0; 5], vec![1; 5], vec![2; 5]]);
    let request = || Request::from_list(list.clone()).with_alphabet(Alphabet::Dna);
    assert_eq!((request().to_string(), request().bits()), ("WordList".into(), Ok(10)));
    assert_eq!(request().with_length(5).code().unwrap().message_len(), 1);
    let last = &list.words()[2];
    assert_eq!(request().code().unwrap().decode(&last[2..]), Err(DecodeError::NoMessage));
    assert_eq!(
        request().code_for_codewords().unwrap().decode(&last[2..]).unwrap().codeword(),
        last
    );

    let changed = [
        (request().with_length(6), "n cannot be 6"),
        (request().with_message_len(1), "no message length"),
        (request().with_alphabet(Alphabet::Hex), "not of 16"),
        (request().with_burst_count(2), "t cannot be 2"),
        (request().with_max_run(3), "taken as it is"),
    ];
    for (request, cause) in changed {
        assert!(request.code().unwrap_err().to_string().contains(cause), "{cause}");
        assert!(request.family().unwrap_err().to_string().contains(cause), "{cause}");
    }
}
