//! Helpers, and the definitions written the slow way.

use burst_codes::kernels;
use burst_codes::prelude::*;
pub use burst_tests::{all_words, by_tier, family, spec};
use proptest::test_runner::{Config, RngSeed};
use std::collections::BTreeSet;
use std::ops::ControlFlow;

pub type Boxed = Code<Box<dyn BurstCode>>;

pub fn word(text: &str) -> Word {
    parse_word(text).unwrap()
}

pub fn code(text: &str, length: usize) -> Boxed {
    spec(text)
        .code(length, &Params::new())
        .unwrap_or_else(|error| panic!("{text} at {length}: {error}"))
}

/// The quick tier takes a fifth of the cases.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases: by_tier(cases / 5, cases),
        rng_seed: RngSeed::Fixed(2016),
        failure_persistence: None,
        ..Config::default()
    }
}

pub fn longest_run(bits: impl IntoIterator<Item = bool>) -> usize {
    let bits: Vec<bool> = bits.into_iter().collect();
    bits.chunk_by(|a, b| a == b).map(<[bool]>::len).max().unwrap_or(0)
}

/// The words left by deleting any set of positions that `allowed` takes.
pub fn by_deleting(sent: &Bits, allowed: impl Fn(&[usize]) -> bool) -> BTreeSet<Word> {
    let sets = (1..1_u32 << sent.len())
        .map(|mask| (0..sent.len()).filter(|at| mask >> at & 1 == 1).collect::<Vec<_>>());
    sets.filter(|set| allowed(set))
        .map(|set| (0..sent.len()).filter(|at| !set.contains(at)).map(|at| sent[at]).collect())
        .collect()
}

/// All-zero, all-one, periodic and random messages.
pub fn awkward_messages(length: usize) -> Vec<Word> {
    let periodic = |period: usize, ones: usize| (0..length).map(|at| at % period < ones).collect();
    let patterns = [(1, 0), (1, 1), (2, 1), (3, 1), (4, 2), (12, 5), (64, 32)];
    let mut messages: Vec<Word> = patterns.map(|(period, ones)| periodic(period, ones)).into();
    messages.push(random_word(length, &mut seeded_rng(length as u64)));
    messages
}

/// Encodes `message`, and decodes its codeword and every word of its ball.
pub fn survives_every_burst(code: &impl Codec, message: &Bits) {
    let sent = code.encode(message).unwrap();
    assert_eq!(sent.len(), code.length());
    assert!(code.decode(&sent).unwrap().bursts().is_empty());
    let (mut decoded, mut scratch, mut again, mut seen) =
        (Decoded::default(), Scratch::new(), Word::new(), 0);
    let _ = code.channel().for_each_in_ball(&sent, &mut |received| {
        let result = code.decode_into(received, &mut decoded, &mut scratch);
        assert!(
            result.is_ok() && kernels::equal(decoded.message(), message),
            "{code:?}: {result:?} for {received}"
        );
        decoded.bursts()[0].apply_into(decoded.codeword(), &mut again).unwrap();
        assert!(kernels::equal(&again, received));
        seen += 1;
        ControlFlow::Continue(())
    });
    assert!(seen >= code.length());
}

/// Encodes `message`, and decodes one burst of each size at both ends and in the middle.
pub fn survives_some_bursts(code: &impl Codec, message: &Bits) {
    let (sent, rng) = (code.encode(message).unwrap(), &mut seeded_rng(3));
    for shape in code.channel().shapes() {
        let last = shape.starts(sent.len()).end - 1;
        for start in [0, last / 2, last] {
            let burst = code.channel().sample_at(&sent, shape.change(), start, rng).unwrap();
            let decoded = code.decode(&burst.apply(&sent).unwrap());
            assert!(
                decoded.as_ref().is_ok_and(|decoded| kernels::equal(decoded.message(), message)),
                "{code:?}: {burst}"
            );
        }
    }
}

/// The words that come of putting any `inserted` bits in place of `removed` neighbouring bits of
/// `sent`.
pub fn by_replacing(sent: &Bits, removed: usize, inserted: usize) -> BTreeSet<Word> {
    let at = |start: usize| {
        all_words(inserted).map(move |fill| {
            let mut word = sent[..start].to_bitvec();
            word.extend_from_bitslice(&fill);
            word.extend_from_bitslice(&sent[start + removed..]);
            word
        })
    };
    (0..(sent.len() + 1).saturating_sub(removed)).flat_map(at).collect()
}

/// The words that share a received word with another word of their coset, if `ball` gives all that
/// a word can become.
pub fn confusable(family: &dyn Family, ball: impl Fn(&Bits) -> BTreeSet<Word>) -> BTreeSet<Word> {
    let mut origins = std::collections::BTreeMap::<_, Vec<Word>>::new();
    for sent in all_words(family.length()) {
        let Ok(syndrome) = family.syndrome(&sent) else { continue };
        for received in ball(&sent) {
            origins.entry((syndrome.clone(), received)).or_default().push(sent.clone());
        }
    }
    origins.into_values().filter(|words| words.len() > 1).flatten().collect()
}
