//! What an encoder must know about the words that a family turns away.

use super::trials::{SentTests, Trials};
use super::walk::Walk;
use super::{AnyWord, Embedding, Identity, LimitedRow};
use crate::alphabet_size::AlphabetSize;
use crate::error::BuildError;
use crate::params::check_length;
use crate::word::Bits;
use alloc::boxed::Box;
use alloc::format;
use alloc::vec;
use alloc::vec::Vec;

/// A word has only one embedding. Any further constraint is met by trial, with a seed of so many
/// bits.
const RETRY_SEED_BITS: usize = 8;

/// Such a constraint may cost at most so many bits, so that one word in eight meets it. All 256
/// seeds then fail less than once in 10^14 messages.
const MOST_RETRIED_COST: usize = 3;

/// Limits on runs of symbols are met by trial too, with a seed of so many bits.
const SYMBOL_RUN_SEED_BITS: usize = 6;

/// If at most this share of all words breaks those limits, all 64 seeds fail less than once in
/// 10^12 messages.
const MOST_BREAKING: f64 = 0.64;

/// How to turn a message into a word that a family admits.
///
/// | the constraint | declare it with | cost |
/// | --- | --- | --- |
/// | run limits of at least ⌈log n⌉ + 1 | [`runs`](Self::runs) | one bit |
/// | limits on runs of symbols, of at least ⌈log_q n⌉ + 1 | [`runs`](Self::runs) | six bits of seed |
/// | anything that a good share of all words meets | [`retried`](Self::retried) | the seed |
/// | a sparse one | [`shaped`](Self::shaped) | its embedding's |
///
/// ```
/// use burst_codes::prelude::*;
///
/// let limit = RunLimit::new(100)?;
/// let encoder = limit.constraint().into_embedding(100)?;
/// assert!(limit.admits(&encoder.embed(&Word::repeat(false, 99))?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Default)]
pub struct Constraint {
    rows: Vec<LimitedRow>,
    shaper: Option<Box<dyn Embedding>>,
    surplus: f64,
    trials: Trials,
}

impl Constraint {
    /// Every word is admitted.
    pub fn none() -> Self {
        Self::default()
    }

    /// The words whose rows keep these limits are admitted.
    pub fn runs(rows: impl IntoIterator<Item = LimitedRow>) -> Self {
        Self { rows: rows.into_iter().collect(), ..Self::default() }
    }

    /// The encoder scrambles the message under each of `2^seed_bits` seeds until the family admits
    /// the word. If a share ε of all words is turned away, that fails with the probability
    /// ε^(2^seed_bits).
    pub fn retried(seed_bits: usize) -> Self {
        Self::of_trials(Trials { seed_bits, ..Trials::default() })
    }

    /// Every output of `embedding` is admitted.
    pub fn shaped(embedding: Box<dyn Embedding>) -> Self {
        Self { shaper: Some(embedding), ..Self::default() }
    }

    /// With the [systematic](crate::Layout::Systematic) layout, the whole sent word must pass
    /// `test`, its syndrome included. The family's [screen](crate::Family::screen) sees only the
    /// word before the syndrome, and must make the same test. [`MaxRun`](crate::MaxRun) works so.
    pub fn on_sent_word(test: impl Fn(&Bits) -> bool + Send + Sync + 'static) -> Self {
        let sent_tests = SentTests(vec![Box::new(test)]);
        Self::of_trials(Trials { sent_tests, ..Trials::default() })
    }

    fn of_trials(trials: Trials) -> Self {
        Self { trials, ..Self::default() }
    }

    /// Has the encoder spend one bit in place of any seed, as [`Matched`](crate::Matched) does.
    #[must_use]
    pub fn with_matching(mut self) -> Self {
        self.trials.is_matched = true;
        self
    }

    /// States that the family's [screen](crate::Family::screen) is quick. The decoder then encodes
    /// its answer again, and refuses a word that the encoder would not have sent.
    #[must_use]
    pub fn with_quick_screen(mut self) -> Self {
        self.trials.has_quick_test = true;
        self
    }

    /// States that there are `2^bits` times as many admitted words as a [`shaped`](Self::shaped)
    /// constraint's embedding uses. It sharpens the measured redundancy, and nothing else.
    #[must_use]
    pub fn with_surplus(self, bits: f64) -> Self {
        Self { surplus: bits, ..self }
    }

    /// The value of [`with_surplus`](Self::with_surplus), or 0.
    pub fn surplus(&self) -> f64 {
        self.surplus
    }

    /// Both constraints. If both are [`shaped`](Self::shaped), the cheaper is met by retrying, and
    /// so it may cost three bits at most.
    pub fn and(mut self, other: Self) -> Result<Self, BuildError> {
        self.surplus += other.surplus;
        self.trials = self.trials.and(other.trials);
        if let Some(shaper) = other.shaper {
            self.add_shaper(shaper)?;
        }
        for row in other.rows {
            self.add_limit(row);
        }
        Ok(self)
    }

    fn add_shaper(&mut self, new: Box<dyn Embedding>) -> Result<(), BuildError> {
        let cost = |shaper: &dyn Embedding| shaper.length().saturating_sub(shaper.message_len());
        let Some(own) = self.shaper.take() else {
            self.shaper = Some(new);
            return Ok(());
        };
        let (dear, cheap) = if cost(&*own) >= cost(&*new) { (own, new) } else { (new, own) };
        if cost(&*cheap) > MOST_RETRIED_COST {
            return Err(BuildError::Invalid(
                "the fast encoder cannot meet two sparse constraints on one word".into(),
            ));
        }
        self.shaper = Some(dear);
        self.trials.seed_bits += RETRY_SEED_BITS;
        self.surplus -= cost(&*cheap) as f64;
        Ok(())
    }

    /// Of two limits on the same row, the tighter stays.
    fn add_limit(&mut self, new: LimitedRow) {
        let is_same_row = |own: &&mut LimitedRow| LimitedRow { limit: new.limit, ..**own } == new;
        match self.rows.iter_mut().find(is_same_row) {
            Some(own) => own.limit = own.limit.min(new.limit),
            None => self.rows.push(new),
        }
    }

    /// The run limits.
    pub fn limited_rows(&self) -> &[LimitedRow] {
        &self.rows
    }

    /// The embedding of a [`shaped`](Self::shaped) constraint.
    pub fn shaper(&self) -> Option<&dyn Embedding> {
        self.shaper.as_deref()
    }

    /// The seed bits for what [`into_embedding`](Self::into_embedding) leaves to chance.
    pub fn seed_bits(&self) -> usize {
        let for_runs = if self.shaper.is_some() && !self.rows.is_empty() {
            // The shaper is the embedding, so the run limits are met by trial.
            RETRY_SEED_BITS
        } else if self.rows.iter().any(|row| !row.is_of_bits()) {
            SYMBOL_RUN_SEED_BITS
        } else {
            0
        };
        self.trials.seed_bits + for_runs
    }

    /// What [`into_embedding`](Self::into_embedding) leaves to chance, as a constraint of its own.
    /// A combinator that embeds each of its parts by itself must declare this for the whole.
    #[must_use]
    pub fn retries(&self) -> Self {
        let sent_tests = SentTests::default();
        Self::of_trials(Trials { seed_bits: self.seed_bits(), sent_tests, ..self.trials })
    }

    /// An embedding into the words of `length` bits. They all meet the constraint if it needs no
    /// [`seed_bits`](Self::seed_bits).
    pub fn into_embedding(self, length: usize) -> Result<Box<dyn Embedding>, BuildError> {
        let of_rows = self.rows.iter().map(|row| row.alphabet_size).reduce(AlphabetSize::joint);
        self.into_embedding_over(length, of_rows.unwrap_or(AlphabetSize::BITS))
    }

    /// As [`into_embedding`](Self::into_embedding), for the words over an alphabet of any size.
    /// Messages are still bits.
    pub fn into_embedding_over(
        self,
        length: usize,
        alphabet_size: AlphabetSize,
    ) -> Result<Box<dyn Embedding>, BuildError> {
        check_length(length)?;
        if let Some(shaper) = self.shaper {
            return Ok(shaper);
        }
        let (of_bits, of_symbols): (Vec<_>, Vec<_>) =
            self.rows.into_iter().partition(|row| row.is_of_bits());
        check_seeds_meet(&of_symbols, length)?;
        if alphabet_size.is_power_of_two() {
            if of_bits.is_empty() {
                return Ok(Box::new(Identity(length)));
            }
            return Ok(Box::new(Walk::new(length, &of_bits, 1)?));
        }
        if !of_bits.is_empty() {
            return Err(BuildError::Invalid(format!(
                "the encoder cannot limit runs of bits in words of {}",
                alphabet_size.describe()
            )));
        }
        Ok(Box::new(AnyWord::new(alphabet_size, length)?))
    }

    /// This constraint on a row, as one on the paper's array of so many `rows`. It must be a
    /// [plain limit](Self::plain_limit).
    pub(crate) fn in_array(self, row: usize, rows: usize) -> Self {
        let limits = self.rows.iter().map(|&own| LimitedRow { first: row, stride: rows, ..own });
        let trials = Trials { sent_tests: SentTests::default(), ..self.trials };
        Self { trials, ..Self::runs(limits) }
    }

    /// Takes out all that [`into_embedding`](Self::into_embedding) leaves to chance.
    pub(crate) fn take_trials(&mut self) -> Trials {
        let seed_bits = self.seed_bits();
        let trials = core::mem::take(&mut self.trials);
        // A constraint is tested with the checksums, which a decoder computes in any case.
        Trials { seed_bits, has_quick_test: trials.has_quick_test || seed_bits > 0, ..trials }
    }

    /// Whether it has neither run limits nor a shaper, so that it is met by trial alone.
    pub(crate) fn needs_no_embedding(&self) -> bool {
        self.shaper.is_none() && self.rows.is_empty()
    }

    /// Whether it is just one limit on the runs of the whole word, and which.
    pub(crate) fn plain_limit(&self) -> Option<usize> {
        let [row] = self.rows[..] else { return None };
        let is_plain = row.stride == 1 && self.shaper.is_none() && self.trials.seed_bits == 0;
        is_plain.then_some(row.limit)
    }
}

/// Passes if so many words of `length` bits keep the limits of `rows` that a seed will find one.
fn check_seeds_meet(rows: &[LimitedRow], length: usize) -> Result<(), BuildError> {
    let Some(limit) = rows.iter().map(|row| row.limit).min() else { return Ok(()) };
    let is_enough = |least: usize| {
        let loosened = rows.iter().map(|&row| LimitedRow { limit: row.limit.max(least), ..row });
        loosened.map(|row| row.most_breaking(length)).sum::<f64>() <= MOST_BREAKING
    };
    let mut needed = limit;
    while !is_enough(needed) {
        needed += 1;
    }
    if needed > limit {
        return Err(BuildError::RunLimitTooTight { limit, needed });
    }
    Ok(())
}
