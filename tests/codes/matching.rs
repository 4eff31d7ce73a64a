//! The matching encoder: one to one, within its budgets, and clear where it cannot serve.

use crate::common::*;
use burst_codes::prelude::*;
use burst_codes::{Matched, Screened, forward};
use std::collections::BTreeSet;

/// Encodes every message. Returns how many were moved to another's word.
fn is_one_to_one(code: &Code<impl BurstCode>) -> usize {
    let mut words = BTreeSet::new();
    for message in all_words(code.message_len()) {
        let sent = code.encode(&message).unwrap();
        assert!(code.contains(&sent), "{code:?}: {sent}");
        assert_eq!(code.decode(&sent).unwrap().message(), message);
        assert!(words.insert(sent));
    }
    words.iter().filter(|word| word[code.message_len()]).count()
}

/// A test that this many of every 64 words fail, in no pattern.
fn failing(of_64: u32) -> impl Fn(&Bits) -> bool + Send + Sync {
    move |word| {
        let hash = crc32fast::hash(format_word(word).as_bytes());
        (hash ^ hash >> 15).wrapping_mul(0x9e37_79b9) >> 26 >= of_64
    }
}

fn matched<F: Family>(family: F) -> Matched<F> {
    Matched::from_fn(family.length(), &Params::new(), |_, _| Ok(family)).unwrap()
}

fn screened(
    length: usize,
    share: f64,
    test: impl Fn(&Bits) -> bool + Send + Sync,
) -> Result<Code<impl BurstCode>, BuildError> {
    let crc = Crc::<Exactly<U1>>::build(length, &Params::new().with_degree(8))?;
    let zero = Syndrome::zero(&crc);
    Code::coset(matched(Screened::new(crc, share, test)?), zero)
}

#[test]
fn every_message_has_its_own_word_for_one_bit() {
    for (length, of_64) in [(12, 4), (14, 16), (17, 22), (22, 1), (23, 13), (22, 29)] {
        let share = f64::from(of_64) / 64.0;
        let code = screened(length, share, failing(of_64)).unwrap();
        assert_eq!(code.redundancy(), 9);
        let (moved, all) = (is_one_to_one(&code) as f64, 2_f64.powi(code.message_len() as i32));
        assert!((moved - share * all).abs() <= 4.0 * (share * all).sqrt(), "{moved} of {all}");
    }
}

#[test]
fn half_of_the_words_are_enough_even_where_every_message_fails() {
    for length in 10..=16 {
        let code = screened(length, 0.495, move |word: &Bits| word[length - 9]).unwrap();
        assert_eq!(is_one_to_one(&code), 1 << code.message_len());
    }
}

#[test]
fn a_word_that_no_message_has_is_an_error() {
    let code = screened(19, 0.25, failing(16)).unwrap();
    let sent: BTreeSet<Word> =
        all_words(10).map(|message| code.encode(&message).unwrap()).collect();
    let plain = code.family().coset_encoder(code.syndrome().unwrap()).unwrap();
    for word in
        all_words(11).filter(|payload| payload[10]).map(|payload| plain.embed(&payload).unwrap())
    {
        let expected = if sent.contains(&word) { Ok(()) } else { Err(DecodeError::NoMessage) };
        assert_eq!(code.decode(&word).map(drop), expected);
    }
}

#[test]
fn short_certified_codes_survive_every_burst_of_every_message() {
    for (inner, length) in [("Exact, b: 2", 21), ("AtMost, b: 3", 24), ("NonConsecutive, b: 3", 24)]
    {
        let code = code(&format!("Matched(Certified(model: {inner}))"), length);
        assert!(code.message_len() >= 8 && is_one_to_one(&code) > 0, "{inner}");
        all_words(code.message_len())
            .step_by(by_tier(9, 1))
            .for_each(|message| survives_every_burst(&code, &message));
    }
}

#[test]
fn certified_codes_keep_their_budgets_at_n_1024() {
    for (inner, budget) in [
        ("AtMost, b: 4", 26),
        ("Exact, b: 8", 29),
        ("AtMost, b: 8", 30),
        ("NonConsecutive, b: 4", 28),
    ]
    .into_iter()
    .take(by_tier(1, 4))
    {
        let code = code(&format!("Matched(Certified(model: {inner}))"), 1024);
        assert!(code.redundancy() <= budget, "{inner}: {}", code.redundancy());
        let messages = (0..200).map(|seed| random_word(code.message_len(), &mut seeded_rng(seed)));
        let is_moved = |message: &Word| code.encode(message).unwrap()[code.message_len()];
        let moved: Vec<Word> = messages.filter(is_moved).take(2).collect();
        assert_eq!(moved.len(), 2);
        moved
            .iter()
            .chain(&awkward_messages(code.message_len()))
            .for_each(|message| survives_some_bursts(&code, message));
    }
}

/// VT without the words that have so many ones among their first three bits. It has no encoder of
/// its own, and declares no share.
#[derive(Debug)]
struct Picky(Vt, usize);

impl Family for Picky {
    forward!(self => self.0; length, moduli);

    fn checksums(
        &self,
        word: &Bits,
        out: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> Result<(), Violation> {
        if word[..3].count_ones() >= self.1 {
            Err(Violation::Constraint)
        } else {
            self.0.checksums(word, out, scratch)
        }
    }

    fn constraint(&self) -> Result<Constraint, BuildError> {
        Ok(Constraint::retried(8))
    }
}

impl BurstCode for Picky {
    forward!(self => self.0; channel, propose);
}

#[test]
fn a_constraint_is_met_like_a_screen() {
    let picky = |ones| Picky(Vt::new(12).unwrap(), ones);
    let code = Code::systematic(matched(picky(3))).unwrap();
    assert_eq!((code.message_len(), Code::systematic(picky(3)).unwrap().message_len()), (11, 4));
    assert_eq!(is_one_to_one(&code), 1 << 8);
    all_words(11).step_by(7).for_each(|message| survives_every_burst(&code, &message));
    let error = Code::systematic(matched(picky(1))).unwrap_err().to_string();
    assert!(error.contains("over half"), "{error}");
}

#[test]
fn it_serves_anywhere_in_a_composition_and_for_a_given_message() {
    let outer = code("Matched(MaxRun(Aligned(Crc(model: Exact, b: 2), 2), 5))", 300);
    assert_eq!(
        outer.redundancy(),
        code("Aligned(Crc(model: Exact, b: 2), 2)", 300).redundancy() + 1
    );
    let inner = code("Aligned(Matched(Certified(model: AtMost, b: 4)), 2)", 200);
    assert_eq!(
        inner.redundancy(),
        code("Matched(Aligned(Certified(model: AtMost, b: 4), 2))", 200).redundancy()
    );
    for code in [outer, inner] {
        for message in &awkward_messages(code.message_len()) {
            assert_eq!(
                code.decode(&code.encode(message).unwrap()[2..]).unwrap().message(),
                message
            );
        }
    }
    for bits in [1, 2, 9] {
        assert!(
            is_one_to_one(&Code::<Matched<Certified<UpTo<U2>>>>::for_message(bits).unwrap())
                < 1 << bits
        );
    }
}

#[test]
fn what_it_cannot_do_is_an_error() {
    let error = |result: Result<(), BuildError>| result.unwrap_err().to_string();
    assert!(error(Matched::<Vt>::new(64).map(drop)).contains("no test"));
    assert!(error(screened(64, 0.6, failing(38)).map(drop)).contains("up to 60.0%"));
    assert!(error(screened(12, 0.1, |word: &Bits| word[..2].all()).map(drop)).contains("too few"));
    let balanced = spec("Matched(GcShare(Aligned(DiffVt, 2), 49, 51))");
    let shortest = Code::for_message_from_fn(100, &Params::new(), |length, params| {
        balanced.build(length, params)
    });
    assert!(error(shortest.map(drop)).contains("over half"));
    let code = screened(64, 0.1, |_: &Bits| false).unwrap();
    let refusal = code.encode(&Word::repeat(false, 55));
    assert!(matches!(refusal, Err(EncodeError::Unmatched { steps: 256, .. })));
}
