//! Streams that users have stored. Every release must open them. Add files, and never replace one.

use crate::*;

macro_rules! version_1 {
    ($name:literal) => {
        &include_bytes!(concat!("../golden/v1/", $name, ".burst"))[..]
    };
}

#[test]
fn version_1_opens_whole_and_damaged_and_is_still_written() {
    let streams = [
        (version_1!("standard"), 9000, "AtMost(8)", 32768, BitOrder::Msb, 8),
        (version_1!("empty"), 0, "AtMost(8)", 32768, BitOrder::Msb, 8),
        (version_1!("exact-lsb"), 700, "Exact(8)", 2001, BitOrder::Lsb, 8),
        (version_1!("crc-window"), 700, "Crc(model: Window, b: 32)", 2048, BitOrder::Msb, 32),
        (
            version_1!("crc-certified"),
            300,
            "Certified(model: AtMost, b: 4)",
            1024,
            BitOrder::Msb,
            4,
        ),
    ];
    for (stream, size, text, length, order, burst) in streams {
        let file: Vec<u8> = (0..size).map(|at: usize| (at * at / 7 + at) as u8).collect();
        assert_eq!(Decoder::new().decode_all(stream).as_ref(), Ok(&file), "{text}");
        let damaged = corrupt(stream, Bursts::new(Model::Exact, burst).unwrap(), 1);
        assert_eq!(Decoder::new().decode_all(&damaged).as_ref(), Ok(&file), "{text}");
        assert!(
            Encoder::new(block_code(text, length), order).encode_all(&file).unwrap() == stream,
            "{text}"
        );
    }
}
