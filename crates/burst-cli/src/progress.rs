//! Progress bars, which show only on a terminal.

mod time_left;

use burst_lab::Lab;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::IsTerminal;
use std::time::Duration;

/// A bar that is cleared when its last clone is dropped.
fn bar(length: Option<u64>, template: &str) -> ProgressBar {
    if !std::io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = length
        .map_or_else(ProgressBar::no_length, ProgressBar::new)
        .with_style(style)
        .with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_millis(200));
    bar
}

pub fn bytes(total: Option<u64>, is_hidden: bool) -> ProgressBar {
    match total {
        _ if is_hidden => ProgressBar::hidden(),
        Some(_) => bar(total, "{wide_bar} {bytes} of {total_bytes}, {bytes_per_sec}, {eta} left"),
        None => bar(total, "{spinner} {bytes}, {bytes_per_sec}"),
    }
}

/// What to call with a stage, how much of it is done, and how much there is.
pub fn stages(is_hidden: bool) -> impl Fn(&str, u64, u64) + Send + Sync + 'static {
    let bar = if is_hidden {
        ProgressBar::hidden()
    } else {
        bar(Some(1), "{msg} {wide_bar} {percent}% {elapsed}, {eta} left")
    };
    move |stage, done, total| {
        if !bar.is_hidden() {
            // A search puts its best size into the name of its stage.
            if done == 0 || bar.message() != stage {
                bar.set_message(stage.to_string());
                bar.set_length(total);
            }
            bar.set_position(done);
        }
    }
}

/// Runs `job` in a lab that shows its progress.
pub fn in_lab<R>(job: impl FnOnce(&Lab) -> R) -> R {
    if std::io::stderr().is_terminal() {
        return job(&Lab::new().with_progress(stages(false)));
    }
    job(&Lab::new().with_progress(time_left::noting_long_stages()))
}

/// Runs a job that cannot tell how far it has come.
pub fn while_busy<R>(doing: &'static str, job: impl FnOnce() -> R) -> R {
    let _spinner = bar(None, "{spinner} {msg} {elapsed}").with_message(doing);
    job()
}
