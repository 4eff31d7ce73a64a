use crate::by_tier;
use crate::spec;
use burst_codes::Screened;
use burst_codes::prelude::*;
use burst_lab::{Lab, Noise};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let code = Code::<Exact<U2>>::new(64).unwrap();
    let run = |threads, seed| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            Lab::new()
                .simulate(&code, Noise::new(code.channel()).with_flips(1), 5000, seed)
                .unwrap()
        })
    };
    assert_eq!(run(1, 9), run(5, 9));
    assert_ne!(run(1, 9).miscorrected(), run(1, 10).miscorrected());
}

#[test]
fn channels_beyond_the_design() {
    let code = Code::<Exact<U4>>::new(256).unwrap();
    let run = |noise| Lab::new().simulate(&code, noise, 2000, 1).unwrap();
    let (longer, halves) = (Deletions::exactly(5).unwrap(), Deletions::exactly(2).unwrap());
    assert_eq!(run(Noise::new(code.channel())).corrected().count(), 2000);
    assert_eq!(run(Noise::new(&longer)).detected().count(), 2000);
    assert_eq!(run(Noise::new(&longer).with_bursts(0).with_flips(1)).detected().count(), 2000);
    let two = run(Noise::new(&halves).with_bursts(2));
    assert!(two.miscorrected().count() > 0 && two.detected().count() > 1000);
    assert_eq!(two.corrected().count() + two.detected().count() + two.miscorrected().count(), 2000);
    // With no event in n trials the Wilson interval ends at z²/(n + z²).
    assert_eq!(format!("{:.6?}", two.refused().interval()), "0.000000..=0.001917");
}

#[test]
fn the_stated_ambiguity_is_the_simulated_one_and_nothing_decodes_wrongly() {
    for (model, b, degree) in [
        (Model::AtMost, 8, 21),
        (Model::Exact, 4, 18),
        (Model::NonConsecutive, 6, 17),
        (Model::Window, 16, 29),
    ]
    .into_iter()
    .take(by_tier(1, 4))
    {
        let params = Params::new().with_model(model).with_burst(b).with_degree(degree);
        let code = Code::<Crc>::with_params(1024, &params).unwrap();
        let worst = Lab::new()
            .simulate(&code, Noise::new(&Deletions::exactly(b).unwrap()), 20_000, 2)
            .unwrap();
        let (stated, seen) = (code.family().ambiguity(), worst.ambiguous().rate());
        assert!((seen / stated - 1.0).abs() < 0.15, "{model:?}: {seen} against {stated}");
        let any = Lab::new().simulate(&code, Noise::new(code.channel()), 20_000, 3).unwrap();
        assert!(any.ambiguous().rate() < stated && any.ambiguous() == any.detected());
        assert_eq!(worst.miscorrected().count() + any.miscorrected().count(), 0);
    }
}

#[test]
fn impossible_simulations_are_refused() {
    let code = spec("Vt").code(8, &Params::new()).unwrap();
    let too_long = Deletions::exactly(9).unwrap();
    assert!(
        Lab::new()
            .simulate(&code, Noise::new(&too_long), 10, 0)
            .unwrap_err()
            .to_string()
            .contains("does not fit")
    );
    assert!(Lab::new().simulate(&code, Noise::new(code.channel()), 0, 0).is_err());
    assert!(Lab::new().simulate(&code, Noise::new(code.channel()).with_flips(9), 10, 0).is_err());
}

/// A codec whose message says what becomes of it, by its first two bits. It counts each kind.
#[derive(Debug, Default)]
struct Scripted([AtomicU64; 4]);

impl Scripted {
    const REFUSED: usize = 1;
    const DETECTED: usize = 2;
    const MISCORRECTED: usize = 3;

    fn kind(message: &Bits) -> usize {
        usize::from(message[0]) + 2 * usize::from(message[1])
    }
}

impl Codec for Scripted {
    fn length(&self) -> usize {
        21
    }

    fn message_len(&self) -> usize {
        21
    }

    fn encode_into(
        &self,
        message: &Bits,
        word: &mut Word,
        _: &mut Scratch,
    ) -> Result<(), EncodeError> {
        self.0[Self::kind(message)].fetch_add(1, Ordering::Relaxed);
        if Self::kind(message) == Self::REFUSED {
            return Err(refusal());
        }
        *word = message.to_bitvec();
        Ok(())
    }

    fn decode_into(
        &self,
        received: &Bits,
        decoded: &mut Decoded,
        _: &mut Scratch,
    ) -> Result<(), DecodeError> {
        match Self::kind(received) {
            Self::DETECTED => return Err(DecodeError::NoCodeword),
            Self::MISCORRECTED => decoded.set(&!received.to_bitvec(), received, None),
            _ => decoded.set(received, received, None),
        }
        Ok(())
    }
}

/// The error of an encoder that has run out of seeds.
fn refusal() -> EncodeError {
    static REFUSAL: LazyLock<EncodeError> = LazyLock::new(|| {
        let nothing_passes = Screened::new(Vt::new(40).unwrap(), 0.5, |_| false).unwrap();
        let code = Code::systematic(nothing_passes).unwrap();
        code.encode(&Word::repeat(false, code.message_len())).unwrap_err()
    });
    REFUSAL.clone()
}

/// Only a long job sends its words in batches.
#[test]
fn each_trial_of_a_batch_gets_its_own_outcome() {
    let code = Scripted::default();
    let result = Lab::new().simulate(&code, Noise::new(code.channel()).with_bursts(0), 30_001, 1);
    let result = result.unwrap();
    let found = [result.corrected(), result.refused(), result.detected(), result.miscorrected()];
    assert_eq!(found.map(|rate| rate.count()), code.0.map(AtomicU64::into_inner));
    assert!(found.iter().all(|rate| rate.count() > 7_000));
}
