//! The settings that all measurements share.

use burst_codes::{BuildError, Family, SearchSettings};
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// How long an exact count may take before the pigeonhole guarantee stands in for it.
///
/// The lengths below are for bits. A word of n symbols out of q counts as n·log₂ q bits.
///
/// A family with a [screen](burst_codes::Family::screen) is enumerated up to 6 bits less far. A
/// screen states no cost, so it is also timed on a few words. If one core of this machine would
/// take over 4 seconds to screen all words in a quick count, or 10 minutes in a thorough one, the
/// figure is an estimate. [`best_coset`](crate::best_coset) counts however long the screen takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// Not at all: only the guarantee.
    None,
    /// A fraction of a second: rows up to about 350 bits, and enumeration up to 18.
    Quick,
    /// Some seconds: rows up to about 2000 bits, and enumeration up to 26.
    #[default]
    Thorough,
}

impl Effort {
    /// The effort for one of the many counts of a larger job.
    pub(crate) fn at_most_quick(self) -> Self {
        if self == Self::None { Self::None } else { Self::Quick }
    }
}

/// The most reads of one word.
const MOST_READS: usize = 1 << 16;

/// The steps of a stage that several labs report together. They are many, so that it moves evenly.
const SHARED_STEPS: u64 = 1 << 20;

/// Takes a stage's name, how many of its steps are done, and how many it has.
type Observer = dyn Fn(&str, u64, u64) + Send + Sync;

/// Runs measurements on rayon's thread pool. Results do not depend on the number of threads.
///
/// ```
/// use burst_codes::prelude::*;
/// use burst_lab::{Effort, Lab, Method};
///
/// let lab = Lab::new().with_effort(Effort::Quick).with_progress(|stage, done, total| {
///     eprintln!("{stage}: {done} of {total}");
/// });
/// assert_eq!(lab.measure(&Exact::<U4>::new(1 << 20)?)?.method(), Method::Pigeonhole);
/// # Ok::<(), BuildError>(())
/// ```
#[derive(Clone, Default)]
pub struct Lab {
    pub(crate) effort: Effort,
    reads: Option<Vec<usize>>,
    pub(crate) search: Option<SearchSettings>,
    observer: Option<Arc<Observer>>,
}

impl Lab {
    /// A thorough lab that reports no progress.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets how hard counting tries to be exact.
    #[must_use]
    pub fn with_effort(self, effort: Effort) -> Self {
        Self { effort, ..self }
    }

    /// Gives a [sweep](Self::sweep) or a [replay](Self::replay) a point for each of these numbers
    /// of reads of a word, from 1 to 65,536. The reads are decoded together, by the code's
    /// [`cluster_decoder`](burst_codes::Codec::cluster_decoder), which is told the point's channel.
    #[must_use]
    pub fn with_reads(self, counts: &[usize]) -> Self {
        Self { reads: Some(counts.into()), ..self }
    }

    /// Sets how reads are decoded by probability. Without these settings, a sweep takes every best
    /// guess, and a replay counts an answer as sure at the usual doubt. With them, a sweep counts
    /// an answer that is not sure as detected.
    #[must_use]
    pub fn with_search(self, settings: SearchSettings) -> Self {
        Self { search: Some(settings), ..self }
    }

    /// The numbers of reads, if the lab was given some.
    pub(crate) fn read_counts(&self) -> Result<Option<&[usize]>, BuildError> {
        let Some(counts) = &self.reads else { return Ok(None) };
        if counts.is_empty() {
            return Err(BuildError::Missing("the number of reads"));
        }
        for &count in counts {
            BuildError::check_range("the number of reads", count, 1..=MOST_READS)?;
        }
        Ok(Some(counts))
    }

    /// Has long jobs call `observer`, from any thread, with a stage and how much of it is done.
    #[must_use]
    pub fn with_progress(self, observer: impl Fn(&str, u64, u64) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// A lab for the steps of a job that reports its own progress.
    pub(crate) fn silent(effort: Effort) -> Self {
        Self::new().with_effort(effort)
    }

    /// A lab for each of several parallel jobs with these weights. Together they report one stage.
    pub(crate) fn divided(&self, name: &'static str, weights: &[f64]) -> Vec<Self> {
        let Some(observer) = &self.observer else { return vec![self.clone(); weights.len()] };
        observer(name, 0, SHARED_STEPS);
        let total_weight: f64 = weights.iter().sum();
        let done_by_all = Arc::new(AtomicU64::new(0));
        let lab_for = |weight: &f64| {
            let own_steps = SHARED_STEPS as f64 * weight / total_weight;
            let done_by_own = AtomicU64::new(0);
            let done_by_all = done_by_all.clone();
            let observer = observer.clone();
            self.clone().with_progress(move |_, done, total| {
                let reached = (own_steps * done as f64 / total.max(1) as f64) as u64;
                // Reports from several threads may come out of order, so only a new best counts.
                let best_before = done_by_own.fetch_max(reached, Ordering::Relaxed);
                let gained = reached.saturating_sub(best_before);
                let all_before = done_by_all.fetch_add(gained, Ordering::Relaxed);
                observer(name, all_before + gained, SHARED_STEPS);
            })
        };
        weights.iter().map(lab_for).collect()
    }

    /// Tells the observer how much of a stage is done, for a job that keeps that count itself.
    pub(crate) fn report(&self, stage: &str, done: u64, total: u64) {
        if let Some(observer) = &self.observer {
            observer(stage, done, total);
        }
    }

    /// Tells the observer that a stage of `total` steps begins.
    pub(crate) fn stage<'a>(&'a self, name: &'a str, total: u64) -> Stage<'a> {
        let observer = self.observer.as_deref();
        let stage = Stage { observer, name, done: AtomicU64::new(0), total };
        stage.advance(0);
        stage
    }
}

impl fmt::Debug for Lab {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lab").field("effort", &self.effort).finish_non_exhaustive()
    }
}

/// Refuses a `family` that its builder has made at another length than the `length` asked for.
pub(crate) fn check_built_for(
    name: &str,
    family: &dyn Family,
    length: usize,
) -> Result<(), BuildError> {
    if family.length() == length {
        return Ok(());
    }
    Err(BuildError::Invalid(format!(
        "{name} was asked for words of {length} bits, but has words of {}; build it with the \
         length that it is given",
        family.length()
    )))
}

/// A stretch of a job, whose progress goes to the lab's observer.
pub(crate) struct Stage<'a> {
    observer: Option<&'a Observer>,
    name: &'a str,
    done: AtomicU64,
    total: u64,
}

impl Stage<'_> {
    /// Lets the observer run in the middle of a long step. It writes nothing that threads share.
    pub(crate) fn tick(&self) {
        if let Some(observer) = self.observer {
            observer(self.name, self.done.load(Ordering::Relaxed), self.total);
        }
    }

    pub(crate) fn advance(&self, steps: usize) {
        if let Some(observer) = self.observer {
            let steps = steps as u64;
            let before = self.done.fetch_add(steps, Ordering::Relaxed);
            observer(self.name, before + steps, self.total);
        }
    }
}
