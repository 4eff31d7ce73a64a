//! What a search is asked for.

use burst_codes::{
    AlphabetSize, Bits, BuildError, BurstChannel, MAX_LENGTH, Word, meets_gc_share, meets_max_run,
};
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::Duration;

/// A search for a large code: its length and channel, its limits, and when it ends.
/// [`Lab::search`](crate::Lab::search) runs it.
///
/// It ends when it has a code that meets the bound, or else at the first of its
/// [time](Self::with_time), its [steps](Self::with_steps) and its [stop](Self::with_stop). Given
/// neither a time nor steps, it takes ten seconds.
#[derive(Clone)]
pub struct CodeSearch<'a> {
    pub(super) length: usize,
    pub(super) channel: &'a dyn BurstChannel,
    max_run: Option<usize>,
    gc_share: Option<RangeInclusive<usize>>,
    pub(super) start: Vec<Word>,
    time: Option<Duration>,
    pub(super) steps: Option<u64>,
    pub(super) seed: u64,
    stop: Option<Arc<dyn Fn() -> bool + Send + Sync + 'a>>,
}

/// The time of a search that is given no end.
const USUAL_TIME: Duration = Duration::from_secs(10);

/// The symbols of the alphabet that has G and C.
const BASES: usize = 4;

impl fmt::Debug for CodeSearch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("CodeSearch").field(&self.length).field(&self.channel).finish_non_exhaustive()
    }
}

impl<'a> CodeSearch<'a> {
    /// A search among the words of `length` bits over the alphabet of `channel`.
    pub fn new(length: usize, channel: &'a dyn BurstChannel) -> Self {
        Self {
            length,
            channel,
            max_run: None,
            gc_share: None,
            start: Vec::new(),
            time: None,
            steps: None,
            seed: 0,
            stop: None,
        }
    }

    /// Takes only words in which no symbol comes more than `most` times in a row.
    #[must_use]
    pub fn with_max_run(self, most: usize) -> Self {
        Self { max_run: Some(most), ..self }
    }

    /// Takes only strands whose percentage of G and C lies in this range.
    #[must_use]
    pub fn with_gc_share(self, percent: RangeInclusive<usize>) -> Self {
        Self { gc_share: Some(percent), ..self }
    }

    /// Gives a code to improve on. It must meet the limits. The result has at least as many words,
    /// but they may be other words.
    #[must_use]
    pub fn with_start(self, words: Vec<Word>) -> Self {
        Self { start: words, ..self }
    }

    /// Ends the search after this much time. Listing the balls and checking the result are not cut
    /// short, and take some seconds for a million words.
    #[must_use]
    pub fn with_time(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// Ends the search after so many steps, of which a core takes about a million in a second. The
    /// search then finds the same words on every machine, and uses up to eight cores.
    #[must_use]
    pub fn with_steps(self, steps: u64) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// Sets the seed of the search's random choices, which is 0 by default.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Ends the search, with the best code so far, once `should_stop` returns true. It is called
    /// every few milliseconds, from any thread.
    #[must_use]
    pub fn with_stop(self, should_stop: impl Fn() -> bool + Send + Sync + 'a) -> Self {
        Self { stop: Some(Arc::new(should_stop)), ..self }
    }

    pub(super) fn time(&self) -> Option<Duration> {
        self.time.or(self.steps.is_none().then_some(USUAL_TIME))
    }

    pub(super) fn should_stop(&self) -> bool {
        self.stop.as_ref().is_some_and(|should_stop| should_stop())
    }

    pub(super) fn has_limits(&self) -> bool {
        self.max_run.is_some() || self.gc_share.is_some()
    }

    /// Refuses limits that make no sense.
    pub(super) fn check_limits(&self) -> Result<(), BuildError> {
        if let Some(most) = self.max_run {
            BuildError::check_range("the longest run", most, 1..=MAX_LENGTH)?;
        }
        let Some(percent) = &self.gc_share else { return Ok(()) };
        BuildError::check_range("the greatest share of G and C", *percent.end(), 0..=100)?;
        BuildError::check_range(
            "the least share of G and C",
            *percent.start(),
            0..=*percent.end(),
        )?;
        if self.alphabet_size().q() != BASES {
            let cause = "a share of G and C needs words of bases, and these have another alphabet";
            return Err(BuildError::Invalid(cause.into()));
        }
        Ok(())
    }

    pub(super) fn meets_limits(&self, word: &Bits, alphabet_size: AlphabetSize) -> bool {
        self.max_run.is_none_or(|most| meets_max_run(word, alphabet_size, most))
            && self.gc_share.as_ref().is_none_or(|percent| meets_gc_share(word, percent))
    }

    pub(super) fn alphabet_size(&self) -> AlphabetSize {
        self.channel.alphabet_size()
    }
}
