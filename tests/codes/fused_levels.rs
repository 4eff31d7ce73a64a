//! The shortcuts of Construction 4 against the same levels taken one by one.

use crate::common::*;
use burst_codes::forward;
use burst_codes::prelude::*;
use burst_codes::rand::RngExt;
use burst_codes::{Constraint, LimitedRow};

/// A wrapper that shows no parts and has the default decoder, so that it gets no shortcut.
#[derive(Debug)]
struct Opaque<C>(C);

impl<C: Family> Family for Opaque<C> {
    forward!(self => self.0; Family; changes parts);
}

impl<C: BurstCode> BurstCode for Opaque<C> {
    forward!(self => self.0; BurstCode; changes correct_into);
}

impl<C: Build> Build for Opaque<C> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        C::build(length, params).map(Self)
    }
}

type Plain = Opaque<LevelIntersection<(Levenshtein, EachSize<Opaque<Exact<Dyn>>, U3, Dyn>)>>;

#[test]
fn words_and_answers_are_those_without_shortcuts() {
    // Rows of more than 2,048 bits are long, so these have short rows, long ones, and both.
    let sizes = [(3, 200), (4, 1020), (4, 7000), (4, 8500), (8, 17_003), (12, 25_000)];
    for (burst, length) in sizes {
        let params = Params::new().with_burst(burst);
        let quick = Code::<AtMost<Dyn>>::with_params(length, &params).unwrap();
        let plain = Code::<Plain>::with_params(length, &params).unwrap();
        let rng = &mut seeded_rng(length as u64);
        let mut messages = awkward_messages(quick.message_len());
        messages.extend((0..by_tier(4, 60)).map(|_| random_word(quick.message_len(), rng)));
        for message in messages {
            let sent = quick.encode(&message).unwrap();
            assert_eq!(sent, plain.encode(&message).unwrap());
            for _ in 0..by_tier(3, 20) {
                let mut received = quick.channel().transmit(&sent, rng).unwrap();
                assert_eq!(quick.decode(&received).unwrap().message(), message);
                for _ in 0..2 {
                    assert_eq!(quick.decode(&received), plain.decode(&received));
                    let at = rng.random_range(0..received.len());
                    let flipped = !received[at];
                    received.set(at, flipped);
                }
            }
            let body = &sent[length % 7..][..quick.family().length()];
            assert_eq!(quick.family().syndrome(body), plain.family().syndrome(body));
        }
    }
}

#[test]
fn every_word_is_corrected_or_refused_as_without_shortcuts() {
    let params = Params::new().with_burst(4);
    let length = by_tier(9, 12);
    let quick = AtMost::<Dyn>::build(length, &params).unwrap();
    let plain = Plain::build(length, &params).unwrap();
    let mut corrected = 0;
    for sent in all_words(length).step_by(by_tier(101, 37)) {
        let Ok(syndrome) = quick.syndrome(&sent) else { continue };
        for received in (length - 5..=length + 1).flat_map(all_words) {
            let answer = quick.correct(&received, &syndrome);
            assert_eq!(answer, plain.correct(&received, &syndrome), "{sent}, {received}");
            corrected += usize::from(answer.is_ok());
        }
    }
    assert!(corrected > 100);
}

/// A family that declares a run limit, and whose checksums do not test it.
#[derive(Debug)]
struct Untested(Levenshtein);

const DECLARED_LIMIT: usize = 9;

impl Family for Untested {
    forward!(self => self.0; Family; changes constraint);

    fn constraint(&self) -> Result<Constraint, BuildError> {
        Ok(Constraint::runs([LimitedRow::new(0, 1, DECLARED_LIMIT)?]))
    }
}

impl BurstCode for Untested {
    forward!(self => self.0; BurstCode);
}

#[test]
fn a_limit_that_is_only_declared_is_still_met() {
    let code = Code::systematic(Untested(Levenshtein::new(200).unwrap())).unwrap();
    for message in awkward_messages(code.message_len()) {
        let sent = code.encode(&message).unwrap();
        assert!(longest_run(sent[..200].iter().by_vals()) <= DECLARED_LIMIT);
    }
}
