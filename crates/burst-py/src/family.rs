//! A family without an encoder: the syndrome of a word, and the word from a damaged copy.

use crate::errors::{DecodeError, invalid};
use crate::request::Request;
use crate::running::in_background;
use crate::words::{cause, words_of};
use burst_codes::{AlphabetSize, Bits, BurstCode, Syndrome, Violation, Word};
use pyo3::prelude::*;
use std::sync::Arc;

const FOR_ANY_WORD: &str = "for any word, such as a file, use a family that turns none away: \
    'Interleaved<DiffVt, DiffVt, U4>' for a burst of exactly 4 symbols, and so on, or a Crc";

#[pyclass(frozen, module = "burst_codes._native")]
#[derive(Debug)]
pub struct Family {
    family: Arc<dyn BurstCode>,
    alphabet_size: AlphabetSize,
}

fn word_of(packed: &[u8], length: usize) -> PyResult<Word> {
    Ok(words_of(packed, &[length])?[0].to_bitvec())
}

/// The syndrome of `word`, if `correct` can be trusted with it.
fn checked_syndrome(family: &dyn BurstCode, word: &Bits) -> PyResult<Syndrome> {
    let none = |reason: &str| {
        invalid(format_args!("the word has no syndrome, since it {reason}; {FOR_ANY_WORD}"))
    };
    let syndrome = family.syndrome(word).map_err(|violation| match violation {
        Violation::Constraint => none("breaks the family's constraint, such as a limit on runs"),
        other => invalid(other),
    })?;
    // A decoder takes for granted that the word has passed the screen, and might return its rival.
    if !family.contains(word, &syndrome) {
        return Err(none("fails the family's test of its words, such as that for rivals"));
    }
    Ok(syndrome)
}

#[pymethods]
impl Family {
    #[new]
    fn new(py: Python<'_>, request: Request) -> PyResult<Self> {
        let alphabet_size = request.asked.alphabet().size();
        let family = in_background(py, 1, move || request.asked.family().map_err(invalid))?;
        Ok(Self { family: family.into(), alphabet_size })
    }

    /// n, in symbols.
    #[getter]
    fn length(&self) -> usize {
        self.alphabet_size.symbols_in(self.family.length())
    }

    #[getter]
    fn moduli(&self) -> Vec<u64> {
        self.family.moduli()
    }

    fn syndrome(&self, py: Python<'_>, packed: &[u8], length: usize) -> PyResult<Vec<u64>> {
        if length != self.family.length() {
            let symbols = self.alphabet_size.symbols_in(length);
            return Err(invalid(format_args!(
                "the word has {symbols} symbols, but n is {}",
                self.length()
            )));
        }
        let word = word_of(packed, length)?;
        let family = self.family.clone();
        in_background(py, 1, move || Ok(checked_syndrome(&*family, &word)?.residues().to_vec()))
    }

    /// The packed word that has `residues` and explains the received one.
    fn correct(
        &self,
        py: Python<'_>,
        packed: &[u8],
        length: usize,
        residues: Vec<u64>,
    ) -> PyResult<Vec<u8>> {
        let syndrome = Syndrome::from_iter(residues);
        syndrome.check(&*self.family).map_err(invalid)?;
        let received = word_of(packed, length)?;
        let family = self.family.clone();
        let alphabet_size = self.alphabet_size;
        in_background(py, 1, move || match family.correct(&received, &syndrome) {
            Ok(correction) => Ok(correction.codeword().to_bitvec().into_vec()),
            Err(error) => {
                let packed = |word: &Word| Some(word.clone().into_vec());
                Err(DecodeError::new_err(cause(&error, alphabet_size, packed)))
            }
        })
    }
}
