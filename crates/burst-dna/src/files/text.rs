//! Text as editors and spreadsheets save it. The command reads its other text with this too. It is
//! no public API.

use encoding_rs::{Decoder, UTF_8, UTF_16BE, UTF_16LE};
use std::fmt;
use std::io::{self, Read};

/// A file in UTF-8 or UTF-16, a piece at a time, with `\n` for every kind of line end.
pub struct Text<R> {
    source: R,
    decoder: Option<Decoder>,
    bytes: Vec<u8>,
    after_return: bool,
    ended: bool,
}

impl<R: Read> Text<R> {
    /// The text in `source`.
    pub fn new(source: R) -> Self {
        Self { source, decoder: None, bytes: vec![0; 1 << 16], after_return: false, ended: false }
    }

    /// The next piece, which may be empty.
    pub fn next_piece(&mut self) -> io::Result<Option<String>> {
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
        if decoded.is_ascii()
            && !self.after_return
            && !decoded.contains('\r')
            && !decoded.contains('\u{1a}')
        {
            return Ok(Some(decoded));
        }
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

impl<R> fmt::Debug for Text<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Text").finish_non_exhaustive()
    }
}

/// Whether what follows a `#` is a spreadsheet's failed cell. Read as a comment, it would hide a
/// word.
pub fn is_failed_cell(after_hash: &str) -> bool {
    let cell = after_hash.split([',', ';', '\t', '"', '\'']).next().unwrap_or_default();
    let name = cell.split(' ').next().unwrap_or_default();
    let is_too_narrow =
        cell.trim_end().len() >= 2 && cell.trim_end().chars().all(|found| found == '#');
    // Errors are in capitals, and in most languages end in one of these signs.
    let is_error = name.ends_with(['!', '?'])
        && name.chars().any(char::is_uppercase)
        && !name.chars().any(char::is_lowercase);
    let is_absent = ["N/A", "N/D", "N/B", "NV", "NA", "GETTING_DATA"]
        .iter()
        .any(|known| known.eq_ignore_ascii_case(name));
    is_too_narrow || is_error || is_absent || name.starts_with("N/A")
}
