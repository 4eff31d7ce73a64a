//! `bounds` for each channel, and `search`.

use crate::{burst, burst_in, json};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::fs;

#[test]
fn bounds_keep_the_papers_keys_beside_those_for_the_model() {
    let sizes = |flags: &str| {
        let report = json(&format!("bounds {flags}"));
        json!([report["max_size"], report["best_max_size"]])
    };
    assert_eq!(sizes("-n 8 -b 2"), json!(["24", "21"]));
    assert_eq!(sizes("-n 8 -b 2 --model at-most"), json!(["24", "19"]));
    assert_eq!(sizes("-n 8 --spec Levenshtein"), json!(["24", "19"]));
    assert_eq!(sizes("-n 6 -b 4 --model exact"), json!([null, "4"]));
    assert_eq!(sizes("-n 2^21 -b 4"), json!([null, null]));
    assert_eq!(json("bounds -n 8 -b 2 --model at-most")["min_size"], "16");
    assert!(burst("bounds -n 8 -b 2", "").text().contains("holds only as n grows"));
    let csv = burst("bounds -n 8 -b 2 --format csv", "").text();
    assert!(csv.starts_with(
        "n,b,max_size,min_redundancy,name,bits,formula_only,source,formula,best_max_size,"
    ));
    burst("bounds -n 8 -b 2 --spec Vt", "").fails(2, "cannot be used with");
    burst("bounds -n 64 --spec Tree<U8>", "").fails(2, "no ball");
}

#[test]
fn a_certificate_proves_the_bound_in_the_words_alphabet() {
    let folder = tempfile::tempdir().unwrap();
    let run = |flags: &str| burst_in(folder.path(), &format!("bounds {flags}"), "");
    let report = run("-n 4 -b 1 --alphabet dna --certificate proof.json --format json").ok();
    let report: Value = serde_json::from_slice(&report).unwrap();
    let proof: Value =
        serde_json::from_slice(&fs::read(folder.path().join("proof.json")).unwrap()).unwrap();
    let denominator = proof["denominator"].as_u64().unwrap();
    for number in 0..256 {
        let base = |place: usize| ['A', 'C', 'G', 'T'][number >> (2 * place) & 3];
        let without = |lost: usize| (0..4).filter(|&at| at != lost).map(base).collect();
        let ball: BTreeSet<String> = (0..4).map(without).collect();
        let weight: u64 = ball.iter().filter_map(|word| proof["weights"][word].as_u64()).sum();
        assert!(weight >= denominator, "{ball:?}");
    }
    let total: u64 = proof["weights"].as_object().unwrap().values().flat_map(Value::as_u64).sum();
    assert_eq!(report["best_max_size"], (total / denominator).to_string());

    let printed = run("-n 17 -b 2 --certificate long.json").fails(2, "the limit is 2^16");
    assert!(printed.is_empty() && !folder.path().join("long.json").exists());
    run("-n 8 -b 2 --certificate proof.pdf").fails(2, "ends in .json");
}

#[test]
fn what_a_search_writes_is_read_back_as_a_code() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: String| burst_in(folder.path(), &arguments, "");
    let report = |arguments: String| -> Value {
        serde_json::from_slice(&run(arguments + " --format json").ok()).unwrap()
    };
    let cases = [
        (8, "-b 3", "bits.txt"),
        (7, "-b 1 -t 2", "twice.csv"),
        (4, "-b 1 --model window --alphabet dna", "barcodes.fasta.gz"),
        (5, "-b 2 --model at-most --alphabet 3", "ternary.txt"),
        (2, "-b 1 --alphabet 12", "numbers.txt"),
        (2, "-b 1 --alphabet hex", "hex.txt"),
    ];
    for (length, channel, file) in cases {
        let search = format!("search -n {length} {channel}");
        let found = report(format!("{search} --steps 2000 -o {file}"));
        assert_eq!(found["size"], found["words"].as_array().unwrap().len());
        let size = found["size"].to_string();
        assert_eq!(found["optimal"], found["best_max_size"] == size);
        run(format!("verify --words {file} {channel}")).ok();
        let counted = report(format!("count --words {file} {channel}"));
        assert_eq!(counted["size"], size, "{channel}");
        let again = report(format!("{search} --steps 0 --start {file}"));
        assert_eq!(again["words"], found["words"], "{channel}");
    }
}

#[test]
fn a_search_shows_its_words_unless_they_go_to_a_file() {
    let search = "search -n 4 -b 1 --steps 10";
    let table = burst(search, "").text();
    assert!(table.contains("\n1111\n") && table.contains("Found 4 words, and no code has more."));
    assert_eq!(burst(&format!("{search} --format csv"), "").text().lines().count(), 5);
    let piped = burst(&format!("{search} -o -"), "");
    assert!(piped.err.contains("Found 4 words"));
    burst("verify --words - -b 1", piped.ok()).ok();
}

#[test]
fn barcodes_meet_the_limits() {
    let flags = "-n 6 -b 1 --model window --alphabet dna --max-run 1 --gc 50..50 --steps 1000";
    let found = json(&format!("search {flags}"));
    assert!(found["size"].as_u64().unwrap() > 20);
    for word in found["words"].as_array().unwrap().iter().flat_map(Value::as_str) {
        assert_eq!(word.matches(['G', 'C']).count(), 3);
        assert!(word.as_bytes().windows(2).all(|pair| pair[0] != pair[1]));
    }
}

#[test]
fn a_search_that_cannot_be_done_is_refused() {
    burst("search -n 40 -b 2", "").fails(2, "the limit is 2^22");
    burst("search -n 8", "").fails(2, "--burst");
    burst("search -n 8 -b 2 --gc 40..60", "").fails(2, "bases");
    burst("search -n 8 -b 2 -o /no/such/folder/words.txt", "").fails(2, "words.txt");
    burst("search -n 4 -b 1 --start -", "0000\n0001\n").fails(2, "that list is no code");
}

#[test]
fn a_search_replaces_no_input_but_a_plain_list() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("input.txt");
    let search = |text: &str, flags: &str| {
        fs::write(&path, text).unwrap();
        let arguments = format!("search -n 4 {flags} input.txt -o input.txt --steps 0");
        let status = burst_in(folder.path(), &arguments, "").status;
        (status, fs::read_to_string(&path).unwrap() == text)
    };
    assert_eq!(search("Vt", "--spec"), (2, true));
    assert_eq!(search("first,0000\nlast,1111\n", "-b 1 --start"), (2, true));
    assert_eq!(search("0000\n1111\n", "-b 1 --start"), (0, false));
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_the_best_code_so_far() {
    use rustix::process::{Pid, Signal, kill_process};
    let folder = tempfile::tempdir().unwrap();
    let mut command = crate::start("search -n 12 -b 3 --seconds 3600 -o words.txt --format json");
    let child = command.current_dir(folder.path()).spawn().unwrap();
    // The command listens for Ctrl-C before it makes a file.
    while fs::read_dir(folder.path()).unwrap().next().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let report: Value =
        serde_json::from_slice(&crate::Run::from(child.wait_with_output().unwrap()).ok()).unwrap();
    assert_eq!(report["stopped"], true);
    let written = fs::read_to_string(folder.path().join("words.txt")).unwrap();
    assert_eq!(report["words"], json!(written.lines().collect::<Vec<_>>()));
    burst("verify --words - -b 3", written).ok();
}
