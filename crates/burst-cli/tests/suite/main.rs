//! The command's contract, from outside.

mod alphabets;
mod best_codes;
mod cluster_files;
mod costs;
mod latex;
mod measuring;
mod number_files;
mod overlaps;
mod paired_runs;
mod parts;
mod pool_settings;
mod pools;
#[cfg(unix)]
mod ports;
mod read_files;
mod reads;
#[cfg(unix)]
mod receiving;
mod reconstruction;
mod requests;
mod strands;
mod streams;
#[cfg(unix)]
mod targets;
mod tier;
mod word_lists;
mod words;

use assert_cmd::Command;
use serde_json::Value;
use tier::by_tier;

struct Run {
    status: i32,
    out: Vec<u8>,
    err: String,
}

impl From<std::process::Output> for Run {
    fn from(output: std::process::Output) -> Self {
        let err = String::from_utf8(output.stderr).unwrap();
        Self { status: output.status.code().unwrap(), out: output.stdout, err }
    }
}

impl Run {
    #[track_caller]
    fn ok(self) -> Vec<u8> {
        assert_eq!(self.status, 0, "{}", self.err);
        self.out
    }

    #[track_caller]
    fn text(self) -> String {
        String::from_utf8(self.ok()).unwrap()
    }

    #[track_caller]
    fn fails(self, status: i32, cause: &str) -> Vec<u8> {
        assert!(
            self.status == status && self.err.contains(cause),
            "status {}: {}",
            self.status,
            self.err
        );
        self.out
    }
}

/// The command that cargo has built, or the one that the variable `BURST` names. Under emulation
/// that is a script which starts the emulator.
fn program() -> String {
    std::env::var("BURST").unwrap_or_else(|_| env!("CARGO_BIN_EXE_burst").into())
}

/// Runs `burst` with arguments that are separated by spaces.
fn burst(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    burst_in(&std::env::temp_dir(), arguments, input)
}

fn burst_in(folder: &std::path::Path, arguments: &str, input: impl AsRef<[u8]>) -> Run {
    let mut command = Command::new(program());
    let output = command
        .current_dir(folder)
        .args(arguments.split(' '))
        .write_stdin(input.as_ref())
        .output()
        .unwrap();
    output.into()
}

/// `burst` with pipes for its three streams, for a test that talks to it while it runs.
fn start(arguments: &str) -> std::process::Command {
    // If the tests were started with Ctrl-C ignored, the command would inherit that. A handler it
    // does not.
    static HANDLED: std::sync::Once = std::sync::Once::new();
    HANDLED.call_once(|| {
        let always = std::sync::Arc::new(true.into());
        signal_hook::flag::register_conditional_default(signal_hook::consts::SIGINT, always)
            .unwrap();
    });
    let (mut command, pipe) = (std::process::Command::new(program()), std::process::Stdio::piped);
    command.args(arguments.split(' ')).stdin(pipe()).stdout(pipe()).stderr(pipe());
    command
}

/// Runs the cases at the same time, for those that spend their time waiting.
#[cfg(unix)]
fn all_at_once<T: Send>(cases: impl IntoIterator<Item = T>, check: impl Fn(T) + Sync) {
    std::thread::scope(|scope| {
        for case in cases {
            scope.spawn(|| check(case));
        }
    });
}

#[track_caller]
fn json(arguments: &str) -> Value {
    serde_json::from_slice(&burst(&format!("{arguments} --format json"), "").ok()).unwrap()
}

#[test]
fn help_has_examples_and_completions_have_the_flags() {
    for command in "info encode corrupt decode bounds search count tune compare verify simulate replay merge protect recover pool completions".split(' ') {
        assert!(burst(&format!("{command} --help"), "").text().contains("Example"), "{command}");
    }
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(burst(&format!("completions {shell}"), "").text().contains("keep-going"));
    }
}
