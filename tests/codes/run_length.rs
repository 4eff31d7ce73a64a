//! The constraints and their encoders.

use crate::common::*;
use burst_codes::RunReplacement;
use burst_codes::prelude::*;

#[test]
fn constraints_match_their_definitions() {
    for (length, limit) in
        (1..=by_tier(10, 13)).flat_map(|length| (1..=4).map(move |limit| (length, limit)))
    {
        let plain = RunLimit::with_limit(length, limit).unwrap();
        let universal = UniversalRunLimit::with_limit(length, 5, limit).unwrap();
        let (mut plain_count, mut universal_count) = (0, 0);
        for word in all_words(length) {
            let run_from = |start: usize, stride| {
                word[start..].iter().step_by(stride).take_while(|bit| **bit == word[start]).count()
            };
            let first = (0..length).find(|&start| run_from(start, 1) > limit);
            assert_eq!(plain.first_violation(&word, &mut Scratch::new()), first);
            plain_count += u64::from(first.is_none());
            let first = (0..length).find(|&start| {
                (3..=5).any(|level| start % level == 0 && run_from(start, level) > limit)
            });
            assert_eq!(universal.first_violation(&word, &mut Scratch::new()), first);
            universal_count += u128::from(first.is_none());
            assert!(
                first.is_some() || longest_run(word.iter().by_vals()) <= universal.longest_run()
            );
        }
        assert_eq!(plain.count::<u64>(), Ok(plain_count));
        assert_eq!(plain.count::<f64>(), Ok(plain_count as f64));
        assert_eq!(universal.count::<u128>(), Ok(universal_count));
    }
    assert!(RunLimit::new(128).unwrap().count::<u128>().is_err());
}

/// Every message maps into the constraint, its other words are turned away, and no word hangs.
fn is_a_bijection_onto_its_image(encoder: &dyn Embedding, admits: impl Fn(&Bits) -> bool) {
    assert_eq!(encoder.message_len(), encoder.length() - 1);
    let outputs = all_words(encoder.length()).filter(|word| {
        encoder.extract(word).ok().filter(|_| admits(word)).is_some_and(|message| {
            assert!(&encoder.embed(&message).unwrap() == word, "{encoder:?}: {word}");
            true
        })
    });
    assert_eq!(outputs.count(), 1 << encoder.message_len());
}

#[test]
fn one_bit_meets_a_run_limit() {
    for length in 6..=by_tier(13, 17) {
        let limit = RunLimit::new(length).unwrap();
        is_a_bijection_onto_its_image(
            &*limit.constraint().into_embedding(length).unwrap(),
            |word| limit.admits(word),
        );
    }
    let universal = UniversalRunLimit::with_limit(16, 4, 3).unwrap();
    is_a_bijection_onto_its_image(&*universal.constraint().into_embedding(16).unwrap(), |word| {
        universal.admits(word)
    });
}

#[test]
fn a_limit_that_one_bit_cannot_meet_is_refused() {
    let error = RunLimit::with_limit(256, 5).unwrap().constraint().into_embedding(256).unwrap_err();
    assert!(matches!(error, BuildError::RunLimitTooTight { limit: 5, needed: 9, .. }));
    assert_eq!(Constraint::none().into_embedding(9).unwrap().message_len(), 9);
}

#[test]
fn algorithm_1_and_its_inverse() {
    for length in 2..=by_tier(13, 17) {
        let algorithm = RunReplacement::new(length).unwrap();
        let limit = (length - 1).next_power_of_two().ilog2() as usize + 3;
        is_a_bijection_onto_its_image(&algorithm, |word| {
            longest_run(word.iter().by_vals()) <= limit
        });
    }
    let algorithm = RunReplacement::new(100_001).unwrap();
    for message in awkward_messages(100_000) {
        let word = algorithm.embed(&message).unwrap();
        assert!(longest_run(word.iter().by_vals()) <= 20);
        assert_eq!(algorithm.extract(&word).unwrap(), message);
    }
}

/// Runs of zeros may be longer than runs of ones. It has no trellis and no encoder of its own.
#[derive(Debug)]
struct Lopsided(usize);

impl RunLengthConstraint for Lopsided {
    fn length(&self) -> usize {
        self.0
    }

    fn longest_run(&self) -> usize {
        7
    }

    fn first_violation(&self, word: &Bits, _: &mut Scratch) -> Option<usize> {
        (0..word.len()).find(|&at| word[at..].leading_zeros() > 7 || word[at..].leading_ones() > 5)
    }
}

impl Build for Lopsided {
    fn build(length: usize, _: &Params) -> Result<Self, BuildError> {
        Ok(Self(length))
    }
}

#[test]
fn a_constraint_of_ones_own_is_counted_and_met_by_retrying() {
    // Of the 128 words, only 0111111, 1111110 and 1111111 have six ones in a row.
    assert_eq!(Lopsided(7).count::<u64>(), Ok(125));
    let code = Code::<Interleaved<RunLimited<Vt, Lopsided>, Svt, U3>>::new(200).unwrap();
    for message in &awkward_messages(code.message_len()) {
        survives_every_burst(&code, message);
    }

    let hopeless = Code::<RunLimited<Vt, Lopsided>>::new(5000).unwrap();
    let refusal = hopeless.encode(&Word::repeat(false, hopeless.message_len()));
    assert!(matches!(refusal, Err(EncodeError::Refused { seeds: 256, .. })));
}
