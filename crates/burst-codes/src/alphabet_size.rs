//! The number of symbols in an alphabet, and how words store those symbols.

use burst_bits::{self as kernels, Bits, Word};
use core::fmt;
use core::num::NonZeroU8;

/// The number q of symbols that a word is made of: 2, 4, 8, … or 256.
///
/// A word is always stored as bits, and its length is counted in bits. This type converts between
/// those bits and the word's symbols, which are the numbers below q. An
/// [`Alphabet`](crate::Alphabet) also has a way to write each symbol as text.
///
/// ```
/// use burst_codes::{Alphabet, AlphabetSize, parse_word};
///
/// let bases = Alphabet::Dna.size();
/// assert_eq!(bases, AlphabetSize::from_bits(2)?);
/// assert_eq!(bases.q(), 4);
/// assert_eq!(bases.bits_for(150), 300);
/// assert!(bases.unpack(&parse_word("10 01 11")?).eq([2, 1, 3]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AlphabetSize {
    /// This is q − 1, which fits a byte for every q.
    largest_symbol: NonZeroU8,
}

impl AlphabetSize {
    /// The size of the alphabet whose symbols are 0 and 1.
    pub const BITS: Self = Self::of_bits(1).unwrap();

    /// The size of the alphabet of DNA.
    pub(crate) const BASES: Self = Self::of_bits(2).unwrap();

    /// A symbol is handled as a byte, so it has at most this many bits.
    pub(crate) const MOST_BITS: usize = u8::BITS as usize;

    /// The size whose symbols are all the values of so many `bits`, if those are 1 to 8.
    /// [`from_bits`](Self::from_bits) is the same with an error.
    #[inline]
    pub(crate) const fn of_bits(bits: usize) -> Option<Self> {
        if bits > Self::MOST_BITS {
            return None;
        }
        match NonZeroU8::new(((1_usize << bits) - 1) as u8) {
            Some(largest_symbol) => Some(Self { largest_symbol }),
            None => None,
        }
    }

    /// The number q of different symbols.
    #[inline]
    pub fn q(self) -> usize {
        usize::from(self.largest_symbol.get()) + 1
    }

    /// The bits that one symbol takes in a word, which are ⌈log₂ q⌉.
    #[inline]
    pub fn stored_bits(self) -> usize {
        self.largest_symbol.ilog2() as usize + 1
    }

    /// The information in one random symbol, which is log₂ q bits. It is exact if q is a power of
    /// two.
    #[inline]
    pub fn information(self) -> f64 {
        if self.q().is_power_of_two() {
            return self.stored_bits() as f64;
        }
        libm::log2(self.q() as f64)
    }

    /// How many whole symbols so many `bits` of a word hold.
    #[inline]
    pub fn symbols_in(self, bits: usize) -> usize {
        bits / self.stored_bits()
    }

    /// How many bits of a word so many `symbols` take. A result that is too large is `usize::MAX`,
    /// which every check of a length refuses.
    #[inline]
    pub fn bits_for(self, symbols: usize) -> usize {
        symbols.saturating_mul(self.stored_bits())
    }

    /// Whether so many `bits` are a whole number of symbols.
    #[inline]
    pub(crate) fn is_whole(self, bits: usize) -> bool {
        bits.is_multiple_of(self.stored_bits())
    }

    /// The bits of the whole symbols among so many `bits`.
    #[inline]
    pub(crate) fn round_down(self, bits: usize) -> usize {
        bits - bits % self.stored_bits()
    }

    /// The fewest bits that are whole symbols and no fewer than `bits`.
    #[inline]
    pub(crate) fn round_up(self, bits: usize) -> usize {
        bits.next_multiple_of(self.stored_bits())
    }

    /// How many different words have the length `bits`, which is a whole number of symbols.
    pub(crate) fn number_of_words(self, bits: usize) -> f64 {
        libm::exp2(self.symbols_in(bits) as f64 * self.information())
    }

    /// The largest size whose symbols make up both those of this size and those of `other`.
    pub(crate) fn common_with(self, other: Self) -> Self {
        if self == other {
            return self;
        }
        let bits = num_integer::gcd(self.stored_bits(), other.stored_bits());
        Self::of_bits(bits).expect("a divisor of 1 to 8 is from 1 to 8")
    }

    /// The symbols of `word`. A symbol's first bit is its highest, and bits that fill no symbol at
    /// the end are left out.
    #[inline]
    pub fn unpack(self, word: &Bits) -> impl DoubleEndedIterator<Item = u8> + ExactSizeIterator {
        let width = self.stored_bits();
        (0..self.symbols_in(word.len())).map(
            #[inline(always)]
            move |index| {
                let stored = kernels::read_int(word, index * width..(index + 1) * width);
                self.reversed(stored as u8)
            },
        )
    }

    /// Appends `symbol` to `word`, as [`unpack`](Self::unpack) reads it.
    #[inline]
    pub(crate) fn push(self, word: &mut Word, symbol: u8) {
        kernels::append_int(word, self.reversed(symbol).into(), self.stored_bits());
    }

    /// The stored bits of `symbol` in the opposite order. The kernels take a number's lowest bit
    /// first, so this turns a symbol into their number, and their number into the symbol.
    #[inline]
    pub(crate) fn reversed(self, symbol: u8) -> u8 {
        symbol.reverse_bits() >> (Self::MOST_BITS - self.stored_bits())
    }
}

impl fmt::Debug for AlphabetSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("AlphabetSize").field(&self.q()).finish()
    }
}
