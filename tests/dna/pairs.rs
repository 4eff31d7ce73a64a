//! Illumina's pairs. The reads here are made by hand, and not by the simulator.

use crate::*;
use burst_dna::{Pool, PoolWriter, Shortage, StrandFile, files_in_pairs, reverse_complement};
use std::path::PathBuf;

/// A small pool of strands with `length` bases.
fn pool(length: usize, has_primers: bool) -> (Vec<u8>, Pool) {
    let file = file(length, 1);
    let writer = PoolWriter::new().with_length(length);
    let writer = if has_primers { writer.with_primers(primers()) } else { writer };
    let pool = writer.write(&file).unwrap();
    (file, pool)
}

/// The pair of `molecule`. Every third is read from the other strand first.
fn pair_of(molecule: &str, number: usize, cycles: usize) -> [String; 2] {
    let mut ends = [molecule.to_string(), reverse_complement(molecule)];
    ends.rotate_left(usize::from(number.is_multiple_of(3)));
    [
        run_on(&ends[0], TRUSEQ, cycles),
        run_on(&ends[1], "AGATCGGAAGAGCGTCGTGTAGGGAAAGAGTGT", cycles),
    ]
}

fn read_pairs(mut reader: PoolReader, pairs: impl Iterator<Item = [String; 2]>) -> Recovery {
    for [first, second] in pairs {
        reader.push_pair(&first, &second).unwrap();
    }
    finished(reader)
}

fn pairs_of(pool: &Pool, cycles: usize) -> impl Iterator<Item = [String; 2]> {
    pool.strands().iter().enumerate().map(move |(number, strand)| pair_of(strand, number, cycles))
}

#[test]
fn one_pair_a_strand_gives_the_file_at_every_overlap() {
    for (length, has_primers) in [(60, false), (61, true)] {
        let (file, pool) = pool(length, has_primers);
        let least = pool.plan().paired_cycles;
        // At the least cycles the reads just touch, or overlap by one base for an odd length.
        let quick = vec![least, least + 1, least + 4, 2 * least, 2 * least + 1, 300];
        for cycles in by_tier(quick, (least..=300).collect()) {
            let recovery = read_pairs(reader_for(has_primers), pairs_of(&pool, cycles));
            assert_whole(&recovery, &file);
            let report = recovery.report();
            assert_eq!(report.reads.joined, 2 * pool.strands().len() as u64, "{cycles}");
            assert_eq!(report.strands.unwrap().wrong, 0, "{cycles}");
        }
    }
}

#[test]
fn pairs_that_have_lost_bases_in_their_overlap_are_still_joined() {
    let (file, pool) = pool(150, false);
    let damaged = pairs_of(&pool, 110).enumerate().map(|(number, [mut first, second])| {
        first.remove(45 + number % 60);
        [first, second]
    });
    assert_whole(&read_pairs(PoolReader::new(), damaged), &file);
}

/// `read` as FASTQ, with these `places` changed, and given a low quality if that is `honest`.
fn record(name: &str, read: &str, places: &[usize], is_honest: bool) -> String {
    let is_changed = |at: usize| places.contains(&at);
    let changed = read.char_indices().map(|(at, base)| match base {
        'A' if is_changed(at) => 'C',
        _ if is_changed(at) => 'A',
        _ => base,
    });
    let qualities = (0..read.len()).map(|at| if is_changed(at) && is_honest { '#' } else { 'F' });
    format!("@{name}\n{}\n+\n{}\n", String::from_iter(changed), String::from_iter(qualities))
}

fn read_text(mut reader: PoolReader, text: &str) -> Recovery {
    for record in StrandFile::new(text.as_bytes()).unwrap() {
        reader.push_record(&record.unwrap()).unwrap();
    }
    finished(reader)
}

#[test]
fn qualities_decide_where_the_reads_of_a_pair_differ() {
    // Each read has six errors, which 28 bits of checks cannot mend.
    let (file, pool) = pool(60, false);
    let fastq = |is_honest: bool| -> String {
        let records = pairs_of(&pool, 60).enumerate().map(|(number, [first, second])| {
            let name = format!("pair{number}");
            let [early, late] = [[2, 12, 22, 32, 42, 52], [3, 13, 23, 33, 43, 53]];
            record(&name, &first, &early, is_honest) + &record(&name, &second, &late, is_honest)
        });
        records.collect()
    };
    let recovery = read_text(PoolReader::new(), &fastq(true));
    assert_whole(&recovery, &file);
    assert!(recovery.report().errors.as_ref().unwrap().substitution < 0.001);

    // SAM holds a read that has been mapped backwards turned, and its qualities reversed.
    let text = fastq(true);
    let lines: Vec<&str> = text.lines().collect();
    let sam = lines.chunks(4).map(|fields| {
        let qualities = String::from_iter(fields[3].chars().rev());
        let bases = reverse_complement(fields[1]);
        format!("{}\t16\t*\t0\t0\t*\t*\t0\t0\t{bases}\t{qualities}\n", &fields[0][1..])
    });
    assert_whole(&read_text(PoolReader::new(), &sam.collect::<String>()), &file);
    if by_tier(false, true) {
        assert!(read_text(PoolReader::new(), &fastq(false)).error().is_some());
    }
}

#[test]
fn the_reads_of_a_pair_find_each_other_by_any_usual_name_and_out_of_step() {
    let (file, pool) = pool(100, false);
    let pairs: Vec<[String; 2]> = pairs_of(&pool, 70).collect();
    let namings = [
        ["M01:7:A:1:1101:# 1:N:0:ACGT", "M01:7:A:1:1101:# 2:N:0:ACGT"],
        ["read#/1", "read#/2"],
        ["SRR123.#.1 length=70", "SRR123.#.2 length=70"],
        ["SRR123.#", "SRR123.#"],
    ];
    for naming in namings {
        let of_side = |side: usize| -> Vec<String> {
            let named = |(number, pair): (usize, &[String; 2])| {
                record(
                    &naming[side].replace('#', &(number + 3).to_string()),
                    &pair[side],
                    &[],
                    true,
                )
            };
            pairs.iter().enumerate().map(named).collect()
        };
        // A filter has taken out the first of the second reads.
        let recovery =
            read_text(PoolReader::new(), &[&of_side(0)[..], &of_side(1)[1..]].concat().concat());
        assert_whole(&recovery, &file);
        assert_eq!(recovery.report().reads.joined, 2 * pairs.len() as u64 - 2);
    }
}

#[test]
fn two_runs_whose_reads_have_the_same_names_are_no_pairs() {
    for has_primers in [false, true] {
        let (file, pool) = pool(100, has_primers);
        let of_strand = |(number, strand): (usize, &String)| {
            let read = if !has_primers {
                // These reads all end in GATC, which is the same when it is turned.
                run_on(strand, TRUSEQ, 105)
            } else if number % 2 == 1 {
                // These have their primers just where a mate would.
                reverse_complement(&format!("A{strand}"))
            } else {
                strand.clone()
            };
            record(&format!("read{}", number / 2), &read, &[], true)
        };
        let records = pool.strands().iter().enumerate().map(of_strand);
        let recovery = read_text(reader_for(has_primers), &records.collect::<String>());
        assert_eq!(recovery.report().reads.joined, 0);
        assert_whole(&recovery, &file);
    }
}

#[test]
fn a_samples_barcode_is_not_taken_for_a_mate() {
    let (file, pool) = pool(100, false);
    let of_pair = |(number, [first, second]): (usize, [String; 2])| {
        ["ATTACTCG", &first, &second]
            .map(|read| record(&format!("read{number}"), read, &[], true))
            .concat()
    };
    let records: String = pairs_of(&pool, 70).enumerate().map(of_pair).collect();
    assert_whole(&read_text(PoolReader::new(), &records), &file);
}

#[test]
fn cycles_that_are_n_in_every_read_cost_little() {
    let file = file(by_tier(600, 3000), 1);
    let pool = PoolWriter::new().with_density(0.8).with_checks(32).write(&file).unwrap();
    // The last bases of a strand are checks, and alone show the last bits of the pool's label.
    for cycle in by_tier(vec![25], (7..48).step_by(5).collect()) {
        let unread = |mut read: String| {
            read.replace_range(cycle..cycle + 2, "NN");
            read
        };
        let pairs = pairs_of(&pool, 100).map(|pair| pair.map(unread));
        assert_whole(&read_pairs(PoolReader::new(), pairs), &file);
    }
}

#[test]
fn the_reads_of_a_control_do_not_hide_the_cause_of_a_failure() {
    let (_, pool) = pool(100, true);
    let genome = random_bases(3000, 1);
    let control = (0..by_tier(12, 60))
        .map(|number| pair_of(&genome[40 * number..][..300 + number], number, 120));
    let few_molecules = pairs_of(&pool, 120).take(3).flat_map(|pair| std::iter::repeat_n(pair, 60));
    let recovery = read_pairs(reader_for(true), few_molecules.chain(control));
    assert_eq!(
        recovery.report().shortage,
        Some(Shortage::TooFewMolecules),
        "{}",
        recovery.report()
    );
}

#[test]
fn pairs_that_leave_a_gap_are_named_as_the_cause() {
    let (_, pool) = pool(100, false);
    let recovery = read_pairs(PoolReader::new(), pairs_of(&pool, 30));
    assert_eq!(recovery.report().shortage, Some(Shortage::PairsDoNotMeet));
    assert!(recovery.error().unwrap().to_string().contains("more cycles"));
}

#[test]
fn the_files_of_a_run_are_paired_in_any_order_and_without_the_barcodes() {
    let folder = std::env::temp_dir().join(format!("burst-pairs-{}", std::process::id()));
    std::fs::create_dir_all(&folder).unwrap();
    let save = |name: &str, read_name: &str, length: usize| {
        std::fs::write(folder.join(name), record(read_name, &random_bases(length, 1), &[], true))
            .unwrap();
        folder.join(name)
    };
    let paths = [
        save("L1_I1.fq", "a 1", 8),
        save("L1_R1.fq", "a 1", 50),
        save("L2_R1.fq", "a 1", 50),
        save("L2_R2.fq", "a 2", 50),
        save("L1_R2.fq", "a 2", 50),
        save("forward.fq", "b/1", 50),
        save("alone.fq", "c", 50),
        save("reverse.fq", "b/2", 50),
    ];
    let groups = files_in_pairs(&paths);
    std::fs::remove_dir_all(&folder).unwrap();
    let expected = [&[0][..], &[1, 4], &[2, 3], &[5, 7], &[6]];
    let named =
        |group: &[usize]| group.iter().map(|&at| paths[at].clone()).collect::<Vec<PathBuf>>();
    assert_eq!(groups, expected.map(named));
}
