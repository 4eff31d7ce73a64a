//! Pools from end to end, their format against its page, and strand files.

mod adapters;
mod alignments;
mod clusters;
mod estimates;
mod files;
mod format;
mod molecules;
mod pairs;
mod pools;
mod primers;
mod progress;
mod recognition;
mod repeats;
mod sequencer;
mod sheets;
mod word_lists;
mod writing;

use burst_codes::{Independent, random_word, seeded_rng};
use burst_dna::{PoolReader, Primers, Recovery, Sequencer};
use burst_tests::by_tier;

const FRONT: &str = "TCGTCGGCAGCGTCAGATGTGTATAAGAGACAG";
const BACK: &str = "CTGTCTCTTATACACATCTCCGAGCCCACGAGAC";

fn primers() -> Primers {
    Primers::new(FRONT, BACK).unwrap()
}

fn reader_for(has_primers: bool) -> PoolReader {
    if has_primers { PoolReader::new().with_primers(primers()) } else { PoolReader::new() }
}

/// The adapter that the first read of a pair runs into.
const TRUSEQ: &str = "AGATCGGAAGAGCACACGTCTGAACTCCAGTCAC";

/// So many `cycles` of `molecule`, and then of `adapter`, and then of G.
fn run_on(molecule: &str, adapter: &str, cycles: usize) -> String {
    molecule.chars().chain(adapter.chars()).chain(std::iter::repeat('G')).take(cycles).collect()
}

fn file(size: usize, seed: u64) -> Vec<u8> {
    random_word(8 * size, &mut seeded_rng(seed)).into_vec()
}

fn random_bases(count: usize, seed: u64) -> String {
    burst_codes::Alphabet::Dna.format(&random_word(2 * count, &mut seeded_rng(seed)))
}

/// Reads with errors at this rate, in equal thirds.
fn sequence(strands: &[String], depth: f64, rate: f64, seed: u64) -> Vec<String> {
    let channel = Independent::new(rate / 3.0, rate / 3.0, rate / 3.0).unwrap();
    Sequencer::new(depth)
        .unwrap()
        .with_channel(channel)
        .unwrap()
        .reads(strands, seed)
        .unwrap()
        .collect()
}

fn read<'a>(mut reader: PoolReader, reads: impl IntoIterator<Item = &'a String>) -> Recovery {
    reads.into_iter().for_each(|read| reader.push(read).unwrap());
    finished(reader)
}

fn finished(reader: PoolReader) -> Recovery {
    let recovery = reader.finish();
    let counts = recovery.report().reads;
    assert_eq!(counts.used + counts.unused + counts.untried, counts.total);
    recovery
}

#[track_caller]
fn assert_whole(recovery: &Recovery, file: &[u8]) {
    assert!(
        recovery.clone().into_file().is_ok_and(|found| found == file),
        "{:?}\n{}",
        recovery.error(),
        recovery.report()
    );
}
