//! Symbols that are written as decimal numbers.

use super::text::is_grouping;
use super::{Bits, Word};
use crate::alphabet_size::AlphabetSize;
use crate::error::{Expected, ParseError};
use alloc::string::{String, ToString};
use alloc::vec::Vec;

const DECIMAL: u32 = 10;

/// Whether each symbol is one digit, so that nothing need stand between two of them.
fn has_single_digits(size: AlphabetSize) -> bool {
    size.q() <= DECIMAL as usize
}

pub(super) fn format(size: AlphabetSize, word: &Bits) -> String {
    let numbers: Vec<String> = size.unpack(word).map(|symbol| symbol.to_string()).collect();
    numbers.join(if has_single_digits(size) { "" } else { " " })
}

pub(super) fn parse(size: AlphabetSize, text: &str) -> Result<Word, ParseError> {
    let largest = size.q() - 1;
    let expected = if has_single_digits(size) {
        Expected::Digit { largest }
    } else {
        Expected::Number { largest }
    };
    let mut word = Word::new();
    let mut characters = text.chars().zip(1..).peekable();
    while let Some((first, column)) = characters.next() {
        if is_grouping(first) {
            continue;
        }
        let error = ParseError { column, found: Some(first), expected };
        let mut number = first.to_digit(DECIMAL).ok_or(error)?;
        while !has_single_digits(size)
            && let Some(digit) = characters.peek().and_then(|(next, _)| next.to_digit(DECIMAL))
        {
            number = number.saturating_mul(DECIMAL).saturating_add(digit);
            characters.next();
        }
        if number as usize > largest {
            return Err(error);
        }
        size.push(&mut word, number as u8);
    }
    Ok(word)
}
