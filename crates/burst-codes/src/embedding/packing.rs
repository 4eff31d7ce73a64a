//! A message of bits as symbols of any alphabet, and as a few further digits.
//!
//! An encoder has some free symbols to fill, and may have a few *choices* besides, each among some
//! number of ways. The message must be spread over all of those with little loss, in linear time.
//!
//! ```text
//! message   | block | block | … | the number |
//! gives       symbols, symbols, …  the choices, and the symbols that fill no block
//! ```
//!
//! Each part is a number in mixed radix, with as many bits as its digits can always hold. If q is a
//! power of two, a block is one symbol. Otherwise its length is chosen so that rounding down loses
//! next to nothing, and only the last number loses up to a bit. All of this is part of the format.

use super::SimpleEmbedding;
use super::radix::Radix;
use crate::alphabet_size::AlphabetSize;
use crate::error::{BuildError, DecodeError, EncodeError};
use crate::word::{Bits, Scratch, Syndrome, Word, unpacked};
use alloc::vec;
use alloc::vec::Vec;

/// A block takes time quadratic in its length. At this length, half of the alphabets lose less than
/// a bit in 600,000 symbols. The worst, of 181 symbols, loses one in 2,900.
const LONGEST_BLOCK: usize = 1024;

#[derive(Debug)]
pub(crate) struct Packing {
    alphabet_size: AlphabetSize,
    /// There is none if q is a power of two, for then bits are symbols as they stand.
    block: Option<Block>,
    /// The symbols in all blocks, and the bits that those hold.
    symbols_in_blocks: usize,
    bits_in_blocks: usize,
    choices: usize,
    number: Radix,
}

#[derive(Debug)]
struct Block {
    len: usize,
    radix: Radix,
}

/// The length of a block at which q^length lies closest above a power of two, for each symbol.
fn best_block_len(q: u64) -> usize {
    const ONE: u128 = 1 << 64;
    // The power of q, halved until it is from 1 to 2.
    let mut power = ONE;
    let losses = (1..=LONGEST_BLOCK).map(|len| {
        power *= u128::from(q);
        power >>= power.ilog2() - ONE.ilog2();
        ((power - ONE) / len as u128, len)
    });
    losses.min().map_or(1, |(_, len)| len)
}

impl Packing {
    /// For so many free `symbols`, and `choices` among these numbers of ways.
    pub(crate) fn new(
        alphabet_size: AlphabetSize,
        symbols: usize,
        mut choices: Vec<u64>,
    ) -> Result<Self, BuildError> {
        let q = alphabet_size.q() as u64;
        let mut block = None;
        let mut symbols_in_blocks = symbols;
        let mut bits_in_blocks = alphabet_size.bits_for(symbols);
        if !alphabet_size.is_power_of_two() {
            let len = best_block_len(q);
            let radix = Radix::new(vec![q; len])?;
            symbols_in_blocks = symbols / len * len;
            bits_in_blocks = symbols / len * radix.whole_bits();
            block = Some(Block { len, radix });
        }
        let count = choices.len();
        choices.resize(count + symbols - symbols_in_blocks, q);
        let number = Radix::new(choices)?;
        Ok(Self { alphabet_size, block, symbols_in_blocks, bits_in_blocks, choices: count, number })
    }

    #[inline]
    pub(crate) fn message_len(&self) -> usize {
        self.bits_in_blocks + self.number.whole_bits()
    }

    /// Lends `work` the free symbols and the choices that stand for `message`.
    pub(crate) fn spread<R>(
        &self,
        message: &Bits,
        scratch: &mut Scratch,
        work: impl FnOnce(&[u8], &[u64], &mut Scratch) -> R,
    ) -> R {
        let (blocks, number) = message.split_at(self.bits_in_blocks);
        scratch.with_symbols(|symbols, scratch| {
            scratch.with_syndrome(&[], |digits, scratch| {
                match &self.block {
                    None => scratch.unpack(self.alphabet_size, blocks, symbols),
                    Some(block) => block.spread(blocks, symbols, scratch),
                }
                self.number.unpack(number, digits, scratch);
                let (choices, last_symbols) = digits.residues().split_at(self.choices);
                symbols.extend(last_symbols.iter().map(|&digit| digit as u8));
                work(symbols, choices, scratch)
            })
        })
    }

    /// Appends the message for `symbols` and `choices`, and spoils `choices`.
    pub(crate) fn gather(
        &self,
        symbols: &[u8],
        choices: &mut Syndrome,
        message: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        let (in_blocks, last_symbols) = symbols.split_at(self.symbols_in_blocks);
        match &self.block {
            None => unpacked::pack(self.alphabet_size, in_blocks, message),
            Some(block) => block.gather(in_blocks, message, scratch)?,
        }
        append_number(&self.number, choices, last_symbols, message, scratch)
    }
}

impl Block {
    fn spread(&self, bits: &Bits, symbols: &mut Vec<u8>, scratch: &mut Scratch) {
        for block in bits.chunks(self.radix.whole_bits()) {
            scratch.with_syndrome(&[], |digits, scratch| {
                self.radix.unpack(block, digits, scratch);
                symbols.extend(digits.residues().iter().map(|&digit| digit as u8));
            });
        }
    }

    fn gather(
        &self,
        symbols: &[u8],
        message: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        symbols.chunks(self.len).try_for_each(|block| {
            scratch.with_syndrome(&[], |digits, scratch| {
                append_number(&self.radix, digits, block, message, scratch)
            })
        })
    }
}

/// Appends the number that has `digits` and then `symbols`, unless no message holds that number.
fn append_number(
    radix: &Radix,
    digits: &mut Syndrome,
    symbols: &[u8],
    message: &mut Word,
    scratch: &mut Scratch,
) -> Result<(), DecodeError> {
    for &symbol in symbols {
        digits.push(symbol.into());
    }
    if !radix.pack_whole_bits(digits, message, scratch) {
        return Err(DecodeError::NoMessage);
    }
    Ok(())
}

/// The embedding into all words of one length, over an alphabet of any size.
#[derive(Debug)]
pub(crate) struct AnyWord {
    packing: Packing,
    length: usize,
}

impl AnyWord {
    pub(crate) fn new(alphabet_size: AlphabetSize, length: usize) -> Result<Self, BuildError> {
        let symbols = alphabet_size.check_length(length)?;
        Ok(Self { packing: Packing::new(alphabet_size, symbols, Vec::new())?, length })
    }
}

impl SimpleEmbedding for AnyWord {
    fn lengths(&self) -> (usize, usize) {
        (self.packing.message_len(), self.length)
    }

    fn write(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), EncodeError> {
        self.packing.spread(message, scratch, |symbols, _, _| {
            unpacked::pack(self.packing.alphabet_size, symbols, word);
        });
        Ok(())
    }

    fn read(
        &self,
        word: &Bits,
        message: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        scratch.with_unpacked(self.packing.alphabet_size, word, |symbols, scratch| {
            scratch.with_syndrome(&[], |no_choices, scratch| {
                self.packing.gather(symbols, no_choices, message, scratch)
            })
        })
    }
}
