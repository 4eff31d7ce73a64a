//! Each mistake gets an error that names its cause.

use crate::common::*;
use burst_codes::prelude::*;
use burst_codes::{MAX_LENGTH, Spec};
use std::fmt::{Debug, Display};

#[track_caller]
fn says<T: Debug, E: Display>(result: Result<T, E>, cause: &str) {
    let message = result.err().map(|error| error.to_string()).unwrap_or_default();
    assert!(message.contains(cause), "{message:?} does not mention {cause:?}");
}

#[test]
fn impossible_parameters() {
    says(Exact::<U4>::new(3), "the length n is 3, but must be from 4 to");
    says(Code::<Exact<U4>>::new(0), "the length n is 0");
    says(Code::<Exact<U4>>::new(4), "no room for a message");
    says(Code::<AtMost<U8>>::new(60), "60 bits leaves this encoder no room");
    says(Exact::<Dyn>::new(100), "the burst size b is not set");
    says(
        Exact::<Dyn>::build(1000, &Params::new().with_burst(65)),
        "b is 65, but must be from 1 to 64",
    );
    says(Vt::with_modulus(10, 10), "modulus is 10, but must be from 11");
    says(Svt::with_window(10, 0), "the window P is 0");
    says(RunLimit::with_limit(10, 0), "the run limit is 0");
    says(Deletions::exactly(0), "b is 0");
    says(Interleaved::<Vt, Vt, U2, Pivot<U2>>::new(10), "the locating row");
    says(
        Code::<Exact<U4>>::with_params(1024, &Params::new().with_run_limit(3)),
        "at least 9, not 3",
    );
    says(
        Code::<Exact<U4>>::with_params(1024, &Params::new().with_window(8)),
        "within 10 columns, but the other rows accept 8",
    );
    says(Code::coset(Vt::new(7).unwrap(), [8].into()), "[8] does not fit the moduli [8]");
    says(
        LevelIntersection::<(Levenshtein, Exact<U2>)>::new(100),
        "levels 1 and 2 both claim received words of 98 bits",
    );
    says(
        LevelIntersection::from_levels((Vt::new(9).unwrap(), Exact::<U2>::new(10).unwrap())),
        "a level's length is 10",
    );
    says(Spec::NonConsecutive(5).build(100, &Params::new()), "stop at b = 4");
}

#[test]
fn too_long_a_word_is_refused_before_anything_is_allocated() {
    let allocations = allocation_counter::measure(|| {
        for length in [MAX_LENGTH + 1, usize::MAX] {
            assert!(matches!(Code::<Exact<U4>>::new(length), Err(BuildError::OutOfRange { .. })));
            assert!(matches!(Levenshtein::new(length), Err(BuildError::OutOfRange { .. })));
        }
    });
    assert_eq!(allocations.count_total, 0);
    for text in
        ["Exact(64)", "AtMost(16)", "NonConsecutive(4)", "Cheng3(2)", "Crc(model: Window, b: 64)"]
    {
        let allocations =
            allocation_counter::measure(|| assert_eq!(code(text, MAX_LENGTH).length(), MAX_LENGTH));
        assert!(allocations.bytes_max < 1 << 20, "{text}");
    }
}

#[test]
fn wrong_words() {
    let (exact, at_most) = (code("Exact(4)", 100), code("AtMost(3)", 100));
    says(exact.encode(&word("01")), "wrong message length: expected");
    says(
        exact.decode(&Word::repeat(false, 97)),
        "no burst that this code corrects turns 100 bits into 97",
    );
    says(at_most.decode(&Word::repeat(false, 104)), "turns 100 bits into 104");
    says(at_most.decode(Bits::empty()), "turns 100 bits into 0");
    says(exact.decode(&Word::repeat(false, 96)), "no codeword explains");
    says(exact.decode(&Word::repeat(false, 100)), "no codeword explains");
    says(exact.family().syndrome(&word("01")), "expected 100 bits, found 2");
    says(exact.family().correct(&Word::repeat(false, 96), &[0].into()), "does not fit the moduli");
    says(
        Deletions::exactly(4).unwrap().transmit(&word("011"), &mut seeded_rng(0)),
        "does not fit this word of 3 bits",
    );
    // Positions 1, 2 and 4 sum to 7, where the encoder writes 0.
    says(code("Vt", 6).decode(&word("110100")), "never sends");

    let (svt, mut out) = (Svt::with_window(9, 3).unwrap(), Word::new());
    let mut within = |syndrome: Syndrome, window: std::ops::Range<usize>| {
        svt.correct_within(
            &word("00000000"),
            &syndrome,
            window.into(),
            &mut out,
            &mut Scratch::new(),
        )
    };
    says(within([0, 0].into(), 2..6), "4 positions wide, but the code accepts 3");
    says(within([0, 0].into(), 50..usize::MAX), "no codeword explains");
    says(within([u64::MAX, 7].into(), 0..3), "does not fit the moduli");
}

#[test]
fn a_failed_decode_leaves_no_stale_result() {
    let (code, mut decoded, scratch) =
        (code("Exact(4)", 100), Decoded::default(), &mut Scratch::new());
    let sent = code.encode(&Word::repeat(true, code.message_len())).unwrap();
    code.decode_into(&sent[4..], &mut decoded, scratch).unwrap();
    assert!(code.decode_into(&sent[3..], &mut decoded, scratch).is_err());
    assert_eq!(decoded, Decoded::default());
}

#[test]
fn wild_syndromes_are_errors() {
    for text in [
        "Vt",
        "C21",
        "Levenshtein",
        "Cheng2(2)",
        "Exact(2)",
        "AtMost(3)",
        "Crc(model: Window, b: 2)",
    ] {
        let family = family(text, 60);
        let count = family.moduli().len();
        for syndrome in
            [count - 1, count, count + 1].map(|count| Syndrome::from_iter(vec![u64::MAX; count]))
        {
            for length in 55..66 {
                let received = random_word(length, &mut seeded_rng(1));
                assert!(
                    family
                        .correct_into(&received, &syndrome, &mut Word::new(), &mut Scratch::new())
                        .is_err()
                );
            }
        }
    }
}

#[test]
#[ignore = "slow tier"]
fn wrong_compositions_do_not_compile() {
    trybuild::TestCases::new().compile_fail("codes/ui/*.rs");
}
