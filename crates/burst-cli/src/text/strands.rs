//! Words in the alphabets that have letters.

use crate::failure::{Failure, say};
use crate::files::source::Source;
use burst_dna::{FileKind, Record, StrandFile};
use std::io::{self, Read};

/// A word may take this many characters for each of its bits.
const CHARACTERS_PER_BIT: usize = 4;

/// `problem` from a reader of files, with `flag` if that would settle it.
pub fn naming_flag(problem: &io::Error, flag: &str) -> String {
    if problem.kind() == io::ErrorKind::InvalidInput {
        return format!("{problem}; {flag} decides");
    }
    problem.to_string()
}

/// The records of a file. It shows the warnings about that file as they come.
pub struct Records<'a> {
    file: StrandFile<'a>,
    name: &'a str,
}

impl<'a> Records<'a> {
    /// A record that is far longer than a word of `bits` is refused. `column` is that of
    /// `--column`.
    pub fn new(
        bytes: impl Read + 'a,
        name: &'a str,
        bits: usize,
        column: Option<&str>,
    ) -> io::Result<Self> {
        let mut file = StrandFile::new(bytes)?.admitting(bits.saturating_mul(CHARACTERS_PER_BIT));
        if let Some(column) = column {
            file = file.with_column(column);
        }
        Ok(Self { file, name })
    }
}

impl Iterator for Records<'_> {
    type Item = Result<Record, String>;

    fn next(&mut self) -> Option<Self::Item> {
        let record = self.file.next();
        for warning in self.file.take_warnings() {
            say(format_args!("warning: {}: {}", self.name, naming_flag(&warning, "--column")));
        }
        Some(record?.map_err(|error| naming_flag(&error, "--column")))
    }
}

/// A line or a record of the input.
pub struct Strand<'a> {
    record: Record,
    /// Its file's name and a colon if the input is a folder, and otherwise nothing.
    prefix: &'a str,
}

impl Strand<'_> {
    pub fn text(&self) -> &str {
        self.record.text()
    }

    pub fn name(&self) -> Option<&str> {
        self.record.name()
    }

    pub fn kind(&self) -> FileKind {
        self.record.kind()
    }

    /// Where it stands, for a message.
    pub fn place(&self) -> impl std::fmt::Display {
        format!("{}{}", self.prefix, self.record.place())
    }
}

/// Calls `visit` with each line or record of a file, or of a folder's files. `bits` and `column`
/// are as for [`Records::new`].
pub fn for_each_strand(
    source: Source,
    bits: usize,
    column: Option<&str>,
    visit: &mut dyn FnMut(Strand) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let mut read_file = |file: Source, prefix: &str| {
        let name = file.name.clone();
        let blame = |cause: &dyn std::fmt::Display| Failure::input(format!("{prefix}{cause}"));
        for record in Records::new(file, &name, bits, column).map_err(|error| blame(&error))? {
            visit(Strand { record: record.map_err(|error| blame(&error))?, prefix })?;
        }
        Ok(())
    };
    if source.files_in_folder().is_empty() {
        return read_file(source, "");
    }
    for path in source.files_in_folder() {
        read_file(Source::open(Some(path))?, &format!("{}: ", path.display()))?;
    }
    Ok(())
}
