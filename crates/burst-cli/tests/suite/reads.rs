//! Decoding by probability, several reads in a simulation, and replays.

use crate::{burst, burst_in, json};
use burst_codes::{format_word, random_word, seeded_rng};
use serde_json::Value;

const RATES: &str = "--deletion 1% --insertion 1% --substitution 1%";

pub fn messages(count: usize, bits: usize) -> String {
    let rng = &mut seeded_rng(1);
    (0..count).map(|_| format_word(&random_word(bits, rng)) + "\n").collect()
}

#[test]
fn clusters_come_back_for_each_alphabet_and_kind_of_code() {
    let codes =
        ["tree --redundancy 24", "tree --redundancy 24 --max-run 6", "crc -b 1", "exact -b 1"];
    for (alphabet, code) in ["bits", "dna", "hex", "bytes"]
        .iter()
        .flat_map(|alphabet| codes.map(|code| (alphabet, code)))
    {
        let (flags, sent) = (format!("--code {code} --alphabet {alphabet} -k 48"), messages(4, 48));
        let words = burst(&format!("encode {flags}"), &sent).ok();
        let reads =
            burst(&format!("corrupt --alphabet {alphabet} {RATES} --reads 5"), words).text();
        assert_eq!(reads.lines().count(), 24);
        assert_eq!(
            burst(&format!("decode {flags} --clusters --doubt 1 {RATES}"), reads).text(),
            sent,
            "{flags}"
        );
    }
}

#[test]
fn each_cluster_gets_one_line_whatever_it_holds() {
    let flags = "--code tree --redundancy 24 --alphabet dna -n 40";
    let sent = messages(1, 56);
    let strand = burst(&format!("encode {flags}"), &sent).text();
    let (foreign, long) = ("ACGGTCAT".repeat(5), "ACGT".repeat(900));
    let input = format!(
        "{strand}====\n\n=\r\n{foreign}\n{foreign}\n==\n{long}\nAC-GT\n{}{foreign}\n{strand}{strand}=\n",
        &strand[9..]
    );
    let run = burst(&format!("decode {flags} --clusters"), &input);
    assert!(
        [
            "cluster 2 (line 2): there is no read",
            "cluster 3 (line 4): the likeliest",
            "line 9: column 3"
        ]
        .iter()
        .all(|cause| run.err.contains(cause)),
        "{}",
        run.err
    );
    assert_eq!(run.fails(1, "3 of 5 clusters"), format!("{sent}?\n?\n{sent}?\n").as_bytes());
    let guesses =
        burst(&format!("decode {flags} --clusters --doubt 1"), &input).fails(1, "2 of 5 clusters");
    assert_eq!(guesses.iter().filter(|&&byte| byte == b'?').count(), 2);

    let list = burst(&format!("decode {flags} --list 3"), &strand[1..]).text();
    let cells: Vec<&str> = list.trim_end().split('\t').collect();
    assert!(
        cells.len() == 6 && cells[0] == sent.trim_end() && cells[1].parse::<f64>().unwrap() > 0.999
    );
}

#[test]
fn likeliest_takes_more_errors_than_the_ball() {
    let (flags, sent) = ("--code crc -b 1 -n 80", messages(1, 53));
    let word = burst(&format!("encode {flags}"), &sent).text();
    let read = [&word[..20], &word[21..70], &word[71..]].concat();
    burst(&format!("decode {flags}"), &read).fails(1, "no burst");
    assert_eq!(burst(&format!("decode {flags} --likeliest"), &read).text(), sent);
    assert_eq!(burst(&format!("decode {flags} --deletion 0.02"), &read).text(), sent);
}

#[test]
fn a_sweep_of_reads_merges_from_parts() {
    let job = "simulate --code tree --redundancy 12 -n 40 --versus Vt --deletion 4% --substitution 2% --reads 1..2,5 --effort 32 --trials 60";
    let whole = json(job);
    let of = |key: &str| {
        whole["rows"]
            .as_array()
            .unwrap()
            .iter()
            .map(|row| row[key].as_u64().unwrap())
            .collect::<Vec<_>>()
    };
    assert_eq!(of("reads"), [1, 2, 5, 1, 2, 5]);
    assert!(of("failed")[0] > 4 * of("failed")[2] && of("failed")[3] > of("failed")[0]);
    let parts: Vec<u8> =
        (1..=2).flat_map(|index| burst(&format!("{job} --shard {index}/2"), "").ok()).collect();
    assert_eq!(
        serde_json::from_slice::<Value>(&burst("merge --format json", parts).ok()).unwrap(),
        whole
    );
}

#[test]
fn a_replay_fits_the_channel_and_counts_clusters() {
    let folder = tempfile::tempdir().unwrap();
    let designs = burst(
        "encode --code tree --redundancy 0 --alphabet dna -n 50 --to fasta",
        messages(40, 100),
    )
    .ok();
    let reads =
        burst("corrupt --alphabet dna --deletion 4% --substitution 1% --reads 4", &designs).ok();
    std::fs::write(folder.path().join("designs"), designs).unwrap();
    let replay = |flags: &str| {
        burst_in(folder.path(), &format!("replay designs - --effort 256 {flags}"), &reads)
    };
    let found = replay(
        "--code crc --degree 16 --versus Tree<U0> --reads 3,5 --plot plot.svg --format json",
    )
    .ok();
    let found: Value = serde_json::from_slice(&found).unwrap();
    let figure = |row: usize, key: &str| found["rows"][row][key].as_u64().unwrap();
    assert!(
        (found["deletion"].as_f64().unwrap() - 0.04).abs() < 0.01
            && found["insertion"].as_f64().unwrap() < 0.003
    );
    assert_eq!(
        [
            figure(0, "reads"),
            figure(0, "clusters"),
            figure(0, "sure_but_wrong"),
            figure(1, "clusters")
        ],
        [3, 40, 0, 0]
    );
    assert!(figure(0, "sure") >= 36 && figure(0, "right") > figure(2, "right"));
    assert!(
        std::fs::read_to_string(folder.path().join("plot.svg"))
            .unwrap()
            .contains("reads of each word")
    );
    assert!(replay("--code vt --reads 3 --deletion 0.05").text().contains("0.050"));
    replay("--code vt -n 49").fails(2, "which have 50 symbols");
    burst_in(folder.path(), "replay --code vt designs -", "=\nACGT\n")
        .fails(2, "40 designs and 1 clusters");
}

#[test]
fn mistakes_are_named() {
    let tree = "--code tree --redundancy 8 -n 20";
    assert!(
        json(&format!("info {tree}"))["corrects"]
            .as_str()
            .unwrap()
            .contains("no burst for certain")
    );
    for (arguments, input, cause) in [
        ("info --code tree -n 20".into(), "", "--redundancy R"),
        ("info --code vt -n 20 --redundancy 3".into(), "", "is for the tree code"),
        (format!("info {tree} -b 2"), "", "takes no -b"),
        (format!("verify {tree}"), "", "no ball"),
        (format!("simulate {tree}"), "", "needs an error rate"),
        ("simulate --code vt -n 20 --reads 3".into(), "", "--deletion"),
        ("protect --code tree --redundancy 64".into(), "", "cannot be Tree<U64>"),
        (format!("decode {tree} --doubt 0"), "", "must be above 0"),
        (format!("decode {tree} --deletion 0.1,0.2"), "", "one rate of each kind"),
        (format!("decode {tree} --clusters"), "=\nACGT\n", "--alphabet"),
        (format!("decode {tree} --clusters --alphabet dna"), ">a\nACGT\n", "plain lines"),
        ("decode --code tree --redundancy 8 -n 70000".into(), "", "65536"),
    ] {
        burst(&arguments, input).fails(2, cause);
    }
}

#[test]
fn reads_that_share_damage_or_mix_two_strands_give_the_message_or_a_question_mark() {
    let flags = "--code tree --redundancy 22 --alphabet dna -n 110";
    let sent = messages(40, 198);
    let strands = burst(&format!("encode {flags}"), &sent).text();
    let strands: Vec<&str> = strands.lines().collect();
    let decode = |reads: String| burst(&format!("decode {flags} --clusters --effort 128"), reads);

    let cut: String = strands.iter().map(|strand| format!("{}\n", &strand[..104])).collect();
    let reads = burst(&format!("corrupt --alphabet dna {RATES} --reads 12"), cut).text();
    let answers = String::from_utf8(decode(reads).fails(1, "of 40 clusters")).unwrap();
    assert_eq!(answers.lines().count(), 40);
    assert!(answers.lines().zip(sent.lines()).all(|(line, right)| line == right || line == "?"));

    let mixed = format!("=\n{}", format!("{}\n{}\n", strands[0], strands[1]).repeat(5));
    assert_eq!(decode(mixed).fails(1, "only 5 of 10 reads fit"), b"?\n");
}
