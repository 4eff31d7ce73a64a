//! Finding the data in one line of a capture.
//!
//! Whatever else a line holds, its data is a *list*: numbers with nothing but separators between
//! them. Labels, counts and stamps are short, so the list that spells the most bytes is the data.
//!
//! ```text
//! 12:47:01.123 RX 4 bytes: 41 42 43 44 (RSSI -70)
//! 00000010: 4142 4344  ABCD
//! ```

use super::words::{Word, words_of};

/// A list of this many numbers is no accident, so it shows how the capture is written.
const TELLING: usize = 4;

/// Dumps write an offset with at least this many digits.
const OFFSET_DIGITS: usize = 4;

/// So many lines that agree show whether lists begin with a count. Later lines cannot change that,
/// since a file may hold a long run of the very byte that looks like a count.
const DECIDING_LINES: u8 = 8;

/// The data of a line, in the two orders in which a number of several bytes can be meant.
#[derive(Default)]
pub(super) struct LineBytes {
    pub(super) big_endian: Vec<u8>,
    pub(super) little_endian: Vec<u8>,
}

impl LineBytes {
    fn push(&mut self, number: &[u8]) {
        self.big_endian.extend(number);
        self.little_endian.extend(number.iter().rev());
    }

    fn remove_first(&mut self, count: usize) {
        self.big_endian.drain(..count);
        self.little_endian.drain(..count);
    }

    fn len(&self) -> usize {
        self.big_endian.len()
    }
}

/// How a capture is written. Full lines show that, and short lines are read by it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Style {
    /// Each list begins with an offset. A dump ends with a line of nothing else.
    has_offsets: bool,
    /// The numbers are octal, as `od` writes them unless it is told otherwise.
    is_octal: bool,
    /// A byte below 16 has one digit, as an Arduino prints it.
    is_unpadded: bool,
    /// The data is written without `0x`, so a byte with `0x` is something else, such as an address.
    is_bare: bool,
    /// The lists so far that began with the count of their bytes, as in `RX 32 41 42 …`, and those
    /// that did not.
    counted_lists: u8,
    uncounted_lists: u8,
}

impl Style {
    /// The data of `line`, which is ASCII. The line may also show more of the style.
    pub(super) fn read(&mut self, line: &str) -> LineBytes {
        let words = words_of(line);
        let lists = words
            .chunk_by(|word, next| {
                word.is_bare_number() && next.is_bare_number() && next.continues_list()
            })
            .filter(|list| list[0].is_bare_number());
        let readings = lists.map(|list| {
            let mut style = *self;
            let bytes = style.read_list(list);
            // A lone decimal number may be a counter, so it beats no list that comes after it.
            let is_counter = matches!(list, [word] if word.is_decimal());
            let weight = if is_counter { bytes.len().min(1) } else { bytes.len() };
            (weight, bytes, style)
        });
        let (_, bare, style) = readings.max_by_key(|(weight, ..)| *weight).unwrap_or_default();

        let marked: Vec<u8> = words.iter().filter_map(Word::marked_byte).collect();
        let is_plainly_bare = bare.len() >= 2 * TELLING && bare.len() > marked.len();
        let is_bare = is_plainly_bare || self.is_bare && bare.len() >= marked.len();
        if !marked.is_empty() && !is_bare {
            self.is_bare = false;
            return LineBytes { big_endian: marked.clone(), little_endian: marked };
        }
        if bare.len() >= TELLING {
            *self = Self { is_bare, ..style };
        }
        bare
    }

    fn read_list(&mut self, list: &[Word]) -> LineBytes {
        let numbers = self.without_offset(list);
        // Between its lines of hexadecimal, `od -t x1c` has lines of characters, some in octal.
        let may_turn_octal = !self.is_bare && numbers.len() >= TELLING;
        self.is_octal = is_octal(numbers) && (self.is_octal || may_turn_octal);
        self.is_unpadded |= is_unpadded(numbers);
        let mut bytes = LineBytes::default();
        for number in numbers {
            if begins_column_of_characters(number, &bytes.big_endian) {
                break;
            }
            bytes.push(&self.bytes_of(number.text));
        }
        if let Some(first) = numbers.first() {
            self.remove_count(first.text, &mut bytes);
        }
        bytes
    }

    /// Takes the number `first` off the `bytes` of its list if it counts the others, in decimal or
    /// in hexadecimal. A byte may do so by chance, so most of the first lists must agree.
    fn remove_count(&mut self, first: &str, bytes: &mut LineBytes) {
        if self.has_offsets || self.is_octal || first.len() > 2 {
            return;
        }
        let own_bytes = self.bytes_of(first).len();
        let others = bytes.len().saturating_sub(own_bytes);
        let is_count =
            [10, 16].iter().any(|&base| usize::from_str_radix(first, base) == Ok(others));
        let is_decided = self.counted_lists.max(self.uncounted_lists) >= DECIDING_LINES;
        if others >= TELLING && !is_decided {
            self.counted_lists += u8::from(is_count);
            self.uncounted_lists += u8::from(!is_count);
        }
        if is_count && others > 0 && self.counted_lists > self.uncounted_lists {
            bytes.remove_first(own_bytes);
        }
    }

    fn without_offset<'a, 'b>(&mut self, list: &'a [Word<'b>]) -> &'a [Word<'b>] {
        let [first, rest @ ..] = list else { return list };
        let width = first.text.len();
        let after = &first.rest[first.gap.len() + width..];
        let is_line_start = first.gap.trim().is_empty();
        let is_offset = match rest {
            _ if !(OFFSET_DIGITS..=16).contains(&width) => false,
            _ if after.starts_with(':') => true,
            _ if self.has_offsets && is_line_start => true,
            [] => false,
            // The last number of a line may be shorter than the others.
            [second] => second.text.len() > width,
            [second, third, ..] => {
                second.text.len() != width && second.text.len().max(2) >= third.text.len()
            }
        };
        if !is_offset {
            return list;
        }
        self.has_offsets = true;
        rest
    }

    /// The bytes of one number, the highest first. An odd count of digits spells none.
    fn bytes_of(&self, digits: &str) -> Vec<u8> {
        if self.is_octal {
            let bytes = u16::from_str_radix(digits, 8).unwrap_or(0).to_be_bytes();
            return bytes[2 - digits.len() / 3..].to_vec();
        }
        let is_short_byte = self.is_unpadded && digits.len() == 1;
        if !digits.len().is_multiple_of(2) && !is_short_byte {
            return Vec::new();
        }
        let byte_at = |at: usize| u8::from_str_radix(&digits[at..digits.len().min(at + 2)], 16);
        (0..digits.len()).step_by(2).flat_map(byte_at).collect()
    }
}

/// Whether each number is a byte in three octal digits, or two bytes in six.
fn is_octal(numbers: &[Word]) -> bool {
    numbers.iter().all(|number| match number.text.len() {
        3 => u8::from_str_radix(number.text, 8).is_ok(),
        6 => u16::from_str_radix(number.text, 8).is_ok(),
        _ => false,
    })
}

/// Whether a lone digit stands amid single bytes. At either end of a list it could be a count.
fn is_unpadded(numbers: &[Word]) -> bool {
    let [_, inner @ .., _] = numbers else { return false };
    let pairs = numbers.iter().filter(|number| number.text.len() == 2).count();
    numbers.len() >= TELLING
        && pairs >= 2
        && numbers.iter().all(|number| number.text.len() <= 2)
        && inner.iter().any(|number| number.text.len() == 1)
}

/// Whether the line from `word` on only shows `bytes` again as characters, in any order.
fn begins_column_of_characters(word: &Word, bytes: &[u8]) -> bool {
    /// No dump has more bytes in a line. The limit keeps the time linear in a line's length.
    const WIDEST_DUMP: usize = 256;
    if !word.gap.starts_with("  ") || bytes.len() > WIDEST_DUMP || word.rest.len() > 4 * WIDEST_DUMP
    {
        return false;
    }
    let mut column: Vec<u8> = word.rest.bytes().filter(u8::is_ascii_alphanumeric).collect();
    let mut shown: Vec<u8> = bytes.iter().copied().filter(u8::is_ascii_alphanumeric).collect();
    column.sort_unstable();
    shown.sort_unstable();
    column == shown
}
