//! The cells of a table's row, and what they hold.

use crate::bases;

/// What may stand between two cells. Where nothing else decides, a later one is preferred.
pub(super) const DELIMITERS: [char; 4] = ['|', '\t', ';', ','];

/// A cell with this many bases or digits is a strand, and no name or number.
pub(super) const LEAST_LONG: usize = 16;

/// Fewer bases than this spell too many ordinary words.
const LEAST_BASES: usize = 4;

pub(in crate::files) fn cells(line: &str, delimiter: char) -> Vec<String> {
    if !line.contains('"') {
        return line.split(delimiter).map(|cell| cell.trim().into()).collect();
    }
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .delimiter(delimiter as u8)
        .buffer_capacity(512)
        .from_reader(line.as_bytes());
    let row = reader.records().next().and_then(Result::ok).unwrap_or_default();
    row.iter().map(|cell| cell.trim().into()).collect()
}

/// Whether `line` ends inside a quoted cell, which then goes on in the next line.
pub(super) fn has_open_quote(line: &str) -> bool {
    let mut is_open = false;
    // A quote opens a cell only at its start, or as the second of a doubled quote.
    let mut can_open = true;
    for found in line.chars() {
        let is_quote = found == '"' && (is_open || can_open);
        is_open ^= is_quote;
        can_open = is_quote || DELIMITERS.contains(&found);
    }
    is_open
}

/// How many cells are not empty.
pub(super) fn filled(row: &[String]) -> usize {
    row.iter().filter(|cell| !cell.is_empty()).count()
}

/// The characters in `cell`, without the spaces that may group them.
pub(super) fn length(cell: &str) -> usize {
    cell.chars().filter(|found| !found.is_whitespace()).count()
}

/// Whether `cell` holds bases. A long one may also have a few other characters, such as a
/// supplier's `/5Phos/`. That strand is then refused, where otherwise another column would be read.
pub(super) fn has_bases(cell: &str) -> bool {
    let bases = cell.bytes().filter(|found| b"ACGTUNacgtun".contains(found)).count();
    if bases >= LEAST_LONG {
        return 4 * bases >= 3 * length(cell);
    }
    bases >= LEAST_BASES && bases == length(cell)
}

fn is_digits(cell: &str) -> bool {
    let digits = cell.strip_prefix("0x").unwrap_or(cell);
    digits.chars().all(|found| found.is_ascii_hexdigit() || found.is_whitespace())
}

/// Whether `cell` holds a long word of bits or of hexadecimal digits.
pub(super) fn has_digits(cell: &str) -> bool {
    is_digits(cell) && length(cell) >= LEAST_LONG
}

pub(super) fn has_long_word(cell: &str) -> bool {
    has_digits(cell) || has_bases(cell) && length(cell) >= LEAST_LONG
}

/// Whether `cell` holds bases or digits and nothing else.
pub(super) fn is_pure_word(cell: &str) -> bool {
    has_digits(cell) || has_bases(cell) && bases::parse(cell).is_ok()
}

/// Whether `text` has a letter that no word has, in any alphabet.
pub(super) fn is_prose(text: &str) -> bool {
    let is_foreign = |found: char| {
        found.is_alphabetic() && !found.is_ascii_hexdigit() && !"gGtTnNxX".contains(found)
    };
    bases::parse(text).is_err() && text.contains(is_foreign)
}

/// Whether `row` has a strand as one of its cells, and is not one word whose symbols stand in
/// groups.
pub(super) fn is_table_row(row: &[String]) -> bool {
    let Some(strand) = row.iter().find(|cell| has_long_word(cell)) else { return false };
    if filled(row) == 1 {
        return false;
    }
    if has_bases(strand) {
        return row.iter().any(|cell| bases::parse(cell).is_err());
    }
    row.iter().any(|cell| is_prose(cell))
}
