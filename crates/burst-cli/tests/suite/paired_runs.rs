//! `pool read` on the files of a paired run.

use crate::burst_in;
use serde_json::Value;

const PRIMERS: &str = "--primers TCTACGGTTGACAAGAGGAC,CTGGATGCCTAACCAATGTC";

#[test]
fn pairs_come_from_two_files_from_one_or_from_a_folder() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| burst_in(folder.path(), arguments, "a short file");
    std::fs::create_dir(folder.path().join("run")).unwrap();
    run(&format!("pool write -o order.csv {PRIMERS}")).ok();
    // Neither read of a pair covers its strand.
    let sequence = "pool sequence order.csv --depth 3 --paired 110";
    run(&format!("{sequence} -o run/a_R1.fq.gz -O run/a_R2.fq.gz")).ok();
    run(&format!("{sequence} -o both.fq")).ok();

    for files in
        ["run/a_R1.fq.gz run/a_R2.fq.gz", "run/a_R2.fq.gz run/a_R1.fq.gz", "run", "both.fq"]
    {
        assert_eq!(
            run(&format!("pool read {files} {PRIMERS} --report run.json")).text(),
            "a short file"
        );
        let report = std::fs::read(folder.path().join("run.json")).unwrap();
        let reads = &serde_json::from_slice::<Value>(&report).unwrap()["reads"];
        assert_eq!(reads["joined"], reads["total"], "{files}");
    }
}

#[test]
fn a_second_file_that_is_cut_off_is_named_and_costs_only_its_last_pairs() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| burst_in(folder.path(), arguments, "a short file");
    run("pool write -o pool.fa").ok();
    run("pool sequence pool.fa --depth 3 --paired 100 -o R1.fq -O R2.fq").ok();
    let path = folder.path().join("R2.fq");
    let second = std::fs::read(&path).unwrap();
    std::fs::write(&path, &second[..second.len() - 1000]).unwrap();

    run("pool read R1.fq R2.fq").fails(2, "R2.fq: read");
    assert_eq!(run("pool read R1.fq R2.fq --keep-going").text(), "a short file");
}
