//! Sheets, SAM and folders, in each command that takes reads.

use crate::{burst, burst_in};
use std::fs;

const CODE: &str = "--code diff-vt --alphabet dna -n 50";

fn messages_and_strands() -> (String, Vec<String>) {
    let messages = crate::reads::messages(3, 92);
    let strands = burst(&format!("encode {CODE}"), &messages).text();
    (messages, strands.lines().map(String::from).collect())
}

#[test]
fn a_sheet_with_two_columns_of_strands_names_the_flag_that_decides() {
    let (messages, strands) = messages_and_strands();
    let rows =
        strands.iter().zip(strands.iter().rev()).map(|(one, other)| format!("{other},{one}\n"));
    let sheet = format!("Left,Right\n{}", rows.collect::<String>());
    for command in [
        &format!("decode {CODE}"),
        &format!("decode {CODE} --likeliest"),
        "corrupt -b 1 --alphabet dna",
        "pool sequence",
        "pool read",
    ] {
        burst(command, &sheet).fails(2, "--column decides");
    }
    assert_eq!(burst(&format!("decode {CODE} --column right"), &sheet).text(), messages);
    burst("decode --code vt -n 7 --column 2", "").fails(2, "needs an --alphabet");
}

#[test]
fn a_folder_stands_for_its_files_of_reads() {
    let (messages, strands) = messages_and_strands();
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, text: String| fs::write(folder.path().join(name), text).unwrap();
    let run = |arguments: &str| burst_in(folder.path(), arguments, "a file");
    fs::create_dir_all(folder.path().join("run/later")).unwrap();
    save("run/summary.txt", "no reads".into());
    save("run/.hidden.fa", ">x\nACGT\n".into());
    run(&format!("decode {CODE} run")).fails(2, "no file that is named as FASTQ");

    let sam = |strand: &str| format!("@HD\tVN:1.6\nr\t4\t*\t0\t0\t*\t*\t0\t0\t{strand}\t*\n");
    save("run/a.fasta", format!(">r\n{}\n", strands[0]));
    // This is the same read in another format.
    save("run/a.sam", sam(&strands[0]));
    save("run/b.SAM", sam(&strands[1]));
    save("run/later/c.fq", format!("@r\n{}\n+\nI\n", strands[2]));
    assert_eq!(run(&format!("decode {CODE} run")).text(), messages);

    fs::create_dir(folder.path().join("pool")).unwrap();
    run("pool write --length 60 -o pool/strands.fa.gz").ok();
    assert_eq!(run("pool read pool").text(), "a file");
    run("pool read pool -o pool/strands.fa.gz").fails(2, "strands.fa.gz");
}
