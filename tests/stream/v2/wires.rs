//! Wire forms, inverted links and captures.

use super::*;
use burst_stream::{Advice, Wire};

fn in_form(wire: Wire, file: &[u8]) -> Vec<u8> {
    stream_with(Protection::new(0.05).with_wire(wire), file)
}

fn mapped<const N: usize>(stream: &[u8], map: impl Fn(u8) -> [Option<u8>; N]) -> Vec<u8> {
    stream.iter().flat_map(|&byte| map(byte)).flatten().collect()
}

fn flow_control(stream: &[u8]) -> Vec<u8> {
    mapped(stream, |byte| [Some(byte).filter(|byte| ![0x11, 0x13].contains(byte))])
}

fn line_ends(stream: &[u8]) -> Vec<u8> {
    mapped(stream, |byte| [(byte == b'\n').then_some(b'\r'), Some(byte)])
}

fn seven_bits(stream: &[u8]) -> Vec<u8> {
    mapped(stream, |byte| [Some(byte & 127)])
}

#[test]
fn the_forms_are_what_the_format_says() {
    let file = noise(3000, 1);
    let binary = stream_of(&file);
    let bits = Bits::from_slice(&binary);
    let number = |at: usize, count: usize| {
        (0..count)
            .map(|bit| u8::from(bits.get(at + bit).is_some_and(|bit| *bit)) << bit)
            .sum::<u8>()
    };
    let (mut escaped, mut at) = (Vec::new(), 0);
    while at < bits.len() {
        let (byte, count) = match number(at, 7) {
            0x11 => (0x7c, 7),
            0x13 => (0x7d, 7),
            0x7f => (0x7e, 7),
            0x20..=0x7b => (number(at, 8), 8),
            other => (other + 0x80, 7),
        };
        escaped.push(byte);
        at += count;
    }
    assert!(in_form(Wire::Escaped, &file) == escaped);

    let alphabet: Vec<u8> =
        (b'A'..=b'Z').chain(b'a'..=b'z').chain(b'0'..=b'9').chain(*b"+/").collect();
    let text: Vec<u8> =
        (0..bits.len()).step_by(6).map(|at| alphabet[usize::from(number(at, 6))]).collect();
    assert!(
        in_form(Wire::Text, &file)
            == text.chunks(76).flat_map(|line| [line, b"\n"].concat()).collect::<Vec<_>>()
    );
}

#[test]
fn escaping_keeps_the_control_bytes_out_for_under_five_percent() {
    for file in [vec![], vec![0x11; 45_000], vec![0; MIB], vec![0xff; 100], noise(45_000, 1)] {
        let escaped = in_form(Wire::Escaped, &file);
        assert!(
            escaped
                .iter()
                .all(|byte| !byte.is_ascii_control() && ![0x91, 0x93, 0xff].contains(byte))
        );
        assert!(file.is_empty() || escaped.len() as f64 <= 1.05 * stream_of(&file).len() as f64);
        assert_eq!(comes_back(&escaped, &file).wire(), Some(Wire::Escaped));
    }
}

#[test]
fn links_that_eat_or_change_bytes_do_no_damage_to_the_form_that_is_advised() {
    let file = noise(45_000, 1);
    type Link = fn(&[u8]) -> Vec<u8>;
    let telnet: Link =
        |bytes| bytes.iter().flat_map(|&byte| vec![byte; 1 + usize::from(byte == 0xff)]).collect();
    let even_parity: Link =
        |bytes| bytes.iter().map(|byte| byte ^ (byte.count_ones() << 7) as u8).collect();
    let links: [(Link, _); 5] = [
        (flow_control, Wire::Escaped),
        (line_ends, Wire::Escaped),
        (telnet, Wire::Escaped),
        (seven_bits, Wire::Text),
        (even_parity, Wire::Text),
    ];
    for (link, wire) in links {
        assert_eq!(
            salvage(Decoder::new(), &link(&stream_of(&file)), 999).2.advice(),
            Some(Advice::Wire(wire))
        );
        for wire in [wire, Wire::Text] {
            let report = comes_back(&link(&in_form(wire, &file)), &file);
            assert_eq!((report.repaired_blocks(), report.faults()), (0, &[][..]));
        }
    }
    assert_eq!(salvage(Decoder::new(), include_bytes!("wires.rs"), 999).2.advice(), None);
}

#[test]
fn text_is_read_however_an_editor_left_it() {
    let file = noise(9000, 1);
    let text = String::from_utf8(in_form(Wire::Text, &file)).unwrap();
    let joined = text.replace('\n', "");
    let rewrapped: Vec<u8> = joined
        .as_bytes()
        .chunks(31)
        .flat_map(|line| [b"> \t", line, b"  \r\r\n\n"].concat())
        .collect();
    let saved = [
        format!("\u{feff}{text}\u{1a}").into_bytes(),
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        mapped(text.as_bytes(), |byte| [Some(byte | (byte.count_ones() as u8) << 7)]),
        joined.into_bytes(),
        rewrapped,
    ];
    for bytes in saved {
        let report = comes_back(&bytes, &file);
        assert_eq!((report.repaired_blocks(), report.faults()), (0, &[][..]));
    }
}

#[test]
fn time_stamps_on_lines_do_no_damage() {
    let file = noise(by_tier(300, 3000), 1);
    let text = String::from_utf8(in_form(Wire::Text, &file)).unwrap();
    let stamps = [
        "[12:47:01.123] ",
        "[12:47:01]",
        "12:47:01.123 -> ",
        "12:47:01.123> ",
        "[2026-03-14 12:47:01.123] ",
        "2026-03-14T12:47:01.123456+01:00 ",
        "Mar 14 12:47:01 bench logger[412]: ",
        "[   12.345678] ",
        "1773492421.123 ",
        "14/03/2026 12:47:01,123\t",
        "\x1b[1m[12:47:01.123]\x1b[0m ",
        "12:47:01.123,",
        "1773492421 ",
    ];
    for stamp in stamps {
        for end in ["\n", "\r\n", "\r", &format!("\n{stamp}\n")] {
            let log = text.lines().flat_map(|line| [stamp, line, end]).collect::<String>();
            let wide = log.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
            for (bytes, chunk) in
                [(log.trim_end().as_bytes(), 1), (log.as_bytes(), 97), (&wide, MIB)]
            {
                let (back, outcome, report) = salvage(Decoder::new(), bytes, chunk);
                assert!(outcome.is_ok() && back == file, "{stamp:?} {end:?} {chunk}");
                assert_eq!(
                    report.repaired_blocks() + report.rebuilt_blocks(),
                    0,
                    "{stamp:?} {end:?} {chunk}"
                );
            }
        }
    }
}

#[test]
fn no_single_byte_makes_a_line_pass_for_stamped() {
    let file = noise(600, 1);
    let stream = in_form(Wire::Text, &file);
    for (at, byte) in
        (150..800).step_by(by_tier(5, 1)).flat_map(|at| b":. ]".map(|byte| (at, byte)))
    {
        let changed = [&stream[..at], &[byte], &stream[at + 1..]].concat();
        assert_eq!(comes_back(&changed, &file).rebuilt_blocks(), 0, "{at}");
    }
}

#[test]
fn a_byte_that_is_lost_or_changed_on_the_wire_is_one_burst() {
    let file = noise(600, 1);
    for wire in [Wire::Escaped, Wire::Text] {
        let stream = in_form(wire, &file);
        for at in (0..stream.len()).step_by(by_tier(13, 1)) {
            let changed =
                [&stream[..at], &[stream[at].wrapping_add(at as u8)], &stream[at + 1..]].concat();
            for damaged in [without(&stream, at..at + 1), changed] {
                assert_eq!(comes_back(&damaged, &file).rebuilt_blocks(), 0, "{wire:?} {at}");
            }
        }
        let file = noise(by_tier(MIB / 8, MIB), 2);
        comes_back(&through(&in_form(wire, &file), 2500.0, LinkErrors::bytes(), 1), &file);
    }
}

#[test]
fn inverted_links_and_captures_are_recognised_in_both_versions() {
    let file = noise(20_000, 1);
    let inverted = |stream: &[u8]| mapped(stream, |byte| [Some(!byte)]);
    comes_back(&inverted(&in_form(Wire::Escaped, &file)), &file);
    for order in [BitOrder::Msb, BitOrder::Lsb] {
        let new = Encoder::with_protection(Protection::new(0.05).with_bit_order(order)).unwrap();
        for encoder in [new, Encoder::new(BlockCode::standard().unwrap(), order)] {
            let stream = encoder.encode_all(&file).unwrap();
            let unpacked = |zero: u8| {
                mapped(&stream, |byte| {
                    [7, 6, 5, 4, 3, 2, 1, 0].map(|bit| Some(zero ^ byte >> bit & 1))
                })
            };
            for input in [inverted(&stream), unpacked(0), unpacked(1), unpacked(b'0')] {
                let (back, outcome, report) = salvage(Decoder::new(), &input, 1001);
                assert!(outcome.is_ok() && back == file && report.repaired_blocks() == 0);
            }
            if order == BitOrder::Msb {
                assert_eq!(
                    comes_back(&without(&unpacked(0)[3..], 50_000..50_003), &file).bursts().lost,
                    1
                );
            }
        }
    }
}
