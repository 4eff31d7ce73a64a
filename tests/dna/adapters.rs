//! Reads that go on after their strand: into an adapter, or into more strands.

use crate::*;
use burst_dna::{Pool, PoolWriter, reverse_complement};

fn pool(has_primers: bool) -> (Vec<u8>, Pool) {
    let file = file(100, 1);
    let writer = PoolWriter::new().with_length(70);
    let writer = if has_primers { writer.with_primers(primers()) } else { writer };
    let pool = writer.write(&file).unwrap();
    (file, pool)
}

/// The strands of `pool`, every third of them turned.
fn molecules(pool: &Pool) -> Vec<String> {
    let facing = |(number, strand): (usize, &String)| {
        if number.is_multiple_of(3) { reverse_complement(strand) } else { strand.clone() }
    };
    pool.strands().iter().enumerate().map(facing).collect()
}

/// Whether the reads have given the file, and were trimmed so exactly that they seem to have no error.
#[track_caller]
fn assert_exact(recovery: &Recovery, file: &[u8]) {
    assert_whole(recovery, file);
    let errors = recovery.report().errors.clone().unwrap();
    assert!(errors.insertion + errors.deletion < 0.002, "{}", recovery.report());
    assert_eq!(recovery.report().reads.unused, 0, "{}", recovery.report());
}

#[test]
fn a_read_may_run_on_by_any_number_of_bases_into_any_adapter() {
    let adapters = [TRUSEQ, "CTGTCTCTTATACACATCTGACGCTGCCGACGA", "TTGCATGCCATAGGCTAACGT", ""];
    for has_primers in [false, true] {
        let (file, pool) = pool(has_primers);
        // With primers, a read may also end anywhere in the second.
        let shortest = if has_primers { 70 + BACK.len() } else { 70 };
        let whole = pool.plan().oligo_length;
        let quick = vec![shortest + 1, shortest + 4, whole + 1, whole + 14, whole + 200];
        for (number, cycles) in
            by_tier(quick, (shortest..=whole + 200).collect()).into_iter().enumerate()
        {
            for adapter in by_tier(&adapters[number % 4..][..1], &adapters) {
                let of_molecule = |molecule: &String| run_on(molecule, adapter, cycles);
                let reads: Vec<String> = molecules(&pool).iter().map(of_molecule).collect();
                println!("{cycles} cycles into {adapter}");
                assert_exact(&read(reader_for(has_primers), &reads), &file);
            }
        }
    }
}

#[test]
fn an_adapter_is_cut_off_molecules_that_have_lost_bases() {
    let (file, pool) = pool(false);
    for cycles in [73, 200] {
        let shortened = |(number, strand): (usize, &String)| {
            let molecule = [&strand[..20], &strand[20 + number % 3..]].concat();
            run_on(&molecule, TRUSEQ, cycles)
        };
        let reads: Vec<String> = pool.strands().iter().enumerate().map(shortened).collect();
        let recovery = read(PoolReader::new(), &reads);
        assert_whole(&recovery, &file);
        let report = recovery.report();
        assert!(report.errors.as_ref().unwrap().insertion < 0.002, "{report}");
    }
}

#[test]
fn a_read_of_several_strands_in_a_row_gives_all_of_them() {
    for has_primers in [true, false] {
        let (file, pool) = pool(has_primers);
        // Every strand is needed.
        let needed = &molecules(&pool)[..pool.plan().needed_strands];
        for count in by_tier(vec![2, 7], (2..=7).collect()) {
            let between =
                if has_primers && count == 2 { "TTGTACTTCGTTCAGTTACGTATTGCT" } else { "" };
            let reads: Vec<String> = needed.chunks(count).map(|row| row.join(between)).collect();
            let recovery = read(reader_for(has_primers), &reads);
            assert_exact(&recovery, &file);
            assert_eq!(recovery.report().reads.total, reads.len() as u64);
        }
    }
}

#[test]
fn noisy_reads_of_one_to_forty_strands_give_the_file() {
    let (file, pool) = pool(true);
    let mut singles = sequence(pool.strands(), 6.0, 0.04, 1).into_iter();
    let row = |count: usize| Some(String::from_iter(singles.by_ref().take(count)));
    let reads: Vec<String> = [40, 1, 2, 9].into_iter().cycle().map_while(row).take(20).collect();
    assert_whole(&read(reader_for(true), &reads), &file);
}
