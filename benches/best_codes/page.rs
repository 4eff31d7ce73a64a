//! The tables of the page. Each stands after a comment with its name, and ends at a blank line.

use crate::Cell;
use std::collections::BTreeSet;
use std::error::Error;

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/best-codes.md");

pub fn rewrite_tables(cells: &[Cell]) -> Result<(), Box<dyn Error>> {
    let mut page = std::fs::read_to_string(PATH)?;
    for of_table in cells.chunk_by(|one, other| one.table == other.table) {
        let comment = format!("<!-- {} -->\n", of_table[0].table);
        let start = page.find(&comment).ok_or(format!("the page lacks {comment}"))? + comment.len();
        let length = page[start..].find("\n\n").ok_or("a table lacks its blank line")?;
        page.replace_range(start..start + length, &table(of_table));
    }
    Ok(std::fs::write(PATH, page)?)
}

/// A row for each length, and three columns for each burst size.
fn table(cells: &[Cell]) -> String {
    let bursts: BTreeSet<usize> = cells.iter().map(|cell| cell.setting.burst).collect();
    let lengths: BTreeSet<usize> = cells.iter().map(|cell| cell.setting.length).collect();
    let mut headings = vec!["n".to_string()];
    for burst in &bursts {
        let known =
            if bursts.len() > 1 { format!("b = {burst}: paper") } else { "published".into() };
        headings.extend([known, "found".into(), "bound".into()]);
    }
    let rule = vec!["---:".to_string(); headings.len()];
    let mut rows = vec![headings, rule];
    for length in lengths {
        let mut row = vec![length.to_string()];
        for &burst in &bursts {
            let is_here =
                |cell: &&Cell| cell.setting.burst == burst && cell.setting.length == length;
            row.extend(cells.iter().find(is_here).map(figures).unwrap_or_default());
        }
        rows.push(row);
    }
    let lines: Vec<String> = rows.iter().map(|row| format!("| {} |", row.join(" | "))).collect();
    lines.join("\n")
}

fn figures(cell: &Cell) -> [String; 3] {
    let size = cell.words.len();
    let mark = if size == cell.bound { "**" } else { "" };
    let known = cell.known.map_or("-".into(), |known| known.to_string());
    [known, format!("{mark}{size}{mark}"), cell.bound.to_string()]
}
