//! What an encoder must know about the words that a family turns away.

use super::{Embedding, Identity, LimitedRow};
use crate::embedding::walk::Walk;
use crate::error::BuildError;
use crate::params::Retry;
use crate::word::Bits;
use alloc::boxed::Box;
use alloc::vec::Vec;

/// The seed bits for meeting by trial what the one embedding of a word leaves out.
const RETRY_SEED_BITS: usize = 8;

/// How to turn a message into a word that a family admits.
///
/// | the constraint | declare it with | cost |
/// | --- | --- | --- |
/// | run limits of at least ⌈log n⌉ + 1 | [`runs`](Self::runs) | one bit |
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
    seed_bits: usize,
    surplus: f64,
    on_sent: SentTests,
    /// How a wrapper wants the tests of its words met.
    wish: Retry,
    has_cheap_screen: bool,
}

pub(crate) type WordTest = Box<dyn Fn(&Bits) -> bool + Send + Sync>;

/// Tests of a whole sent word, which with the systematic layout is more than the family sees.
#[derive(Default)]
pub(crate) struct SentTests(Vec<WordTest>);

impl core::fmt::Debug for SentTests {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "{} tests", self.0.len())
    }
}

impl SentTests {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn pass(&self, word: &Bits) -> bool {
        self.0.iter().all(|test| test(word))
    }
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
    /// the word. If a share ε of all words is turned away, that fails with probability ε^(2^seed_bits).
    pub fn retried(seed_bits: usize) -> Self {
        Self { seed_bits, ..Self::default() }
    }

    /// Every output of `embedding` is admitted.
    pub fn shaped(embedding: Box<dyn Embedding>) -> Self {
        Self { shaper: Some(embedding), ..Self::default() }
    }

    pub(crate) fn on_sent_word(test: WordTest) -> Self {
        Self { on_sent: SentTests(alloc::vec![test]), ..Self::default() }
    }

    pub(crate) fn asking_for(self, retry: Retry) -> Self {
        Self { wish: self.wish.max(retry), ..self }
    }

    /// What all of `rows` leave to chance.
    pub(crate) fn retries_of(rows: &[Self]) -> Self {
        let wish = rows.iter().map(|row| row.wish).max().unwrap_or_default();
        let has_cheap_screen = rows.iter().any(|row| row.has_cheap_screen);
        Self { wish, has_cheap_screen, ..Self::retried(rows.iter().map(Self::seed_bits).sum()) }
    }

    /// How to meet the tests, if seeds would take `seed_bits` for them all.
    pub(crate) fn retry(&self, seed_bits: usize) -> Retry {
        if seed_bits == 0 { Retry::Never } else { self.wish.max(Retry::Seeds) }
    }

    /// Whether a decoder can afford the encoder's tests. It cannot if a family's own screen is the only one.
    pub(crate) fn has_cheap_test(&self) -> bool {
        self.has_cheap_screen || self.seed_bits() > 0
    }

    pub(crate) fn with_cheap_screen(self) -> Self {
        Self { has_cheap_screen: true, ..self }
    }

    pub(crate) fn take_sent_tests(&mut self) -> SentTests {
        core::mem::take(&mut self.on_sent)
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
        let cost = |shaper: &dyn Embedding| shaper.length().saturating_sub(shaper.message_len());
        (self.seed_bits, self.surplus) =
            (self.seed_bits + other.seed_bits, self.surplus + other.surplus);
        self.shaper = match (self.shaper, other.shaper) {
            (Some(one), Some(another)) => {
                let (dear, cheap) =
                    if cost(&*one) >= cost(&*another) { (one, another) } else { (another, one) };
                if cost(&*cheap) > 3 {
                    return Err(BuildError::Invalid(
                        "the fast encoder cannot meet two sparse constraints on one word".into(),
                    ));
                }
                self.seed_bits += RETRY_SEED_BITS;
                self.surplus -= cost(&*cheap) as f64;
                Some(dear)
            }
            (one, another) => one.or(another),
        };
        self.on_sent.0.extend(other.on_sent.0);
        self.wish = self.wish.max(other.wish);
        self.has_cheap_screen |= other.has_cheap_screen;
        for row in other.rows {
            match self
                .rows
                .iter_mut()
                .find(|own| (own.first, own.stride) == (row.first, row.stride))
            {
                Some(own) => own.limit = own.limit.min(row.limit),
                None => self.rows.push(row),
            }
        }
        Ok(self)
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
        self.seed_bits
            + if self.shaper.is_some() && !self.rows.is_empty() { RETRY_SEED_BITS } else { 0 }
    }

    /// An embedding into the words of `length` bits. They all meet the constraint if it needs no
    /// [`seed_bits`](Self::seed_bits).
    pub fn into_embedding(self, length: usize) -> Result<Box<dyn Embedding>, BuildError> {
        crate::params::check_length(length)?;
        Ok(match self.shaper {
            Some(shaper) => shaper,
            None if self.rows.is_empty() => Box::new(Identity(length)),
            None => Box::new(Walk::new(length, &self.rows, 1)?),
        })
    }

    /// Whether it is nothing but run limits and retries.
    pub(crate) fn is_dense(&self) -> bool {
        self.shaper.is_none()
    }

    /// Whether it is just one limit on the runs of the whole word, and which.
    pub(crate) fn plain_limit(&self) -> Option<usize> {
        match self.rows[..] {
            [row] if row.stride == 1 && self.is_dense() && self.seed_bits == 0 => Some(row.limit),
            _ => None,
        }
    }
}
