//! The channel of an error model.

use super::kinds::{Counts, check_span};
use super::{BurstChannel, MAX_SPAN, Shape};
use crate::alphabet_size::AlphabetSize;
use crate::error::BuildError;
use crate::params::{Model, Params, check_count};
use crate::word::Alphabet;
use alloc::vec::Vec;
use core::fmt;

/// The channel of a [`Model`], with deletions and insertions alike.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let edits = Bursts::new(Model::Window, 4)?;
/// assert!(edits.contains(&parse_word("00 0110 11")?, &parse_word("00 101 11")?));
/// assert!(edits.contains(&parse_word("00 0110 11")?, &parse_word("00 1111 11")?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Bursts {
    model: Model,
    size: usize,
    count: usize,
    alphabet_size: AlphabetSize,
    /// The one change of length that is left of the any-edit model, for bursts that replace t bits
    /// by s.
    only_change: Option<usize>,
}

/// A user's random channel may hold these bursts. This text then goes into the name of a job whose
/// parts are stored, so it must not change.
impl fmt::Debug for Bursts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { model, size, count, alphabet_size, only_change } = self;
        let mut text = f.debug_struct("Bursts");
        text.field("model", model).field("size", size).field("count", count);
        alphabet_size.add_to_debug("symbol_bits", &mut text);
        text.field("only_change", only_change).finish()
    }
}

impl Bursts {
    pub(crate) const SINGLE: Self = Self {
        model: Model::Exact,
        size: 1,
        count: 1,
        alphabet_size: AlphabetSize::BITS,
        only_change: None,
    };
    pub(crate) const ONE_EDIT: Self = Self { model: Model::Window, ..Self::SINGLE };
    pub(crate) const ONE_OR_TWO: Self = Self { model: Model::AtMost, size: 2, ..Self::SINGLE };

    /// The bursts of `model` with b = `size`.
    pub fn new(model: Model, size: usize) -> Result<Self, BuildError> {
        Ok(Self { model, size: check_span(size)?, ..Self::SINGLE })
    }

    /// The bursts that put any `fewer` bits in place of `more` neighbouring bits, or any `more` in
    /// place of `fewer`. They are those of the any-edit model with that change of length, so that
    /// is their [`model`](Self::model).
    pub fn replacing(more: usize, fewer: usize) -> Result<Self, BuildError> {
        let edits = Self::new(Model::ANY_EDIT, more)?;
        BuildError::check_range(
            "the number of bits s that a burst leaves in place of t",
            fewer,
            0..=more - 1,
        )?;
        Ok(Self { only_change: Some(more - fewer), ..edits })
    }

    /// Up to `count` such bursts in a word, one after another. They may overlap.
    pub fn times(self, count: usize) -> Result<Self, BuildError> {
        Ok(Self { count: check_count(count)?, ..self })
    }

    /// Only the bursts that begin and end on symbols of 1 to 8 bits. The size is still in bits.
    pub fn aligned(self, symbol_bits: usize) -> Result<Self, BuildError> {
        self.over(AlphabetSize::from_bits(symbol_bits)?)
    }

    /// As [`aligned`](Self::aligned), for an alphabet of any size. The bursts add only symbols of
    /// that alphabet.
    pub fn over(self, alphabet_size: AlphabetSize) -> Result<Self, BuildError> {
        alphabet_size.check_whole("the burst's change of length", self.only_change.unwrap_or(0))?;
        alphabet_size.check_whole("the burst size b", self.size)?;
        Ok(Self { alphabet_size, ..self })
    }

    /// With the count and the bits in a symbol that `params` ask for. A burst may add any pattern
    /// of those bits, since the codes of these models work on bits.
    pub(crate) fn under(self, params: &Params) -> Result<Self, BuildError> {
        let alphabet_size = params.alphabet_size()?.rounded_up();
        self.times(params.burst_count().unwrap_or(1))?.over(alphabet_size)
    }

    /// Exactly `count` neighbouring symbols, lost or added.
    pub(crate) fn of_symbols(
        count: usize,
        alphabet_size: AlphabetSize,
    ) -> Result<Self, BuildError> {
        // The most symbols are those that a burst of `MAX_SPAN` bits holds.
        BuildError::check_range("the burst size b", count, 1..=alphabet_size.symbols_in(MAX_SPAN))?;
        Self::new(Model::Exact, alphabet_size.bits_for(count))?.over(alphabet_size)
    }

    /// The model.
    pub fn model(self) -> Model {
        self.model
    }

    /// The burst size b.
    pub fn size(self) -> usize {
        self.size
    }

    /// Up to `count` bursts of `size` symbols of `alphabet`.
    #[doc(hidden)]
    pub fn in_alphabet(
        alphabet: Alphabet,
        model: Model,
        size: usize,
        count: usize,
    ) -> Result<Self, BuildError> {
        Self { model, ..Self::of_symbols(size, alphabet.size())? }.times(count)
    }

    /// The model whose shapes `channel` has, if there is one. Where two models coincide, as at
    /// b = 1, it is the earlier in [`Model`].
    pub fn of(channel: &dyn BurstChannel) -> Option<Self> {
        let shapes = channel.shapes();
        let size = channel.span();
        if size == 0 {
            return None;
        }
        let count = channel.most_bursts();
        let alphabet_size = channel.alphabet_size();
        [Model::Exact, Model::AtMost, Model::NonConsecutive, Model::Window]
            .map(|model| Self { model, size, count, alphabet_size, only_change: None })
            .into_iter()
            .find(|bursts| bursts.shapes() == shapes)
    }
}

impl BurstChannel for Bursts {
    #[inline]
    fn shape(&self, change: isize) -> Option<Shape> {
        let size = self.size;
        let slip = change.unsigned_abs();
        let shape = match self.model {
            Model::Exact => Counts { least: size, most: size, span: None }.shape(change)?,
            Model::AtMost => Counts { least: 1, most: size, span: None }.shape(change)?,
            Model::NonConsecutive => {
                // A single symbol has no neighbours to be apart from.
                let span = (slip > self.alphabet_size.stored_bits()).then_some(size);
                Counts { least: 1, most: size, span }.shape(change)?
            }
            Model::Window => {
                if slip > size || self.only_change.is_some_and(|only| only != slip) {
                    return None;
                }
                Shape::spanning(size, change)
            }
        };
        shape.over(self.alphabet_size)
    }

    fn shapes(&self) -> Vec<Shape> {
        let size = self.size as isize;
        (-size..=size).filter_map(|change| self.shape(change)).collect()
    }

    fn most_bursts(&self) -> usize {
        self.count
    }

    fn symbol_bits(&self) -> usize {
        self.alphabet_size.stored_bits()
    }

    fn alphabet_size(&self) -> AlphabetSize {
        self.alphabet_size
    }
}

impl Bursts {
    /// Describes one of the bursts.
    fn describe_one(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = self.alphabet_size.symbols_in(self.size);
        let is_binary = self.alphabet_size == AlphabetSize::BITS;
        let unit = if is_binary { "bit" } else { "symbol" };
        if let Some(change) = self.only_change {
            let fewer = size - self.alphabet_size.symbols_in(change);
            return write!(
                f,
                "{size} neighbouring {unit}s that became {fewer}, or {fewer} that became {size}"
            );
        }
        let changed = if is_binary { "flipped" } else { "changed" };
        match self.model {
            Model::Window if size == 1 => write!(f, "one lost, added or {changed} {unit}"),
            Model::Window => write!(f, "any edit within {size} neighbouring {unit}s"),
            _ if size == 1 => write!(f, "one lost or added {unit}"),
            Model::Exact => write!(f, "a burst of exactly {size} lost or added {unit}s"),
            Model::AtMost => write!(f, "a burst of 1 to {size} lost or added {unit}s"),
            Model::NonConsecutive => {
                write!(f, "any lost {unit}s, or any added {unit}s, within {size} neighbours")
            }
        }
    }
}

impl fmt::Display for Bursts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.describe_one(f)?;
        if self.count > 1 {
            write!(f, ", up to {} times", self.count)?;
        }
        Ok(())
    }
}
