//! The `burst` command as a whole process: speed beside `memcpy`, the lab's long jobs, and memory.
//!
//! The baseline of COBS frames with RaptorQ is a library, so this program runs itself as that
//! process. It builds the command first. Peak memory is read from `/proc`, so it shows only on
//! Linux.

mod frames;
mod timing;

use burst_codes::{random_word, seeded_rng};
use burst_stream::{BitOrder, Corruptor, LinkErrors};
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use timing::Timings;

const BYTES: usize = 64 << 20;

const PROTECT: &str = "protect --overhead 5%";
const AT_RANDOM: &str = "corrupt --raw --rate 1/1900";
const EVERY_BLOCK: &str = "corrupt --raw -b 8 --model at-most --both";

fn build() -> PathBuf {
    assert!(
        Command::new(env!("CARGO"))
            .args(["build", "--release", "-p", "burst-cli"])
            .status()
            .unwrap()
            .success()
    );
    std::env::current_exe().unwrap().ancestors().nth(2).unwrap().join("burst")
}

fn start(
    burst: &Path,
    arguments: &str,
    input: impl Into<Stdio>,
    output: impl Into<Stdio>,
) -> Child {
    Command::new(burst)
        .args(arguments.split(' '))
        .stdin(input)
        .stdout(output)
        .stderr(Stdio::null())
        .spawn()
        .unwrap()
}

/// Waits for the processes to end, and returns the most memory that any of them had, in MiB.
fn peak_memory(mut running: Vec<Child>) -> f64 {
    let mut peak = 0.0_f64;
    while !running.is_empty() {
        running.retain_mut(|child| {
            let status =
                fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
            let kib = status.lines().find_map(|line| {
                line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok()
            });
            peak = peak.max(kib.unwrap_or(0.0) / 1024.0);
            child
                .try_wait()
                .unwrap()
                .inspect(|status| assert!(matches!(status.code(), Some(0 | 1))))
                .is_none()
        });
        std::thread::sleep(Duration::from_millis(2));
    }
    peak
}

/// The peak memory of `protect | corrupt --raw | recover` on `copies` of the data, and the seconds.
fn through_pipes(burst: &Path, stages: [&str; 3], data: &[u8], copies: usize) -> (f64, f64) {
    let began = Instant::now();
    let mut protect = start(burst, stages[0], Stdio::piped(), Stdio::piped());
    let mut corrupt = start(burst, stages[1], protect.stdout.take().unwrap(), Stdio::piped());
    let mut recover = start(burst, stages[2], corrupt.stdout.take().unwrap(), Stdio::piped());
    let (mut input, mut output) = (protect.stdin.take().unwrap(), recover.stdout.take().unwrap());
    std::thread::scope(|scope| {
        scope.spawn(move || (0..copies).for_each(|_| input.write_all(data).unwrap()));
        scope.spawn(move || {
            assert_eq!(
                io::copy(&mut output, &mut io::sink()).unwrap(),
                (copies * data.len()) as u64
            );
        });
        (peak_memory(vec![protect, corrupt, recover]), began.elapsed().as_secs_f64())
    })
}

/// The baseline, from standard input to standard output.
fn be_baseline(job: &str) {
    let mut input = Vec::new();
    io::stdin().read_to_end(&mut input).unwrap();
    let parts =
        if job == "protect" { frames::protect(&input) } else { frames::recover(&input).unwrap() };
    for part in &parts {
        io::stdout().write_all(part).unwrap();
    }
}

/// `stream` after one lost, added or garbled byte in 50,000, which the baseline survives too.
fn lightly_damaged(stream: &[u8]) -> Vec<u8> {
    let mut link =
        Corruptor::at_rate(1.0 / 50_000.0, LinkErrors::bytes(), BitOrder::Msb, 1).unwrap();
    let mut received = Vec::new();
    link.push(stream, &mut received).unwrap();
    link.finish(&mut received).unwrap();
    received
}

fn main() {
    if let [_, first, job] = &std::env::args().collect::<Vec<_>>()[..]
        && first == "baseline"
    {
        return be_baseline(job);
    }
    let itself = std::env::current_exe().unwrap();
    let (burst, folder) = (build(), tempfile::tempdir().unwrap());
    let data = random_word(8 * BYTES, &mut seeded_rng(1)).into_vec();
    let path = |name: &str| folder.path().join(name);
    let run = |arguments: &str, from: &str, to: &str| {
        start(
            if arguments.starts_with("baseline") { &itself } else { &burst },
            arguments,
            File::open(path(from)).unwrap(),
            File::create_new(path(to)).unwrap(),
        )
        .wait()
        .unwrap()
        .success()
    };
    fs::write(path("file"), &data).unwrap();
    assert!(run("protect", "file", "stream-1") && run(EVERY_BLOCK, "stream-1", "damaged-1"));
    assert!(run(PROTECT, "file", "stream") && run(AT_RANDOM, "stream", "damaged"));
    fs::write(path("garbage"), [&fs::read(path("stream")).unwrap()[..1000], &data].concat())
        .unwrap();
    assert!(run("baseline protect", "file", "frames"));
    for name in ["stream", "frames"] {
        let stream = fs::read(path(name)).unwrap();
        assert!(stream.len() <= BYTES + BYTES / 20 + 2048);
        fs::write(path(&format!("light-{name}")), lightly_damaged(&stream)).unwrap();
    }

    let (mut criterion, mut timings) = (timing::criterion(), Timings::beside_memcpy(&data));
    let jobs = [
        ("protect/all cores", PROTECT, "file", Some("stream")),
        ("recover/clean", "recover", "stream", Some("file")),
        ("recover/one error in 1900", "recover", "damaged", Some("file")),
        ("recover/one error in 50000", "recover", "light-stream", Some("file")),
        ("raptorq/protect", "baseline protect", "file", Some("frames")),
        ("raptorq/clean", "baseline recover", "frames", Some("file")),
        ("raptorq/one error in 50000", "baseline recover", "light-frames", Some("file")),
        ("recover/garbage", "recover", "garbage", None),
        ("recover/no header", "recover", "file", None),
        ("protect-1/all cores", "protect", "file", Some("stream-1")),
        ("protect-1/one core", "protect --threads 1", "file", Some("stream-1")),
        ("recover-1/all cores", "recover", "damaged-1", Some("file")),
        ("recover-1/one core", "recover --threads 1", "damaged-1", Some("file")),
    ];
    for (name, arguments, from, expected) in jobs {
        timings.bench_prepared(&mut criterion, name, BYTES, |clock| {
            clock.time(|| assert_eq!(run(arguments, from, "out"), expected.is_some()));
            assert!(expected.is_none_or(
                |expected| fs::read(path("out")).unwrap() == fs::read(path(expected)).unwrap()
            ));
            fs::remove_file(path("out")).unwrap();
        });
    }
    timings.print_shares();

    for arguments in [
        "compare -n 1024 -b 4",
        "compare -n 2^6..2^30 -b 4",
        "verify --code exact -n 24 -b 3",
        "verify --code exact -n 24 -b 3 --shard 1/8",
        "verify --code exact -n 27 -b 3 --shard 1/16",
    ] {
        let began = Instant::now();
        let peak = peak_memory(vec![start(&burst, arguments, Stdio::null(), Stdio::null())]);
        println!("burst {arguments:46} {:9.2} s     {peak:.0} MiB", began.elapsed().as_secs_f64());
    }
    let pipes = [
        [PROTECT, AT_RANDOM, "recover"],
        [PROTECT, "corrupt --raw --rate 1/1000", "recover --keep-going"],
        ["protect --overhead 100%", "corrupt --raw --rate 1/1000", "recover"],
        ["protect", EVERY_BLOCK, "recover"],
    ];
    for stages in pipes {
        let [small, large] = [1, 16].map(|copies| through_pipes(&burst, stages, &data, copies));
        println!(
            "{}: 1 GiB takes {:.1} times as long as 64 MiB, and the largest process {:.1} MiB against {:.1}",
            stages.join(" | "),
            large.1 / small.1,
            large.0,
            small.0
        );
    }
}
