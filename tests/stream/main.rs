//! Streams within the code's power, beyond it, and from earlier releases.

mod adapters;
mod beyond_repair;
mod costs;
mod endings;
mod forged;
mod golden;
mod sequences;
mod v2;
mod waits;
mod within_repair;

use burst_codes::CodeSpec;
use burst_codes::prelude::*;
use burst_stream::{BitOrder, BlockCode, Corruptor, Decoder, Encoder, Report, StreamError};
use burst_tests::by_tier;
use proptest::sample::Index;

fn block_code(text: &str, length: usize) -> BlockCode {
    BlockCode::from_spec(&CodeSpec::new(length, ron::from_str(text).unwrap()).unwrap()).unwrap()
}

fn noise(bytes: usize, seed: u64) -> Vec<u8> {
    random_word(8 * bytes, &mut seeded_rng(seed)).into_vec()
}

/// Least significant bit first, so that `Bits::from_slice` shows the bits in the order sent.
fn protect(code: &BlockCode, file: &[u8]) -> Vec<u8> {
    Encoder::new(code.clone(), BitOrder::Lsb).encode_all(file).unwrap()
}

fn corrupt(stream: &[u8], channel: impl BurstChannel + 'static, seed: u64) -> Vec<u8> {
    let (mut link, mut damaged) = (Corruptor::each_block(channel, seed), Vec::new());
    stream.chunks(3001).for_each(|piece| link.push(piece, &mut damaged).unwrap());
    link.finish(&mut damaged).unwrap();
    damaged
}

/// All that `decoder` hands out when it is fed in pieces, its outcome and its report.
fn salvage(
    mut decoder: Decoder,
    stream: &[u8],
    piece: usize,
) -> (Vec<u8>, Result<(), StreamError>, Report) {
    let (mut file, mut buffer) = (Vec::new(), [0; 1000]);
    let mut drain = |decoder: &mut Decoder| {
        while let count @ 1.. = decoder.read(&mut buffer) {
            file.extend_from_slice(&buffer[..count]);
        }
    };
    for piece in stream.chunks(piece) {
        let _ = decoder.push(piece);
        drain(&mut decoder);
    }
    let outcome = decoder.finish();
    drain(&mut decoder);
    (file, outcome, decoder.report().clone())
}

/// The byte offsets of the markers of an undamaged stream whose blocks are whole bytes.
fn markers(stream: &[u8]) -> Vec<usize> {
    (0..stream.len()).filter(|&at| stream[at..].starts_with(&stream[..7])).collect()
}

/// Makes a hole, flips bits, adds noise, or adds a copy from elsewhere in the stream.
fn edit(stream: &mut Vec<u8>, (kind, at, from, count): (u8, Index, Index, usize)) {
    let (at, from) = (at.index(stream.len() + 1), from.index(stream.len() + 1));
    let (here, there) = (at..stream.len().min(at + count), from..stream.len().min(from + count));
    match kind {
        0 => drop(stream.drain(here)),
        1 => stream[here].iter_mut().take(2).for_each(|byte| *byte ^= count as u8),
        2 => drop(stream.splice(at..at, noise(count, 5))),
        _ => drop(stream.splice(at..at, stream[there].to_vec())),
    }
}

/// The quick tier takes a tenth of the cases.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let cases = by_tier(cases / 10, cases);
    let rng_seed = proptest::test_runner::RngSeed::Fixed(6);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
