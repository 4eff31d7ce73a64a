//! Cutting a line of a capture into words, and telling which of them may be data.

/// A number before one of these words is a quantity, as in `Received 32 bytes`.
const UNITS: [&str; 6] = ["byte", "bytes", "octets", "chars", "dbm", "ms"];

/// A number after one of these words is a quantity, as in `len=32`.
const QUANTITIES: [&str; 9] =
    ["len", "length", "size", "count", "rssi", "snr", "seq", "id", "port"];

/// A run of letters and digits.
#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub(super) text: &'a str,
    /// What stands between the word before and this one.
    pub(super) gap: &'a str,
    /// The line from the start of the gap on.
    pub(super) rest: &'a str,
    /// Whether the word is part of a time, a date, a line number or a quantity.
    is_label: bool,
}

impl Word<'_> {
    pub(super) fn is_decimal(&self) -> bool {
        self.text.bytes().all(|digit| digit.is_ascii_digit())
    }

    fn is_one_of(&self, names: &[&str]) -> bool {
        names.iter().any(|name| name.eq_ignore_ascii_case(self.text))
    }

    /// Whether the word may be data that is written as bare digits.
    pub(super) fn is_bare_number(&self) -> bool {
        !self.is_label && self.text.bytes().all(|digit| digit.is_ascii_hexdigit())
    }

    /// The byte that the word spells as `0x5A`, `\x5A` or `5Ah`.
    pub(super) fn marked_byte(&self) -> Option<u8> {
        let digits = match self.text.as_bytes() {
            _ if self.is_label => return None,
            [b'0', b'x' | b'X', _] | [b'0', b'x' | b'X', _, _] => &self.text[2..],
            [b'x', _, _] if self.gap.ends_with('\\') => &self.text[1..],
            [_, _, b'h' | b'H'] => &self.text[..2],
            _ => return None,
        };
        u8::from_str_radix(digits, 16).ok()
    }

    /// Whether the gap is one that stands between the items of a list.
    pub(super) fn continues_list(&self) -> bool {
        // With a blank after it, a colon ends a label.
        if matches!(self.gap, ":" | "-") {
            return true;
        }
        let is_mark = |found: &char| !found.is_ascii_whitespace() && !"\"',;".contains(*found);
        let marks: String = self.gap.chars().filter(is_mark).collect();
        matches!(marks.as_str(), "" | "][" | ")(" | "><" | "}{")
    }
}

/// The words of `line`, which is ASCII.
pub(super) fn words_of(line: &str) -> Vec<Word<'_>> {
    let mut words = Vec::new();
    let mut rest = line;
    while let Some(start) = rest.find(|found: char| found.is_ascii_alphanumeric()) {
        let (gap, after_gap) = rest.split_at(start);
        let end = after_gap.find(|found: char| !found.is_ascii_alphanumeric());
        let (text, after) = after_gap.split_at(end.unwrap_or(after_gap.len()));
        words.push(Word { text, gap, rest, is_label: false });
        rest = after;
    }
    label_times(&mut words);
    label_quantities(&mut words);
    label_line_number(&mut words);
    words
}

/// Labels times and dates, such as `12:47:01.123` and `2026-03-14T12:47`.
fn label_times(words: &mut [Word]) {
    /// A date, a time, its fraction and its zone have no more parts than this.
    const MOST_PARTS: usize = 9;
    let is_part = |word: &Word| {
        word.text.bytes().all(|found| found.is_ascii_digit() || b"TZ".contains(&found))
    };
    let mut left = words.len();
    for parts in words.chunk_by_mut(|_, next| matches!(next.gap, ":" | "." | "-" | "/" | "+")) {
        left -= parts.len();
        // At the end of a line, `41:42:43` is more likely the data.
        let may_be_data = left == 0 && parts.iter().all(|part| part.text.len() == 2);
        if (2..=MOST_PARTS).contains(&parts.len()) && parts.iter().all(is_part) && !may_be_data {
            for part in parts.iter_mut() {
                part.is_label = true;
            }
        }
    }
}

fn label_quantities(words: &mut [Word]) {
    for at in 1..words.len() {
        // In any other case of letters, this unit is a byte.
        let is_decibels = words[at].text == "dB" && words[at - 1].is_decimal();
        words[at].is_label |= is_decibels;
        let is_unit = is_decibels || words[at].is_one_of(&UNITS);
        // A wider gap may be the one before a dump's column of characters.
        if is_unit && words[at].gap == " " && words[at - 1].is_decimal() {
            words[at - 1].is_label = true;
        }
        if words[at - 1].is_one_of(&QUANTITIES) && words[at].text.len() <= "0xffff".len() {
            words[at].is_label = true;
        }
    }
}

/// Labels the number that `cat -n` or `grep -n` puts before a line.
fn label_line_number(words: &mut [Word]) {
    let [first, second, rest @ ..] = words else { return };
    let is_set_apart = rest.first().is_none_or(|third| third.gap != second.gap);
    let is_before_list = second.gap == ":" && !rest.is_empty();
    if first.is_decimal() && is_set_apart && (second.gap == "\t" || is_before_list) {
        first.is_label = true;
    }
}
