//! Words whose symbols have several bits.

use super::text::is_grouping;
use super::{Bits, Word};
use crate::error::ParseError;
use alloc::string::String;
use alloc::vec::Vec;
use burst_bits as kernels;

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
    assert!((1..=8).contains(&symbol_bits), "a symbol has 1 to 8 bits");
    (0..word.len() / symbol_bits).map(move |index| {
        let bits = kernels::read_int(word, index * symbol_bits..(index + 1) * symbol_bits);
        (bits as u8).reverse_bits() >> (8 - symbol_bits)
    })
}

/// Appends the lowest `symbol_bits` bits of `symbol`, the highest of them first.
pub(crate) fn push_symbol(word: &mut Word, symbol: u8, symbol_bits: usize) {
    kernels::append_int(word, (symbol.reverse_bits() >> (8 - symbol_bits)).into(), symbol_bits);
}

/// A way to write a word's [`symbols`].
///
/// ```
/// use burst_codes::{Alphabet, format_word};
///
/// let read = Alphabet::Dna.parse("ACgt N")?;
/// assert_eq!(format_word(read.word()), "0001101100");
/// assert_eq!(read.unknown(), [4]);
/// assert_eq!(Alphabet::Hex.format(&read.word()[..8]), "1b");
/// # Ok::<(), burst_codes::ParseError>(())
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
}

/// A word as it was read, in which some symbols may be unknown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    word: Word,
    symbol_bits: usize,
    unknown: Vec<usize>,
}

/// A word of bits, all of them known.
impl From<Word> for Reading {
    fn from(word: Word) -> Self {
        Self { word, symbol_bits: 1, unknown: Vec::new() }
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

    pub(crate) fn symbol_bits(&self) -> usize {
        self.symbol_bits
    }
}

/// The letters that an alphabet is written in. A symbol is one letter, or for bytes two.
struct Letters {
    in_order: &'static [u8],
    /// The bits in a letter.
    width: usize,
    /// What an error calls them.
    description: &'static str,
}

/// The codes of IUPAC that stand for more than one base.
const AMBIGUOUS_BASES: &str = "NRYSWKMBDHV";

impl Alphabet {
    /// The bits in a symbol.
    pub fn symbol_bits(self) -> usize {
        match self {
            Self::Bits => 1,
            Self::Dna => 2,
            Self::Hex => 4,
            Self::Bytes => 8,
        }
    }

    fn letters(self) -> Letters {
        match self {
            Self::Bits => Letters { in_order: b"01", width: 1, description: "0 or 1" },
            Self::Dna => Letters { in_order: b"ACGT", width: 2, description: "A, C, G, T or N" },
            Self::Hex | Self::Bytes => Letters {
                in_order: b"0123456789abcdef",
                width: 4,
                description: "a hexadecimal digit",
            },
        }
    }

    /// Writes the whole symbols of `word`.
    pub fn format(self, word: &Bits) -> String {
        let letters = self.letters();
        let whole = word.len() - word.len() % self.symbol_bits();
        let values = symbols(&word[..whole], letters.width);
        values.map(|value| char::from(letters.in_order[usize::from(value)])).collect()
    }

    /// Reads a word in either letter case. It may be grouped as for
    /// [`parse_word`](crate::parse_word), and hexadecimal groups may begin with `0x`.
    pub fn parse(self, text: &str) -> Result<Reading, ParseError> {
        let Letters { width, description, .. } = self.letters();
        let mut word = Word::new();
        let mut unknown = Vec::new();
        // The characters of the current group, up to and with the one that was just found.
        let mut in_group = 0;
        for (found, column) in text.chars().zip(1..) {
            in_group += 1;
            if let Some(value) = self.value_of(found) {
                push_symbol(&mut word, value, width);
            } else if is_grouping(found) {
                self.check_group_end(&word, column, Some(found))?;
                in_group = 0;
            } else if self == Self::Dna && AMBIGUOUS_BASES.contains(found.to_ascii_uppercase()) {
                unknown.push(word.len() / width);
                push_symbol(&mut word, 0, width);
            } else if in_group == 2 && self.completes_hex_prefix(&word, found) {
                // The 0 of "0x" was taken for a digit.
                word.truncate(word.len() - width);
            } else {
                return Err(ParseError { column, found: Some(found), expected: description });
            }
        }
        self.check_group_end(&word, text.chars().count() + 1, None)?;
        Ok(Reading { word, symbol_bits: self.symbol_bits(), unknown })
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
            && word[word.len() - self.letters().width..].not_any()
    }

    /// Refuses a group that ends inside a byte, since a lost digit would shift all that follows.
    fn check_group_end(
        self,
        word: &Bits,
        column: usize,
        found: Option<char>,
    ) -> Result<(), ParseError> {
        if !word.len().is_multiple_of(self.symbol_bits()) {
            return Err(ParseError { column, found, expected: "the second digit of a byte" });
        }
        Ok(())
    }
}
