//! An [`Independent`] channel as the forward algorithm takes it.

use super::received::Received;
use super::settings::SearchSettings;
use crate::alphabet_size::AlphabetSize;
use crate::channel::Independent;
use crate::error::BuildError;
use crate::word::Bits;
use burst_bits::forward::{Bands, Cluster, Events, LengthTable, MAX_BURST, Track, Weights};
use core::ops::Range;

/// The longest word, in symbols.
const MAX_SYMBOLS: usize = 1 << 16;

/// The base-2 logarithm of the most numbers in the table of lengths, which then takes 128 MiB.
const MAX_TABLE_BITS: u32 = 25;

/// The numbers that one prefix takes for one read, with bases and short bursts.
const NUMBERS_IN_UNIT_OF_EFFORT: usize = 168;

/// Beside its band, a read has these numbers for each symbol: a ratio, and a factor of twice its
/// size.
const NUMBERS_FOR_EACH_SYMBOL: usize = 3;

/// A logarithm is slow, so factors are multiplied for as long as their product stays in this range.
const SAFE_PRODUCTS: Range<f64> = 1e-30..1e30;

/// A channel, for words of one length.
#[derive(Clone, Debug)]
pub(super) struct Model {
    pub(super) alphabet_size: AlphabetSize,
    /// The symbols in a word.
    pub(super) length: usize,
    pub(super) events: Events,
    pub(super) weights: Weights,
    /// What the search calls before each symbol.
    pub(super) checkpoint: Option<fn()>,
    /// The chance of each length of a read, and of each length of its rest.
    lengths: LengthTable,
}

/// What can happen at a symbol. Lengths beyond the longest burst that has a chance are left out.
fn events(channel: &Independent) -> Result<Events, BuildError> {
    let shares = channel.lengths();
    let longest = shares.iter().rposition(|&share| share > 0.0).unwrap_or(0) + 1;
    BuildError::check_range("the longest burst to decode by probability", longest, 1..=MAX_BURST)?;
    let by_length = |rate: f64| shares[..longest].iter().map(|share| rate * share).collect();
    let copy = 1.0 - channel.deletion() - channel.insertion() - channel.substitution();
    Ok(Events {
        symbols: channel.alphabet_size().q(),
        // Rates that add up to 1 can leave a rounding error below 0.
        copy: copy.max(0.0),
        substitution: channel.substitution(),
        deletions: by_length(channel.deletion()),
        insertions: by_length(channel.insertion()),
        overhang: SearchSettings::new().stray_odds(),
    })
}

impl Model {
    /// The model of `channel` for words of `bits` bits.
    pub(super) fn new(channel: &Independent, bits: usize) -> Result<Self, BuildError> {
        let events = events(channel)?;
        let alphabet_size = channel.alphabet_size();
        alphabet_size.check_whole("the length n", bits)?;
        let length = alphabet_size.symbols_in(bits);
        BuildError::check_range(
            "the number of symbols to decode by probability",
            length,
            1..=MAX_SYMBOLS,
        )?;
        BuildError::check_cost(
            "the table of read lengths for so long a word and so many errors",
            libm::log2(LengthTable::size(&events, length)),
            "numbers",
            MAX_TABLE_BITS,
        )?;
        Ok(Self {
            alphabet_size,
            length,
            weights: Weights::new(&events),
            checkpoint: None,
            lengths: LengthTable::new(&events, length),
            events,
        })
    }

    /// The same model with the checkpoint of `settings`, and with their allowance for overhangs.
    pub(super) fn with_settings(mut self, settings: SearchSettings) -> Self {
        self.checkpoint = settings.checkpoint;
        if self.events.overhang != settings.stray_odds() {
            self.events.overhang = settings.stray_odds();
            self.lengths = LengthTable::new(&self.events, self.length);
        }
        self
    }

    /// The model whose errors are all rarer by one factor, so that a word has at most `mean` of
    /// them on average.
    pub(super) fn with_mean_errors_at_most(&self, mean: f64) -> Self {
        let mut events = self.events.clone();
        let rate = 1.0 - events.copy;
        let factor = mean / (rate * self.length as f64);
        if factor >= 1.0 {
            return self.clone();
        }
        events.copy = 1.0 - rate * factor;
        events.substitution *= factor;
        for chance in events.deletions.iter_mut().chain(&mut events.insertions) {
            *chance *= factor;
        }
        let weights = Weights::new(&events);
        let lengths = LengthTable::new(&events, self.length);
        Self { events, weights, lengths, ..*self }
    }

    /// The chance that a read has `symbols` symbols.
    pub(super) fn chance_of_length(&self, symbols: usize) -> f64 {
        self.lengths.chance(symbols).into()
    }

    /// The chance that a read has the length of `read`.
    pub(super) fn length_chance(&self, read: Received) -> f64 {
        if !self.alphabet_size.is_whole(read.word.len()) {
            return 0.0;
        }
        self.chance_of_length(self.alphabet_size.symbols_in(read.word.len()))
    }

    /// The reads `tracks` under this model. Each must have a length with a chance above 0.
    pub(super) fn cluster<'a>(&'a self, tracks: &'a [Track], stray_odds: f64) -> Cluster<'a> {
        Cluster {
            weights: &self.weights,
            lengths: &self.lengths,
            tracks,
            stray_odds: stray_odds as f32,
        }
    }

    /// The most prefixes that a search with so many `reads` may hold, at this `effort`.
    pub(super) fn most_prefixes(&self, effort: usize, reads: usize) -> usize {
        let numbers = self.weights.band_len() + NUMBERS_FOR_EACH_SYMBOL * self.alphabet_size.q();
        let effort_of_prefix = reads * numbers.div_ceil(NUMBERS_IN_UNIT_OF_EFFORT);
        (effort / effort_of_prefix).max(1)
    }

    /// For each symbol of `word`, by what factor it makes the reads likelier than a random symbol
    /// would, after the symbols before it.
    pub(super) fn factors(&self, cluster: &Cluster, word: &Bits) -> impl Iterator<Item = f64> {
        let mut bands = cluster.root();
        let mut next = Bands::default();
        self.alphabet_size.unpack(word).zip(1..).map(move |(symbol, done)| {
            let factor = bands.factors()[usize::from(symbol)];
            if done < self.length {
                cluster.extend(&bands, &[(0, symbol)], &mut next);
                core::mem::swap(&mut bands, &mut next);
            }
            factor
        })
    }

    /// The *score* of `word`: the base-2 logarithm of how much likelier it makes the reads than if
    /// each were of a random word.
    pub(super) fn score(&self, cluster: &Cluster, word: &Bits) -> f64 {
        let mut score = 0.0;
        let mut product = 1.0_f64;
        for factor in self.factors(cluster, word) {
            product *= factor;
            if !SAFE_PRODUCTS.contains(&product) {
                score += libm::log2(product);
                product = 1.0;
            }
        }
        score + libm::log2(product)
    }
}
