//! Words in other alphabets than bits: plain lines, FASTA and FASTQ, gzipped or not.

use super::cells::is_failed_cell;
use super::decoding::Text;
use crate::args::Container;
use crate::failure::Failure;
use crate::files::source::Source;
use flate2::bufread::MultiGzDecoder;
use std::io::{self, BufRead, BufReader, Cursor, Read};

/// A word as it stands in the input.
pub struct Strand {
    pub container: Container,
    /// What a record is called, and its line or number for a message.
    pub name: Option<String>,
    pub place: String,
    pub text: String,
}

/// Makes a reader of an iterator over pieces of text.
struct Joined<I>(I, Cursor<String>);

impl<I: Iterator<Item = io::Result<String>>> Read for Joined<I> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.1.fill_buf()?.is_empty()
            && let Some(piece) = self.0.next()
        {
            // The parsers take an unexpected end, as of a cut gzip file, for the end of the records.
            self.1 = Cursor::new(piece.map_err(|error| io::Error::other(error.to_string()))?);
        }
        self.1.read(buffer)
    }
}

fn joined(pieces: impl Iterator<Item = io::Result<String>>) -> impl BufRead {
    BufReader::new(Joined(pieces, Cursor::default()))
}

fn unzipped(source: Source) -> io::Result<Box<dyn Read>> {
    let mut input = BufReader::new(source);
    Ok(if input.fill_buf()?.starts_with(&[0x1f]) {
        Box::new(MultiGzDecoder::new(input))
    } else {
        Box::new(input)
    })
}

/// The next FASTQ record in four lines, which is all that its parser takes. The qualities are wrapped
/// as the bases are.
fn unwrapped(lines: &mut impl Iterator<Item = io::Result<String>>) -> io::Result<Option<String>> {
    let Some(name) = lines.find(|line| !line.as_ref().is_ok_and(|line| line.trim().is_empty()))
    else {
        return Ok(None);
    };
    let (name, mut bases) = (name?, Vec::new());
    while let Some(line) = lines.next().transpose()? {
        if line.starts_with('+') {
            let qualities: String = lines.take(bases.len().max(1)).collect::<io::Result<_>>()?;
            return Ok(Some(format!("{name}\n{}\n+\n{qualities}\n", bases.concat())));
        }
        bases.push(line);
    }
    Err(io::Error::other(
        "it has no line that begins with +, so the file is cut off or is no FASTQ",
    ))
}

fn for_each_record(
    container: Container,
    records: impl Iterator<Item = io::Result<[Vec<u8>; 3]>>,
    visit: &mut dyn FnMut(Strand) -> Result<(), Failure>,
) -> Result<(), Failure> {
    records.zip(1..).try_for_each(|(record, number): (_, u64)| {
        let record = record.map_err(|error| Failure::input(format!("read {number}: {error}")))?;
        let [name, description, text] =
            record.map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        let (place, name) = (format!("read {number} ({name})"), format!("{name} {description}"));
        visit(Strand { container, name: Some(name.trim_end().into()), place, text })
    })
}

/// Calls `visit` with each line or record. The first sign of the input says which it has.
pub fn for_each_strand(
    source: Source,
    visit: &mut dyn FnMut(Strand) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let mut text = Text::new(unzipped(source)?);
    let is_comment =
        |line: &str| line.trim_start().strip_prefix('#').is_some_and(|rest| !is_failed_cell(rest));
    let is_idle = |line: &io::Result<String>| {
        line.as_ref().is_ok_and(|line| line.trim().is_empty() || is_comment(line))
    };
    let lines = joined(std::iter::from_fn(|| text.next().transpose())).lines();
    let mut lines = lines.zip(1_u64..).skip_while(|(line, _)| is_idle(line)).peekable();
    match lines.peek().and_then(|(line, _)| line.as_ref().ok()?.chars().next()) {
        Some('>') => {
            let lines = lines.map(|(line, _)| line).filter(|line| !is_idle(line));
            let mut reader =
                noodles_fasta::io::Reader::new(joined(lines.map(|line| Ok(line? + "\n"))));
            let parts = |record: noodles_fasta::Record| {
                [
                    record.name().to_vec(),
                    record.description().map(|text| text.to_vec()).unwrap_or_default(),
                    record.sequence().as_ref().to_vec(),
                ]
            };
            for_each_record(
                Container::Fasta,
                reader.records().map(|record| record.map(parts)),
                visit,
            )
        }
        Some('@') => {
            let mut lines = lines.map(|(line, _)| line);
            let mut reader = noodles_fastq::io::Reader::new(joined(std::iter::from_fn(|| {
                unwrapped(&mut lines).transpose()
            })));
            let parts = |record: noodles_fastq::Record| {
                [record.name().to_vec(), record.description().to_vec(), record.sequence().to_vec()]
            };
            for_each_record(
                Container::Fastq,
                reader.records().map(|record| record.map(parts)),
                visit,
            )
        }
        _ => lines.filter(|(line, _)| !is_idle(line)).try_for_each(|(line, number)| {
            let mut text = line?;
            text.truncate(
                text.find('#').filter(|&at| is_comment(&text[at..])).unwrap_or(text.len()),
            );
            visit(Strand {
                container: Container::Lines,
                name: None,
                place: format!("line {number}"),
                text,
            })
        }),
    }
}
