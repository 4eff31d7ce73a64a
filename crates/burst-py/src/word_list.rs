//! A list of words as a code.

use crate::composition::Composition;
use crate::errors::invalid;
use crate::names::{self, AlphabetName};
use crate::request::Request;
use crate::running::in_background;
use crate::words::{Batch, Codec, batch_of, words_of};
use burst_codes::{Bits, Bursts, WordList};
use burst_dna::WordFile;
use pyo3::prelude::*;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::sync::Arc;

/// The words that a file lists, the line of each, and the notes about the file.
#[pyfunction]
pub fn read_words(
    py: Python<'_>,
    path: PathBuf,
    alphabet: AlphabetName,
    column: Option<String>,
) -> PyResult<(Batch, Vec<u64>, Vec<String>)> {
    let alphabet = names::alphabet(alphabet)?;
    in_background(py, 1, move || {
        let blame = |cause: &dyn std::fmt::Display| format!("{}: {cause}", path.display());
        let source =
            File::open(&path).map_err(|error| io::Error::new(error.kind(), blame(&error)))?;
        let file = WordFile::read(source, alphabet, column.as_deref()).map_err(|error| {
            let remedy = match error.kind() {
                ErrorKind::InvalidInput => "; the argument column decides",
                ErrorKind::InvalidData => {
                    "; the argument alphabet says what the words are written in"
                }
                _ => "",
            };
            invalid(blame(&error) + remedy)
        })?;
        let notes = file.notes().iter().map(|note| blame(note)).collect();
        Ok((batch_of(file.words()), file.lines().to_vec(), notes))
    })
}

/// `bursts` are the model, the size and the number of the bursts that the list claims to correct.
#[pyfunction]
pub fn word_list(
    packed: &[u8],
    lengths: Vec<usize>,
    alphabet: AlphabetName,
    bursts: (String, usize, usize),
) -> PyResult<Composition> {
    let (model, size, count) = bursts;
    let channel =
        Bursts::in_alphabet(names::alphabet(alphabet)?, names::model(&model)?, size, count);
    let words = words_of(packed, &lengths)?.into_iter().map(Bits::to_bitvec).collect();
    Ok(WordList::new(words, channel.map_err(invalid)?).map_err(invalid)?.into())
}

/// The decoder of a list whose "message" is the listed word itself.
#[pyfunction]
pub fn codeword_decoder(request: Request) -> PyResult<Codec> {
    let code = request.asked.code_for_codewords().map_err(invalid)?;
    Ok(Codec { code: Arc::new(code), alphabet: request.asked.alphabet(), threads: request.threads })
}
