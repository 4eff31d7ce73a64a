//! Streams written from the format's description alone, honest and otherwise.

use crate::*;
use proptest::prelude::*;
use xxhash_rust::xxh64::xxh64;

const SYNC: [u8; 7] = [0xb5, 0x27, 0x0e, 0xd9, 0x4c, 0xf1, 0x63];

pub fn record(kinds: &[u8; 2], body: &[u8]) -> Vec<u8> {
    let copy = |kind: u8| {
        let checked = [&[kind][..], &(body.len() as u16).to_le_bytes(), body].concat();
        [&SYNC[..], &checked, &crc32fast::hash(&checked).to_le_bytes()].concat()
    };
    [copy(kinds[0]), vec![0x55; 16], copy(kinds[1])].concat()
}

pub fn header(version: u8, length: u32, payload: u32, spec: &str) -> Vec<u8> {
    record(
        b"Hh",
        &[&[version][..], &length.to_le_bytes(), &payload.to_le_bytes(), &[0], spec.as_bytes()]
            .concat(),
    )
}

fn trailer(length: u64, check: u64, last_length: u32) -> Vec<u8> {
    record(
        b"Tt",
        &[&length.to_le_bytes()[..], &check.to_le_bytes(), &last_length.to_le_bytes()].concat(),
    )
}

fn keystream() -> impl Iterator<Item = u8> {
    (0_u64..).flat_map(|index| xxh64(&index.to_le_bytes(), 0).to_le_bytes())
}

/// A block of VT, whose length is a whole number of bytes.
pub fn block(length: usize, index: u64, payload: &[u8], is_partial: bool) -> Vec<u8> {
    let code = Code::<Vt>::new(length).unwrap();
    let checked = [&index.to_le_bytes()[..6], payload].concat();
    let check = crc32fast::hash(&checked) ^ if is_partial { !0 } else { 0 };
    let plain = check.to_le_bytes().into_iter().chain(checked).chain(std::iter::repeat(0));
    let message: Vec<u8> =
        plain.zip(keystream()).map(|(byte, key)| byte ^ key).take(length / 8).collect();
    let word = code.encode(&Bits::from_slice(&message)[..code.message_len()]).unwrap();
    [&SYNC[..], b"B", word.as_raw_slice()].concat()
}

/// With n = 200, VT has k = 192: 10 bytes of index and check, and 14 of the file.
fn vt_header() -> Vec<u8> {
    header(1, 200, 14, "\"Vt\"")
}

#[test]
fn the_encoder_writes_what_the_format_says() {
    let file = noise(31, 1);
    let parts = [
        vt_header(),
        block(200, 0, &file[..14], false),
        block(200, 1, &file[14..28], false),
        block(112, 2, &file[28..], true),
        trailer(31, xxh64(&file, 0), 112),
    ];
    assert_eq!(protect(&block_code("Vt", 200), &file), parts.concat());
    let msb = Encoder::new(block_code("Vt", 200), BitOrder::Msb).encode_all(&file).unwrap();
    assert!(msb.iter().map(|byte| byte.reverse_bits()).eq(parts.concat()));
}

#[test]
fn huge_claims_are_refused_before_anything_is_allocated_or_written() {
    let forgeries = [
        (header(1, u32::MAX, 14, "\"Vt\""), "must be from 1 to 8388608"),
        (header(1, 200, u32::MAX, "\"Vt\""), "but the code has 14 in 200"),
        (header(1, 200, 14, "{\"AtMost\":4000000000}"), "must be from 1 to 64"),
        (header(2, 200, 14, "\"Vt\""), "format version 2"),
        ([vt_header(), block(200, (1 << 48) - 1, &[0; 14], false)].concat(), "the limit on holes"),
        ([vt_header(), trailer(u64::MAX, 0, 0)].concat(), "the limit on holes"),
    ];
    for (stream, cause) in forgeries {
        let allocations = allocation_counter::measure(|| {
            let (written, outcome, _) = salvage(Decoder::new().keep_going(), &stream, 100);
            assert!(
                written.is_empty() && outcome.as_ref().unwrap_err().to_string().contains(cause),
                "{outcome:?}"
            );
        });
        assert!(allocations.bytes_max < 1 << 16);
    }
}

#[test]
fn a_file_cannot_end_its_own_stream_early() {
    // The systematic body shows the scrambled payload as it is, so this puts a trailer on the link.
    let fake = trailer(0, xxh64(&[], 0), 0);
    let file: Vec<u8> =
        fake.iter().zip(keystream().skip(10)).map(|(byte, key)| byte ^ key).collect();
    let stream = protect(&block_code("AtMostBaseline(3)", 4096), &file);
    assert!(stream.windows(fake.len()).any(|window| window == fake));
    assert_eq!(Decoder::new().decode_all(&stream), Ok(file));
}

fn parts() -> impl Strategy<Value = Vec<u8>> {
    let number = || prop_oneof![3 => 0..60_u64, 1 => any::<u64>()];
    prop_oneof![
        4 => (number(), any::<bool>()).prop_map(|(index, partial)| block(200, index % (1 << 48), &[7; 14], partial)),
        2 => (number(), any::<u64>(), prop_oneof![0..260_u32, any::<u32>()]).prop_map(|(length, check, last)| trailer(length, check, last)),
        1 => prop::collection::vec(any::<u8>(), 0..30).prop_map(|body| record(b"Tt", &body)),
        1 => prop::collection::vec(any::<u8>(), 0..40),
        1 => Just(SYNC.to_vec()),
    ]
}

proptest! {
    #![proptest_config(seeded(3000))]

    /// Well-formed parts with any contents, in any order, never pass for a file.
    #[test]
    fn the_parser_ends_in_an_error(
        opening in prop_oneof![
            4 => Just(vt_header()),
            1 => (0..400_u32, 0..40_u32, "[\"Vt{}:,0-9\\[\\]]{0,12}|\"C21\"").prop_map(|(n, payload, spec)| header(1, n, payload, &spec)),
            1 => prop::collection::vec(any::<u8>(), 0..20).prop_map(|body| record(b"Hh", &body)),
        ],
        parts in prop::collection::vec(parts(), 0..8),
        piece in 1..200_usize,
    ) {
        let (written, outcome, _) = salvage(Decoder::new().keep_going().with_max_hole(5000), &[opening, parts.concat()].concat(), piece);
        prop_assert!(outcome.is_err() && written.len() < 7000);
    }
}
