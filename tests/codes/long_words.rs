//! Seeded property tests up to n = 2^20, and on arbitrary input.

use crate::common::*;
use burst_codes::kernels;
use burst_codes::prelude::*;
use proptest::prelude::*;
use std::cell::Cell;

fn constructions() -> impl Strategy<Value = String> {
    prop_oneof![
        3 => (prop::sample::select(vec!["Exact", "Cheng1", "Cheng2"]), 2..=64_usize).prop_map(|(name, b)| format!("{name}({b})")),
        2 => (prop::sample::select(vec!["Cheng3", "AtMost", "AtMostBaseline"]), 2..=6_usize).prop_map(|(name, b)| format!("{name}({b})")),
        1 => (1..=4_usize).prop_map(|b| format!("NonConsecutive({b})")),
        1 => Just("C21".to_string()),
    ]
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn messages_survive_a_burst(text in constructions(), log in 10..=20_u32, shorter in 0..70_usize, period in 0..40_usize, seed: u64) {
        let (code, rng) = (code(&text, (1 << log) - shorter), &mut seeded_rng(seed));
        let noise = random_word(code.message_len(), rng);
        let message = if period < 20 { (0..noise.len()).map(|at| noise[at % (period + 1)]).collect() } else { noise };
        let sent = code.encode(&message).unwrap();
        for _ in 0..8 {
            let received = code.channel().transmit(&sent, rng).unwrap();
            prop_assert!(kernels::equal(code.decode(&received).unwrap().message(), &message));
        }
    }

    /// Every run of the locating row is at the limit, and the word is decoded in its own coset.
    #[test]
    fn any_coset_with_runs_at_the_limit(b in 2..=64_usize, pivot in 0..64_usize, run in 1..=12_usize, log in 8..=20_u32, seed: u64) {
        let (length, pivot, rng) = ((1 << log) - b / 2, pivot % b, &mut seeded_rng(seed));
        let family = family(&format!("With(Interleaved(first: RunLimited(Vt), rest: Svt, b: {b}, pivot: {pivot}), (run: {run}))"), length);
        let mut sent = random_word(length, rng);
        (pivot..length).step_by(b).for_each(|at| sent.set(at, at / b / run % 2 == 0));
        let syndrome = family.syndrome(&sent).unwrap();
        for _ in 0..16 {
            let received = family.channel().transmit(&sent, rng).unwrap();
            prop_assert!(kernels::equal(family.correct(&received, &syndrome).unwrap().codeword(), &sent));
        }
    }
}

/// Noise, and codewords with several bursts, end in an error or in a true explanation.
#[test]
fn arbitrary_input_is_refused_or_explained() {
    let (built, explained) = (Cell::new(0), Cell::new(0));
    proptest!(seeded(1500), |(text in constructions(), length in 1..700_usize, seed: u64)| {
        let Ok(code) = spec(&text).code(length, &Params::new()) else { return Ok(()) };
        built.update(|count| count + 1);
        let rng = &mut seeded_rng(seed);
        let sent = code.encode(&random_word(code.message_len(), rng)).unwrap();
        let edits = Bursts::new(Model::Window, 3).unwrap();
        for round in 0..12 {
            let received = code.channel().transmit(&sent, rng).unwrap();
            let received = match round % 3 {
                0 => random_word(received.len(), rng),
                1 => Word::repeat(round % 2 == 0, received.len()),
                _ => edits.transmit(&received, rng).unwrap(),
            };
            if let Ok(decoded) = code.decode(&received) {
                explained.update(|count| count + 1);
                let codeword = code.encode(decoded.message()).unwrap();
                prop_assert!(codeword == decoded.codeword() && code.contains(&codeword));
                prop_assert!(codeword == received || code.channel().contains(&codeword, &received));
            }
        }
    });
    assert!(
        built.get() >= by_tier(220, 1100) && explained.get() >= by_tier(100, 500),
        "{built:?} codes, {explained:?} answers"
    );
}

#[test]
#[cfg(target_pointer_width = "64")]
fn the_longest_word_does_not_overflow() {
    let length = by_tier(1 << 24, 1 << 31);
    let code = Code::<Exact<U2>>::new(length).unwrap();
    let mut message = Word::from_vec(vec![0xff; length / 8]);
    message.truncate(code.message_len());
    let sent = code.encode(&message).unwrap();
    let received = Burst::new(length - 77, 0, &word("01")).unwrap().apply(&sent).unwrap();
    drop(sent);
    assert!(kernels::equal(code.decode(&received).unwrap().message(), &message));

    let ones = Word::from_vec(vec![0xff; length / 8]);
    let vt = Vt::new(length).unwrap();
    // n(n + 1)/2 is a multiple of n + 1 for an even n.
    assert!(kernels::equal(vt.correct(&ones[1..], &[0].into()).unwrap().codeword(), &ones));
}
