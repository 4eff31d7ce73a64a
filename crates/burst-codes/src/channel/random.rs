//! Channels that may do any number of errors, each with some probability.

use super::fills::{other_fill, random_fill};
use crate::alphabet_size::AlphabetSize;
use crate::error::BuildError;
use crate::word::{Alphabet, Bits, Word};
use alloc::format;
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;
use core::fmt::{self, Debug};
use rand::{Rng, RngExt};

/// A channel that is known by its statistics. Unlike a [`BurstChannel`](super::BurstChannel) it has
/// no ball, so no code corrects all that it does, and the question is how often one fails.
pub trait RandomChannel: Debug + Send + Sync {
    /// What arrives for `sent`. The generator's traits are in `burst_codes::rand`.
    fn damage(&self, sent: &Bits, rng: &mut dyn Rng) -> Word;

    /// The channel that a decoder by probability should assume for it. The default has none, so it
    /// serves only codes that correct each read by itself.
    fn assumed(&self) -> Option<Independent> {
        None
    }
}

/// Errors that strike each symbol independently. A deletion or an insertion that begins at a symbol
/// is a burst, whose length has a distribution of its own. A substitution gives one of the other
/// symbols.
///
/// ```
/// use burst_codes::{Independent, RandomChannel, prelude::*};
///
/// // Bases of two bits. One in 100 begins a deletion, and a tenth of those take two.
/// let channel = Independent::new(0.01, 0.0, 0.002)?.aligned(2)?.with_lengths(&[0.9, 0.1])?;
/// let received = channel.damage(&Word::repeat(false, 20_000), &mut seeded_rng(1));
/// assert!((19_700..19_860).contains(&received.len()));
/// # Ok::<(), BuildError>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct Independent {
    deletion: f64,
    insertion: f64,
    substitution: f64,
    alphabet_size: AlphabetSize,
    lengths: Vec<f64>,
}

/// This text goes into the name of a job whose parts are stored, so it must not change.
impl Debug for Independent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { deletion, insertion, substitution, alphabet_size, lengths } = self;
        let mut text = f.debug_struct("Independent");
        text.field("deletion", deletion).field("insertion", insertion);
        text.field("substitution", substitution);
        alphabet_size.add_to_debug("symbol_bits", &mut text);
        text.field("lengths", lengths).finish()
    }
}

impl Independent {
    /// The chance of each kind of error at a bit. A bit has one error at most, so they add up to 1
    /// or less.
    pub fn new(deletion: f64, insertion: f64, substitution: f64) -> Result<Self, BuildError> {
        let rates = [deletion, insertion, substitution];
        let is_valid = rates.iter().all(|&rate| rate >= 0.0) && rates.iter().sum::<f64>() <= 1.0;
        if !is_valid {
            return Err(BuildError::Invalid(format!(
                "the error rates are {deletion}, {insertion} and {substitution}, \
                 but must not be negative, or add up to more than 1"
            )));
        }
        Ok(Self {
            deletion,
            insertion,
            substitution,
            alphabet_size: AlphabetSize::BITS,
            lengths: vec![1.0],
        })
    }

    /// A channel to assume when nothing is known. For DNA it is about that of nanopore reads: rates
    /// of 1.5%, 1.5% and 2%, with bursts of up to five bases. For other alphabets each rate is
    /// 0.3%, and there are no bursts.
    pub fn typical(alphabet: Alphabet) -> Self {
        let alphabet_size = alphabet.size();
        match alphabet {
            Alphabet::Dna => Self {
                deletion: 0.015,
                insertion: 0.015,
                substitution: 0.02,
                alphabet_size,
                lengths: vec![0.7, 0.2, 0.06, 0.025, 0.015],
            },
            _ => Self {
                deletion: 0.003,
                insertion: 0.003,
                substitution: 0.003,
                alphabet_size,
                lengths: vec![1.0],
            },
        }
    }

    /// Makes the rates and the lengths count symbols of 1 to 8 bits.
    pub fn aligned(self, symbol_bits: usize) -> Result<Self, BuildError> {
        Ok(self.over(AlphabetSize::from_bits(symbol_bits)?))
    }

    /// As [`aligned`](Self::aligned), for an alphabet of any size. The channel adds only symbols of
    /// that alphabet.
    #[must_use]
    pub fn over(self, alphabet_size: AlphabetSize) -> Self {
        Self { alphabet_size, ..self }
    }

    /// Sets how frequent the bursts of 1, 2, 3, … symbols are, in any unit.
    pub fn with_lengths(self, weights: &[f64]) -> Result<Self, BuildError> {
        let sum: f64 = weights.iter().sum();
        let is_valid = weights.iter().all(|&weight| weight >= 0.0) && sum.is_normal();
        if !is_valid {
            return Err(BuildError::Invalid(
                "the weights of the burst lengths must not be negative, or all zero".into(),
            ));
        }
        Ok(Self { lengths: weights.iter().map(|weight| weight / sum).collect(), ..self })
    }

    /// The chance that a deletion begins at a symbol.
    pub fn deletion(&self) -> f64 {
        self.deletion
    }

    /// The chance that an insertion comes before a symbol.
    pub fn insertion(&self) -> f64 {
        self.insertion
    }

    /// The chance that a symbol becomes another.
    pub fn substitution(&self) -> f64 {
        self.substitution
    }

    /// The shares of the bursts of 1, 2, 3, … symbols.
    pub fn lengths(&self) -> &[f64] {
        &self.lengths
    }

    pub(crate) fn alphabet_size(&self) -> AlphabetSize {
        self.alphabet_size
    }

    /// The chance of an error of any kind at a symbol.
    fn error_rate(&self) -> f64 {
        self.deletion + self.insertion + self.substitution
    }

    /// Draws the number of symbols in a burst.
    fn burst_len(&self, rng: &mut dyn Rng) -> usize {
        let mut left: f64 = rng.random();
        for (index, share) in self.lengths.iter().enumerate() {
            left -= share;
            if left < 0.0 {
                return index + 1;
            }
        }
        // Rounding can leave the shares a little short of 1.
        self.lengths.len()
    }

    /// Draws an error for the first symbol of `struck`, and appends what arrives to `received`.
    /// Returns how many bits of `struck` the error has used.
    fn strike(&self, struck: &Bits, received: &mut Word, rng: &mut dyn Rng) -> usize {
        let width = self.alphabet_size.stored_bits();
        let kind = self.error_rate() * rng.random::<f64>();
        if kind < self.deletion {
            let lost = self.burst_len(rng).min(self.alphabet_size.symbols_in(struck.len()));
            return self.alphabet_size.bits_for(lost);
        }
        let symbol = kernels::read_int(struck, 0..width);
        if kind < self.deletion + self.insertion {
            for _ in 0..self.burst_len(rng) {
                kernels::append_int(received, self.random_symbol(rng), width);
            }
            kernels::append_int(received, symbol, width);
        } else {
            kernels::append_int(received, self.other_symbol(symbol, rng), width);
        }
        width
    }

    /// The stored bits of a random symbol. For a power of two they are drawn as one small number,
    /// which the counts of a seeded simulation depend on.
    fn random_symbol(&self, rng: &mut dyn Rng) -> u64 {
        let size = self.alphabet_size;
        if size.is_power_of_two() {
            return rng.random_range(0..size.q() as u64);
        }
        random_fill(size, size.stored_bits(), rng) as u64
    }

    /// The same for a symbol that differs from the one that is stored as `old`.
    fn other_symbol(&self, old: u64, rng: &mut dyn Rng) -> u64 {
        let size = self.alphabet_size;
        if size.is_power_of_two() {
            return old ^ rng.random_range(1..size.q() as u64);
        }
        other_fill(size, old.into(), size.stored_bits(), rng) as u64
    }
}

impl RandomChannel for Independent {
    fn assumed(&self) -> Option<Independent> {
        Some(self.clone())
    }

    fn damage(&self, sent: &Bits, rng: &mut dyn Rng) -> Word {
        let alphabet_size = self.alphabet_size;
        let error_rate = self.error_rate();
        let mut received = Word::new();
        let mut rest = sent;
        while rest.len() >= alphabet_size.stored_bits() && error_rate > 0.0 {
            // The symbols before the next error are geometric in number.
            let spared = libm::log1p(-rng.random::<f64>()) / libm::log1p(-error_rate);
            if spared >= alphabet_size.symbols_in(rest.len()) as f64 {
                break;
            }
            let (before, struck) = rest.split_at(alphabet_size.bits_for(spared as usize));
            kernels::append(&mut received, before);
            let used = self.strike(struck, &mut received, rng);
            rest = &struck[used..];
        }
        kernels::append(&mut received, rest);
        received
    }
}
