//! Encodings and line ends.

use crate::failure::Failure;
use crate::files::source::Source;
use encoding_rs::{Decoder, UTF_8, UTF_16BE, UTF_16LE};
use std::io::{self, Read};
use std::path::Path;

/// A file in UTF-8 or UTF-16, a piece at a time, with `\n` for every kind of line end.
pub(super) struct Text<R> {
    source: R,
    decoder: Option<Decoder>,
    bytes: Vec<u8>,
    after_return: bool,
    ended: bool,
}

impl<R: Read> Text<R> {
    pub(super) fn new(source: R) -> Self {
        Self { source, decoder: None, bytes: vec![0; 1 << 16], after_return: false, ended: false }
    }

    pub(super) fn next(&mut self) -> io::Result<Option<String>> {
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

/// A whole file, which is `what` and has at most `limit` bytes.
pub fn read_text(path: &Path, what: &str, limit: usize) -> Result<String, Failure> {
    let (mut text, mut whole) = (Text::new(Source::open(Some(path))?), String::new());
    while let Some(piece) = text.next()? {
        whole.push_str(&piece);
        if whole.len() > limit {
            return Err(Failure::input(format!(
                "{}: {what} has at most {limit} bytes",
                path.display()
            )));
        }
    }
    Ok(whole)
}
