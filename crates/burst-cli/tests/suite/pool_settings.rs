//! The flags of `pool write` and of `pool sequence`.

use crate::{burst, burst_in};
use burst_codes::Independent;
use burst_dna::{PoolWriter, Sequencer};
use serde_json::Value;

const FILE: &str = "a short file";

#[test]
fn checks_and_motifs_reach_the_writer() {
    let writer = PoolWriter::new().with_density(0.1).with_checks(60);
    let pool = writer.with_avoided(["GGTCTC", "GANTC"]).write(FILE.as_bytes()).unwrap();
    let written = burst("pool write --density 0.1 --checks 60 --avoid GGTCTC,GANTC", FILE).text();
    assert!(written.lines().skip(1).step_by(2).eq(pool.strands()));
    burst("pool write --checks 60 --density 1.4", FILE).fails(2, "0.1 to 1.35");
    burst("pool write --avoid GA", FILE).fails(2, "cannot be avoided");
    burst("pool write --avoid EcoRI", FILE).fails(2, "has 'E'");
}

#[test]
fn a_long_oligo_gets_a_warning_beside_the_plan_in_any_form() {
    let folder = tempfile::tempdir().unwrap();
    let write = |flags: &str| burst_in(folder.path(), &format!("pool write -o p.fa {flags}"), FILE);
    assert!(!write("--length 350").err.contains("warning"));
    assert!(write("--length 351").err.contains("warning: an oligo has 351 bases"));
    let run = write("--length 351 --format json");
    assert!(run.err.starts_with("warning: an oligo has 351 bases"), "{}", run.err);
    let plan: Value = serde_json::from_slice(&run.ok()).unwrap();
    assert_eq!([&plan["oligo_length"], &plan["paired_cycles"]], [351, 176]);
}

#[test]
fn the_sheet_for_opools_is_written_as_its_name_says_and_read_back() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| burst_in(folder.path(), arguments, FILE);
    let sheet = run("pool write --opools").text();
    assert!(sheet.starts_with("Pool name,Sequence\npool_"));
    let reads = burst("pool sequence", run("pool write").ok()).ok();
    for (name, separator) in [("p.csv", ","), ("p.tsv", "\t")] {
        run(&format!("pool write --opools -o {name}")).ok();
        let saved = std::fs::read_to_string(folder.path().join(name)).unwrap();
        assert_eq!(saved, sheet.replace(',', separator));
        assert_eq!(run(&format!("pool read {name}")).text(), FILE);
        assert_eq!(run(&format!("pool sequence {name}")).ok(), reads);
    }
    run("pool write --opools -o p.fasta").fails(2, "oPools take a sheet");
    assert!(!folder.path().join("p.fasta").exists());
}

#[test]
#[ignore = "slow tier"]
fn a_sheet_of_more_oligos_than_an_opool_has_gets_a_warning() {
    let warnings = |flags: &str| {
        let run = burst(&format!("pool write --length 50 --density 0.1{flags}"), [0; 12_600]);
        run.err.matches("at most 20000").count()
    };
    assert_eq!([warnings(" --opools"), warnings("")], [1, 0]);
}

#[test]
fn pairs_go_to_one_file_or_to_two_under_one_name() {
    let folder = tempfile::tempdir().unwrap();
    let pool = PoolWriter::new().write(FILE.as_bytes()).unwrap();
    let flags =
        "--depth 2 --molecules 0.5 --synthesis 1%,0.002,3% --breaks 2% --paired 90 --seed 4";
    let run = |outputs: &str| {
        let arguments = format!("pool sequence {flags} {outputs}");
        burst_in(folder.path(), &arguments, pool.strands().join("\n")).text()
    };
    let synthesis = Independent::new(0.01, 0.002, 0.03).unwrap();
    let sequencer = Sequencer::new(2.0).unwrap().with_molecules(0.5).unwrap();
    let sequencer = sequencer.with_synthesis(synthesis).unwrap().with_breaks(0.02).unwrap();
    let pairs: Vec<_> = sequencer.pairs(pool.strands(), 90, 4).unwrap().collect();
    let fasta = |ends: &[usize]| {
        let mut text = String::new();
        for (pair, number) in pairs.iter().zip(1..) {
            text.extend(ends.iter().map(|&end| format!(">read{number}\n{}\n", pair[end])));
        }
        text
    };
    let saved = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    run("-o both.fa");
    assert_eq!(saved("both.fa"), fasta(&[0, 1]));
    run("-o 1.fa -O 2.fa");
    assert_eq!([saved("1.fa"), saved("2.fa")], [fasta(&[0]), fasta(&[1])]);
    assert!(run("--output2 2.fq.gz").starts_with(&format!("@read1\n{}\n+\n", pairs[0][0])));
    assert!(std::fs::read(folder.path().join("2.fq.gz")).unwrap().starts_with(&[0x1f, 0x8b]));
}

#[test]
fn a_run_that_is_refused_leaves_all_files_as_they_were() {
    let folder = tempfile::tempdir().unwrap();
    let files = [("pool.txt", "ACGTACGTACGT\n"), ("old.fq", "old")];
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    for (flags, cause) in [
        ("-O new.fq", "--paired"),
        ("--paired 50 -o new.fq -O ./new.fq", "-O needs a file of its own"),
        ("--paired 50 -o old.fq -O old.fq", "-O needs a file of its own"),
        ("--paired 50 -O -", "-O needs a file of its own"),
        ("--paired 50 -o new.fq -O pool.txt", "apart from the input"),
        ("--paired 50 -o old.fq -O new.bam", ".bam"),
        ("--paired 50 -o old.fq -O missing/new.fq", "missing"),
        ("--paired 0 -o new.fq -O old.fq", "from 1 to 1000"),
        ("--synthesis 1%,1%", "three rates"),
        ("--synthesis 60%,60%,0", "more than 1"),
        ("--molecules 1e7", "molecules"),
        ("--breaks 2", "write 2%"),
        ("--breaks 2% -o old.fq", "no fragment"),
    ] {
        burst_in(folder.path(), &format!("pool sequence pool.txt {flags}"), "").fails(2, cause);
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), files.len());
    for (name, text) in files {
        assert_eq!(std::fs::read_to_string(folder.path().join(name)).unwrap(), text);
    }
}
