//! Files of words and of clusters in an alphabet of numbers.

use crate::alphabets::{joined, messages, symbols};
use crate::*;

/// The flags of a code over `q` symbols, three messages, and their words.
fn sent(q: usize) -> (String, String, Vec<Vec<usize>>) {
    let flags = format!("--code exact-symbols -b 1 --alphabet {q} -k 240");
    let messages = messages(3, 240);
    let lines = burst(&format!("encode {flags}"), &messages).text();
    (flags, messages, lines.lines().map(|line| symbols(line, q)).collect())
}

fn lines(words: &[Vec<usize>], line: impl Fn(&[usize]) -> String) -> String {
    words.iter().map(|word| line(word) + "\n").collect()
}

#[test]
fn words_are_read_as_programs_save_them() {
    for q in [3, 10, 11, 100, 256] {
        let (flags, messages, words) = sent(q);
        let table = lines(&words, |word| joined(word, ","));
        let names: Vec<String> = (0..words[0].len()).map(|at| format!("s{at}")).collect();
        let wrapped = |word: &[usize]| {
            let rows: Vec<String> = word.chunks(18).map(|row| joined(row, " ")).collect();
            format!(" [{}]", rows.join("\n  "))
        };
        let as_floats = |word: &[usize]| {
            word.iter().map(|&symbol| format!("{:.18e} ", symbol as f64)).collect::<String>()
        };
        for text in [
            format!("# sent today\n\n{}  \n,,,\n", table.replace('\n', " # a word\r\n\r\n")),
            format!("Received words\n{}\n{table}", names.join(",")),
            lines(&words, |word| joined(word, "\t")),
            lines(&words, |word| joined(word, ".0;") + ".0"),
            lines(&words, as_floats),
            format!("{words:?}"),
            format!("[{}]", lines(&words, wrapped).trim()),
        ] {
            assert_eq!(burst(&format!("decode {flags}"), &text).text(), messages, "{text}");
        }
        assert_eq!(burst(&format!("decode {flags}"), "\n \n").text(), "");
    }
}

#[test]
fn what_is_no_symbol_is_never_skipped_or_rounded() {
    for (text, cause) in [
        ("4 17.5 9", "column 3: expected a number from 0 to 99, found the number 17.5"),
        ("4 100.0 9", "column 3: expected a number from 0 to 99, found the number 100.0"),
        ("4 -1 9", "column 3: expected a number from 0 to 99, found '-'"),
        ("4 abc 9 12", "column 3: expected a number from 0 to 99, found 'a'"),
        ("4,#N/A,9", "failed cell"),
        ("[4 17 ... 9]", "symbols left out"),
        (",0,1,2\n0,5,6,7", "number the rows"),
    ] {
        burst("corrupt -b 1 --alphabet 100", text).fails(2, cause);
    }
    burst("corrupt -b 1 --alphabet 3", "0 1 2 3\n").fails(2, "line 1, column 7");
    assert_eq!(burst("corrupt --deletion 0 --alphabet 100", "0,1,2,3,4\n").text(), "0 1 2 3 4\n");
}

#[test]
fn clusters_are_found_under_each_separator() {
    for (q, between) in [(3, ""), (10, ""), (11, " "), (100, " "), (100, ","), (256, ", ")] {
        let (flags, messages, words) = sent(q);
        // Each read lacks two symbols, which is more than the code corrects in one read.
        let reads = |word: &[usize]| {
            [1, 8, 15].map(|at| {
                joined(&[&word[..at], &word[at + 1..at + 4], &word[at + 5..]].concat(), between)
            })
        };
        let file = |cluster: &dyn Fn(usize, [String; 3]) -> String| -> String {
            words.iter().enumerate().map(|(number, word)| cluster(number, reads(word))).collect()
        };
        let delimiter = if between.contains(',') { ";" } else { "," };
        let decode = format!("decode {flags} --clusters --deletion 2%");
        for text in [
            file(&|_, reads| format!("===\n{}\n", reads.join("\n"))),
            file(&|_, reads| format!("{}\n\n", reads.join("\n"))),
            file(&|_, reads| format!("3\n{}\n", reads.join("\n"))),
            file(&|number, reads| format!("CLUSTER {number}\n{}\n", reads.join("\n"))),
            file(&|_, reads| reads.join(delimiter) + "\n"),
            file(&|number, reads| reads.map(|read| format!("{number}\t{read}\n")).concat()),
        ] {
            let run = burst(&decode, &text);
            assert_eq!(run.err, "", "{text}");
            assert_eq!(run.text(), messages, "{text}");
        }
        burst(&decode, file(&|_, reads| reads.join("\n") + "\n")).fails(2, "no separator");
        let with_stray =
            file(&|_, reads| format!("===\n{}\n{}{between}x\n", reads.join("\n"), reads[0]));
        assert_eq!(burst(&decode, with_stray).fails(0, "line 5: column"), messages.as_bytes());
    }
}

#[test]
fn replay_takes_designs_and_reads_of_numbers() {
    for q in [3, 100] {
        let folder = tempfile::tempdir().unwrap();
        let encode = format!("encode --code diff-vt --alphabet {q} -k 200");
        let designs = burst(&encode, messages(30, 200)).ok();
        let corrupt = format!("corrupt --alphabet {q} --deletion 1% --substitution 2% --reads 5");
        std::fs::write(folder.path().join("reads"), burst(&corrupt, &designs).ok()).unwrap();
        std::fs::write(folder.path().join("designs"), designs).unwrap();

        let replay = "replay --code diff-vt designs reads --reads 5 --format json";
        burst_in(folder.path(), replay, "").fails(2, "--alphabet says");
        let report = burst_in(folder.path(), &format!("{replay} --alphabet {q}"), "").ok();
        let report: Value = serde_json::from_slice(&report).unwrap();
        assert!(report["rows"][0]["right"].as_u64() >= Some(28), "{report}");
        assert!((0.01..0.03).contains(&report["substitution"].as_f64().unwrap()), "{report}");
    }
}
