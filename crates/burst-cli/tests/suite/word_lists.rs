//! `--words`.

use crate::{Run, burst_in};
use serde_json::{Value, json};

/// Five barcodes that correct one edit. Only the first four have a message.
const BARCODES: &str = "well,barcode\nA1,AAAAAA\nA2,CCCCCC\nA3,GGGGGG\nA4,TTTTTT\nA5,ACGTAC\n";
const FOR_BARCODES: &str = "--words list --alphabet dna --model any-edit";

/// Runs `burst` in a folder whose file `list` has this text.
fn with_list(list: &str, arguments: &str, input: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("list"), list).unwrap();
    burst_in(folder.path(), arguments, input)
}

fn with_barcodes(command: &str, input: &str) -> Run {
    with_list(BARCODES, &format!("{command} {FOR_BARCODES}"), input)
}

fn parsed(output: &[u8]) -> Value {
    serde_json::from_slice(output).unwrap()
}

#[test]
fn a_list_is_described_counted_verified_and_simulated() {
    let report =
        |command: &str| parsed(&with_barcodes(&format!("{command} --format json"), "").ok());
    let info = report("info");
    assert_eq!([&info["n"], &info["k"], &info["size"]], [&json!(6), &json!(2), &json!("5")]);
    let count = report("count -n 6");
    assert_eq!([&count["size"], &count["encoder_redundancy"]], [&json!("5"), &json!(10)]);
    assert!((count["redundancy"].as_f64().unwrap() - (12.0 - 5_f64.log2())).abs() < 1e-9);
    let proof = report("verify");
    assert_eq!([&proof["ok"], &proof["words"], &proof["n"]], [&json!(true), &json!(5), &json!(6)]);
    assert_eq!(proof["channel"], "one lost, added or changed symbol");
    assert_eq!(report("simulate --trials 200")["corrected"]["count"], 200);

    // Two reads that are decoded together do better than one that is decoded within its ball.
    let failed = |reads| {
        let sweep = report(&format!("simulate --trials 200 --substitution 0.2{reads}"));
        sweep["rows"][0]["failed"].as_u64().unwrap()
    };
    assert!(4 * failed(" --reads 2") < failed(""));
}

#[test]
fn messages_are_positions_and_codewords_reach_the_whole_list() {
    assert_eq!(with_barcodes("encode", "10\n01\n").text(), "GGGGGG\nCCCCCC\n");
    let reads = "GGGGG\nCCACCC\nACGTTAC\n";
    let messages = with_barcodes("decode", reads).fails(1, "only the first 4 words");
    assert_eq!(messages, b"10\n01\n?\n");
    let sent = "GGGGGG\nCCCCCC\nACGTAC\n";
    assert_eq!(with_barcodes("decode --codewords", reads).text(), sent);
    assert_eq!(with_barcodes("decode --codewords", "GGNGGG\nCCCCCN\nACGNAC\n").text(), sent);
    assert_eq!(with_barcodes("decode --codewords --likeliest --doubt 0.05", reads).text(), sent);
    assert_eq!(with_list("0110\n", "decode --words list --codewords", "010\n").text(), "0110\n");
}

#[test]
fn a_word_that_two_listed_words_explain_is_not_decoded() {
    let run = with_list("0000\n0110\n1111\n0101\n", "decode --words list", "111\n011\n");
    assert_eq!(run.fails(1, "line 2: more than one codeword"), b"10\n?\n");

    let decode = |list, flags: &str, read| {
        with_list(list, &format!("decode --words list --alphabet dna --codewords{flags}"), read)
    };
    // As ACG this is either of the first two words, and as ACC it is the third alone.
    decode("ACGG\nGACG\nACCC\n", "", "ACN\n").fails(1, "more than one");
    // Forwards this is either of the first two words, and as CGT it is the third alone.
    decode("ACGG\nGACG\nCGTT\n", " --both-directions", "ACG\n").fails(1, "more than one");
}

#[test]
fn a_counterexample_has_the_alphabet_and_the_lines_of_the_list() {
    let cases = [
        ("dna", "name,barcode\nx,ACGT\n\n# new\ny,TTTT\nz,CGTA\n", ["ACGT", "CGTA", "CGT"], [2, 6]),
        ("dna", ">x\nACGT\n>y\nTTTT\n>z\nCGTA\n", ["ACGT", "CGTA", "CGT"], [2, 6]),
        ("hex", "abc\n000\nbcd\n", ["abc", "bcd", "bc"], [1, 3]),
        ("3", "word\n0121\n0000\n1212\n", ["0121", "1212", "121"], [2, 4]),
        ("12", "11 0 3\n5 5 5\n0 3 10\n", ["11 0 3", "0 3 10", "0 3"], [1, 3]),
    ];
    for (alphabet, list, words, lines) in cases {
        let command = format!("verify --words list --alphabet {alphabet}");
        let report =
            parsed(&with_list(list, &format!("{command} --format json"), "").fails(1, "refuted"));
        let found = &report["counterexample"];
        assert_eq!([&found["first"], &found["second"], &found["received"]], words);
        assert_eq!([&found["positions"], &found["lines"]], [&json!([0, 2]), &json!(lines)]);

        let text = String::from_utf8(with_list(list, &command, "").fails(1, "refuted")).unwrap();
        assert!(
            text.contains(&format!("first     {}  (1 symbol lost at the start)", words[0])),
            "{text}"
        );
        assert!(lines.iter().all(|line| text.contains(&format!("line {line}"))), "{text}");
    }
}

#[test]
fn the_flags_name_the_channel() {
    // These share a word after one lost bit, but none after two neighbouring bits.
    with_list("0101\n1010\n", "verify --words list -b 2", "").ok();
    with_list("0101\n1010\n", "verify --words list -b 2 --model at-most", "").fails(1, "refuted");

    // These differ in two places, and stay apart after one lost bit.
    let verify = |flags: &str| {
        with_list("000000\n001100\n", &format!("verify --words list{flags}"), "").status
    };
    assert_eq!(
        [verify(""), verify(" -b 2"), verify(" -t 2"), verify(" --model any-edit")],
        [0, 1, 1, 1]
    );
    assert_eq!([verify(" -b 3 --model exact"), verify(" -b 1 --model non-consecutive")], [1, 0]);
}

#[test]
fn the_column_flag_chooses_among_words() {
    let list = "i7,i5\nAAAA,GGGG\nCCCC,TTTT\n";
    let run = |arguments: &str, input| {
        with_list(list, &format!("{arguments} --words list --alphabet dna"), input)
    };
    run("verify", "").fails(2, "could each be the one with the words; --column decides");
    run("verify --column i7", "").ok();
    assert_eq!(run("encode --column 2", "1\n").text(), "TTTT\n");
    assert_eq!(run("decode --words-column i5", "TTT\n").text(), "1\n");
}

#[test]
fn a_faulty_list_and_a_flag_that_does_not_go_with_one_are_refused() {
    let verify = |list| with_list(list, "verify --words list", "");
    verify("0000\n111\n").fails(2, "list: line 2: the word has the length 3");
    verify("0000\n1111\n0000\n").fails(2, "list: line 3: the word is the same as that in line 1");
    verify("ACGT\n").fails(2, "--alphabet says");
    with_list("0110\n", "encode --words list", "\n").fails(2, "one word carries no message");
    with_list("", "encode --words -", "00\n11\n").fails(2, "cannot both be standard input");
    with_barcodes("encode -o list", "10\n").fails(2, "-o needs a file of its own");
    with_barcodes("info -n 7", "").fails(2, "n cannot be 7");
    for flag in ["--code vt", "-k 2", "--max-run 3", "--encoder optimal", "--run 3"] {
        with_barcodes(&format!("info {flag}"), "").fails(2, "cannot be used with");
    }
    for command in ["tune", "protect", "replay list list", "verify --shard 1/2"] {
        with_barcodes(command, "").fails(2, "takes no --words");
    }
}
