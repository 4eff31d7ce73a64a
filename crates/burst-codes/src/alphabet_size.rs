//! The number of symbols in an alphabet, and how words store those symbols.

use burst_bits::{self as kernels, Bits, Word};
use core::fmt;
use core::num::NonZeroU8;

/// The number q of different symbols that a word is made of, from 2 to 256.
///
/// A word is always stored as bits, and its length is counted in bits. This type converts between
/// those bits and the word's symbols, which are the numbers below q. Each symbol takes ⌈log₂ q⌉
/// bits, so unless q is a power of two, some patterns of bits are no words. An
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
///
/// let ternary = AlphabetSize::new(3)?;
/// assert_eq!(ternary.pack([2, 0, 1]), Some(parse_word("10 00 01")?));
/// assert!(!ternary.admits(&parse_word("10 01 11")?));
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

    /// The largest alphabet has this many symbols.
    pub(crate) const MOST_SYMBOLS: usize = 1 << Self::MOST_BITS;

    /// The size of `q` symbols, if those are 2 to 256. [`new`](Self::new) is the same with an
    /// error.
    pub(crate) fn of(q: usize) -> Option<Self> {
        let largest_symbol = u8::try_from(q.checked_sub(1)?).ok()?;
        NonZeroU8::new(largest_symbol).map(|largest_symbol| Self { largest_symbol })
    }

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

    /// Whether q is a power of two. Every pattern of bits is then a word.
    #[inline]
    pub fn is_power_of_two(self) -> bool {
        let largest = self.largest_symbol.get();
        largest & largest.wrapping_add(1) == 0
    }

    /// The size whose symbols are all the patterns of the [stored bits](Self::stored_bits).
    #[inline]
    pub(crate) fn rounded_up(self) -> Self {
        Self::of_bits(self.stored_bits()).unwrap_or(self)
    }

    /// The information in one random symbol, which is log₂ q bits. It is exact if q is a power of
    /// two.
    #[inline]
    pub fn information(self) -> f64 {
        if self.is_power_of_two() {
            return self.stored_bits() as f64;
        }
        libm::log2(self.q() as f64)
    }

    /// The information in a random word that is stored in so many `bits`, which is n·log₂ q for n
    /// symbols. A code's redundancy is this, less the bits that its words carry.
    pub fn information_in(self, bits: usize) -> f64 {
        if self.is_power_of_two() {
            return bits as f64;
        }
        self.symbols_in(bits) as f64 * self.information()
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
        libm::pow(self.q() as f64, self.symbols_in(bits) as f64)
    }

    /// The largest size whose symbols make up both those of this size and those of `other`.
    pub(crate) fn common_with(self, other: Self) -> Self {
        if self == other {
            return self;
        }
        let bits = num_integer::gcd(self.stored_bits(), other.stored_bits());
        Self::of_bits(bits).expect("a divisor of 1 to 8 is from 1 to 8")
    }

    /// The alphabet of the words that are over both this alphabet and `other`. A size that is no
    /// power of two rules out some patterns of bits, so it decides.
    pub(crate) fn joint(self, other: Self) -> Self {
        let ruling_out = [self, other].into_iter().filter(|size| !size.is_power_of_two());
        ruling_out.min().unwrap_or_else(|| self.common_with(other))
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

    /// The word of these `symbols`, unless one of them is not below q.
    pub fn pack(self, symbols: impl IntoIterator<Item = u8>) -> Option<Word> {
        let mut word = Word::new();
        for symbol in symbols {
            if !self.has(symbol) {
                return None;
            }
            self.push(&mut word, symbol);
        }
        Some(word)
    }

    /// Whether `symbol` is below q.
    #[inline]
    pub(crate) fn has(self, symbol: u8) -> bool {
        symbol <= self.largest_symbol.get()
    }

    /// Whether each whole symbol of `word` is below q.
    #[inline(always)]
    pub fn admits(self, word: &Bits) -> bool {
        self.is_power_of_two() || self.has_all(word)
    }

    /// This stands apart, so that the codes for bits pay only for the test before it.
    #[inline(never)]
    fn has_all(self, word: &Bits) -> bool {
        self.unpack(word).all(|symbol| self.has(symbol))
    }

    /// The symbol number `index` of `word`, if the word has so many.
    #[inline]
    pub(crate) fn symbol_at(self, word: &Bits, index: usize) -> Option<u8> {
        self.unpack(word.get(self.bits_for(index)..)?).next()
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

    /// Adds the stored bits to the `Debug` text of a channel, under this `name`. The size follows
    /// only if the bits do not tell it.
    pub(crate) fn add_to_debug(self, name: &str, text: &mut fmt::DebugStruct<'_, '_>) {
        text.field(name, &self.stored_bits());
        if !self.is_power_of_two() {
            text.field("q", &self.q());
        }
    }
}

impl fmt::Debug for AlphabetSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("AlphabetSize").field(&self.q()).finish()
    }
}
