//! Rows that are about a sheet's strands, and are not the row of one.

use super::cells::{has_bases, has_digits};

/// What a row of totals begins with.
const TOTALS: [&str; 8] =
    ["total", "totals", "subtotal", "grand total", "sum", "count", "mean", "average"];

/// The units of a sheet's usual columns: lengths, amounts, temperatures and prices.
const UNITS: [&str; 24] = [
    "-", "unit", "units", "nt", "bp", "bases", "mer", "nmol", "nmole", "pmol", "umol", "µmol",
    "nm", "um", "µm", "ng", "µg", "od", "g/mol", "%", "°c", "$", "€", "£",
];

fn filled_cells(row: &[String]) -> impl Iterator<Item = &str> {
    row.iter().map(String::as_str).filter(|cell| !cell.is_empty())
}

fn has_strand(row: &[String]) -> bool {
    filled_cells(row).any(|cell| has_bases(cell) || has_digits(cell))
}

pub(in crate::files) fn is_row_of_totals(row: &[String]) -> bool {
    let Some(first) = filled_cells(row).next() else { return false };
    let label = first.trim_end_matches(':');
    TOTALS.iter().any(|word| word.eq_ignore_ascii_case(label)) && !has_strand(row)
}

/// Whether `cell` is a known unit, anything in brackets, or the direction `5'-3'`.
fn is_unit(cell: &str) -> bool {
    let is_in_brackets = cell.starts_with(['(', '[']) && cell.ends_with([')', ']']);
    let is_direction =
        cell.starts_with('5') && cell.trim_end_matches(['\'', '′', '’']).ends_with('3');
    let is_number = cell.parse::<f64>().is_ok();
    is_in_brackets || is_direction && !is_number || UNITS.contains(&cell.to_lowercase().as_str())
}

/// Whether `row`, which stands just under the heading, gives the columns' units.
pub(super) fn is_row_of_units(row: &[String]) -> bool {
    filled_cells(row).all(is_unit) && !has_strand(row)
}
