//! Streams that users have stored. Every release must open them. Add files, and never replace one.

use crate::*;
use burst_stream::{Protection, Wire};

macro_rules! golden {
    ($name:literal) => {
        &include_bytes!(concat!("../golden/streams/", $name, ".burst"))[..]
    };
}

fn stored_file(size: u64) -> Vec<u8> {
    (0..size).map(|at| (at * at / 7 + at) as u8).collect()
}

#[test]
fn version_1_opens_whole_and_damaged_and_is_still_written() {
    let streams = [
        (golden!("v1/standard"), 9000, "AtMost(8)", 32768, BitOrder::Msb, 8),
        (golden!("v1/empty"), 0, "AtMost(8)", 32768, BitOrder::Msb, 8),
        (golden!("v1/exact-lsb"), 700, "Exact(8)", 2001, BitOrder::Lsb, 8),
        (golden!("v1/crc-window"), 700, "Crc(model: Window, b: 32)", 2048, BitOrder::Msb, 32),
        (
            golden!("v1/crc-certified"),
            300,
            "Certified(model: AtMost, b: 4)",
            1024,
            BitOrder::Msb,
            4,
        ),
    ];
    for (stream, size, text, length, order, burst) in streams {
        let file = stored_file(size);
        assert_eq!(Decoder::new().decode_all(stream).as_ref(), Ok(&file), "{text}");
        let damaged = corrupt(stream, Bursts::new(Model::Exact, burst).unwrap(), 1);
        assert_eq!(Decoder::new().decode_all(&damaged).as_ref(), Ok(&file), "{text}");
        assert!(
            Encoder::new(block_code(text, length), order).encode_all(&file).unwrap() == stream,
            "{text}"
        );
    }
}

#[test]
fn version_2_opens_whole_and_damaged_and_is_still_written() {
    let bare = Protection::new(0.05);
    let streams: [(&[u8], _, _); 7] = [
        (golden!("v2/standard"), 9000, bare.clone()),
        (golden!("v2/empty"), 0, bare.clone()),
        (golden!("v2/wide-lsb"), 700, bare.clone().with_burst(64).with_bit_order(BitOrder::Lsb)),
        (golden!("v2/escaped"), 700, bare.clone().with_wire(Wire::Escaped)),
        (golden!("v2/text"), 700, bare.clone().with_wire(Wire::Text)),
        (golden!("v2/shortened"), 700, bare.with_code(BlockCode::standard().unwrap())),
        (golden!("v2/exact"), 3000, Protection::new(0.3).with_code(block_code("Exact(8)", 2001))),
    ];
    for (stream, size, protection) in streams {
        let file = stored_file(size);
        let damaged = corrupt(stream, Bursts::new(Model::Exact, 8).unwrap(), 1);
        for input in [stream, &damaged, &stream[(stream.len() / 2).min(300)..]] {
            assert_eq!(Decoder::new().decode_all(input).as_ref(), Ok(&file), "{protection:?}");
        }
        assert!(Encoder::with_protection(protection).unwrap().encode_all(&file).unwrap() == stream);
    }
}

/// A stream of several groups is too long to store, so its hash stands for it.
#[test]
fn version_2_still_cuts_a_long_file_into_the_same_groups() {
    let stream = Encoder::with_overhead(0.05).unwrap().encode_all(&stored_file(7 << 20)).unwrap();
    assert_eq!(xxhash_rust::xxh64::xxh64(&stream, 0), 0x38bc_a468_df7f_92ab);
}

/// Its tag and salt are random, so it cannot be written again.
#[test]
fn a_live_stream_of_version_2_opens_whole_and_with_a_hole() {
    let stream = golden!("v2/live");
    for input in [stream.to_vec(), [&stream[..150], &stream[190..]].concat()] {
        assert_eq!(Decoder::new().decode_all(&input), Ok(stored_file(1000)));
    }
}
