//! What a cell of a list holds.

use crate::files::numbers::is_digit_of;
use crate::files::words::Spelling;
use burst_codes::{Alphabet, Word};

/// An error shows at most so many characters of a cell.
const MOST_SHOWN: usize = 48;

/// Whether the symbols of `alphabet` are numbers, and not letters.
pub(super) fn is_numeric(alphabet: Alphabet) -> bool {
    matches!(alphabet, Alphabet::Bits | Alphabet::Numbers(_))
}

/// The symbols in `cell`, which may be none, or else why it has something else.
pub(super) fn parse(cell: &str, alphabet: Alphabet) -> Result<Word, String> {
    // A spreadsheet keeps the leading zeros of `="0101"`.
    let text = cell.strip_prefix("=\"").unwrap_or(cell);
    let cause = match alphabet.parse(text) {
        Ok(reading) => match reading.unknown().first() {
            None => return Ok(reading.word().to_bitvec()),
            Some(at) => format!("base {} is unknown, which only a read's may be", at + 1),
        },
        Err(error) => error.to_string(),
    };
    // Programs also write a symbol as `1.0` or `True`.
    let mut word = Word::new();
    if is_numeric(alphabet) && Spelling(alphabet.size()).append(text, &mut word).is_some() {
        return Ok(word);
    }
    Err(format!("in {}, {cause}", shown(cell)))
}

/// The start of `text` in quotes, for a message.
pub(super) fn shown(text: &str) -> String {
    format!("{:?}", text.trim().chars().take(MOST_SHOWN).collect::<String>())
}

/// The number of symbols in `cell`. It is 0 if the cell has anything else.
pub(super) fn symbols_in(cell: &str, alphabet: Alphabet) -> usize {
    parse(cell, alphabet).map_or(0, |word| alphabet.size().symbols_in(word.len()))
}

/// As [`symbols_in`], but a cell counts also if up to a quarter of its letters and digits are
/// wrong.
pub(super) fn symbols_despite_damage(cell: &str, alphabet: Alphabet) -> usize {
    if let symbols @ 1.. = symbols_in(cell, alphabet) {
        return symbols;
    }
    let belongs = |found: &char| match alphabet {
        Alphabet::Dna => "ACGTUN".contains(found.to_ascii_uppercase()),
        Alphabet::Hex | Alphabet::Bytes => found.is_ascii_hexdigit(),
        _ => is_digit_of(alphabet.size(), *found),
    };
    let characters = || cell.chars().filter(|found| found.is_alphanumeric());
    let right = characters().filter(belongs).count();
    if 4 * right >= 3 * characters().count() { right } else { 0 }
}
