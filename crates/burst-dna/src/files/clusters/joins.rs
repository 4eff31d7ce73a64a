//! Two files that were joined, where the first lacked its last line feed.

use super::line::{Content, Line, NUMBER_SHAPE, Words, shape_of};
use super::separator::{Form, Separator};
use burst_codes::Alphabet;

/// A heading is sought among this many bytes at the end of a line.
const LONGEST_HEADING: usize = 200;

/// Where the sign or the digits that `text` ends in begin.
fn start_of_run(text: &str, is_in_run: impl Fn(char) -> bool) -> Option<usize> {
    let start = text.trim_end_matches(is_in_run).len();
    (start < text.len()).then_some(start)
}

/// Where the signs that `text` begins with end, or else where those that it ends in begin.
fn edge_of_rule(text: &str, is_sign: fn(char) -> bool) -> Option<usize> {
    if text.starts_with(is_sign) {
        return text.find(|found| !is_sign(found));
    }
    start_of_run(text, is_sign)
}

/// Where a heading of `shape` begins in `text`, after some other text.
fn start_of_heading(text: &str, shape: &str) -> Option<usize> {
    let first = shape.chars().next()?;
    // Nearly every line is a read, and has neither a digit nor a sign.
    if text.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return None;
    }
    let earliest = text.len().saturating_sub(LONGEST_HEADING).max(1);
    let starts = text
        .char_indices()
        .filter(|&(at, found)| at >= earliest && found.eq_ignore_ascii_case(&first));
    starts.map(|(at, _)| at).find(|&at| shape_of(&text[at..]) == shape)
}

/// The two lines in `line`, if it is a read and a separator that have run together.
pub(super) fn split(line: &Line, form: &Form, words: Words) -> Option<[Line; 2]> {
    let text = line.text.trim_end();
    let is_numbered =
        form.separator == Separator::Count || form.shape.as_deref() == Some(NUMBER_SHAPE);
    let at = match (form.separator, &form.shape) {
        _ if is_numbered && words.alphabet != Alphabet::Dna => return None,
        _ if is_numbered => start_of_run(text, |found| found.is_ascii_digit())?,
        (Separator::Equals, _) => edge_of_rule(text, |found| found == '=')?,
        (Separator::Rule, _) => edge_of_rule(text, |found| found.is_ascii_punctuation())?,
        (Separator::Heading, Some(shape)) => start_of_heading(text, shape)?,
        (Separator::Heading, None) => text.find('#')?,
        _ => return None,
    };
    let (front, back) = text.split_at(at);
    // A comment that follows a read has a space before it.
    if front.ends_with(char::is_whitespace) || front.contains('#') {
        return None;
    }
    let parts = [front, back].map(|part| words.line(line.number, part.into()));
    let is_read = |part: &Line| {
        matches!(part.content, Content::Reads { .. }) && words.alphabet.parse(&part.text).is_ok()
    };
    let has_read = parts.iter().any(is_read);
    (has_read && parts.iter().any(|part| form.is_separator(part))).then_some(parts)
}
