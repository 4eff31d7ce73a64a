//! Progress bars, which show only on a terminal.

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

/// Runs `job` in a lab that shows its progress.
pub fn in_lab<R>(job: impl FnOnce(&Lab) -> R) -> R {
    let bar = bar(Some(1), "{msg} {wide_bar} {percent}% {elapsed}");
    if bar.is_hidden() {
        return job(&Lab::new());
    }
    job(&Lab::new().with_progress(move |stage, done, total| {
        if done == 0 {
            bar.set_message(stage.to_string());
            bar.set_length(total);
        }
        bar.set_position(done);
    }))
}

/// Runs a job that cannot tell how far it has come.
pub fn while_busy<R>(doing: &'static str, job: impl FnOnce() -> R) -> R {
    let _spinner = bar(None, "{spinner} {msg} {elapsed}").with_message(doing);
    job()
}
