//! What one cell or token stands for.

use crate::files::numbers::{has_spaced_numbers, is_digit_of};
use burst_codes::{Alphabet, AlphabetSize, Word, kernels, parse_word};

/// How the symbols of an alphabet of numbers are spelled. Bits are such an alphabet.
#[derive(Clone, Copy)]
pub(in crate::files) struct Spelling(pub(in crate::files) AlphabetSize);

impl Spelling {
    #[inline]
    pub(super) fn is_digit(self, found: char) -> bool {
        is_digit_of(self.0, found)
    }

    /// Whether a token is one symbol, however many digits it has.
    pub(super) fn is_spaced(self) -> bool {
        has_spaced_numbers(Alphabet::of_size(self.0))
    }

    /// What a symbol must be, for an error.
    pub(super) fn expected(self) -> String {
        match self.0.q() - 1 {
            1 => "0 or 1".into(),
            largest if self.is_spaced() => format!("a number from 0 to {largest}"),
            largest => format!("a digit from 0 to {largest}"),
        }
    }

    /// What the symbols are called in an error.
    pub(super) fn unit(self) -> &'static str {
        if self.0 == AlphabetSize::BITS { "bits" } else { "symbols" }
    }

    /// Whether `token` spells one symbol or several.
    pub(super) fn is_value(self, token: &str) -> bool {
        self.append(token, &mut Word::new()).is_some()
    }

    /// Appends the symbols that `token` spells, if it does, and returns their number.
    #[inline]
    pub(in crate::files) fn append(self, token: &str, word: &mut Word) -> Option<usize> {
        if self.0 != AlphabetSize::BITS {
            let symbols = self.symbols_of(token)?;
            kernels::append(word, &symbols);
            return Some(self.0.symbols_in(symbols.len()));
        }
        let bits = bits_of(token)?;
        match bits {
            "0" | "1" => word.push(bits == "1"),
            _ => kernels::append(word, &parse_word(bits).ok()?),
        }
        Some(bits.len())
    }

    /// The symbols that `token` spells: `1021`, or one symbol as `17.0` or `1.700e+01`.
    fn symbols_of(self, token: &str) -> Option<Word> {
        if !token.starts_with(|found: char| found.is_ascii_digit()) {
            return None;
        }
        if !token.contains('.') {
            return Some(Alphabet::Numbers(self.0).parse(token).ok()?.word().to_bitvec());
        }
        let value: f64 = token.parse().ok()?;
        let symbol = value as u8;
        if f64::from(symbol) != value {
            return None;
        }
        self.0.pack([symbol])
    }
}

#[inline]
fn is_bit(found: char) -> bool {
    matches!(found, '0' | '1')
}

/// The bits that `token` spells: `1011`, `0b1011`, `1.0`, `1.000e+00` or `True`.
#[inline]
fn bits_of(token: &str) -> Option<&str> {
    let digits = token.strip_prefix("0b").or(token.strip_prefix("0B")).unwrap_or(token);
    if !digits.is_empty() && digits.chars().all(is_bit) {
        return Some(digits);
    }
    if let Some(bit) = ["false", "true"].iter().position(|name| name.eq_ignore_ascii_case(token)) {
        return Some(["0", "1"][bit]);
    }
    // `1011.0` and `1.011E+03` are words that a spreadsheet took for numbers, and may have lost
    // bits.
    let (mantissa, exponent) = token.split_once(['e', 'E']).unwrap_or((token, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let is_zeros = |text: &str| text.chars().all(|digit| digit == '0');
    let exponent = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let is_exact = is_zeros(fraction) && !exponent.is_empty() && is_zeros(exponent);
    Some(whole).filter(|whole| is_exact && matches!(*whole, "0" | "1"))
}
