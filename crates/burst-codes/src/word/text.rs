//! Words as text.

use super::{Bits, Word};
use crate::error::{Expected, ParseError};
use alloc::string::String;

/// Whether `found` may stand between the symbols of a word, and means nothing.
pub(super) fn is_grouping(found: char) -> bool {
    found.is_whitespace() || ",;_\"'[](){}".contains(found)
}

/// Reads a word. White space, commas, semicolons, underscores, quotes and brackets may group its
/// bits.
///
/// ```
/// use burst_codes::{format_word, parse_word};
///
/// assert_eq!(format_word(&parse_word("(0, 1, 1) 10_01")?), "0111001");
/// assert_eq!(parse_word("012").unwrap_err().to_string(), "column 3: expected 0 or 1, found '2'");
/// # Ok::<(), burst_codes::ParseError>(())
/// ```
pub fn parse_word(text: &str) -> Result<Word, ParseError> {
    let mut word = Word::new();
    // Bits are gathered in a machine word, which is much faster than appending each.
    let mut pending = 0;
    let mut count = 0;
    for (found, column) in text.chars().zip(1..) {
        match found {
            '0' | '1' => {
                pending |= u64::from(found == '1') << count;
                count += 1;
            }
            _ if is_grouping(found) => {}
            _ => {
                let expected = Expected::Text("0 or 1");
                return Err(ParseError { column, found: Some(found), expected });
            }
        }
        if count == 64 {
            burst_bits::append_int(&mut word, pending, count);
            pending = 0;
            count = 0;
        }
    }
    burst_bits::append_int(&mut word, pending, count);
    Ok(word)
}

/// Writes a word as zeros and ones, first bit first.
pub fn format_word(bits: &Bits) -> String {
    bits.iter().by_vals().map(|bit| if bit { '1' } else { '0' }).collect()
}
