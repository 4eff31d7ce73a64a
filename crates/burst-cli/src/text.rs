//! Text as people save it.

use crate::failure::Failure;
use crate::files::source::Source;
use burst_codes::{MAX_LENGTH, MAX_SPAN, Word, kernels, parse_word};
use encoding_rs::{Decoder, UTF_8, UTF_16BE, UTF_16LE};
use std::io::{self, Read};
use std::path::Path;

/// The longest spec file.
const MAX_SPEC_BYTES: usize = 1 << 20;

/// What follows `#` in a spreadsheet's failed cell. Read as a comment, it would hide a word.
const FAILED_CELLS: [&str; 7] = ["DIV/0!", "N/A", "NAME?", "NULL!", "NUM!", "REF!", "VALUE!"];

/// A file in UTF-8 or UTF-16, a piece at a time, with `\n` for every kind of line end.
struct Text {
    source: Source,
    decoder: Option<Decoder>,
    bytes: Vec<u8>,
    after_return: bool,
    ended: bool,
}

impl Text {
    fn new(source: Source) -> Self {
        Self { source, decoder: None, bytes: vec![0; 1 << 16], after_return: false, ended: false }
    }

    fn next(&mut self) -> io::Result<Option<String>> {
        if self.ended {
            return Ok(None);
        }
        let mut count = self.source.read(&mut self.bytes)?;
        if self.decoder.is_none() && count == 1 {
            count += self.source.read(&mut self.bytes[1..])?;
        }
        self.ended = count == 0;
        let bytes = &self.bytes[..count];
        // A byte-order mark overrides this. Without one, the zeros of ASCII give UTF-16 away.
        let decoder = self.decoder.get_or_insert_with(|| match bytes {
            [0, 1..=255, ..] => UTF_16BE.new_decoder(),
            [1..=255, 0, ..] => UTF_16LE.new_decoder(),
            _ => UTF_8.new_decoder(),
        });
        let mut decoded = String::with_capacity(3 * count + 16);
        let _ = decoder.decode_to_string(bytes, &mut decoded, self.ended);
        let unified = decoded.chars().filter_map(|found| {
            match (found, std::mem::replace(&mut self.after_return, found == '\r')) {
                // Files that were joined keep their marks, and DOS ended a file with Ctrl-Z.
                ('\n', true) | ('\u{feff}' | '\u{1a}', _) => None,
                ('\r', _) => Some('\n'),
                _ => Some(found),
            }
        });
        Ok(Some(unified.collect()))
    }
}

/// A whole short file.
pub fn read_text(path: &Path) -> Result<String, Failure> {
    let (mut text, mut whole) = (Text::new(Source::open(Some(path))?), String::new());
    while let Some(piece) = text.next()? {
        whole.push_str(&piece);
        if whole.len() > MAX_SPEC_BYTES {
            return Err(Failure::input(format!(
                "{}: a spec has at most {MAX_SPEC_BYTES} bytes",
                path.display()
            )));
        }
    }
    Ok(whole)
}

/// A line that holds a word.
#[derive(Debug, Default)]
pub struct Line {
    pub word: Word,
    /// Its number, counted from 1.
    pub number: u64,
    /// How many characters have been read, not counting a comment.
    columns: usize,
    /// The column of the last bit.
    last_bit: usize,
    in_comment: bool,
}

impl Line {
    /// A message about the word as a whole.
    pub fn blame(&self, cause: impl std::fmt::Display) -> String {
        format!("line {}, column {}: {cause}", self.number, self.last_bit)
    }

    fn extend(&mut self, piece: &str) -> Result<(), Failure> {
        if self.in_comment {
            return Ok(());
        }
        let is_comment =
            |(_, rest): &(&str, &str)| !FAILED_CELLS.iter().any(|cell| rest.starts_with(cell));
        let (piece, comment) = piece
            .split_once('#')
            .filter(is_comment)
            .map_or((piece, false), |(before, _)| (before, true));
        let bits = parse_word(piece).map_err(|error| {
            let found = match error.found() {
                char::REPLACEMENT_CHARACTER => "a byte that is not UTF-8".into(),
                found => format!("{found:?}"),
            };
            Failure::input(format!(
                "line {}, column {}: expected 0 or 1, found {found}",
                self.number,
                self.columns + error.column()
            ))
        })?;
        kernels::append(&mut self.word, &bits);
        self.last_bit = piece
            .rfind(['0', '1'])
            .map_or(self.last_bit, |at| self.columns + piece[..=at].chars().count());
        (self.columns, self.in_comment) = (self.columns + piece.chars().count(), comment);
        if self.word.len() > MAX_LENGTH + MAX_SPAN {
            return Err(Failure::input(
                self.blame(format!("a word has at most {MAX_LENGTH} bits")),
            ));
        }
        Ok(())
    }
}

/// Calls `visit` with each line that has bits, and with `None` before it waits for more input.
pub fn for_each_line(
    source: Source,
    mut visit: impl FnMut(Option<&Line>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let (mut text, mut line) = (Text::new(source), Line { number: 1, ..Line::default() });
    while let Some(mut piece) = text.next()? {
        if text.ended {
            piece.push('\n');
        }
        for part in piece.split_inclusive('\n') {
            line.extend(part)?;
            if part.ends_with('\n') {
                if !line.word.is_empty() {
                    visit(Some(&line))?;
                }
                line = Line { number: line.number + 1, ..Line::default() };
            }
        }
        visit(None)?;
    }
    Ok(())
}
