//! Alphabets of any size, through every command.

use crate::*;
use burst_codes::{format_word, random_word, seeded_rng};
use std::collections::BTreeSet;

/// So many random messages of `bits`, one to a line.
pub(crate) fn messages(count: usize, bits: usize) -> String {
    let rng = &mut seeded_rng(1);
    (0..count).map(|_| format_word(&random_word(bits, rng)) + "\n").collect()
}

/// The symbols of a line, as the command writes it for an alphabet of `q`.
pub(crate) fn symbols(line: &str, q: usize) -> Vec<usize> {
    if q > 10 {
        return line.split(' ').map(|number| number.parse().unwrap()).collect();
    }
    line.chars().map(|digit| digit.to_digit(10).unwrap() as usize).collect()
}

pub(crate) fn joined(symbols: &[usize], between: &str) -> String {
    symbols.iter().map(usize::to_string).collect::<Vec<_>>().join(between)
}

fn written(symbols: &[usize], q: usize) -> String {
    joined(symbols, if q > 10 { " " } else { "" })
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

#[test]
fn messages_come_back_for_each_alphabet_code_and_encoder() {
    let codes = [
        ("--code exact-symbols -b 3", "-b 3"),
        ("--code exact-symbols-certified -b 2", "-b 2"),
        ("--code exact-symbols-certified -b 2 --encoder fast", "-b 2"),
        ("--code diff-vt", "-b 1"),
        ("--code crc -b 2", "-b 2 --model at-most"),
        ("--spec LevelIntersection<(ExactSymbols<U1>,ExactSymbols<U2>)>", "-b 2 --model at-most"),
    ];
    let sent = messages(40, 120);
    // The quick tier gives each alphabet every third code, in turns.
    let step = by_tier(3, 1);
    for (turn, alphabet) in "2 3 4 5 10 11 16 100 251 256 dna hex bytes".split(' ').enumerate() {
        for (code, burst_flags) in codes.iter().skip(turn % step).step_by(step) {
            let flags = format!("{code} --alphabet {alphabet} -k 120");
            let words = burst(&format!("encode {flags}"), &sent).text();
            let corrupt = format!("corrupt --alphabet {alphabet} {burst_flags} --both");
            let received = burst(&corrupt, &words).text();
            assert!(words.lines().zip(received.lines()).all(|(one, other)| one != other));
            assert_eq!(burst(&format!("decode {flags}"), &received).text(), sent, "{flags}");
        }
    }
}

#[test]
fn a_burst_is_corrected_at_every_place_with_the_optimal_encoder_too() {
    for (q, length, encoder) in [(3, 10, "optimal"), (5, 7, "optimal"), (11, 30, "fast")] {
        let flags =
            format!("--code exact-symbols -b 2 --alphabet {q} -n {length} --encoder {encoder}");
        let message = messages(1, number(&json(&format!("info {flags}"))["k"]) as usize);
        let line = burst(&format!("encode {flags}"), &message).text();
        let word = symbols(line.trim_end(), q);
        assert_eq!(word.len(), length);
        let lost = (0..length - 1).map(|at| [&word[..at], &word[at + 2..]].concat());
        let added = (0..=length).map(|at| [&word[..at], &[q - 1, at % q], &word[at..]].concat());
        let received: String = lost.chain(added).map(|word| written(&word, q) + "\n").collect();
        assert_eq!(burst(&format!("decode {flags}"), &received).text(), message.repeat(2 * length));
        let codewords = burst(&format!("decode {flags} --codewords"), &received).text();
        assert_eq!(codewords, line.repeat(2 * length));
    }
}

#[test]
fn two_symbols_are_bits_and_the_certified_code_is_matched_by_default() {
    let info = "info --code exact -n 64 -b 2";
    assert_eq!(json(&format!("{info} --alphabet 2")), json(info));
    for (encoder, is_matched) in [("", true), (" --encoder fast", false)] {
        let info = format!("info --code exact-symbols-certified --alphabet 3 -n 90 -b 2{encoder}");
        assert_eq!(json(&info)["type"].as_str().unwrap().contains("Matched<"), is_matched);
    }
}

#[test]
fn channels_add_each_symbol_of_the_alphabet_and_no_other() {
    for q in [3, 10, 11, 100] {
        let zeros = (written(&[0; 20], q) + "\n").repeat(500);
        for errors in
            ["-b 4 --insert", "-b 4 --model window", "--insertion 0.2", "--substitution 0.2"]
        {
            let received = burst(&format!("corrupt --alphabet {q} {errors}"), &zeros).text();
            let seen: BTreeSet<usize> =
                received.lines().flat_map(|line| symbols(line, q)).collect();
            assert_eq!(seen, (0..q).collect(), "{errors}");
        }
    }
}

#[test]
fn a_long_word_is_written_whole() {
    for q in [5, 100] {
        let word: Vec<usize> = (0..70_000).map(|at| (at * at + 1) % q).collect();
        let line = written(&word, q) + "\n";
        assert!(burst(&format!("corrupt --alphabet {q} --deletion 0"), &line).text() == line);
    }
}

#[test]
fn a_symbol_outside_the_alphabet_is_an_error_with_its_line_and_column() {
    for (q, expected) in
        [(3, "a digit from 0 to 2, found '3'"), (100, "a number from 0 to 99, found 100")]
    {
        let good = [2, 0, 1, 1, 0, 2, 2, 1];
        let decode = format!("decode --code diff-vt -n 8 --alphabet {q}");
        let commands =
            [format!("corrupt -b 1 --alphabet {q}"), format!("{decode} --likeliest"), decode];
        for at in 0..good.len() {
            let mut word = good;
            word[at] = q;
            let column = if q > 10 { 2 * at + 1 } else { at + 1 };
            // A first line must not pass for a heading.
            for (above, line) in [(String::new(), 1), (written(&good, q) + "\n\n", 3)] {
                let cause = format!("line {line}, column {column}: expected {expected}");
                for command in &commands {
                    burst(command, above.clone() + &written(&word, q)).fails(2, &cause);
                }
            }
        }
    }
}

#[test]
fn a_number_among_single_digits_is_not_taken_for_several_symbols() {
    for (line, column) in [("10,1,3,4", 1), ("1,10,3,4", 3), ("[1, 3, 4, 10]", 11)] {
        let cause =
            format!("line 2, column {column}: expected a digit from 0 to 9, found a number");
        burst("corrupt -b 1 --alphabet 10", format!("110 341 2\n{line}\n")).fails(2, &cause);
    }
}

#[test]
fn a_spec_brings_its_alphabet_and_takes_no_other() {
    let spec = "--spec OverAlphabet<ExactSymbols<U3>,U3> -n 60";
    let named = "--code exact-symbols -b 3 --alphabet 3 -n 60";
    for command in [
        "info",
        "count",
        "simulate --trials 20",
        "simulate --trials 20 --deletion 1% --versus DiffVt",
    ] {
        assert_eq!(json(&format!("{command} {spec}")), json(&format!("{command} {named}")));
    }
    let cause = "the spec is over an alphabet of 3 symbols";
    for alphabet in ["bits", "4", "dna", "5"] {
        burst(&format!("decode {spec} --alphabet {alphabet}"), "").fails(2, cause);
    }
    burst(&format!("compare -b 3 {spec}"), "").fails(2, cause);
    let sweep = "simulate --code vt -n 60 --deletion 1% --versus OverAlphabet<DiffVt,U3>";
    burst(sweep, "").fails(2, cause);
}

#[test]
fn info_count_compare_and_bounds_agree() {
    for q in by_tier(vec![4_u32, 251], vec![3, 4, 10, 251]) {
        let size = format!("--alphabet {q} -n 60 -b 2");
        let bounds = json(&format!("bounds {size}"));
        let rows = json(&format!("compare {size} --model exact"))["rows"].clone();
        let info = json(&format!("info --code exact-symbols {size}"));
        let count = json(&format!("count --code exact-symbols {size}"));
        let row =
            rows.as_array().unwrap().iter().find(|row| row["code"] == "exact-symbols").unwrap();

        let spent = 60.0 * f64::from(q).log2() - number(&info["k"]);
        for report in [&info, &count, row] {
            assert!((number(&report["encoder_redundancy"]) - spent).abs() < 1e-9, "{report}");
            assert_eq!(report["encoder_redundancy"].is_u64(), q.is_power_of_two());
            assert_eq!(report["n"], 60);
        }
        for report in [&info, &count, &bounds] {
            assert_eq!(report["q"], q, "{report}");
        }
        assert_eq!(info["lower_bound"], bounds["min_redundancy"]);
        assert_eq!(row["lower_bound"], bounds["min_redundancy"]);
        assert!(number(&bounds["min_redundancy"]) < number(&count["redundancy"]));
    }
}

#[test]
fn verify_goes_through_all_words_and_count_finds_the_same_coset() {
    let code = "--code diff-vt --alphabet 3 -n 7";
    let verified = json(&format!("verify {code}"));
    assert_eq!((&verified["ok"], &verified["n"]), (&true.into(), &7.into()));
    assert_eq!(verified["words"], 3_u32.pow(7));
    let count = json(&format!("count {code}"));
    assert_eq!(count["size"], verified["largest_coset"].to_string());
    let redundancy = 7.0 * 3_f64.log2() - number(&verified["largest_coset"]).log2();
    assert!((number(&count["redundancy"]) - redundancy).abs() < 1e-9);

    let parts =
        ["1/2", "2/2"].map(|shard| burst(&format!("verify {code} --shard {shard}"), "").text());
    let merged = burst("merge --format json", parts.concat()).text();
    assert_eq!(serde_json::from_str::<Value>(&merged).unwrap(), verified);
}

#[test]
fn a_part_without_q_merges_with_one_that_has_it() {
    let part = |shard| {
        burst(&format!("verify --code diff-vt --alphabet dna -n 5 --shard {shard}"), "").text()
    };
    let mut earlier: Value = serde_json::from_str(&part("1/2")).unwrap();
    assert!(earlier["heading"].as_object_mut().unwrap().remove("q").is_some());
    burst("merge", earlier.to_string() + &part("2/2")).ok();
}

#[test]
fn a_counterexample_is_shown_in_symbols() {
    for (q, length) in [(3, 8), (4, 6), (11, 4)] {
        let verify =
            format!("verify --code crc --model exact -b 1 --degree 5 --alphabet {q} -n {length}");
        let report = burst(&format!("{verify} --format json"), "").fails(1, "refuted");
        let found = &serde_json::from_slice::<Value>(&report).unwrap()["counterexample"];
        let texts = ["first", "second", "received"].map(|key| found[key].as_str().unwrap());
        let [first, second, received] = texts.map(|text| symbols(text, q));
        assert!(first != second && first.len() == length, "{found}");
        for sent in [first, second] {
            let (long, short) =
                if sent.len() > received.len() { (&sent, &received) } else { (&received, &sent) };
            assert!((0..long.len()).any(|at| [&long[..at], &long[at + 1..]].concat() == *short));
        }
        let table = String::from_utf8(burst(&verify, "").fails(1, "refuted")).unwrap();
        assert!(texts.iter().all(|text| table.contains(text)), "{table}");
        let part = burst(&format!("{verify} --shard 1/1"), "").ok();
        assert_eq!(burst("merge", part).fails(1, "refuted"), table.as_bytes());
    }
}

#[test]
fn simulate_and_tune_work_in_symbols() {
    for q in [3, 100] {
        let code = format!("--code exact-symbols -b 2 --alphabet {q} -n 60");
        let within = json(&format!("simulate {code} --trials 200"));
        assert_eq!((&within["corrected"]["count"], &within["q"]), (&200.into(), &q.into()));
        for beyond in ["--size 1", "--flips 1"] {
            let found = json(&format!("simulate {code} --trials 200 {beyond}"));
            assert!(number(&found["corrected"]["count"]) < 100.0, "{found}");
        }
        let tuned = json(&format!("tune {code}"));
        let count = json(&format!("count {code} --run {}", tuned["run"]));
        assert_eq!(tuned["redundancy"], count["redundancy"]);
    }
}

#[test]
fn what_cannot_work_says_why_in_symbols() {
    let levels = "LevelIntersection<(ExactSymbols<U1>,ExactSymbols<U3>)>";
    let info = json(&format!("info --spec {levels} --alphabet 5 -n 90"));
    assert_eq!(info["corrects"], "one burst, in symbols: 3 lost, 1 lost, 1 added, 3 added");
    for (arguments, input, status, cause) in [
        ("info --code diff-vt -n 9 --alphabet 1", "", 2, "from 2 to 256"),
        ("bounds -n 9 -b 1 --alphabet 257", "", 2, "from 2 to 256"),
        ("corrupt -b 1 --alphabet rna", "", 2, "bits, dna, hex, bytes, or a number"),
        ("info --code exact -b 2 -n 99 --alphabet 3", "", 2, "must be a power of two"),
        ("info --code crc -b 2 -n 13 --alphabet 3", "", 2, "a word of 13 symbols"),
        ("corrupt -b 4 --alphabet 5", "401", 2, "this word of 3 symbols"),
        ("corrupt -b 1 --alphabet 5 --column 2", "401", 2, "dna, hex or bytes"),
        ("decode --code diff-vt -n 9 --alphabet 100", "17 4", 1, "9 symbols into 2"),
        ("decode --code diff-vt -n 9 --alphabet 100", "170499", 2, "spaces or commas"),
    ] {
        burst(arguments, input).fails(status, cause);
    }
    for code in [
        "--code exact-symbols",
        "--code exact-symbols-certified --alphabet bytes -b 2 --overhead 5%",
        "--code exact-symbols -b 2 -n 20 --encoder optimal",
        "--alphabet 3",
    ] {
        burst(&format!("protect {code}"), "data").fails(2, "a stream's blocks are bits");
    }
}
