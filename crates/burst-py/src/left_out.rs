//! Texts that are no reads. As in the command, they are left out if there are reads among them.

use crate::errors::invalid;
use pyo3::prelude::*;
use std::fmt::Display;

/// Counts the reads of one list or file, and the texts that are left out.
#[derive(Default)]
pub struct Tally {
    reads: u64,
    left_out: u64,
    /// Where the first of those is, and what is wrong with it.
    first: Option<String>,
}

impl Tally {
    /// The read that a text was `parsed` to, or `None` if the text is left out.
    pub fn keep<T>(
        &mut self,
        parsed: Result<T, impl Display>,
        place: impl FnOnce() -> String,
    ) -> Option<T> {
        match parsed {
            Ok(read) => {
                self.reads += 1;
                Some(read)
            }
            Err(error) => {
                self.left_out += 1;
                self.first.get_or_insert_with(|| format!("{}: {error}", place()));
                None
            }
        }
    }

    /// The warning, if a text was left out. If all were, that is the caller's mistake, such as a
    /// wrong file or alphabet.
    pub fn finish(self) -> PyResult<Option<String>> {
        let Some(first) = self.first else { return Ok(None) };
        if self.reads == 0 {
            return Err(invalid(first));
        }
        let all = self.reads + self.left_out;
        Ok(Some(format!("left out {} of {all} reads; the first is {first}", self.left_out)))
    }
}
