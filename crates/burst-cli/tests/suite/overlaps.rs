//! Two files of one command that are the same file, and names that promise another format.

use crate::{Run, burst, burst_in, start};
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use tempfile::TempDir;

const SWEEP: &str = "simulate -n 8 --deletion 0.1,0.2 --trials 20";
const COMPARE: &str = "compare -n 6,8 -b 1 --model exact";

/// A command that succeeds, with the flags of its outputs and the files that it reads.
struct Job {
    command: String,
    outputs: &'static [&'static str],
    inputs: &'static [&'static str],
}

fn job(command: &str, outputs: &'static [&'static str], inputs: &'static [&'static str]) -> Job {
    Job { command: command.into(), outputs, inputs }
}

/// Every command that has a plot or a report.
fn jobs_with_side_outputs() -> Vec<Job> {
    let replay = "replay --spec spec --versus rival --reads 1 --deletion 0.1 designs clusters";
    vec![
        job(&format!("{COMPARE} --spec spec --spec rival"), &["--plot"], &["spec", "rival"]),
        job(&format!("{SWEEP} --spec spec --versus rival"), &["--plot"], &["spec", "rival"]),
        job(replay, &["--plot"], &["spec", "rival", "designs", "clusters"]),
        job("merge part1 part2", &["--plot"], &["part1", "part2"]),
        job("recover stream", &["--report", "-o"], &["stream"]),
        job("pool read reads1 reads2", &["--report", "-o"], &["reads1", "reads2"]),
    ]
}

/// A folder with the inputs of all the jobs, and a file `old` that none of them reads.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let part = |number| burst(&format!("{SWEEP} --spec Vt --shard {number}/2"), "").ok();
        let reads = burst("pool write --length 60", "a file").ok();
        let files = [
            ("spec", b"Vt".to_vec()),
            ("rival", b"Levenshtein".to_vec()),
            ("words", b"1011\n".to_vec()),
            ("designs", b"01100110\n".to_vec()),
            ("clusters", b"===\n0110110\n".to_vec()),
            ("part1", part(1)),
            ("part2", part(2)),
            ("stream", burst("protect", "a file").ok()),
            ("reads1", reads.clone()),
            ("reads2", reads),
            ("old", b"precious\n".to_vec()),
        ];
        let folder = Self(tempfile::tempdir().unwrap());
        fs::create_dir(folder.path("inner")).unwrap();
        #[cfg(unix)]
        {
            use std::os::unix::fs::symlink;
            symlink(".", folder.path("here")).unwrap();
            for name in files.iter().map(|file| file.0).chain(["new"]) {
                symlink(name, folder.path(&format!("{name}-link"))).unwrap();
            }
        }
        for (name, contents) in files {
            fs::write(folder.path(name), contents).unwrap();
            fs::hard_link(folder.path(name), folder.path(&format!("{name}-hard"))).unwrap();
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Ways to name one file.
    fn spellings(&self, name: &str) -> Vec<String> {
        let mut spellings = vec![
            name.to_string(),
            format!("inner/../{name}"),
            self.path(name).display().to_string(),
        ];
        // On Windows a symbolic link takes a privilege, but case is ignored.
        if cfg!(unix) {
            spellings.extend([format!("here/{name}"), format!("{name}-link")]);
        } else {
            spellings.extend([name.to_uppercase(), format!(r".\{name}")]);
        }
        if self.path(name).exists() {
            spellings.push(format!("{name}-hard"));
        }
        spellings
    }

    fn contents(&self) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
        let paths = fs::read_dir(&self.0).unwrap().map(|entry| entry.unwrap().path());
        paths.map(|path| (path.clone(), fs::read(path).ok())).collect()
    }

    fn run(&self, arguments: &str) -> Run {
        burst_in(self.0.path(), arguments, "")
    }

    /// Runs `arguments` with standard output added to the file `name`.
    fn run_into(&self, name: &str, arguments: &str) -> Run {
        let mut command = start(arguments);
        command.current_dir(&self.0).stdout(appending(&self.path(name)));
        command.output().unwrap().into()
    }

    /// Checks that `run` is refused with `cause`, and changes no file.
    #[track_caller]
    fn refuses(&self, arguments: &str, cause: &str, run: impl FnOnce(&str) -> Run) {
        let before = self.contents();
        let run = run(arguments);
        assert!(self.contents() == before, "{arguments} has changed a file");
        assert!(run.status == 2 && run.err.contains(cause), "{arguments}: {}", run.err);
    }
}

fn appending(path: &Path) -> File {
    File::options().append(true).open(path).unwrap()
}

#[test]
fn a_plot_or_a_report_may_replace_any_other_file() {
    let folder = Folder::new();
    for Job { command, outputs, .. } in jobs_with_side_outputs() {
        fs::write(folder.path("old"), "precious").unwrap();
        folder.run(&format!("{command} {} old", outputs[0])).ok();
        let first = if outputs[0] == "--plot" { "<svg" } else { "{" };
        assert!(fs::read_to_string(folder.path("old")).unwrap().starts_with(first), "{command}");
    }
}

#[test]
fn a_plot_or_a_report_replaces_no_input() {
    let folder = Folder::new();
    for Job { command, outputs, inputs } in jobs_with_side_outputs() {
        for name in inputs.iter().flat_map(|input| folder.spellings(input)) {
            let arguments = format!("{command} {} {name}", outputs[0]);
            folder.refuses(&arguments, "a file of its own", |arguments| folder.run(arguments));
        }
    }
}

#[test]
fn a_plot_or_a_report_replaces_no_input_that_comes_through_standard_input() {
    let folder = Folder::new();
    for Job { command, outputs, inputs } in jobs_with_side_outputs() {
        for input in inputs {
            let command = command.replace(&format!(" {input}"), " -");
            let arguments = format!("{command} {} {input}", outputs[0]);
            folder.refuses(&arguments, "a file of its own", |arguments| {
                let mut command = start(arguments);
                command.current_dir(&folder.0).stdin(File::open(folder.path(input)).unwrap());
                command.output().unwrap().into()
            });
        }
    }
}

#[test]
fn the_output_does_not_replace_a_spec() {
    let folder = Folder::new();
    for command in ["encode -n 7", "decode -n 7", "protect -n 1024"] {
        for name in folder.spellings("spec") {
            let arguments = format!("{command} --spec spec words -o {name}");
            folder.refuses(&arguments, "a file of its own", |arguments| folder.run(arguments));
        }
    }
    folder.run("encode -n 7 --spec spec words -o words").ok();
    assert_eq!(fs::read(folder.path("words")).unwrap(), b"0010011\n");
}

#[test]
fn standard_output_is_added_to_no_input() {
    let folder = Folder::new();
    let mut jobs = jobs_with_side_outputs();
    for command in ["info", "count", "verify", "encode words"] {
        jobs.push(job(&format!("{command} -n 7 --spec spec"), &[], &["spec"]));
    }
    for Job { command, inputs, .. } in jobs {
        for input in inputs {
            let run = |arguments: &str| folder.run_into(input, arguments);
            folder.refuses(&command, "the input is also", run);
        }
    }
}

#[test]
fn a_plot_or_a_report_does_not_replace_the_file_of_a_standard_stream() {
    let folder = Folder::new();
    for Job { command, outputs, .. } in jobs_with_side_outputs() {
        for name in folder.spellings("old") {
            let arguments = format!("{command} {} {name}", outputs[0]);
            let run = |arguments: &str| folder.run_into("old", arguments);
            folder.refuses(&arguments, "a file of its own", run);
            if outputs.contains(&"-o") {
                folder.refuses(&format!("{arguments} -o new"), "standard output", run);
            }
        }

        fs::write(folder.path("log"), "precious\n").unwrap();
        let mut logged = start(&format!("{command} {} log", outputs[0]));
        logged.current_dir(&folder.0).stderr(appending(&folder.path("log")));
        assert_eq!(logged.output().unwrap().status.code(), Some(2));
        let log = fs::read_to_string(folder.path("log")).unwrap();
        assert!(log.starts_with("precious\n") && log.contains("standard error"), "{log}");
    }
}

#[test]
fn a_report_and_the_output_do_not_share_a_file() {
    let folder = Folder::new();
    for command in ["recover stream", "pool read reads1"] {
        let refuses = |flags: &str, standard_output: &str| {
            let run = |arguments: &str| folder.run_into(standard_output, arguments);
            folder.refuses(&format!("{command} {flags}"), "a file of its own", run);
        };
        for file in ["old", "new"] {
            for name in folder.spellings(file) {
                refuses(&format!("-o {file} --report {name}"), "words");
                refuses(&format!("-o {name} --report {file}"), "words");
            }
        }
        let standard_names: &[_] =
            if cfg!(unix) { &["-", "/dev/stdout", "/dev/fd/1"] } else { &["-"] };
        for standard in standard_names {
            refuses(&format!("--report {standard}"), "old");
            refuses(&format!("-o {standard} --report -"), "old");
            refuses(&format!("-o old --report {standard}"), "old");
            refuses(&format!("-o {standard} --report old"), "old");
        }
        assert!(folder.run(&format!("{command} -o copy --report -")).text().starts_with('{'));
        #[cfg(unix)]
        assert_eq!(folder.run(&format!("{command} --report /dev/stderr")).ok(), b"a file");
    }
}

#[test]
fn a_report_takes_no_name_that_a_recovered_file_may_get() {
    let folder = Folder::new();
    for flags in [
        "--all -o inner --report inner/000001",
        #[cfg(unix)]
        "--all -o inner/ --report here/inner/000002.partial",
        "--all -o inner/.. --report 000001",
        "--keep-going -o stream --report stream.salvaged",
    ] {
        let arguments = format!("recover stream {flags}");
        folder.refuses(&arguments, "a file of its own", |arguments| folder.run(arguments));
    }
    folder.run("recover stream --all -o inner/ --report inner/health.json").ok();
    assert_eq!(fs::read(folder.path("inner/000001")).unwrap(), b"a file");
}

#[test]
fn a_name_that_promises_another_format_is_refused() {
    let folder = Folder::new();
    for Job { command, outputs, .. } in jobs_with_side_outputs() {
        let (own, other) = if outputs[0] == "--plot" { ("svg", "json") } else { ("json", "svg") };
        for ending in ["pdf", "PNG", "csv", &format!("{own}.gz"), other] {
            let arguments = format!("{command} {} x.{ending}", outputs[0]);
            let cause = format!("ends in .{own}");
            folder.refuses(&arguments, &cause, |arguments| folder.run(arguments));
        }
    }
    for name in ["x.SVG", "x.pdf.svg", "tmp.k3Qx9TbA1c", "rate-0.5"] {
        folder.run(&format!("{COMPARE} --plot {name}")).ok();
        assert!(fs::read(folder.path(name)).unwrap().starts_with(b"<svg"));
    }
    assert!(folder.run(&format!("{COMPARE} --plot -")).text().starts_with("<svg"));
}

#[test]
fn a_name_that_ends_as_a_folder_does_not_become_a_file() {
    let folder = Folder::new();
    for separator in ['/', std::path::MAIN_SEPARATOR] {
        for name in ["new", "old"] {
            let arguments = format!("protect words -o {name}{separator}");
            folder.refuses(&arguments, name, |arguments| folder.run(arguments));
        }
    }
}

#[test]
fn a_plot_is_refused_before_the_work() {
    let folder = Folder::new();
    // This sweep would take hours.
    let sweep = "simulate --spec spec -n 100 --deletion 1e-9 --trials 2000000000";
    folder.run(&format!("{sweep} --plot x.pdf")).fails(2, "only SVG");
    folder.run(&format!("{sweep} --plot spec")).fails(2, "a file of its own");
}
