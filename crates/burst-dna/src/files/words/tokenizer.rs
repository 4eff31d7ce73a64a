//! Finding the words in a text, a character at a time, since one line can be gigabytes long.

use super::cells::Spelling;
use super::heading::{has_index_column, is_heading, is_name, numbers_columns_after_index};
use crate::files::text::{Text, is_failed_cell};
use burst_codes::{AlphabetSize, DigitGroups, MAX_LENGTH, MAX_SPAN, Word};
use std::fmt::Display;
use std::io::{self, Read};

/// No token that is not plain digits is longer, and no more of a comment is looked at.
const LONGEST_TOKEN: usize = 256;

/// The largest symbol of any alphabet is 255.
const MOST_DIGITS_IN_SYMBOL: usize = 3;

/// The most bytes in a heading, and the most headings.
const LONGEST_HEADING: usize = 1 << 22;
const MOST_HEADINGS: usize = 20;

/// What NumPy and PyTorch print around an array, and after its values.
const WRAPPERS: [&str; 5] = ["array", "np.array", "numpy.array", "matrix", "tensor"];
const ATTRIBUTES: [&str; 3] = ["dtype", "shape", "device"];

/// A word, and where its last symbol is.
#[derive(Clone, Debug, Default)]
pub struct Line {
    /// The symbols.
    pub word: Word,
    /// Counted from 1, like the column.
    pub number: u64,
    column: usize,
}

impl Line {
    /// A message about the word as a whole.
    pub fn blame(&self, cause: impl Display) -> String {
        format!("line {}, column {}: {cause}", self.number, self.column)
    }
}

/// What [`for_each_word`] tells its caller.
#[derive(Debug)]
pub enum Event<'a> {
    /// The next word.
    Word(&'a Line),
    /// A line or a name has been skipped, which this sentence says.
    Skipped(String),
    /// All the text so far has been used, and more may be slow to come.
    Waiting,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Bracket {
    List,
    Wrapper,
    /// Inside an attribute, where nothing counts.
    Ignored,
}

/// What is known of the line that is being read.
#[derive(Default)]
struct Progress {
    column: usize,
    /// Its start, without a comment. Before the first word that is all of it.
    text: String,
    /// The start of its comment.
    comment: Option<String>,
    /// Why it is no word. It may still be a heading.
    error: Option<(usize, String)>,
    /// Whether it began with a name and `=`, after which only an array may stand.
    is_named: bool,
    groups: DigitGroups,
}

struct Tokenizer<V> {
    visit: V,
    spelling: Spelling,
    /// The longest word that makes sense, if that is known.
    longest: Option<usize>,
    number: u64,
    line: Progress,
    token: String,
    /// Whether the start of the token has gone into the word already.
    is_token_long: bool,
    brackets: Vec<Bracket>,
    /// The word so far, whether any of its tokens had several symbols, and where lines ended in
    /// it.
    current: Line,
    has_groups: bool,
    wraps: Vec<(usize, u64, usize)>,
    has_word: bool,
    headings: usize,
}

fn describe(found: char) -> String {
    match found {
        char::REPLACEMENT_CHARACTER => "a byte that is not UTF-8".into(),
        _ => format!("{found:?}"),
    }
}

impl<E: From<io::Error>, V: FnMut(Event) -> Result<(), E>> Tokenizer<V> {
    fn object(&mut self, column: usize, found: impl Display) {
        let cause = || format!("expected {}, found {found}", self.spelling.expected());
        self.line.error.get_or_insert_with(|| (column, cause()));
    }

    fn failure(&self, column: usize, cause: impl Display) -> E {
        io::Error::other(format!("line {}, column {column}: {cause}", self.number)).into()
    }

    /// Adds the symbols of `token`, which begins in the column `start`, or objects to it.
    fn add_token(&mut self, token: &str, start: usize) {
        let spelling = self.spelling;
        // Only a row of single digits can be taken in pieces.
        let is_readable = !self.is_token_long
            || !spelling.is_spaced() && token.chars().all(|found| spelling.is_digit(found));
        let added = is_readable.then(|| spelling.append(token, &mut self.current.word));
        match added.flatten() {
            Some(_) if self.line.is_named && self.brackets.is_empty() => {
                self.object(1, "a name; only an array in brackets may follow one");
            }
            Some(count) => {
                self.has_groups |= count > 1;
                // Bits may be grouped in any way.
                if spelling.0 != AlphabetSize::BITS
                    && !self.is_token_long
                    && let Err(column) = self.line.groups.add(count, start)
                {
                    self.object(column, "a number of several digits among single ones");
                }
                (self.current.number, self.current.column) = (self.number, self.line.column - 1);
            }
            None => self.object_to_token(token, start),
        }
    }

    /// Says what is wrong with `token`, which begins in the column `start`.
    fn object_to_token(&mut self, token: &str, start: usize) {
        let spelling = self.spelling;
        let stray = (start..).zip(token.chars()).find(|&(_, found)| !spelling.is_digit(found));
        if token == "..." {
            let unit = spelling.unit();
            self.object(
                start,
                format_args!("`...`, so the array was printed with {unit} left out"),
            );
        } else if token.contains('.') && token.parse::<f64>().is_ok() {
            self.object(start, format_args!("the number {token}"));
        } else if let Some((column, found)) = stray {
            self.object(column, describe(found));
        } else if token.len() <= MOST_DIGITS_IN_SYMBOL {
            self.object(start, token);
        } else {
            self.object(start, "a larger one; put spaces or commas between the symbols");
        }
    }

    /// Takes the token that ends before the current column.
    fn end_token(&mut self) {
        let mut token = std::mem::take(&mut self.token);
        let start = self.line.column - token.chars().count();
        if !token.is_empty() {
            self.add_token(&token, start);
        }
        token.clear();
        (self.token, self.is_token_long) = (token, false);
    }

    /// Hands on the word so far. One that was wrapped is taken line by line after all if
    /// `is_split`, or if it is too long to be one word.
    fn end_word(&mut self, is_split: bool) -> Result<(), E> {
        if self.current.word.is_empty() || self.line.error.is_some() {
            return Ok(());
        }
        let (mut whole, wraps) =
            (std::mem::take(&mut self.current), std::mem::take(&mut self.wraps));
        (self.has_word, self.has_groups) = (true, false);
        self.line.groups = DigitGroups::default();
        let mut start = 0;
        if is_split || self.longest.is_some_and(|longest| whole.word.len() > longest) {
            for (end, number, column) in wraps {
                (self.visit)(Event::Word(&Line {
                    word: whole.word[start..end].to_bitvec(),
                    number,
                    column,
                }))?;
                start = end;
            }
        }
        if start > 0 {
            whole.word = whole.word.split_off(start);
        }
        if whole.word.is_empty() { Ok(()) } else { (self.visit)(Event::Word(&whole)) }
    }

    fn depth(&self) -> usize {
        self.brackets.iter().take(3).filter(|&&bracket| bracket == Bracket::List).count()
    }

    fn take(&mut self, found: char) -> Result<(), E> {
        if found == '\n' {
            return self.end_line();
        }
        if let Some(comment) = &mut self.line.comment {
            comment.extend(Some(found).filter(|_| comment.len() < LONGEST_TOKEN));
            return Ok(());
        }
        self.line.column += 1;
        let room = if self.has_word { LONGEST_TOKEN } else { LONGEST_HEADING };
        match &self.line.error {
            _ if self.line.text.len() < room => {
                self.line.text.extend(Some(found).filter(|&found| found != '#'));
            }
            Some((column, cause)) => return Err(self.failure(*column, cause)),
            None => {}
        }
        let is_ignored = self.brackets.last() == Some(&Bracket::Ignored);
        match found {
            '(' if is_ignored => self.brackets.push(Bracket::Ignored),
            ')' if is_ignored => drop(self.brackets.pop()),
            _ if is_ignored => {}
            '0'..='9' if self.token.len() < LONGEST_TOKEN => self.token.push(found),
            '(' if WRAPPERS.contains(&self.token.as_str()) => {
                self.token.clear();
                self.brackets.push(Bracket::Wrapper);
            }
            '=' if self.brackets == [Bracket::Wrapper]
                && ATTRIBUTES.contains(&self.token.as_str()) =>
            {
                self.token.clear();
                self.brackets = vec![Bracket::Ignored];
            }
            '=' if self.brackets.is_empty()
                && is_name(self.line.text.trim_end_matches('=').trim(), self.spelling)
                && !self.line.is_named =>
            {
                self.token.clear();
                (self.current, self.has_groups) = (Line::default(), false);
                (self.line.error, self.line.is_named) = (None, true);
            }
            '[' | '(' | '{' => {
                self.end_token();
                self.brackets.push(Bracket::List);
            }
            ']' | ')' | '}' => {
                self.end_token();
                let is_row = self.depth() >= 2;
                self.brackets.pop();
                if is_row {
                    self.end_word(false)?;
                }
            }
            '#' => {
                self.end_token();
                self.line.comment = Some(String::new());
            }
            ',' | ';' | '_' | '"' | '\'' => self.end_token(),
            _ if found.is_whitespace() => self.end_token(),
            _ => {
                if self.token.len() >= LONGEST_TOKEN {
                    self.end_token();
                    self.is_token_long = true;
                }
                self.token.push(found);
            }
        }
        if self.current.word.len() > MAX_LENGTH + MAX_SPAN || self.brackets.len() > LONGEST_TOKEN {
            let cause = format!(
                "a word has at most {MAX_LENGTH} bits, in at most {LONGEST_TOKEN} brackets"
            );
            return Err(self.failure(self.line.column, cause));
        }
        Ok(())
    }

    fn skip(&mut self, text: &str, what: &str) -> Result<(), E> {
        let shown: String = text.trim().chars().take(60).collect();
        let note = format!("line {}: skipped {shown:?}, which is {what}", self.number);
        (self.visit)(Event::Skipped(note))
    }

    fn index_column_failure(&self) -> E {
        let cause = format!(
            "the first column seems to number the rows, which would pass for {}; save the table \
             without it",
            self.spelling.unit()
        );
        self.failure(1, cause)
    }

    fn end_line(&mut self) -> Result<(), E> {
        match self.line.comment.take() {
            Some(comment) if is_failed_cell(&comment) => {
                let expected = self.spelling.expected();
                let cause =
                    format!("expected {expected}, found '#' of a spreadsheet's failed cell");
                return Err(self.failure(self.line.column, cause));
            }
            // Its first symbol may have been garbled.
            Some(comment)
                if self.line.text.trim().is_empty()
                    && comment.len() > 2
                    && comment.trim_end().chars().all(|found| self.spelling.is_digit(found)) =>
            {
                self.skip(&format!("#{comment}"), "a comment")?;
            }
            Some(_) => {}
            None => {
                self.line.column += 1;
                self.end_token();
            }
        }
        let line = std::mem::take(&mut self.line);
        if let Some((column, cause)) = line.error {
            if self.has_word
                || !self.wraps.is_empty()
                || self.headings == MOST_HEADINGS
                || !is_heading(&line.text, self.spelling)
            {
                return Err(self.failure(column, cause));
            }
            if has_index_column(&line.text, self.spelling) {
                return Err(self.index_column_failure());
            }
            self.skip(&line.text, "a heading")?;
            (self.current, self.has_groups, self.headings) =
                (Line::default(), false, self.headings + 1);
            self.brackets.clear();
        } else if !self.has_word && numbers_columns_after_index(&line.text) {
            return Err(self.index_column_failure());
        } else {
            if let Some((name, _)) = line.text.split_once('=').filter(|_| line.is_named) {
                self.skip(&format!("{name}="), "a name")?;
            }
            // Inside brackets, single symbols go on in the next line, unless a semicolon ends
            // their row.
            let is_wrapped =
                self.depth() > 0 && !self.has_groups && !line.text.trim_end().ends_with(';');
            let (length, known) =
                (self.current.word.len(), self.wraps.last().map_or(0, |wrap| wrap.0));
            if !is_wrapped
                || self.longest.is_some_and(|longest| length > longest && self.depth() == 1)
            {
                self.end_word(self.has_groups)?;
            } else if length > known {
                self.wraps.push((length, self.current.number, self.current.column));
            }
        }
        self.number += 1;
        Ok(())
    }
}

/// Calls `visit` with each word of `source`, whose symbols are the numbers below `alphabet_size`.
/// `longest` is the most bits that a word can have, which tells a wrapped word from a list of them.
pub fn for_each_word<E: From<io::Error>>(
    source: impl Read,
    alphabet_size: AlphabetSize,
    longest: Option<usize>,
    visit: impl FnMut(Event) -> Result<(), E>,
) -> Result<(), E> {
    let mut text = Text::new(source);
    let mut tokenizer = Tokenizer {
        visit,
        spelling: Spelling(alphabet_size),
        longest,
        number: 1,
        line: Progress::default(),
        token: String::new(),
        is_token_long: false,
        brackets: Vec::new(),
        current: Line::default(),
        has_groups: false,
        wraps: Vec::new(),
        has_word: false,
        headings: 0,
    };
    while let Some(piece) = text.next_piece()? {
        piece.chars().try_for_each(|found| tokenizer.take(found))?;
        (tokenizer.visit)(Event::Waiting)?;
    }
    tokenizer.end_line()?;
    // A bracket that is never closed joins nothing.
    tokenizer.end_word(true)?;
    if tokenizer.headings > 0 && !tokenizer.has_word {
        let symbols = match alphabet_size.q() {
            2 => "zeros and ones".into(),
            q => format!("numbers below {q}"),
        };
        return Err(
            io::Error::other(format!("the input has headings, but no word of {symbols}")).into()
        );
    }
    Ok(())
}
