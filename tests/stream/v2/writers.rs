//! A model of the writer: whatever is written, however the sink behaves, comes back once or not as
//! whole.

use super::*;
use burst_codes::rand::{Rng, RngExt};
use burst_stream::{Wire, Writer};
use std::io::{self, ErrorKind, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

/// At any call it may take only a part, take nothing, block or fail.
struct Sink {
    taken: Vec<u8>,
    rng: Box<dyn Rng>,
    mishaps: f64,
}

impl Sink {
    fn mishap(&mut self) -> io::Result<()> {
        use ErrorKind::{Interrupted, StorageFull, TimedOut, WouldBlock};
        let kind = [WouldBlock, TimedOut, Interrupted, StorageFull][self.rng.random_range(0..4)];
        if self.rng.random_bool(self.mishaps) { Err(kind.into()) } else { Ok(()) }
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.mishap()?;
        let most = if self.rng.random_bool(self.mishaps) { bytes.len() / 3 } else { bytes.len() };
        self.taken.write(&bytes[..most])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.mishap()
    }
}

/// Whether `call` succeeded. After an error it is tried again, until the caller gives up.
fn persist(rng: &mut impl Rng, gives_up: f64, mut call: impl FnMut() -> io::Result<()>) -> bool {
    loop {
        match call() {
            Ok(()) => return true,
            Err(_) if rng.random_bool(gives_up) => return false,
            Err(error) => assert_ne!(error.kind(), ErrorKind::InvalidData, "{error}"),
        }
    }
}

/// One run with writes of up to `most` bytes. Returns whether the caller saw it through.
fn run(seed: u64, most: usize, source: &[u8]) -> bool {
    let rng = &mut seeded_rng(seed);
    let overhead = [0.01, 0.02, 0.05, 0.13, 0.25, 0.5, 1.0][rng.random_range(0..7)];
    let wire = [Wire::Binary, Wire::Escaped, Wire::Text][rng.random_range(0..3)];
    let mut protection = Protection::new(overhead).with_wire(wire);
    protection = match rng.random_range(0..4) {
        0 if overhead > 0.2 => protection.with_code(block_code("AtMost(3)", 2003)),
        1 => protection.with_burst(64),
        _ => protection,
    };
    protection = if rng.random() { protection.live() } else { protection };
    let seconds = Arc::new(AtomicU64::new(0));
    let now = Arc::clone(&seconds);
    let encoder = Encoder::with_protection(protection.clone())
        .unwrap()
        .with_seed(seed)
        .with_clock(move || Duration::from_secs(now.load(Ordering::Relaxed)));
    let mishaps = [0.0, 0.1, 0.5][rng.random_range(0..3)];
    let sink = Sink { taken: Vec::new(), rng: Box::new(seeded_rng(!seed)), mishaps };
    let (mut writer, gives_up) = (Writer::new(sink, encoder), [0.0, 0.1][rng.random_range(0..2)]);

    let mut file = Vec::new();
    let is_all_written = (0..rng.random_range(0..8)).all(|_| {
        seconds.fetch_add(rng.random_range(0..9), Ordering::Relaxed);
        let len = [0, 1, 300, 70_000.min(most), most][rng.random_range(0..5)];
        let mut rest = &source[rng.random_range(0..99)..][..rng.random_range(len / 2..=len)];
        file.extend_from_slice(rest);
        let mut is_going = true;
        while is_going {
            let write = || writer.write(rest).map(|count| rest = &rest[count..]);
            if !persist(rng, gives_up, write) {
                return false;
            }
            is_going = !rest.is_empty();
        }
        match rng.random_range(0..5) {
            0 => persist(rng, gives_up, || writer.flush_parity()),
            1 | 2 => persist(rng, gives_up, || writer.flush()),
            _ => true,
        }
    });
    let is_finished = is_all_written && persist(rng, gives_up, || writer.try_finish());

    let (back, outcome, report) = salvage(Decoder::new(), &writer.into_inner().taken, MIB);
    assert!(file.starts_with(&back), "{seed}: {protection:?}");
    // A finish that fails in its last bytes has sent the whole file all the same.
    assert!(outcome.is_err() || is_all_written && back == file, "{seed}: {protection:?}");
    if is_finished {
        assert_eq!((outcome, report.faults()), (Ok(()), &[][..]), "{seed}: {protection:?}");
    }
    is_finished
}

/// How many of these runs were seen through.
fn runs(seeds: std::ops::Range<u64>, most: usize) -> usize {
    let source = noise(most + 400, 1);
    seeds.filter(|&seed| run(seed, most, &source)).count()
}

#[test]
fn any_writes_to_any_sink_give_the_data_once_or_no_whole_stream() {
    assert!((200..300).contains(&runs(0..300, 5000)));
    assert!(runs(0..by_tier(2, 12), 3 * MIB) > by_tier(0, 6));
}

#[test]
#[ignore = "slow tier"]
fn the_same_for_many_runs_of_several_mib() {
    assert!((250..400).contains(&runs(100..500, 5 * MIB)));
}

fn flushed_once_is_within_the_limits(overheads: &[f64], lengths: &[usize]) {
    let file = noise(5 * MIB, 1);
    for (&overhead, &length) in overheads.iter().flat_map(|o| lengths.iter().map(move |l| (o, l))) {
        for flushed in [1, length * 3 / 5] {
            let encoder = Encoder::with_overhead(overhead).unwrap().with_seed(1);
            let mut writer = Writer::new(Vec::new(), encoder);
            writer.write_all(&file[..flushed]).and_then(|()| writer.flush()).unwrap();
            writer.write_all(&file[flushed..length]).unwrap();
            // Neither of the last two groups may be left too short for a hole.
            let stream = writer.finish().unwrap();
            let hole = stream.len() - 20_000..stream.len() - 18_000;
            comes_back(&without(&stream, hole), &file[..length]);
        }
    }
}

#[test]
fn a_flush_never_makes_a_group_that_the_reader_refuses() {
    flushed_once_is_within_the_limits(&[0.25], &[3 * MIB]);
}

#[test]
#[ignore = "slow tier"]
fn the_same_at_every_overhead_and_at_the_ends_of_groups() {
    const GROUP: usize = 2 * MIB - (64 << 10);
    let lengths = [GROUP - 1, GROUP, GROUP + 1, 2 * GROUP - 1, 2 * GROUP, 4 * MIB, 5 * MIB];
    flushed_once_is_within_the_limits(&[0.01, 0.05, 0.12, 0.25, 0.5, 1.0], &lengths);
}

#[test]
fn a_live_stream_that_is_never_flushed_keeps_to_the_stated_bound() {
    let file = noise(2 * MIB, 1);
    for overhead in [0.01, 0.02, 0.05, 0.3, 1.0] {
        for length in [0, 1, 3071, 3073, 50_000, 300_001, 2 * MIB] {
            for burst in [24, 64] {
                let live = Protection::new(overhead).with_burst(burst).live();
                let groups = 1 + length / (2 * MIB - (64 << 10));
                let bound = (1.0 + overhead) * length as f64 + (2048 + groups * (10 << 10)) as f64;
                let spent = stream_with(live, &file[..length]).len();
                assert!(spent as f64 <= bound, "{overhead} {length} {burst}: {spent}");
            }
        }
    }
}

#[test]
fn a_seed_fixes_a_flushed_stream_and_no_seed_does_not() {
    let stream = |seed: Option<u64>| {
        let encoder = Encoder::with_protection(Protection::new(0.05).live()).unwrap();
        seed.into_iter().fold(encoder, Encoder::with_seed).encode_all(b"data").unwrap()
    };
    assert!(stream(Some(1)) == stream(Some(1)) && stream(Some(1)) != stream(Some(2)));
    assert!(stream(None) != stream(None));
}
