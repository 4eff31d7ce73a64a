//! Working out from the first rows of a table which column holds the strands, and where the rows
//! of strands begin.
//!
//! What the cells hold decides. The heading only chooses among columns that could all be the one.

use super::cells::{
    DELIMITERS, LEAST_LONG, cells, filled, has_bases, has_digits, is_prose, is_pure_word, length,
};
use super::heading::{Rank, rank};
use crate::files::unclear::unclear;
use std::io;

/// Primers and barcodes have at most about this many bases, and the strands of a pool have more.
const LONGEST_PRIMER: usize = 40;

/// How a table is to be read.
pub(super) struct Layout {
    /// Counted from 0.
    pub(super) column: usize,
    /// The row of the headings.
    pub(super) heading: Option<usize>,
    /// The row of the first strand, which may be damaged or missing.
    pub(super) start: usize,
    pub(super) warning: Option<io::Error>,
}

/// The first rows of what may be a table.
pub(super) struct Table {
    pub(super) delimiter: char,
    pub(super) rows: Vec<Vec<String>>,
    /// Whether a cell holds a strand. Digits count only in a table without bases.
    has_strand: fn(&str) -> bool,
}

/// The delimiter that sets the most letters of words free, and else the commonest.
fn delimiter_of(lines: &[&str]) -> char {
    let declared = lines.first().and_then(|line| line.trim_matches('"').strip_prefix("sep="));
    if let Some(delimiter) = declared.and_then(|rest| rest.chars().next()).filter(char::is_ascii) {
        return delimiter;
    }
    let score = |&delimiter: &char| {
        let all_cells = lines.iter().flat_map(|line| cells(line, delimiter));
        let letters: usize =
            all_cells.filter(|cell| is_pure_word(cell)).map(|cell| cell.len()).sum();
        let counts = lines.iter().map(|line| line.matches(delimiter).count());
        (letters, counts.clone().filter(|&count| count > 0).count(), counts.sum::<usize>())
    };
    DELIMITERS.into_iter().max_by_key(score).unwrap_or(',')
}

/// Keeps only the `columns` that pass `test`, unless none does.
pub(in crate::files) fn prefer(columns: &mut Vec<usize>, test: impl Fn(usize) -> bool) {
    if columns.iter().any(|&column| test(column)) {
        columns.retain(|&column| test(column));
    }
}

impl Table {
    pub(super) fn new(lines: &[&str]) -> Self {
        let delimiter = delimiter_of(lines);
        let rows: Vec<_> = lines.iter().map(|line| cells(line, delimiter)).collect();
        let is_dna = rows.iter().flatten().any(|cell| has_bases(cell));
        Self { delimiter, rows, has_strand: if is_dna { has_bases } else { has_digits } }
    }

    fn cell(&self, row: usize, column: usize) -> &str {
        self.rows[row].get(column).map_or("", String::as_str)
    }

    fn columns(&self) -> std::ops::Range<usize> {
        0..self.rows.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// The length of the longest strand in `row`, or 0.
    fn longest_in(&self, row: usize) -> usize {
        let strands = self.rows[row].iter().filter(|cell| (self.has_strand)(cell));
        strands.map(|cell| length(cell)).max().unwrap_or(0)
    }

    /// The rows that hold strands. Rows above the heading that only give primers are not among
    /// them.
    pub(super) fn strand_rows(&self) -> Vec<usize> {
        let mut rows: Vec<usize> =
            (0..self.rows.len()).filter(|&row| self.longest_in(row) > 0).collect();
        let Some(long) = rows.iter().position(|&row| self.longest_in(row) > LONGEST_PRIMER) else {
            return rows;
        };
        if long > 0 {
            let mut between = rows[long - 1] + 1..rows[long];
            let columns = self.holding_strands(&rows[long..]);
            if between.any(|row| self.best_rank(row, &columns).is_some()) {
                rows.drain(..long);
            }
        }
        rows
    }

    /// The columns that hold a strand in at least half of `rows`.
    fn holding_strands(&self, rows: &[usize]) -> Vec<usize> {
        let count =
            |column| rows.iter().filter(|&&row| (self.has_strand)(self.cell(row, column))).count();
        self.columns().filter(|&column| 2 * count(column) >= rows.len().max(1)).collect()
    }

    fn best_rank(&self, row: usize, columns: &[usize]) -> Option<Rank> {
        columns.iter().filter_map(|&column| rank(self.cell(row, column))).min()
    }

    /// The row above `first`, which has a strand, that gives one of `columns` a known heading.
    fn known_heading(&self, first: usize, columns: &[usize]) -> Option<usize> {
        // Above a table of several columns, a single cell is a title.
        let least_cells = filled(&self.rows[first]).min(2);
        let rows = (0..first).rev().filter(|&row| filled(&self.rows[row]) >= least_cells);
        let ranked = rows.filter_map(|row| Some((self.best_rank(row, columns)?, row)));
        // A row that is wider than the table is more likely a title with a comma in it.
        let is_wider = |row: usize| filled(&self.rows[row]) > self.rows[first].len();
        ranked.min_by_key(|&(rank, row)| (is_wider(row), rank)).map(|(_, row)| row)
    }

    /// Of the `columns` that hold strands in `rows`, those that hold no primers or barcodes.
    fn without_primers(&self, mut columns: Vec<usize>, rows: &[usize]) -> Vec<usize> {
        let cells_of = |column| rows.iter().map(move |&row| self.cell(row, column));
        let longest = |column| cells_of(column).map(length).max().unwrap_or(0);
        let greatest = columns.iter().map(|&column| longest(column)).max().unwrap_or(0);
        if greatest > LONGEST_PRIMER {
            prefer(&mut columns, |column| longest(column) > LONGEST_PRIMER.min(greatest / 2));
        }
        // All strands have the same primer.
        prefer(&mut columns, |column| {
            cells_of(column).any(|cell| cell != self.cell(rows[0], column))
        });
        columns
    }

    /// `column` for a message: its heading, or else its number.
    fn name_of(&self, heading: Option<usize>, column: usize) -> String {
        match heading.map(|row| self.cell(row, column)) {
            Some(name) if !name.is_empty() => format!("{name:?}"),
            _ => (column + 1).to_string(),
        }
    }

    /// Whether further rows could not change the column. So typed rows are answered as they come.
    pub(super) fn is_settled(&self) -> bool {
        let rows = self.strand_rows();
        let Some(&first) = rows.first() else { return false };
        let holding = self.holding_strands(&rows);
        let [column] = self.without_primers(holding, &rows)[..] else { return false };
        if self.rows[first].len() == 1 {
            return true;
        }
        let all: Vec<usize> = self.columns().collect();
        match self.known_heading(first, &all) {
            Some(row) => self.best_rank(row, &all) == self.best_rank(row, &[column]),
            None => self.longest_in(first) > LONGEST_PRIMER,
        }
    }

    /// The layout, unless the lines are no table.
    pub(super) fn layout(&self) -> io::Result<Option<Layout>> {
        let rows = self.strand_rows();
        let holding = self.holding_strands(&rows);
        if holding.is_empty() {
            return Ok(self.by_heading_alone(&self.columns().collect::<Vec<_>>()));
        }
        let first = rows[0];
        let heading = self.known_heading(first, &holding);
        // Without a heading, a few bases may be a name, and a title may be a damaged read.
        let is_lone = filled(&self.rows[first]) == 1;
        if heading.is_none() && (self.longest_in(first) < LEAST_LONG || is_lone && first > 0) {
            return Ok(self.by_heading_alone(&self.columns().collect::<Vec<_>>()));
        }
        let rank_of = |column| heading.and_then(|row| rank(self.cell(row, column)));
        let candidates = self.without_primers(holding.clone(), &rows);
        let best = heading.and_then(|row| self.best_rank(row, &candidates));
        let mut tied = candidates.iter().copied().filter(|&column| rank_of(column) == best);
        let column = tied.next().unwrap_or(candidates[0]);

        let mut layout = self.around(column, first);
        let name = |column| self.name_of(layout.heading, column);
        let differs = |other: &usize| {
            rows.iter().any(|&row| self.cell(row, *other) != self.cell(row, column))
        };
        if let Some(other) = tied.find(differs) {
            return Err(unclear(format!(
                "the columns {} and {} could each be the one with the strands",
                name(column),
                name(other)
            )));
        }
        // Another column is worth a word if its contents or its heading would have done too.
        let is_rival = |other: &usize| {
            let has_better_heading =
                rank_of(*other).is_some_and(|rank| rank < best.unwrap_or(Rank::Attached));
            has_better_heading
                || candidates.contains(other) && rank_of(*other) != Some(Rank::Attached)
        };
        if let Some(other) = holding.into_iter().filter(differs).find(is_rival) {
            layout.warning = Some(unclear(format!(
                "the strands are taken from the column {}, though the column {} could hold them too",
                name(column),
                name(other)
            )));
        }
        Ok(Some(layout))
    }

    /// The layout for `column`, whose first good strand is in the row `first`.
    fn around(&self, column: usize, first: usize) -> Layout {
        if let Some(row) = self.known_heading(first, &[column]) {
            return Layout { column, heading: Some(row), start: row + 1, warning: None };
        }
        // A row that is not as wide as the table is a title.
        let least_cells = filled(&self.rows[first]).min(2);
        let top = (0..first)
            .find(|&row| filled(&self.rows[row]) >= least_cells && self.rows[row].len() > column);
        let Some(top) = top else {
            return Layout { column, heading: None, start: first, warning: None };
        };
        let is_heading = |&row: &usize| {
            let cell = self.cell(row, column);
            cell.starts_with(char::is_alphabetic) && is_prose(cell)
        };
        let Some(row) = (top..first).rfind(is_heading) else {
            return Layout { column, heading: None, start: top, warning: None };
        };
        let warning = io::Error::other(format!(
            "{:?} is taken as the heading of the strands, and not as a damaged strand",
            self.cell(row, column)
        ));
        Layout { column, heading: Some(row), start: row + 1, warning: Some(warning) }
    }

    /// The layout of a table whose words are too short to be told by their looks, if one of
    /// `columns` has a known heading.
    fn by_heading_alone(&self, columns: &[usize]) -> Option<Layout> {
        let above_strands = self.strand_rows().first().copied().unwrap_or(self.rows.len());
        (0..above_strands).find_map(|row| {
            let ranks =
                columns.iter().filter_map(|&column| Some((rank(self.cell(row, column))?, column)));
            let (_, column) = ranks.min()?;
            // A title has the headings below it.
            let is_title = row + 1 < self.rows.len() && is_prose(self.cell(row + 1, column));
            let layout = Layout { column, heading: Some(row), start: row + 1, warning: None };
            (!is_title).then_some(layout)
        })
    }

    /// The layout for the column that the user has named by its heading, or by its number from 1.
    pub(super) fn layout_for(&self, wanted: &str) -> io::Result<Layout> {
        let name = wanted.trim().to_lowercase();
        let number = name.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        if let Some(column) = number.filter(|column| self.columns().contains(column)) {
            let has_strand = |&row: &usize| (self.has_strand)(self.cell(row, column));
            if let Some(first) = self.strand_rows().into_iter().find(has_strand) {
                return Ok(self.around(column, first));
            }
            let last = self.rows.len() - 1;
            return Ok(self
                .by_heading_alone(&[column])
                .unwrap_or_else(|| self.around(column, last)));
        }
        for (row, cells) in self.rows.iter().enumerate().filter(|_| number.is_none()) {
            if let Some(column) = cells.iter().position(|cell| cell.to_lowercase() == name) {
                return Ok(Layout { column, heading: Some(row), start: row + 1, warning: None });
            }
        }
        Err(io::Error::other(format!("the sheet has no column {wanted:?}")))
    }
}
