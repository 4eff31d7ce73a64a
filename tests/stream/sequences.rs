//! Several streams on one link, and live senders that restart.

use crate::v2::lines::{device, line, lines, live, sensor};
use crate::*;
use burst_codes::rand::{Rng, RngExt};
use burst_stream::{Fault, LinkDecoder, LinkErrors, Protection, Reader, Receiver, Wire};
use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read};

/// Gives each of its stretches in chunks, and times out between two stretches.
#[derive(Clone)]
struct Port(VecDeque<VecDeque<u8>>, usize);

impl Port {
    fn new(stretches: &[Vec<u8>], chunk: usize) -> Self {
        Self(stretches.iter().cloned().map(VecDeque::from).collect(), chunk)
    }
}

impl Read for Port {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (is_last, most) = (self.0.len() <= 1, self.1.min(buffer.len()));
        match self.0.front_mut().map_or(Ok(0), |stretch| stretch.read(&mut buffer[..most]))? {
            0 if !is_last => self.0.pop_front().map_or(Ok(0), |_| Err(ErrorKind::TimedOut.into())),
            count => Ok(count),
        }
    }
}

fn patiently<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(error) if error.kind() == ErrorKind::TimedOut => {}
            result => return result,
        }
    }
}

/// What is handed out of each stream, and whether that is said to be the whole file.
fn receive(port: Port, decoder: fn() -> Decoder) -> Vec<(Vec<u8>, bool)> {
    let (mut reader, mut files) = (Reader::new(port, decoder()), Vec::new());
    loop {
        let mut file = Vec::new();
        let is_whole = patiently(|| reader.read_to_end(&mut file)).is_ok();
        files.push((file, is_whole));
        if !patiently(|| reader.next_stream(decoder())).unwrap() {
            return files;
        }
    }
}

fn whole_files(received: Vec<(Vec<u8>, bool)>) -> Vec<Vec<u8>> {
    received.into_iter().filter(|(_, is_whole)| *is_whole).map(|(file, _)| file).collect()
}

const KINDS: usize = 8;

/// The stream of `file` from one of the kinds of sender.
fn stream_of(kind: usize, file: &[u8], seed: u64) -> Vec<u8> {
    let usual = Protection::new(0.05);
    let protection = match kind {
        0 => return Encoder::standard().unwrap().encode_all(file).unwrap(),
        1 => return protect(&block_code("AtMost(3)", 1001), file),
        // Every device has the same run number.
        2 => {
            return device(Wire::Binary, 1, &file.chunks(99).map(Vec::from).collect::<Vec<_>>())
                .concat();
        }
        3 => usual,
        4 => usual.with_bit_order(BitOrder::Lsb),
        5 => usual.with_wire(Wire::Escaped),
        6 => usual.with_wire(Wire::Text),
        _ => usual.live(),
    };
    Encoder::with_protection(protection).unwrap().with_seed(seed).encode_all(file).unwrap()
}

#[test]
fn files_with_no_pause_between_them_all_come_from_any_two_senders() {
    let files = [noise(5000, 1), noise(3, 2), noise(3, 2), Vec::new(), noise(20_000, 3)];
    for (one, other) in
        (0..KINDS).flat_map(|one| (0..KINDS).map(move |other| (one, other))).step_by(by_tier(7, 1))
    {
        let streams =
            (0..).zip(&files).map(|(at, file)| stream_of([one, other][at % 2], file, at as u64));
        let input = [streams.flatten().collect()];
        for chunk in [31, 1 << 20] {
            let received = receive(Port::new(&input, chunk), Decoder::new);
            assert!(received == files.clone().map(|file| (file, true)), "{one} {other} {chunk}");
        }
    }
}

#[test]
fn a_file_follows_a_stream_that_is_cut_off_at_any_byte() {
    let (first, second) = (noise(300, 1), noise(300, 2));
    for (one, other) in
        [(0, 0), (1, 1), (1, 3), (2, 2), (3, 3), (3, 0), (3, 6), (6, 6), (6, 3), (7, 7)]
    {
        let (cut, next) = (stream_of(one, &first, 1), stream_of(other, &second, 2));
        // The middle of a long stream is parity, where one byte is like the next.
        for end in (0..cut.len())
            .filter(|&end| end < 500 || end + 200 > cut.len() || end % 29 == 0)
            .step_by(by_tier(101, 1))
        {
            let input = [[&cut[..end], &next].concat()];
            let received = receive(Port::new(&input, [1 << 20, 13][end % 2]), Decoder::new);
            let (last, earlier) = received.split_last().unwrap();
            assert!(*last == (second.clone(), true) && earlier.len() <= 1, "{one} {other} {end}");
            assert!(earlier.iter().all(|(file, _)| first.starts_with(file)), "{one} {other} {end}");
        }
    }
}

/// What becomes of a stream on the link, and whether its file must come through that.
fn mishap(stream: Vec<u8>, kind: usize, rng: &mut impl Rng) -> (Vec<u8>, bool) {
    let (at, has_parity) = (rng.random_range(0..stream.len()), kind > 2 && stream.len() > 2000);
    match rng.random_range(0..9) {
        0 => (stream[..at].to_vec(), false),
        1 => (stream[at..].to_vec(), false),
        2 => ([&stream[..at / 2], &stream[at..]].concat(), false),
        3 if has_parity && kind < 7 => (stream[..stream.len() - 200].to_vec(), true),
        4 if has_parity && kind < 7 => ([&stream[..at], &stream].concat(), true),
        5 if has_parity && kind < 7 => {
            let (mut link, mut damaged) = (
                Corruptor::at_rate(2e-4, LinkErrors::bytes(), BitOrder::Msb, at as u64).unwrap(),
                Vec::new(),
            );
            link.push(&stream, &mut damaged).and_then(|()| link.finish(&mut damaged)).unwrap();
            (damaged, true)
        }
        _ => (stream, true),
    }
}

fn any_run(seeds: std::ops::Range<u64>, longest: usize) {
    for seed in seeds {
        let rng = &mut seeded_rng(seed);
        let (mut stretches, mut sent) = (vec![Vec::new()], Vec::new());
        for number in 0..rng.random_range(2..7) {
            let len = rng.random_range(8..[20, 3000, longest][number as usize % 3]);
            let (file, kind) = (noise(len, 10 * seed + number), rng.random_range(0..KINDS));
            // A device that keeps its run number and loses its first beacon cannot be told from the
            // one before.
            let follows_device = sent.iter().any(|&(_, kind, _)| kind == 2);
            let kind = if kind == 2 && follows_device { 3 } else { kind };
            let (stream, must_come) = mishap(stream_of(kind, &file, 10 * seed + number), kind, rng);
            stretches.last_mut().unwrap().extend(stream);
            sent.push((file, kind, must_come));
            for _ in 0..2 {
                match rng.random_range(0..6) {
                    0 => stretches.push(Vec::new()),
                    1 => {
                        stretches
                            .last_mut()
                            .unwrap()
                            .extend(noise(rng.random_range(1..5000), seed));
                    }
                    2 => stretches.last_mut().unwrap().extend(b"\r\nboot: ok\r\n"),
                    _ => {}
                }
            }
        }
        let chunk = [17, 700, 1 << 20][rng.random_range(0..3)];
        let case = format!(
            "seed {seed}: {:?}",
            sent.iter().map(|(file, kind, must)| (file.len(), kind, must)).collect::<Vec<_>>()
        );
        let received = receive(Port::new(&stretches, chunk), Decoder::new);
        // A live stream that is joined late begins in the middle.
        for (data, _) in received.iter().filter(|(data, _)| !data.is_empty()) {
            let is_part = |file: &[u8]| file.windows(data.len()).any(|part| part == data);
            assert!(sent.iter().any(|(file, ..)| is_part(file)), "spliced, {case}");
        }
        let mut whole = whole_files(received);
        whole.dedup();
        assert!(whole.len() <= sent.len(), "{case}");
        assert!(whole.iter().all(|data| sent.iter().any(|(file, ..)| file == data)), "{case}");
        // A header of version 1 with no block after it may get a later file, which then comes
        // twice.
        let (mut due, mut whole) = (sent.iter().filter(|(.., must_come)| *must_come), whole.iter());
        assert!(due.all(|(file, ..)| whole.any(|data| data == file)), "{case}");
    }
}

#[test]
fn every_whole_stream_of_any_run_comes_and_none_is_spliced() {
    any_run(0..by_tier(30, 3000), 20_000);
    any_run(6000..by_tier(6000, 6040), 5 << 20);
}

#[test]
fn what_is_left_of_a_whole_file_is_no_stream() {
    let (file, next) = (noise(60_000, 1), noise(9, 2));
    let stream = stream_of(3, &file, 1);
    let (late, early) = (stream[9000..].to_vec(), stream.len() - 2000);
    let runs = [
        // A pause in the parity, and a repeat that is needed only for its start.
        vec![stream[..early].to_vec(), [&stream[early..], &stream_of(3, &next, 2)].concat()],
        vec![[late, stream.clone(), stream_of(3, &next, 2)].concat()],
    ];
    for stretches in runs {
        let received = receive(Port::new(&stretches, 500), Decoder::new);
        assert!(received == [(file.clone(), true), (next.clone(), true)]);
    }
}

#[test]
fn a_stream_that_is_refused_is_one_error_and_costs_no_other() {
    let code = BlockCode::custom("unknown", 4096, Code::<Vt>::new).unwrap();
    let new = Encoder::with_protection(Protection::new(0.3).with_code(code.clone())).unwrap();
    let (file, good) = (noise(30_000, 1), stream_of(3, b"good", 1));
    let input =
        [protect(&code, &file), good.clone(), new.encode_all(&file).unwrap(), good].concat();
    for chunk in [50, 1 << 20] {
        let received = receive(Port::new(std::slice::from_ref(&input), chunk), Decoder::new);
        let expected = [(Vec::new(), false), (b"good".to_vec(), true)];
        assert_eq!(received, [expected.clone(), expected].concat());
    }
}

#[test]
fn stamped_text_streams_come_one_by_one() {
    let files = [noise(700, 1), noise(2, 2), noise(70, 3)];
    let text = files.iter().flat_map(|file| stream_of(6, file, 1)).collect();
    let text = String::from_utf8(text).unwrap();
    let log = [text
        .lines()
        .flat_map(|line| ["[12:47:01.123] ", line, "\r\n"])
        .collect::<String>()
        .into_bytes()];
    for chunk in [1, 100, 1 << 20] {
        assert!(
            receive(Port::new(&log, chunk), Decoder::new) == files.clone().map(|file| (file, true))
        );
    }
}

#[test]
fn an_async_receiver_gets_the_next_stream_too() {
    struct Link<'a>(&'a [u8]);

    impl burst_stream::LocalLink for Link<'_> {
        async fn send(&mut self, _: &[u8]) -> io::Result<()> {
            Err(ErrorKind::Unsupported.into())
        }

        async fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(buffer)
        }

        async fn close(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let (input, mut both) =
        ([stream_of(3, b"one", 1), stream_of(0, b"two", 1)].concat(), Vec::new());
    futures_executor::block_on(async {
        let mut receiver = Receiver::new(Link(&input), Decoder::new());
        for has_next in [true, false] {
            receiver.read_to_end(&mut both).await.unwrap();
            assert_eq!(receiver.next_stream(Decoder::new()).await.unwrap(), has_next);
        }
    });
    assert_eq!(both, b"onetwo");
}

/// What a sender writes for these lines before it loses power. Runs 0 and 1 are hosts, and any
/// other is a device with that run number.
fn boot(run: u32, wire: Wire, numbers: std::ops::Range<usize>) -> Vec<Vec<u8>> {
    let lines: Vec<_> = numbers.map(line).collect();
    let mut sent = match run {
        0 | 1 => crate::v2::lines::each_second(live().with_wire(wire), &lines, run.into()),
        _ => device(wire, run, &lines),
    };
    sent.pop();
    sent
}

/// All that a receiver which keeps going hands out, in each of the two ways to receive, and its
/// faults.
fn log_of(input: &[u8], chunk: usize) -> (Vec<u8>, Vec<Fault>) {
    let decoders = [LinkDecoder::new, |decoder| LinkDecoder::new(decoder).single_stream()];
    let [one, other] = decoders.map(|make| {
        let (mut link, mut log) =
            (make(Decoder::new().keep_going()).follow_restarts(), vec![0; 1 << 18]);
        input.chunks(chunk).for_each(|bytes| link.push(bytes));
        assert_eq!(link.outcome(), None);
        // Nothing waits for the end.
        let count = link.read(&mut log);
        link.finish();
        assert!(link.outcome().unwrap().is_err());
        let faults =
            link.report().faults().iter().filter(|fault| !matches!(fault, Fault::Stray(_)));
        (log[..count].to_vec(), faults.cloned().collect::<Vec<_>>())
    });
    assert!(one == other);
    one
}

#[test]
fn a_log_goes_on_when_its_sender_restarts() {
    let wires = [Wire::Binary, Wire::Escaped, Wire::Text];
    let forms = wires.map(|wire| (wire, wire)).into_iter().chain([(Wire::Text, Wire::Binary)]);
    for (old_wire, wire) in forms {
        // The quick tier has every pair of runs in one form only.
        let runs = [(7, 8), (0, 1), (7, 7), (0, 7)];
        for (old_run, run) in
            runs.into_iter().take(by_tier(if old_wire == Wire::Binary { 4 } else { 1 }, 4))
        {
            // The device of the last case has come into its second group.
            for (count, chunk) in [(1, 1), (2, 1 << 20), (15, 9), (40, 1 << 20), (1700, 999)]
                .into_iter()
                .take(by_tier(if old_wire != wire { 5 } else { 2 }, 5))
            {
                let (old, new) = (boot(old_run, old_wire, 0..count), boot(run, wire, 2000..2060));
                let input =
                    [old.concat(), b"\r\nrst:0x1 (POWERON_RESET)\r\n".to_vec(), new.concat()]
                        .concat();
                let (log, faults) = log_of(&input, chunk);
                let (case, at) = (format!("{wire:?} {old_run} {run} {count}"), 40 * count as u64);
                assert!(log == [lines(0..count), lines(2000..2060)].concat(), "{case}");
                assert_eq!(faults, [Fault::Restart(at), Fault::LostFrom(at + 2400)], "{case}");
            }
        }
    }
}

#[test]
fn a_restart_is_seen_even_if_the_lines_are_the_same_and_the_first_beacon_is_lost() {
    let sent = boot(7, Wire::Binary, 0..60);
    let (log, _) = log_of(&sent.concat().repeat(3), 50);
    assert!(log == lines(0..60).repeat(3));
    let (log, faults) = log_of(&[sent.concat(), sent[1..].concat()].concat(), 50);
    assert!(log == [lines(0..60), lines(1..60)].concat());
    assert_eq!(faults, [Fault::Restart(2400), Fault::Lost(2400..2440), Fault::LostFrom(4800)]);

    let (written, outcome, report) =
        salvage(Decoder::new().keep_going(), &sent.concat().repeat(2), 50);
    assert!(written == lines(0..60) && outcome.is_err() && report.other_stream().is_some());
}

#[test]
fn stale_lines_and_a_restart_at_any_byte_cost_no_new_line() {
    for (old_run, run) in [(0, 1), (7, 8), (7, 7)] {
        let (old, new) =
            (boot(old_run, Wire::Binary, 0..30).concat(), boot(run, Wire::Binary, 100..104));
        let stale = (0..old.len()).map(|start| &old[start..old.len().min(start + 160)]);
        for before in stale.chain((0..400).map(|end| &old[..end])).step_by(by_tier(47, 1)) {
            let (log, _) = log_of(&[before, &new.concat()].concat(), 33);
            let kept = log
                .strip_suffix(&lines(100..104)[..])
                .unwrap_or_else(|| panic!("{old_run} {}", before.len()));
            assert!(kept.chunks(40).all(|old| (0..30).any(|number| line(number) == old)));
        }
    }
}

#[test]
fn a_receiver_that_does_not_keep_going_ends_at_a_restart_and_a_file_never_joins_a_log() {
    let (old, new) = (sensor(live(), 5, 1)[..5].concat(), sensor(live(), 3, 2).concat());
    let input = [[&old[..], &new].concat()];
    assert!(
        receive(Port::new(&input, 9), Decoder::new) == [(lines(0..5), false), (lines(0..3), true)]
    );
    let input = [[&old[..], &stream_of(3, b"file", 1)].concat()];
    let received = receive(Port::new(&input, 9), || Decoder::new().keep_going());
    assert!(received == [(lines(0..5), false), (b"file".to_vec(), true)]);
}

#[test]
fn version_1_takes_no_block_of_another_file_after_a_cut() {
    let (file, other) = (noise(20_000, 1), noise(30_000, 2));
    let (own, theirs) = (stream_of(0, &file, 1), stream_of(0, &other, 1));
    let (written, outcome, report) =
        salvage(Decoder::new().keep_going(), &[&own[..9000], &theirs].concat(), 999);
    assert!(written == file[..8110] && outcome.is_err() && report.other_stream().is_some());

    // A repeat still fills the holes, the first block too.
    let repeated = [[&own[..1000], &own[2000..13_000], &own].concat()];
    assert!(receive(Port::new(&repeated, 999), Decoder::new) == [(file, true)]);
}
