//! Ctrl-C, and what must be undone before the process ends.
//!
//! Signals keep their default effect until there is something to undo or to finish.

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
    signal: Option<Arc<AtomicUsize>>,
}

static STATE: Mutex<State> =
    Mutex::new(State { actions: Vec::new(), is_graceful: false, is_stopping: false, signal: None });

/// Whether `nohup` or the like has shielded the process from a hang-up. Where that cannot be told,
/// it is taken to have.
#[cfg(unix)]
fn ignores_hang_up() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).is_none_or(|mask| mask & 1 == 1)
}

/// The latest signal that has not been acted on, or 0. A thread acts on it if the command does not.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(|| {
    let (latest, signals) = (Arc::default(), [SIGINT, SIGTERM].into_iter());
    #[cfg(unix)]
    let signals = signals.chain((!ignores_hang_up()).then_some(signal_hook::consts::SIGHUP));
    for signal in signals {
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

/// Acts on a signal that has come, and so may not return. Returns whether the command has been asked
/// to finish.
///
/// Call it before an end of input is believed: Ctrl-C also kills what feeds this process.
pub fn is_stopping() -> bool {
    let mut state = state();
    match state.signal.as_ref().map_or(0, |signal| signal.swap(0, Ordering::SeqCst)) {
        0 => {}
        _ if state.is_graceful && !state.is_stopping => state.is_stopping = true,
        signal => {
            state.undo_all(Ending::Killed);
            let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
            std::process::exit(128 + signal as i32);
        }
    }
    state.is_stopping
}

/// From now on the first signal asks the command to finish, and only a second one kills it.
pub fn finish_on_signal() {
    watched().is_graceful = true;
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
