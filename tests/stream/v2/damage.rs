//! Damage that the file comes through.

use super::spec::{self, Beacon};
use super::*;
use burst_codes::rand::RngExt;

#[test]
fn four_mib_at_five_percent_take_one_error_in_1900_bytes() {
    let file = noise(4 * MIB, 1);
    let stream = stream_of(&file);
    for errors in [LinkErrors::bytes, slips] {
        let is_whole = |&seed: &u64| {
            let damaged = through(&stream, 1900.0, errors(), seed);
            Decoder::new().decode_all(&damaged).is_ok_and(|back| back == file)
        };
        assert!((0..by_tier(1, 20)).filter(is_whole).count() >= by_tier(1, 19));
    }
}

#[test]
fn the_damage_that_people_report() {
    for seed in 0..5 {
        let (large, small) = (noise(45_000, seed), noise(3000, seed));
        let (s, t) = (stream_of(&large), stream_of(&small));
        comes_back(&[&s[..5000], &s[5120..25_000], &s[25_120..]].concat(), &large);
        comes_back(&[&s[..20_000], &s[19_000..]].concat(), &large);
        let kept = s.iter().enumerate().filter(|(at, _)| at % 705 != 704);
        comes_back(&kept.map(|(_, byte)| *byte).collect::<Vec<_>>(), &large);
        comes_back(&[&s[..9000], &[s[9000] ^ 1], &s[9001..]].concat(), &large);
        let report = comes_back(&[b"boot: ok\r\n", &s[..], b"\r\n$ "].concat(), &large);
        let end = 10 + s.len() as u64;
        assert_eq!(report.faults(), [Fault::Stray(0..10), Fault::Stray(end..end + 4)]);
        for cut in [&t[56..], &t[..t.len() - 100], &t[500..t.len() - 500]] {
            assert_eq!(comes_back(cut, &small).faults(), []);
        }
        let mut rng = seeded_rng(seed);
        for _ in 0..100 {
            let dropped = (0..5).fold(t.clone(), |stream, _| {
                let at = rng.random_range(0..stream.len() - 3);
                without(&stream, at..at + rng.random_range(1..=3))
            });
            assert_eq!(comes_back(&dropped, &small).faults(), []);
        }
    }
}

#[test]
fn a_hole_of_ten_kib_anywhere() {
    const HOLE: usize = 10 << 10;
    for (length, overhead) in [(MIB, 0.05), (MIB, 0.02), (MIB + 1, 0.1), (4 * MIB + 999, 0.05)]
        .into_iter()
        .take(by_tier(1, 4))
    {
        let file = noise(length, 1);
        let stream = stream_with(Protection::new(overhead), &file);
        let [beacons, _] = spec::dissect(&stream);
        let last = stream.len() - HOLE;
        let at_beacons =
            beacons.iter().map(|beacon| beacon.start.saturating_sub(HOLE / 2).min(last));
        for start in at_beacons.chain([0, 1, 61, 333_333, last - 1, last]) {
            let report = comes_back(&without(&stream, start..start + HOLE), &file);
            assert_eq!(report.faults(), [], "{length} {overhead} {start}");
        }
    }
}

#[test]
fn a_burst_in_every_block_and_every_beacon() {
    let window = |size| Bursts::new(Model::Window, size).unwrap();
    let up_to = |size| Bursts::new(Model::AtMost, size).unwrap();
    let standard = Protection::new(0.05);
    let cases = [
        (standard.clone(), up_to(1), 300_000),
        (standard.clone(), up_to(8), 300_000),
        (standard.clone(), window(24), 300_000),
        (standard.clone(), window(24), 100),
        (standard.clone(), up_to(8), 0),
        (Protection::new(0.01), up_to(24), 100_000),
        (standard.clone().with_burst(33), window(33), 50_000),
        (standard.clone().with_burst(64), window(64), 50_000),
        (standard.clone().with_code(BlockCode::standard().unwrap()), up_to(8), 300_000),
        (standard.with_code(BlockCode::standard().unwrap()), up_to(8), 100),
        (
            Protection::new(0.3).with_code(block_code("Exact(3)", 1001)),
            Bursts::new(Model::Exact, 3).unwrap(),
            30_000,
        ),
    ];
    for (seed, (protection, channel, length)) in (0..).zip(cases) {
        let file = noise(length, seed);
        let damaged = corrupt(&stream_with(protection, &file), channel, seed);
        let report = comes_back(&damaged, &file);
        // A burst at the very edge of a block can leave it whole.
        assert!(10 * report.repaired_blocks() >= 9 * report.blocks(), "{seed}: {report}");
        assert_eq!((report.rebuilt_blocks(), report.faults()), (0, &[][..]), "{seed}");
    }
}

#[test]
fn a_hole_among_blocks_that_all_have_a_burst() {
    let file = noise(200_000, 1);
    let damaged = corrupt(&stream_of(&file), Bursts::new(Model::AtMost, 8).unwrap(), 1);
    comes_back(&without(&damaged, 30_000..31_000), &file);
}

/// No parity is sent, so only the block's own code can have done it.
#[test]
fn every_edit_at_every_bit_is_repaired_without_parity() {
    let (file, rng) = (noise(192, 1), &mut seeded_rng(1));
    let beacon = Beacon::of(&file, 64, 0);
    let blocks = file
        .chunks(64)
        .zip([0, 64, 128])
        .flat_map(|(shard, place)| spec::block(beacon.name(place), shard));
    let stream = [beacon.at(0), blocks.collect(), beacon.at(192)].concat();
    let (bits, channel) = (Bits::from_slice(&stream), Bursts::new(Model::Window, 24).unwrap());
    for start in (0..bits.len() - 24).step_by(by_tier(5, 1)) {
        for change in [0, -24, 24, start as isize % 47 - 23] {
            let burst = channel.sample_at(bits, change, start, rng).unwrap();
            let mut damaged = burst.apply(bits).unwrap();
            damaged.set_uninitialized(false);
            assert!(
                Decoder::new().decode_all(damaged.as_raw_slice()).as_ref() == Ok(&file),
                "{burst}"
            );
        }
    }
}

#[test]
fn a_code_of_ones_own_gets_the_parity() {
    type Mine = Interleaved<RunLimited<Levenshtein>, Svt, U8>;
    let fixed = |length| Code::<Mine>::new(BuildError::check_range("n", length, 4096..=4096)?);
    let codes = [
        BlockCode::custom("mine", 4096, Code::<Mine>::new),
        BlockCode::custom("mine", 4096, fixed),
    ];
    for (code, length) in codes.iter().flat_map(|code| [(code, 10), (code, 200_000)]) {
        let (code, file) = (code.clone().unwrap(), noise(length, 1));
        let stream = stream_with(Protection::new(0.15).with_code(code.clone()), &file);
        let damaged = through(&stream[300..], 8000.0, LinkErrors::bytes(), 1);
        assert_eq!(
            Decoder::new().decode_all(&damaged),
            Err(StreamError::UnknownCode("mine".into()))
        );
        let decoder = Decoder::new().with_codes(move |_, _| Some(Ok(code.clone())));
        let (back, outcome, report) = salvage(decoder, &damaged, 1000);
        assert!(
            outcome.is_ok() && back == file && (length == 10 || report.rebuilt_blocks() > 0),
            "{report}"
        );
    }
}

#[test]
fn the_report_counts_what_was_done_to_the_stream() {
    let file = noise(100_000, 1);
    let mut stream = stream_of(&file);
    let (parity, [_, blocks]) =
        (comes_back(&stream, &file).parity_left().unwrap(), spec::dissect(&stream));
    let (at, last) = (|block: usize| blocks[block].start + 50, blocks.len() - 1);
    for byte in [at(last), at(last) + 40, at(90), at(90) + 40, at(80), at(70), at(60)] {
        stream[byte] ^= 0x81;
    }
    stream.drain(at(50)..at(52));
    stream.insert(at(40), 7);
    stream.drain(at(30)..at(30) + 2);
    stream.remove(at(20));
    let json = serde_json::to_value(comes_back(&stream, &file)).unwrap();
    let expected = serde_json::json!({
        "whole": true, "version": 2, "bit_order": "lsb", "wire": "binary", "inverted": false, "unpacked": false, "live": false,
        "length": 100_000, "recovered_bytes": 100_000,
        "blocks": blocks.len() - 5, "repaired_blocks": 6, "bursts": { "lost": 2, "added": 1, "garbled": 3 },
        "bits_lost": 24, "bits_added": 8, "rebuilt_blocks": 4, "parity_left": parity - 5,
        "other_stream": null, "advice": null, "faults": [],
    });
    assert_eq!(json, expected);
}
