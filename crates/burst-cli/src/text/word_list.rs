//! A file that lists the words of a code.

use crate::failure::{Failure, say};
use crate::files::source::Source;
use burst_codes::{Alphabet, Word};
use burst_dna::WordFile;
use std::io::ErrorKind;
use std::path::Path;

/// The words that the file at `path` lists, and the line of each. They are different, and of one
/// length. It shows the notes about that file. `column` is the user's choice in a table.
pub fn read_word_list(
    path: &Path,
    alphabet: Alphabet,
    column: Option<&str>,
) -> Result<(Vec<Word>, Vec<u64>), Failure> {
    let source = Source::open(Some(path))?;
    let name = source.name.clone();
    let file = WordFile::read(source, alphabet, column).map_err(|error| {
        let remedy = match error.kind() {
            ErrorKind::InvalidInput => "; --column decides, or for decode --words-column",
            ErrorKind::InvalidData if alphabet == Alphabet::Bits => {
                "; --alphabet says what the words are written in"
            }
            _ => "",
        };
        Failure::input(format!("{name}: {error}{remedy}"))
    })?;
    for note in file.notes() {
        say(format_args!("note: {name}: {note}"));
    }
    let lines = file.lines().to_vec();
    Ok((file.into_words(), lines))
}
