//! The library's own parts pass the kit.

use crate::by_tier;
use burst_codes::prelude::*;
use burst_codes::{Either, Helberg, Searched, SearchedWindow};
use burst_lab::check_laws;
use burst_lab::kit::{Kit, codewords, compositions};
use burst_lab::proptest::prelude::*;
use burst_lab::proptest::strategy::ValueTree;
use burst_lab::proptest::test_runner::{RngSeed, TestRunner};

/// Each type passes the laws of so many traits.
macro_rules! pass {
    ($kit:expr; $($subject:ty => $count:literal),* $(,)?) => {$(
        assert_eq!(check_laws!($subject, $kit).unwrap().len(), $count, stringify!($subject));
    )*};
}

#[test]
fn components() {
    pass!(Kit::new().with_cases(by_tier(16, 256)); Vt => 3, Levenshtein => 3, C21 => 3, RunLimited<Vt> => 3, Alternating => 2, Svt => 1, TwoPosition => 1);
    pass!(Kit::new(); RunLimit => 1, ArrayInterleaver => 1, Pivot<U2> => 1, Pivot<U1, U2> => 1);
    pass!(Kit::new().with_params(Params::new().with_burst(5).with_run_limit(3)); UniversalRunLimit => 1);
    pass!(Kit::new().with_cases(by_tier(16, 256)).with_lengths(1..=24); Searched<Vt> => 3, SearchedWindow<Svt> => 1);
    assert!(check_laws!(String).unwrap_err().to_string().contains("no law applies"));
    assert!(
        check_laws!(Exact<Dyn>).unwrap_err().to_string().contains("the burst size b is not set")
    );
}

#[test]
fn constructions() {
    pass!(Kit::new().with_cases(32); Exact<U4> => 1);
    pass!(Kit::new().with_cases(16).with_params(Params::new().with_failure_probability(0.1)); Crc<UpTo<U3>> => 1);
}

#[test]
#[ignore = "slow tier"]
fn every_construction() {
    pass!(Kit::new().with_cases(64); Exact<U4> => 1, Cheng2<U3> => 1, Cheng3<U4> => 1, AtMost<U5> => 1, NonConsecutive<U4> => 1);
    pass!(Kit::new().with_cases(32); Certified<Within<U5>> => 1, Crc<AnyEdit<U6>> => 1);
    pass!(Kit::new().with_cases(32).with_params(Params::new().with_failure_probability(0.1)); Crc<UpTo<U3>> => 1);
    pass!(Kit::new().with_cases(4).with_lengths(50_000..=60_000); Exact<U8> => 1);
}

#[test]
fn channels() {
    let kit = Kit::new().with_cases(64).with_lengths(1..=24);
    for model in [Model::Exact, Model::AtMost, Model::NonConsecutive, Model::Window] {
        kit.channel(&Bursts::new(model, 3).unwrap()).unwrap();
        kit.channel(&Bursts::new(model, 20).unwrap()).unwrap();
    }
    kit.channel(&Either::new(Replacement::new(2, 1).unwrap(), Deletions::at_most(2).unwrap()))
        .unwrap();
    kit.channel(NonConsecutive::<U4>::new(24).unwrap().channel()).unwrap();
}

#[test]
fn codewords_often_have_runs_at_the_limit() {
    let (family, runner) = (Exact::<U4>::new(400).unwrap(), &mut TestRunner::deterministic());
    let strategy = codewords(family.clone());
    let at_limit = (0..100).map(|_| strategy.new_tree(runner).unwrap().current()).filter(|word| {
        assert!(family.syndrome(word).is_ok());
        let first_row: Word = word.iter().by_vals().step_by(4).collect();
        !RunLimit::with_limit(100, 7).unwrap().admits(&first_row)
    });
    assert!(at_limit.count() > 50);
}

#[test]
fn any_composition_is_a_code() {
    let config = ProptestConfig {
        cases: by_tier(80, 400),
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let with_encoder = std::cell::Cell::new(0);
    proptest!(config, |(composed in compositions(), seed: u64)| {
        let kit = Kit::new().with_cases(3).with_seed(seed).with_lengths(composed.length()..=composed.length());
        kit.burst_code(|length, params| composed.spec().build(length, params))?;
        if let Ok(code) = composed.code() {
            kit.with_cases(24).codec(&code)?;
            with_encoder.update(|count| count + 1);
        }
    });
    assert!(with_encoder.get() >= by_tier(50, 250), "{with_encoder:?}");
}

#[test]
fn a_codec_of_ones_own_for_two_bursts_passes() {
    #[derive(Debug)]
    struct Own(Code<Helberg>);

    impl Codec for Own {
        fn length(&self) -> usize {
            self.0.length()
        }

        fn message_len(&self) -> usize {
            self.0.message_len()
        }

        fn channel(&self) -> &dyn BurstChannel {
            self.0.channel()
        }

        fn encode_into(
            &self,
            message: &Bits,
            word: &mut Word,
            scratch: &mut Scratch,
        ) -> Result<(), EncodeError> {
            self.0.encode_into(message, word, scratch)
        }

        fn decode_into(
            &self,
            received: &Bits,
            decoded: &mut Decoded,
            _: &mut Scratch,
        ) -> Result<(), DecodeError> {
            let found = self.0.decode(received).inspect_err(|_| decoded.clear())?;
            decoded.set_several(found.message(), found.codeword(), found.bursts());
            Ok(())
        }
    }

    Kit::new().with_cases(64).codec(&Own(Code::new(30).unwrap())).unwrap();
}
