//! Ctrl-C, and what must be undone before the process ends.
//!
//! Signals keep their default effect until there is something to undo or to finish.

use crate::failure::say;
use signal_hook::consts::{SIGINT, SIGTERM};
use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How the process is ending.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Orderly,
    Killed,
}

type Action = Box<dyn FnOnce(Ending) + Send>;

struct State {
    actions: Vec<Option<Action>>,
    /// Whether the next signal only asks the command to finish, and whether one has.
    is_graceful: bool,
    is_stopping: bool,
    /// What is said when one does.
    notice: Option<&'static str>,
    signal: Option<Arc<AtomicUsize>>,
}

static STATE: Mutex<State> = Mutex::new(State {
    actions: Vec::new(),
    is_graceful: false,
    is_stopping: false,
    notice: None,
    signal: None,
});

/// Whether the process began with `signal` ignored, as under `nohup` or in a script's background
/// job.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) {
        Some(mask) => mask >> (signal - 1) & 1 == 1,
        None => child_survives(signal),
    }
}

#[cfg(not(unix))]
fn is_ignored(_: i32) -> bool {
    false
}

/// Asking the system takes unsafe code. But a child inherits an ignored signal, and so outlives it.
#[cfg(unix)]
fn child_survives(signal: i32) -> bool {
    let mut shell = std::process::Command::new("/bin/sh");
    shell.args(["-c", &format!("kill -{signal} $$")]).output().is_ok_and(|run| run.status.success())
}

/// The latest signal that has not been acted on, or 0. A thread acts on it if the command does not.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(|| {
    let (latest, signals) = (Arc::default(), [SIGINT, SIGTERM].into_iter());
    #[cfg(unix)]
    let signals = signals.chain([signal_hook::consts::SIGHUP]);
    for signal in signals.filter(|&signal| !is_ignored(signal)) {
        // If this fails, the signal keeps its default effect.
        let _ = signal_hook::flag::register_usize(signal, Arc::clone(&latest), signal as usize);
    }
    std::thread::spawn(|| {
        loop {
            std::thread::sleep(Duration::from_millis(20));
            is_stopping();
        }
    });
    latest
});

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn watched() -> MutexGuard<'static, State> {
    let mut state = state();
    state.signal = Some(Arc::clone(&SIGNAL));
    state
}

impl State {
    fn undo_all(&mut self, ending: Ending) {
        self.actions.iter_mut().rev().filter_map(Option::take).for_each(|action| action(ending));
    }
}

/// Acts on a signal that has come, and so may not return. Returns whether the command has been
/// asked to finish.
///
/// Call it before an end of input is believed: Ctrl-C also kills what feeds this process.
pub fn is_stopping() -> bool {
    let mut state = state();
    match state.signal.as_ref().map_or(0, |signal| signal.swap(0, Ordering::SeqCst)) {
        0 => {}
        _ if state.is_graceful && !state.is_stopping => {
            state.is_stopping = true;
            state.notice.into_iter().for_each(say);
        }
        signal => {
            state.undo_all(Ending::Killed);
            let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
            std::process::exit(128 + signal as i32);
        }
    }
    state.is_stopping
}

/// From now on the first signal asks the command to finish, and only a second one kills it. The
/// first has `notice` said, for a command that may take long to finish.
pub fn finish_on_signal(notice: Option<&'static str>) {
    let mut state = watched();
    (state.is_graceful, state.notice) = (true, notice);
}

/// Runs `change`, and has what it returns beside its value called when the process ends.
pub fn undoing<T, U: FnOnce(Ending) + Send + 'static>(
    change: impl FnOnce() -> io::Result<(T, U)>,
) -> io::Result<T> {
    let mut state = watched();
    let (value, undo) = change()?;
    state.actions.push(Some(Box::new(undo)));
    Ok(value)
}

/// Call it last.
pub fn undo_all() {
    is_stopping();
    state().undo_all(Ending::Orderly);
}

#[cfg(all(test, unix))]
mod tests {
    use super::{child_survives, is_ignored};

    /// Only a parent can have a signal ignored without unsafe code, so the test starts itself
    /// again.
    #[test]
    fn a_child_tells_whether_a_signal_is_ignored() {
        let hang_up = signal_hook::consts::SIGHUP;
        if std::env::var_os("IGNORES_HANG_UP").is_some() {
            return assert!(child_survives(hang_up) && is_ignored(hang_up));
        }
        assert!(!child_survives(signal_hook::consts::SIGALRM));
        let mut shell = std::process::Command::new("sh");
        shell
            .args(["-c", "trap '' HUP; exec \"$0\" a_child_tells"])
            .arg(std::env::current_exe().unwrap());
        let run = shell.env("IGNORES_HANG_UP", "1").output().unwrap();
        assert!(String::from_utf8(run.stdout).unwrap().contains("1 passed"));
    }
}
