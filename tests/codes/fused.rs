//! Construction 2's fused paths against the same rows taken one by one.

use crate::common::*;
use burst_codes::forward;
use burst_codes::kernels::Engine;
use burst_codes::prelude::*;
use burst_codes::rand::RngExt;
use proptest::prelude::*;
use std::cell::RefCell;

/// A row of the user's own, for which there is no fused path.
#[derive(Clone, Debug)]
struct Foreign(Svt);

impl Family for Foreign {
    forward!(self => self.0; Family);
}

impl BoundedDeletionCode for Foreign {
    forward!(self => self.0; BoundedDeletionCode);
}

impl Build for Foreign {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        Svt::build(length, params).map(Self)
    }
}

type Generic = Interleaved<RunLimited<Vt>, Foreign, Dyn>;

fn is_fused(family: &impl Family) -> bool {
    format!("{family:?}").contains("fused: Some")
}

/// What the two make of one received word, which begins at any bit of a byte.
fn decode_alike(fused: &impl Codec, generic: &impl Codec, received: &Bits, head: usize) {
    let mut shifted = Word::repeat(true, head);
    shifted.extend_from_bitslice(received);
    shifted.extend([true; 9]);
    let received = &shifted[head..][..received.len()];
    assert_eq!(fused.decode(received), generic.decode(received), "{received}");
}

/// How much has been compared. A case can drop out before each of these steps.
#[derive(Debug, Default)]
struct Compared {
    cases: usize,
    /// The cases in which the first family really takes the fused path, and has an encoder.
    fused_codes: usize,
    /// The random words of those codes that lie in some coset.
    random_words: usize,
}

/// The random words that are tried in each case.
const RANDOM_WORDS: usize = 20;

fn compare(rows: usize, length: usize, looser: usize, seed: u64, compared: &mut Compared) {
    compared.cases += 1;
    let (params, rng) = (Params::new().with_burst(rows), &mut seeded_rng(seed));
    let limit = length.div_ceil(rows).next_power_of_two().ilog2() as usize + 2 + looser;
    let params = params.with_run_limit(limit).with_window(limit + 1 + looser % 3);
    let fused = Exact::<Dyn>::build(length, &params).unwrap();
    let generic = Generic::build(length, &params).unwrap();
    assert!(!is_fused(&generic));
    assert!(is_fused(&fused) || length > 2048 * rows && rows * (limit + 1 + looser % 3) > 512);
    for word in awkward_messages(length + 5) {
        let word = &word[seed as usize % 6..][..length];
        assert_eq!(fused.syndrome(word), generic.syndrome(word));
    }

    let coset: Syndrome =
        fused.moduli().iter().map(|&modulus| rng.random_range(0..modulus)).collect();
    let (fused, generic) = match (Code::coset(fused, coset.clone()), Code::coset(generic, coset)) {
        (Ok(fused), Ok(generic)) => (fused, generic),
        (fused, generic) => return assert!(fused.is_err() && generic.is_err() && looser < 2),
    };
    let weight = usize::from(is_fused(fused.family()));
    compared.fused_codes += weight;
    assert_eq!(fused.message_len(), generic.message_len());
    for message in awkward_messages(fused.message_len()) {
        let sent = fused.encode(&message).unwrap();
        assert_eq!(sent, generic.encode(&message).unwrap());
        decode_alike(&fused, &generic, &sent, 3);
        for shape in fused.channel().shapes() {
            let last = shape.starts(length).end - 1;
            for start in [0, 1, rows, rng.random_range(0..last), last - rows, last - 1, last] {
                let burst = fused.channel().sample_at(&sent, shape.change(), start, rng).unwrap();
                let mut received = burst.apply(&sent).unwrap();
                assert_eq!(fused.decode(&received).unwrap().message(), message);
                decode_alike(&fused, &generic, &received, start % 8);
                // Damage beyond the channel leads to errors, and to codewords that no message has.
                for _ in 0..2 {
                    let at = rng.random_range(0..received.len());
                    let flipped = !received[at];
                    received.set(at, flipped);
                    decode_alike(&fused, &generic, &received, at % 8);
                }
            }
        }
    }

    // A random word of any coset is seldom one that the encoder writes.
    let (fused, generic) = (fused.family(), generic.family());
    for word in (0..RANDOM_WORDS).map(|_| random_word(length, rng)) {
        assert_eq!(fused.syndrome(&word), generic.syndrome(&word));
        let Ok(coset) = generic.syndrome(&word) else { continue };
        compared.random_words += weight;
        let message = |family: &dyn Family| family.coset_encoder(&coset).unwrap().extract(&word);
        assert_eq!(message(fused), message(generic));
    }
}

#[test]
fn fused_and_generic_paths_agree() {
    let rows = prop_oneof![8 => 2..=8_usize, 1 => 9..=64_usize];
    let columns = prop_oneof![
        4 => 48..300_usize,
        3 => prop::sample::select(vec![64, 255, 256, 512]),
        1 => 300..2300_usize,
    ];
    let ragged = prop_oneof![Just(0), 0..64_usize];
    let looser = prop_oneof![Just(0), 0..18_usize];
    let engine = prop::sample::select(&Engine::available()[1..]);
    let cases = (rows, columns, ragged, looser, engine, any::<u64>());

    let compared = RefCell::new(Compared::default());
    proptest!(seeded(150), |((rows, columns, ragged, looser, engine, seed) in cases)| {
        // Other tests may run meanwhile, and pass on any engine.
        assert!(engine.activate());
        compare(rows, rows * columns + ragged % rows, looser, seed, &mut compared.borrow_mut());
        assert!(Engine::fastest().activate());
    });

    let compared = compared.into_inner();
    println!("{compared:?}");
    assert!(compared.cases >= by_tier(30, 150), "{compared:?}");
    assert!(10 * compared.fused_codes >= 8 * compared.cases, "{compared:?}");
    assert!(2 * compared.random_words >= RANDOM_WORDS * compared.cases, "{compared:?}");
}

#[test]
fn every_burst_is_corrected_on_the_fused_path() {
    for (rows, length) in [(2, 128), (3, 200), (4, 1024), (8, 515)] {
        let code = code(&format!("Exact({rows})"), length);
        assert!(is_fused(code.family()));
        let messages = awkward_messages(code.message_len());
        messages
            .iter()
            .step_by(if rows > by_tier(2, 4) { 7 } else { 1 })
            .for_each(|message| survives_every_burst(&code, message));
    }
}
