//! Bytes that were saved as hexadecimal text: plain digits, a dump, or a logic analyser's table.

/// Text without line ends is converted once there is this much of it.
const LONGEST_LINE: usize = 1 << 16;

#[derive(Default)]
pub struct Hex {
    /// The ASCII characters of the line that is not yet complete. That leaves out the zeros of UTF-16.
    line: String,
    /// Whether lines have begun with an offset. A dump ends with a line of nothing else.
    has_offsets: bool,
}

fn is_hex(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|digit| digit.is_ascii_hexdigit())
}

fn is_separator(found: char) -> bool {
    found.is_ascii_whitespace() || ",;\"'{}[]()<>".contains(found)
}

impl Hex {
    /// The bytes that the lines of `text` spell, as far as those are complete.
    pub fn push(&mut self, text: &[u8]) -> Vec<u8> {
        let mut bytes = Vec::new();
        for &found in text.iter().filter(|found| (1..128).contains(*found)) {
            let is_long = self.line.len() >= LONGEST_LINE
                && (is_separator(found.into())
                    || self.line.len() == LONGEST_LINE && is_hex(&self.line));
            if is_long || self.line.len() >= 2 * LONGEST_LINE || found == b'\n' || found == b'\r' {
                bytes.extend(self.end_line());
            }
            self.line.extend(Some(char::from(found)).filter(|found| !"\r\n".contains(*found)));
        }
        bytes
    }

    /// The bytes of the line so far, which is taken for complete.
    pub fn end_line(&mut self) -> Vec<u8> {
        let line = std::mem::take(&mut self.line);
        let first = line.split(is_separator).find(|word| !word.is_empty()).unwrap_or_default();
        let rest = line.split_once(first).map_or("", |(_, rest)| rest);
        let second = rest.split(is_separator).find(|word| !word.is_empty());
        // `xxd` has a colon after its offset, and two spaces before its characters.
        if first.strip_suffix(':').is_some_and(|offset| offset.len() >= 4 && is_hex(offset)) {
            let digits = rest.trim_start().split("  ").next().unwrap_or_default();
            return digits.split(' ').flat_map(bytes_of).collect();
        }
        // `hexdump` and `od` frame their characters, and by default show pairs of bytes the other way round.
        if first.len() >= 6
            && is_hex(first)
            && second.map_or(self.has_offsets, |word| word.len() <= 4 && is_hex(word))
        {
            self.has_offsets = true;
            let digits = rest.split(['|', '>']).next().unwrap_or_default();
            return digits
                .split_whitespace()
                .flat_map(|word| bytes_of(word).into_iter().rev())
                .collect();
        }
        let words = line.split(is_separator);
        match line.contains("0x") {
            true => words
                .filter_map(|word| {
                    u8::from_str_radix(
                        word.strip_prefix("0x").filter(|digits| digits.len() <= 2)?,
                        16,
                    )
                    .ok()
                })
                .collect(),
            false => words.flat_map(bytes_of).collect(),
        }
    }
}

/// The bytes that `word` spells, or none if it is anything but pairs of digits.
fn bytes_of(word: &str) -> Vec<u8> {
    let starts = (0..word.len()).step_by(2).filter(|_| word.len().is_multiple_of(2));
    let bytes = starts.map(|at| u8::from_str_radix(&word[at..at + 2], 16).ok());
    Some(bytes).filter(|_| is_hex(word)).into_iter().flatten().flatten().collect()
}
