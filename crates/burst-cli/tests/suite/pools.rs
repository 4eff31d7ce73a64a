//! `pool`, and what `decode` does with raw reads.

use crate::{burst, burst_in, by_tier};
use burst_codes::{random_word, seeded_rng};
use burst_dna::reverse_complement;
use serde_json::Value;

const FRONT: &str = "TCGTCGGCAGCGTCAGATGT";
const BACK: &str = "CATCTCCGAGCCCACGAGAC";

#[test]
fn a_file_goes_through_each_kind_of_file_and_comes_back() {
    let (folder, file) = (
        tempfile::tempdir().unwrap(),
        random_word(8 * by_tier(100, 700), &mut seeded_rng(1)).into_vec(),
    );
    let (run, primers) = (
        |arguments: &str| burst_in(folder.path(), arguments, &file),
        format!("--primers {FRONT},{BACK}"),
    );
    let saved = |name: &str| std::fs::read(folder.path().join(name)).unwrap();
    for (pool, reads) in
        [("pool.fasta", "a.fastq.gz"), ("order.CSV", "a.fa"), ("order.csv.gz", "a.txt")]
    {
        let written = run(&format!("pool write -o {pool} --length 100 {primers}"));
        assert!(
            written.status == 0 && written.err.contains("give the file back"),
            "{}",
            written.err
        );
        assert_eq!(run(&format!("pool read {pool} {primers}")).ok(), file);
        run(&format!("pool sequence {pool} --depth 4 -o {reads}")).ok();
        run(&format!("pool sequence {pool} --depth 4 --seed 1 -o b.fq")).ok();
        run(&format!("pool read {reads} b.fq -o copy {primers} --report run.json")).ok();
        let report: Value = serde_json::from_slice(&saved("run.json")).unwrap();
        assert_eq!((saved("copy"), &report["whole"]), (file.clone(), &true.into()));
        assert_eq!(report["reads"]["total"], 8 * report["strands"]["total"].as_u64().unwrap());
    }
    assert!(
        saved("order.CSV").starts_with(b"Name,Sequence\npool_")
            && saved("a.fa").starts_with(b">read1\n")
    );
    let plan: Value =
        serde_json::from_slice(&run("pool write -o other.fa --density 0.5 --format json").ok())
            .unwrap();
    assert_eq!(plan["strands"], saved("other.fa").iter().filter(|&&byte| byte == b'>').count());
}

#[test]
fn a_failure_keeps_the_old_file_and_says_what_would_help() {
    let (folder, file) = (tempfile::tempdir().unwrap(), vec![b'x'; 2000]);
    let pool = burst(&format!("pool write --primers {FRONT},{BACK}"), &file).text();
    let (path, part) =
        (folder.path().join("out"), pool.lines().take(60).collect::<Vec<_>>().join("\n"));
    let read = |flags: &str, input: &str| {
        burst_in(folder.path(), &format!("pool read -o out{flags}"), input)
    };
    std::fs::write(&path, "old").unwrap();
    read(" --keep-going", &pool).fails(1, "as --primers FRONT,BACK");
    read(&format!(" --primers {FRONT},{BACK}"), &part).fails(1, "38 strands are missing");
    assert_eq!(std::fs::read(&path).unwrap(), b"old");
    read(&format!(" --primers {FRONT},{BACK} --keep-going"), &part)
        .fails(1, "zeros for the 1117 lost bytes");
    assert_eq!(std::fs::read(&path).unwrap(), [vec![b'x'; 883], vec![0; 1117]].concat());

    let cut_off = pool
        .lines()
        .skip(1)
        .step_by(2)
        .map(|strand| format!("@a\n{strand}\n+\n{}\n", "F".repeat(strand.len())));
    let cut_off = cut_off.collect::<String>() + "@b\nACG";
    read(&format!(" --primers {FRONT},{BACK}"), &cut_off)
        .fails(2, "--keep-going uses the reads before");
    read(&format!(" --primers {FRONT},{BACK} --keep-going"), &cut_off).ok();
    assert_eq!(std::fs::read(&path).unwrap(), file);

    read("", "").fails(1, "no reads");
    read("", "1011\n").fails(2, "no file of reads");
    read("", "@a\nACGT\n+\n").fails(2, "cut off");
    read(" out", "").fails(2, "would replace the reads");
    read(" --report out", "").fails(2, "a file of its own");
    read(" missing.fq", "").fails(2, "missing.fq");
    read(" --primers ACGT", "").fails(2, "FRONT,BACK");
    burst("pool write --density 1.9", "").fails(2, "0.1 to 1.56");
    burst("pool sequence", "").fails(2, "no strands");
    burst("pool sequence", "Name,Sequence\na,ACGT\nb,\n").fails(2, "line 3 has no strand");
    burst("pool sequence", "My order,\n,\nName,Sequence\na,ACGT\n").ok();
    let run = burst_in(folder.path(), "protect -o pool.fasta", "text");
    assert!(run.status == 0 && run.err.contains("burst pool"), "{}", run.err);
}

#[test]
fn decode_takes_primers_and_both_directions_and_hints_at_them() {
    let message = "1011001011110000\n";
    for code in ["crc -b 2 --degree 28", "tree --redundancy 32"].into_iter().take(by_tier(1, 2)) {
        let flags = format!("--code {code} --alphabet dna -k 16");
        let strand = burst(&format!("encode {flags}"), message).text();
        let strand = strand.trim_end();
        for ([before, after], flag, hint) in [
            ([String::new(), String::new()], "--both-directions".into(), "--both-directions takes"),
            (
                [format!("TTGTACTT{FRONT}"), format!("{BACK}AGC")],
                format!("--primers {FRONT},{BACK}"),
                "--primers FRONT,BACK",
            ),
        ] {
            let pair = |number: usize| {
                let lost = 1 + number % (strand.len() - 2);
                let read = [&before, &strand[..lost], &strand[lost + 1..], &after].concat();
                format!("{read}\n{}\n", reverse_complement(&read))
            };
            let reads: String = (0..25).map(|number| pair(5 * number)).collect();
            assert_eq!(burst(&format!("decode {flags} {flag}"), &reads).text(), message.repeat(50));
            assert_eq!(burst(&format!("decode {flags} {flag} --clusters"), &reads).text(), message);
            let run = burst(&format!("decode {flags}"), &reads);
            assert!(run.err.lines().count() <= 22, "{}", run.err);
            run.fails(1, hint);
        }
    }
    burst("decode --code vt -n 7 --both-directions", "").fails(2, "--alphabet dna");
}

#[test]
fn strands_are_written_as_the_name_says_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str, input: &str| burst_in(folder.path(), arguments, input);
    let saved = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    run("pool write --length 60 -o p.csv", "a file").ok();
    run("pool write --length 60 -o p.TSV", "a file").ok();
    assert_eq!(saved("p.TSV"), saved("p.csv").replace(',', "\t"));
    assert_eq!(run("pool read p.TSV", "").text(), "a file");
    run("pool sequence p.TSV -o r.csv", "").ok();
    assert!(saved("r.csv").chars().all(|found| "ACGT\n".contains(found)));

    run("pool write -o p.fastq", "").fails(2, "no qualities");
    let writers = [
        "pool write",
        "pool sequence",
        "encode --code diff-vt --alphabet dna -k 8",
        "corrupt -b 1 --alphabet dna",
        "decode --code diff-vt --alphabet dna -k 8 --codewords",
    ];
    for writer in writers {
        for (name, ending) in [("p.xlsx", ".xlsx"), ("p.fa.bz2", ".bz2"), ("p.bam.gz", ".bam")] {
            run(&format!("{writer} -o {name}"), "").fails(2, ending);
        }
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 3);
}

#[test]
fn decode_names_primers_that_are_spelled_from_the_other_strand() {
    let flags = "--code crc -b 2 --degree 28 --alphabet dna -k 64";
    let strands = burst(&format!("encode {flags}"), crate::reads::messages(6, 64)).text();
    let reads: String = strands.lines().map(|strand| format!("{FRONT}{strand}{BACK}\n")).collect();
    let [front, back] = [FRONT, BACK].map(reverse_complement);
    for primers in [[FRONT, &back], [&front, BACK], [&front, &back], [&back, &front], [BACK, FRONT]]
    {
        burst(&format!("decode {flags} --primers {}", primers.join(",")), &reads)
            .fails(1, &format!("decode with --primers {FRONT},{BACK}"));
    }
}
