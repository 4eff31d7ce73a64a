//! Telling a title or a row of column names from a damaged word. In doubt it is a word.

use super::cells::Spelling;
use burst_codes::AlphabetSize;
use std::collections::HashSet;

/// What programs write where a value is missing, or for a truth value that is not read as a bit.
const PLACEHOLDERS: [&str; 18] = [
    "na", "n/a", "nan", "inf", "nil", "none", "null", "err", "error", "fail", "failed", "missing",
    "yes", "no", "wahr", "falsch", "vrai", "faux",
];

/// Whether `token` could be symbols with some of them misread or replaced.
fn is_like_symbols(token: &str, spelling: Spelling) -> bool {
    let length = token.chars().count();
    let digits = token.chars().filter(|&found| spelling.is_digit(found)).count();
    let is_date_or_time = token.matches(['-', '/', ':', '.']).count() >= 2
        && token.contains(|found| ('2'..='9').contains(&found));
    let is_misread = length >= 2 && token.chars().all(|found| "01OoIl".contains(found));
    let others: HashSet<char> = token.chars().filter(|&found| !spelling.is_digit(found)).collect();
    let is_masked = length >= 3 && others.len() == 1;
    let is_spelt = token.to_lowercase().replace("true", "").replace("false", "").is_empty();
    is_misread || is_masked || is_spelt || digits >= 2 && 2 * digits > length && !is_date_or_time
}

/// Whether `text` is a name that a value was printed under.
pub(super) fn is_name(text: &str, spelling: Spelling) -> bool {
    let is_in_name = |found: char| found.is_alphanumeric() || "_.".contains(found);
    text.starts_with(char::is_alphabetic)
        && text.chars().all(is_in_name)
        && !is_like_symbols(text, spelling)
}

fn cells(line: &str) -> Vec<&str> {
    let quoted = |found: char| found.is_whitespace() || "\"'".contains(found);
    line.split([',', ';', '\t']).map(|cell| cell.trim_matches(quoted)).collect()
}

fn counts_from(first: usize, cells: &[&str]) -> bool {
    cells.iter().zip(first..).all(|(cell, number)| cell.parse() == Ok(number))
}

/// Whether the cells count up from 0 or 1, further than one damaged symbol could.
fn counts_up(cells: &[&str], spelling: Spelling) -> bool {
    let passes_alphabet_twice = |first: usize| first + cells.len() >= spelling.0.q() + 2;
    [0, 1].into_iter().any(|first| passes_alphabet_twice(first) && counts_from(first, cells))
}

/// Whether `line` is an empty cell and then 0, 1, 2 and so on, which is how pandas heads a table
/// with numbered rows. In a large alphabet that would pass for a word.
pub(super) fn numbers_columns_after_index(line: &str) -> bool {
    const LEAST_COLUMNS: usize = 3;
    matches!(&cells(line)[..], ["", names @ ..] if names.len() >= LEAST_COLUMNS && counts_from(0, names))
}

/// Whether `line` heads a table whose first column numbers the rows. Those numbers would pass for
/// symbols.
pub(super) fn has_index_column(line: &str, spelling: Spelling) -> bool {
    let is_index = |name: &str| {
        ["index", "idx", "id", "row", "nr"].iter().any(|known| known.eq_ignore_ascii_case(name))
    };
    match &cells(line)[..] {
        ["", names @ ..] => names.len() >= 2 && names.iter().all(|name| !name.is_empty()),
        [first, _, ..] => is_index(first),
        // That is how pandas prints a frame: the names stand over the columns, and none over the
        // numbers.
        _ => {
            line.starts_with("   ")
                && line.trim().contains("  ")
                && line
                    .split_whitespace()
                    .all(|name| is_name(name, spelling) || name.parse::<u32>().is_ok())
        }
    }
}

/// Whether `line`, which is no word, can be skipped.
pub(super) fn is_heading(line: &str, spelling: Spelling) -> bool {
    let cells: Vec<&str> = cells(line).into_iter().filter(|cell| !cell.is_empty()).collect();
    let tokens: Vec<&str> = line
        .split(|found: char| found.is_whitespace() || ",;\"'()[]{}=".contains(found))
        .filter(|token| !token.is_empty())
        .collect();
    let is_placeholder = |text: &&str| {
        PLACEHOLDERS.iter().any(|known| {
            known.eq_ignore_ascii_case(text.trim_end_matches(|found: char| {
                ":!".contains(found) || found.is_ascii_digit() && text.contains(':')
            }))
        })
    };
    let is_value = |cell: &&str| spelling.is_value(cell) || is_placeholder(cell);
    if counts_up(&cells, spelling) || counts_up(&tokens, spelling) {
        return true;
    }
    if line.contains(|found: char| found.is_control() && found != '\t')
        || cells.iter().any(is_value)
        || tokens.first().is_some_and(is_placeholder)
    {
        return false;
    }
    let are_names = |names: &[&str]| {
        let is_column = |name: &&str| name.starts_with(char::is_alphabetic) && !is_value(name);
        // A long word has columns such as `b101`, but it has others too. In a larger alphabet, most
        // numbered columns would look like its symbols, so they are held against bits there too.
        let is_like_bits = |name: &str| is_like_symbols(name, Spelling(AlphabetSize::BITS));
        let like_bits = names.iter().filter(|name| name.split(' ').any(is_like_bits)).count();
        names.len() >= 2
            && names.iter().all(is_column)
            && 2 * like_bits < names.len()
            && names.iter().collect::<HashSet<_>>().len() == names.len()
    };
    let has_prose =
        tokens.iter().any(|token| token.chars().filter(|found| found.is_alphabetic()).count() >= 3);
    let values = tokens.iter().filter(|token| spelling.is_value(token)).count();
    are_names(&cells)
        || are_names(&tokens)
        || has_prose && values <= 1 && !tokens.iter().any(|token| is_like_symbols(token, spelling))
}
