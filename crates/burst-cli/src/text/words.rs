//! Words of bits.

use crate::failure::{Failure, say};
use crate::files::source::Source;
use burst_dna::words::{self, Event, Line};

/// Calls `visit` with each word, and with `None` before it waits for more input. It names each line
/// that it skips. `longest` is as for [`words::for_each_word`].
pub fn for_each_word(
    source: Source,
    longest: Option<usize>,
    mut visit: impl FnMut(Option<&Line>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    words::for_each_word(source, longest, |event| match event {
        Event::Word(line) => visit(Some(line)),
        Event::Waiting => visit(None),
        Event::Skipped(note) => {
            say(format_args!("note: {note}"));
            Ok(())
        }
    })
}
