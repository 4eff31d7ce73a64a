//! What the encoder writes.

use super::spec::{self, Beacon};
use super::*;

/// The stream with these blocks, and three beacons before the last.
fn laid_out(beacon: &Beacon, size: usize, blocks: &[Vec<u8>]) -> Vec<u8> {
    let third = |part: usize| {
        let [first, end] = [part, part + 1].map(|part| part * blocks.len() / 3);
        [beacon.at(first * size), blocks[first..end].concat()].concat()
    };
    [third(0), third(1), third(2), beacon.at(blocks.len() * size)].concat()
}

#[test]
fn bare_blocks_are_what_the_format_says() {
    let file = noise(3000, 1);
    let beacon = Beacon::of(&file, 64, 18);
    let blocks: Vec<_> = (spec::shards(&file, 64, 18).iter().enumerate())
        .map(|(index, shard)| spec::block(beacon.name(64 * index), shard))
        .collect();
    let expected = laid_out(&beacon, 64, &blocks);
    assert!(stream_of(&file) == expected);
    let msb = Encoder::with_overhead(0.05).unwrap().encode_all(&file).unwrap();
    assert!(msb.iter().map(|byte| byte.reverse_bits()).eq(expected));
}

#[test]
fn marked_blocks_are_what_the_format_says() {
    // With n = 1000, VT has k = 990. That leaves p = 113, and shards of 112 bytes.
    let (file, sizes) = (noise(500, 1), [1000_u32, 113].map(u32::to_le_bytes).concat());
    let code = [&sizes[..], &sizes, b"\0\"Vt\""].concat();
    let plain = Beacon::of(&file, 0, 10);
    let beacon = Beacon { flags: plain.flags | 32, code, ..plain };
    let block = |(index, shard): (usize, &Vec<u8>)| {
        let name = beacon.name(112 * index);
        crate::forged::block(1000, name, &[spec::scrambled(name, shard), vec![0]].concat(), false)
    };
    let blocks: Vec<_> = spec::shards(&file, 112, 10).iter().enumerate().map(block).collect();
    let protection = Protection::new(0.25).with_code(block_code("Vt", 1000));
    assert!(stream_with(protection, &file) == laid_out(&beacon, 112, &blocks));
}

#[test]
fn a_stream_is_at_most_its_overhead_and_two_kib_longer_and_spends_that() {
    let file = noise(9 * MIB, 1);
    let short = [0, 1, 63, 64, 65, 700, 3000, 4055, 4056, 45_000, 300_001];
    let protections = |overhead| {
        let bare = Protection::new(overhead);
        [bare.clone().with_burst(64), bare.clone().with_code(BlockCode::standard().unwrap()), bare]
    };
    for overhead in by_tier(vec![0.01, 0.05], vec![0.01, 0.02, 0.05, 0.1, 0.37, 1.0]) {
        let long = [MIB, 4 * MIB - 1, 4 * MIB, 9 * MIB]
            .into_iter()
            .filter(|_| overhead == 0.05 || overhead == 1.0)
            .take(by_tier(1, 4));
        for length in short.into_iter().chain(long) {
            for (kind, protection) in protections(overhead).into_iter().enumerate() {
                if kind == 1 && overhead < 0.02 {
                    continue;
                }
                let stream = stream_with(protection, &file[..length]);
                let spent = (stream.len() - length) as f64 / (overhead * length as f64 + 2048.0);
                assert!(
                    spent <= 1.0 && (length == 0 || kind == 1 || spent > 0.8),
                    "{overhead} {length} {kind}: {spent}"
                );
                let report = comes_back(&stream, &file[..length]);
                assert!(report.faults().is_empty() && report.repaired_blocks() == 0);
                assert!(
                    length == 0
                        || overhead < [0.02, 0.05, 0.01][kind]
                        || report.parity_left() > Some(0),
                    "{overhead} {length} {kind}"
                );
            }
        }
    }
}

#[test]
fn settings_that_cannot_work_are_refused_with_the_remedy() {
    let refusal = |protection| Encoder::with_protection(protection).unwrap_err().to_string();
    for overhead in [0.0, -1.0, 0.004, 5.0, f64::NAN] {
        assert!(refusal(Protection::new(overhead)).contains("from 1% to 100%"));
    }
    assert!(refusal(Protection::new(0.05).with_burst(65)).contains("from 1 to 64"));
    assert!(
        refusal(Protection::new(0.01).with_code(BlockCode::standard().unwrap()))
            .contains("at least 2%")
    );
    assert!(
        refusal(Protection::new(1.0).with_code(block_code("Vt", 200))).contains("longer blocks")
    );
    let named = |length| BlockCode::custom(&"x".repeat(length), 8192, Code::<Vt>::new).unwrap();
    assert!(refusal(Protection::new(0.1).with_code(named(257))).contains("256 bytes"));
    assert!(stream_with(Protection::new(0.1).with_code(named(256)), b"x").len() <= 2049);
}

#[test]
fn the_stream_and_the_report_depend_neither_on_threads_nor_on_pieces() {
    let file = noise(5 * MIB, 1);
    let run = |threads, piece| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let (mut encoder, mut stream) = (Encoder::with_overhead(0.05).unwrap(), Vec::new());
            file.chunks(piece).for_each(|piece| encoder.push(piece, &mut stream).unwrap());
            encoder.finish(&mut stream).unwrap();
            let damaged = through(&stream, 2500.0, LinkErrors::bytes(), 1);
            (stream, salvage(Decoder::new(), &damaged, piece))
        })
    };
    let alone = run(1, 37);
    assert!(alone == run(5, 1 << 23) && alone == run(2, 70_001) && alone.1.0 == file);
}

#[test]
fn a_file_that_is_itself_a_stream_shows_no_marker() {
    let inner = stream_of(&noise(5000, 1));
    let outer = stream_of(&inner);
    let [beacons, _] = spec::dissect(&outer);
    assert_eq!(markers(&outer).len(), 2 * beacons.len());
    comes_back(&outer[200..], &inner);
}

#[test]
fn the_design_notes_stream_is_what_the_encoder_writes() {
    let protection = Protection::new(0.05).live().with_bit_order(BitOrder::Lsb);
    let lines = [b"21.5\n".to_vec(), b"21.6\n".to_vec()];
    let stream = super::lines::each_second(protection, &lines, 1).concat();
    let note = std::fs::read_to_string("../docs/reader.md").unwrap();
    let listing = note.rsplit("```text").next().unwrap().split("```").next().unwrap();
    let mut rest = &stream[..];
    for word in listing.lines().flat_map(|line| line.split('#').next().unwrap().split_whitespace())
    {
        match word.trim_matches(['[', ']']) {
            byte if byte == word => {
                assert_eq!(rest.split_off_first(), u8::from_str_radix(byte, 16).ok().as_ref());
            }
            count => rest = &rest[count.parse().unwrap()..],
        }
    }
    assert!(rest.is_empty());
}
