//! The rows of a list, and those among them that hold no word.

use super::cell::symbols_in;
use crate::files::lines::{Lines, without_comment};
use crate::files::sheet::{Row, Rows, is_row_of_totals};
use crate::files::unclear::placed;
use burst_codes::Alphabet;
use std::fmt::Display;
use std::io;

/// The layout is worked out from at most so many rows, and about so many bytes.
const MOST_SAMPLED_ROWS: usize = 512;
const MOST_SAMPLED_BYTES: usize = 1 << 20;

/// `error`, which came while the next of `lines` was being read.
pub(super) fn at_next_line(lines: &Lines, error: &io::Error) -> io::Error {
    placed(format_args!("line {}", lines.number + 1), error)
}

pub(super) fn at_line(line: u64, cause: impl Display) -> io::Error {
    io::Error::other(format!("line {line}: {cause}"))
}

/// The first character of the next line that is neither blank nor a comment. That line is read
/// again next.
pub(super) fn peek(lines: &mut Lines) -> io::Result<Option<char>> {
    let line = lines.next_used().map_err(|error| at_next_line(lines, &error))?;
    let Some(line) = line else { return Ok(None) };
    let first = line.trim_start().chars().next();
    lines.give_back(line);
    Ok(first)
}

/// Whether `row` has nothing of a word: it is a rule, a bracket, or a spreadsheet's `sep=;`.
pub(super) fn is_markup(row: &Row) -> bool {
    let text = row.text.trim().trim_matches('"');
    let is_sign = |found: char| found.is_whitespace() || "[](){}|,;:-=+`\"".contains(found);
    text.chars().all(is_sign) || text.starts_with("sep=")
}

/// Whether `row` begins with a word such as `Total`, and has numbers and no other text after that.
/// Those numbers could pass for symbols.
pub(super) fn has_totals(row: &Row) -> bool {
    let mut tokens = row.text.split(|found: char| !found.is_alphanumeric() && found != '.');
    let Some(label) = tokens.find(|token| !token.is_empty()) else { return false };
    is_row_of_totals(&[label.into()])
        && tokens.all(|token| token.is_empty() || token.parse::<f64>().is_ok())
}

/// `row` without its comment. A `#` that no word comes before may be part of a heading.
fn uncommented(mut row: Row, alphabet: Alphabet) -> Row {
    let bare = without_comment(&row.text);
    let mut tokens = bare.split(|found: char| !found.is_alphanumeric());
    if bare.len() < row.text.len() && tokens.any(|token| symbols_in(token, alphabet) > 0) {
        row.text.truncate(bare.len());
    }
    row
}

/// The rest of `lines` as rows.
pub(super) fn rows_of(
    lines: &mut Lines,
    alphabet: Alphabet,
) -> impl Iterator<Item = io::Result<Row>> {
    std::iter::from_fn(move || {
        let row = Rows::default().next(lines).map_err(|error| at_next_line(lines, &error));
        Some(row.transpose()?.map(|row| uncommented(row, alphabet)))
    })
}

/// The first of `rows`, from which the layout is worked out.
pub(super) fn sample_of(rows: &mut impl Iterator<Item = io::Result<Row>>) -> io::Result<Vec<Row>> {
    let mut sample = Vec::new();
    let mut bytes = 0;
    // A single row would pass for the whole list.
    while sample.len() < MOST_SAMPLED_ROWS
        && (bytes < MOST_SAMPLED_BYTES || sample.len() == 1)
        && let Some(row) = rows.next().transpose()?
    {
        bytes += row.text.len();
        sample.push(row);
    }
    Ok(sample)
}
