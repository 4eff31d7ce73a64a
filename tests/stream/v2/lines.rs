//! The manual's table of live data, sentence by sentence, in each wire form.

use super::*;
use burst_frame::embedded_io::Write as _;
use burst_stream::Wire;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

/// Each form, and how many of its bytes carry 100 of the binary one.
const WIRES: [(Wire, usize); 3] = [(Wire::Binary, 100), (Wire::Escaped, 104), (Wire::Text, 137)];

pub fn line(number: usize) -> Vec<u8> {
    format!("{number:039}\n").into_bytes()
}

pub fn lines(numbers: std::ops::Range<usize>) -> Vec<u8> {
    numbers.flat_map(line).collect()
}

pub fn live() -> Protection {
    Protection::new(0.05).live()
}

/// What goes out at each flush, when one of `lines` comes each second, and then at the end.
pub fn each_second(protection: Protection, lines: &[Vec<u8>], seed: u64) -> Vec<Vec<u8>> {
    let seconds = Arc::new(AtomicU64::new(0));
    let now = Arc::clone(&seconds);
    let clock = move || Duration::from_secs(now.load(Ordering::Relaxed));
    let mut encoder =
        Encoder::with_protection(protection).unwrap().with_seed(seed).with_clock(clock);
    let mut sent = vec![Vec::new(); lines.len() + 1];
    for (line, bytes) in lines.iter().zip(&mut sent) {
        encoder.push(line, bytes).and_then(|()| encoder.flush(bytes)).unwrap();
        seconds.fetch_add(1, Ordering::Relaxed);
    }
    encoder.finish(&mut sent[lines.len()]).unwrap();
    sent
}

/// The same for `count` numbered lines. Every fifteenth has the parity after it.
pub fn sensor(protection: Protection, count: usize, seed: u64) -> Vec<Vec<u8>> {
    each_second(protection, &(0..count).map(line).collect::<Vec<_>>(), seed)
}

/// The same from a microcontroller, which has no parity.
pub fn device(wire: Wire, run: u32, lines: &[Vec<u8>]) -> Vec<Vec<u8>> {
    struct Uart<'a>(&'a std::cell::RefCell<Vec<u8>>);

    impl burst_frame::embedded_io::ErrorType for Uart<'_> {
        type Error = std::convert::Infallible;
    }

    impl burst_frame::embedded_io::Write for Uart<'_> {
        fn write(&mut self, bytes: &[u8]) -> Result<usize, Self::Error> {
            self.0.borrow_mut().extend(bytes);
            Ok(bytes.len())
        }

        fn flush(&mut self) -> Result<(), Self::Error> {
            Ok(())
        }
    }

    let (bytes, mut sent) = (Default::default(), Vec::new());
    let mut sender = burst_frame::Sender::new(Uart(&bytes), wire, run);
    for line in lines {
        let Ok(()) = sender.write_all(line).and_then(|()| sender.flush());
        sent.push(bytes.take());
    }
    let Ok(_) = sender.finish();
    sent.push(bytes.take());
    sent
}

fn hear_in_chunks(decoder: &mut Decoder, bytes: &[u8], chunk: usize) -> Vec<u8> {
    bytes.chunks(chunk).for_each(|bytes| drop(decoder.push(bytes)));
    let (mut heard, mut buffer) = (Vec::new(), [0; 1000]);
    while let count @ 1.. = decoder.read(&mut buffer) {
        heard.extend_from_slice(&buffer[..count]);
    }
    heard
}

/// What `decoder` hands on after `bytes`, which come one at a time.
pub fn hear(decoder: &mut Decoder, bytes: &[u8]) -> Vec<u8> {
    hear_in_chunks(decoder, bytes, 1)
}

type Damage = fn(&[u8], usize) -> Vec<u8>;

/// Bursts of up to 16 bits that begin at a byte, if that is there.
const BURSTS: [Damage; 4] = [
    |bytes, at| without(bytes, at..at + 1),
    |bytes, at| [&bytes[..at], &[bytes[at] ^ 0x15], &bytes[at + 1..]].concat(),
    |bytes, at| [&bytes[..at], b"x", &bytes[at..]].concat(),
    |bytes, at| without(bytes, at..bytes.len().min(at + 2)),
];

#[test]
fn a_line_costs_11_bytes_for_each_255_or_fewer() {
    for (len, pieces) in [(1, 1), (40, 1), (254, 1), (255, 1), (256, 2), (510, 2), (511, 3)] {
        // At 1% a block is longer than these lines.
        let sent = each_second(Protection::new(0.01).live(), &[vec![1], vec![2; len]], 1);
        assert_eq!(sent[1].len(), len + 11 * pieces);
    }
    assert_eq!(sensor(live(), 1500, 1).concat().len() / 1500, 76);
}

#[test]
fn each_line_is_handed_on_at_once() {
    let coded = live().with_code(block_code("AtMost(3)", 32_001));
    let cases = [
        (live(), 80),
        (Protection::new(0.05), 100),
        (live().with_wire(Wire::Escaped), 83),
        (live().with_wire(Wire::Text), 110),
        (live().with_burst(64), 90),
        (coded, 83),
    ];
    for (protection, most) in cases {
        let (sent, mut decoder) = (sensor(protection, 150, 1), Decoder::new());
        for (number, bytes) in sent[..150].iter().enumerate() {
            assert_eq!(hear(&mut decoder, bytes), line(number));
            assert!(!decoder.has_ended());
        }
        assert!(hear(&mut decoder, &sent[150]).is_empty() && decoder.has_ended());
        assert_eq!((decoder.finish(), decoder.report().repaired_blocks()), (Ok(()), 0));
        assert_eq!(decoder.report().faults(), []);
        assert!(sent.concat().len() <= 150 * most, "{} against {most}", sent.concat().len() / 150);
    }
}

/// Gives the lines in `damaged` a burst at the byte `at`, counted round their lengths, and checks
/// when each comes.
fn lines_come_in_time(
    (lines, sent): (&[Vec<u8>], &[Vec<u8>]),
    damaged: std::ops::Range<usize>,
    (burst, at): (usize, usize),
    (cost, chunk): (usize, usize),
) {
    let (mut decoder, mut heard, mut input) = (Decoder::new(), Vec::new(), Vec::new());
    let case = format!(
        "{} bytes, lines {damaged:?}, burst {burst} at {at}, {cost}%, chunks of {chunk}",
        lines[0].len()
    );
    let mut follows_burst = false;
    for (number, bytes) in sent[..lines.len().min(damaged.end + 1)].iter().enumerate() {
        let at = at % bytes.len();
        // Bursts on both sides of a line's end may be one wider burst, which the manual does not
        // cover.
        let is_damaged = damaged.contains(&number) && !(follows_burst && at < 4);
        // A line that lost its last byte can look whole by taking the next line's first.
        let may_look_damaged = is_damaged || follows_burst;
        follows_burst = is_damaged && bytes.len() - at <= 4;
        let received = if is_damaged { BURSTS[burst](bytes, at) } else { bytes.clone() };
        heard.extend(hear_in_chunks(&mut decoder, &received, if is_damaged { chunk } else { MIB }));
        input.extend(received);
        // A burst of two bytes, the padding and a line feed come on top of the 9 bytes.
        let is_at_end = bytes.len() - at <= 9 * cost / 100 + 4;
        let ends_with_block = ((number + 1) * lines[0].len()).is_multiple_of(256);
        let may_wait = is_damaged && is_at_end || may_look_damaged && ends_with_block;
        let due = lines[..number + usize::from(!may_wait)].concat();
        assert!(
            heard.starts_with(&due) && lines.concat().starts_with(&heard),
            "line {number}: {case}"
        );
    }
    assert_eq!(decoder.report().rebuilt_blocks(), 0, "{case}");
    // A saved log is read in one go.
    assert!(hear_in_chunks(&mut Decoder::new(), &input, MIB) == heard, "{case}");
}

fn bursts_in_lines(len: usize, stride: usize) {
    for (wire, cost) in WIRES {
        let lines: Vec<Vec<u8>> = (0..24).map(|number| noise(len, number)).collect();
        for sent in [each_second(live().with_wire(wire), &lines, 1), device(wire, 1, &lines)] {
            // The first line, one in the middle, the one with the parity, the one after, and many
            // in a row.
            for damaged in [0..1, 4..5, 14..15, 15..16, 0..23] {
                let longest = sent[damaged.clone()].iter().map(Vec::len).max().unwrap();
                for (at, burst) in
                    (0..longest).flat_map(|at| (0..BURSTS.len()).map(move |burst| (at, burst)))
                {
                    // A lost byte in the head is what a UART does when it wakes.
                    if (at + 7 * burst + 3) % stride == 0 || (burst, len) == (0, 40) && at < 2 {
                        let chunk = [MIB, 1, 7][(at + burst) % 3];
                        lines_come_in_time(
                            (&lines, &sent),
                            damaged.clone(),
                            (burst, at),
                            (cost, chunk),
                        );
                    }
                }
            }
        }
    }
}

/// The slow tier has every burst at every byte of the short lines.
#[test]
fn a_line_with_one_burst_comes_at_once_or_with_the_next() {
    let quick = vec![(40, 397), (256, 4001)];
    let full = vec![(1, 1), (2, 1), (17, 1), (40, 1), (64, 1), (255, 23), (256, 23), (300, 23)];
    std::thread::scope(|scope| {
        for (len, stride) in by_tier(quick, full) {
            scope.spawn(move || bursts_in_lines(len, stride));
        }
    });
}

#[test]
fn a_damaged_line_comes_after_a_damaged_beacon() {
    let lines = |len| (0..24).map(|number| noise(len, number)).collect::<Vec<_>>();
    let (long, short) = (lines(255), lines(40));
    lines_come_in_time((&long, &each_second(live(), &long, 1)), 0..23, (3, 43), (100, 1));
    lines_come_in_time((&short, &device(Wire::Binary, 1, &short)), 0..23, (3, 53), (100, 7));
}

#[test]
fn parity_follows_within_15_seconds_even_while_the_link_is_idle() {
    for (wire, _) in WIRES {
        let mut lines = vec![Vec::new(); 40];
        (lines[0], lines[20]) = (line(0), line(1));
        let sent = each_second(live().with_wire(wire), &lines, 1);
        let busy: Vec<usize> = (0..40).filter(|&second| !sent[second].is_empty()).collect();
        assert_eq!(busy, [0, 14, 20, 34]);
        let mut decoder = Decoder::new();
        assert_eq!(hear(&mut decoder, &sent[..20].concat()), line(0));
        assert_eq!(hear(&mut decoder, &sent[34]), line(1));
    }
}

#[test]
fn any_one_lost_line_comes_with_the_parity_and_the_lines_after_it_wait() {
    for ((wire, cost), len) in
        WIRES.into_iter().flat_map(|wire| [1, 40, 255].map(|len| (wire, len)))
    {
        let lines: Vec<Vec<u8>> = (0..40).map(|number| noise(len, number)).collect();
        let sent = each_second(live().with_wire(wire), &lines, 1);
        for lost in (0..40).step_by(by_tier(7, 1)) {
            let (mut damaged, due) = (sent.clone(), (lost / 15 * 15 + 15).min(41));
            // A line that has the parity after it is lost without that.
            let end = if lost % 15 == 14 { (len + 11) * cost / 100 } else { sent[lost].len() };
            damaged[lost].drain(..end);
            let (mut decoder, case) = (Decoder::new(), format!("{wire:?} {len} {lost}"));
            let mut heard = hear_in_chunks(&mut decoder, &damaged[..due - 1].concat(), 50);
            assert!(heard == lines[..lost].concat(), "{case}");
            heard.extend(hear_in_chunks(&mut decoder, &damaged[due - 1], 50));
            assert!(heard == lines[..due.min(40)].concat(), "{case}");
            assert!(
                decoder.push(&damaged[due..].concat()).is_ok() && decoder.finish().is_ok(),
                "{case}"
            );
        }
    }
}

#[test]
fn more_overhead_covers_more_lost_lines() {
    for (wire, _) in WIRES {
        for (overhead, is_covered) in [(0.05, false), (1.0, true)] {
            let mut sent = sensor(Protection::new(overhead).live().with_wire(wire), 30, 1);
            sent[18..26].fill(Vec::new());
            assert_eq!(Decoder::new().decode_all(&sent.concat()) == Ok(lines(0..30)), is_covered);
        }
    }
}

#[test]
fn a_line_that_lost_more_than_16_bits_comes_with_the_parity_at_the_latest() {
    for (wire, _) in WIRES {
        let sent = sensor(live().with_wire(wire), 16, 1);
        for (at, count) in
            (0..sent[4].len()).flat_map(|at| [(at, 3), (at, 6)]).step_by(by_tier(7, 1))
        {
            // Three bytes are one burst, so any number of such lines can come.
            for damaged in [4..5, 4..if count == 3 { 13 } else { 5 }] {
                let mut sent = sent[..15].to_vec();
                for line in &mut sent[damaged] {
                    line.drain(at.min(line.len())..line.len().min(at + count));
                }
                let heard = hear_in_chunks(&mut Decoder::new(), &sent.concat(), 9);
                assert!(heard == lines(0..15), "{wire:?} {at} {count}");
            }
        }
    }
}

#[test]
fn lines_that_each_lose_their_first_byte_come_around_a_lost_one() {
    for (wire, _) in WIRES {
        let sent = sensor(live().with_wire(wire), 45, 1);
        for lost in (0..45).filter(|lost| lost % 15 != 14).step_by(by_tier(29, 1)) {
            let kept = sent.iter().enumerate().filter(|(number, _)| *number != lost);
            let input: Vec<u8> = kept.flat_map(|(_, bytes)| bytes[1..].to_vec()).collect();
            assert!(Decoder::new().decode_all(&input) == Ok(lines(0..45)), "{wire:?} {lost}");
        }
    }
}

#[test]
fn a_device_whose_lines_each_lose_their_first_byte_can_be_joined_late() {
    for (wire, _) in WIRES {
        let sent = device(wire, 1, &(0..60).map(line).collect::<Vec<_>>());
        let input: Vec<u8> = sent[5..60].iter().flat_map(|bytes| bytes[1..].to_vec()).collect();
        let heard = hear(&mut Decoder::new(), &input);
        assert!(
            heard.len() >= 40 * 54 && lines(5..60).ends_with(&heard),
            "{wire:?} {}",
            heard.len()
        );
    }
}

#[test]
fn a_hole_stops_a_receiver_once_the_parity_has_passed_unless_it_keeps_going() {
    for ((wire, _), first) in WIRES
        .into_iter()
        .flat_map(|wire| (15..22).step_by(by_tier(3, 1)).map(move |first| (wire, first)))
    {
        let mut sent = sensor(live().with_wire(wire), 45, 1);
        sent[first..first + 8].fill(Vec::new());
        let (mut stopping, mut going) = (Decoder::new(), Decoder::new().keep_going());
        assert_eq!(hear(&mut stopping, &sent[..29].concat()), lines(0..first));
        assert!(!stopping.has_ended() && stopping.push(&sent[29]).is_err() && stopping.has_ended());
        assert_eq!(
            hear(&mut going, &sent[..31].concat()),
            [lines(0..first), vec![0; 320], lines(first + 8..31)].concat()
        );
        assert_eq!(
            going.report().faults(),
            [Fault::Lost(40 * first as u64..40 * first as u64 + 320)]
        );
    }
}

/// Joins `stream` at each of `starts`, and checks that the rest of `file` comes, and soon.
pub fn joins(stream: &[u8], file: &[u8], starts: impl Iterator<Item = usize>, within: usize) {
    for start in starts {
        let mut decoder = Decoder::new();
        decoder.push(&stream[start..start + within]).unwrap();
        assert_eq!(decoder.read(&mut [0]), 1, "{start}");
        let (written, outcome, report) = salvage(Decoder::new(), &stream[start..], 5000);
        assert!(outcome.is_err() && file.ends_with(&written), "{start}");
        let lost = Fault::Lost(0..(file.len() - written.len()) as u64);
        assert_eq!((report.faults(), report.advice()), (&[lost][..], None), "{start}");
    }
}

#[test]
fn a_receiver_that_joins_at_any_byte_begins_within_1200() {
    for (wire, cost) in WIRES {
        let stream = sensor(live().with_wire(wire), 60, 1).concat();
        joins(&stream, &lines(0..60), (9 * cost..22 * cost).step_by(by_tier(13, 1)), 12 * cost);
    }
}
