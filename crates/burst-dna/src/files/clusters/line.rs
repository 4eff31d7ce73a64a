//! What one line of a cluster file holds.

use crate::files::lines::{is_comment, without_comment};
use crate::files::numbers::{has_spaced_numbers, numbers_in};
use burst_codes::Alphabet;

/// What a spreadsheet or a printed list puts around a cell.
const WRAPPING: &str = "\"',;[](){}";

/// What may stand between two reads in one line, apart from spaces.
const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];

/// The same, where commas stand between the symbols of each read.
const DELIMITERS_BESIDE_COMMAS: [char; 3] = [';', '\t', '|'];

/// The most digits in a number of reads, or in the number of a cluster.
const MOST_DIGITS: usize = 7;

/// Text of this many characters is not made of a word's letters by chance.
const LEAST_LONG: usize = 16;

/// The fewest signs in a line such as `-----`. A single `-` or `*` stands for a missing read.
const LEAST_SIGNS: usize = 2;

/// The [shape](shape_of) of a line that holds only a number.
pub(super) const NUMBER_SHAPE: &str = "0";

/// The words that a file's reads are of.
#[derive(Clone, Copy, Debug)]
pub(super) struct Words {
    pub(super) alphabet: Alphabet,
    /// In letters. A number that stands apart from its neighbours counts as one letter.
    pub(super) length: usize,
}

/// What a line holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Content {
    Blank,
    /// One sign, repeated, such as `=====`.
    Rule(char),
    /// A number that is far shorter than a word. In an alphabet of digits it may also be a read.
    Number(u64),
    Comment,
    /// Any other text that is not like a word, such as `CLUSTER 3`.
    Prose,
    /// One read or several, any of which may have a wrong letter.
    Reads {
        /// A cell that is no read.
        label: Option<String>,
        reads: Vec<String>,
    },
}

#[derive(Clone, Debug)]
pub(super) struct Line {
    /// Counted from 1.
    pub(super) number: u64,
    pub(super) text: String,
    pub(super) content: Content,
}

fn bare(text: &str) -> &str {
    text.trim_matches(|found: char| found.is_whitespace() || WRAPPING.contains(found))
}

/// What the headings of one file have in common: the text up to the first digit, in lower case. So
/// `Cluster 3 (5 reads)` has the shape `cluster 0`. Without a letter there, all the text counts,
/// which tells `# 3` from a date.
pub(super) fn shape_of(heading: &str) -> String {
    let mut shape = String::new();
    for found in bare(heading).chars() {
        if !found.is_ascii_digit() {
            shape.extend(found.to_lowercase());
            continue;
        }
        if !shape.ends_with('0') {
            shape.push('0');
        }
        if shape.contains(char::is_alphabetic) {
            break;
        }
    }
    shape
}

impl Line {
    pub(super) fn reads(&self) -> &[String] {
        match &self.content {
            Content::Reads { reads, .. } => reads,
            _ => &[],
        }
    }

    pub(super) fn label(&self) -> Option<&str> {
        match &self.content {
            Content::Reads { label, .. } => label.as_deref(),
            _ => None,
        }
    }

    /// The first cell, without what a spreadsheet puts around it.
    pub(super) fn first_cell(&self) -> &str {
        bare(self.text.split(DELIMITERS).next().unwrap_or_default())
    }

    pub(super) fn is_heading(&self) -> bool {
        matches!(self.content, Content::Number(_) | Content::Comment | Content::Prose)
    }
}

fn is_base(letter: char) -> bool {
    matches!(letter.to_ascii_uppercase(), 'A' | 'C' | 'G' | 'T' | 'U' | 'N')
}

impl Words {
    pub(super) fn line(self, number: u64, text: String) -> Line {
        Line { number, content: self.content(&text), text }
    }

    /// The length of `text`, to be held against that of a word.
    pub(super) fn length_of(self, text: &str) -> usize {
        if has_spaced_numbers(self.alphabet) { numbers_in(text).count() } else { text.len() }
    }

    /// The letters of `read`, without whatever groups them.
    pub(super) fn letters_in(self, read: &str) -> usize {
        if has_spaced_numbers(self.alphabet) {
            return numbers_in(read).count();
        }
        read.bytes().filter(u8::is_ascii_alphanumeric).count()
    }

    fn content(self, text: &str) -> Content {
        if is_comment(text) {
            return Content::Comment;
        }
        let text = without_comment(text);
        let cell = bare(text);
        let Some(first) = cell.chars().next() else { return Content::Blank };
        let is_repeated = cell.chars().all(|found| found == first);
        // A spreadsheet shows a cell that is too narrow as `####`.
        let is_sign = first.is_ascii_punctuation() && first != '#' && cell.len() >= LEAST_SIGNS;
        if is_repeated && (first == '=' || is_sign) {
            return Content::Rule(first);
        }
        if let Some(number) = self.number(cell) {
            return Content::Number(number);
        }
        if let Some(row) = self.any_row(text) {
            return row;
        }
        // What is left of a comment is a spreadsheet's failed cell, which has lost a read.
        if self.is_like_read(cell) || first == '#' {
            return Content::Reads { label: None, reads: vec![text.into()] };
        }
        Content::Prose
    }

    fn number(self, cell: &str) -> Option<u64> {
        let is_short = cell.len() <= MOST_DIGITS && cell.bytes().all(|byte| byte.is_ascii_digit());
        let could_be_word =
            || 2 * self.length_of(cell) >= self.length && self.alphabet.parse(cell).is_ok();
        if !is_short || could_be_word() {
            return None;
        }
        cell.parse().ok()
    }

    /// Whether `text` is a read, perhaps with a few wrong letters or in another alphabet.
    fn is_like_read(self, text: &str) -> bool {
        let is_spaced = has_spaced_numbers(self.alphabet);
        let is_spacing =
            |found: char| found.is_whitespace() || is_spaced && WRAPPING.contains(found);
        let letters = || text.chars().filter(|&found| !is_spacing(found));
        let count = letters().count();
        let is_mostly = |is_letter: fn(char) -> bool| {
            4 * letters().filter(|&found| is_letter(found)).count() >= 3 * count
        };
        if self.alphabet == Alphabet::Dna {
            if is_mostly(is_base) {
                return true;
            }
            // The letters for ambiguous bases also spell words such as `Strand`.
            let bases = letters().filter(|&found| is_base(found)).count();
            if 3 * bases >= 2 * letters().filter(|found| found.is_alphabetic()).count()
                && self.alphabet.parse(text).is_ok()
            {
                return true;
            }
        } else if self.alphabet.parse(text).is_ok() {
            return true;
        }
        // A date or a UUID has more signs than a damaged word.
        let signs = letters().filter(|found| !found.is_alphanumeric()).count();
        let is_long = count >= LEAST_LONG.min(self.length) && 10 * signs <= count;
        is_long && (is_mostly(is_base) || is_mostly(|found| found.is_ascii_hexdigit()))
    }

    /// The line as a row of cells, by the first kind of delimiter that makes it one.
    fn any_row(self, text: &str) -> Option<Content> {
        let mut row = self.row(text, &DELIMITERS);
        if matches!(self.alphabet, Alphabet::Numbers(_)) {
            row = row.or_else(|| self.row(text, &DELIMITERS_BESIDE_COMMAS));
        }
        row.or_else(|| self.row(text, &[' ']))
    }

    /// The line as cells between `delimiters`, unless those only group the letters of one read.
    fn row(self, text: &str, delimiters: &[char]) -> Option<Content> {
        if !text.contains(delimiters) {
            return None;
        }
        let cells: Vec<&str> =
            text.split(delimiters).map(bare).filter(|cell| !cell.is_empty()).collect();
        let is_word =
            |cell: &str| 3 * self.length_of(cell) > 2 * self.length && self.is_like_read(cell);
        let words = cells.iter().filter(|cell| is_word(cell)).count();
        // After a space, one word is as likely to be the design in a heading as to be a read.
        let has_spaces = delimiters == [' '];
        if words == 0 || has_spaces && words == 1 {
            return None;
        }
        let label = self.label_among(&cells, words);
        if label.is_none() && words == 1 {
            return None;
        }
        // Any further columns may hold scores or names.
        let is_read = |&(at, cell): &(usize, &&str)| {
            Some(at) != label && (self.is_like_read(cell) || cell.starts_with('#'))
        };
        let reads = cells.iter().enumerate().filter(is_read).map(|(_, &cell)| cell.into());
        Some(Content::Reads { label: label.map(|at| cells[at].into()), reads: reads.collect() })
    }

    /// Which of a row's `cells`, of which so many are `words`, is its label.
    fn label_among(self, cells: &[&str], words: usize) -> Option<usize> {
        // A short label, such as `c1` or `NaN`, may happen to be spelled in the alphabet.
        let is_short = cells[0].len() <= MOST_DIGITS && 2 * self.length_of(cells[0]) < self.length;
        if is_short || !self.is_like_read(cells[0]) {
            return Some(0);
        }
        cells.iter().position(|cell| words == 1 && !self.is_like_read(cell))
    }
}
