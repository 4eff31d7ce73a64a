//! A family whose checksum is a Python function.

use crate::running::{raise, stop_if_abandoned};
use burst_codes::{
    AlphabetSize, Bits, BuildError, Family, Params, Scratch, Syndrome, Violation, check_length,
    kernels,
};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::sync::{Arc, OnceLock};

/// Up to this length, each word's residues are kept. A proof asks for each hundreds of times.
const REMEMBERED: usize = 18;

/// The Python side of a checksum, which checks what the user's functions return.
#[derive(Debug)]
pub struct Function {
    pub name: String,
    /// From a number of symbols to the moduli.
    pub moduli: Py<PyAny>,
    /// From a byte for each symbol, and the moduli, to the residues.
    pub residues: Py<PyAny>,
}

/// For each word, its residues once they are known.
type Memory = Vec<OnceLock<Box<[u64]>>>;

#[derive(Debug)]
pub struct Checksum {
    function: Arc<Function>,
    length: usize,
    alphabet_size: AlphabetSize,
    /// A row states its alphabet, so that the array deals it whole symbols. A code by itself leaves
    /// that to its channel.
    is_row: bool,
    moduli: Vec<u64>,
    memory: OnceLock<Memory>,
}

/// Calls Python, and leaves the work with its exception if there is one.
fn ask(call: impl FnOnce(Python<'_>) -> PyResult<Vec<u64>>) -> Vec<u64> {
    stop_if_abandoned();
    Python::attach(call).unwrap_or_else(|error| raise(error))
}

impl Checksum {
    pub fn new(
        function: Arc<Function>,
        length: usize,
        alphabet_size: AlphabetSize,
    ) -> Result<Self, BuildError> {
        let symbols = alphabet_size.symbols_in(check_length(length)?);
        let moduli = ask(|py| function.moduli.call1(py, (symbols,))?.extract(py));
        Ok(Self { function, length, alphabet_size, is_row: false, moduli, memory: OnceLock::new() })
    }

    /// The same as a row of an array, in the alphabet of `params`.
    pub fn row(
        function: Arc<Function>,
        length: usize,
        params: &Params,
    ) -> Result<Self, BuildError> {
        let alphabet_size = params.alphabet_size()?;
        alphabet_size.check_length(length)?;
        Ok(Self { is_row: true, ..Self::new(function, length, alphabet_size)? })
    }

    fn residues(&self, word: &Bits) -> Box<[u64]> {
        let symbols: Vec<u8> = self.alphabet_size.unpack(word).collect();
        ask(|py| {
            self.function
                .residues
                .call1(py, (PyBytes::new(py, &symbols), &self.moduli))?
                .extract(py)
        })
        .into()
    }
}

impl Family for Checksum {
    fn length(&self) -> usize {
        self.length
    }

    fn alphabet_size(&self) -> AlphabetSize {
        if self.is_row { self.alphabet_size } else { AlphabetSize::BITS }
    }

    fn moduli(&self) -> Vec<u64> {
        self.moduli.clone()
    }

    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        let mut push = |residues: &[u64]| residues.iter().for_each(|&residue| out.push(residue));
        if self.length > REMEMBERED {
            push(&self.residues(word));
        } else {
            let memory = self.memory.get_or_init(|| vec![OnceLock::new(); 1 << self.length]);
            push(
                memory[kernels::read_int(word, 0..word.len()) as usize]
                    .get_or_init(|| self.residues(word)),
            );
        }
        Ok(())
    }

    fn name(&self) -> String {
        self.function.name.clone()
    }
}
