//! The best bound for each row of a comparison, in which many rows have one channel.

use crate::lab::Lab;
use burst_codes::{BurstChannel, Bursts};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Works out the best bounds, and remembers those for the channels of the error models.
pub(super) struct BestBounds<'a> {
    lab: &'a Lab,
    known: Mutex<Vec<Known>>,
}

struct Known {
    length: usize,
    bursts: Bursts,
    redundancy: f64,
}

impl<'a> BestBounds<'a> {
    pub(super) fn new(lab: &'a Lab) -> Self {
        Self { lab, known: Mutex::default() }
    }

    /// The least redundancy of a code of `length` bits for `channel`.
    pub(super) fn redundancy(&self, length: usize, channel: &dyn BurstChannel) -> f64 {
        let work_out = || self.lab.min_redundancy(length, channel);
        // A choosy channel can have the shapes of a model and another ball, but not its text too.
        let is_channel = |bursts: &Bursts| format!("{bursts:?}") == format!("{channel:?}");
        let Some(bursts) = Bursts::of(channel).filter(is_channel) else { return work_out() };
        let is_wanted = |known: &&Known| known.length == length && known.bursts == bursts;
        if let Some(known) = self.known().iter().find(is_wanted) {
            return known.redundancy;
        }
        // The lock is not held meanwhile. A thread that waits for parallel work takes up other
        // rows, and would then wait for itself.
        let redundancy = work_out();
        self.known().push(Known { length, bursts, redundancy });
        redundancy
    }

    fn known(&self) -> MutexGuard<'_, Vec<Known>> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
