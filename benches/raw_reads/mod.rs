//! How often the search for primers finds the strand in real raw reads.
//!
//! `BURST_RAW_READS` must name a folder with `reads.fastq.gz` and `inserts.tsv`. That table has a
//! heading, and then in each line a read's number, its direction, and its strand's start and end.

use burst_dna::{Primers, Record, StrandFile};
use std::error::Error;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

const FRONT: &str = "TCGTCGGCAGCGTCAGATGTGTATAAGAGACAG";
const BACK: &str = "CTGTCTCTTATACACATCTCCGAGCCCACGAGAC";

/// The table was made by alignment, which places an end only to within a few bases.
const TOLERANCE: usize = 3;

/// The manual's figure is just above this.
const LEAST_PERCENT: usize = 95;

/// Whether `primers` find the strand where one line of the table has it.
fn is_located(line: &str, reads: &[Record], primers: &Primers) -> Result<bool, Box<dyn Error>> {
    let cells: Vec<&str> = line.split('\t').collect();
    let [number, direction, start, end, ..] = cells[..] else {
        return Err(format!("a line of the table lacks a column: {line}").into());
    };
    let read = reads.get(number.parse::<usize>()?).ok_or("the table names a missing read")?;
    let Some(insert) = primers.locate(read.text()) else { return Ok(false) };
    Ok(insert.is_reversed() == (direction == "-")
        && insert.range().start.abs_diff(start.parse()?) <= TOLERANCE
        && insert.range().end.abs_diff(end.parse()?) <= TOLERANCE)
}

fn measure(folder: &Path) -> Result<(), Box<dyn Error>> {
    let file = StrandFile::new(File::open(folder.join("reads.fastq.gz"))?)?;
    let reads: Vec<Record> = file.collect::<Result<_, _>>()?;
    let table = fs::read_to_string(folder.join("inserts.tsv"))?;
    let primers = Primers::new(FRONT, BACK)?;

    let mut located = 0;
    let mut all = 0;
    for line in table.lines().skip(1) {
        located += usize::from(is_located(line, &reads, &primers)?);
        all += 1;
    }
    println!("{located} of {all} reads are located");
    if all == 0 || 100 * located < LEAST_PERCENT * all {
        return Err(format!("at least {LEAST_PERCENT}% must be located").into());
    }
    Ok(())
}

pub fn run() -> Result<(), Box<dyn Error>> {
    let folder = std::env::var_os("BURST_RAW_READS").map(PathBuf::from);
    measure(&folder.ok_or("BURST_RAW_READS must name the folder of the raw reads")?)
}
