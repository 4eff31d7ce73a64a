//! Which cells of a row make its word.
//!
//! A word stands in one column, or is spread over several in *pieces*, which are single symbols or
//! groups of them. The other columns are *labels*, such as names and row numbers.

use super::cell::is_numeric;
use super::heading::{is_about_words, is_index, rank};
use super::table::{Delimiter, Table, cell, counts_up};
use crate::files::sheet::prefer;
use crate::files::unclear::unclear;
use std::io;

/// With fewer rows, a column of symbols too often counts up by chance.
const FEWEST_NUMBERED_ROWS: usize = 3;

/// The cells of a row that hold its word.
pub(super) enum Cells {
    Column(usize),
    /// The word is in pieces, in all columns but these.
    AllBut(Vec<usize>),
    /// The list is a single row, and each cell is a word.
    Each,
}

/// How a list is to be read.
pub(super) struct Layout {
    /// The row of the first word.
    pub(super) start: usize,
    pub(super) cells: Cells,
    /// What was decided, if another reading is possible.
    pub(super) note: Option<String>,
}

impl Layout {
    /// The layout that the cells and their headings suggest.
    pub(super) fn find(table: &Table) -> io::Result<Self> {
        let start = table.start();
        let heading = start.checked_sub(1).map(|row| &table.rows[row][..]);
        let heading = heading.filter(|row| table.is_as_wide(row) || is_after_index(row));
        Columns { table, start, heading: heading.unwrap_or_default() }.layout()
    }

    /// The layout for the column that the user has named by its heading, or by its number from 1.
    pub(super) fn for_column(table: &Table, wanted: &str) -> io::Result<Self> {
        let layout = |start, column| Self { start, cells: Cells::Column(column), note: None };
        let name = wanted.trim().to_lowercase();
        let missing = || io::Error::other(format!("the list has no column {wanted:?}"));
        if let Ok(number) = name.parse::<usize>() {
            if !(1..=table.typical.len()).contains(&number) {
                return Err(missing());
            }
            return Ok(layout(table.start(), number - 1));
        }
        for (row, cells) in table.rows.iter().enumerate() {
            if let Some(column) = cells.iter().position(|cell| cell.to_lowercase() == name) {
                return Ok(layout(row + 1, column));
            }
        }
        Err(missing())
    }
}

/// Whether `heading` leaves its first cell empty, as pandas does above the row numbers.
fn is_after_index(heading: &[String]) -> bool {
    cell(heading, 0).is_empty() && !cell(heading, 1).is_empty()
}

/// The columns of a table, from the row `start` down.
struct Columns<'a> {
    table: &'a Table,
    start: usize,
    /// It is empty if there is none.
    heading: &'a [String],
}

impl Columns<'_> {
    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.table.rows[self.start..].iter().map(move |row| cell(row, column))
    }

    fn height(&self) -> usize {
        self.table.rows.len() - self.start
    }

    /// Whether `column` has a heading, or something in at least half of its cells.
    fn is_filled(&self, column: usize) -> bool {
        let has_content = |cell: &&str| cell.contains(char::is_alphanumeric);
        has_content(&cell(self.heading, column))
            || 2 * self.cells(column).filter(has_content).count() >= self.height()
    }

    /// Whether at least half of the cells of `column` have `least` symbols or more.
    fn has_symbols(&self, column: usize, least: usize) -> bool {
        let count = self.cells(column).filter(|cell| self.table.symbols_in(cell) >= least).count();
        count > 0 && 2 * count >= self.height()
    }

    fn has_words(&self, column: usize) -> bool {
        self.has_symbols(column, 2)
    }

    fn counts_rows(&self, column: usize) -> bool {
        self.height() > 1 && counts_up(self.cells(column))
    }

    /// Whether `column` is a label by its heading, or since it counts further than symbols can.
    fn is_label(&self, column: usize) -> bool {
        let heading = cell(self.heading, column);
        let passes_alphabet = || self.cells(column).any(|cell| self.table.symbols_in(cell) != 1);
        is_about_words(heading)
            || column == 0 && is_after_index(self.heading)
            || is_index(heading) && (self.counts_rows(column) || !self.has_words(column))
            || self.counts_rows(column) && passes_alphabet()
    }

    /// Whether `column` has names. A single wrong letter among letters is a damaged symbol.
    fn has_names(&self, column: usize) -> bool {
        let is_name = |cell: &str| {
            let is_long_enough = cell.len() > 1 || is_numeric(self.table.alphabet);
            cell.contains(char::is_alphabetic) && is_long_enough
        };
        !self.has_symbols(column, 1) && self.cells(column).any(is_name)
    }

    fn with(&self, cells: Cells, note: Option<String>) -> Layout {
        Layout { start: self.start, cells, note }
    }

    fn layout(&self) -> io::Result<Layout> {
        let typical = &self.table.typical;
        let filled: Vec<usize> =
            (0..typical.len()).filter(|&column| self.is_filled(column)).collect();
        if filled.len() == 1 {
            // A second cell in any row then makes its word too long, and is not overlooked.
            return Ok(self.with(Cells::AllBut(Vec::new()), None));
        }
        let mut kept = filled.clone();
        kept.retain(|&column| !self.is_label(column));
        let Some(first) = kept.iter().position(|&column| self.has_symbols(column, 1)) else {
            // The errors in the likeliest column will tell what is wrong.
            let by_heading = self.best_by_heading(filled).first().copied();
            let column = by_heading.filter(|&column| rank(cell(self.heading, column)).is_some());
            return Ok(self.with(Cells::Column(column.unwrap_or(self.table.main_column)), None));
        };
        let names = kept[..first].iter().take_while(|&&column| self.has_names(column)).count();
        let pieces = &kept[names..];
        let labels = filled.into_iter().filter(|column| !pieces.contains(column)).collect();

        if !pieces.iter().any(|&column| self.has_words(column)) {
            return Ok(self.with(Cells::AllBut(labels), self.note_on_symbols(pieces[0])));
        }
        if pieces.len() > 1 && self.heading.is_empty() {
            let sizes: Vec<usize> =
                pieces.iter().map(|&column| self.table.symbols_in(&typical[column])).collect();
            if self.height() == 1 && labels.is_empty() && sizes.iter().all(|&size| size > 1) {
                let note = format!("the only row is taken as {} words", pieces.len());
                return Ok(self.with(Cells::Each, Some(note)));
            }
            if self.are_groups(pieces, &sizes) {
                let note = format!("the {} groups in a line are taken as one word", pieces.len());
                return Ok(self.with(Cells::AllBut(labels), Some(note)));
            }
        }
        self.one_of(kept)
    }

    /// Whether `pieces`, which have these `sizes`, are a word that is written in groups. Those have
    /// spaces between them, and only the last may be shorter.
    fn are_groups(&self, pieces: &[usize], sizes: &[usize]) -> bool {
        let [full @ .., last] = sizes else { return false };
        self.table.delimiter == Delimiter::Spaces
            && pieces.iter().all(|&column| self.has_symbols(column, 1))
            && full.iter().all(|size| *size == full[0] && size >= last)
    }

    /// A note if the row or the column of the first symbols may number the others.
    fn note_on_symbols(&self, first_column: usize) -> Option<String> {
        if self.table.delimiter == Delimiter::Spaces {
            return None;
        }
        let first_row = &self.table.rows[self.start];
        let has_numbered_rows =
            self.height() >= FEWEST_NUMBERED_ROWS && self.counts_rows(first_column);
        let has_numbered_columns = self.heading.is_empty()
            && first_row.len() >= FEWEST_NUMBERED_ROWS
            && counts_up(first_row.iter().map(String::as_str));
        if has_numbered_rows {
            return Some(
                "the first column counts up, but is taken as symbols; if it numbers the rows, give \
                 it the heading \"index\""
                    .into(),
            );
        }
        has_numbered_columns.then(|| "the first row counts up, but is taken as a word".into())
    }

    /// Those of `columns` whose heading is most surely that of the words.
    fn best_by_heading(&self, mut columns: Vec<usize>) -> Vec<usize> {
        let rank_of = |column: usize| rank(cell(self.heading, column));
        let best = columns.iter().filter_map(|&column| rank_of(column)).min();
        columns.retain(|&column| rank_of(column) == best);
        columns
    }

    /// The layout for the one of `columns` that holds the words.
    fn one_of(&self, columns: Vec<usize>) -> io::Result<Layout> {
        let is_headed = |column: usize| rank(cell(self.heading, column)).is_some();
        let mut candidates = columns.clone();
        // A column with such a heading is meant even if its words are faulty.
        prefer(&mut candidates, is_headed);
        prefer(&mut candidates, |column| self.has_words(column));
        // A primer is the same in all rows.
        prefer(&mut candidates, |column| {
            self.cells(column).any(|own| own != self.table.typical[column])
        });
        let candidates = self.best_by_heading(candidates);
        let column = candidates[0];
        if let Some(&other) = candidates.get(1) {
            return Err(unclear(format!(
                "the columns {} and {} could each be the one with the words",
                self.name_of(column),
                self.name_of(other)
            )));
        }
        let is_rival = |&other: &usize| {
            let least = if is_headed(column) { 2 } else { 1 };
            other != column && self.has_symbols(other, least) && !self.counts_rows(other)
        };
        let note = columns.into_iter().find(is_rival).map(|other| {
            let (column, other) = (self.name_of(column), self.name_of(other));
            format!("the words are taken from the column {column}, and not from {other}")
        });
        Ok(self.with(Cells::Column(column), note))
    }

    /// `column` for a message: its heading, or else its number.
    fn name_of(&self, column: usize) -> String {
        match cell(self.heading, column) {
            "" => (column + 1).to_string(),
            heading => format!("{heading:?}"),
        }
    }
}
