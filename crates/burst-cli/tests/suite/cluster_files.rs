//! The forms of cluster files, `--codewords`, and an input that is also the output.

use crate::reads::messages;
use crate::{burst, burst_in};
use std::fs;

const CODE: &str = "--code tree --redundancy 24 --alphabet dna -n 60";

/// Three messages, their strands, and four reads of each, with a line of `=` before them.
fn run() -> [String; 3] {
    let sent = messages(3, 96);
    let strands = burst(&format!("encode {CODE}"), &sent).text();
    let corrupt = "corrupt --alphabet dna --deletion 1% --substitution 1% --reads 4";
    let reads = burst(corrupt, &strands).text();
    [sent, strands, reads]
}

#[test]
fn decode_and_replay_read_clusters_alike() {
    let [sent, strands, reads] = run();
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("designs"), strands).unwrap();
    let decode = |flags: &str, text: &str| burst(&format!("decode {CODE} --clusters{flags}"), text);
    let replay = |flags: &str, text: &str| {
        let command = "replay --code tree --redundancy 24 designs - --reads 4 --deletion 1% --substitution 1%";
        burst_in(folder.path(), &format!("{command}{flags}"), text)
    };
    let table = replay("", &reads).text();
    for separator in ["", "# cluster 3", "4"] {
        let text = reads.replace("===", separator);
        assert_eq!(decode("", &text).text(), sent);
        assert_eq!(replay("", &text).text(), table);
    }
    let headed = reads.replace("===", ">cluster");
    decode("", &headed).fails(2, "--separator decides");
    assert_eq!(decode(" --separator heading", &headed).text(), sent);
    assert_eq!(replay(" --separator heading", &headed).text(), table);

    let unparted = reads.replace("===\n", "");
    assert!(decode("", &unparted).fails(2, "no separator").is_empty());
    replay("", &unparted).fails(2, "no separator");
    decode("", "ACGT\nGGCA\n").fails(1, "all were taken as one cluster");
    fs::write(folder.path().join("designs"), "").unwrap();
    replay("", &reads).fails(2, "has no designs");
}

#[test]
fn a_cluster_of_reads_that_are_far_too_long_is_blamed_on_their_length() {
    let text = format!("=\n{}\n", "ACGT".repeat(1000));
    burst(&format!("decode {CODE} --clusters"), text).fails(1, "no read has a length");
}

#[test]
fn codewords_are_the_words_that_were_sent() {
    let sent = messages(3, 32);
    for alphabet in ["bits", "dna", "hex", "bytes"] {
        for code in ["crc -b 1", "exact -b 1", "at-most -b 2"] {
            let flags = format!("--code {code} --alphabet {alphabet} -k 32");
            let words = burst(&format!("encode {flags}"), &sent).text();
            let corrupt = format!("corrupt --alphabet {alphabet} -b 1");
            let decode = format!("decode {flags} --codewords");
            let received = burst(&corrupt, &words).ok();
            assert_eq!(burst(&decode, received).text(), words, "{flags}");
            let clusters = burst(&format!("{corrupt} --reads 3"), &words).ok();
            assert_eq!(burst(&format!("{decode} --clusters --doubt 1"), clusters).text(), words);
        }
    }
}

#[test]
fn codewords_go_with_lists_reversed_reads_and_named_files() {
    let [_, strands, reads] = run();
    let decode = format!("decode {CODE} --codewords");
    let lists = burst(&format!("{decode} --clusters --list 2 --effort 64"), &reads).text();
    assert!(lists.lines().map(|line| line.split('\t').next().unwrap()).eq(strands.lines()));
    let first = strands.lines().next().unwrap();
    let reversed = burst_dna::reverse_complement(first);
    assert_eq!(burst(&format!("{decode} --both-directions"), reversed).text().trim(), first);

    let folder = tempfile::tempdir().unwrap();
    let run =
        |flags: &str| burst_in(folder.path(), &format!("{decode} {flags}"), format!("AC\n{first}"));
    run("-o out.fa").fails(1, "1 of 2");
    let saved = fs::read_to_string(folder.path().join("out.fa")).unwrap();
    assert_eq!(saved, format!(">strand1\n?\n>strand2\n{first}\n"));
    run("--list 2 -o out.fa").fails(2, "writes a table");
}

#[test]
fn an_input_is_replaced_only_by_its_whole_result() {
    let [sent, strands, reads] = run();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("x");
    for (flags, good) in [("--clusters", &reads), ("--likeliest", &strands)] {
        let bad = format!("{good}{}ACGT\n", if flags == "--clusters" { "=\n" } else { "" });
        fs::write(&path, &bad).unwrap();
        for code in [CODE, "--code diff-vt --alphabet dna -n 200"] {
            let command = format!("decode {code} {flags} x -o ./x");
            burst_in(folder.path(), &command, "").fails(1, "the input is kept");
            assert_eq!(fs::read_to_string(&path).unwrap(), bad);
        }
        fs::write(&path, good).unwrap();
        burst_in(folder.path(), &format!("decode {CODE} {flags} x -o x"), "").ok();
        assert_eq!(fs::read_to_string(&path).unwrap(), sent);
    }
    fs::write(&path, "ACGT\n").unwrap();
    burst_in(folder.path(), "decode --code diff-vt --alphabet dna -n 60 x -o x", "")
        .fails(1, "kept");
    assert_eq!(fs::read_to_string(&path).unwrap(), "ACGT\n");
}

#[test]
fn a_list_replaces_its_input_only_if_it_is_sure() {
    let [sent, _, reads] = run();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("x");
    fs::write(&path, &reads).unwrap();
    let list = |code: &str| {
        burst_in(
            folder.path(),
            &format!("decode {code} --clusters --list 2 --effort 256 x -o x"),
            "",
        )
    };
    list("--code tree --redundancy 20 --alphabet dna -n 60").fails(1, "the input is kept");
    assert_eq!(fs::read_to_string(&path).unwrap(), reads);
    list(CODE).ok();
    let lists = fs::read_to_string(&path).unwrap();
    assert!(lists.lines().map(|line| line.split('\t').next().unwrap()).eq(sent.lines()));
}

#[test]
fn five_reads_each_of_two_codewords_fail_with_that_cause() {
    let [_, strands, _] = run();
    let two: String = strands.split_inclusive('\n').take(2).collect();
    let corrupt = "corrupt --alphabet dna --deletion 1% --substitution 1% --reads 5";
    let mixed = format!("=\n{}", burst(corrupt, two).text().replace("===\n", ""));
    for flags in ["", " --both-directions"] {
        let failed = burst(&format!("decode {CODE} --clusters{flags}"), &mixed);
        assert!(!failed.err.contains("reversed"), "{}", failed.err);
        assert_eq!(failed.fails(1, "only 5 of 10 reads fit"), b"?\n");
    }
}
