//! Reading a whole list, and checking its words as they come.

use super::cell::{is_numeric, parse, shown};
use super::layout::{Cells, Layout};
use super::rows::{at_line, at_next_line, has_totals, is_markup, peek, rows_of, sample_of};
use super::table::{Table, cell};
use crate::files::fastx::{fasta_text, next_fastq};
use crate::files::gzip::Unpacked;
use crate::files::lines::{Lines, USUAL_LIMIT};
use crate::files::sheet::Row;
use crate::files::words::{Event, for_each_word, has_spaced_numbers};
use burst_codes::{Alphabet, Word, hash_word, kernels};
use std::collections::HashMap;
use std::io::{self, ErrorKind, Read};

/// The most words in a list, and the most bits in all of them.
const MOST_WORDS: usize = 1 << 24;
const MOST_BITS: u64 = 1 << 33;

/// The words of a file that lists a code, such as a set of barcodes. They are different, and of one
/// length.
///
/// ```
/// use burst_codes::Alphabet;
/// use burst_dna::WordFile;
///
/// let table = "well,name,i7\nA1,x,ACGT\nA2,y,TTGA\n";
/// for text in ["barcode\nACGT\nTTGA\n", table, ">x\nACGT\n>y\nTTGA\n"] {
///     let file = WordFile::read(text.as_bytes(), Alphabet::Dna, None)?;
///     assert_eq!(Alphabet::Dna.format(&file.words()[1]), "TTGA");
/// }
/// let error = WordFile::read(&b"0110\n1001\n0110\n"[..], Alphabet::Bits, None).unwrap_err();
/// assert_eq!(error.to_string(), "line 3: the word is the same as that in line 1");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// The file has a word in each line, or is a table with a column of words or with a symbol in each
/// cell, or is FASTA or FASTQ. It may have titles, headings and comments, and may be gzipped.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct WordFile {
    words: Vec<Word>,
    lines: Vec<u64>,
    notes: Vec<String>,
}

impl WordFile {
    /// Reads up to 2^24 words in `alphabet`. In a table, `column` chooses the words by their
    /// heading in any letter case, or by the column's number counted from 1.
    ///
    /// An error names its line. It has the kind [`InvalidInput`](ErrorKind::InvalidInput) if
    /// `column` would settle it, and [`InvalidData`](ErrorKind::InvalidData) if a word is not in
    /// `alphabet`.
    pub fn read(source: impl Read, alphabet: Alphabet, column: Option<&str>) -> io::Result<Self> {
        let unpacked = Unpacked::new(source).map_err(io::Error::other)?;
        if unpacked.is_bam {
            return Err(io::Error::other("it is BAM, which holds reads and no list of words"));
        }
        let mut lines = Lines::new(unpacked);
        let mut reader = Reader { alphabet, file: Self::default(), by_hash: HashMap::new() };
        match peek(&mut lines)? {
            Some('>') => reader.read_fasta(&mut lines)?,
            Some('@') => reader.read_fastq(&mut lines)?,
            _ => reader.read_rows(&mut lines, column)?,
        }
        if reader.file.words.is_empty() {
            return Err(io::Error::other("the list has no words"));
        }
        Ok(reader.file)
    }

    /// The words, in the order of the file.
    pub fn words(&self) -> &[Word] {
        &self.words
    }

    /// The words, owned.
    pub fn into_words(self) -> Vec<Word> {
        self.words
    }

    /// The line of each word, counted from 1.
    pub fn lines(&self) -> &[u64] {
        &self.lines
    }

    /// A sentence for each title that was skipped, and for each choice that was open.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// Gathers the words of one file.
struct Reader {
    alphabet: Alphabet,
    file: WordFile,
    /// The position of each word, under its hash. A word whose hash is taken has the next free one.
    by_hash: HashMap<u64, usize>,
}

impl Reader {
    /// Adds the word whose pieces are `cells`.
    fn push_cells<'a>(
        &mut self,
        cells: impl IntoIterator<Item = &'a str>,
        line: u64,
    ) -> io::Result<()> {
        let mut word = Word::new();
        for cell in cells {
            let piece = parse(cell, self.alphabet)
                .map_err(|cause| io::Error::new(ErrorKind::InvalidData, at_line(line, cause)))?;
            kernels::append(&mut word, &piece);
        }
        self.push(word, line)
    }

    fn push(&mut self, word: Word, line: u64) -> io::Result<()> {
        self.check_length(&word).map_err(|cause| at_line(line, cause))?;
        let WordFile { words, lines, .. } = &mut self.file;
        if words.len() == MOST_WORDS || words.len() as u64 * word.len() as u64 > MOST_BITS {
            return Err(at_line(line, "a list has at most 2^24 words, and 2^33 bits in all"));
        }
        let mut hash = hash_word(&word, 0);
        while let Some(&earlier) = self.by_hash.get(&hash) {
            if words[earlier] == word {
                let cause = format!("the word is the same as that in line {}", lines[earlier]);
                return Err(at_line(line, cause));
            }
            hash = hash.wrapping_add(1);
        }
        self.by_hash.insert(hash, words.len());
        words.push(word);
        lines.push(line);
        Ok(())
    }

    /// Refuses a `word` that is empty, or not as long as the first.
    fn check_length(&self, word: &Word) -> Result<(), String> {
        if word.is_empty() {
            return Err("the word is missing".into());
        }
        let Some(first) = self.file.words.first().filter(|first| first.len() != word.len()) else {
            return Ok(());
        };
        let size = self.alphabet.size();
        let begins_with_zero = |word: &Word| size.unpack(word).next() == Some(0);
        let may_have_lost_zeros = is_numeric(self.alphabet)
            && !begins_with_zero(word)
            && !self.file.words.iter().any(begins_with_zero);
        let hint =
            if may_have_lost_zeros { "; a spreadsheet may have dropped leading zeros" } else { "" };
        Err(format!(
            "the word has the length {}, but that in line {} has the length {}{hint}",
            size.symbols_in(word.len()),
            self.file.lines[0],
            size.symbols_in(first.len())
        ))
    }

    fn read_fasta(&mut self, lines: &mut Lines) -> io::Result<()> {
        while lines.next_used().map_err(|error| at_next_line(lines, &error))?.is_some() {
            let line_of_name = lines.number;
            let has_word = peek(lines)?.is_some_and(|first| first != '>');
            let line = if has_word { lines.number } else { line_of_name };
            // The lines of a word of spaced numbers must not run together.
            let joint = if has_spaced_numbers(self.alphabet) { " " } else { "" };
            let text = fasta_text(lines, joint).map_err(|error| at_next_line(lines, &error))?;
            self.push_cells([text.as_str()], line)?;
        }
        Ok(())
    }

    fn read_fastq(&mut self, lines: &mut Lines) -> io::Result<()> {
        while peek(lines)?.is_some() {
            let line = lines.number + 1;
            let entry = next_fastq(lines).map_err(|error| at_line(line, error))?;
            self.push_cells(entry.iter().map(|entry| entry.text.as_str()), line)?;
        }
        Ok(())
    }

    fn read_rows(&mut self, lines: &mut Lines, column: Option<&str>) -> io::Result<()> {
        let mut rows = rows_of(lines, self.alphabet);
        let opening: Vec<Row> = rows.by_ref().take(2).collect::<io::Result<_>>()?;
        let is_array = opening.iter().map(|row| row.text.trim()).collect::<String>().contains("[[");
        let rows = opening.into_iter().map(Ok).chain(rows);
        if is_array && is_numeric(self.alphabet) && column.is_none() {
            return self.read_array(rows);
        }
        let mut notes = Vec::new();
        let is_kept = |row: &io::Result<Row>| {
            let Ok(row) = row else { return true };
            if has_totals(row) {
                notes.push(format!("line {}: skipped a row of totals", row.number));
                return false;
            }
            !is_markup(row)
        };
        self.read_table(rows.filter(is_kept), column)?;
        self.file.notes.extend(notes);
        Ok(())
    }

    fn read_table(
        &mut self,
        mut rest: impl Iterator<Item = io::Result<Row>>,
        column: Option<&str>,
    ) -> io::Result<()> {
        let mut rows = sample_of(&mut rest)?;
        if rows.is_empty() {
            return Ok(());
        }
        let table = Table::new(&rows, self.alphabet);
        let layout = match column {
            Some(column) => Layout::for_column(&table, column)?,
            None => Layout::find(&table)?,
        };
        let titles: Vec<Row> = rows.drain(..layout.start).collect();
        self.note_titles(&titles, &table, column.is_some());
        self.file.notes.extend(layout.note);

        for row in rows.into_iter().map(Ok).chain(rest) {
            let row = row?;
            // A heading comes again where two lists were joined.
            let is_heading = titles.last().is_some_and(|heading| heading.text == row.text);
            if !is_heading {
                self.push_row(&table.delimiter.split(&row.text), &layout.cells, row.number)?;
            }
        }
        Ok(())
    }

    /// Notes the `titles`, which are the first rows of `table`. A heading that is sure to be one
    /// needs no note.
    fn note_titles(&mut self, titles: &[Row], table: &Table, is_column_given: bool) {
        for (index, (title, cells)) in titles.iter().zip(&table.rows).enumerate() {
            let is_chosen_heading = is_column_given && index + 1 == titles.len();
            if !is_chosen_heading && !table.names_words(cells) {
                let text = shown(&title.text);
                let note = format!("line {}: skipped {text}, which is a heading", title.number);
                self.file.notes.push(note);
            }
        }
    }

    fn push_row(&mut self, row: &[String], cells: &Cells, line: u64) -> io::Result<()> {
        match cells {
            Cells::Column(column) => self.push_cells([cell(row, *column)], line),
            Cells::AllBut(labels) => {
                let columns = (0..row.len()).filter(|column| !labels.contains(column));
                self.push_cells(columns.map(|column| cell(row, column)), line)
            }
            Cells::Each => {
                let mut filled = row.iter().filter(|cell| cell.contains(char::is_alphanumeric));
                filled.try_for_each(|cell| self.push_cells([cell.as_str()], line))
            }
        }
    }

    /// Reads an array of arrays. Its words need not keep to lines.
    fn read_array(&mut self, rows: impl Iterator<Item = io::Result<Row>>) -> io::Result<()> {
        let mut text = String::new();
        let mut line = 1;
        for row in rows {
            let row = row?;
            text.extend(std::iter::repeat_n('\n', (row.number - line) as usize));
            text.push_str(&row.text);
            line = row.number;
            if text.len() > USUAL_LIMIT {
                return Err(at_line(line, "an array has at most 2^24 characters"));
            }
        }
        for_each_word(text.as_bytes(), self.alphabet.size(), None, |event| match event {
            Event::Word(found) => self.push(found.word.clone(), found.number),
            Event::Skipped(note) => {
                self.file.notes.push(note);
                Ok(())
            }
            Event::Waiting => Ok(()),
        })
    }
}
