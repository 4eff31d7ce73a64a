//! Noise, late starts, repeats, and the streams of other files.

use super::*;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

#[test]
fn noise_of_any_length_is_only_reported() {
    let (file, (before, after)) = (
        noise(50_000, 1),
        (noise(by_tier(200_000, 3 * MIB), 2), noise(by_tier(200_000, 3 * MIB), 3)),
    );
    let stream = stream_of(&file);
    let report = comes_back(&[&before[..], &stream, &after].concat(), &file);
    let end = (before.len() + stream.len()) as u64;
    assert_eq!(
        report.faults(),
        [Fault::Stray(0..before.len() as u64), Fault::Stray(end..end + after.len() as u64)]
    );

    let report = comes_back(
        &[&before[..], &stream[300..30_000], &after, &stream[30_000..stream.len() - 300]].concat(),
        &file,
    );
    assert!(matches!(report.faults(), [Fault::Stray(_), Fault::Stray(_)]));

    let old = protect(&BlockCode::standard().unwrap(), &file);
    let (back, _, report) = salvage(Decoder::new(), &[&before[..], &old, &after].concat(), 70_000);
    assert!(back == file && report.is_file_whole() && report.other_stream().is_none());
}

#[test]
fn a_late_receiver_gets_every_group_from_there_on() {
    let file = noise(7 * MIB, 1);
    let damaged = through(&stream_of(&file), 2500.0, LinkErrors::bytes(), 1);
    let (written, outcome, report) = salvage(Decoder::new().keep_going(), &damaged[MIB..], MIB);
    assert!(outcome.is_err() && written[2 * MIB..] == file[2 * MIB..]);
    assert!(
        matches!(report.faults()[0], Fault::Lost(ref bytes) if bytes.start == 0 && bytes.end < MIB as u64)
    );
    is_honest(&written, &file, &report);
}

#[test]
fn a_second_copy_fills_in_what_the_first_lacked() {
    for length in [45_000, by_tier(200_000, 4 * MIB)] {
        let file = noise(length, 1);
        let (stream, half) = (stream_of(&file), length / 2);
        comes_back(&[&stream[half..], &stream[..half + 999]].concat(), &file);
        comes_back(&[&stream[..half], &stream].concat(), &file);
        assert!(matches!(comes_back(&stream.repeat(2), &file).faults(), [Fault::Misplaced(_)]));

        // Neither copy is enough alone, and the second may have another overhead.
        let bad = |stream: &[u8], seed| through(stream, 300.0, LinkErrors::bytes(), seed);
        let (first, second) = (bad(&stream, 1), bad(&stream_with(Protection::new(0.1), &file), 2));
        assert!(
            Decoder::new().decode_all(&first).is_err()
                && Decoder::new().decode_all(&second).is_err()
        );
        comes_back(&[first, second, bad(&stream, 3)].concat(), &file);
    }
}

/// A disk with only so much room, from which reading may fail.
struct Disk(Cursor<Vec<u8>>, u64, bool);

impl Read for Disk {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.2 { self.0.read(buffer) } else { Err(io::Error::other("bad sector")) }
    }
}

impl Write for Disk {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.position() < self.1 {
            self.0.write(bytes)
        } else {
            Err(io::ErrorKind::StorageFull.into())
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Disk {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

#[test]
fn with_a_spill_a_hole_is_filled_however_much_waits_after_it() {
    let file = noise(36 * MIB, 1);
    let stream = stream_of(&file);
    let (late, start) = (&stream[MIB..], &stream[..2 * MIB]);
    let wrapped = [late, start].concat();
    let with = |room, is_sound| Decoder::new().with_spill(Disk(Cursor::default(), room, is_sound));
    assert!(with(u64::MAX, true).decode_all(&wrapped).unwrap() == file);
    assert_eq!(
        with(u64::MAX, false).decode_all(&wrapped),
        Err(StreamError::Spill("bad sector".into()))
    );

    // Without room, what was forgotten is reported, or must come again.
    let (written, outcome, report) = salvage(with(MIB as u64, true), &wrapped, MIB);
    assert!(outcome.is_err() && file.starts_with(&written));
    assert!(
        matches!(report.faults().last(), Some(Fault::Lost(bytes)) if bytes.start == written.len() as u64)
    );
    comes_back(&[late, &stream].concat(), &file);
    for decoder in [Decoder::new(), Decoder::new().keep_going()] {
        assert!(matches!(salvage(decoder, late, MIB).2.faults(), [Fault::Lost(_)]));
    }
}

#[test]
fn another_files_stream_is_never_spliced_in_and_always_reported() {
    let file = noise(9 * MIB, 1);
    let changed = |at: usize| [&file[..at], &[!file[at]], &file[at + 1..]].concat();
    let pairs = [
        (&file[..45_000], noise(45_000, 2)),
        (&file[..45_000], changed(44_999)[..45_000].to_vec()),
        (&file[..], changed(4 * MIB + 9)),
    ];
    for (ours, theirs) in pairs.into_iter().take(by_tier(2, 3)) {
        let (own, other) = (stream_of(ours), stream_of(&theirs));
        let cut = own.len() * 6 / 10;
        let inputs = [
            ([&own[..], &other].concat(), true),
            ([&own[..cut], &other[cut / 2..], &own[cut..]].concat(), true),
            ([&own[..cut], &other[cut..]].concat(), false),
        ];
        for (input, is_whole) in inputs {
            let (written, outcome, report) = salvage(Decoder::new().keep_going(), &input, MIB);
            assert!(outcome.is_err() && report.other_stream().is_some());
            assert_eq!(report.is_file_whole(), is_whole);
            is_honest(&written, ours, &report);
        }
    }
}

#[test]
fn version_1_tells_a_repeat_from_another_file() {
    let old = |file: &[u8]| protect(&BlockCode::standard().unwrap(), file);
    let (file, other) = (noise(20_000, 1), noise(20_000, 2));
    let own = old(&file);
    let tails = [
        (own.clone(), false),
        (own[..9000].to_vec(), false),
        (old(&other)[..9000].to_vec(), true),
        (old(b"x"), true),
        (stream_of(&file), true),
    ];
    for (tail, is_other) in tails {
        let (back, _, report) = salvage(Decoder::new(), &[&own[..], &tail].concat(), 777);
        assert!(back == file && report.is_file_whole());
        assert_eq!(report.other_stream().is_some(), is_other);
    }
    assert!(
        salvage(Decoder::new(), &[stream_of(&file), own].concat(), 777).2.other_stream().is_some()
    );
}

#[test]
fn a_stream_in_another_form_fills_in_or_is_reported() {
    let forms = |file: &[u8]| {
        let with = |wire| stream_with(Protection::new(0.05).with_wire(wire), file);
        let plain = stream_of(file);
        let reversed = plain.iter().map(|byte| byte.reverse_bits()).collect();
        let unpacked = Bits::from_slice(&plain).iter().map(|bit| u8::from(*bit)).collect();
        [
            plain,
            reversed,
            unpacked,
            with(burst_stream::Wire::Escaped),
            with(burst_stream::Wire::Text),
        ]
    };
    for (size, piece) in [(100, 7), (by_tier(9000, 300_000), 5000), (by_tier(9000, 300_000), MIB)] {
        let file = noise(size, 1);
        let (own, others) = (forms(&file), forms(&noise(size, 2)));
        let old = protect(&BlockCode::standard().unwrap(), &file);
        for (first, second) in (0..5)
            .flat_map(|first| (1..5).map(move |step| (first, (first + step) % 5)))
            .step_by(by_tier(3, 1))
        {
            let (ours, again, theirs) = (&own[first], &own[second], &others[second]);
            let halves = [&ours[..ours.len() * 2 / 3], &again[again.len() / 3..]].concat();
            let (back, _, report) = salvage(Decoder::new(), &halves, piece);
            assert!(back == file, "forms {first} and {second} in pieces of {piece}: {report:?}");
            let (back, outcome, report) =
                salvage(Decoder::new(), &[&ours[..], theirs].concat(), piece);
            assert!(back == file && outcome.is_err());
            assert!(report.other_stream().unwrap().abs_diff(ours.len() as u64) < 64);
        }
        for theirs in &others {
            assert!(
                salvage(Decoder::new(), &[&old[..], theirs].concat(), piece)
                    .2
                    .other_stream()
                    .is_some()
            );
        }
    }
}
