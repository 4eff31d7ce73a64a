//! The depth that the writer states and the further reads that a failure asks for, against trials.

use crate::*;
use burst_codes::rand::RngExt;
use burst_codes::rand::distr::weighted::WeightedIndex;
use burst_dna::{PoolWriter, Shortage};

#[test]
fn the_reads_that_a_failure_asks_for_are_right_to_within_a_quarter() {
    // Each case has the density, the spread, the rate of errors, and the depth of the first try.
    let full = vec![
        (1.25, 0.2, 0.003, 0.8),
        (1.25, 1.0, 0.003, 1.2),
        (0.5, 0.64, 0.003, 0.2),
        (1.25, 0.64, 0.05, 2.5),
        (1.0, 0.3, 0.05, 1.3),
    ];
    for (density, spread, rate, depth) in by_tier(vec![(1.25, 1.0, 0.0, 1.2)], full) {
        let file = file(by_tier(20_000, 60_000), 1);
        let pool = PoolWriter::new().with_density(density).write(&file).unwrap();
        let channel = Independent::new(rate / 3.0, rate / 3.0, rate / 3.0).unwrap();
        let sequencer = Sequencer::new(10.0).unwrap().with_spread(spread).unwrap();
        let reads = sequencer.with_channel(channel).unwrap().reads(pool.strands(), 1).unwrap();
        let reads: Vec<String> = reads.collect();

        let few = (depth * pool.strands().len() as f64) as usize;
        let failure = read(PoolReader::new(), &reads[..few]);
        assert_eq!(failure.report().shortage, Some(Shortage::TooFewReads));
        let more = failure.report().more_reads.unwrap() as usize;
        let gives_file =
            |more: usize| read(PoolReader::new(), &reads[..few + more]).error().is_none();
        assert!(
            gives_file(more * 4 / 3) && !gives_file(more * 4 / 5),
            "{density} {spread} {rate}: {more}"
        );
    }
}

#[test]
fn the_further_reads_are_right_for_lognormal_shares_too() {
    let file = file(by_tier(20_000, 60_000), 1);
    let pool = PoolWriter::new().write(&file).unwrap();
    let rng = &mut seeded_rng(1);
    // A sum of twelve uniform numbers is all but normal, with a deviation of 1.
    let share = |_| (0..12).map(|_| rng.random::<f64>()).sum::<f64>().exp();
    let shares = WeightedIndex::new(pool.strands().iter().map(share)).unwrap();
    let reads: Vec<String> = (0..8 * pool.strands().len())
        .map(|_| pool.strands()[rng.sample(&shares)].clone())
        .collect();

    let few = pool.strands().len();
    let more = read(PoolReader::new(), &reads[..few]).report().more_reads.unwrap() as usize;
    let gives_file = |more: usize| read(PoolReader::new(), &reads[..few + more]).error().is_none();
    assert!(gives_file(more * 4 / 3) && !gives_file(more * 4 / 5), "{more}");
}

#[test]
#[ignore = "slow tier"]
fn the_depth_that_a_plan_states_is_right_to_within_a_quarter() {
    let cases = [
        (150, 1.25, 32),
        (150, 1.5, 32),
        (150, 0.5, 48),
        (150, 0.5, 144),
        (80, 0.8, 28),
        (250, 1.2, 64),
    ];
    for (length, density, checks) in cases {
        let file = file(30_000, 1);
        let writer =
            PoolWriter::new().with_length(length).with_density(density).with_checks(checks);
        let pool = writer.write(&file).unwrap();
        let gives_file = |factor: f64| {
            let depth = factor * pool.plan().nanopore_depth.unwrap();
            let reads: Vec<String> =
                Sequencer::new(depth).unwrap().reads(pool.strands(), 1).unwrap().collect();
            read(PoolReader::new(), &reads).error().is_none()
        };
        assert!(gives_file(4.0 / 3.0) && !gives_file(4.0 / 5.0), "{}", pool.plan());
    }
}
