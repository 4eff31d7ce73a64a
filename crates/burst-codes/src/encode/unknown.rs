//! Decoding a word in which some symbols could not be read.

use super::{Codec, Decoded};
use crate::alphabet_size::AlphabetSize;
use crate::error::{Candidates, DecodeError};
use crate::word::{Bits, Reading, Word};
use burst_bits as kernels;

/// Up to this many unknown symbols are tried in every way. Any more stay as they are, as errors.
const MOST_TRIED: usize = 3;

impl Reading {
    /// Decodes it, with each unknown symbol as an error that is corrected if the code can.
    ///
    /// The first three unknown symbols are tried as each symbol and as none. If some of those tries
    /// are codewords they decide, and otherwise all that codewords explain do. They must agree.
    /// Any further unknown symbols are errors, and the answer must not depend on what stands for
    /// them.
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
        if self.unknown().len() <= MOST_TRIED {
            return Ok(decoded);
        }

        // The further unknown symbols were all zeros. Ones must give the same codeword.
        let width = self.alphabet_size().stored_bits();
        let mut with_ones = self.word().to_bitvec();
        for at in &self.unknown()[MOST_TRIED..] {
            with_ones[at * width..][..width].fill(true);
        }
        if self.decode_filled(code, &with_ones)?.codeword() != decoded.codeword() {
            return Err(DecodeError::NoCodeword);
        }
        Ok(decoded)
    }

    /// Decodes `word`, in which the unknown symbols that are tried are 0.
    fn decode_filled(&self, code: &dyn Codec, word: &Bits) -> Result<Decoded, DecodeError> {
        let size = self.alphabet_size();
        let tried = &self.unknown()[..self.unknown().len().min(MOST_TRIED)];

        let mut intact = Findings::default();
        let mut corrected = Findings::default();
        // Try number 0 is `word` itself. Its error stands for all, if no codeword explains a try.
        let mut first_error = None;
        for number in 0..ways_to_fill(size).pow(tried.len() as u32) {
            let received = filled(word, tried, size, number);
            match code.decode(&received) {
                Ok(decoded) if decoded.bursts().is_empty() => intact.add(decoded),
                Ok(decoded) => corrected.add(decoded),
                Err(DecodeError::Ambiguous(rivals)) if rivals.words().contains(&received) => {
                    intact.add_rivals(rivals);
                }
                Err(DecodeError::Ambiguous(rivals)) => corrected.add_rivals(rivals),
                Err(error) => drop(first_error.get_or_insert(error)),
            }
        }
        let decisive = if intact.candidates.words().is_empty() { corrected } else { intact };
        match decisive.first {
            Some(decoded) => decisive.candidates.settle(&mut Word::new()).map(|()| decoded),
            None if decisive.candidates == Candidates::default() => {
                Err(first_error.unwrap_or(DecodeError::NoCodeword))
            }
            None => Err(DecodeError::Ambiguous(decisive.candidates)),
        }
    }
}

/// The codewords that explain some of the tries.
#[derive(Default)]
struct Findings {
    candidates: Candidates,
    /// The first try that decoded.
    first: Option<Decoded>,
}

impl Findings {
    fn add(&mut self, decoded: Decoded) {
        self.candidates.add(decoded.codeword().to_bitvec());
        self.first.get_or_insert(decoded);
    }

    /// Adds the codewords of an ambiguous try. Any of them may have been sent.
    fn add_rivals(&mut self, rivals: Candidates) {
        self.candidates.extend(rivals);
    }
}

/// An unknown symbol may be any symbol, or none at all.
fn ways_to_fill(size: AlphabetSize) -> usize {
    size.q() + 1
}

/// `word` with its `unknown` symbols filled in. Each digit of `number`, in the base
/// [`ways_to_fill`], gives one of them its value, and the highest digit value takes it out.
fn filled(word: &Bits, unknown: &[usize], size: AlphabetSize, number: usize) -> Word {
    let ways = ways_to_fill(size);
    let width = size.stored_bits();
    let mut word = word.to_bitvec();
    // The last goes first, since taking a symbol out moves those after it.
    for (index, &at) in unknown.iter().enumerate().rev() {
        let digit = number / ways.pow(index as u32) % ways;
        let place = at * width..(at + 1) * width;
        let before = core::mem::take(&mut word);
        if digit == ways - 1 {
            kernels::splice(&before, place, 0, 0, &mut word);
        } else {
            kernels::splice(&before, place, digit as u128, width, &mut word);
        }
    }
    word
}
