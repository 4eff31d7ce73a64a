//! Buffers that hot paths borrow instead of allocating.

use super::{Bits, Syndrome, Word, unpacked};
use crate::alphabet_size::AlphabetSize;
use alloc::vec::Vec;

/// A pool of buffers. Pass the same one to each call, and nothing is allocated once it is warm.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let code = Code::<Exact<U4>>::new(1024)?;
/// let message = Word::repeat(true, code.message_len());
/// let mut sent = Word::new();
/// let mut decoded = Decoded::default();
/// let mut scratch = Scratch::new();
/// for _ in 0..3 {
///     code.encode_into(&message, &mut sent, &mut scratch)?;
///     code.decode_into(&sent[4..], &mut decoded, &mut scratch)?;
///     assert_eq!(decoded.message(), message);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Scratch {
    words: Vec<Word>,
    rows: Vec<Vec<Word>>,
    syndromes: Vec<Syndrome>,
    symbols: Vec<Vec<u8>>,
    limbs: Vec<Vec<u64>>,
    buffer: Vec<u64>,
}

/// Lends the top buffer of a pool to `$work`. Loans nest, so each step of a call gets the buffer
/// that it grew in the call before.
macro_rules! lend {
    ($scratch:ident.$pool:ident, |$buffer:ident| $work:expr) => {{
        let mut $buffer = $scratch.$pool.pop().unwrap_or_default();
        let result = $work;
        $scratch.$pool.push($buffer);
        result
    }};
}

impl Scratch {
    /// An empty pool.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lends `work` an empty word, and the rest of the pool.
    #[inline]
    pub fn with_word<R>(&mut self, work: impl FnOnce(&mut Word, &mut Self) -> R) -> R {
        lend!(self.words, |word| {
            word.clear();
            work(&mut word, self)
        })
    }

    /// Lends `work` `count` words of any content.
    #[inline]
    pub fn with_rows<R>(
        &mut self,
        count: usize,
        work: impl FnOnce(&mut [Word], &mut Self) -> R,
    ) -> R {
        lend!(self.rows, |rows| {
            if rows.len() < count {
                rows.resize_with(count, Word::new);
            }
            work(&mut rows[..count], self)
        })
    }

    /// Lends `work` a syndrome that holds `residues`.
    #[inline]
    pub fn with_syndrome<R>(
        &mut self,
        residues: &[u64],
        work: impl FnOnce(&mut Syndrome, &mut Self) -> R,
    ) -> R {
        lend!(self.syndromes, |syndrome| {
            syndrome.set(residues);
            work(&mut syndrome, self)
        })
    }

    /// Lends `work` an empty vector of symbols.
    #[inline]
    pub(crate) fn with_symbols<R>(&mut self, work: impl FnOnce(&mut Vec<u8>, &mut Self) -> R) -> R {
        lend!(self.symbols, |symbols| {
            symbols.clear();
            work(&mut symbols, self)
        })
    }

    /// Appends the symbols of `word` to `symbols`, one in each byte.
    #[inline]
    pub(crate) fn unpack(
        &mut self,
        alphabet_size: AlphabetSize,
        word: &Bits,
        symbols: &mut Vec<u8>,
    ) {
        self.with_word(|aligned, _| unpacked::unpack(alphabet_size, word, aligned, symbols));
    }

    /// Lends `work` the symbols of `word`, one in each byte.
    #[inline]
    pub(crate) fn with_unpacked<R>(
        &mut self,
        alphabet_size: AlphabetSize,
        word: &Bits,
        work: impl FnOnce(&mut Vec<u8>, &mut Self) -> R,
    ) -> R {
        self.with_symbols(|symbols, scratch| {
            scratch.unpack(alphabet_size, word, symbols);
            work(symbols, scratch)
        })
    }

    /// Lends `work` the symbols of `word`, as [`unpacked::split`] deals them to so many `rows`.
    #[inline]
    pub(crate) fn with_unpacked_rows<R>(
        &mut self,
        alphabet_size: AlphabetSize,
        word: &Bits,
        rows: usize,
        work: impl FnOnce(&mut Vec<u8>, &mut Self) -> R,
    ) -> R {
        self.with_symbols(|by_row, scratch| {
            scratch.with_unpacked(alphabet_size, word, |symbols, _| {
                unpacked::split(symbols, rows, by_row);
            });
            work(by_row, scratch)
        })
    }

    /// Machine words of any content, for work that borrows nothing else.
    #[inline]
    pub(crate) fn buffer(&mut self, len: usize) -> &mut [u64] {
        if self.buffer.len() < len {
            self.buffer.resize(len, 0);
        }
        &mut self.buffer[..len]
    }

    /// Lends `work` an empty vector of machine words.
    pub(crate) fn with_limbs<R>(&mut self, work: impl FnOnce(&mut Vec<u64>) -> R) -> R {
        lend!(self.limbs, |limbs| {
            limbs.clear();
            work(&mut limbs)
        })
    }
}
