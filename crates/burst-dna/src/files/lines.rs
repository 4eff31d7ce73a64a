//! The lines of a text, with a limit on their length.

use super::text::Text;
use std::io::{self, Read};

pub(super) struct Lines<'a> {
    text: Text<Box<dyn Read + 'a>>,
    piece: String,
    /// Where in the piece the next line begins.
    start: usize,
    /// A line that has been given back.
    returned: Option<String>,
    /// The number of the last line that was read, counted from 1.
    pub(super) number: u64,
    pub(super) limit: usize,
}

impl<'a> Lines<'a> {
    pub(super) fn new(source: Box<dyn Read + 'a>, limit: usize) -> Self {
        Self {
            text: Text::new(source),
            piece: String::new(),
            start: 0,
            returned: None,
            number: 0,
            limit,
        }
    }

    pub(super) fn check_length(&self, length: usize) -> io::Result<()> {
        if length <= self.limit {
            Ok(())
        } else {
            Err(io::Error::other(format!("it has more than {} characters", self.limit)))
        }
    }

    /// Makes `line`, which was the last, the next again.
    pub(super) fn give_back(&mut self, line: String) {
        self.returned = Some(line);
    }

    pub(super) fn next(&mut self) -> io::Result<Option<String>> {
        if self.returned.is_some() {
            return Ok(self.returned.take());
        }
        let mut line = String::new();
        loop {
            let rest = &self.piece[self.start..];
            let end = rest.find('\n');
            line.push_str(&rest[..end.unwrap_or(rest.len())]);
            self.check_length(line.len())?;
            if let Some(end) = end {
                self.start += end + 1;
                break;
            }
            let piece = self.text.next_piece()?;
            let is_end = piece.is_none();
            (self.piece, self.start) = (piece.unwrap_or_default(), 0);
            match is_end {
                true if line.is_empty() => return Ok(None),
                true => break,
                false => {}
            }
        }
        self.number += 1;
        Ok(Some(line))
    }
}
