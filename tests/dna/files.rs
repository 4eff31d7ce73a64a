//! Strand files, whole and broken.

use burst_dna::{PoolWriter, StrandFile};
use flate2::{Compression, GzBuilder};
use std::io::{Read, Write};

pub fn texts(input: impl Read) -> Result<Vec<String>, String> {
    let records = StrandFile::new(input)
        .and_then(|file| file.map(|record| Ok(record?.text().to_string())).collect());
    records.map_err(|error| error.to_string())
}

fn zipped(builder: GzBuilder, text: &str) -> Vec<u8> {
    let mut encoder = builder.write(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).and_then(|()| encoder.finish()).unwrap()
}

/// One block of BGZF.
pub fn block(bytes: &[u8]) -> Vec<u8> {
    let builder = GzBuilder::new().extra(*b"BC\x02\0\0\0");
    let mut encoder = builder.write(Vec::new(), Compression::fast());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).unwrap()
}

pub fn texts_and_warnings(input: &[u8]) -> Result<(Vec<String>, Vec<String>), String> {
    let mut file = StrandFile::new(input).map_err(|error| error.to_string())?;
    let records = file.by_ref().map(|record| record.map(|record| record.text().to_string()));
    let texts = records.collect::<Result<_, _>>().map_err(|error| error.to_string())?;
    Ok((texts, file.take_warnings().iter().map(ToString::to_string).collect()))
}

const ONE: &str = "ACGTTGCAACGTTGCAACGT";
const TWO: &str = "GGCCAATTGGCCAATTCAGT";

#[test]
fn qualities_are_read_by_length_however_the_two_parts_are_wrapped() {
    let wrapped = |text: &str, width: usize| {
        text.as_bytes()
            .chunks(width)
            .map(|line| String::from_utf8_lossy(line) + "\n")
            .collect::<String>()
    };
    for (bases, qualities, sign) in (1..=20).flat_map(|bases| {
        (1..=20)
            .flat_map(move |qualities| ["I", "@", "+", "#"].map(|sign| (bases, qualities, sign)))
    }) {
        let record = |strand| {
            format!("@a\n{}+\n{}", wrapped(strand, bases), wrapped(&sign.repeat(20), qualities))
        };
        assert_eq!(texts((record(ONE) + &record(TWO)).as_bytes()).unwrap(), [ONE, TWO]);
    }
    for count in (4..60).filter(|&count| count != 20) {
        for text in [
            format!("@a\n{ONE}\n+\n{}\n", "F".repeat(count)),
            format!("@a\n{ONE}\n+\n{}\n@b\n{TWO}\n+\n{TWO}\n", "F".repeat(count)),
        ] {
            assert!(texts(text.as_bytes()).unwrap_err().contains("qualities"), "{count}");
        }
    }
}

#[test]
fn a_file_that_is_cut_inside_a_record_or_a_block_is_refused() {
    let record = format!("@a\n{ONE}\n+\n{}\n", "F".repeat(20));
    for cut in 1..record.len() - 1 {
        assert!(
            texts(format!("{record}{}", &record[..cut]).as_bytes())
                .unwrap_err()
                .contains("cut off"),
            "{cut}"
        );
    }
    let first = block(record.as_bytes());
    let whole = [&first[..], &first, &block(b"")].concat();
    assert_eq!(texts_and_warnings(&whole).unwrap(), (vec![ONE.into(); 2], vec![]));
    for cut in (1..whole.len()).filter(|cut| cut % first.len() != 0) {
        assert!(texts(&whole[..cut]).unwrap_err().contains("cut off"), "{cut}");
    }
}

#[test]
fn bgzf_without_its_last_block_is_read_only_if_it_ends_between_records() {
    let fastq = format!("@a\n{ONE}\n+\n{}\n", "F".repeat(20));
    for record in [fastq, format!("{ONE}\n"), format!("a\t4\t*\t0\t0\t*\t*\t0\t0\t{ONE}\t*\n")] {
        let text = record.repeat(3);
        for cut in record.len()..=text.len() {
            let found = texts_and_warnings(&block(&text.as_bytes()[..cut]));
            if cut % record.len() != 0 {
                assert!(found.unwrap_err().contains("cut off"), "{cut}");
                continue;
            }
            let (reads, warnings) = found.unwrap();
            assert_eq!(reads, vec![ONE; cut / record.len()]);
            assert!(warnings.len() == 1 && warnings[0].contains("empty block"), "{warnings:?}");
        }
    }
}

#[test]
fn endless_records_are_refused_early() {
    assert!(texts(b"@a".chain(std::io::repeat(b'\n'))).unwrap_err().contains("empty lines"));
    assert!(
        texts(b"@a\nACGT\n+".chain(std::io::repeat(b'\n'))).unwrap_err().contains("empty lines")
    );
    assert!(
        texts(b">a\n".chain(std::io::repeat(b'A'))).unwrap_err().contains("more than 16777216")
    );
}

#[test]
fn sheets_headers_and_padding_are_read() {
    let padded = [
        zipped(GzBuilder::new(), &format!("{ONE}\n")),
        vec![0; 700],
        zipped(GzBuilder::new(), TWO),
        vec![0; 70_000],
    ]
    .concat();
    assert_eq!(texts(&padded[..]).unwrap(), [ONE, TWO]);
    for text in [
        format!(">\n{ONE}\n> name\n{TWO}\n"),
        format!("Name,Sequence\na,{ONE}\nb,{TWO}\n,\n"),
        format!("Sequence\r\n{ONE}\r\n{TWO}"),
        format!("Strands\n{ONE}\n{TWO}"),
        format!(
            "sep=;\nAn order\nSequence name;Sequence (5'-3');Scale\n\"a; b\";\"{ONE}\";25nm\nb;{TWO};25nm\n"
        ),
        format!("oligo_1\t{ONE}\noligo_2\t{TWO}\n"),
        format!("{ONE}# a sequence, the first\n{TWO}\n"),
    ] {
        assert_eq!(texts(text.as_bytes()).unwrap(), [ONE, TWO], "{text}");
    }
    assert_eq!(texts(format!("hello\n{ONE}\n").as_bytes()).unwrap(), ["hello", ONE]);

    let (pool, mut fasta, mut sheet) =
        (PoolWriter::new().write(b"file").unwrap(), Vec::new(), Vec::new());
    pool.write_fasta(&mut fasta).and_then(|()| pool.write_sheet(&mut sheet)).unwrap();
    assert!([fasta, sheet].iter().all(|file| texts(&file[..]).unwrap() == pool.strands()));
}

#[test]
fn other_compression_is_refused_by_name() {
    for (start, name) in [
        (&b"BZh91AY"[..], "bzip2"),
        (b"\xfd7zXZ\0\0", "xz"),
        (b"\x28\xb5\x2f\xfd\x04", "zstd"),
        (b"PK\x03\x04\x14", "zip"),
    ] {
        assert!(texts(start).unwrap_err().contains(&format!("packed as {name}")));
    }
    assert!(texts(&zipped(GzBuilder::new(), "BAM\x01")[..]).unwrap_err().contains("BAM"));
    assert_eq!(texts(&b"BA"[..]).unwrap(), ["BA"]);
}
