//! An [`Independent`] channel as the forward algorithm takes it.

use super::received::Received;
use super::settings::SearchSettings;
use crate::channel::Independent;
use crate::error::BuildError;
use crate::params::check_whole;
use crate::word::{Bits, symbols};
use alloc::vec::Vec;
use burst_bits::forward::{Bands, Cluster, Events, LengthTable, MAX_BURST, Track, Weights};

/// The longest word, in symbols.
const MAX_SYMBOLS: usize = 1 << 16;

/// A channel, for words of one length.
#[derive(Clone, Debug)]
pub(super) struct Model {
    pub(super) symbol_bits: usize,
    /// The symbols in a word.
    pub(super) length: usize,
    pub(super) events: Events,
    pub(super) weights: Weights,
    pub(super) checkpoint: Option<fn()>,
    lengths: LengthTable,
}

fn events(channel: &Independent) -> Result<Events, BuildError> {
    let shares = channel.lengths();
    let longest = shares.iter().rposition(|&share| share > 0.0).unwrap_or(0) + 1;
    BuildError::check_range("the longest burst to decode by probability", longest, 1..=MAX_BURST)?;
    let by_length =
        |rate: f64| shares[..longest].iter().map(|share| rate * share).collect::<Vec<_>>();
    Ok(Events {
        symbols: 1 << channel.symbol_bits(),
        copy: (1.0 - channel.deletion() - channel.insertion() - channel.substitution()).max(0.0),
        substitution: channel.substitution(),
        deletions: by_length(channel.deletion()),
        insertions: by_length(channel.insertion()),
        overhang: SearchSettings::new().stray_odds(),
    })
}

impl Model {
    /// For words of `bits` bits.
    pub(super) fn new(channel: &Independent, bits: usize) -> Result<Self, BuildError> {
        let (events, symbol_bits) = (events(channel)?, channel.symbol_bits());
        let length = check_whole("the length n", bits, symbol_bits)? / symbol_bits;
        BuildError::check_range(
            "the number of symbols to decode by probability",
            length,
            1..=MAX_SYMBOLS,
        )?;
        let size = libm::log2(LengthTable::size(&events, length));
        BuildError::check_cost(
            "the table of read lengths for so long a word and so many errors",
            size,
            "numbers",
            25,
        )?;
        Ok(Self {
            symbol_bits,
            length,
            weights: Weights::new(&events),
            checkpoint: None,
            lengths: LengthTable::new(&events, length),
            events,
        })
    }

    pub(super) fn with_settings(mut self, settings: SearchSettings) -> Self {
        self.checkpoint = settings.checkpoint;
        if self.events.overhang != settings.stray_odds() {
            self.events.overhang = settings.stray_odds();
            self.lengths = LengthTable::new(&self.events, self.length);
        }
        self
    }

    /// The chance that a read has the length of `read`.
    pub(super) fn length_chance(&self, read: Received) -> f32 {
        let is_whole = read.word.len().is_multiple_of(self.symbol_bits);
        if is_whole { self.lengths.chance(read.word.len() / self.symbol_bits) } else { 0.0 }
    }

    /// Each of `tracks` has a length with a chance above 0.
    pub(super) fn cluster<'a>(&'a self, tracks: &'a [Track], stray_odds: f64) -> Cluster<'a> {
        Cluster {
            weights: &self.weights,
            lengths: &self.lengths,
            tracks,
            stray_odds: stray_odds as f32,
        }
    }

    /// The *score* of `word`: the base-2 logarithm of how much likelier it makes the reads than if each
    /// were of a random word.
    pub(super) fn score(&self, cluster: &Cluster, word: &Bits) -> f64 {
        let (mut bands, mut next, mut score, mut product) =
            (cluster.root(), Bands::default(), 0.0, 1.0_f64);
        for (symbol, done) in symbols(word, self.symbol_bits).zip(1..) {
            product *= bands.factors()[usize::from(symbol)];
            if !(1e-30..1e30).contains(&product) {
                (score, product) = (score + libm::log2(product), 1.0);
            }
            if done < self.length {
                cluster.extend(&bands, &[(0, symbol)], &mut next);
                core::mem::swap(&mut bands, &mut next);
            }
        }
        score + libm::log2(product)
    }
}
