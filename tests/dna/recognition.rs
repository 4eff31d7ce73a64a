//! Finding a pool: from reads that all have errors, and among many others.

use crate::*;
use burst_codes::{Alphabet, RandomChannel};
use burst_dna::{Pool, PoolId, PoolWriter, reverse_complement};
use std::collections::BTreeSet;

/// One read of each strand, with errors at this `rate`. Every other read is turned.
fn one_read_of_each(pool: &Pool, rate: f64, seed: u64) -> Vec<String> {
    let channel =
        Independent::new(0.45 * rate, 0.02 * rate, 0.53 * rate).unwrap().aligned(2).unwrap();
    let rng = &mut seeded_rng(seed);
    let read = |(number, strand): (usize, &String)| {
        let read =
            Alphabet::Dna.format(&channel.damage(Alphabet::Dna.parse(strand).unwrap().word(), rng));
        if number.is_multiple_of(2) { reverse_complement(&read) } else { read }
    };
    pool.strands().iter().enumerate().map(read).collect()
}

#[test]
fn a_pool_is_recognised_though_no_read_is_free_of_errors() {
    let full = vec![(150, 144, 0.09), (150, 80, 0.045), (150, 48, 0.025), (90, 96, 0.08)];
    for (length, checks, rate) in by_tier(vec![(70, 64, 0.05)], full) {
        for seed in 0..by_tier(1, 3) {
            let file = file(by_tier(60, 2000), seed);
            let writer =
                PoolWriter::new().with_length(length).with_checks(checks).with_density(0.3);
            let pool = writer.write(&file).unwrap();
            let mut reads = one_read_of_each(&pool, rate, seed);
            let strands = pool.strands();
            reads.retain(|read| {
                !strands.contains(read) && !strands.contains(&reverse_complement(read))
            });
            assert_whole(&read(PoolReader::new(), &reads), &file);
            assert_whole(&read(PoolReader::new().with_pool(pool.plan().pool), &reads), &file);
        }
    }
}

#[test]
#[ignore = "slow tier"]
fn a_pool_of_a_few_dozen_strands_is_recognised_from_one_noisy_read_of_each() {
    for seed in 0..3 {
        let file = file(300, seed);
        let pool = PoolWriter::new().with_checks(80).with_density(0.5).write(&file).unwrap();
        assert_whole(&read(PoolReader::new(), &one_read_of_each(&pool, 0.05, seed)), &file);
    }
}

#[test]
fn strands_with_many_checks_do_not_pass_for_pools_with_few() {
    let file = file(20_000, 1);
    for (length, checks) in [(100, 80), (60, 48), (150, 144)] {
        let writer = PoolWriter::new().with_length(length).with_density(0.3).with_checks(checks);
        let pool = writer.write(&file).unwrap();
        let recovery = read(PoolReader::new(), &pool.strands()[..pool.plan().needed_strands]);
        assert_whole(&recovery, &file);
        assert!(recovery.report().other_pools.is_empty(), "{}", recovery.report());
    }
}

/// So many small pools of two lengths, each with the primers that `primers_of` gives it.
fn small_pools(count: u64, primers_of: impl Fn(u64) -> Option<Primers>) -> Vec<(Vec<u8>, Pool)> {
    let write = |seed: u64| {
        let writer = PoolWriter::new().with_length(if seed.is_multiple_of(7) { 80 } else { 60 });
        let writer = primers_of(seed).into_iter().fold(writer, PoolWriter::with_primers);
        let file = file(20 + seed as usize % 50, seed);
        let pool = writer.with_checks(44).write(&file).unwrap();
        (file, pool)
    };
    (0..count).map(write).collect()
}

fn reads_of(pools: &[(Vec<u8>, Pool)], depth: f64, rate: f64) -> Vec<String> {
    let strands: Vec<String> = pools.iter().flat_map(|(_, pool)| pool.strands().to_vec()).collect();
    sequence(&strands, depth, rate, 1)
}

#[test]
fn a_plain_read_names_every_pool_and_each_can_be_asked_for() {
    let pools = small_pools(by_tier(40, 1000), |_| None);
    let all: BTreeSet<PoolId> = pools.iter().map(|(_, pool)| pool.plan().pool).collect();
    for (depth, rate) in by_tier(vec![(3.0, 0.003)], vec![(3.0, 0.003), (8.0, 0.05)]) {
        let reads = reads_of(&pools, depth, rate);
        let plain = read(PoolReader::new(), &reads);
        let others = plain.report().other_pools.iter().map(|other| other.pool);
        assert_eq!(others.chain(plain.report().pool).collect::<BTreeSet<_>>(), all);
        for (file, pool) in [&pools[7], &pools[33]] {
            assert_whole(&read(PoolReader::new().with_pool(pool.plan().pool), &reads), file);
        }
    }
}

#[test]
fn its_own_primers_find_a_pool_among_many_even_if_all_share_the_front_one() {
    for shares_front in [false, true] {
        let primers_of = |seed: u64| {
            let front = random_bases(20, if shares_front { 1 } else { 2 * seed + 1 });
            Primers::new(&front, &random_bases(20, 2 * seed + 2)).unwrap()
        };
        let pools = small_pools(by_tier(40, 1000), |seed| Some(primers_of(seed)));
        let reads = reads_of(&pools, 4.0, 0.02);
        assert_whole(&read(PoolReader::new().with_primers(primers_of(33)), &reads), &pools[33].0);
    }
}

#[test]
fn a_small_pool_is_named_beside_one_that_needs_few_of_its_strands() {
    let file = file(by_tier(1500, 100_000), 1);
    let large = PoolWriter::new().with_density(0.1).write(&file).unwrap();
    let small = PoolWriter::new().write(b"a short file").unwrap();
    let recovery = read(PoolReader::new(), large.strands().iter().chain(&small.strands()[..3]));
    assert_whole(&recovery, &file);
    let others = &recovery.report().other_pools;
    assert_eq!((others.len(), others[0].pool, others[0].reads), (1, small.plan().pool, 3));
}

#[test]
fn errors_near_the_ends_of_strands_make_up_no_other_pool() {
    let file = file(by_tier(1500, 30_000), 1);
    for checks in by_tier(vec![32], vec![32, 48, 64, 80]) {
        let pool = PoolWriter::new().with_density(0.1).with_checks(checks).write(&file).unwrap();
        // Two strands in three end in up to 12 random bases. Few strands are needed, so most of
        // those are never decoded.
        let damaged = |(strand, seed): (&String, u64)| {
            let count = if seed % 3 == 0 { 0 } else { 1 + seed as usize / 3 % 12 };
            format!("{}{}", &strand[..150 - count], random_bases(count, seed))
        };
        let reads: Vec<String> = pool.strands().iter().zip(0..).map(damaged).collect();
        let recovery = read(PoolReader::new(), &reads);
        assert_whole(&recovery, &file);
        assert_eq!(recovery.report().other_pools, []);
    }
}
