//! Decoding a word in which some symbols could not be read.

use super::{Codec, Decoded};
use crate::error::{Candidates, DecodeError};
use crate::word::{Bits, Reading, Word};
use alloc::vec::Vec;
use burst_bits as kernels;

/// Up to this many unknown symbols are tried in every way. Any more stay as they are, as errors.
const MOST_TRIED: usize = 3;

impl Reading {
    /// Decodes it, with each unknown symbol as an error that is corrected if the code can.
    ///
    /// The first three unknown symbols are tried as each symbol and as none. If some of those tries
    /// are codewords they decide, and otherwise all that decode do. They must agree. Any further
    /// unknown symbols are errors, and the answer must not depend on what stands for them.
    ///
    /// ```
    /// use burst_codes::{Aligned, Alphabet, DiffVt, prelude::*};
    ///
    /// let code = Code::<Aligned<DiffVt, U2>>::new(2 * 20)?;
    /// let message = Word::repeat(true, code.message_len());
    /// let mut strand = Alphabet::Dna.format(&code.encode(&message)?);
    /// strand.replace_range(7..8, "N");
    /// assert_eq!(Alphabet::Dna.parse(&strand)?.decode(&code)?.message(), message);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn decode(&self, code: &dyn Codec) -> Result<Decoded, DecodeError> {
        let decoded = self.decode_filled(code, self.word())?;
        let Some(further @ [_, ..]) = self.unknown().get(MOST_TRIED..) else { return Ok(decoded) };
        let mut other = self.word().to_bitvec();
        let width = self.alphabet_size().stored_bits();
        further.iter().for_each(|at| other[at * width..][..width].fill(true));
        let agrees = self.decode_filled(code, &other)?.codeword() == decoded.codeword();
        agrees.then_some(decoded).ok_or(DecodeError::NoCodeword)
    }

    /// Decodes `word`, in which the unknown symbols that are tried are 0.
    fn decode_filled(&self, code: &dyn Codec, word: &Bits) -> Result<Decoded, DecodeError> {
        let width = self.alphabet_size().stored_bits();
        let unknown = &self.unknown()[..self.unknown().len().min(MOST_TRIED)];
        // An unknown symbol is tried as each symbol, and as none.
        let ways = self.alphabet_size().q() + 1;
        let plain = code.decode(word);
        let filled = |number: usize| {
            let mut word = word.to_bitvec();
            for (index, &at) in unknown.iter().enumerate().rev() {
                let (way, old) =
                    (number / ways.pow(index as u32) % ways, core::mem::take(&mut word));
                let count = if way == ways - 1 { 0 } else { width };
                kernels::splice(
                    &old,
                    at * width..(at + 1) * width,
                    (way % (ways - 1)) as u128,
                    count,
                    &mut word,
                );
            }
            word
        };
        let others = (1..ways.pow(unknown.len() as u32))
            .filter_map(|number| code.decode(&filled(number)).ok());
        let mut found: Vec<Decoded> = plain.iter().cloned().chain(others).collect();
        if found.iter().any(|decoded| decoded.bursts().is_empty()) {
            found.retain(|decoded| decoded.bursts().is_empty());
        }
        let mut candidates = Candidates::default();
        found.iter().for_each(|decoded| candidates.add(decoded.codeword().to_bitvec()));
        match found.into_iter().next() {
            Some(first) => candidates.settle(&mut Word::new()).map(|()| first),
            None => plain,
        }
    }
}
