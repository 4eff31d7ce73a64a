//! Today's speed beside that of an earlier release, whose commit is the argument.
//!
//! The two take turns at each job, and must give the same output. A pool is read only if
//! `BURST_READS` names the folder of the nanopore set.

mod batches;
#[path = "../nanopore/mod.rs"]
mod nanopore;
#[allow(dead_code, reason = "it is compiled here only to be checked")]
mod one_by_one;
mod programs;
#[path = "../real_run/mod.rs"]
mod real_run;
mod words;

use burst_codes::{random_word, seeded_rng};
use programs::Programs;
use real_run::{PRIMERS, RealRun};
use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

/// The turns that each program gets at a job.
const TURNS: usize = 11;

const PROTECT: &str = "protect --overhead 5%";
const SIMULATE: &str = "simulate --code exact -n 1024 -b 4 --trials 500000 --format json";

/// Prints the median seconds of the release and of today's program. `turn` gets 0 for the one and 1
/// for the other.
fn compare(name: &str, mut turn: impl FnMut(usize) -> f64) {
    let mut seconds = [Vec::new(), Vec::new()];
    for side in (0..2 * TURNS).map(|number| number % 2) {
        seconds[side].push(turn(side));
    }
    let [earlier, today] = seconds.map(|mut own| {
        own.sort_by(f64::total_cmp);
        own[TURNS / 2]
    });
    println!("{name:36} {earlier:7.3} s {today:7.3} s {:6.2} times as fast", earlier / today);
}

struct Bench {
    /// The release's, and then today's.
    programs: [Programs; 2],
    folder: tempfile::TempDir,
}

/// Runs `burst` from one file to a new one, and returns the seconds.
fn run(burst: &Path, arguments: &str, input: &Path, output: &Path) -> f64 {
    let mut command = Command::new(burst);
    command.args(arguments.split(' ')).stderr(Stdio::null());
    command.stdin(File::open(input).unwrap()).stdout(File::create_new(output).unwrap());
    let began = Instant::now();
    assert!(command.status().unwrap().success(), "{command:?} failed");
    began.elapsed().as_secs_f64()
}

impl Bench {
    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Has the release make the file `output`.
    fn prepare(&self, arguments: &str, input: &str, output: &str) {
        run(&self.programs[0].burst, arguments, &self.path(input), &self.path(output));
    }

    /// Times a command that makes the file `expected` of the file `input`.
    fn command(&self, name: &str, arguments: &str, input: &str, expected: &str) {
        let expected = fs::read(self.path(expected)).unwrap();
        let output = self.path("output");
        compare(name, |side| {
            let seconds = run(&self.programs[side].burst, arguments, &self.path(input), &output);
            assert!(fs::read(&output).unwrap() == expected, "{name}: the output differs");
            fs::remove_file(&output).unwrap();
            seconds
        });
    }

    /// Times the reading of a pool of 300 kB, from six reads a strand.
    fn pool(&self) {
        let file = random_word(8 * 300_000, &mut seeded_rng(2)).into_vec();
        fs::write(self.path("stored"), file).unwrap();
        self.prepare(&format!("pool write --primers {PRIMERS}"), "stored", "pool");
        let fasta = fs::read_to_string(self.path("pool")).unwrap();
        let strands = fasta.lines().filter(|line| !line.starts_with('>')).map(String::from);
        let strands: Vec<String> = strands.collect();
        let reads: Vec<String> = RealRun::load().reads(&strands, 6.0, 1).collect();
        fs::write(self.path("reads"), reads.join("\n") + "\n").unwrap();
        self.command("pool read", &format!("pool read --primers {PRIMERS}"), "reads", "stored");
    }

    fn words(&self, code: &str, job: &str) {
        let mut servers = self.programs.each_ref().map(|programs| {
            let mut command = Command::new(&programs.words);
            command.args(["words", code, job]).stdin(Stdio::piped()).stdout(Stdio::piped());
            command.spawn().unwrap()
        });
        let mut turn = |side: usize| {
            writeln!(servers[side].stdin.as_ref().unwrap()).unwrap();
            let mut line = String::new();
            BufReader::new(servers[side].stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
            line.trim().parse().unwrap()
        };
        // The first turns wait until both have made their words.
        turn(0);
        turn(1);
        compare(&format!("{code}: {job}"), turn);
        for mut server in servers {
            assert!(server.wait().unwrap().success());
        }
    }
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|own| own != "--bench").collect();
    let release = match &arguments[..] {
        [first, code, job] if first == "words" => return words::serve(code, job),
        [release] => release,
        _ => return println!("Name a release, as in `cargo bench --bench releases -- 218e1cb`."),
    };
    let programs = [Programs::of_release(release), Programs::of_today()];
    let bench = Bench { programs, folder: tempfile::tempdir().unwrap() };
    let data = random_word(8 * words::BYTES, &mut seeded_rng(1)).into_vec();
    fs::write(bench.path("file"), data).unwrap();
    println!("{:36} {release:>9} {:>9}", "job", "today");

    for code in ["exact", "at-most"] {
        bench.words(code, "encode");
        bench.words(code, "decode");
    }
    bench.prepare(SIMULATE, "file", "simulation");
    bench.command("exact: simulate", SIMULATE, "file", "simulation");

    bench.prepare(PROTECT, "file", "stream");
    bench.prepare("corrupt --raw --rate 1/1900", "stream", "damaged");
    bench.command("protect", PROTECT, "file", "stream");
    bench.command("recover: clean", "recover", "stream", "file");
    bench.command("recover: one error in 1,900 bytes", "recover", "damaged", "file");

    if std::env::var_os("BURST_READS").is_some() {
        bench.pool();
    }
}
