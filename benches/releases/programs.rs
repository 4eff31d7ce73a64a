//! Building today's programs and those of a release.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The file that makes a program of [`words`](crate::words) in a release's source.
const WORDS_MAIN: &str = "
//! Encodes or decodes words for a benchmark.
mod batches;
mod words;

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    words::serve(&arguments[2], &arguments[3]);
}
";

pub struct Programs {
    pub burst: PathBuf,
    /// It takes the arguments `words`, a code and a job.
    pub words: PathBuf,
}

fn run(command: &mut Command) {
    assert!(command.status().unwrap().success(), "{command:?} failed");
}

fn build(source: &Path, target: &Path, arguments: &str) {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--release"]).args(arguments.split(' '));
    run(cargo.current_dir(source).env("CARGO_TARGET_DIR", target));
}

fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The target folder, in whose `release/deps` this program lies.
fn target() -> PathBuf {
    std::env::current_exe().unwrap().ancestors().nth(3).unwrap().into()
}

impl Programs {
    pub fn of_today() -> Self {
        build(checkout(), &target(), "--package burst-cli");
        Self { burst: target().join("release/burst"), words: std::env::current_exe().unwrap() }
    }

    /// Builds the commit `release` under the target folder.
    pub fn of_release(release: &str) -> Self {
        let source = target().join("releases").join(release);
        if !source.exists() {
            run(Command::new("git").args(["clone", "--quiet"]).arg(checkout()).arg(&source));
            run(Command::new("git").args(["checkout", "--quiet", release]).current_dir(&source));
        }
        let example = source.join("crates/burst-cli/examples/words");
        fs::create_dir_all(&example).unwrap();
        fs::write(example.join("main.rs"), WORDS_MAIN).unwrap();
        fs::write(example.join("words.rs"), include_str!("words.rs")).unwrap();
        fs::write(example.join("batches.rs"), include_str!("one_by_one.rs")).unwrap();

        let target = source.join("target");
        build(&source, &target, "--package burst-cli --bin burst --example words");
        Self { burst: target.join("release/burst"), words: target.join("release/examples/words") }
    }
}
