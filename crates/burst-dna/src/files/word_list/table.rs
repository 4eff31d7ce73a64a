//! The first rows of a list as a table, and the row in which its words begin.

use super::cell::{symbols_despite_damage, symbols_in};
use super::heading::rank;
use crate::files::sheet::{Row, cells};
use burst_codes::Alphabet;

/// What may stand between two cells. A word with commas may stand in a table with any of the
/// others, so the comma comes last.
const DELIMITERS: [char; 4] = ['\t', '|', ';', ','];

/// What parts the cells of a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Delimiter {
    Sign(char),
    Spaces,
}

impl Delimiter {
    /// The one that most of `rows` have.
    fn of(rows: &[Row]) -> Self {
        let is_usual = |&sign: &char| {
            2 * rows.iter().filter(|row| row.text.trim().contains(sign)).count() > rows.len()
        };
        DELIMITERS.into_iter().find(is_usual).map_or(Self::Spaces, Self::Sign)
    }

    pub(super) fn split(self, text: &str) -> Vec<String> {
        match self {
            Self::Sign(sign) => cells(text, sign),
            Self::Spaces => text.split_whitespace().map(String::from).collect(),
        }
    }
}

/// The later half of `rows`. The earlier may have more titles than words.
fn later_half<T>(rows: &[T]) -> &[T] {
    &rows[rows.len() / 2..]
}

/// The cell of `row` in `column`. A short row has empty ones at its end.
pub(super) fn cell(row: &[String], column: usize) -> &str {
    row.get(column).map_or("", String::as_str)
}

/// Whether `cells` are numbers, each one more than the last.
pub(super) fn counts_up<'a>(cells: impl IntoIterator<Item = &'a str>) -> bool {
    let numbers: Option<Vec<u64>> = cells.into_iter().map(|cell| cell.parse().ok()).collect();
    let is_step = |pair: &[u64]| pair[1].checked_sub(pair[0]) == Some(1);
    numbers.is_some_and(|numbers| numbers.windows(2).all(is_step))
}

/// The first rows of a list. There is at least one.
pub(super) struct Table {
    pub(super) alphabet: Alphabet,
    pub(super) delimiter: Delimiter,
    pub(super) rows: Vec<Vec<String>>,
    /// A row with a usual number of symbols. The others are told from titles by their likeness to
    /// it.
    pub(super) typical: Vec<String>,
    /// The column of the typical row's longest word, or else of its longest cell.
    pub(super) main_column: usize,
}

impl Table {
    pub(super) fn new(rows: &[Row], alphabet: Alphabet) -> Self {
        let delimiter = Delimiter::of(later_half(rows));
        let rows: Vec<Vec<String>> = rows.iter().map(|row| delimiter.split(&row.text)).collect();
        let symbols = |cell: &str| symbols_in(cell, alphabet);
        let mut by_symbols = later_half(&rows).to_vec();
        by_symbols.sort_by_cached_key(|row| row.iter().map(|cell| symbols(cell)).sum::<usize>());
        let typical = by_symbols.swap_remove(by_symbols.len() / 2);
        let size = |&column: &usize| (symbols(&typical[column]), typical[column].len());
        let main_column = (0..typical.len()).max_by_key(size).unwrap_or(0);
        Self { alphabet, delimiter, rows, typical, main_column }
    }

    pub(super) fn symbols_in(&self, cell: &str) -> usize {
        symbols_in(cell, self.alphabet)
    }

    /// The row of the first word, which may be damaged or missing. Titles and headings come before.
    pub(super) fn start(&self) -> usize {
        let is_word_row = |row: &Vec<String>| !self.is_heading(row) && self.is_like_typical(row);
        let first = self.rows.iter().position(is_word_row);
        let above = &self.rows[..first.unwrap_or(self.rows.len())];
        match above.iter().rposition(|row| self.is_heading(row)) {
            Some(heading) => heading + 1,
            None => first.unwrap_or(0),
        }
    }

    /// Whether `row` is surely a heading, with words in all the rows below.
    fn is_heading(&self, row: &[String]) -> bool {
        self.names_words(row) || self.numbers_columns(row)
    }

    /// Whether `row` has a known name for words above the main column.
    pub(super) fn names_words(&self, row: &[String]) -> bool {
        let own = cell(row, self.main_column);
        // The heading `tag` is a word of three bases too.
        let symbols = self.symbols_in(own);
        let may_be_word =
            symbols > 0 && symbols == self.symbols_in(cell(&self.typical, self.main_column));
        // A title may have the same words as a heading, but is not as wide as the table.
        rank(own).is_some() && !may_be_word && self.is_as_wide(row)
    }

    /// Whether `row` has a cell for each column.
    pub(super) fn is_as_wide(&self, row: &[String]) -> bool {
        let filled = |row: &[String]| row.iter().filter(|cell| !cell.is_empty()).count();
        row.len() == self.typical.len() && filled(row) >= filled(&self.typical).min(2)
    }

    /// Whether `row` is 0, 1, 2 and so on, as pandas heads a table, and cannot be a word instead.
    fn numbers_columns(&self, row: &[String]) -> bool {
        let is_after_index = cell(row, 0).is_empty() && !cell(&self.typical, 0).is_empty();
        let numbers = row.get(usize::from(is_after_index)..).unwrap_or_default();
        if cell(numbers, 0) != "0" || !counts_up(numbers.iter().map(String::as_str)) {
            return false;
        }
        let heads_words = self.symbols_in(cell(&self.typical, self.main_column)) > 1;
        is_after_index || heads_words || numbers.len() > self.alphabet.size().q()
    }

    /// Whether `row` is more like the typical row than like a title. In doubt it is, since a
    /// damaged word must get an error and not be skipped.
    fn is_like_typical(&self, row: &[String]) -> bool {
        let symbols = |row: &[String]| -> usize {
            row.iter().map(|cell| symbols_despite_damage(cell, self.alphabet)).sum()
        };
        let has_word = self.symbols_in(cell(row, self.main_column)) > 0;
        let has_letters = row.iter().any(|cell| cell.contains(char::is_alphabetic));
        has_word && row.len() == self.typical.len()
            || 2 * symbols(row) > symbols(&self.typical)
            || !has_letters
    }
}
