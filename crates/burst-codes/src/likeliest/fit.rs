//! The channel that makes some reads of known words likeliest.
//!
//! This is expectation maximisation. The expected count of an event, over all alignments, is the slope of the
//! log-likelihood against the logarithm of that event's weight. So the forward algorithm alone gives the counts.

use super::model::Model;
use super::received::Received;
use super::settings::SearchSettings;
use crate::alphabet_size::AlphabetSize;
use crate::channel::Independent;
use crate::error::BuildError;
use crate::word::Bits;
use alloc::vec::Vec;
use burst_bits::forward::{Events, Track, Weights};

/// The fit stops taking reads once they have this many symbols.
const ENOUGH_SYMBOLS: usize = 1 << 17;

/// The longest burst that is fitted, in symbols.
const LONGEST_BURST: usize = 6;

const MOST_ROUNDS: usize = 20;

/// The fit is done when no rate moves by more than this share.
const SETTLED: f64 = 0.005;

/// The base-2 logarithm of the factor by which a weight is raised to find a slope.
const NUDGE: f64 = 1.0 / 128.0;

/// Words, each with one of its reads.
struct Sample<'a>(Vec<(&'a Bits, [Track; 1])>);

impl Sample<'_> {
    fn score(&self, model: &Model) -> f64 {
        let odds = SearchSettings::new().stray_odds();
        self.0.iter().map(|(word, track)| model.score(&model.cluster(track, odds), word)).sum()
    }

    /// The channel whose rates are the expected counts under `channel`.
    fn improve(&self, channel: &Independent, mut model: Model) -> Result<Independent, BuildError> {
        let (usual, score, factor) = (model.events.clone(), self.score(&model), libm::exp2(NUDGE));
        let mut count = |nudge: &dyn Fn(&mut Events)| {
            let mut events = usual.clone();
            nudge(&mut events);
            model.weights = Weights::new(&events);
            ((self.score(&model) - score) / NUDGE).max(0.0)
        };
        let raise = |weights: &mut [f64]| weights.iter_mut().for_each(|weight| *weight *= factor);
        // No rate may be 0, or the decoder would rule out a word for one error of a kind that the sample lacks.
        let [copies, lost, added, changed] = [
            count(&|events| events.copy *= factor),
            count(&|events| raise(&mut events.deletions)),
            count(&|events| raise(&mut events.insertions)),
            count(&|events| events.substitution *= factor),
        ]
        .map(|count| count.max(0.5));
        let of_length = |index: usize| {
            let both = |events: &mut Events| {
                events.deletions[index] *= factor;
                events.insertions[index] *= factor;
            };
            count(&both).max(1e-3)
        };
        let (lengths, all) = (
            (0..LONGEST_BURST).map(of_length).collect::<Vec<_>>(),
            copies + lost + added + changed,
        );
        if copies < 1.0 {
            return Err(BuildError::Invalid(
                "no read is like its word, so no channel can be fitted; are the words and the clusters in one order?".into(),
            ));
        }
        Independent::new(lost / all, added / all, changed / all)?
            .over(channel.alphabet_size())
            .with_lengths(&lengths)
    }
}

impl Independent {
    /// The channel, for symbols of `symbol_bits`, that explains these pairs of a word and one of its reads best.
    ///
    /// The words have one length. It uses the first pairs, up to 131,072 symbols, and reads of other words do no harm.
    /// It fits bursts of up to six symbols, and takes a longer one for several.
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
        let alphabet_size = AlphabetSize::from_bits(symbol_bits)?;
        fit(&mut pairs.into_iter().map(|(word, read)| (word, read.into())), alphabet_size)
    }
}

fn fit<'a>(
    pairs: &mut dyn Iterator<Item = (&'a Bits, Received<'a>)>,
    alphabet_size: AlphabetSize,
) -> Result<Independent, BuildError> {
    let lengths: Vec<f64> =
        (0..LONGEST_BURST).map(|longer| libm::pow(0.25, longer as f64)).collect();
    let mut channel =
        Independent::new(0.02, 0.02, 0.02)?.over(alphabet_size).with_lengths(&lengths)?;
    let mut pairs = pairs.peekable();
    let bits = pairs
        .peek()
        .ok_or(BuildError::Invalid("there is no read to fit a channel to".into()))?
        .0
        .len();
    let pairs: Vec<_> =
        pairs.take(alphabet_size.bits_for(ENOUGH_SYMBOLS).div_ceil(bits.max(1))).collect();
    for (word, _) in &pairs {
        BuildError::check_range("the length of each word, in bits", word.len(), bits..=bits)?;
    }
    for _ in 0..MOST_ROUNDS {
        let model = Model::new(&channel, bits)?;
        let usable = pairs.iter().filter(|(_, read)| model.length_chance(*read) > 0.0);
        let mut sample =
            Sample(usable.map(|&(word, read)| (word, [read.track(alphabet_size)])).collect());
        // A read of another word would pass for a few symbols here and there.
        sample.0.retain(|(word, track)| model.score(&model.cluster(track, 0.0), word) > 0.0);
        let better = sample.improve(&channel, model)?;
        let rates = |channel: &Independent| {
            [channel.deletion(), channel.insertion(), channel.substitution()]
        };
        let is_settled = rates(&channel)
            .iter()
            .zip(rates(&better))
            .all(|(old, new)| (old - new).abs() <= SETTLED * new);
        channel = better;
        if is_settled {
            break;
        }
    }
    // Lengths that never came would only slow the decoder.
    let longest = channel.lengths().iter().rposition(|&share| share >= 1e-3).unwrap_or(0);
    channel.clone().with_lengths(&channel.lengths()[..=longest])
}
