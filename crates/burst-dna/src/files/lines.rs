//! The lines of a text, with a limit on their length.

use super::gzip::{EndBlock, Source, Unpacked};
use super::text::{Text, is_failed_cell};
use std::io;

/// The most characters in a line or a record, unless it is set.
pub(super) const USUAL_LIMIT: usize = 1 << 24;

pub(super) fn is_comment(text: &str) -> bool {
    text.trim_start().strip_prefix('#').is_some_and(|rest| !is_failed_cell(rest))
}

pub(super) fn without_comment(line: &str) -> &str {
    &line[..line.find('#').filter(|&at| is_comment(&line[at..])).unwrap_or(line.len())]
}

pub(super) struct Lines<'a> {
    text: Text<Source<'a>>,
    end_block: EndBlock,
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
    pub(super) fn new(file: Unpacked<'a>) -> Self {
        Self {
            text: Text::new(file.bytes),
            end_block: file.end_block,
            piece: String::new(),
            start: 0,
            returned: None,
            number: 0,
            limit: USUAL_LIMIT,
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
            self.piece = piece.unwrap_or_default();
            self.start = 0;
            if !is_end {
                continue;
            }
            if line.is_empty() {
                return Ok(None);
            }
            if self.end_block.is_missing() {
                return Err(io::Error::other("the BGZF data is cut off in the middle of a line"));
            }
            break;
        }
        self.number += 1;
        Ok(Some(line))
    }

    /// The next line that is neither blank nor a comment.
    pub(super) fn next_used(&mut self) -> io::Result<Option<String>> {
        loop {
            match self.next()? {
                Some(line) if line.trim().is_empty() || is_comment(&line) => {}
                line => return Ok(line),
            }
        }
    }
}
