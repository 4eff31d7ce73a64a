//! A hint is a claim. Each is read from the real message and followed, and must give the file.
//!
//! The hint of a pace needs real time, and is followed in `ports.rs`. That of a costly header is
//! followed in `costs.rs`, and that of a restarted sender in `receiving.rs`.

use super::file;
use crate::{Run, burst, burst_in};
use burst_codes::{random_word, seeded_rng};
use burst_stream::{Encoder, Protection};

type Link<'a> = &'a dyn Fn(&[u8]) -> Vec<u8>;

#[track_caller]
pub(super) fn hint_of(failed: &Run) -> &str {
    assert_eq!(failed.status, 1, "{}", failed.err);
    failed.err.lines().find_map(|line| line.strip_prefix("hint: ")).expect(&failed.err)
}

/// The arguments of the `burst` command that a hint quotes.
pub(super) fn command_in(hint: &str) -> Option<&str> {
    hint.split('`').nth(1)?.strip_prefix("burst ")
}

/// Sends the file with `protect` through `link`, which must lose it with a hint that has `words`.
/// Then sends it as the hint says.
#[track_caller]
fn follow(protect: &str, link: Link, words: &str) {
    let failed = burst("recover", link(&burst(protect, file()).ok()));
    let hint = hint_of(&failed);
    assert!(hint.contains(words), "{protect}: {hint}");
    let mut command = command_in(hint).unwrap_or(protect).to_owned();
    if hint.contains("the same --overhead") {
        command += &protect[protect.find(" --overhead").unwrap()..];
    }
    let times = match hint.split_once(" times in a row") {
        Some((before, _)) => before.rsplit(' ').next().unwrap().parse().unwrap(),
        None if hint.contains("twice in a row") => 2,
        None => 1,
    };
    let again = burst("recover", link(&burst(&command, file()).ok().repeat(times)));
    assert!(again.status == 0 && again.out == file(), "{protect}: {hint}\n{}", again.err);
}

fn corrupt(arguments: &str) -> impl Fn(&[u8]) -> Vec<u8> {
    move |stream| burst(&format!("corrupt --raw {arguments}"), stream).ok()
}

fn hole(start: usize, end: usize) -> impl Fn(&[u8]) -> Vec<u8> {
    move |stream| [&stream[..start], stream.get(end..).unwrap_or_default()].concat()
}

/// A radio that puts a byte of its own after each packet.
fn adding_after(packet: usize) -> impl Fn(&[u8]) -> Vec<u8> {
    move |stream| {
        let added = random_word(8 * stream.len(), &mut seeded_rng(2)).into_vec();
        stream.chunks(packet).zip(added).flat_map(|(bytes, own)| [bytes, &[own]].concat()).collect()
    }
}

fn dropping_every(period: usize) -> impl Fn(&[u8]) -> Vec<u8> {
    move |stream| {
        stream.chunks(period).flat_map(|bytes| bytes.iter().take(period - 1)).copied().collect()
    }
}

fn seven_bits(stream: &[u8]) -> Vec<u8> {
    stream.iter().map(|byte| byte & 0x7f).collect()
}

fn flow_control(stream: &[u8]) -> Vec<u8> {
    stream.iter().copied().filter(|byte| ![0x11, 0x13].contains(byte)).collect()
}

/// A live stream of `data`, flushed after every `line` bytes.
fn live_lines(data: &[u8], line: usize) -> Vec<u8> {
    let mut encoder = Encoder::with_protection(Protection::new(0.05).live()).unwrap().with_seed(1);
    let mut stream = Vec::new();
    for line in data.chunks(line) {
        encoder.push(line, &mut stream).and_then(|()| encoder.flush(&mut stream)).unwrap();
    }
    encoder.finish(&mut stream).unwrap();
    stream
}

const USUAL: &str = "protect --overhead 5%";

#[test]
fn more_parity_wider_bursts_and_repeats() {
    follow(USUAL, &hole(9000, 16_000), "--overhead ");
    follow(USUAL, &corrupt("--rate 1/200"), "--overhead ");
    follow(USUAL, &corrupt("--rate 1/2000 --holes 5"), "-b ");
    follow(USUAL, &hole(1000, 30_000), "twice in a row");
    follow(USUAL, &hole(0, 20_000), "twice in a row");
    follow(USUAL, &corrupt("--rate 1/50"), "times in a row");
    follow("protect --live", &hole(9000, 12_000), "--live --overhead ");
}

#[test]
fn version_1_is_told_an_overhead_that_is_enough() {
    for protect in ["protect", "protect --code crc --model window -b 8 -n 1024"] {
        follow(protect, &corrupt("--rate 1/3000 --holes 16..64"), "--overhead ");
        follow(protect, &corrupt("--rate 1/5000 --holes 200..900"), "--overhead ");
        follow(protect, &corrupt("--rate 1/300"), "--overhead ");
        follow(protect, &hole(9000, 16_000), "no parity");
        follow(protect, &hole(1500, 28_000), "--overhead 100%");
    }
    // The link goes down for a while, and the first receiver gives up.
    let cut = |stream: &[u8]| hole(9000, 34_000)(stream);
    follow("protect", &cut, "twice in a row");
}

#[test]
fn regular_errors_that_short_blocks_survive() {
    for protect in ["protect", USUAL] {
        follow(protect, &adding_after(100), "added about one byte for every 100");
        follow(protect, &dropping_every(120), "dropped about one byte in 120");
    }
}

#[test]
fn regular_errors_that_no_block_survives_are_described_without_advice() {
    let links: [(Link, _); 2] = [
        (&adding_after(58), "added about one byte for every 58"),
        (&dropping_every(64), "dropped about one byte in 64"),
    ];
    for (link, seen) in links {
        for (protect, seen) in [
            ("protect", seen),
            ("protect --overhead 1%", "about one byte"),
            (USUAL, seen),
            ("protect --overhead 100%", seen),
            ("protect --live", ""),
        ] {
            let failed = burst("recover", link(&burst(protect, file()).ok()));
            assert!(!failed.err.contains("hint"), "{protect}: {}", failed.err);
            failed.fails(1, seen);
        }
        // The errors in a long line add up to what looks like one wide burst.
        let failed = burst("recover", link(&live_lines(&file()[..5000], 250)));
        assert!(failed.status == 1 && !failed.err.contains("hint"), "{}", failed.err);
    }
}

#[test]
fn the_report_has_the_symptom() {
    let folder = tempfile::tempdir().unwrap();
    let damaged = adding_after(58)(&burst(USUAL, file()).ok());
    burst_in(folder.path(), "recover --report report.json", damaged).fails(1, "lost bytes");
    let text = std::fs::read(folder.path().join("report.json")).unwrap();
    let report: serde_json::Value = serde_json::from_slice(&text).unwrap();
    assert_eq!(report["symptom"], serde_json::json!({ "kind": "added_bytes", "one_in": 58 }));
    assert!(report["advice"].is_null());
}

#[test]
fn links_that_do_not_carry_every_byte() {
    let replaced = |stream: &[u8]| String::from_utf8_lossy(stream).into_owned().into_bytes();
    let replaced_and_wide = |stream: &[u8]| {
        let text = format!("\u{feff}{}", String::from_utf8_lossy(stream));
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let latin_1 =
        |stream: &[u8]| stream.iter().map(|&byte| char::from(byte)).collect::<String>().into();
    for protect in ["protect", USUAL, "protect --wire escaped"] {
        follow(protect, &seven_bits, "--wire text");
        follow(protect, &replaced, "U+FFFD");
        follow(protect, &replaced_and_wide, "U+FFFD");
        follow(protect, &latin_1, "as UTF-8");
    }
    follow("protect", &flow_control, "--wire escaped");
    follow("protect --overhead 1%", &flow_control, "--wire escaped");
    burst("recover", replaced(&burst(USUAL, "").ok())).fails(1, "U+FFFD");
}

#[test]
fn a_hint_keeps_the_wire_form_that_the_link_needs() {
    follow("protect --wire text", &|stream| seven_bits(&hole(9000, 18_000)(stream)), "--overhead ");
    let wide = corrupt("--rate 1/1500 --holes 5");
    follow("protect --wire escaped --overhead 5%", &|stream| flow_control(&wide(stream)), "-b ");
}

#[test]
fn what_is_no_stream_gets_no_hint() {
    let digits: String = file().iter().map(|byte| format!("{byte:02x} ")).collect();
    let numbered: String = (0..500).map(|line| format!("{line}\tsome words\n")).collect();
    let foreign = "Это не поток. 这不是数据流。\n".repeat(200);
    for input in [&file(), digits.as_bytes(), numbered.as_bytes(), foreign.as_bytes()] {
        let failed = burst("recover", input);
        assert!(!failed.err.contains("hint"), "{}", failed.err);
        failed.fails(1, "not a burst stream");
    }
}

#[test]
#[cfg(unix)]
fn lines_with_something_before_them() {
    let text = burst("protect --wire text", file()).text();
    let prefixes: [fn(usize) -> String; 4] = [
        |line| format!("{line:6}\t"),
        |line| format!("{line}:"),
        |_| "Received: ".into(),
        |line| format!("INFO radio [{line}] "),
    ];
    for (prefix, end) in prefixes.into_iter().zip(["\n", "\r\n"].into_iter().cycle()) {
        let lines = text.lines().zip(1..).map(|(line, number)| prefix(number) + line + end);
        let capture: String = lines.collect();
        let failed = burst("recover", &capture);
        let pipeline = hint_of(&failed).split('`').nth(1).unwrap();
        let script = format!("burst() {{ \"$BURST\" \"$@\"; }}; {pipeline}");
        let mut shell = assert_cmd::Command::new("sh");
        shell.args(["-c", &script]).env("BURST", crate::program());
        assert!(Run::from(shell.write_stdin(capture).output().unwrap()).ok() == file());
    }
}

#[test]
fn a_receiver_that_is_restarted_does_not_blame_the_link() {
    let bulk = burst("protect --live", file()).ok();
    for stream in [live_lines(&file()[..1600], 40), bulk] {
        let starts = (500..stream.len() - 200).step_by(stream.len() / 12);
        for start in starts.chain([stream.len() - 300]) {
            let run = burst("recover --keep-going", &stream[start..]);
            assert!(!run.err.contains("hint") && !run.err.contains("hardly"), "{}", run.err);
        }
    }
}

#[test]
fn no_overhead_is_advised_for_a_live_group_that_is_gone() {
    let stream = burst("protect --live", file().repeat(150)).ok();
    // The hole takes the second group, and a little of the first and the third.
    let run = burst("recover --keep-going", hole(1_900_000, 4_400_000)(&stream));
    assert!(!run.err.contains("hint"), "{}", run.err);
    run.fails(1, "lost bytes");
}

#[test]
fn several_files() {
    let folder = tempfile::tempdir().unwrap();
    let input = [burst(USUAL, "first").ok(), burst(USUAL, file()).ok()].concat();
    let failed = burst("recover", &input);
    burst_in(folder.path(), command_in(hint_of(&failed)).unwrap(), &input).ok();
    assert!(std::fs::read(folder.path().join("FOLDER/000002")).unwrap() == file());
}

#[test]
fn a_larger_budget() {
    let file = file().repeat(12);
    let mut stream = burst("protect --code at-most -b 3 -n 2^19", &file).ok();
    // With both of its markers gone, a block can only be guessed at.
    let marker = stream[..7].to_vec();
    let starts: Vec<_> =
        (0..stream.len()).filter(|&at| stream[at..].starts_with(&marker)).collect();
    stream.insert(starts[4] + 3, 0);
    stream.insert(starts[3] + 3, 0);
    let failed = burst("recover --budget 2^16", &stream);
    let (_, rest) = hint_of(&failed).split_once("--budget, such as ").unwrap();
    let budget = rest.split(',').next().unwrap();
    assert!(burst(&format!("recover --budget {budget}"), &stream).ok() == file);
}

#[test]
fn the_flags_that_an_error_names() {
    let stream = hole(2000, 31_000)(&burst(USUAL, file()).ok());
    burst("recover", &stream).fails(1, "--keep-going writes what survived");
    burst("recover --keep-going --max-hole 10", &stream).fails(1, "--max-hole raises it");
    let salvaged = burst("recover --keep-going --max-hole 30000", &stream).fails(1, "lost bytes");
    assert!(salvaged.len() == file().len() && salvaged[..1500] == file()[..1500]);

    let refused = burst("protect --code at-most -n 4096 --overhead 1%", file());
    let least = refused.err.trim_end().split_once("at least ").unwrap().1;
    let stream = burst(&format!("protect --code at-most -n 4096 --overhead {least}"), file()).ok();
    assert!(burst("recover", stream).ok() == file());
}
