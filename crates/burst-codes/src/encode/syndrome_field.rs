//! A syndrome as it is written in a tail.

use crate::alphabet_size::AlphabetSize;
use crate::embedding::{AnyWord, Embedding, Radix};
use crate::error::BuildError;
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::boxed::Box;
use burst_bits as kernels;

/// A syndrome is one number in mixed radix. That is written in bits, or in the fewest symbols that
/// hold those bits.
#[derive(Debug)]
pub(super) struct SyndromeField {
    pub(super) radix: Radix,
    in_symbols: Option<Box<dyn Embedding>>,
}

impl SyndromeField {
    /// For the syndromes of `radix`, in symbols of the size `unit`.
    pub(super) fn new(radix: Radix, unit: AlphabetSize) -> Result<Self, BuildError> {
        if unit == AlphabetSize::BITS {
            return Ok(Self { radix, in_symbols: None });
        }
        // The float only gives the search a start that is surely not too long.
        let mut symbols = ((radix.bit_len() as f64 / unit.information()) as usize).max(1);
        loop {
            let in_symbols = AnyWord::new(unit, unit.bits_for(symbols))?;
            if in_symbols.message_len() >= radix.bit_len() {
                return Ok(Self { radix, in_symbols: Some(Box::new(in_symbols)) });
            }
            symbols += 1;
        }
    }

    /// The bits that it takes in a word.
    #[inline]
    pub(super) fn bit_len(&self) -> usize {
        self.in_symbols.as_deref().map_or(self.radix.bit_len(), Embedding::length)
    }

    /// Appends `syndrome`. Returns `false` if that does not fit the moduli.
    #[inline]
    pub(super) fn write(
        &self,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> bool {
        let Some(in_symbols) = &self.in_symbols else {
            return self.radix.pack(syndrome, word, scratch);
        };
        scratch.with_word(|number, scratch| {
            let fits = self.radix.pack(syndrome, number, scratch);
            number.resize(in_symbols.message_len(), false);
            scratch.with_word(|field, scratch| {
                let is_written = in_symbols.embed_into(number, field, scratch).is_ok();
                kernels::append(word, field);
                fits && is_written
            })
        })
    }

    /// Appends the residues that `field` holds. Returns `false` if it holds no syndrome.
    #[inline]
    pub(super) fn read(
        &self,
        field: &Bits,
        syndrome: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> bool {
        let Some(in_symbols) = &self.in_symbols else {
            return self.radix.unpack(field, syndrome, scratch);
        };
        scratch.with_word(|number, scratch| {
            in_symbols.extract_onto(field, number, scratch).is_ok()
                && self.radix.unpack(number, syndrome, scratch)
        })
    }
}
