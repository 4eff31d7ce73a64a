//! How sure the decoder must be, and how hard it tries.

use crate::error::BuildError;
use alloc::format;

/// The settings of a [`Likeliest`](crate::Likeliest) decoder.
///
/// ```
/// use burst_codes::SearchSettings;
///
/// let best_guess = SearchSettings::new().with_doubt(1.0)?.with_effort(1 << 16)?;
/// assert!(best_guess.with_doubt(1.5).is_err());
/// # Ok::<(), burst_codes::BuildError>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
#[allow(unpredictable_function_pointer_comparisons, reason = "public settings have no checkpoint")]
pub struct SearchSettings {
    pub(super) doubt: f64,
    pub(super) effort: usize,
    pub(super) trusts_channel: bool,
    pub(super) checkpoint: Option<fn()>,
}

/// This text names a job whose parts run in several processes. So it leaves out the checkpoint,
/// whose address differs between them.
impl core::fmt::Debug for SearchSettings {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        let Self { doubt, effort, trusts_channel, checkpoint: _ } = self;
        f.debug_struct("SearchSettings")
            .field("doubt", doubt)
            .field("effort", effort)
            .field("trusts_channel", trusts_channel)
            .finish()
    }
}

impl Default for SearchSettings {
    fn default() -> Self {
        Self { doubt: USUAL_DOUBT, effort: USUAL_EFFORT, trusts_channel: false, checkpoint: None }
    }
}

/// By default, at most about one sure answer in 1,000 is wrong.
const USUAL_DOUBT: f64 = 1e-3;

/// The default effort, and the greatest. The worst time and the memory grow in proportion to it.
const USUAL_EFFORT: usize = 1 << 13;
const MOST_EFFORT: usize = 1 << 18;

/// The odds of a read of another word, of a cluster of no codeword, and of one symbol past an end
/// of the word.
const STRAY_ODDS: f64 = 0.01;

/// The odds that all the reads of a cluster share damage which the channel does not describe.
///
/// These odds depend on the laboratory, so they are set by their effect. Whatever the reads are,
/// the wrong codewords have a [mass](super::masses) of about 1 between them, on average. So one of
/// those has a mass above M at most once in M times. An answer is sure only if its mass is above
/// these odds divided by the limit on the doubt. With a limit of 0.001, at most about 3 clusters in
/// 1,000 are then sure and wrong, even if every cluster is damaged.
pub(super) const DAMAGE_ODDS: f64 = 0.3;

/// How far real reads share their errors. It is fitted to nanopore reads, whose errors depend on
/// the strand.
const CORRELATION: f64 = 0.22;

impl SearchSettings {
    /// A doubt of 0.001 and an effort of 8,192, with the allowances for real reads.
    pub fn new() -> Self {
        Self::default()
    }

    /// An answer is *sure* if its chance of being wrong is below `doubt`. With 1, every answer is.
    pub fn with_doubt(self, doubt: f64) -> Result<Self, BuildError> {
        let is_valid = doubt > 0.0 && doubt <= 1.0;
        if !is_valid {
            let cause = format!("the doubt is {doubt}, but must be above 0 and at most 1");
            return Err(BuildError::Invalid(cause));
        }
        Ok(Self { doubt, ..self })
    }

    /// Sets the most prefixes that the search holds at once, times the number of reads, from 1 to
    /// 2^18. Only a hard cluster takes that many. The worst time and the memory grow in proportion.
    pub fn with_effort(self, effort: usize) -> Result<Self, BuildError> {
        BuildError::check_range("the effort", effort, 1..=MOST_EFFORT)?;
        Ok(Self { effort, ..self })
    }

    /// Takes the channel as the whole truth, so that the probabilities are those of its definition.
    /// One foreign read can then spoil a cluster, and reads of no codeword can pass for sure.
    ///
    /// Otherwise the decoder makes these allowances for real reads:
    ///
    /// - The reads may be copies of one damaged *molecule*, which counts as a single read.
    /// - A damaged read that comes several times counts once.
    /// - A cluster may mix the reads of several words.
    /// - One read in 100 is of another word, and a read can turn into another word part of the way.
    /// - A single read is of no codeword once in 100 times, and several reads far more often.
    /// - One read in 30 has a few symbols before the word, and one in 30 after it.
    /// - Reads tend to err at the same places, so their agreement counts for less where no checks
    ///   confirm it.
    #[must_use]
    pub fn trusting_channel(self) -> Self {
        Self { trusts_channel: true, ..self }
    }

    /// The value of [`with_doubt`](Self::with_doubt).
    pub fn doubt(self) -> f64 {
        self.doubt
    }

    /// Has the search call `checkpoint` before each symbol. The Python package ends a search by
    /// unwinding from there, since one long word can take many seconds.
    #[doc(hidden)]
    #[must_use]
    pub fn with_checkpoint(self, checkpoint: fn()) -> Self {
        Self { checkpoint: Some(checkpoint), ..self }
    }

    /// The doubt at which the search may stop. A best guess is searched for as hard as a sure
    /// answer.
    pub(super) fn aim(self) -> f64 {
        self.doubt.min(USUAL_DOUBT)
    }

    /// The [`STRAY_ODDS`], or 0 if the channel is trusted.
    pub(super) fn stray_odds(self) -> f64 {
        if self.trusts_channel { 0.0 } else { STRAY_ODDS }
    }

    /// How many independent reads each of so many is worth.
    pub(super) fn worth_of_each(self, reads: usize) -> f64 {
        if self.trusts_channel { 1.0 } else { 1.0 / (1.0 + CORRELATION * (reads - 1) as f64) }
    }
}
