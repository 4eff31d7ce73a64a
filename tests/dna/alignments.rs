//! SAM and BAM. The BAM here is put together byte by byte, as the SAM specification lays it out.

use crate::files::{block, texts, texts_and_warnings};
use crate::random_bases;
use burst_dna::reverse_complement;

const UNMAPPED: u16 = 0x4;
const REVERSED: u16 = 0x10;
const SECONDARY: u16 = 0x100;
const SUPPLEMENTARY: u16 = 0x800;

const HEADER: &str = "@HD\tVN:1.6\tSO:unknown\n@PG\tID:basecaller\n";

fn sam_record(flags: u16, bases: &str) -> String {
    format!("read\t{flags}\t*\t0\t0\t*\t*\t0\t0\t{bases}\t{}\tqs:i:9\n", "#".repeat(bases.len()))
}

fn with_length(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u32).to_le_bytes(), bytes].concat()
}

fn bam_header() -> Vec<u8> {
    let references = [&1_u32.to_le_bytes()[..], &with_length(b"chr\0"), &99_u32.to_le_bytes()];
    [b"BAM\x01".to_vec(), with_length(HEADER.as_bytes()), references.concat()].concat()
}

fn bam_record(flags: u16, bases: &str) -> Vec<u8> {
    let code = |base: &u8| b"=ACMGRSVTWYHKDBN".iter().position(|own| own == base).unwrap() as u8;
    let nowhere = [0xff; 8];
    let mut record = nowhere.to_vec();
    // The name's length, the mapping quality, the bin, and the number of CIGAR operations.
    record.extend([5, 0, 0x48, 0x12, 0, 0]);
    record.extend(flags.to_le_bytes());
    record.extend((bases.len() as u32).to_le_bytes());
    record.extend(nowhere);
    record.extend([0; 4]);
    record.extend(b"read\0");
    let pairs = bases.as_bytes().chunks(2);
    record.extend(pairs.map(|pair| code(&pair[0]) << 4 | pair.get(1).map_or(0, code)));
    record.extend(vec![30; bases.len()]);
    with_length(&record)
}

#[test]
fn each_read_comes_once_and_as_it_was_sequenced() {
    let reads = [random_bases(31, 1), random_bases(40, 2), "ACGNT".into()];
    let records = [
        (UNMAPPED, reads[0].clone()),
        (SECONDARY, reads[0].clone()),
        (REVERSED, reverse_complement(&reads[1])),
        (SUPPLEMENTARY | REVERSED, reads[1][..9].into()),
        (0, reads[2].clone()),
    ];
    let sam: String = records.iter().map(|(flags, bases)| sam_record(*flags, bases)).collect();
    let bam = records.iter().flat_map(|(flags, bases)| bam_record(*flags, bases));
    let bam: Vec<u8> = bam_header().into_iter().chain(bam).collect();
    let in_blocks = |bytes: &[u8]| bytes.chunks(37).chain([&[][..]]).flat_map(block).collect();
    let headed = format!("{HEADER}{sam}").into_bytes();
    for file in [in_blocks(&bam), in_blocks(&headed), headed, sam.into_bytes()] {
        assert_eq!(texts_and_warnings(&file).unwrap(), (reads.to_vec(), vec![]));
        assert_eq!(texts(&file.repeat(2)[..]).unwrap(), [reads.clone(), reads.clone()].concat());
    }
}

#[test]
fn bam_that_is_cut_off_is_refused_or_gets_a_warning() {
    let header = bam_header();
    let record = bam_record(UNMAPPED, "ACGTACGTA");
    let whole = [&header[..], &record, &record].concat();
    for cut in 4..=whole.len() {
        let found = texts_and_warnings(&block(&whole[..cut]));
        match cut.checked_sub(header.len()).filter(|rest| rest % record.len() == 0) {
            Some(rest) => {
                let (reads, warnings) = found.unwrap();
                assert_eq!((reads.len(), warnings.len()), (rest / record.len(), 1));
            }
            None => assert!(found.unwrap_err().contains("cut off"), "{cut}"),
        }
    }
}

#[test]
fn a_wrong_byte_in_bam_never_gives_more_reads_or_a_panic() {
    let record = bam_record(UNMAPPED, "ACGTACGTA");
    let whole = [bam_header(), record.clone(), record].concat();
    let mut refused = 0;
    for at in 4..whole.len() {
        for byte in [0, 1, 0x7f, 0xff] {
            let mut damaged = whole.clone();
            damaged[at] = byte;
            match texts(&damaged[..]) {
                Ok(reads) => assert!(reads.len() <= 2, "{at}"),
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > 50, "{refused}");
}

#[test]
fn sam_that_is_cut_inside_a_read_is_refused() {
    let record = sam_record(UNMAPPED, "ACGTACGTA");
    for cut in 1..record.find("\tqs").unwrap() {
        let text = format!("{HEADER}{record}{}", &record[..cut]);
        assert!(texts(text.as_bytes()).unwrap_err().contains("SAM is cut off"), "{cut}");
    }
}
