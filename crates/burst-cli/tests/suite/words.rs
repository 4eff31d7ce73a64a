use crate::{burst, burst_in, json, program};
use burst_codes::{format_word, random_word, seeded_rng};
use std::io::{Read, Write};
use std::process::{Command, Stdio};

#[test]
fn every_named_code_survives_its_bursts() {
    let cases = [
        ("vt", "-b 1"),
        ("levenshtein", "-b 2 --model at-most"),
        ("c21", "-b 1"),
        ("cheng1 -b 3", "-b 3"),
        ("cheng2 -b 3", "-b 3"),
        ("cheng3 -b 3", "-b 3"),
        ("exact -b 7", "-b 7"),
        ("exact -b 4 --run 2 --encoder optimal", "-b 4"),
        ("at-most -b 4", "-b 4 --model at-most"),
        ("at-most-baseline -b 4", "-b 4 --model at-most"),
        ("non-consecutive -b 4", "-b 4 --model non-consecutive"),
        ("crc -b 32 --model window", "-b 32 --model window"),
        ("crc-certified -b 5", "-b 5 --model at-most"),
    ];
    for (name, channel) in cases {
        let code = format!("--code {name} -n 301");
        let info = json(&format!("info {code}"));
        let (k, rng) = (info["k"].as_u64().unwrap() as usize, &mut seeded_rng(1));
        let messages: String = (0..20)
            .map(|_| format_word(&random_word(k, rng)))
            .chain(["0".repeat(k)])
            .map(|line| line + "\n")
            .collect();
        let sent = burst(&format!("encode {code}"), &messages).text();
        assert!(info["n"] == 301 && sent.lines().all(|line| line.len() == 301));
        for direction in ["", " --insert"] {
            let received = burst(&format!("corrupt {channel} --seed 5{direction}"), &sent).text();
            assert!(received.lines().zip(sent.lines()).all(|(received, sent)| received != sent));
            assert_eq!(burst(&format!("decode {code}"), received).text(), messages, "{name}");
        }
    }
}

#[test]
fn text_is_read_as_people_save_it() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let files = [
        b"1111\n0000\n".to_vec(),
        b"\xef\xbb\xbf1111\r\n\r\n0000".to_vec(),
        b"1111\r0000\r".to_vec(),
        b"1;1;1;1\n\"0\",\"0\",'0','0'\n".to_vec(),
        b"# caf\xe9\n[1 1 1 1] # 0\n  (0,0,0,0)\t\n,,,\n".to_vec(),
        b"11_11\n\xef\xbb\xbf00\xc2\xa000\n\x1a".to_vec(),
        utf16("\u{feff}1111\r\n0000\r\n", u16::to_le_bytes),
        utf16("\u{feff}# ü\n1111\n0000", u16::to_be_bytes),
        utf16("1111\n0000", u16::to_le_bytes),
    ];
    for file in files {
        assert_eq!(burst("encode --code vt -n 7", &file).text(), "1110111\n0000000\n", "{file:?}");
    }
    let long = format!("{}\n", "1 ".repeat(199_982));
    assert_eq!(burst("encode --code vt -n 200000", long).ok().len(), 200_001);
}

#[test]
fn malformed_input_names_the_line_the_column_and_the_cause() {
    let vt = "encode --code vt -n 7";
    burst(vt, "1111\n\n1 1x1\n").fails(2, "line 3, column 4: expected 0 or 1, found 'x'");
    burst(vt, "# é\r\n11 11 1 # five\r\n")
        .fails(2, "line 2, column 7: wrong message length: expected 4 bits, found 5");
    burst(vt, b"1\xff")
        .fails(2, "line 1, column 2: expected 0 or 1, found a byte that is not UTF-8");
    burst(vt, "#DIV/0!,0,1,1").fails(2, "line 1, column 1: expected 0 or 1, found '#'");
    burst("corrupt -b 4", "011").fails(2, "line 1, column 3: the burst does not fit");
    burst("encode --code vt -n 7 missing.txt", "").fails(2, "missing.txt: ");
}

#[test]
fn arrays_and_tables_are_read_as_their_programs_print_them() {
    let (one, zero) = ("1.000000000000000000e+00", "0.000000000000000000e+00");
    let savetxt = format!("{one} {zero} {one} {one}\n{zero} {one} {one} {zero}\n");
    let silent = [
        &savetxt[..],
        "1.0;0.0;1.0;1.0\n0;1E0;1.;0.00\n",
        "[[1 0 1\n  1]\n [0 1\n  1 0]]\n",
        "array([[1, 0,\n        1, 1],\n       [0, 1, 1, 0]],\n      shape=(2, 4), dtype=int8)\n",
        "tensor([[1., 0., 1., 1.],\n        [0., 1., 1., 0.]], dtype=torch.float16)",
        "[1 0 1\n 1]\narray([False,  True,  True,\n       False])\n",
        "[[1,0,1,1],[0,1,1,0]]",
        "[\n [\n  1,\n  0,\n  1,\n  1\n ],\n [\n  0,\n  1,\n  1,\n  0\n ]\n]\n",
        "[\n  \"1011\",\n  \"0110\"\n]\n",
        "[1 0 1 1;\n 0 1 1 0]",
        "[1 0 1 1\n 0 1 1 0]",
        "0b1011\n0b01_10 ## fine\n#### also fine ####\n#\n",
    ];
    let noted = [
        "ans =\n\n  2×4 logical array\n\n   1   0   1   1\n   0   1   1   0\n",
        "sep=,\r\n1,0,1,1\r\n0,1,1,0\r\n",
        "Messages of run 1, saved 2026-10-01\n\nb0,b1,b2,b3\n1,0,1,1\n0,1,1,0\n",
        "\"bit 0\";\"bit 1\";\"bit 2\";\"bit 3\"\n1;0;1;1\n0;1;1;0\n",
        "0,1,2,3\n1,0,1,1\n0,1,1,0\n",
        "message\n1011\n0110\n",
        "x = [1 0 1 1]\nx_1 = [0 1 1 0];\n",
    ];
    let expected = burst("encode --code vt -n 7", "1011\n0110\n").ok();
    for file in silent.iter().chain(&noted) {
        let run = burst("encode --code vt -n 7", file);
        assert_eq!(
            run.err.contains("note: line 1: skipped"),
            noted.contains(file),
            "{file}: {}",
            run.err
        );
        assert_eq!(run.ok(), expected, "{file}");
    }
    let row = |width: usize| {
        format!(
            "[{}]",
            vec!["0"; 100].chunks(width).map(|line| line.join(" ")).collect::<Vec<_>>().join("\n ")
        )
    };
    assert_eq!(burst("decode --code vt -n 101", row(99)).text(), format!("{}\n", "0".repeat(94)));
    assert_eq!(burst("corrupt -b 1", row(37)).text(), format!("{}\n", "0".repeat(99)));
}

#[test]
fn what_could_be_a_damaged_word_is_never_skipped() {
    let far = format!("{}#N/A", " ".repeat(65_535));
    let damaged = [
        "#SPILL!",
        "#CALC!",
        "########",
        "1,0,###,1",
        "#WERT!",
        "#NV",
        "#n/a",
        &far,
        "0.5 0 1 1",
        "1011.0",
        "1.011E+03",
        "1 0 ... 1",
        "10l1",
        "O110",
        "lOll",
        "x011",
        "xxxx",
        "1,0,x,1",
        "1,0,2,1",
        "a,b,1,c",
        "NaN,NaN,NaN,NaN",
        "NA",
        "?",
        "error: timeout",
        "word: 1011",
        "x = 1011",
        "got 1 0 1 1",
        "0b10x1",
        "-1 0 1 1",
    ];
    for line in damaged {
        burst("encode --code vt -n 7", format!("{line}\n1011\n")).fails(2, "error: line 1, column");
    }
    burst("encode --code vt -n 7", "1011\nA title\n").fails(2, "line 2, column 1");
    burst("encode --code vt -n 7", "A title\n").fails(2, "no word");
    burst("encode --code vt -n 7", ",0,1,2\n0,1,0,1\n").fails(2, "line 1");
    burst("encode --code vt -n 7", ",a,b,c\n0,1,0,1\n").fails(2, "number the rows");
}

#[test]
fn a_composition_has_one_meaning_in_all_its_spellings() {
    for code in [
        "VT",
        "c21",
        "Exact -b 4",
        "cheng3 -b 3",
        "AtMost -b 12",
        "non-consecutive -b 4",
        "crc -b 9 --model any-edit",
        "crc-certified -b 2",
    ] {
        let named = json(&format!("info -n 2000 --code {code}"));
        let written = named["type"].as_str().unwrap().replace(' ', "");
        for spelling in
            [written.to_uppercase(), written, named["spec"].as_str().unwrap().to_lowercase()]
        {
            let spelt = json(&format!("info -n 2000 --spec {spelling}"));
            assert!(
                ["k", "type", "moduli"].iter().all(|&key| spelt[key] == named[key]),
                "{spelling}"
            );
        }
    }
    burst("info -n 99 --spec Exact(4)/*#3*/", "").ok();
    burst("info -n 99 --spec Interleaved<Vt,Svt>", "").fails(2, "line 1, column 19: expected `,`");
    burst("info -n 99 --spec Interleaved<Svt,Svt,U2>", "").fails(2, "Svt cannot locate");
    burst(&format!("info -n 99 --spec {}", "RunLimited<".repeat(5000)), "").fails(2, "too deeply");
}

#[test]
fn a_line_that_cannot_be_decoded_is_a_question_mark() {
    let out = burst("decode --code vt -n 7", "000000\n00000\n0000001\n00000000\n")
        .fails(1, "line 2: no burst that this code corrects turns 7 bits into 5");
    assert_eq!(out, b"0000\n?\n?\n0000\n");
}

#[test]
fn bad_arguments() {
    let mistakes = [
        ("info --code exact -n 3 -b 4", "the length n is 3"),
        ("info --code exact -n 2147483649 -b 4", "must be from 1 to 2147483648"),
        ("info --code exact -n -5 -b 4", "expected a whole number"),
        ("info --code exact -n 999 -b 65", "from 1 to 64"),
        ("info --code exact -n 999", "needs a burst size"),
        ("info --code exact -b 4", "needs a length"),
        ("info -n 8", "--code NAME or --spec"),
        ("info --code vt -n 8 -b 3", "fixed burst size"),
        ("info --code vt -n 8 --run 3", "--run has no effect"),
        (
            "info --code exact -n 1024 -b 4 --window 8",
            "within 10 columns, but the other rows accept 8",
        ),
        ("info --code exact -n 1024 -b 4 --model window", "choice of --model"),
        ("encode --code exact -n 64 -b 4 --unchecked", "--unchecked"),
        ("info --code non-consecutive -n 999 -b 5", "stop at b = 4"),
        ("info --code at-most -n 20 -b 4", "--encoder optimal"),
        ("info --code crc-certified -n 9999999 -b 8", "the limit is 2^32"),
        ("info -n 99 --spec Interleaved(first:Svt,rest:Svt,b:2)", "Svt cannot locate"),
        ("info -n 99 --spec Exact(", "--spec: line 1, column"),
        ("info -n 99 --spec {\"Exact\":", "--spec: line 1, column 9"),
        ("info -n 99 --spec missing.ron", "missing.ron: "),
    ];
    for (arguments, cause) in mistakes {
        assert!(burst(arguments, "").fails(2, cause).is_empty());
    }
}

#[test]
fn a_spec_inline_or_in_a_file_is_the_named_code() {
    let folder = tempfile::tempdir().unwrap();
    let ron = "\u{feff}# mine\r\nInterleaved(\r\n  first: RunLimited(Vt), // locates\r\n  rest: Svt,\r\n  b: 4,\r\n)";
    std::fs::write(folder.path().join("mine.ron"), ron).unwrap();
    std::fs::write(folder.path().join("mine.json"), r#"{"n": 100, "code": {"Exact": 4}}"#).unwrap();
    let message = "1".repeat(json("info --code exact -n 100 -b 4")["k"].as_u64().unwrap() as usize);
    let expected = burst("encode --code exact -n 100 -b 4", &message).ok();
    for spec in ["mine.ron -n 100", "mine.json", "Exact(4) -n 100", "(n:100,code:Exact(4))"] {
        assert_eq!(
            burst_in(folder.path(), &format!("encode --spec {spec}"), &message).ok(),
            expected
        );
    }
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let mut command = Command::new(program());
    let piped = command
        .args(["corrupt", "-b", "1"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    let (mut input, mut answer) = (child.stdin.take().unwrap(), [0; 3]);
    input.write_all(b"000\n").unwrap();
    child.stdout.take().unwrap().read_exact(&mut answer).unwrap();
    while input.write_all(b"000\n").is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert!(&answer == b"00\n" && output.status.success() && output.stderr.is_empty());
}

#[test]
fn row_numbers_and_foreign_truth_values_are_neither_read_nor_skipped() {
    for text in ["   a  b  c\n0  1  0  1\n1  0  1  1\n", "index,word\n0,101\n1,011\n"] {
        burst("encode --code vt -n 7", text).fails(2, "number the rows");
    }
    for first in ["Err:502", "WAHR,FALSCH,WAHR,WAHR", "yes,no,yes,yes", "TrueFalseTrueTrue"] {
        burst("encode --code vt -n 7", format!("{first}\n1011\n")).fails(2, "line 1");
    }
    assert!(burst("encode --code vt -n 7", "1011\n#011\n").err.contains("skipped \"#011\""));
}
