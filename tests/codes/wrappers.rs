//! Wrappers around parts of one's own, and what their decoders answer.

use crate::common::*;
use burst_codes::prelude::*;
use burst_codes::rand::Rng;
use burst_codes::{Alphabet, DiffVt, DoesNotFit, GcShare, Independent, MaxRun, Screened};

/// Reads every word of the code's length, and one symbol less. Each answer must be a word that is
/// sent.
fn answers_only_with_sent_words(code: &impl Codec) {
    let (width, mut intact) = (code.channel().symbol_bits(), 0);
    for received in all_words(code.length()).chain(all_words(code.length() - width)) {
        if let Ok(decoded) = code.decode(&received) {
            let sent = code.encode(decoded.message()).unwrap();
            assert!(
                sent == received || code.channel().contains(&sent, &received),
                "{code:?}: {received}"
            );
            intact += usize::from(sent == received);
        }
    }
    assert_eq!(intact, 1 << code.message_len(), "{code:?}");
}

#[test]
fn a_decoder_with_seeds_answers_only_with_words_that_its_encoder_writes() {
    let bases = "Aligned(DiffVt, 2)";
    for text in [
        format!("MaxRun({bases}, 2)"),
        format!("GcShare({bases}, 30, 70)"),
        format!("Matched(MaxRun({bases}, 3))"),
        "MaxRun(Vt, 4)".into(),
    ] {
        answers_only_with_sent_words(&code(&text, 14));
    }
    let starts_with_one = |word: &Bits| word[0] || word[2];
    let screened =
        |length, params: &Params| Screened::new(Vt::build(length, params)?, 0.3, starts_with_one);
    answers_only_with_sent_words(&Code::from_fn(14, &Params::new(), screened).unwrap());
    answers_only_with_sent_words(&Code::systematic(screened(8, &Params::new()).unwrap()).unwrap());

    let strand = Code::<MaxRun<Aligned<DiffVt, U2>, U3>>::for_message(16).unwrap();
    let read = Alphabet::Dna.parse(&"A".repeat(strand.length() / 2)).unwrap();
    assert_eq!(read.decode(&strand), Err(DecodeError::NoMessage));
}

#[test]
fn closures_and_run_time_sizes_give_the_words_of_the_types() {
    type Inner = Crc<UpTo<U2>>;
    let fixed =
        Code::<GcShare<MaxRun<Aligned<Times<Inner, U2>, U2>, U4>, U36, U64>>::new(80).unwrap();
    let by_closures = Code::from_fn(80, &Params::new(), |length, params| {
        GcShare::from_fn(length, params, 36..=64, |length, params| {
            MaxRun::from_fn(length, params, 4, |length, params| {
                Aligned::from_fn(length, params, 2, |length, params| {
                    Times::from_fn(length, params, 2, Inner::build)
                })
            })
        })
    });
    let params = Params::new().with_burst_count(2).with_symbol_bits(2);
    let by_params =
        Code::<GcShare<MaxRun<Aligned<Times<Inner>>, U4>, U36, U64>>::with_params(80, &params);
    let (by_closures, by_params) = (by_closures.unwrap(), by_params.unwrap());
    assert_eq!(fixed.family().name(), by_closures.family().name());
    for message in awkward_messages(fixed.message_len()) {
        assert_eq!(fixed.encode(&message), by_closures.encode(&message));
        assert_eq!(fixed.encode(&message), by_params.encode(&message));
    }
}

#[test]
fn a_screened_code_can_be_a_bounded_row() {
    let has_ones = |row: &Bits| row[..4].any();
    let code = Code::from_fn(150, &Params::new().with_burst(3), |length, params| {
        let rest =
            |length, params: &Params| Screened::new(Svt::build(length, params)?, 0.1, has_ones);
        Interleaved::<_, _, Dyn>::from_fn(
            length,
            params,
            ArrayInterleaver,
            RunLimited::<Vt>::build,
            rest,
        )
    })
    .unwrap();
    for message in awkward_messages(code.message_len()) {
        let sent = code.encode(&message).unwrap();
        assert!((1..3).all(|row| (0..4).any(|column| sent[3 * column + row])), "{sent}");
        survives_every_burst(&code, &message);
    }
}

#[test]
fn a_boxed_channel_keeps_its_own_methods() {
    #[derive(Debug)]
    struct AtTheStart;

    impl BurstChannel for AtTheStart {
        fn shape(&self, change: isize) -> Option<Shape> {
            Deletions::exactly(1).ok()?.shape(change)
        }

        fn sample(&self, _: &Bits, _: &mut dyn Rng) -> Result<Burst, DoesNotFit> {
            Ok(Burst::new(0, 1, Bits::empty()).unwrap())
        }

        fn transmit(&self, _: &Bits, _: &mut dyn Rng) -> Result<Word, DoesNotFit> {
            Ok(word("111"))
        }

        fn contains(&self, _: &Bits, _: &Bits) -> bool {
            true
        }
    }

    fn check(channel: impl BurstChannel) {
        let (sent, rng) = (word(&"01".repeat(50)), &mut seeded_rng(1));
        assert!((0..9).all(|_| channel.sample(&sent, rng).unwrap().start() == 0));
        assert!(
            channel.transmit(&sent, rng) == Ok(word("111")) && channel.contains(&sent, &word("1"))
        );
    }
    check(Box::new(AtTheStart) as Box<dyn BurstChannel>);
    check(&AtTheStart as &dyn BurstChannel);
}

#[test]
fn errors_name_the_real_cause() {
    let says = |error: &dyn std::error::Error, cause: &str| {
        assert!(error.to_string().contains(cause), "{error}");
    };
    says(&Times::<Times<Crc<UpTo<U2>>, U2>, U3>::new(100).unwrap_err(), "has one for 2 inside it");
    says(&Code::<Aligned<Vt, U2>>::for_message(15).unwrap_err(), "no burst of whole symbols");
    says(
        &Alphabet::Bytes.parse("abc").unwrap_err(),
        "column 4: expected the second digit of a byte, found the end",
    );
    let packet = Packet::<Crc<AnyEdit<U8>>>::new(20).unwrap();
    says(&packet.encode(b"abc").unwrap_err(), "expected 20 bytes, found 3");
    says(&packet.decode(b"abc").unwrap_err(), "turns 25 bytes into 3");
    assert_eq!(packet.decode(b"abc"), Err(DecodeError::length(200, 24)));
}

#[test]
fn an_independent_channel_tells_its_rates() {
    let channel = Independent::new(0.1, 0.2, 0.3).unwrap();
    assert_eq!([channel.deletion(), channel.insertion(), channel.substitution()], [0.1, 0.2, 0.3]);
}
