//! Which files of a run hold the two reads of the same pairs.

use super::strand_file::StrandFile;
use std::collections::HashMap;
use std::fs::File;
use std::path::{Path, PathBuf};

/// A shorter read is the barcode of a sample, which has the name of its pair too.
pub(crate) const SHORTEST_MATE: usize = 25;

/// A file holds barcodes if its first so many reads are all that short.
const FIRST_READS: usize = 8;

/// What two files must have in common to be read side by side.
#[derive(PartialEq, Eq, Hash)]
enum Mark {
    /// Their first reads have this name.
    FirstPair(String),
    /// Both are pipes, which cannot be looked into beforehand.
    Pipe,
}

fn mark_of(path: &Path) -> Option<Mark> {
    // A shell's `<(…)` is open already. Two named pipes may be filled one after the other, and
    // reading those side by side would hang.
    if path.starts_with("/dev/fd") {
        return Some(Mark::Pipe);
    }
    if !path.is_file() || path.starts_with("/dev/stdin") {
        return None;
    }
    let records = StrandFile::new(File::open(path).ok()?).ok()?;
    let first: Vec<_> = records.take(FIRST_READS).map_while(Result::ok).collect();
    if first.iter().all(|record| record.text().len() < SHORTEST_MATE) {
        return None;
    }
    Some(Mark::FirstPair(first[0].name_of_pair()?.into()))
}

/// Whether the paths differ only as Illumina's names for first and second reads do.
fn are_named_as_pair(one: &Path, other: &Path) -> bool {
    let as_first = |path: &Path| path.to_string_lossy().replace("R2", "R1");
    one != other && as_first(one) == as_first(other)
}

/// `paths` in groups of one or two. The files of a group should be read side by side, a record of
/// each in turn, so that the reads of a pair come close together.
pub fn files_in_pairs(paths: &[PathBuf]) -> Vec<Vec<PathBuf>> {
    let mut groups: Vec<Vec<PathBuf>> = Vec::new();
    // For each mark, the groups that have one file so far.
    let mut waiting: HashMap<Mark, Vec<usize>> = HashMap::new();
    for path in paths {
        let Some(mark) = mark_of(path) else {
            groups.push(vec![path.clone()]);
            continue;
        };
        let singles = waiting.entry(mark).or_default();
        // Simulators give the reads of every run the same names, so the files' names count too.
        let has_partner = || paths.iter().any(|other| are_named_as_pair(path, other));
        let suits = |&group: &usize| !has_partner() || are_named_as_pair(&groups[group][0], path);
        if let Some(place) = singles.iter().position(suits) {
            groups[singles.remove(place)].push(path.clone());
        } else {
            singles.push(groups.len());
            groups.push(vec![path.clone()]);
        }
    }
    groups
}
