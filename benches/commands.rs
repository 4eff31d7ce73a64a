//! The `burst` command as a whole process: speed beside `memcpy`, the lab's long jobs, and memory.
//!
//! It builds the command first. Peak memory is read from `/proc`, so it shows only on Linux.

mod timing;

use burst_codes::{random_word, seeded_rng};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use timing::Timings;

const BYTES: usize = 64 << 20;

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

/// Waits for the processes to succeed, and returns the most memory that any of them had, in MiB.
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
            child.try_wait().unwrap().inspect(|status| assert!(status.success())).is_none()
        });
        std::thread::sleep(Duration::from_millis(2));
    }
    peak
}

/// The peak memory of `protect | corrupt --raw | recover` on `copies` of the data.
fn through_pipes(burst: &Path, data: &[u8], copies: usize) -> f64 {
    let mut protect = start(burst, "protect", Stdio::piped(), Stdio::piped());
    let mut corrupt = start(
        burst,
        "corrupt --raw -b 8 --model at-most --both",
        protect.stdout.take().unwrap(),
        Stdio::piped(),
    );
    let mut recover = start(burst, "recover", corrupt.stdout.take().unwrap(), Stdio::piped());
    let (mut input, mut output) = (protect.stdin.take().unwrap(), recover.stdout.take().unwrap());
    std::thread::scope(|scope| {
        scope.spawn(move || (0..copies).for_each(|_| input.write_all(data).unwrap()));
        scope.spawn(move || {
            assert_eq!(
                io::copy(&mut output, &mut io::sink()).unwrap(),
                (copies * data.len()) as u64
            )
        });
        peak_memory(vec![protect, corrupt, recover])
    })
}

fn main() {
    let (burst, folder) = (build(), tempfile::tempdir().unwrap());
    let (mut criterion, mut timings) = (timing::criterion(), Timings::default());
    let data = random_word(8 * BYTES, &mut seeded_rng(1)).into_vec();
    let path = |name: &str| folder.path().join(name);
    let run = |arguments: &str, from: &str, to: &str| {
        start(
            &burst,
            arguments,
            File::open(path(from)).unwrap(),
            File::create_new(path(to)).unwrap(),
        )
        .wait()
        .unwrap()
        .success()
    };
    fs::write(path("file"), &data).unwrap();
    assert!(
        run("protect", "file", "stream")
            && run("corrupt --raw -b 8 --model at-most --both", "stream", "damaged")
    );
    fs::write(path("garbage"), [&fs::read(path("stream")).unwrap()[..1000], &data].concat())
        .unwrap();

    timings.memcpy(&mut criterion, &data);
    let jobs = [
        ("protect/all cores", "protect", "file", Some("stream")),
        ("protect/one core", "protect --threads 1", "file", Some("stream")),
        ("recover/all cores", "recover", "damaged", Some("file")),
        ("recover/one core", "recover --threads 1", "damaged", Some("file")),
        ("recover/garbage", "recover", "garbage", None),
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

    for arguments in
        ["compare -n 1024 -b 4", "compare -n 2^6..2^30 -b 4", "verify --code exact -n 24 -b 3"]
    {
        let began = Instant::now();
        let peak = peak_memory(vec![start(&burst, arguments, Stdio::null(), Stdio::null())]);
        println!("burst {arguments:38} {:9.2} s     {peak:.0} MiB", began.elapsed().as_secs_f64());
    }
    let (small, large) = (through_pipes(&burst, &data, 1), through_pipes(&burst, &data, 16));
    println!(
        "through pipes, the largest process: {large:.1} MiB for 1 GiB, {:.2} times that for 64 MiB",
        large / small
    );
}
