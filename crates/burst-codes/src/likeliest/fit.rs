//! The channel that makes some reads of known words likeliest.
//!
//! This is expectation maximisation. The expected count of an event, over all alignments, is the
//! slope of the log-likelihood against the logarithm of that event's weight. So the forward
//! algorithm alone gives the counts.

use super::model::Model;
use super::received::Received;
use super::settings::SearchSettings;
use crate::alphabet_size::AlphabetSize;
use crate::channel::Independent;
use crate::error::BuildError;
use crate::word::Bits;
use alloc::format;
use alloc::vec::Vec;
use burst_bits::forward::{Events, Track, Weights};

/// The fit stops taking reads once they have this many symbols.
const ENOUGH_SYMBOLS: usize = 1 << 17;

/// The longest burst that is fitted, in symbols.
const LONGEST_BURST: usize = 6;

/// The fit stops after so many rounds, even if the rates still move.
const MOST_ROUNDS: usize = 20;

/// The fit is done when no rate moves by more than this share.
const SETTLED: f64 = 0.005;

/// The base-2 logarithm of the factor by which a weight is raised to find a slope.
const NUDGE: f64 = 1.0 / 128.0;

/// The first round assumes this rate for each kind of error, which is about that of nanopore reads.
const FIRST_RATE: f64 = 0.02;

/// The first round also assumes that each length of a burst is this share as common as the one
/// before.
const FIRST_DECAY: f64 = 0.25;

/// Each kind of event counts as at least this, and each length of a burst as at least that. No rate
/// may be 0, or the decoder would rule out a word for one error of a kind that the sample lacks.
const LEAST_COUNT_OF_KIND: f64 = 0.5;
const LEAST_COUNT_OF_LENGTH: f64 = 1e-3;

/// The longest bursts are left out of the result if their share is below this, since lengths that
/// never came would only slow the decoder.
const LEAST_SHARE_OF_LENGTH: f64 = 1e-3;

/// A known word, and one of its reads.
type Pair<'a> = (&'a Bits, Received<'a>);

/// Words, each with one of its reads.
struct Sample<'a>(Vec<(&'a Bits, [Track; 1])>);

impl<'a> Sample<'a> {
    /// Those of `pairs` whose read is likelier to be of its word than of a random one.
    fn new(pairs: &[Pair<'a>], model: &Model) -> Self {
        let mut alike = Vec::new();
        for &(word, read) in pairs.iter().filter(|(_, read)| model.length_chance(*read) > 0.0) {
            let track = [read.track(model.alphabet_size)];
            // A read of another word would pass for a few symbols here and there.
            if model.score(&model.cluster(&track, 0.0), word) > 0.0 {
                alike.push((word, track));
            }
        }
        Self(alike)
    }

    /// The base-2 logarithm of the sample's likelihood, up to a constant.
    fn score(&self, model: &Model) -> f64 {
        let odds = SearchSettings::new().stray_odds();
        self.0.iter().map(|(word, track)| model.score(&model.cluster(track, odds), word)).sum()
    }

    /// The channel whose rates are the expected counts under `model`.
    fn improve(&self, mut model: Model) -> Result<Independent, BuildError> {
        let usual_score = self.score(&model);
        // The expected count of the events whose weights `nudge` raises.
        let mut count = |nudge: &dyn Fn(&mut Events)| {
            let mut events = model.events.clone();
            nudge(&mut events);
            model.weights = Weights::new(&events);
            ((self.score(&model) - usual_score) / NUDGE).max(0.0)
        };
        let factor = libm::exp2(NUDGE);
        let raise = |weights: &mut [f64]| weights.iter_mut().for_each(|weight| *weight *= factor);

        let copies = count(&|events| events.copy *= factor).max(LEAST_COUNT_OF_KIND);
        if copies < 1.0 {
            return Err(BuildError::Invalid(
                "no read is like its word, so no channel can be fitted; \
                 are the words and the clusters in one order?"
                    .into(),
            ));
        }
        let lost = count(&|events| raise(&mut events.deletions)).max(LEAST_COUNT_OF_KIND);
        let added = count(&|events| raise(&mut events.insertions)).max(LEAST_COUNT_OF_KIND);
        let changed = count(&|events| events.substitution *= factor).max(LEAST_COUNT_OF_KIND);
        let all = copies + lost + added + changed;

        let of_length = |index: usize| {
            let raise_both = |events: &mut Events| {
                events.deletions[index] *= factor;
                events.insertions[index] *= factor;
            };
            count(&raise_both).max(LEAST_COUNT_OF_LENGTH)
        };
        let lengths: Vec<f64> = (0..LONGEST_BURST).map(of_length).collect();
        Independent::new(lost / all, added / all, changed / all)?
            .over(model.alphabet_size)
            .with_lengths(&lengths)
    }
}

impl Independent {
    /// The channel, for symbols of `symbol_bits`, that explains these pairs of a word and one of
    /// its reads best.
    ///
    /// The words have one length. It uses the first pairs, up to 131,072 symbols, and reads of
    /// other words do no harm. It fits bursts of up to six symbols, and takes a longer one for
    /// several.
    ///
    /// ```
    /// use burst_codes::{Independent, RandomChannel, prelude::*};
    ///
    /// let (channel, rng) = (Independent::new(0.03, 0.01, 0.02)?.aligned(2)?, &mut seeded_rng(1));
    /// let word = random_word(200, rng);
    /// let reads: Vec<Word> = (0..100).map(|_| channel.damage(&word, rng)).collect();
    /// let fitted = Independent::fit(reads.iter().map(|read| (&word[..], read)), 2)?;
    /// assert!((fitted.deletion() - 0.03).abs() < 0.005);
    /// # Ok::<(), BuildError>(())
    /// ```
    pub fn fit<'a>(
        pairs: impl IntoIterator<Item = (&'a Bits, impl Into<Received<'a>>)>,
        symbol_bits: usize,
    ) -> Result<Self, BuildError> {
        Self::fit_over(pairs, AlphabetSize::from_bits(symbol_bits)?)
    }

    /// As [`fit`](Self::fit), for an alphabet of any size.
    pub fn fit_over<'a>(
        pairs: impl IntoIterator<Item = (&'a Bits, impl Into<Received<'a>>)>,
        alphabet_size: AlphabetSize,
    ) -> Result<Self, BuildError> {
        fit(&mut pairs.into_iter().map(|(word, read)| (word, read.into())), alphabet_size)
    }
}

fn fit(
    pairs: &mut dyn Iterator<Item = Pair<'_>>,
    alphabet_size: AlphabetSize,
) -> Result<Independent, BuildError> {
    let Some(first @ (first_word, _)) = pairs.next() else {
        return Err(BuildError::Invalid("there is no read to fit a channel to".into()));
    };
    let bits = first_word.len();
    let enough_pairs = alphabet_size.bits_for(ENOUGH_SYMBOLS).div_ceil(bits.max(1));
    let pairs: Vec<Pair> = core::iter::once(first).chain(pairs).take(enough_pairs).collect();
    for (word, read) in &pairs {
        BuildError::check_range("the length of each word, in bits", word.len(), bits..=bits)?;
        if !alphabet_size.admits(word) || !alphabet_size.admits(read.word) {
            let symbols = alphabet_size.describe();
            return Err(BuildError::Invalid(format!(
                "a word or its read is not made of {symbols}"
            )));
        }
    }

    let mut channel = first_guess(alphabet_size)?;
    for _ in 0..MOST_ROUNDS {
        let model = Model::new(&channel, bits)?;
        let better = Sample::new(&pairs, &model).improve(model)?;
        let is_done = has_settled(&channel, &better);
        channel = better;
        if is_done {
            break;
        }
    }
    without_rare_lengths(&channel)
}

/// The channel that the first round assumes.
fn first_guess(alphabet_size: AlphabetSize) -> Result<Independent, BuildError> {
    let weight = |index: usize| libm::pow(FIRST_DECAY, index as f64);
    let lengths: Vec<f64> = (0..LONGEST_BURST).map(weight).collect();
    Independent::new(FIRST_RATE, FIRST_RATE, FIRST_RATE)?.over(alphabet_size).with_lengths(&lengths)
}

/// Whether every rate of `new` is close to that of `old`.
fn has_settled(old: &Independent, new: &Independent) -> bool {
    let rates = [Independent::deletion, Independent::insertion, Independent::substitution];
    rates.iter().all(|rate| (rate(old) - rate(new)).abs() <= SETTLED * rate(new))
}

fn without_rare_lengths(channel: &Independent) -> Result<Independent, BuildError> {
    let shares = channel.lengths();
    let last = shares.iter().rposition(|&share| share >= LEAST_SHARE_OF_LENGTH).unwrap_or(0);
    channel.clone().with_lengths(&shares[..=last])
}
