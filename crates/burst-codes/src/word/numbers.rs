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

/// Tells digits that are written in groups, as in `201 102 2`, from numbers with something between
/// them, as in `2, 10, 1`. In the second, 10 is a wrong symbol and not two right ones.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
pub struct DigitGroups {
    /// Whether a group so far has had a single digit.
    has_single: bool,
    /// Where the first group of several digits begins.
    first_of_several: Option<usize>,
}

impl DigitGroups {
    /// Notes the word's next group, which begins at `column`. Only the last group may be a single
    /// digit, unless all are. Otherwise this gives the column of the first longer one.
    pub fn add(&mut self, digits: usize, column: usize) -> Result<(), usize> {
        if digits > 1 {
            self.first_of_several.get_or_insert(column);
        }
        if self.has_single
            && let Some(column) = self.first_of_several
        {
            return Err(column);
        }
        self.has_single |= digits == 1;
        Ok(())
    }
}

/// Passes unless `text`, which has only digits and what groups them, has a number among its digits.
fn check_groups(text: &str, largest: usize) -> Result<(), ParseError> {
    let mut groups = DigitGroups::default();
    let mut column = 1;
    for group in text.split(is_grouping) {
        if !group.is_empty() {
            groups.add(group.len(), column).map_err(|column| ParseError {
                column,
                found: text.chars().nth(column - 1),
                expected: Expected::LoneDigit { largest },
            })?;
        }
        column += group.len() + 1;
    }
    Ok(())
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
    if has_single_digits(size) {
        check_groups(text, largest)?;
    }
    Ok(word)
}
