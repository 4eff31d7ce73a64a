//! The reads in SAM and BAM, as the sequencer gave them.
//!
//! An aligner may write several records for one read, and turns a read to face its reference. Like
//! `samtools fastq`, this takes only the primary record, and turns the read back. The header says
//! nothing that is needed for that, so it is skipped, and a flaw in it does no harm.

use super::gzip::{BAM_START, Source};
use super::lines::{Lines, USUAL_LIMIT};
use super::record::{Entry, parse_qualities};
use crate::bases::reverse_complement;
use noodles_sam::alignment::record::Flags;
use std::io::{self, BufRead, BufReader, Read};

/// How the lines of a SAM header begin.
const HEADER_STARTS: [&str; 5] = ["@HD\t", "@SQ\t", "@RG\t", "@PG\t", "@CO\t"];

/// The fields that every SAM record has.
const SAM_FIELDS: usize = 11;

/// The most bytes in a BAM record. Beside a read of the greatest length, that leaves room for its
/// qualities and for tags with a few bytes for each base.
const LARGEST_BAM_RECORD: u32 = 8 * USUAL_LIMIT as u32;

/// The read in a record, unless another record has that read.
fn read_of(
    flags: Flags,
    name: Option<&[u8]>,
    bases: &[u8],
    mut qualities: Vec<u8>,
) -> Option<Entry> {
    if flags.is_secondary() || flags.is_supplementary() {
        return None;
    }
    let mut text = String::from_utf8_lossy(bases).into_owned();
    if flags.is_reverse_complemented() {
        text = reverse_complement(&text);
        qualities.reverse();
    }
    let name = name.map(|name| String::from_utf8_lossy(name).into());
    Some(Entry { name, text, qualities: (!qualities.is_empty()).then_some(qualities) })
}

fn is_header(line: &str) -> bool {
    HEADER_STARTS.iter().any(|start| line.starts_with(start))
}

/// Whether a file that begins with `line` is SAM. `samtools view` leaves the header out.
pub(super) fn begins_sam(line: &str) -> bool {
    let fields: Vec<&str> = line.split('\t').take(SAM_FIELDS).collect();
    // These are the flags, the position, the mapping quality, and two numbers about the mate.
    let has_numbers = || [1, 3, 4, 7, 8].iter().all(|&field| fields[field].parse::<i64>().is_ok());
    is_header(line) || fields.len() == SAM_FIELDS && has_numbers()
}

pub(super) fn next_sam(lines: &mut Lines) -> io::Result<Option<Entry>> {
    while let Some(line) = lines.next()? {
        // Files that were joined have a header in the middle.
        if is_header(&line) || line.trim().is_empty() {
            continue;
        }
        let broken = |cause: &str| {
            io::Error::other(format!(
                "line {} {cause}, so the SAM is cut off or broken",
                lines.number
            ))
        };
        // The parser would take missing fields for empty ones.
        if line.split('\t').nth(SAM_FIELDS - 1).is_none() {
            return Err(broken("has too few fields"));
        }
        let record = noodles_sam::Record::try_from(line.as_bytes())?;
        let flags = record.flags().map_err(|_| broken("has flags that are no number"))?;
        let bases = record.sequence();
        let qualities = line.split('\t').nth(SAM_FIELDS - 1).filter(|&field| field != "*");
        if qualities.is_some_and(|qualities| qualities.len() != bases.len()) {
            return Err(broken("does not have a quality for each base"));
        }
        let name = record.name().map(|name| name.as_ref());
        let qualities = parse_qualities(qualities.unwrap_or_default()).collect();
        if let Some(read) = read_of(flags, name, bases.as_ref(), qualities) {
            return Ok(Some(read));
        }
    }
    Ok(None)
}

/// BAM that has been unzipped.
pub(super) struct Bam<'a> {
    bytes: BufReader<Source<'a>>,
    record: noodles_bam::Record,
}

fn naming_cut(error: io::Error) -> io::Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => io::Error::other("the BAM data is cut off or broken"),
        _ => error,
    }
}

impl<'a> Bam<'a> {
    pub(super) fn new(bytes: Source<'a>) -> io::Result<Self> {
        let mut bam = Self { bytes: BufReader::new(bytes), record: Default::default() };
        bam.skip(BAM_START.len() as u32).map_err(naming_cut)?;
        bam.skip_header().map_err(naming_cut)?;
        Ok(bam)
    }

    fn number(&mut self) -> io::Result<u32> {
        let mut bytes = [0; 4];
        self.bytes.read_exact(&mut bytes)?;
        Ok(u32::from_le_bytes(bytes))
    }

    fn skip(&mut self, count: u32) -> io::Result<()> {
        let skipped = io::copy(&mut self.bytes.by_ref().take(count.into()), &mut io::sink())?;
        if skipped < count.into() {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        Ok(())
    }

    /// Skips the header's text and its list of references. noodles would keep those, and would
    /// reserve whatever memory a damaged count asks for.
    fn skip_header(&mut self) -> io::Result<()> {
        let text_length = self.number()?;
        self.skip(text_length)?;
        for _ in 0..self.number()? {
            let name_length = self.number()?;
            self.skip(name_length)?;
            let _reference_length = self.number()?;
        }
        Ok(())
    }

    /// Reads the next record, and returns whether there was one.
    fn advance(&mut self) -> io::Result<bool> {
        loop {
            if self.bytes.fill_buf()?.is_empty() {
                return Ok(false);
            }
            let size = self.number()?;
            let size_bytes = size.to_le_bytes();
            // Files that were joined have a header in the middle.
            if size_bytes == BAM_START {
                self.skip_header()?;
                continue;
            }
            // noodles would take a size of 0 for the end of the file.
            if size == 0 || size > LARGEST_BAM_RECORD {
                return Err(io::Error::other(format!(
                    "its BAM record claims {size} bytes, but must have 1 to {LARGEST_BAM_RECORD}"
                )));
            }
            let mut reader = noodles_bam::io::Reader::from(size_bytes.chain(&mut self.bytes));
            reader.read_record(&mut self.record)?;
            return Ok(true);
        }
    }

    pub(super) fn next(&mut self) -> io::Result<Option<Entry>> {
        while self.advance().map_err(naming_cut)? {
            let bases: Vec<u8> = self.record.sequence().iter().collect();
            let name = self.record.name().map(|name| name.as_ref());
            let qualities = self.record.quality_scores().iter().collect();
            if let Some(read) = read_of(self.record.flags(), name, &bases, qualities) {
                return Ok(Some(read));
            }
        }
        Ok(None)
    }
}
