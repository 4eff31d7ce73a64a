//! Words whose symbols have several bits.

use super::{Bits, Word};
use crate::error::ParseError;
use alloc::string::String;
use alloc::vec::Vec;
use burst_bits as kernels;

/// The symbols of a word, as numbers. A symbol's first bit is its highest, and bits that fill no symbol
/// at the end are left out.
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

pub(crate) fn push_symbol(word: &mut Word, symbol: u8, symbol_bits: usize) {
    kernels::append_int(word, (symbol.reverse_bits() >> (8 - symbol_bits)).into(), symbol_bits);
}

/// A way to write a word's [`symbols`].
///
/// ```
/// use burst_codes::{Alphabet, format_word};
///
/// let read = Alphabet::Dna.parse("ACgt N")?;
/// assert_eq!((format_word(read.word()).as_str(), read.unknown()), ("0001101100", &[4][..]));
/// assert_eq!(Alphabet::Hex.format(&read.word()[..8]), "1b");
/// # Ok::<(), burst_codes::ParseError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Alphabet {
    /// `0` and `1`.
    #[default]
    Bits,
    /// The bases `A`, `C`, `G` and `T` are 0 to 3. `U` reads as `T`, and `N` or another ambiguity code
    /// of IUPAC as an unknown base.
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

    /// The letters in their order, the bits in one, and what an error calls them.
    fn letters(self) -> (&'static [u8], usize, &'static str) {
        match self {
            Self::Bits => (b"01", 1, "0 or 1"),
            Self::Dna => (b"ACGT", 2, "A, C, G, T or N"),
            Self::Hex | Self::Bytes => (b"0123456789abcdef", 4, "a hexadecimal digit"),
        }
    }

    /// Writes the whole symbols of `word`.
    pub fn format(self, word: &Bits) -> String {
        let ((letters, width, _), whole) =
            (self.letters(), word.len() - word.len() % self.symbol_bits());
        symbols(&word[..whole], width)
            .map(|symbol| char::from(letters[usize::from(symbol)]))
            .collect()
    }

    /// Reads a word in either letter case. It may be grouped as for [`parse_word`](crate::parse_word), and
    /// hexadecimal groups may begin with `0x`.
    pub fn parse(self, text: &str) -> Result<Reading, ParseError> {
        let ((letters, width, expected), symbol_bits) = (self.letters(), self.symbol_bits());
        let (mut word, mut unknown, mut in_group) = (Word::new(), Vec::new(), 0);
        // A byte that has lost a digit would shift all that follows.
        let check_group = |word: &Word, column, found| match word.len() % symbol_bits {
            0 => Ok(()),
            _ => Err(ParseError { column, found, expected: "the second digit of a byte" }),
        };
        for (found, column) in text.chars().zip(1..) {
            let letter = if self == Self::Dna && "uU".contains(found) { 'T' } else { found };
            in_group += 1;
            if let Some(value) =
                letters.iter().position(|known| char::from(*known).eq_ignore_ascii_case(&letter))
            {
                push_symbol(&mut word, value as u8, width);
            } else if super::text::is_grouping(found) {
                check_group(&word, column, Some(found))?;
                in_group = 0;
            } else if self == Self::Dna && "NRYSWKMBDHV".contains(found.to_ascii_uppercase()) {
                unknown.push(word.len() / width);
                push_symbol(&mut word, 0, width);
            } else if width == 4
                && in_group == 2
                && "xX".contains(found)
                && word[word.len() - 4..].not_any()
            {
                word.truncate(word.len() - 4);
            } else {
                return Err(ParseError { column, found: Some(found), expected });
            }
        }
        check_group(&word, text.chars().count() + 1, None)?;
        Ok(Reading { word, symbol_bits, unknown })
    }
}
