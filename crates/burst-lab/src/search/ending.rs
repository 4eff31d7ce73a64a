//! When a search ends, and how it reports its way there.

use super::request::CodeSearch;
use crate::lab::Lab;
use burst_packing::search::Progress;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

/// A step is so much of the search's work. That is about one move at 2^14 words.
const WORK_IN_STEP: u64 = 1 << 10;

/// Progress is reported in so many parts of the whole search.
const PROGRESS_PARTS: u64 = 1000;

/// Watches the clock and the caller's stop.
pub(super) struct Ending<'a> {
    search: &'a CodeSearch<'a>,
    began: Instant,
    was_stopped: AtomicBool,
    /// The size and the parts that were reported last.
    reported: Mutex<(usize, u64)>,
}

impl<'a> Ending<'a> {
    pub(super) fn new(search: &'a CodeSearch<'a>) -> Self {
        Self {
            search,
            began: Instant::now(),
            was_stopped: false.into(),
            reported: Mutex::default(),
        }
    }

    /// The work that the search's steps allow.
    pub(super) fn most_work(&self) -> u64 {
        self.search.steps.map_or(u64::MAX, |steps| steps.saturating_mul(WORK_IN_STEP))
    }

    /// Whether the caller has stopped the search.
    pub(super) fn was_stopped(&self) -> bool {
        self.was_stopped.load(Ordering::Relaxed)
    }

    /// Whether the search has been stopped, or has used this `part` of its time.
    pub(super) fn has_reached(&self, part: f64) -> bool {
        if self.search.should_stop() {
            self.was_stopped.store(true, Ordering::Relaxed);
        }
        self.was_stopped() || self.part_of_time() >= part
    }

    fn part_of_time(&self) -> f64 {
        let Some(time) = self.search.time() else { return 0.0 };
        if time.is_zero() { 1.0 } else { self.began.elapsed().div_duration_f64(time) }
    }

    /// Tells the observer of `lab` how far the search is. The stage's name has the best size.
    pub(super) fn report(&self, lab: &Lab, progress: Progress) {
        let part = self.part_of_time().max(progress.work as f64 / self.most_work().max(1) as f64);
        let parts = (part.min(1.0) * PROGRESS_PARTS as f64) as u64;
        // Threads come here out of order, and a report must never go back.
        let mut reported = self.reported.lock().unwrap_or_else(PoisonError::into_inner);
        *reported = (reported.0.max(progress.size), reported.1.max(parts));
        let (size, parts) = *reported;
        lab.report(&format!("searching, {size} words so far"), parts, PROGRESS_PARTS);
    }
}
