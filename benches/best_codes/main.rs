//! Makes the tables and the plot of `docs/best-codes.md` again, from the lists in
//! `docs/best-codes.txt`.
//!
//! `cargo bench --bench best_codes` checks each list, and works out the paper's code and the bound.
//! With `-- SECONDS`, it first searches so long for each setting, and keeps every larger list.
//! Further arguments choose the settings to search, as in `-- 60 at-most n=16`.

#[path = "../../tests/best_lists.rs"]
mod best_lists;
mod page;
mod plot;

use best_lists::Setting;
use burst_codes::Spec;
use burst_codes::prelude::*;
use burst_lab::{CodeSearch, Lab};
use std::error::Error;
use std::time::Duration;

/// The tables go up to this length.
const LONGEST: usize = 16;

/// The largest published sizes for two deletions, from n = 7. Up to n = 11 they are optimal.
const PUBLISHED_FOR_TWO_DELETIONS: [usize; 10] = [5, 7, 11, 16, 24, 37, 56, 87, 136, 215];

/// The largest claimed sizes for one edit in DNA, from n = 6.
const PUBLISHED_FOR_ONE_EDIT: [usize; 3] = [120, 364, 1148];

/// One setting of a table.
struct Cell {
    /// The table that has the cell.
    table: &'static str,
    setting: Setting,
    /// The size of the paper's code, or the largest published size.
    known: Option<usize>,
    words: Vec<Word>,
    bound: usize,
}

impl Cell {
    fn new(table: &'static str, setting: Setting, known: Option<usize>) -> Self {
        Self { table, setting, known, words: Vec::new(), bound: 0 }
    }
}

/// The size of the best coset of the paper's code for `setting`, if that code has such a length.
fn size_of_papers_code(setting: Setting) -> Option<usize> {
    let spec = match setting.model {
        Model::Exact => Spec::Exact(setting.burst),
        Model::AtMost => Spec::AtMost(setting.burst),
        _ => Spec::NonConsecutive(setting.burst),
    };
    let family = spec.build(setting.length, &Params::new()).ok()?;
    Lab::new().measure(&family).ok()?.size()?.try_into().ok()
}

/// All cells, without words and bounds. In a table, they go by burst size and then by length.
fn cells() -> Vec<Cell> {
    let mut cells = Vec::new();
    // At b = 2, the third model is the second.
    for (model, least_burst) in [(Model::Exact, 2), (Model::AtMost, 2), (Model::NonConsecutive, 3)]
    {
        for burst in least_burst..=4 {
            for length in 2 * burst..=LONGEST {
                let setting = Setting { model, burst, count: 1, q: 2, length };
                cells.push(Cell::new(setting.model_name(), setting, size_of_papers_code(setting)));
            }
        }
    }
    for (length, size) in (7..).zip(PUBLISHED_FOR_TWO_DELETIONS) {
        let setting = Setting { model: Model::Exact, burst: 1, count: 2, q: 2, length };
        cells.push(Cell::new("two deletions", setting, Some(size)));
    }
    for (length, size) in (6..).zip(PUBLISHED_FOR_ONE_EDIT) {
        let setting = Setting { model: Model::Window, burst: 1, count: 1, q: 4, length };
        cells.push(Cell::new("one edit", setting, Some(size)));
    }
    cells
}

/// Searches from the cell's words for `time`. A search refuses words that are no code.
fn improve(cell: &mut Cell, time: Duration) -> Result<(), BuildError> {
    let channel = cell.setting.channel();
    // The seed differs with the list, so that a second run does not repeat the first.
    let seed = cell.words.iter().map(|word| word.count_ones() as u64).sum::<u64>() + time.as_secs();
    let search = CodeSearch::new(cell.setting.bits(), &channel).with_start(cell.words.clone());
    let found = Lab::new().search(&search.with_time(time).with_seed(seed))?;
    if found.words().len() > cell.words.len() {
        println!("{}: {} words, up from {}", cell.setting, found.words().len(), cell.words.len());
        cell.words = found.words().into();
    }
    Ok(())
}

fn write_lists(cells: &[Cell]) -> std::io::Result<()> {
    let lines = cells.iter().map(|cell| best_lists::line(cell.setting, &cell.words));
    std::fs::write(best_lists::PATH, lines.collect::<String>())
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let seconds: f64 = arguments.next().map_or(Ok(0.0), |seconds| seconds.parse())?;
    let chosen: Vec<String> = arguments.collect();

    let mut cells = cells();
    for (setting, words) in best_lists::read() {
        let cell = cells.iter_mut().find(|cell| cell.setting == setting);
        cell.ok_or(format!("no table has {setting}"))?.words = words;
    }
    for index in 0..cells.len() {
        let cell = &mut cells[index];
        let name = cell.setting.to_string();
        let is_chosen = chosen.iter().all(|wanted| name.split(' ').any(|part| part == wanted));
        improve(cell, Duration::try_from_secs_f64(if is_chosen { seconds } else { 0.0 })?)?;
        let bounds = Lab::new().bound(cell.setting.bits(), &cell.setting.channel())?;
        cell.bound = bounds.max_size().ok_or("the words are short")?.try_into()?;
        // A long run may be cut off, so each list is saved as soon as it is found.
        write_lists(&cells)?;
    }
    page::rewrite_tables(&cells)?;
    plot::draw(&cells)
}
