//! The bursts of one size, wherever they lie.

use super::burst::read_wide;
use super::fills::{for_each_fill, is_fill, other_fill, random_fill};
use super::{Burst, MAX_SPAN};
use crate::alphabet_size::AlphabetSize;
use crate::error::BuildError;
use crate::math::{choose, low_bits};
use crate::word::Bits;
use core::fmt;
use core::ops::Range;
use rand::{Rng, RngExt};

/// The bursts that replace `removed` neighbouring bits by `inserted` others. It covers the smaller
/// bursts with the same change of length, and shrinks to fit a word that is too short for it.
///
/// In a *pure* shape bits are only deleted or only inserted, so the shorter side is a subsequence
/// of the longer: two deletions within four bits are the pure shape (4, 2).
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    pub(super) removed: usize,
    pub(super) inserted: usize,
    pub(super) pure: bool,
    /// Both sides, and the place, are whole symbols of this alphabet.
    pub(super) alphabet_size: AlphabetSize,
}

/// This text goes into the name of a job whose parts are stored, so it must not change.
impl fmt::Debug for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { removed, inserted, pure, alphabet_size } = self;
        let mut text = f.debug_struct("Shape");
        text.field("removed", removed).field("inserted", inserted).field("pure", pure);
        alphabet_size.add_to_debug("symbol", &mut text);
        text.finish()
    }
}

impl Shape {
    /// Any `inserted` bits in place of any `removed` ones. The larger is 1 to [`MAX_SPAN`].
    pub fn any(removed: usize, inserted: usize) -> Result<Self, BuildError> {
        BuildError::check_range("the span of a burst", removed.max(inserted), 1..=MAX_SPAN)?;
        Ok(Self {
            removed,
            inserted,
            pure: removed.min(inserted) == 0,
            alphabet_size: AlphabetSize::BITS,
        })
    }

    /// The pure shape of these sizes, which differ.
    pub fn pure(removed: usize, inserted: usize) -> Result<Self, BuildError> {
        BuildError::check_range(
            "the number of lost or added bits",
            removed.abs_diff(inserted),
            1..=MAX_SPAN,
        )?;
        Ok(Self { pure: true, ..Self::any(removed, inserted)? })
    }

    /// Any burst that makes a word `change` bits longer, and whose longer side has `span` bits.
    #[inline]
    pub(super) fn spanning(span: usize, change: isize) -> Self {
        let shorter = span - change.unsigned_abs();
        let removed = if change < 0 { span } else { shorter };
        let inserted = if change < 0 { shorter } else { span };
        Self { removed, inserted, pure: shorter == 0, alphabet_size: AlphabetSize::BITS }
    }

    /// Those of its bursts that begin and end on symbols of 1 to 8 bits, if it has any. Its sizes
    /// are still in bits. In a pure shape, whole symbols are then deleted or inserted.
    #[inline]
    pub fn aligned(self, symbol_bits: usize) -> Option<Self> {
        self.over(AlphabetSize::of_bits(symbol_bits)?)
    }

    /// As [`aligned`](Self::aligned), for an alphabet of any size. The bursts write only symbols of
    /// that alphabet.
    #[inline]
    pub fn over(self, alphabet_size: AlphabetSize) -> Option<Self> {
        if alphabet_size == self.alphabet_size {
            return Some(self);
        }
        let is_possible = self.alphabet_size.is_power_of_two()
            && self.alphabet_size.is_whole(alphabet_size.stored_bits())
            && alphabet_size.is_whole(self.change().unsigned_abs());
        if !is_possible {
            return None;
        }
        // The sides differ by whole symbols, so both have the same bits to spare.
        let surplus = self.kept() % alphabet_size.stored_bits();
        let removed = self.removed - surplus;
        let inserted = self.inserted - surplus;
        if removed.max(inserted) == 0 {
            return None;
        }
        let pure = self.pure || removed.min(inserted) == 0;
        Some(Self { removed, inserted, pure, alphabet_size })
    }

    /// The bits in a symbol: 1 unless it is [`aligned`](Self::aligned).
    #[inline]
    pub fn symbol_bits(self) -> usize {
        self.alphabet_size.stored_bits()
    }

    /// The size of the alphabet whose symbols it keeps to.
    #[inline]
    pub fn alphabet_size(self) -> AlphabetSize {
        self.alphabet_size
    }

    /// How many bits of the sent word it covers.
    pub fn removed(self) -> usize {
        self.removed
    }

    /// How many bits of the received word it covers.
    pub fn inserted(self) -> usize {
        self.inserted
    }

    /// Whether bits are only deleted or only inserted.
    pub fn is_pure(self) -> bool {
        self.pure
    }

    /// How many bits longer it makes a word.
    pub fn change(self) -> isize {
        self.inserted as isize - self.removed as isize
    }

    /// The larger of its two sides.
    pub fn span(self) -> usize {
        self.removed.max(self.inserted)
    }

    /// Where it can begin in a word of `length` bits. An aligned one has bursts only where a symbol
    /// begins.
    pub fn starts(self, length: usize) -> Range<usize> {
        0..self.fitted(length).map_or(0, |shape| length - shape.removed + 1)
    }

    /// How many bursts it has at one place.
    pub fn patterns(self) -> f64 {
        let fills = |bits: usize| self.alphabet_size.number_of_words(bits);
        if !self.pure {
            return fills(self.inserted);
        }
        let selections = choose(self.symbols_in(self.span()), self.symbols_in(self.kept()));
        selections * fills(self.inserted - self.kept())
    }

    /// How many bursts it has in a word of `length` bits, which bounds its share of the ball.
    pub fn bursts(self, length: usize) -> f64 {
        let Some(shape) = self.fitted(length) else { return 0.0 };
        shape.patterns() * shape.places(length) as f64
    }

    /// How many of its [`starts`](Self::starts) lie where a symbol begins.
    pub(crate) fn places(self, length: usize) -> usize {
        self.starts(length).len().div_ceil(self.alphabet_size.stored_bits())
    }

    #[inline]
    fn symbols_in(self, bits: usize) -> usize {
        self.alphabet_size.symbols_in(bits)
    }

    /// The smaller of its two sides. In a pure shape, so many bits are on both sides.
    fn kept(self) -> usize {
        self.removed.min(self.inserted)
    }

    /// The shape that covers both, which change the length alike.
    pub(crate) fn join(self, other: Self) -> Self {
        let wider = if self.removed >= other.removed { self } else { other };
        let alphabet_size = self.alphabet_size.common_with(other.alphabet_size);
        Self { pure: self.pure && other.pure, alphabet_size, ..wider }
    }

    /// The shape with both sides cut by as many symbols as a word of `length` bits is too short, if
    /// any burst is left.
    pub(crate) fn fitted(self, length: usize) -> Option<Self> {
        let mut shape = self;
        if self.removed > length {
            let excess = self.alphabet_size.round_up(self.removed - length);
            shape.removed -= excess;
            shape.inserted = self.inserted.checked_sub(excess)?;
        }
        (shape.span() > 0).then_some(shape)
    }

    /// The shape as it fits `sent`, and the bits that it removes at `start`.
    fn placed(self, sent: &Bits, start: usize) -> Option<(Self, u128)> {
        let shape = self.fitted(sent.len())?;
        if start > sent.len() - shape.removed || !self.alphabet_size.is_whole(start) {
            return None;
        }
        Some((shape, read_wide(sent, start..start + shape.removed)))
    }

    fn burst(self, start: usize, value: u128) -> Burst {
        Burst { start, removed: self.removed, inserted: self.inserted, value }
    }

    /// What a pure burst leaves of `old`, if `kept` marks the symbols of its longer side that are
    /// on both sides, and `fill` holds those that it adds.
    fn pure_value(self, mut old: u128, kept: u128, mut fill: u128) -> u128 {
        if self.kept() == 0 {
            return fill & low_bits(self.inserted);
        }
        let width = self.alphabet_size.stored_bits();
        let is_deletion = self.change() < 0;
        let mut value = 0;
        let mut written = 0;
        for at in 0..self.symbols_in(self.span()) {
            // A symbol that is not kept is an old one that is lost, or a new one that is written.
            let is_kept = (kept >> at) & 1 == 1;
            let source = if is_kept || is_deletion { &mut old } else { &mut fill };
            if is_kept || !is_deletion {
                value |= (*source & low_bits(width)) << written;
                written += width;
            }
            *source >>= width;
        }
        value
    }

    /// Visits each of its bursts that begins at `start`.
    pub(crate) fn bursts_at(self, sent: &Bits, start: usize, visit: &mut dyn FnMut(Burst)) {
        let Some((shape, old)) = self.placed(sent, start) else { return };
        if !shape.pure || shape.kept() == 0 {
            for_each_fill(self.alphabet_size, shape.inserted, |value| {
                visit(shape.burst(start, value));
            });
            return;
        }
        // Each choice of the kept symbols is a number with a one for each, from the least up.
        let mut kept = low_bits(self.symbols_in(shape.kept()));
        let last = kept << self.symbols_in(shape.span() - shape.kept());
        loop {
            for_each_fill(self.alphabet_size, shape.inserted - shape.kept(), |fill| {
                visit(shape.burst(start, shape.pure_value(old, kept, fill)));
            });
            if kept == last {
                return;
            }
            kept = next_with_as_many_ones(kept);
        }
    }

    /// The bursts that can undo one of these. Bits that were only lost need only be put back among
    /// the others, which in a wide shape is far fewer than all that could stand there.
    pub(crate) fn undoing(self) -> Self {
        let reversed = Self { removed: self.inserted, inserted: self.removed, ..self };
        let any = Self { pure: false, ..reversed };
        if reversed.patterns() < any.patterns() { reversed } else { any }
    }

    /// A random one of its bursts that begins at `start` and changes the word.
    pub(crate) fn sample_at(self, sent: &Bits, start: usize, rng: &mut dyn Rng) -> Option<Burst> {
        let (shape, old) = self.placed(sent, start)?;
        let value = if shape.pure {
            let kept = shape.sample_kept(rng);
            let fill = random_fill(self.alphabet_size, shape.inserted - shape.kept(), rng);
            shape.pure_value(old, kept, fill)
        } else if shape.change() == 0 {
            other_fill(self.alphabet_size, old, shape.inserted, rng)
        } else {
            random_fill(self.alphabet_size, shape.inserted, rng)
        };
        Some(shape.burst(start, value))
    }

    /// Marks the symbols of the longer side that a pure burst keeps. Every choice is equally
    /// likely, since each symbol is kept with the chance of those still wanted among those still to
    /// come.
    fn sample_kept(self, rng: &mut dyn Rng) -> u128 {
        let symbols = self.symbols_in(self.span());
        let mut wanted = self.symbols_in(self.kept());
        let mut kept = 0;
        for at in 0..symbols {
            if wanted > 0 && rng.random_range(at..symbols) - at < wanted {
                kept |= 1 << at;
                wanted -= 1;
            }
        }
        kept
    }

    /// One of its bursts that turns `sent` into `received`, if there is one.
    ///
    /// Stripping what two words share at their ends keeps one a subsequence of the other, so the
    /// smallest burst between them decides.
    #[inline]
    pub(crate) fn explain(self, sent: &Bits, received: &Bits) -> Option<Burst> {
        let burst = match self.alphabet_size {
            AlphabetSize::BITS => Burst::between(sent, received),
            larger => Burst::between_symbols(sent, received, larger),
        };
        burst.filter(|burst| self.covers(burst, sent))
    }

    #[inline]
    fn covers(self, burst: &Burst, sent: &Bits) -> bool {
        burst.removed <= self.removed
            && (!self.pure || burst.is_pure(sent, self.alphabet_size))
            && is_fill(self.alphabet_size, burst.value, burst.inserted)
    }
}

/// The next larger number with as many ones as `number`, which is not 0.
#[inline]
fn next_with_as_many_ones(number: u128) -> u128 {
    // The highest one of the lowest run moves up by one place, and the others go to the bottom.
    let lowest_one = number & number.wrapping_neg();
    let carried = number + lowest_one;
    let others = ((number ^ carried) >> 2) >> number.trailing_zeros();
    carried | others
}
