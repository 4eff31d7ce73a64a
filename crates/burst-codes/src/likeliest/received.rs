//! A read as the decoder takes it.

use crate::word::{Bits, Reading, Word, symbols};
use alloc::vec::Vec;
use burst_bits::forward::Track;

/// A borrowed read. Functions that take one also take a reference to a [`Word`], to [`Bits`] or to a [`Reading`],
/// whose unknown symbols may have been any.
#[derive(Clone, Copy, Debug)]
pub struct Received<'a> {
    pub(super) word: &'a Bits,
    reading: Option<&'a Reading>,
}

impl<'a> From<&'a Bits> for Received<'a> {
    fn from(word: &'a Bits) -> Self {
        Self { word, reading: None }
    }
}

impl<'a> From<&'a Word> for Received<'a> {
    fn from(word: &'a Word) -> Self {
        Self { word, reading: None }
    }
}

impl<'a> From<&'a Reading> for Received<'a> {
    fn from(reading: &'a Reading) -> Self {
        Self { word: reading.word(), reading: Some(reading) }
    }
}

impl Received<'_> {
    pub(super) fn track(self, symbol_bits: usize) -> Track {
        let unknown = self.reading.into_iter().flat_map(|reading| {
            let own = reading.symbol_bits();
            reading
                .unknown()
                .iter()
                .flat_map(move |at| at * own / symbol_bits..((at + 1) * own).div_ceil(symbol_bits))
        });
        Track::new(symbols(self.word, symbol_bits), &unknown.collect::<Vec<_>>(), 1 << symbol_bits)
    }
}
