use crate::{burst, burst_in, json};
use serde_json::Value;

fn near(value: &Value, expected: f64) -> bool {
    (value.as_f64().unwrap() - expected).abs() < 0.005
}

#[test]
fn bounds_counts_and_tuning() {
    let bounds = json("bounds -n 64 -b 4");
    assert!(bounds["max_size"] == "40453386126556033" && near(&bounds["min_redundancy"], 8.833));
    assert!(json("bounds -n 2^30 -b 4")["max_size"].is_null());

    let count = json("count --code exact -n 64 -b 4");
    assert!(count["size"] == "514509929982976" && count["method"] == "exact");
    assert!(
        near(&count["redundancy"], 15.130)
            && near(&count["formula"], 15.755)
            && count["encoder_redundancy"] == 18
    );
    assert_eq!(json("count --code c21 -n 12 -b 1")["size"], "66");
    let guarantee = json("count --code at-most -n 1020 -b 4");
    assert!(guarantee["size"].is_null() && guarantee["method"] == "pigeonhole");
    assert_eq!(json("count --code crc-certified -n 1024 -b 8")["method"], "estimate");

    let tuned = json("tune --code exact -n 1024 -b 8 --encoder optimal");
    assert!(
        tuned["run"] == 6
            && near(&tuned["redundancy"], 35.123)
            && tuned["encoder_redundancy"] == 36
    );
    burst("tune --code vt -n 64", "").fails(2, "no run limit");
}

#[test]
fn a_comparison_in_each_format() {
    let (arguments, folder) = (
        "compare -n 64,128..256 -b 4 --model exact --spec Interleaved(first:Vt,rest:Svt,b:4)",
        tempfile::tempdir().unwrap(),
    );
    let rows = json(arguments)["rows"].as_array().unwrap().clone();
    assert!(
        rows.len() == 3 * 9 && rows[18]["code"] == "exact" && near(&rows[18]["redundancy"], 18.359)
    );

    let text = burst(&format!("{arguments} --format csv"), "").ok();
    let records: Vec<_> =
        csv::Reader::from_reader(&text[..]).records().map(Result::unwrap).collect();
    assert!(
        records
            .iter()
            .map(|record| &record[2])
            .eq(rows.iter().map(|row| row["code"].as_str().unwrap()))
    );

    assert!(
        burst_in(folder.path(), &format!("{arguments} --plot plot.svg"), "")
            .text()
            .contains("18.359")
    );
    assert!(std::fs::read_to_string(folder.path().join("plot.svg")).unwrap().contains("cheng3"));
}

#[test]
fn verify_proves_or_refutes() {
    let proof = json("verify --code exact -n 12 -b 2");
    assert!(proof["ok"] == true && proof["counterexample"].is_null());
    assert!(burst("verify --code at-most -n 10 -b 3", "").err.contains("a pass means little"));

    let narrow = "verify --code exact -n 6 -b 2 --run 2 --window 2";
    burst(narrow, "").fails(2, "the other rows accept 2");
    let refuted: Value = serde_json::from_slice(
        &burst(&format!("{narrow} --unchecked --format json"), "").fails(1, "refuted"),
    )
    .unwrap();
    let word = |key: &str| refuted["counterexample"][key].as_str().unwrap();
    assert!(refuted["ok"] == false && word("first") != word("second"));
    for sent in [word("first"), word("second")] {
        assert!(
            (0..=4).any(|at| format!("{}{}", &sent[..at], &sent[at + 2..]) == word("received"))
        );
    }
    burst("verify --code exact -n 64 -b 4", "").fails(2, "the limit is");
}

#[test]
fn simulate_is_the_same_on_any_number_of_threads() {
    let arguments = "simulate --code vt -n 100 --flips 1 --trials 3000 --seed 4";
    let result = json(&format!("{arguments} --threads 1"));
    assert_eq!(result, json(&format!("{arguments} --threads 3")));
    assert!(result["miscorrected"]["low"].as_f64().unwrap() > 0.3);
    assert_eq!(
        json("simulate --code exact -n 100 -b 4 --size 5 --trials 100")["detected"]["count"],
        100
    );
    let narrow = json("simulate --code exact -n 200 -b 4 --window 3 --unchecked --trials 1000");
    assert!(narrow["corrected"]["count"].as_u64().unwrap() < 1000);
}

#[test]
fn the_matching_encoder_is_compared_and_can_be_chosen() {
    let rows = json("compare -n 1024 -b 4 --model at-most")["rows"].as_array().unwrap().clone();
    let matched: Vec<_> = rows.iter().filter(|row| !row["matched_redundancy"].is_null()).collect();
    assert!(matched.len() == 1 && matched[0]["code"] == "crc-certified, at-most");
    let flags = "--code crc-certified -b 4 -n 1024 --encoder matched";
    let info = json(&format!("info {flags}"));
    assert_eq!(info["encoder_redundancy"], matched[0]["matched_redundancy"]);
    assert_eq!(info["encoder_redundancy"], info["degree"].as_u64().unwrap() + 1);
    assert_eq!(json(&format!("simulate {flags} --trials 100"))["corrected"]["count"], 100);
    burst("info --code vt -n 64 --encoder matched", "").fails(2, "no test");
    burst(&format!("protect {flags}"), "").fails(2, "matching encoder");
}

#[test]
fn a_range_of_lengths_gives_both_its_ends() {
    let cases: [(&str, &[u64]); 5] = [
        ("8..12", &[8, 9, 10, 11, 12]),
        ("4..9", &[4, 5, 6, 7, 8, 9]),
        ("2^5..2^7", &[32, 64, 128]),
        ("30..100", &[30, 60, 100]),
        ("9..9,30..31", &[9, 30, 31]),
    ];
    for (range, expected) in cases {
        let result = json(&format!("compare -n {range} -b 2 --model window"));
        let rows = result["rows"].as_array().unwrap();
        let mut lengths: Vec<u64> = rows.iter().map(|row| row["n"].as_u64().unwrap()).collect();
        lengths.dedup();
        assert_eq!(lengths, expected);
    }
    burst("compare -n 12..8 -b 2", "").fails(2, "must ascend");
}

#[test]
fn a_number_that_has_one_choice_is_given_no_range() {
    burst("verify --code vt -n 8 --shard 2/1", "").fails(2, "number is 2, but must be 1");
    let pivot = "info -n 64 --spec Interleaved(first:Vt,rest:Svt,b:1,pivot:1)";
    burst(pivot, "").fails(2, "the pivot is 1, but must be 0");
    let claiming = "info -n 64 -t 2 --spec Claiming<Interleaved<C21,C21,U2>,Replacing<U3,U1>>";
    burst(claiming, "").fails(2, "is 2, but must be 1");
}
