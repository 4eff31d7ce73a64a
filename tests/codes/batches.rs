//! Batches against the same words taken one by one.

use crate::common::*;
use burst_codes::forward;
use burst_codes::kernels::{self, Engine};
use burst_codes::prelude::*;
use burst_codes::rand::RngExt;
use burst_codes::{BatchError, SimpleEmbedding};
use std::fmt::{Debug, Display};

/// The bits that the output holds before a batch is appended. They end inside a byte.
const EARLIER: &str = "101";

/// Compares what `batch` appends and lists with the results of `single`, which have `result_len`
/// bits. Returns the number of failures.
fn compare<E: Debug + Display + PartialEq>(
    inputs: &[Word],
    result_len: usize,
    single: impl Fn(&Bits) -> Result<Word, E>,
    batch: impl Fn(&[&Bits], &mut Word) -> Result<(), BatchError<E>>,
) -> usize {
    let mut expected = word(EARLIER);
    let mut failures = Vec::new();
    for (index, input) in inputs.iter().enumerate() {
        match single(input) {
            Ok(result) => kernels::append(&mut expected, &result),
            Err(error) => {
                kernels::append_zeros(&mut expected, result_len);
                failures.push((index, error));
            }
        }
    }

    // The inputs lie in one buffer, with a one between each two, so they begin at any bit of a byte.
    let mut buffer = Word::new();
    let mut ranges = Vec::new();
    for input in inputs {
        buffer.push(true);
        ranges.push(buffer.len()..buffer.len() + input.len());
        kernels::append(&mut buffer, input);
    }
    let slices: Vec<&Bits> = ranges.into_iter().map(|range| &buffer[range]).collect();
    let mut out = word(EARLIER);
    let result = batch(&slices, &mut out);
    assert!(kernels::equal(&out, &expected));
    assert_eq!(result.is_ok(), failures.is_empty());
    assert_eq!(result.as_ref().err().map_or(&[][..], BatchError::failures), failures);
    failures.len()
}

fn compare_encoding(code: &dyn Codec, messages: &[Word]) -> usize {
    let batch = |all: &[&Bits], out: &mut Word| code.encode_batch(all, out, &mut Scratch::new());
    compare(messages, code.length(), |message| code.encode(message), batch)
}

fn compare_decoding(code: &dyn Codec, received: &[Word]) -> usize {
    let single = |word: &Bits| code.decode(word).map(Decoded::into_message);
    let batch = |all: &[&Bits], out: &mut Word| code.decode_batch(all, out, &mut Scratch::new());
    compare(received, code.message_len(), single, batch)
}

/// Words that are intact, within the channel, just beyond it, and of other lengths.
fn mixed_words(code: &dyn Codec, seed: u64) -> Vec<Word> {
    let rng = &mut seeded_rng(seed);
    let mut words = vec![Word::new()];
    for message in awkward_messages(code.message_len()) {
        let sent = code.encode(&message).unwrap();
        for _ in 0..by_tier(4, 40) {
            let damaged = code.channel().transmit(&sent, rng).unwrap();
            let random = random_word(damaged.len(), rng);
            for mut word in [sent.clone(), damaged, random] {
                words.push(word.clone());
                let at = rng.random_range(0..word.len());
                let flipped = !word[at];
                word.set(at, flipped);
                words.push(word);
            }
        }
        words.push(sent[1..].to_bitvec());
    }
    words
}

#[test]
fn a_batch_gives_the_results_and_the_errors_of_its_words() {
    let codes = [
        ("Exact(2)", 128),
        ("Exact(3)", 200),
        ("Exact(4)", 1020),
        ("Exact(4)", 1024),
        ("Exact(5)", 1283),
        ("Exact(8)", 515),
        ("Exact(64)", 4096),
        ("Exact(2)", 4200),
        ("Vt", 100),
        ("AtMost(4)", 300),
        ("Crc(model: Window, b: 8)", 200),
        ("OverAlphabet(ExactSymbols(2), 3)", 120),
    ];
    for (text, length) in codes {
        let code = code(text, length);
        let mut messages = awkward_messages(code.message_len());
        messages.insert(3, Word::repeat(true, code.message_len() + 1));
        messages.push(Word::new());
        let received = mixed_words(&code, length as u64);
        for engine in &Engine::available()[1..] {
            // Other tests may run meanwhile, and pass on any engine.
            assert!(engine.activate());
            assert_eq!(compare_encoding(&code, &messages), 2, "{text}");
            let failures = compare_decoding(&code, &received);
            assert!(failures > 8 && 3 * failures < 2 * received.len() + 30, "{text}: {failures}");
        }
        assert!(Engine::fastest().activate());
        assert_eq!(compare_encoding(&code, &[]) + compare_decoding(&code, &[]), 0);
    }
}

#[test]
fn a_batch_corrects_every_burst_at_every_position() {
    for (rows, length) in [(2, 128), (3, 200), (4, by_tier(256, 1024))] {
        let code = code(&format!("Exact({rows})"), length);
        for message in awkward_messages(code.message_len()) {
            let ball = code.channel().ball(&code.encode(&message).unwrap()).unwrap();
            let received: Vec<&Bits> = ball.iter().map(Word::as_bitslice).collect();
            let mut messages = Word::new();
            code.decode_batch(&received, &mut messages, &mut Scratch::new()).unwrap();
            assert_eq!(messages.len(), ball.len() * message.len());
            assert!(messages.chunks(message.len()).all(|found| kernels::equal(found, &message)));
        }
    }
}

#[test]
fn a_failure_at_any_index_leaves_the_other_words_in_their_places() {
    let code = Code::<Exact<U4>>::new(256).unwrap();
    let messages = awkward_messages(code.message_len());
    let sent: Vec<Word> = messages.iter().map(|message| code.encode(message).unwrap()).collect();
    for index in 0..messages.len() {
        let with_short = |words: &[Word]| {
            let mut words = words.to_vec();
            words[index].pop();
            words
        };
        assert_eq!(compare_encoding(&code, &with_short(&messages)), 1);
        assert_eq!(compare_decoding(&code, &with_short(&sent)), 1);
    }

    let received = [&sent[0][..], &sent[1][1..], &sent[2][2..]];
    let error = code.decode_batch(&received, &mut Word::new(), &mut Scratch::new()).unwrap_err();
    assert_eq!(
        error.to_string(),
        "2 of the batch's words failed; the first has the index 1: no burst that this code \
         corrects turns 256 bits into 255"
    );
}

#[test]
fn batches_take_any_coset_and_shortened_messages() {
    let family = Exact::<U4>::build(512, &Params::new().with_run_limit(10)).unwrap();
    let coset: Syndrome = family.moduli().iter().map(|modulus| modulus - 1).collect();
    let codes = [Code::coset(family, coset).unwrap(), Code::for_message(301).unwrap()];
    for code in codes {
        assert_eq!(compare_encoding(&code, &awkward_messages(code.message_len())), 0);
        assert!(compare_decoding(&code, &mixed_words(&code, 1)) > 0);
    }
}

/// Construction 2 with a decoder for deletions alone.
#[derive(Debug)]
struct OnlyLosses(Exact<U4>, Deletions);

impl Family for OnlyLosses {
    forward!(self => self.0; Family);
}

impl BurstCode for OnlyLosses {
    forward!(self => self.0; BurstCode; changes channel);

    fn channel(&self) -> &dyn BurstChannel {
        &self.1
    }
}

/// An encoder that inverts each message first.
#[derive(Debug)]
struct Inverting(Box<dyn Embedding>);

impl SimpleEmbedding for Inverting {
    fn lengths(&self) -> (usize, usize) {
        (self.0.message_len(), self.0.length())
    }

    fn write(&self, message: &Bits, word: &mut Word, _: &mut Scratch) -> Result<(), EncodeError> {
        *word = self.0.embed(&!message.to_bitvec())?;
        Ok(())
    }

    fn read(&self, word: &Bits, message: &mut Word, _: &mut Scratch) -> Result<(), DecodeError> {
        message.extend(!self.0.extract(word)?);
        Ok(())
    }
}

#[test]
fn a_batch_follows_a_users_channel_and_a_users_encoder() {
    let plain = Code::<Exact<U4>>::new(256).unwrap();
    let family = plain.family().clone();
    let coset = family.usual_coset();
    let received = mixed_words(&plain, 2);
    let usual_failures = compare_decoding(&plain, &received);

    let only_losses = OnlyLosses(family.clone(), Deletions::exactly(4).unwrap());
    let only_losses = Code::coset(only_losses, coset.clone()).unwrap();
    assert!(compare_decoding(&only_losses, &received) > usual_failures);

    let inverting = Box::new(Inverting(family.coset_encoder(&coset).unwrap()));
    let inverting = Code::with_embedding(family, coset, inverting).unwrap();
    assert_eq!(compare_decoding(&inverting, &received), usual_failures);
    assert_eq!(compare_encoding(&inverting, &awkward_messages(plain.message_len())), 0);
}
