//! The strands in a file, one after another.

use super::alignments::{Bam, begins_sam, next_sam};
use super::fastx::{next_fasta, next_fastq};
use super::gzip::{EndBlock, Unpacked};
use super::lines::{Lines, USUAL_LIMIT, without_comment};
use super::record::{Entry, FileKind, Record};
use super::sheet::{Row, Rows, Sheet, may_begin_sheet};
use super::unclear::placed;
use std::collections::VecDeque;
use std::fmt;
use std::io::{self, Read};

/// A file of text, and what its first lines have shown.
struct TextFile<'a> {
    lines: Lines<'a>,
    /// `None` until the first record is asked for.
    kind: Option<FileKind>,
    /// The column that the user has chosen.
    column: Option<String>,
    sheet: Option<Sheet>,
    rows: Rows,
    /// Rows that were read to tell the kind.
    ahead: VecDeque<Row>,
}

impl TextFile<'_> {
    /// `error`, which came while a line was being read.
    fn at_line(&self, error: &io::Error) -> io::Error {
        placed(format_args!("line {}", self.lines.number + 1), error)
    }

    /// Tells the kind from the first lines.
    fn find_kind(&mut self, warnings: &mut Vec<io::Error>) -> io::Result<FileKind> {
        let Some(line) = self.lines.next_used().map_err(|error| self.at_line(&error))? else {
            return Ok(FileKind::Lines);
        };
        let kind = match line.trim_start().chars().next() {
            _ if begins_sam(&line) => FileKind::Sam,
            Some('>') => FileKind::Fasta,
            Some('@') => FileKind::Fastq,
            _ if self.column.is_some() || may_begin_sheet(&line) => FileKind::Sheet,
            _ => FileKind::Lines,
        };
        self.lines.give_back(line);
        if kind != FileKind::Sheet {
            return Ok(kind);
        }
        let mut rows = self.rows.first(&mut self.lines).map_err(|error| self.at_line(&error))?;
        self.sheet = Sheet::find(&mut rows, self.column.as_deref(), warnings)?;
        self.ahead = rows.into_iter().filter(|row| !row.is_empty()).collect();
        Ok(if self.sheet.is_some() { FileKind::Sheet } else { FileKind::Lines })
    }

    /// The next record of plain lines or of a sheet.
    fn next_row(
        &mut self,
        kind: FileKind,
        warnings: &mut Vec<io::Error>,
    ) -> io::Result<Option<Record>> {
        loop {
            let row = match self.ahead.pop_front() {
                Some(row) => Some(row),
                None if self.sheet.is_some() => self.rows.next(&mut self.lines)?,
                None => self.lines.next_used()?.map(|text| Row { number: self.lines.number, text }),
            };
            let Some(mut row) = row else { return Ok(None) };
            let number = row.number;
            let Some(sheet) = &mut self.sheet else {
                row.text.truncate(without_comment(&row.text).len());
                let entry = Entry { name: None, text: row.text, qualities: None };
                return Ok(Some(entry.placed(kind, number)));
            };
            if let Some(entry) = sheet.entry(&row, warnings) {
                return Ok(Some(entry.placed(kind, number)));
            }
        }
    }
}

enum Input<'a> {
    Text(Box<TextFile<'a>>),
    Bam(Bam<'a>),
}

/// Reads FASTA, FASTQ, SAM, BAM, an order sheet or plain lines, gzipped or not, in UTF-8 or UTF-16,
/// with any line ends. The start of the file says which. It is an iterator over the records, which
/// ends after an error.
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
///
/// Of SAM and BAM it gives each read once, in the direction in which it was sequenced.
///
/// In a sheet it takes the column that holds strands, and not primers or barcodes. If several do,
/// their headings choose. If those do not, the error has the kind
/// [`InvalidInput`](io::ErrorKind::InvalidInput), and [`with_column`](Self::with_column) decides.
pub struct StrandFile<'a> {
    input: Input<'a>,
    end_block: EndBlock,
    warnings: Vec<io::Error>,
    /// The records that have been asked for.
    count: u64,
    has_ended: bool,
}

impl fmt::Debug for StrandFile<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StrandFile").field("count", &self.count).finish_non_exhaustive()
    }
}

impl<'a> StrandFile<'a> {
    /// Reads from `source`. Any other compression than gzip is refused, with an error that names
    /// it.
    pub fn new(source: impl Read + 'a) -> io::Result<Self> {
        let file = Unpacked::new(source).map_err(io::Error::other)?;
        let end_block = file.end_block.clone();
        let input = if file.is_bam {
            Input::Bam(Bam::new(file.bytes).map_err(io::Error::other)?)
        } else {
            Input::Text(Box::new(TextFile {
                lines: Lines::new(file),
                kind: None,
                column: None,
                sheet: None,
                rows: Rows::default(),
                ahead: VecDeque::new(),
            }))
        };
        Ok(Self { input, end_block, warnings: Vec::new(), count: 0, has_ended: false })
    }

    /// Takes the strands of a sheet from this column: its heading in any letter case, or its number
    /// counted from 1. FASTA, FASTQ, SAM and BAM are read as ever.
    ///
    /// ```
    /// let sheet = "Name,Left,Right\na,ACGTACGTACGTACGT,GGCCAATTGGCCAATT\n";
    /// let mut file = burst_dna::StrandFile::new(sheet.as_bytes())?.with_column("right");
    /// assert_eq!(file.next().transpose()?.unwrap().text(), "GGCCAATTGGCCAATT");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    #[must_use]
    pub fn with_column(mut self, column: &str) -> Self {
        if let Input::Text(file) = &mut self.input {
            file.column = Some(column.into());
        }
        self
    }

    /// Admits records of up to this many characters, if that is more than the usual 2^24.
    #[must_use]
    #[doc(hidden)]
    pub fn admitting(mut self, characters: usize) -> Self {
        if let Input::Text(file) = &mut self.input {
            file.lines.limit = characters.max(USUAL_LIMIT);
        }
        self
    }

    /// What was amiss since the last call, but did not stop the reading. A warning of the kind
    /// [`InvalidInput`](io::ErrorKind::InvalidInput) says that another column could have been
    /// meant. Once the records have ended, there is a warning if the file is BGZF without its last
    /// block.
    pub fn take_warnings(&mut self) -> Vec<io::Error> {
        std::mem::take(&mut self.warnings)
    }

    fn read(&mut self) -> io::Result<Option<Record>> {
        let (kind, entry) = match &mut self.input {
            Input::Bam(bam) => (FileKind::Sam, bam.next()),
            Input::Text(file) => {
                let kind = match file.kind {
                    Some(kind) => kind,
                    None => file.find_kind(&mut self.warnings)?,
                };
                file.kind = Some(kind);
                match kind {
                    FileKind::Fasta => (kind, next_fasta(&mut file.lines)),
                    FileKind::Fastq => (kind, next_fastq(&mut file.lines)),
                    FileKind::Sam => (kind, next_sam(&mut file.lines)),
                    FileKind::Lines | FileKind::Sheet => {
                        let record = file.next_row(kind, &mut self.warnings);
                        return record.map_err(|error| file.at_line(&error));
                    }
                }
            }
        };
        let number = self.count;
        let entry = entry.map_err(|error| placed(format_args!("read {number}"), &error))?;
        Ok(entry.map(|entry| entry.placed(kind, number)))
    }
}

impl Iterator for StrandFile<'_> {
    type Item = io::Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_ended {
            return None;
        }
        self.count += 1;
        let record = self.read().transpose();
        self.has_ended = !matches!(record, Some(Ok(_)));
        if record.is_none() {
            self.warnings.extend(self.end_block.warning());
        }
        record
    }
}
