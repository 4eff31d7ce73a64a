//! Words whose symbols have several bits.

use super::text::is_grouping;
use super::{Bits, Word, numbers};
use crate::alphabet_size::AlphabetSize;
use crate::error::{Expected, ParseError};
use alloc::string::String;
use alloc::vec::Vec;

/// The symbols of a word, as numbers. A symbol's first bit is its highest, and bits that fill no
/// symbol at the end are left out.
///
/// ```
/// use burst_codes::{parse_word, symbols};
///
/// assert!(symbols(&parse_word("10 01 11")?, 2).eq([2, 1, 3]));
/// # Ok::<(), burst_codes::ParseError>(())
/// ```
///
/// # Panics
///
/// If `symbol_bits` is not from 1 to 8.
pub fn symbols(
    word: &Bits,
    symbol_bits: usize,
) -> impl DoubleEndedIterator<Item = u8> + ExactSizeIterator {
    AlphabetSize::of_bits(symbol_bits).expect("a symbol has 1 to 8 bits").unpack(word)
}

/// A way to write a word's [`symbols`].
///
/// ```
/// use burst_codes::{Alphabet, AlphabetSize, format_word};
///
/// let read = Alphabet::Dna.parse("ACgt N")?;
/// assert_eq!(format_word(read.word()), "0001101100");
/// assert_eq!(read.unknown(), [4]);
/// assert_eq!(Alphabet::Hex.format(&read.word()[..8]), "1b");
///
/// let ternary = Alphabet::of_size(AlphabetSize::new(3)?);
/// assert_eq!(format_word(ternary.parse("201")?.word()), "100001");
/// let error = ternary.parse("203").unwrap_err();
/// assert_eq!(error.to_string(), "column 3: expected a digit from 0 to 2, found '3'");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Alphabet {
    /// `0` and `1`.
    #[default]
    Bits,
    /// The bases `A`, `C`, `G` and `T` are 0 to 3. `U` reads as `T`, and `N` or another ambiguity
    /// code of IUPAC as an unknown base.
    Dna,
    /// One hexadecimal digit.
    Hex,
    /// Two hexadecimal digits.
    Bytes,
    /// The decimal numbers below this size. In an alphabet of up to 10, a symbol is one digit, and
    /// a word may have its digits all apart or in groups. In a larger alphabet, symbols are written
    /// with spaces between them, and read with spaces or commas.
    Numbers(AlphabetSize),
}

/// A word as it was read, in which some symbols may be unknown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    word: Word,
    alphabet_size: AlphabetSize,
    unknown: Vec<usize>,
}

/// A word of bits, all of them known.
impl From<Word> for Reading {
    fn from(word: Word) -> Self {
        Self { word, alphabet_size: AlphabetSize::BITS, unknown: Vec::new() }
    }
}

impl Reading {
    /// The word, with 0 for each unknown symbol.
    pub fn word(&self) -> &Bits {
        &self.word
    }

    /// Which symbols are unknown, counted from 0.
    pub fn unknown(&self) -> &[usize] {
        &self.unknown
    }

    pub(crate) fn alphabet_size(&self) -> AlphabetSize {
        self.alphabet_size
    }
}

/// The letters that an alphabet is written in. A symbol is one letter, or for bytes two.
struct Letters {
    in_order: &'static [u8],
    /// How many letters there are.
    size: AlphabetSize,
    /// What an error calls them.
    description: &'static str,
}

/// The codes of IUPAC that stand for more than one base.
const AMBIGUOUS_BASES: &str = "NRYSWKMBDHV";

impl Alphabet {
    /// The alphabet of the numbers below `size`. For two symbols that is [`Bits`](Self::Bits).
    pub fn of_size(size: AlphabetSize) -> Self {
        if size == AlphabetSize::BITS { Self::Bits } else { Self::Numbers(size) }
    }

    /// The number of its symbols.
    pub fn size(self) -> AlphabetSize {
        match self {
            Self::Bits => AlphabetSize::BITS,
            Self::Dna => AlphabetSize::BASES,
            Self::Hex => const { AlphabetSize::of_bits(4).unwrap() },
            Self::Bytes => const { AlphabetSize::of_bits(8).unwrap() },
            Self::Numbers(size) => size,
        }
    }

    /// The bits in a symbol.
    pub fn symbol_bits(self) -> usize {
        self.size().stored_bits()
    }

    /// The letters of an alphabet that is not written in numbers.
    fn letters(self) -> Letters {
        match self {
            Self::Bits | Self::Numbers(_) => {
                Letters { in_order: b"01", size: self.size(), description: "0 or 1" }
            }
            Self::Dna => {
                Letters { in_order: b"ACGT", size: self.size(), description: "A, C, G, T or N" }
            }
            Self::Hex | Self::Bytes => Letters {
                in_order: b"0123456789abcdef",
                size: Self::Hex.size(),
                description: "a hexadecimal digit",
            },
        }
    }

    /// Writes the whole symbols of `word`.
    pub fn format(self, word: &Bits) -> String {
        if let Self::Numbers(size) = self {
            return numbers::format(size, word);
        }
        let letters = self.letters();
        let whole = self.size().round_down(word.len());
        let values = letters.size.unpack(&word[..whole]);
        values.map(|value| char::from(letters.in_order[usize::from(value)])).collect()
    }

    /// Reads a word in either letter case. It may be grouped as for
    /// [`parse_word`](crate::parse_word), and hexadecimal groups may begin with `0x`.
    pub fn parse(self, text: &str) -> Result<Reading, ParseError> {
        if let Self::Numbers(alphabet_size) = self {
            let word = numbers::parse(alphabet_size, text)?;
            return Ok(Reading { word, alphabet_size, unknown: Vec::new() });
        }
        let Letters { size, description, .. } = self.letters();
        let mut word = Word::new();
        let mut unknown = Vec::new();
        // The characters of the current group, up to and with the one that was just found.
        let mut in_group = 0;
        for (found, column) in text.chars().zip(1..) {
            in_group += 1;
            if let Some(value) = self.value_of(found) {
                size.push(&mut word, value);
            } else if is_grouping(found) {
                self.check_group_end(&word, column, Some(found))?;
                in_group = 0;
            } else if self == Self::Dna && AMBIGUOUS_BASES.contains(found.to_ascii_uppercase()) {
                unknown.push(size.symbols_in(word.len()));
                size.push(&mut word, 0);
            } else if in_group == 2 && self.completes_hex_prefix(&word, found) {
                // The 0 of "0x" was taken for a digit.
                word.truncate(word.len() - size.stored_bits());
            } else {
                let expected = Expected::Text(description);
                return Err(ParseError { column, found: Some(found), expected });
            }
        }
        self.check_group_end(&word, text.chars().count() + 1, None)?;
        Ok(Reading { word, alphabet_size: self.size(), unknown })
    }

    /// The number that `found` stands for, if it is a letter in either case.
    fn value_of(self, found: char) -> Option<u8> {
        let is_uracil = self == Self::Dna && found.eq_ignore_ascii_case(&'U');
        let letter = if is_uracil { 'T' } else { found };
        let mut letters = self.letters().in_order.iter();
        let value = letters.position(|&known| char::from(known).eq_ignore_ascii_case(&letter))?;
        Some(value as u8)
    }

    /// Whether `found` is the x of "0x", given that `word` ends with the character before it.
    fn completes_hex_prefix(self, word: &Bits, found: char) -> bool {
        matches!(self, Self::Hex | Self::Bytes)
            && found.eq_ignore_ascii_case(&'x')
            && word[word.len() - self.letters().size.stored_bits()..].not_any()
    }

    /// Refuses a group that ends inside a byte, since a lost digit would shift all that follows.
    fn check_group_end(
        self,
        word: &Bits,
        column: usize,
        found: Option<char>,
    ) -> Result<(), ParseError> {
        if !self.size().is_whole(word.len()) {
            let expected = Expected::Text("the second digit of a byte");
            return Err(ParseError { column, found, expected });
        }
        Ok(())
    }
}
