//! Order sheets: tables with a column of strands.

use crate::bases;

/// What the column of strands is called, apart from any heading with "seq" in it.
const HEADINGS: [&str; 10] =
    ["strand", "strands", "oligo", "oligos", "dna", "read", "reads", "bases", "insert", "design"];

/// A cell with this many bases and nothing else is a strand, and no name.
const LEAST_BASES: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(super) struct Sheet {
    delimiter: u8,
    column: usize,
}

fn cells(line: &str, delimiter: u8) -> Vec<String> {
    if !line.contains('"') {
        return line.split(char::from(delimiter)).map(|cell| cell.trim().into()).collect();
    }
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .delimiter(delimiter)
        .buffer_capacity(512)
        .from_reader(line.as_bytes());
    reader
        .records()
        .next()
        .and_then(Result::ok)
        .iter()
        .flatten()
        .map(|cell| cell.trim().into())
        .collect()
}

fn is_strand(cell: &str) -> bool {
    cell.len() >= LEAST_BASES
        && bases::parse(cell).is_ok_and(|bases| {
            2 * bases.iter().filter(|&&base| base < bases::UNKNOWN).count() > cell.len()
        })
}

impl Sheet {
    /// The sheet that begins with `line`, and whether that is its heading.
    pub(super) fn beginning_with(line: &str) -> Option<(Self, bool)> {
        let delimiter = [b'\t', b';', b',']
            .into_iter()
            .max_by_key(|&sign| line.matches(char::from(sign)).count())?;
        let cells = cells(line, delimiter);
        let strands: Vec<usize> =
            (0..cells.len()).filter(|&column| is_strand(&cells[column])).collect();
        // "Sequence name" and "Sequence length" are other columns.
        let rank = |cell: &str| match cell.to_lowercase() {
            name if ["name", "id", "len", "number"].iter().any(|other| name.contains(other))
                && !name.contains("nucleotide") =>
            {
                None
            }
            name if name.contains("seq") && name.len() < 40 => Some(0),
            name => HEADINGS.contains(&name.as_str()).then_some(1),
        };
        match strands[..] {
            [] => (0..cells.len())
                .filter_map(|column| Some((rank(&cells[column])?, column)))
                .min()
                .map(|(_, column)| (Self { delimiter, column }, true)),
            [column] if cells.iter().any(|cell| bases::parse(cell).is_err()) => {
                Some((Self { delimiter, column }, false))
            }
            _ => None,
        }
    }

    /// The name and the strand in a row, unless all its cells are empty.
    pub(super) fn row(self, line: &str) -> Option<(Option<String>, String)> {
        let mut cells = cells(line, self.delimiter);
        if cells.iter().all(String::is_empty) {
            return None;
        }
        let strand = cells.get_mut(self.column).map(std::mem::take).unwrap_or_default();
        Some((cells.into_iter().find(|cell| !cell.is_empty()), strand))
    }
}
