//! Files through pools and simulated runs.

use crate::*;
use burst_codes::RandomChannel;
use burst_codes::prelude::*;
use burst_dna::{Cause, PoolWriter, reverse_complement};

#[test]
fn awkward_files_keep_the_limits_and_come_back_at_each_length() {
    let files = [Vec::new(), vec![7], vec![0; by_tier(300, 5000)], vec![0xff; 300]];
    // The first primer ends in a run, and the second begins with one.
    let primers = Primers::new("ACGTCAGTCATGCAGGG", "TTTCAGGACTGACTGAC").unwrap();
    for (index, length) in
        by_tier(vec![60, 150, 300], (50..=400).step_by(7).collect()).into_iter().enumerate()
    {
        // The quick tier gives each length one or two of the files.
        for (number, file) in
            files.iter().enumerate().skip(by_tier(index, 0)).step_by(by_tier(3, 1))
        {
            let has_primers = (index + number) % 2 == 0;
            let writer = PoolWriter::new().with_length(length);
            let pool = if has_primers { writer.with_primers(primers.clone()) } else { writer }
                .write(file)
                .unwrap();
            for whole in pool.strands() {
                let strand = if has_primers { &whole[17..whole.len() - 17] } else { whole };
                assert!(
                    strand.len() == length
                        && !["AAAA", "CCCC", "GGGG", "TTTT"].iter().any(|run| whole.contains(run)),
                    "{whole}"
                );
                assert!(
                    (40 * length..=60 * length)
                        .contains(&(100 * strand.matches(['G', 'C']).count())),
                    "{whole}"
                );
            }
            let reader = if has_primers {
                PoolReader::new().with_primers(primers.clone())
            } else {
                PoolReader::new()
            };
            assert_whole(&read(reader, &sequence(pool.strands(), 8.0, 0.03, 1)), file);
        }
    }
}

#[test]
fn a_pool_has_the_density_that_was_asked_for() {
    let file = file(by_tier(28_000, 100_000), 1);
    for (length, density) in [(150, 0.25), (150, 1.0), (150, 1.25), (60, 0.7), (300, 1.2)]
        .into_iter()
        .chain(by_tier(None, Some((150, 1.5))))
    {
        let pool =
            PoolWriter::new().with_length(length).with_density(density).write(&file).unwrap();
        let found = 8.0 * file.len() as f64 / (pool.strands().len() * length) as f64;
        assert!(
            (density..density * 1.01).contains(&found) && found == pool.plan().density,
            "{}",
            pool.plan()
        );
    }
}

#[test]
fn any_strands_of_the_needed_number_give_the_file_and_one_fewer_does_not() {
    let file = file(1500, 1);
    let pool = PoolWriter::new().with_density(1.0).write(&file).unwrap();
    let (all, needed) = (pool.strands(), pool.plan().needed_strands);
    for first in (0..all.len()).step_by(by_tier(43, 1)) {
        // Each is there once, and every other one is reversed.
        let strand = |index: usize| {
            if index.is_multiple_of(2) {
                all[index % all.len()].clone()
            } else {
                reverse_complement(&all[index % all.len()])
            }
        };
        let reads: Vec<String> = (first..first + needed).map(strand).collect();
        assert_whole(&read(PoolReader::new(), &reads), &file);

        let short = read(PoolReader::new(), &reads[1..]);
        let report = short.report();
        assert_eq!(
            (report.cause, report.strands.unwrap().missing),
            (Some(Cause::TooFewStrands), 1)
        );
        let is_lost =
            |at: usize| report.lost.iter().any(|&[start, end]| (start..end).contains(&at));
        assert!(
            (0..file.len())
                .all(|at| short.survivors()[at] == if is_lost(at) { 0 } else { file[at] })
        );
        assert!((0..file.len()).filter(|&at| is_lost(at)).count() <= 28 * (all.len() - needed + 1));
    }
}

#[test]
#[ignore = "slow tier"]
fn a_pool_of_several_blocks_comes_back() {
    // Short strands reach the size of a block soonest.
    let file = file(300_000, 1);
    let pool = PoolWriter::new().with_length(50).with_density(0.5).write(&file).unwrap();
    assert!(pool.plan().blocks >= 2);
    assert_whole(&read(PoolReader::new(), &pool.strands()[pool.strands().len() / 6..]), &file);
}

#[test]
fn nanopore_reads_with_adapters_and_foreign_reads_give_the_file() {
    let (file, channel) =
        (file(by_tier(3000, 100_000), 1), Independent::typical(burst_codes::Alphabet::Dna));
    let pool = PoolWriter::new().with_primers(primers()).write(&file).unwrap();
    let mut molecules: Vec<String> = pool
        .strands()
        .iter()
        .map(|strand| format!("TTGTACTTCGTTCAGTTACGTATTGCT{strand}AGCAATACGTA"))
        .collect();
    molecules.extend(
        (0..molecules.len() as u64 / 20)
            .map(|seed| format!("{FRONT}{}{BACK}", random_bases(150, seed))),
    );
    let reads: Vec<String> = Sequencer::new(6.0).unwrap().reads(&molecules, 1).unwrap().collect();
    let recovery = read(PoolReader::new().with_primers(primers()), &reads);
    assert_whole(&recovery, &file);

    let (report, errors) = (recovery.report(), recovery.report().errors.clone().unwrap());
    assert!(
        report.other_pools.is_empty() && report.reads.without_primers < report.reads.total / 100,
        "{report}"
    );
    assert!(
        (errors.deletion - channel.deletion()).abs() < 0.004
            && (errors.substitution - channel.substitution()).abs() < 0.004,
        "{report}"
    );
    assert!((errors.burst_lengths[0] - channel.lengths()[0]).abs() < 0.08, "{report}");
    // A read is in two clusters if a chance match of a primer has cut it in two.
    let clustered: usize = report.clusters.sizes.iter().map(|(size, count)| size * count).sum();
    let total = report.reads.total;
    let counted = clustered as u64 + report.reads.wrong_length;
    assert!((total..=total + total / 1000).contains(&counted), "{counted} of {total}");
    assert_eq!(report.strands.unwrap().total, pool.strands().len());
}

#[test]
fn many_reads_with_many_errors_give_the_file() {
    let (file, channel) =
        (file(by_tier(200, 100_000), 2), Independent::new(0.054, 0.0024, 0.0636).unwrap());
    let pool = PoolWriter::new().with_density(1.5).write(&file).unwrap();
    let reads: Vec<String> = Sequencer::new(30.0)
        .unwrap()
        .with_channel(channel)
        .unwrap()
        .reads(pool.strands(), 1)
        .unwrap()
        .collect();
    assert_whole(&read(PoolReader::new(), &reads), &file);
}

#[test]
fn wrong_strands_cost_two_of_parity_each_and_never_give_a_wrong_file() {
    let file = file(900, 3);
    let pool = PoolWriter::new().with_density(0.8).write(&file).unwrap();
    let (count, spare) = (pool.strands().len(), pool.strands().len() - pool.plan().needed_strands);
    let known = format::Layout::of(&pool.strands()[0], pool.plan().payload_bytes);
    let cases = (0..count).step_by(by_tier(37, 1)).map(|first| (first, 1)).chain([
        (0, spare / 2),
        (count - 9, spare / 2),
        (5, spare / 2 + 1),
        (0, spare),
    ]);
    for (first, wrong) in cases {
        let mut reads = pool.strands().to_vec();
        for index in (first..first + wrong).map(|index| index % count) {
            reads[index] =
                known.strand(index, &vec![index as u16 + 1; pool.plan().payload_bytes / 2]);
        }
        let recovery = read(PoolReader::new(), &reads);
        if 2 * wrong <= spare {
            assert_whole(&recovery, &file);
            assert_eq!(recovery.report().strands.unwrap().wrong, wrong);
        } else {
            assert_eq!(recovery.report().cause, Some(Cause::FailedCheck));
        }
    }
}

#[test]
fn another_pool_with_the_same_primers_is_reported_and_can_be_asked_for() {
    // The files differ in one byte.
    let own = file(by_tier(250, 1500), 1);
    let mut other = own.clone();
    other[200] ^= 1;
    let write = |file: &[u8], length| {
        PoolWriter::new().with_length(length).with_primers(primers()).write(file).unwrap()
    };
    for length in by_tier(vec![120], vec![150, 120]) {
        let pools = [write(&own, 150), write(&other, length)];
        let reads = [
            sequence(pools[1].strands(), 5.0, 0.02, 1),
            sequence(pools[0].strands(), 14.0, 0.02, 2),
        ];
        let recovery = read(PoolReader::new().with_primers(primers()), reads.iter().flatten());
        assert_whole(&recovery, &own);
        let others = &recovery.report().other_pools;
        assert!(
            others.len() == 1 && others[0].pool == pools[1].plan().pool,
            "{}",
            recovery.report()
        );
        assert!(
            (0.5..1.5).contains(&(others[0].reads as f64 / reads[0].len() as f64))
                && recovery.report().strands.unwrap().wrong == 0
        );
        assert_whole(
            &read(
                PoolReader::new().with_primers(primers()).with_pool(others[0].pool),
                reads.iter().flatten(),
            ),
            &other,
        );
        let absent =
            read(PoolReader::new().with_primers(primers()).with_pool(others[0].pool), &reads[1]);
        assert!(
            absent
                .error()
                .unwrap()
                .to_string()
                .contains(&format!("the reads hold {}", pools[0].plan().pool))
        );
    }
}

#[test]
fn a_failure_names_its_cause_and_the_reads_that_would_do() {
    let file = file(4000, 4);
    let pool = PoolWriter::new().with_primers(primers()).write(&file).unwrap();
    let reads = sequence(pool.strands(), 12.0, 0.02, 1);
    let with = |front, back| PoolReader::new().with_primers(Primers::new(front, back).unwrap());
    let some = &sequence(&pool.strands()[..by_tier(8, 100)], 3.0, 0.02, 1)[..];
    let noise: Vec<String> = (0..by_tier(8, 100)).map(|seed| random_bases(150, seed)).collect();
    let cases = [
        (with("GGCCAATTGGCCAATTCAGT", "ATATCGCGATATCGCGTTGA"), some, Cause::PrimersNotFound),
        (PoolReader::new(), &noise, Cause::NoPool),
        (PoolReader::new(), &[], Cause::NoReads),
        (PoolReader::new(), &["ACGT".into()], Cause::NoReads),
        (PoolReader::new(), some, Cause::PrimersNotGiven),
    ];
    // The last case decodes each read at each length, and the command's tests have it too.
    for (reader, reads, cause) in cases.into_iter().take(by_tier(4, 5)) {
        let recovery = read(reader, reads);
        assert!(
            recovery.report().cause == Some(cause) && recovery.survivors().is_empty(),
            "{cause:?}: {:?}",
            recovery.error()
        );
    }

    let few = 3 * pool.strands().len() / 2;
    let short = read(with(FRONT, BACK), &reads[..few]);
    let (strands, more) =
        (short.report().strands.unwrap(), short.report().more_reads.unwrap() as usize);
    assert!(
        short
            .error()
            .unwrap()
            .to_string()
            .starts_with(&format!("{} strands are missing", strands.needed - strands.decoded))
    );
    assert_whole(&read(with(FRONT, BACK), &reads[..few + more]), &file);
    assert!(read(with(FRONT, BACK), &reads[..few + more / 4]).error().is_some());
}

#[test]
fn copies_of_one_read_and_joined_reads_do_no_harm() {
    let (file, rng) = (file(by_tier(200, 1000), 5), &mut seeded_rng(1));
    let pool = PoolWriter::new().write(&file).unwrap();
    let (strands, copies) = (pool.strands(), by_tier(500, 1_000_000));
    let mut reads = [vec!["G".repeat(150); copies], vec![strands[3].clone(); copies]].concat();
    let noisy = Independent::new(0.01, 0.01, 0.01).unwrap().aligned(2).unwrap();
    reads.extend((0..copies / 10).map(|_| {
        burst_codes::Alphabet::Dna
            .format(&noisy.damage(&parse_word(&"10".repeat(150)).unwrap(), rng))
    }));
    reads.extend(strands.windows(2).map(|pair| [&pair[0][..75], &pair[1][75..]].concat()));
    reads.extend(sequence(strands, 8.0, 0.02, 1));
    assert_whole(&read(PoolReader::new(), &reads), &file);
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let reads = sequence(
        PoolWriter::new().write(&file(by_tier(300, 800), 6)).unwrap().strands(),
        4.0,
        0.04,
        1,
    );
    let on = |count| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(count)
            .build()
            .unwrap()
            .install(|| read(PoolReader::new(), &reads))
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn settings_past_their_limits_are_refused() {
    let refusal =
        |writer: PoolWriter, size: usize| writer.write(&vec![0; size]).unwrap_err().to_string();
    assert!(refusal(PoolWriter::new().with_length(49), 1).contains("from 50 to 400"));
    assert!([0.09, 1.6, f64::NAN].iter().all(|&density| {
        refusal(PoolWriter::new().with_density(density), 1).contains("0.1 to 1.56")
    }));
    assert!(
        refusal(PoolWriter::new(), PoolWriter::new().largest_file().unwrap() + 1)
            .contains("several pools")
    );
    assert!(
        refusal(PoolWriter::new().with_code(|length, _| burst_codes::Tree::<U20>::new(length)), 1)
            .contains("fewer than 28 bits")
    );
    assert!(
        refusal(PoolWriter::new().with_code(|length, _| burst_codes::Tree::<U40>::new(length)), 1)
            .contains("at most 32 bits")
    );
    assert!(PoolReader::new().push("AC-GT").is_err() && Sequencer::new(-1.0).is_err());
}

#[test]
fn a_simulated_run_is_as_uneven_as_it_is_told() {
    let strands: Vec<String> = (0..1000).map(|seed| random_bases(20, seed)).collect();
    let exact = || {
        Sequencer::new(20.0)
            .unwrap()
            .with_channel(Independent::new(0.0, 0.0, 0.0).unwrap())
            .unwrap()
    };
    for spread in [0.0, 0.64] {
        let mut counts = std::collections::HashMap::<String, f64>::new();
        exact()
            .with_spread(spread)
            .unwrap()
            .reads(&strands, 1)
            .unwrap()
            .for_each(|read| *counts.entry(read).or_default() += 1.0);
        let of = |strand: &String| counts.get(strand).copied().unwrap_or(0.0);
        let variance = strands
            .iter()
            .map(|strand| (of(strand) + of(&reverse_complement(strand)) - 20.0).powi(2))
            .sum::<f64>()
            / 1e3;
        assert!((variance / (20.0 + 400.0 * spread * spread) - 1.0).abs() < 0.2, "{variance}");
        assert!((strands.iter().map(of).sum::<f64>() - 1e4).abs() < 300.0);
    }
    assert!(
        (13_000..15_000)
            .contains(&exact().with_dropout(0.3).unwrap().reads(&strands, 1).unwrap().len())
    );
    assert_eq!(exact().with_dropout(1.0).unwrap().reads(&strands, 1).unwrap().len(), 0);
}
