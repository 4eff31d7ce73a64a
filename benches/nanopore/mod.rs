//! The Clustered Nanopore Reads set, which is not in this repository.

use burst_codes::{Alphabet, Word};
use std::path::PathBuf;

/// Each design with its reads, from the folder that `BURST_READS` names. Empty clusters are left
/// out.
pub fn clusters() -> Option<Vec<(Word, Vec<Word>)>> {
    let folder = PathBuf::from(std::env::var_os("BURST_READS")?);
    let [designs, reads] = ["Centers.txt", "Clusters.txt"]
        .map(|name| std::fs::read_to_string(folder.join(name)).expect(name));
    let word = |line: &str| Alphabet::Dna.parse(line).expect("a strand").word().to_bitvec();
    let lines: Vec<&str> = reads.lines().collect();
    let clusters = lines
        .split(|line| line.starts_with('='))
        .skip(1)
        .map(|reads| reads.iter().copied().map(word).collect::<Vec<_>>());
    Some(designs.lines().map(word).zip(clusters).filter(|(_, reads)| !reads.is_empty()).collect())
}
