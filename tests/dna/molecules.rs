//! Runs whose reads are copies of a few molecules, whole or broken.

use crate::*;
use burst_dna::{Cause, Pool, PoolWriter, Shortage, reverse_complement};

/// `strand` with the base at each of `places` changed.
fn changed(strand: &str, places: &[usize]) -> String {
    let other = |(at, base): (usize, char)| match base {
        _ if !places.contains(&at) => base,
        'A' => 'C',
        _ => 'A',
    };
    strand.char_indices().map(other).collect()
}

#[test]
fn copies_of_one_molecule_do_no_worse_than_the_molecule() {
    let file = file(by_tier(300, 3000), 1);
    let pool = PoolWriter::new().with_density(0.8).with_checks(64).write(&file).unwrap();
    // Each strand has one molecule, and nearly all have lost three bases. No copy of one is exact.
    let mut molecules = pool.strands().to_vec();
    for (number, molecule) in molecules.iter_mut().enumerate().skip(3) {
        for at in [110, 60, 10] {
            molecule.remove(at + number % 30);
        }
    }
    let copies_of = |molecule: &String| -> Vec<String> {
        (0..30).map(|copy| changed(molecule, &[copy, 100 + copy])).collect()
    };
    let copies: Vec<String> = molecules.iter().flat_map(copies_of).collect();
    let [alone, copied] = [&molecules, &copies].map(|reads| read(PoolReader::new(), reads));
    assert_whole(&alone, &file);
    assert_whole(&copied, &file);
    assert!(copied.report().clusters.failed <= alone.report().clusters.failed + 2);
}

fn illumina(sequencer: &Sequencer, pool: &Pool, has_primers: bool, seed: u64) -> Recovery {
    let mut reader = reader_for(has_primers);
    for [first, second] in sequencer.pairs(pool.strands(), 150, seed).unwrap() {
        reader.push_pair(&first, &second).unwrap();
    }
    finished(reader)
}

#[test]
fn few_molecules_of_a_cheap_synthesis_give_the_file_and_fewer_are_named_as_the_cause() {
    let file = file(by_tier(600, 19_456), 1);
    let pool = PoolWriter::new().with_density(0.25).with_checks(80).write(&file).unwrap();
    let with_molecules = |molecules: f64| {
        let synthesis = Independent::new(0.014, 0.0, 0.003).unwrap();
        let sequencer =
            Sequencer::new(by_tier(5.0, 30.0)).unwrap().with_synthesis(synthesis).unwrap();
        illumina(&sequencer.with_molecules(molecules).unwrap(), &pool, false, 1)
    };
    assert_whole(&with_molecules(0.5), &file);

    let failure = with_molecules(0.12);
    let report = failure.report();
    assert_eq!(report.cause, Some(Cause::TooFewStrands), "{report}");
    assert_eq!((report.shortage, report.more_reads), (Some(Shortage::TooFewMolecules), None));
    assert!(failure.error().unwrap().to_string().contains("more reads will not help"));
}

#[test]
fn a_decayed_pool_gives_its_file_and_a_ruined_one_is_named_as_fragments() {
    for (seed, has_primers) in (0..by_tier(2, 10)).zip([false, true].into_iter().cycle()) {
        let file = file(by_tier(500, 19_456), seed);
        let writer = PoolWriter::new().with_density(1.0);
        let writer = if has_primers { writer.with_primers(primers()) } else { writer };
        let pool = writer.write(&file).unwrap();
        let with_molecules = |molecules: f64| {
            let synthesis = Independent::new(0.0007, 0.0, 0.003).unwrap();
            let sequencer = Sequencer::new(30.0).unwrap().with_synthesis(synthesis).unwrap();
            let sequencer =
                sequencer.with_molecules(molecules).unwrap().with_breaks(0.023).unwrap();
            illumina(&sequencer, &pool, has_primers, seed)
        };
        let recovery = with_molecules(10.0);
        assert_whole(&recovery, &file);
        assert!(2 * recovery.report().reads.assembled > recovery.report().reads.total);
        if !has_primers {
            assert_eq!(with_molecules(0.8).report().shortage, Some(Shortage::Fragments));
        }
    }
}

#[test]
fn fragments_that_overlap_by_a_dozen_bases_are_enough_wherever_they_break() {
    let file = file(by_tier(400, 20_000), 1);
    let pool = PoolWriter::new().write(&file).unwrap();
    for overlap in by_tier(vec![12], (12..=20).collect()) {
        let of_strand = |(number, strand): (usize, &String)| {
            let first = 20 + number % 40;
            let second = 80 + number * 7 % 45;
            let middle = reverse_complement(&strand[first..second + overlap]);
            [strand[..first + overlap].into(), middle, strand[second..].into()]
        };
        let reads: Vec<String> = pool.strands().iter().enumerate().flat_map(of_strand).collect();
        assert_whole(&read(PoolReader::new(), &reads), &file);
    }
}

#[test]
fn a_few_fragments_make_up_for_the_last_strands_that_are_missing() {
    let file = file(1500, 1);
    let pool = PoolWriter::new().write(&file).unwrap();
    let (broken, whole) = pool.strands()[..pool.plan().needed_strands].split_at(4);
    let halves =
        |(strand, cut): (&String, usize)| [strand[..cut + 20].into(), strand[cut..].into()];
    let reads =
        [whole.to_vec(), broken.iter().zip([40, 55, 70, 85]).flat_map(halves).collect()].concat();
    let recovery = read(PoolReader::new(), &reads);
    assert_whole(&recovery, &file);
    assert_eq!(recovery.report().reads.assembled, 8);
}
