//! One strand or read, with its place in a file.

use std::fmt;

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
    /// SAM, or its binary form BAM.
    Sam,
}

impl FileKind {
    /// Whether a place in such a file is the number of a read, and not that of a line.
    pub(super) fn counts_reads(self) -> bool {
        !matches!(self, Self::Lines | Self::Sheet)
    }
}

/// One strand or read, as it stands in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub(super) kind: FileKind,
    /// Of the read or of the line, as the kind has it.
    pub(super) number: u64,
    pub(super) name: Option<String>,
    pub(super) text: String,
    /// A quality for each base, on Phred's scale.
    pub(crate) qualities: Option<Vec<u8>>,
}

/// FASTQ and SAM write a quality as the character with this much more as its code.
const QUALITY_OFFSET: u8 = b'!';

/// The qualities that FASTQ or SAM has written as `text`.
pub(super) fn parse_qualities(text: &str) -> impl Iterator<Item = u8> {
    text.bytes().map(|letter| letter.saturating_sub(QUALITY_OFFSET))
}

/// Where a [`Record`] stands, for a message: `line 7`, or `read 2 (its name)`.
#[derive(Clone, Copy, Debug)]
pub struct Place<'a>(&'a Record);

impl fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Record { kind, number, name, .. } = self.0;
        if !kind.counts_reads() {
            return write!(f, "line {number}");
        }
        let name = name.as_ref().and_then(|name| name.split_whitespace().next());
        write!(f, "read {number} ({})", name.unwrap_or_default())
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

    /// The part of its name that the two reads of a pair have in common.
    pub(crate) fn name_of_pair(&self) -> Option<&str> {
        // All the rows of a sheet may have the name of their pool.
        let name = self.name().filter(|_| self.kind.counts_reads())?.split_whitespace().next()?;
        let without = |endings: [&str; 2]| endings.iter().find_map(|end| name.strip_suffix(end));
        // The Sequence Read Archive names a pair RUN.NUMBER, and may add .1 and .2 for its reads.
        let in_archive = without([".1", ".2"]).filter(|pair| pair.contains('.'));
        Some(without(["/1", "/2"]).or(in_archive).unwrap_or(name))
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

/// What a reader of one format finds for a record, before the record gets its place.
pub(super) struct Entry {
    pub(super) name: Option<String>,
    pub(super) text: String,
    pub(super) qualities: Option<Vec<u8>>,
}

impl Entry {
    pub(super) fn placed(self, kind: FileKind, number: u64) -> Record {
        let Self { name, text, qualities } = self;
        Record { kind, number, name, text, qualities }
    }
}
