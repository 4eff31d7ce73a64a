//! Words of bits, or of other numbers.

use crate::failure::{Failure, say};
use crate::files::source::Source;
use burst_codes::{Alphabet, AlphabetSize};
use burst_dna::words::{self, Event, Line};

/// Whether words in `alphabet` are numbers, which this module reads. The others are
/// [strands](super::strands) of letters.
pub fn is_numeric(alphabet: Alphabet) -> bool {
    matches!(alphabet, Alphabet::Bits | Alphabet::Numbers(_))
}

/// Calls `visit` with each word, and with `None` before it waits for more input. It names each line
/// that it skips. `longest` is as for [`words::for_each_word`].
pub fn for_each_word(
    source: Source,
    alphabet_size: AlphabetSize,
    longest: Option<usize>,
    mut visit: impl FnMut(Option<&Line>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    words::for_each_word(source, alphabet_size, longest, |event| match event {
        Event::Word(line) => visit(Some(line)),
        Event::Waiting => visit(None),
        Event::Skipped(note) => {
            say(format_args!("note: {note}"));
            Ok(())
        }
    })
}
