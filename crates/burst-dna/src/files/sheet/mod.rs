//! Order sheets: tables with a column of strands.

mod cells;
mod heading;
mod layout;
mod remarks;

use super::lines::{Lines, is_comment, without_comment};
use super::record::Entry;
use crate::bases;
pub(super) use cells::cells;
use cells::{DELIMITERS, filled, has_open_quote, is_prose, is_pure_word, is_table_row};
use heading::rank;
use layout::Table;
pub(super) use layout::prefer;
pub(super) use remarks::is_row_of_totals;
use remarks::is_row_of_units;
use std::io;

/// The layout is worked out from at most so many rows, rows with strands, and bytes.
const MOST_ROWS: usize = 32;
const MOST_STRAND_ROWS: usize = 8;
const MOST_BYTES: usize = 1 << 20;

/// The most lines that a row with a quoted cell may run over.
const MOST_LINES_IN_ROW: usize = 100;

/// The line that Markdown has above and below a block of code.
const FENCE: &str = "```";

/// A row that has not been split into cells.
pub(super) struct Row {
    /// The line that it begins on.
    pub(super) number: u64,
    pub(super) text: String,
}

impl Row {
    /// Whether it is how a spreadsheet writes an empty row.
    pub(super) fn is_empty(&self) -> bool {
        self.text.trim_matches([',', ';', '\t', ' ']).is_empty()
    }

    /// Whether it is what Markdown puts around a table, or under its heading.
    fn is_markup(&self) -> bool {
        let text = self.text.trim();
        text == FENCE || text.contains("---") && text.chars().all(|found| "|-: ".contains(found))
    }
}

/// Whether a file that begins with `line` may be a sheet. Otherwise it is plain lines.
pub(super) fn may_begin_sheet(line: &str) -> bool {
    let line = without_comment(line);
    let is_sign = |delimiter| {
        let row = cells(line, delimiter);
        // A spreadsheet quotes a lone strand, or puts empty cells beside it.
        let is_lone_strand = filled(&row) == 1
            && row.iter().any(|cell| cells::has_bases(cell) && is_pure_word(cell))
            && bases::parse(line).is_err();
        is_lone_strand || is_table_row(&row) || row.iter().any(|cell| rank(cell).is_some())
    };
    let is_empty_row = line.trim_matches([',', ';', '\t', ' ']).is_empty();
    is_empty_row || line.trim() == FENCE || is_prose(line) || DELIMITERS.into_iter().any(is_sign)
}

/// Reads the rows of a file, without blank lines and comments.
#[derive(Default)]
pub(super) struct Rows {
    /// Whether a heading such as `Oligo #` has come, after which `#1` numbers a row and does not
    /// begin a comment.
    has_number_sign: bool,
}

impl Rows {
    pub(super) fn next(&mut self, lines: &mut Lines) -> io::Result<Option<Row>> {
        let mut text = loop {
            let Some(line) = lines.next()? else { return Ok(None) };
            let is_numbered = line
                .strip_prefix('#')
                .is_some_and(|rest| rest.starts_with(|found: char| found.is_ascii_digit()));
            if self.has_number_sign && is_numbered || !line.trim().is_empty() && !is_comment(&line)
            {
                break line;
            }
        };
        let number = lines.number;
        while has_open_quote(&text) {
            let is_allowed = lines.number - number < MOST_LINES_IN_ROW as u64;
            let Some(more) = lines.next()?.filter(|_| is_allowed) else {
                return Err(io::Error::other(format!("the quote in line {number} is not closed")));
            };
            text = text + "\n" + &more;
            lines.check_length(text.len())?;
        }
        Ok(Some(Row { number, text }))
    }

    /// The first rows, up to where they settle the layout.
    pub(super) fn first(&mut self, lines: &mut Lines) -> io::Result<Vec<Row>> {
        let mut rows: Vec<Row> = Vec::new();
        while let Some(row) = self.next(lines)? {
            let first_cell = row.text.split(DELIMITERS).next().unwrap_or_default();
            self.has_number_sign |= first_cell.trim_end_matches('"').ends_with('#');
            let is_plain_word = !row.text.contains(DELIMITERS) && !may_begin_sheet(&row.text);
            rows.push(row);
            let bytes: usize = rows.iter().map(|row| row.text.len()).sum();
            if is_plain_word || rows.len() == MOST_ROWS || bytes > MOST_BYTES {
                break;
            }
            let table = table_of(&rows);
            if table.is_settled() || table.strand_rows().len() == MOST_STRAND_ROWS {
                break;
            }
        }
        Ok(rows)
    }
}

fn table_of(rows: &[Row]) -> Table {
    // A comment could hide a strand at the end of a row. A `#` may also stand in a heading.
    let texts: Vec<&str> = rows
        .iter()
        .map(|row| match without_comment(&row.text) {
            bare if bare.split(DELIMITERS).any(|cell| is_pure_word(cell.trim())) => bare,
            _ => &row.text,
        })
        .collect();
    Table::new(&texts)
}

/// Where a sheet has its strands.
pub(super) struct Sheet {
    delimiter: char,
    column: usize,
    /// The cells of the heading, which comes again where two sheets were joined.
    heading: Option<Vec<String>>,
    /// Whether the next row stands just under the heading.
    is_under_heading: bool,
}

impl Sheet {
    /// The sheet that begins with `rows`, if they are one. It then removes the titles and the
    /// heading from them. `column` is the user's choice.
    pub(super) fn find(
        rows: &mut Vec<Row>,
        column: Option<&str>,
        warnings: &mut Vec<io::Error>,
    ) -> io::Result<Option<Self>> {
        let table = table_of(rows);
        let layout = match column {
            Some(column) => Some(table.layout_for(column)?),
            None => table.layout()?,
        };
        let Some(layout) = layout else { return Ok(None) };
        warnings.extend(layout.warning);
        rows.drain(..layout.start);
        let heading = layout.heading.map(|row| table.rows[row].clone());
        let is_under_heading = heading.is_some();
        Ok(Some(Self {
            delimiter: table.delimiter,
            column: layout.column,
            heading,
            is_under_heading,
        }))
    }

    /// The name and the strand in `row`, unless that is empty, is markup or is the heading. A row
    /// of units or of totals has none either, but gets a warning, since it could be a strand's.
    pub(super) fn entry(&mut self, row: &Row, warnings: &mut Vec<io::Error>) -> Option<Entry> {
        let mut cells = cells(&row.text, self.delimiter);
        if filled(&cells) == 0 || row.is_markup() {
            return None;
        }
        let is_heading = self.heading.as_ref() == Some(&cells);
        let is_under_heading = std::mem::replace(&mut self.is_under_heading, is_heading);
        if is_heading {
            return None;
        }
        let has_units = is_under_heading && is_row_of_units(&cells);
        if has_units || is_row_of_totals(&cells) {
            warnings.push(io::Error::other(format!(
                "line {} is taken as a row of {}, and not as a missing strand",
                row.number,
                if has_units { "units" } else { "totals" }
            )));
            return None;
        }
        let strand = cells.get_mut(self.column).map(std::mem::take).unwrap_or_default();
        // A name with a line end in it could not be written to FASTA.
        let name = cells.iter().find(|cell| !cell.is_empty()).map(|name| name.replace('\n', " "));
        Some(Entry { name, text: without_comment(&strand).trim_end().into(), qualities: None })
    }
}
