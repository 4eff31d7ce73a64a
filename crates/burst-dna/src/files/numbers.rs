//! Alphabets whose symbols may take several digits, and so have something between them.

use burst_codes::{Alphabet, AlphabetSize};

/// Up to this size, each symbol of an alphabet of numbers is one digit.
const DECIMAL: usize = 10;

/// Whether the symbols of `alphabet` are numbers with spaces or commas between them.
pub fn has_spaced_numbers(alphabet: Alphabet) -> bool {
    matches!(alphabet, Alphabet::Numbers(size) if size.q() > DECIMAL)
}

/// Whether `found` may stand in a symbol of the alphabet of the numbers below `size`.
#[inline]
pub(super) fn is_digit_of(size: AlphabetSize, found: char) -> bool {
    found.is_digit(size.q().min(DECIMAL) as u32)
}

/// The runs of digits in `text`, whatever stands between them.
pub(super) fn numbers_in(text: &str) -> impl Iterator<Item = &str> {
    text.split(|found: char| !found.is_ascii_digit()).filter(|number| !number.is_empty())
}
