//! Saying how long a job will take, where no progress bar shows it.

use crate::failure::say;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// A stage is watched for this long before its pace is trusted.
const WATCHED: Duration = Duration::from_secs(10);

/// A stage that has less than this left ends soon enough without a note.
const LONG_WAIT: Duration = Duration::from_secs(30);

/// An observer of a lab's progress, which writes one note for each long stage.
pub(super) fn noting_long_stages() -> impl Fn(&str, u64, u64) + Send + Sync {
    let last_done = AtomicU64::new(u64::MAX);
    let watch = Mutex::new(Watch::new("", Instant::now()));
    move |stage, done, total| {
        // Most calls bring no news. They come from all threads, so they must not take the lock.
        if last_done.load(Ordering::Relaxed) == done {
            return;
        }
        last_done.store(done, Ordering::Relaxed);
        let Ok(mut watch) = watch.lock() else { return };
        if let Some(note) = watch.note(stage, done, total, Instant::now()) {
            say(note);
        }
    }
}

/// The stage that is running.
struct Watch {
    stage: String,
    start: Instant,
    has_noted: bool,
}

impl Watch {
    fn new(stage: &str, start: Instant) -> Self {
        Self { stage: stage.into(), start, has_noted: false }
    }

    /// What to say, if anything, when `stage` has done `done` of its `total` steps by `now`.
    fn note(&mut self, stage: &str, done: u64, total: u64, now: Instant) -> Option<String> {
        if done == 0 || stage != self.stage {
            *self = Self::new(stage, now);
            return None;
        }
        let elapsed = now - self.start;
        let seconds_left = elapsed.as_secs_f64() * total.saturating_sub(done) as f64 / done as f64;
        if self.has_noted || elapsed < WATCHED || seconds_left < LONG_WAIT.as_secs_f64() {
            return None;
        }
        self.has_noted = true;
        // No job is so long that it reaches this cap, but a `Duration` must have one.
        let left = Duration::from_secs(seconds_left.min(u32::MAX.into()) as u64);
        Some(format!("note: {stage}: about {} left", indicatif::HumanDuration(left)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_long_stage_gets_a_note_and_only_one() {
        let start = Instant::now();
        let mut watch = Watch::new("", start);
        let mut note = |stage, done, seconds| {
            watch.note(stage, done, 100, start + Duration::from_secs(seconds))
        };
        assert_eq!(note("short", 0, 0), None);
        assert_eq!(note("short", 50, 20), None);
        assert_eq!(note("long", 0, 40), None);
        assert_eq!(note("long", 1, 43), None);
        assert_eq!(note("long", 4, 55).unwrap(), "note: long: about 6 minutes left");
        assert_eq!(note("long", 8, 70), None);
    }
}
