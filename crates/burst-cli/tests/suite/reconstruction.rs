//! `verify --overlap`.

use crate::{burst, json};
use serde_json::{Value, json};

#[test]
fn the_overlap_is_measured_under_the_code_s_channel_or_another() {
    let figures = |report: Value| json!([report["largest_overlap"], report["longest_list"]]);
    let vt = "verify --code vt -n 10 --overlap";
    assert_eq!(figures(json(vt)), json!([0, 1]));
    assert!(json("verify --code vt -n 10").get("largest_overlap").is_none());
    // Gabrys and Yaakobi's six.
    let two_deletions = format!("{vt} --bursts 2 --direction deletions");
    assert_eq!(json(&two_deletions)["largest_overlap"], 6);
    assert!(burst(&two_deletions, "").text().contains("Any 7 different reads of one length"));

    // All words are no code. Two share two words after a slip, and n + 1 explain a shorter word.
    let all: String = (0..32).map(|number| format!("{number:05b}\n")).collect();
    let run = |flags: &str| {
        let arguments = format!("verify --words - --overlap --format json{flags}");
        figures(serde_json::from_slice(&burst(&arguments, &all).fails(1, "refuted")).unwrap())
    };
    assert_eq!(run(""), json!([2, 6]));
    assert_eq!(run(" --channel exact --size 5 --direction deletions"), json!([1, 32]));

    burst("verify --code vt -n 10 --bursts 2", "").fails(2, "--overlap");
    burst(&format!("{vt} --shard 1/2"), "").fails(2, "cannot be used with");
}
