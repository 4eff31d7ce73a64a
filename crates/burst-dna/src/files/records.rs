//! The strands in a file, one after another.

use super::gzip::unpacked;
use super::lines::Lines;
use super::sheet::Sheet;
use super::text::is_failed_cell;
use crate::bases;
use std::collections::VecDeque;
use std::fmt;
use std::io::{self, Read};

/// The most characters in a record, unless it is set.
const USUAL_LIMIT: usize = 1 << 24;

/// A FASTQ record with more empty lines in a row is broken.
const MOST_EMPTY_LINES: usize = 100;

/// The most lines above the heading of a sheet.
const MOST_TITLES: usize = 4;

/// How a file holds its strands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// One to a line.
    Lines,
    /// FASTA.
    Fasta,
    /// FASTQ.
    Fastq,
    /// A table with a column of strands.
    Sheet,
}

/// One strand or read, as it stands in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    kind: FileKind,
    /// Of the record in FASTA and FASTQ, and otherwise of the line.
    number: u64,
    name: Option<String>,
    text: String,
}

/// Where a [`Record`] stands, for a message: `line 7`, or `read 2 (its name)`.
#[derive(Clone, Copy, Debug)]
pub struct Place<'a>(&'a Record);

impl fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name =
            self.0.name().and_then(|name| name.split_whitespace().next()).unwrap_or_default();
        match self.0.kind {
            FileKind::Fasta | FileKind::Fastq => write!(f, "read {} ({name})", self.0.number),
            FileKind::Lines | FileKind::Sheet => write!(f, "line {}", self.0.number),
        }
    }
}

impl Record {
    /// The record's letters, which have not been checked.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The record's name, with any description.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The kind of its file.
    #[doc(hidden)]
    pub fn kind(&self) -> FileKind {
        self.kind
    }

    /// Where it stands.
    #[doc(hidden)]
    pub fn place(&self) -> Place<'_> {
        Place(self)
    }
}

/// Reads FASTA, FASTQ, an order sheet or plain lines, gzipped or not, in UTF-8 or UTF-16, with any line ends. The start of
/// the file says which. It is an iterator over the records, which ends after an error.
///
/// ```
/// use burst_dna::StrandFile;
///
/// for text in [">a\nAC\nGT\n", "@a\nACGT\n+\nIIII\n", "Name,Sequence\na,ACGT\n", "ACGT # a strand\n"] {
///     let records = StrandFile::new(text.as_bytes())?.collect::<Result<Vec<_>, _>>()?;
///     assert_eq!((records.len(), records[0].text().trim()), (1, "ACGT"));
/// }
/// assert!(StrandFile::new(&b"@a\nACGT\n+\n"[..])?.next().is_some_and(|record| record.is_err()));
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct StrandFile<'a> {
    lines: Lines<'a>,
    kind: Option<FileKind>,
    sheet: Option<Sheet>,
    /// Records that were read in the search for a sheet's heading.
    ahead: VecDeque<Record>,
    count: u64,
    has_failed: bool,
}

impl fmt::Debug for StrandFile<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StrandFile").field("kind", &self.kind).finish_non_exhaustive()
    }
}

fn is_comment(text: &str) -> bool {
    text.trim_start().strip_prefix('#').is_some_and(|rest| !is_failed_cell(rest))
}

fn without_comment(line: &str) -> &str {
    &line[..line.find('#').filter(|&at| is_comment(&line[at..])).unwrap_or(line.len())]
}

impl<'a> StrandFile<'a> {
    /// Reads from `source`. Any other compression than gzip is refused, with an error that names it.
    pub fn new(source: impl Read + 'a) -> io::Result<Self> {
        let lines = Lines::new(unpacked(Box::new(source))?, USUAL_LIMIT);
        Ok(Self {
            lines,
            kind: None,
            sheet: None,
            ahead: VecDeque::new(),
            count: 0,
            has_failed: false,
        })
    }

    /// Admits records of up to this many characters, if that is more than the usual 2^24.
    #[must_use]
    #[doc(hidden)]
    pub fn admitting(mut self, characters: usize) -> Self {
        self.lines.limit = characters.max(USUAL_LIMIT);
        self
    }

    /// The next line that is neither blank nor a comment.
    fn next_used(&mut self) -> io::Result<Option<String>> {
        loop {
            match self.lines.next()? {
                Some(line) if line.trim().is_empty() || is_comment(&line) => {}
                line => return Ok(line),
            }
        }
    }

    /// Tells the kind from the first lines.
    fn find_kind(&mut self) -> io::Result<FileKind> {
        while let Some(line) = self.next_used()? {
            let (start, sheet) =
                (line.trim_start().chars().next(), Sheet::beginning_with(without_comment(&line)));
            let kind = match (start, sheet) {
                (Some('>'), _) if self.ahead.is_empty() => FileKind::Fasta,
                (Some('@'), _) if self.ahead.is_empty() => FileKind::Fastq,
                (_, Some((sheet, is_heading)))
                    if is_heading
                        || self.ahead.iter().all(|title| title.text.starts_with("sep=")) =>
                {
                    (self.sheet, self.ahead) = (Some(sheet), VecDeque::new());
                    if is_heading {
                        return Ok(FileKind::Sheet);
                    }
                    FileKind::Sheet
                }
                // A spreadsheet writes an empty row below its title as separators alone.
                _ if !self.ahead.is_empty()
                    && line.trim_matches([',', ';', '\t', ' ']).is_empty() =>
                {
                    continue;
                }
                // Only a line that is no word in any alphabet can be a title.
                _ if self.ahead.len() < MOST_TITLES
                    && bases::parse(&line).is_err()
                    && line.contains(|found: char| {
                        found.is_alphabetic()
                            && !found.is_ascii_hexdigit()
                            && !"gGtTnNxX".contains(found)
                    }) =>
                {
                    self.ahead.push_back(self.plain(line));
                    continue;
                }
                _ => FileKind::Lines,
            };
            self.lines.give_back(line);
            return Ok(kind);
        }
        Ok(FileKind::Lines)
    }

    fn plain(&self, mut text: String) -> Record {
        text.truncate(without_comment(&text).len());
        Record { kind: FileKind::Lines, number: self.lines.number, name: None, text }
    }

    fn fasta_bases(&mut self) -> io::Result<String> {
        let mut text = String::new();
        while let Some(line) = self.next_used()? {
            if line.trim_start().starts_with('>') {
                self.lines.give_back(line);
                break;
            }
            text.push_str(line.trim());
            self.lines.check_length(text.len())?;
        }
        Ok(text)
    }

    /// The next line of a FASTQ record. `empty` counts the empty ones in a row.
    fn fastq_line(&mut self, empty: &mut usize, lacking: &str) -> io::Result<String> {
        let line = self.lines.next()?.ok_or_else(|| {
            io::Error::other(format!("it has {lacking}, so the file is cut off or is no FASTQ"))
        })?;
        *empty = if line.trim().is_empty() { *empty + 1 } else { 0 };
        match *empty > MOST_EMPTY_LINES {
            true => Err(io::Error::other(format!(
                "it has more than {MOST_EMPTY_LINES} empty lines in a row"
            ))),
            false => Ok(line),
        }
    }

    /// Either part of a record may be wrapped, and a line of qualities may begin with `@` or `+`. So they are read by length.
    fn fastq_bases(&mut self) -> io::Result<String> {
        let (mut text, mut empty) = (String::new(), 0);
        while let Some(line) = Some(self.fastq_line(&mut empty, "no line that begins with +")?)
            .filter(|line| !line.starts_with('+'))
        {
            text.push_str(line.trim());
            self.lines.check_length(text.len())?;
        }
        let (wanted, mut found) = (text.chars().filter(|found| !found.is_whitespace()).count(), 0);
        while found < wanted {
            let line = self.fastq_line(&mut empty, "fewer qualities than bases")?;
            // A file that was written by hand may have up to three I in place of the qualities.
            if found == 0
                && line.trim().len() <= 3
                && line.trim().chars().all(|found| "Ii".contains(found))
            {
                let next = self.lines.next()?;
                let ends = next.as_ref().is_none_or(|next| next.starts_with('@'));
                next.into_iter().for_each(|next| self.lines.give_back(next));
                if ends {
                    return Ok(text);
                }
            }
            found += line.trim().len();
        }
        match found == wanted {
            true => Ok(text),
            false => Err(io::Error::other(format!(
                "it has {wanted} bases, but its qualities do not end after as many"
            ))),
        }
    }

    fn read(&mut self, kind: FileKind) -> io::Result<Option<Record>> {
        while let Some(line) = self.next_used()? {
            let (number, name, text) = match (kind, self.sheet) {
                (FileKind::Sheet, Some(sheet)) => match sheet.row(&line) {
                    Some((name, text)) => (self.lines.number, name, text),
                    None => continue,
                },
                (FileKind::Lines | FileKind::Sheet, _) => return Ok(Some(self.plain(line))),
                (FileKind::Fasta, _) => {
                    (self.count, Some(line.trim_start()[1..].trim().into()), self.fasta_bases()?)
                }
                (FileKind::Fastq, _) => {
                    let name = line.trim_start().strip_prefix('@').ok_or_else(|| io::Error::other("it does not begin with @, so the qualities before it may not match their bases"))?;
                    (self.count, Some(name.trim().into()), self.fastq_bases()?)
                }
            };
            return Ok(Some(Record { kind, number, name, text }));
        }
        Ok(None)
    }
}

impl Iterator for StrandFile<'_> {
    type Item = io::Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_failed {
            return None;
        }
        self.count += 1;
        let kind =
            self.kind.map_or_else(|| self.find_kind(), Ok).inspect(|&kind| self.kind = Some(kind));
        let record = kind.and_then(|kind| {
            self.ahead.pop_front().map_or_else(|| self.read(kind), |early| Ok(Some(early)))
        });
        self.has_failed = record.is_err();
        let placed = |error: io::Error| match self.kind {
            Some(FileKind::Fasta | FileKind::Fastq) => {
                io::Error::other(format!("read {}: {error}", self.count))
            }
            _ => io::Error::other(format!("line {}: {error}", self.lines.number + 1)),
        };
        record.map_err(placed).transpose()
    }
}
