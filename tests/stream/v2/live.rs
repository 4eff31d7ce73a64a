//! Data that is flushed as it comes, from a host and from a microcontroller.

use super::lines::{hear, joins, line, lines, live, sensor};
use super::spec::{self, Beacon, CLOSED, LAST, SALTED};
use super::*;
use burst_frame::embedded_io::{self, Write as _};
use burst_stream::Wire;
use proptest::prelude::*;

#[test]
fn a_receiver_that_joins_bulk_data_begins_within_75_kb() {
    let file = noise(3 * MIB, 1);
    let stream = stream_with(live(), &file);
    assert!(stream.len() as f64 <= 1.05 * file.len() as f64 + 2048.0);
    joins(&stream, &file, (50_000..2_300_000).step_by(by_tier(1_050_007, 150_001)), 75_000);
    comes_back(&through(&stream, 2500.0, LinkErrors::bytes(), 1), &file);
}

#[test]
fn two_runs_with_the_same_start_are_never_spliced() {
    let (one, other) = (sensor(live(), 20, 1), sensor(live(), 20, 2));
    let (written, outcome, report) =
        salvage(Decoder::new().keep_going(), &[&one[..5], &other[5..]].concat().concat(), 99);
    assert!(outcome.is_err() && written == lines(0..5) && report.other_stream().is_some());
}

/// Takes all bytes but the ones in a range, for which it fails once.
#[derive(Default)]
struct Uart(Vec<u8>, Option<usize>);

impl embedded_io::ErrorType for Uart {
    type Error = embedded_io::ErrorKind;
}

impl embedded_io::Write for Uart {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Self::Error> {
        if self.1.take_if(|at| *at <= self.0.len()).is_some() {
            return Err(embedded_io::ErrorKind::TimedOut);
        }
        self.0.push(bytes[0]);
        Ok(1)
    }

    fn flush(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }
}

fn from_device(mut sender: burst_frame::Sender<Uart>, file: &[u8], flush_each: usize) -> Vec<u8> {
    for piece in file.chunks(flush_each) {
        sender.write_all(piece).and_then(|()| sender.flush()).unwrap();
    }
    sender.finish().unwrap().0
}

fn device(wire: Wire) -> burst_frame::Sender<Uart> {
    burst_frame::Sender::new(Uart::default(), wire, 77)
}

#[test]
fn a_microcontroller_writes_what_the_format_says_in_under_one_kib() {
    assert!(size_of::<burst_frame::Sender<&mut [u8]>>() < 1024);
    let file = noise(300, 1);
    let open = Beacon { flags: SALTED | 8 | 16, tag: 77, salt: 77, ..Beacon::of(&file, 256, 0) };
    let closed = Beacon { flags: open.flags | CLOSED | LAST, ..open.clone() };
    let expected = [
        open.at(0),
        spec::block(open.name(0), &file[..256]),
        spec::piece(open.name(256), &file[256..]),
        closed.at(512),
        closed.at(512),
    ]
    .concat();
    assert!(from_device(device(Wire::Binary), &file, 300) == expected);
    let radio = from_device(burst_frame::Sender::msb_first(Uart::default(), 77), &file, 300);
    assert!(radio.iter().map(|byte| byte.reverse_bits()).eq(expected));
}

#[test]
fn a_microcontrollers_stream_takes_bursts_holes_and_late_receivers() {
    let file = noise(150_000, 1);
    for (wire, flush_each, within) in
        [(Wire::Binary, 40, 1200), (Wire::Escaped, 300, 1800), (Wire::Text, MIB, 12_000)]
    {
        let stream = from_device(device(wire), &file, flush_each);
        assert_eq!(comes_back(&stream, &file).faults(), []);
        let kept = stream.iter().enumerate().filter(|(at, _)| at % 705 != 704);
        comes_back(&kept.map(|(_, byte)| *byte).collect::<Vec<_>>(), &file);
        joins(&stream, &file, (1000..130_000).step_by(9973 * by_tier(4, 1)), within);

        // There is no parity to wait for, so the data after a hole comes at once.
        let mut decoder = Decoder::new().keep_going();
        let heard = hear(&mut decoder, &without(&stream[..9000], 5000..5100));
        assert!(heard.len() > 6000 && heard[5500..] == file[5500..heard.len()]);
    }
}

#[test]
fn a_microcontroller_goes_on_after_an_error_of_its_link() {
    let mut sender = burst_frame::Sender::new(Uart(Vec::new(), Some(330)), Wire::Binary, 1);
    let failed = (0..9)
        .filter(|&number| sender.write_all(&line(number)).and_then(|()| sender.flush()).is_err());
    assert_eq!(failed.collect::<Vec<_>>(), [4]);
    let (written, _, report) = salvage(Decoder::new().keep_going(), &sender.finish().unwrap().0, 9);
    assert_eq!(report.faults(), [Fault::Lost(160..200)]);
    is_honest(&written, &lines(0..9), &report);
}

proptest! {
    #![proptest_config(seeded(300))]

    /// Writes of any size, flushed or not.
    #[test]
    fn what_is_flushed_has_come_and_no_damage_gives_wrong_bytes(
        writes in prop::collection::vec((prop_oneof![0..60_usize, 0..3000_usize], 0..5_u8), 0..12),
        (seed, is_live, is_marked, wire) in (any::<u64>(), any::<bool>(), any::<bool>(), prop::sample::select(vec![Wire::Binary, Wire::Escaped, Wire::Text])),
        edits in prop::collection::vec((0..4_u8, any::<prop::sample::Index>(), any::<prop::sample::Index>(), 1..400_usize), 1..4),
    ) {
        let protection = Protection::new(0.3).with_wire(wire);
        let protection = if is_live { protection.live() } else { protection };
        let protection = if is_marked { protection.with_code(block_code("AtMost(3)", 2003)) } else { protection };
        let (mut encoder, mut decoder) = (Encoder::with_protection(protection).unwrap().with_seed(seed), Decoder::new());
        let (mut file, mut stream, mut heard, mut passed) = (Vec::new(), Vec::new(), Vec::new(), 0);
        for (count, action) in writes {
            let data = noise(count, file.len() as u64);
            encoder.push(&data, &mut stream).unwrap();
            file.extend(data);
            match action {
                0 => encoder.flush_parity(&mut stream).unwrap(),
                1 | 2 => encoder.flush(&mut stream).unwrap(),
                _ => continue,
            }
            heard.extend(hear(&mut decoder, &stream[passed..]));
            passed = stream.len();
            prop_assert!(heard == file);
        }
        encoder.finish(&mut stream).unwrap();
        prop_assert_eq!(comes_back(&stream, &file).faults().len(), 0);

        for change in edits.into_iter() { edit(&mut stream, change); }
        let (written, outcome, report) = salvage(Decoder::new().keep_going(), &stream, 333);
        let skipped = match report.faults().iter().find(|fault| matches!(fault, Fault::Lost(_))) {
            Some(Fault::Lost(bytes)) if is_live && bytes.start == 0 => bytes.end as usize,
            _ => 0,
        };
        match outcome {
            Ok(()) => prop_assert!(written == file),
            Err(StreamError::NoHeader) => prop_assert!(written.is_empty()),
            Err(_) => is_honest(&[vec![0; skipped], written].concat(), &file, &report),
        }
    }
}
