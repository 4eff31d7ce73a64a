//! Alphabets, several bursts and random channels.

use crate::*;
use flate2::{Compression, read::GzDecoder, write::GzEncoder};
use std::io::{Read, Write};

const MESSAGES: &str = "1011001011110000\n0000000000000000\n1111111111111110\n";
const DNA: &str = "--code crc --model any-edit -b 2 --alphabet dna --max-run 3 --gc 40..60 -k 16";

fn strands() -> Vec<String> {
    burst(&format!("encode {DNA}"), MESSAGES).text().lines().map(String::from).collect()
}

fn zipped(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).and_then(|()| encoder.finish()).unwrap()
}

#[test]
fn each_new_code_survives_its_bursts_in_its_alphabet() {
    let cases = [
        ("edit", "-b 1 --model any-edit"),
        ("diff-vt --alphabet dna", "-b 1 --both --alphabet dna"),
        ("diff-vt --alphabet bytes", "-b 1 --both --alphabet bytes"),
        ("helberg", "-b 1 -t 2 --both"),
        ("helberg -b 2 -t 2", "-b 2 -t 2 --both"),
        ("comma-free -b 4", "-b 4 --model at-most --both"),
        ("crc -b 2 -t 2 --alphabet hex", "-b 2 -t 2 --model at-most --both --alphabet hex"),
        ("crc-certified -b 1 -t 2", "-b 1 -t 2 --both"),
        ("at-most -b 2 --alphabet dna", "-b 2 --model at-most --both --alphabet dna"),
    ];
    for (code, channel) in cases {
        let sent = burst(&format!("encode -k 16 --code {code}"), MESSAGES.repeat(4)).text();
        let received = burst(&format!("corrupt {channel}"), sent.as_str()).text();
        assert_ne!(sent, received);
        assert_eq!(
            burst(&format!("decode -k 16 --code {code}"), received).text(),
            MESSAGES.repeat(4),
            "{code}"
        );
    }
}

#[test]
fn strands_are_read_as_sequencers_and_editors_save_them() {
    let each = |record: &dyn Fn(usize, &str, &str) -> String| -> String {
        strands()
            .iter()
            .enumerate()
            .map(|(index, strand)| record(index, &strand[..10], &strand[11..]))
            .collect()
    };
    let fasta = each(&|index, start, rest| format!(">read{index} lane=1\n{start}\n{rest}\n\n"));
    let fastq = each(&|index, start, rest| {
        format!("@read{index}\n{start}{rest}\n+\n@{}\n", "I".repeat(9 + rest.len()))
    });
    let wrapped = each(&|index, start, rest| {
        format!(
            "@read{index}\n{start}\n{rest}\n+read{index}\n@IIIIIIIII\n+{}\n",
            "I".repeat(rest.len() - 1)
        )
    });
    let edited = each(&|index, start, rest| format!("@read{index}\n{start}N{rest}\n+\nIII\n"));
    let plain = each(&|_, start, rest| format!("{start} {rest}  # a strand\n"));
    for text in [fasta, fastq, wrapped, edited, plain] {
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let (start, rest) = text.split_at(30);
        let texts = [
            text.to_lowercase(),
            text.replace('\n', "\r"),
            format!("\u{feff}\n{}", text.replace('\n', "\r\n")),
            text.trim_end().into(),
        ];
        for input in texts.map(String::into_bytes).into_iter().chain([
            utf16,
            zipped(&text),
            [zipped(start), zipped(rest)].concat(),
        ]) {
            assert_eq!(burst(&format!("decode {DNA}"), input).text(), MESSAGES, "{text}");
        }
    }
}

#[test]
fn a_bad_read_is_a_question_mark_and_a_broken_file_is_an_error() {
    let good = &strands()[0];
    for (bad, cause) in [("ACGT", "symbols into 4"), ("", "symbols into 0"), ("AC-GT", "column 3")]
    {
        for text in [
            format!(">a\n{good}\n>b\n{bad}\n>c\n{good}\n"),
            format!("@a\n{good}\n+\nI\n@b\n{bad}\n+\n\n@c\n{good}\n+\nI\n"),
        ] {
            let run = burst(&format!("decode {DNA}"), text);
            assert!(run.err.contains("read 2 (b)"), "{}", run.err);
            assert_eq!(run.fails(1, cause), b"1011001011110000\n?\n1011001011110000\n");
        }
    }
    burst(&format!("decode {DNA}"), format!("{good}\n#N/A\n")).fails(1, "line 2");
    burst(&format!("decode {DNA}"), format!("@a\n{good}\n+\nI\n@b\nACG")).fails(2, "read 2");
    for record in [format!(">a\n{good}\n"), format!("@a\n{good}\n+\nI\n"), format!("{good}\n")] {
        let whole = zipped(&record.repeat(50));
        assert!(
            (1..whole.len())
                .step_by(7)
                .all(|cut| burst(&format!("decode {DNA}"), &whole[..cut]).status == 2)
        );
    }
    burst("decode --code diff-vt --alphabet dna -k 16", "NNNNNNNNNNN\n").fails(1, "line 1");
    burst("corrupt -b 1 --alphabet dna", "ACNT\n").fails(2, "base 3 is unknown");
}

#[test]
fn strands_are_written_as_the_flag_or_the_files_name_says() {
    let fasta = burst(&format!("encode {DNA} --to fasta"), MESSAGES).text();
    assert!(fasta.starts_with(&format!(">strand1\n{}\n>strand2\n", strands()[0])));
    assert_eq!(
        burst("corrupt -b 1 --alphabet dna", "@a b\nAAAA\n+\nIIII\n").text(),
        "@a b\nAAA\n+\nIII\n"
    );
    let folder = tempfile::tempdir().unwrap();
    let (path, mut text) = (folder.path().join("pool.FASTA.gz"), String::new());
    burst(&format!("encode {DNA} -o {}", path.display()), MESSAGES).ok();
    GzDecoder::new(std::fs::File::open(path).unwrap()).read_to_string(&mut text).unwrap();
    assert_eq!(text, fasta);
    burst("encode --code vt -k 16 --to fasta", MESSAGES).fails(2, "--alphabet dna");
}

#[test]
fn lengths_count_symbols_and_bounds_fit_the_channel() {
    let json = |arguments: &str| -> Value {
        serde_json::from_slice(&burst(&format!("{arguments} --format json"), "").ok()).unwrap()
    };
    let info = json("info --code diff-vt --alphabet dna -n 150");
    assert_eq!(
        (&info["n"], &info["k"], &info["type"]),
        (&150.into(), &290.into(), &"Aligned<DiffVt, U2>".into())
    );
    let bound = json("bounds -n 150 -b 1 --alphabet dna")["min_redundancy"].clone();
    assert!(
        (bound.as_f64().unwrap() - (3.0_f64 * 149.0).log2()).abs() < 1e-9
            && info["lower_bound"] == bound
    );
    let rows = json("compare -n 150 -b 1 --alphabet dna --model exact")["rows"].clone();
    let row = rows.as_array().unwrap().iter().find(|row| row["code"] == "diff-vt").unwrap();
    assert_eq!((&row["n"], &row["b"], &row["lower_bound"]), (&150.into(), &1.into(), &bound));
    assert!(json("compare -n 60 -b 1 -t 2")["rows"].to_string().contains("helberg"));
    assert!(json("compare -n 960 -b 4")["rows"].to_string().contains("comma-free"));
    assert_eq!(json("simulate --code helberg -n 40 --trials 200")["corrected"]["count"], 200);
    assert_eq!(json("verify --code diff-vt --alphabet dna -n 7")["largest_coset"], 586);

    let sweep = json("simulate --code edit -n 100 --versus Vt --deletion 1e-3..1e-2 --substitution 0.001 --failures 10")["rows"].clone();
    let column = |key: &str| {
        sweep.as_array().unwrap().iter().map(|row| row[key].as_f64().unwrap()).collect::<Vec<_>>()
    };
    assert_eq!(column("deletion"), [1e-3, 2e-3, 5e-3, 1e-2].repeat(2));
    assert_eq!((column("substitution"), column("failed")), (vec![0.001; 8], vec![10.0; 8]));
}

#[test]
fn flags_that_do_not_go_together_are_refused() {
    for (arguments, cause) in [
        ("info --code exact -b 4 -t 2 -n 100", "cannot be made to correct 2"),
        ("info --code vt --alphabet dna -n 100", "whole symbols"),
        ("info --code vt --gc 40..60 -n 100", "no G and C"),
        ("info --code crc -b 8 -t 9 -n 100", "from 1 to 8"),
        ("simulate --code vt -n 9 --deletion 0.1,0.2 --insertion 0.1,0.3", "one list"),
        ("simulate --code vt -n 9 --deletion 0.6 --insertion 0.6", "more than 1"),
        ("simulate --code vt -n 9 --deletion 0.1 --flips 1", "cannot be used with"),
        ("simulate --code crc -b 8 -t 2 -n 1024 --deletion 0.01 --trials 2^28", "that many words"),
        ("info --code helberg -k 30", "a message of 30 bits"),
        ("corrupt --deletion 0.1,0.2", "one rate"),
        ("protect --code crc -t 2 -n 1024", "one burst of bits"),
        ("protect --overhead 5% -t 2", "takes only -b"),
    ] {
        burst(arguments, "").fails(2, cause);
    }
}
