//! Taking the time stamps of a terminal program off the lines of a text stream.
//!
//! A stream's own lines are single words of base 64. So if a line has a time before its last word,
//! as in `[12:47:01.123] tSe…`, only that word is the stream's. One garbled byte cannot fake that,
//! since it takes a colon or a point between digits, and a separator too.

/// A line is judged by this many bytes at the most. That is a long stamp and a line, in UTF-16.
const LONGEST_LINE: usize = 512;

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// How many colons and points stand between two digits. The zeros of UTF-16 do not count.
fn time_marks(text: &[u8]) -> usize {
    let mut last = [0; 3];
    let is_after_mark = |&character: &u8| {
        last = [last[1], last[2], character];
        matches!(last, [b'0'..=b'9', b':' | b'.', b'0'..=b'9'])
    };
    text.iter().copied().filter(|&character| character != 0).filter(is_after_mark).count()
}

/// Whole seconds since 1970 have this many digits, and smaller units have more.
const EPOCH_DIGITS: usize = 10;

/// How many bytes at the start of `line` are a stamp.
fn stamp_len(line: &[u8]) -> usize {
    // The zeros of UTF-16 do not count.
    let number = line.iter().take(40).take_while(|byte| matches!(byte, b'0'..=b'9' | 0)).count();
    if matches!(line.get(number), Some(b' ' | b'\t'))
        && line[..number].iter().filter(|&&byte| byte != 0).count() >= EPOCH_DIGITS
    {
        return number;
    }
    // These reject nearly every line of binary data and of a plain stream at once. Colours begin
    // with an escape.
    let line = &line[..line.len().min(LONGEST_LINE)];
    let is_control = |byte: &u8| matches!(byte, 1..=8 | 0x0e..=0x1a);
    if memchr::memchr2(b':', b'.', line).is_none() || line.iter().take(32).any(is_control) {
        return 0;
    }
    let end = line.iter().rposition(|byte| *byte > b' ').map_or(0, |last| last + 1);
    let is_separator = |byte| b" \t]>)|,".contains(byte);
    let word = line[..end].iter().rposition(is_separator).map_or(0, |last| last + 1);
    // A line may have nothing but its stamp. The last word then has two marks, or else it is a
    // number or a colour, with a blank after it.
    let is_number = line[word..end].iter().all(|byte| b"0123456789.:\0".contains(byte));
    let is_colour = line[word..end].contains(&0x1b);
    let is_time =
        (is_number || is_colour) && line[end..].iter().any(is_separator) && time_marks(line) > 0;
    match time_marks(&line[..word]) {
        _ if is_time || time_marks(&line[word..end]) >= 2 => end,
        0 => 0,
        _ => word,
    }
}

/// Replaces the stamps in `text` with spaces.
pub(crate) fn blank_stamps(text: &mut [u8]) {
    for line in text.split_inclusive_mut(is_line_end) {
        let len = stamp_len(line);
        line[..len].fill(b' ');
    }
}

/// Passes text on without its stamps, however it is cut up.
#[derive(Debug, Default)]
pub(super) struct StampFilter {
    /// The start of the current line, up to [`LONGEST_LINE`], and how much of it has been passed
    /// on.
    line: Vec<u8>,
    passed: usize,
    /// Whether there has been a stamp. Only then is a line held back until it is complete, so a
    /// link without stamps has no delay.
    is_stamped: bool,
}

impl StampFilter {
    pub(super) fn push(&mut self, text: &[u8], pass: &mut impl FnMut(&[u8])) {
        let mut start = 0;
        for end in memchr::memchr2_iter(b'\n', b'\r', text).map(|at| at + 1).chain([text.len()]) {
            let part = &text[std::mem::replace(&mut start, end)..end];
            let is_complete = part.last().is_some_and(is_line_end);
            if is_complete && self.line.is_empty() {
                let len = stamp_len(part);
                self.is_stamped |= len > 0;
                pass(&part[len..]);
                continue;
            }
            let (start, rest) = part.split_at(part.len().min(LONGEST_LINE - self.line.len()));
            self.line.extend_from_slice(start);
            if is_complete || self.line.len() == LONGEST_LINE || !self.is_stamped {
                self.release(is_complete, pass);
            }
            pass(rest);
            if is_complete {
                self.line.clear();
                self.passed = 0;
            }
        }
    }

    /// Passes on what is held of the current line. With `is_complete`, no more of the line will
    /// come.
    pub(super) fn release(&mut self, is_complete: bool, pass: &mut impl FnMut(&[u8])) {
        // A line that is passed on bit by bit is judged once, at its end.
        let is_judged = is_complete || self.passed == 0;
        let len = if is_judged { stamp_len(&self.line) } else { 0 };
        self.is_stamped |= len > 0;
        pass(&self.line[len.max(self.passed)..]);
        self.passed = self.line.len();
    }

    /// How many of the latest bytes have been neither passed on nor dropped.
    pub(super) fn held(&self) -> usize {
        self.line.len() - self.passed
    }
}
