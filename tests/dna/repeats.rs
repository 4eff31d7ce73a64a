//! Runs in which reads come many times over.

use crate::*;
use burst_codes::rand::RngExt;
use burst_codes::rand::seq::SliceRandom;
use burst_codes::{Alphabet, RandomChannel};
use burst_dna::PoolWriter;
use std::iter::repeat_n;

/// Each read, `copies` times, in a random order.
fn repeated(reads: &[String], mut copies: impl FnMut() -> usize) -> Vec<&String> {
    let mut all: Vec<&String> = reads.iter().flat_map(|read| repeat_n(read, copies())).collect();
    all.shuffle(&mut seeded_rng(1));
    all
}

/// Two reads of each strand, with 1% of errors.
fn two_reads_of_each(strands: &[String], seed: u64) -> Vec<String> {
    let channel = Independent::new(0.003, 0.003, 0.004).unwrap().aligned(2).unwrap();
    let rng = &mut seeded_rng(seed);
    let read = |strand: &String| {
        Alphabet::Dna.format(&channel.damage(Alphabet::Dna.parse(strand).unwrap().word(), rng))
    };
    strands.iter().flat_map(|strand| [strand; 2]).map(read).collect()
}

#[test]
fn repeats_never_lose_a_file_that_has_only_one_strand_to_spare() {
    for (seed, has_primers) in (0..by_tier(2, 12)).zip([false, true].into_iter().cycle()) {
        let file = file(by_tier(1000, 3000), seed);
        let mut writer = PoolWriter::new().with_density(1.0);
        if has_primers {
            writer = writer.with_primers(primers());
        }
        let reader = || reader_for(has_primers);
        let pool = writer.write(&file).unwrap();
        let reads = two_reads_of_each(&pool.strands()[..=pool.plan().needed_strands], seed);
        assert_whole(&read(reader(), &reads), &file);

        let rng = &mut seeded_rng(seed);
        assert_whole(&read(reader(), reads.iter().flat_map(|read| repeat_n(read, 10))), &file);
        assert_whole(&read(reader(), repeated(&reads, || 10)), &file);
        assert_whole(&read(reader(), repeated(&reads, || rng.random_range(1..=20))), &file);
    }
}
