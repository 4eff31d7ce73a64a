//! What `decode` writes.

use super::hints::Failed;
use crate::args::Container;
use crate::failure::say;
use crate::text::writing::WordWriter;
use burst_codes::{Bits, Guess};
use std::fmt::Display;
use std::io;

/// So many failures are named one by one. The others are only counted.
const MOST_NAMED: u64 = 20;

/// The output, with a count of its lines and of those that failed.
pub(super) struct Answers {
    pub(super) out: WordWriter,
    pub(super) lines: u64,
    pub(super) failed: u64,
    pub(super) sample: Failed,
    /// Whether the sent words are written, and not their messages.
    pub(super) writes_codewords: bool,
    /// Whether every failure is named, as suits words that are expected to decode.
    pub(super) names_all: bool,
    /// Whether the output is to replace the input, which is too much to lose for mere guesses.
    pub(super) replaces_input: bool,
}

impl Answers {
    fn chosen<'a>(&self, message: &'a Bits, codeword: &'a Bits) -> &'a Bits {
        if self.writes_codewords { codeword } else { message }
    }

    pub(super) fn success(&mut self, message: &Bits, codeword: &Bits) -> io::Result<()> {
        self.lines += 1;
        self.out.word(self.chosen(message, codeword), None, Container::Lines)
    }

    /// Writes each guess and its probability, in one line.
    pub(super) fn list(&mut self, guesses: &[Guess]) -> io::Result<()> {
        self.lines += 1;
        let cells = guesses.iter().map(|guess| {
            let word = self.out.format(self.chosen(guess.message(), guess.codeword()));
            format!("{word}\t{:?}", guess.probability())
        });
        let line = cells.collect::<Vec<_>>().join("\t") + "\n";
        self.out.text(&line)
    }

    /// Whether the cause of the next failure will be shown.
    pub(super) fn names_next_failure(&self) -> bool {
        self.names_all || self.failed < MOST_NAMED
    }

    pub(super) fn failure(&mut self, place: &dyn Display, cause: &dyn Display) -> io::Result<()> {
        if self.names_next_failure() {
            say(format_args!("{place}: {cause}"));
        } else if self.failed == MOST_NAMED {
            say("note: further failures are only counted; each is a ? in the output");
        }
        self.lines += 1;
        self.failed += 1;
        self.out.strand("?", None, Container::Lines)
    }
}

impl AsMut<WordWriter> for Answers {
    fn as_mut(&mut self) -> &mut WordWriter {
        &mut self.out
    }
}
