//! Each advice, when it is followed, gets the file through the link that called for it.

use super::lines::{lines, live, sensor};
use super::*;
use burst_stream::{Advice, Wire};

/// Sends `file` through `link`, which must be too much for `first`, and again as advised. Returns
/// the advice.
#[track_caller]
fn follow(first: Encoder, file: &[u8], link: impl Fn(&[u8], u64) -> Vec<u8>) -> Advice {
    let stream = first.encode_all(file).unwrap();
    let (written, outcome, report) = salvage(Decoder::new().keep_going(), &link(&stream, 1), MIB);
    assert!(outcome.is_err() && !report.is_file_whole());
    is_honest(&written, file, &report);
    let again = match report.advice() {
        Some(Advice::Overhead { percent }) => {
            stream_with(Protection::new(f64::from(percent) / 100.0), file)
        }
        Some(Advice::Burst { bits }) => stream_with(Protection::new(0.05).with_burst(bits), file),
        Some(Advice::SendAgain) => stream.repeat(2),
        Some(Advice::Copies { count }) => {
            stream_with(Protection::new(1.0), file).repeat(count as usize)
        }
        Some(Advice::Slower) => return Advice::Slower,
        other => panic!("{other:?}"),
    };
    let (back, _, second) = salvage(Decoder::new(), &link(&again, 2), MIB);
    assert!(back == file && second.is_file_whole(), "{:?}: {second}", report.advice());
    report.advice().unwrap()
}

fn at(overhead: f64) -> Encoder {
    Encoder::with_protection(Protection::new(overhead).with_bit_order(BitOrder::Lsb)).unwrap()
}

fn is_overhead_up_to(advice: Advice, most: u32) -> bool {
    matches!(advice, Advice::Overhead { percent } if percent <= most)
}

#[test]
fn errors_at_random() {
    let file = noise(MIB, 1);
    let random = |spacing, errors: fn() -> LinkErrors| {
        follow(at(0.05), &file, |stream, seed| through(stream, spacing, errors(), seed))
    };
    assert!(is_overhead_up_to(random(1000.0, LinkErrors::bytes), 10));
    if by_tier(false, true) {
        assert!(is_overhead_up_to(random(400.0, slips), 20));
        assert!(is_overhead_up_to(random(120.0, LinkErrors::bytes), 75));
    }
    assert!(is_overhead_up_to(random(8000.0, || LinkErrors::holes(16..=64)), 15));
    let wide = random(5000.0, || LinkErrors::bursts(Deletions::exactly(40).unwrap()));
    assert_eq!(wide, Advice::Burst { bits: 40 });
}

#[test]
fn a_very_bad_link() {
    let file = noise(30_000, 1);
    let bad =
        |spacing| move |stream: &[u8], seed| through(stream, spacing, LinkErrors::bytes(), seed);
    assert!(matches!(follow(at(1.0), &file, bad(45.0)), Advice::Copies { count: 2..=6 }));
    assert!(matches!(follow(at(0.05), &file, bad(60.0)), Advice::Copies { count: 2..=4 }));
    if by_tier(false, true) {
        assert!(is_overhead_up_to(follow(at(0.01), &noise(MIB, 1), bad(130.0)), 100));
    }
}

/// The hole is there only once, however long the stream is.
fn one_hole(length: usize, holes: impl Iterator<Item = std::ops::Range<usize>>) -> Vec<Advice> {
    let file = noise(length, 1);
    holes.map(|hole| follow(at(0.05), &file, |stream, _| without(stream, hole.clone()))).collect()
}

#[test]
fn one_long_hole() {
    let holes = [40_000..70_000, 50_000..150_000, 10_000..280_000, 0..60_000];
    let [short, long, longest, start] = one_hole(300_000, holes.into_iter())[..] else { panic!() };
    assert!(is_overhead_up_to(short, 25) && is_overhead_up_to(long, 75), "{short:?} {long:?}");
    assert_eq!([longest, start], [Advice::SendAgain; 2]);
    let cut = |stream: &[u8], run| {
        stream[..if run == 1 { 200_000 } else { stream.len() - 200_000 }].to_vec()
    };
    assert_eq!(follow(at(0.05), &noise(300_000, 1), cut), Advice::SendAgain);
}

#[test]
#[ignore = "slow tier"]
fn one_long_hole_within_and_across_the_groups_of_a_long_file() {
    let holes = (0..12).flat_map(|step| {
        [300_000, 838_000, 3 * MIB].map(|len| {
            let start = 5_000_000 + 200_000 * step;
            start..start + len
        })
    });
    let advised = one_hole(20_000_000, holes);
    assert!(
        advised
            .chunks(3)
            .all(|each| is_overhead_up_to(each[0], 30) && is_overhead_up_to(each[1], 100))
    );
}

#[test]
fn a_radio_that_drops_what_it_has_no_room_for() {
    let file = noise(45_000, 1);
    // After its buffer has filled, it keeps so many bytes of so many.
    for (buffer, kept, of) in
        [(256, 1, 12), (1000, 1, 2), (512, 58, 580), (512, 240, 480), (200, 500, 2000)]
    {
        let radio = |stream: &[u8], _| {
            let passed = stream.iter().enumerate().filter(|(at, _)| *at < buffer || at % of < kept);
            passed.map(|(_, byte)| *byte).collect()
        };
        assert_eq!(follow(at(0.05), &file, radio), Advice::Slower, "{buffer} {kept} {of}");
    }
}

#[test]
fn version_1() {
    let (file, old) =
        (noise(300_000, 1), || Encoder::new(BlockCode::standard().unwrap(), BitOrder::Lsb));
    for spacing in [30_000.0, 5000.0, 1500.0, 250.0].into_iter().step_by(by_tier(2, 1)) {
        follow(old(), &file, |stream, seed| through(stream, spacing, LinkErrors::bytes(), seed));
        let holes = || LinkErrors::holes(16..=64);
        follow(old(), &file, |stream, seed| through(stream, 2.0 * spacing, holes(), seed));
    }
    for len in [100, 20_000, 100_000] {
        follow(old(), &file, |stream, _| without(stream, 50_000..50_000 + len));
    }
    let cut = |stream: &[u8], run| {
        if run == 1 { stream[..99_000].to_vec() } else { without(stream, 99_000..stream.len() / 2) }
    };
    assert_eq!(follow(old(), &file, cut), Advice::SendAgain);
}

#[test]
fn live_lines_that_each_lose_some_bytes() {
    for wire in [Wire::Binary, Wire::Escaped, Wire::Text] {
        for (at, count) in (0..45).flat_map(|at| [(at, 6), (at, 8)]).step_by(by_tier(31, 1)) {
            let send = |protection: Protection| {
                let sent = sensor(protection.with_wire(wire), 45, 1);
                let damaged =
                    sent.iter().flat_map(|bytes| without(bytes, at..bytes.len().min(at + count)));
                salvage(Decoder::new(), &damaged.collect::<Vec<_>>(), 50)
            };
            let advice = send(live()).2.advice();
            let Some(Advice::Burst { bits }) = advice else {
                panic!("{wire:?} {at} {count}: {advice:?}")
            };
            let (back, outcome, _) = send(live().with_burst(bits));
            assert!(back == lines(0..45) && outcome.is_ok(), "{wire:?} {at} {count} {bits}");
        }
    }
}

#[test]
fn live_lines_that_are_lost() {
    for period in [3, 4, 5] {
        let send = |overhead| {
            let sent = sensor(Protection::new(overhead).live(), 90, 1);
            let is_kept = |number: usize| number % period != 1 || number % 15 == 14 || number == 90;
            let kept = sent.iter().enumerate().filter(|(number, _)| is_kept(*number));
            salvage(
                Decoder::new(),
                &kept.flat_map(|(_, bytes)| bytes.clone()).collect::<Vec<_>>(),
                50,
            )
        };
        let advice = send(0.05).2.advice();
        let Some(Advice::Overhead { percent }) = advice else { panic!("{period}: {advice:?}") };
        assert!(send(f64::from(percent) / 100.0).0 == lines(0..90), "{period} {percent}");
    }
}

#[test]
fn hexadecimal_is_named() {
    let stream = stream_of(b"");
    let dumps: [fn(&u8) -> String; 3] = [
        |byte| format!("{byte:02x}"),
        |byte| format!("{byte:02X} "),
        |byte| format!("\"Async Serial\",\"data\",0.001234567,8.2e-05,0x{byte:02X}\r\n"),
    ];
    for dump in dumps {
        let text: String = stream.iter().map(dump).collect();
        assert_eq!(
            salvage(Decoder::new(), text.as_bytes(), 99).2.advice(),
            Some(Advice::Hexadecimal)
        );
    }
    for other in [&noise(5000, 1)[..], &lines(0..99), include_bytes!("advice.rs")] {
        assert_eq!(salvage(Decoder::new(), other, 99).2.advice(), None);
    }
}

/// A garbled character cuts a line of text into words, as a prefix does.
#[test]
fn garbled_lines_are_not_taken_for_lines_with_a_prefix() {
    let stream = stream_with(Protection::new(0.05).with_wire(Wire::Text), &noise(30_000, 1));
    for (seed, spacing) in [20.0, 30.0, 40.0].into_iter().enumerate() {
        // The header is spared, so that the last words of the lines do show a stream.
        let (start, rest) = stream.split_at(400);
        let damaged = [start, &through(rest, spacing, LinkErrors::bytes(), seed as u64)].concat();
        let (_, outcome, report) = salvage(Decoder::new(), &damaged, MIB);
        assert!(outcome.is_err());
        assert_ne!(report.advice(), Some(Advice::LastWords));
    }
}
