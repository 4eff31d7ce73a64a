//! Writing words: as lines, FASTA or FASTQ, gzipped or not.

use super::words::is_numeric;
use crate::args::Container;
use crate::failure::Failure;
use crate::files::target::Target;
use burst_codes::{Alphabet, Bits, format_word};
use burst_dna::words::has_spaced_numbers;
use burst_dna::{FileName, NamedForm};
use flate2::Compression;
use flate2::write::GzEncoder;
use std::io::{self, Write};
use std::path::Path;

/// A long word is turned into text in pieces of so many symbols.
const SYMBOLS_IN_PIECE: usize = 1 << 16;

pub struct WordWriter {
    out: Target,
    alphabet: Alphabet,
    container: Option<Container>,
    zipped: Option<GzEncoder<Vec<u8>>>,
    count: u64,
}

impl WordWriter {
    /// Bits and other numbers are always plain lines, whatever the name of `path`.
    pub fn new(
        out: Target,
        path: Option<&Path>,
        alphabet: Alphabet,
        container: Option<Container>,
    ) -> Result<Self, Failure> {
        if alphabet != Alphabet::Dna
            && container.is_some_and(|container| container != Container::Lines)
        {
            return Err(Failure::input(
                "FASTA and FASTQ hold strands, so they need --alphabet dna",
            ));
        }
        let name = FileName::new(path.filter(|_| !is_numeric(alphabet)))?;
        let by_name =
            if alphabet == Alphabet::Dna && container.is_none() { name.form()? } else { None };
        let container = container.or(by_name.map(|form| match form {
            NamedForm::Fasta => Container::Fasta,
            NamedForm::Fastq => Container::Fastq,
            // Plain lines are a table of one column.
            NamedForm::Csv | NamedForm::Tsv => Container::Lines,
        }));
        let zipped = name.is_zipped.then(|| GzEncoder::new(Vec::new(), Compression::default()));
        Ok(Self { out, alphabet, container, zipped, count: 0 })
    }

    /// What was asked for, by a flag or by the file's name.
    pub fn container(&self) -> Option<Container> {
        self.container
    }

    /// `word` in the alphabet that is written.
    pub fn format(&self, word: &Bits) -> String {
        if self.alphabet == Alphabet::Bits { format_word(word) } else { self.alphabet.format(word) }
    }

    pub fn text(&mut self, text: &str) -> io::Result<()> {
        self.write_all(text.as_bytes())
    }

    /// `usual` is the container if none was asked for.
    pub fn word(&mut self, word: &Bits, name: Option<&str>, usual: Container) -> io::Result<()> {
        let container = self.begin(name, usual)?;
        let pieces = word.chunks(self.alphabet.size().bits_for(SYMBOLS_IN_PIECE));
        for (index, piece) in pieces.enumerate() {
            if index > 0 && has_spaced_numbers(self.alphabet) {
                self.text(" ")?;
            }
            self.text(&self.format(piece))?;
        }
        self.end(container, self.alphabet.size().symbols_in(word.len()))
    }

    /// As [`word`](Self::word), for a strand that is text already.
    pub fn strand(&mut self, strand: &str, name: Option<&str>, usual: Container) -> io::Result<()> {
        let container = self.begin(name, usual)?;
        self.text(strand)?;
        self.end(container, strand.len())
    }

    fn begin(&mut self, name: Option<&str>, usual: Container) -> io::Result<Container> {
        self.count += 1;
        let name = |count: u64| name.map_or_else(|| format!("strand{count}"), String::from);
        let container = self.container.unwrap_or(usual);
        match container {
            Container::Lines => {}
            Container::Fasta => self.text(&format!(">{}\n", name(self.count)))?,
            Container::Fastq => self.text(&format!("@{}\n", name(self.count)))?,
        }
        Ok(container)
    }

    fn end(&mut self, container: Container, symbols: usize) -> io::Result<()> {
        if container == Container::Fastq {
            self.text(&format!("\n+\n{}", "I".repeat(symbols)))?;
        }
        self.text("\n")
    }

    /// The output, not yet committed.
    pub fn finish(mut self) -> io::Result<Target> {
        if let Some(zipped) = self.zipped {
            self.out.write_all(&zipped.finish()?)?;
        }
        Ok(self.out)
    }
}

impl AsMut<Self> for WordWriter {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}

impl Write for WordWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(zipped) = &mut self.zipped else { return self.out.write(bytes) };
        zipped.write_all(bytes)?;
        self.out.write_all(&std::mem::take(zipped.get_mut())).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
