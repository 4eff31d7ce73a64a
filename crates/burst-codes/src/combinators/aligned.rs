//! A code whose words are made of symbols of some bits.

use super::on_symbols::OnSymbols;
use crate::error::BuildError;
use crate::params::{Build, Dim, Dyn, Params};
use crate::traits::{BurstCode, Family};
use alloc::format;
use alloc::string::String;
use core::marker::PhantomData;

/// `C` over symbols of `W` bits, from 1 to 8: it corrects those bursts of `C` that begin and end on
/// a symbol. Lengths and burst sizes are still in bits, but an array of symbols has one row for
/// each symbol of a burst.
///
/// Any code that has such bursts can be aligned. One that reads [`Params::symbol_bits`], as the CRC
/// codes, [`DiffVt`](crate::DiffVt) and `Searched` do, also spends less for it.
/// [`OverAlphabet`](crate::OverAlphabet) is the same for an alphabet of any size.
///
/// ```
/// use burst_codes::{Aligned, prelude::*};
///
/// // Any edit within four bases of two bits.
/// let code = Code::<Aligned<Crc<AnyEdit<U8>>, U2>>::new(2 * 150)?;
/// let message = Word::repeat(true, code.message_len());
/// let sent = code.encode(&message)?;
/// assert_eq!(code.decode(&sent[6..])?.message(), message);
/// assert!(code.decode(&sent[5..]).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Aligned<C, W = Dyn>(OnSymbols<C>, PhantomData<W>);

impl<C: BurstCode, W> Aligned<C, W> {
    fn with_width(
        length: usize,
        params: &Params,
        width: usize,
        build: impl FnOnce(usize, &Params) -> Result<C, BuildError>,
    ) -> Result<Self, BuildError> {
        let params = params.clone().with_symbol_bits(width);
        Ok(Self(OnSymbols::new(length, &params, build)?, PhantomData))
    }
}

impl<C: BurstCode> Aligned<C> {
    /// The code that `build` makes, over symbols whose size is chosen at run time.
    pub fn from_fn(
        length: usize,
        params: &Params,
        symbol_bits: usize,
        build: impl FnOnce(usize, &Params) -> Result<C, BuildError>,
    ) -> Result<Self, BuildError> {
        Self::with_width(length, params, symbol_bits, build)
    }
}

impl<C: BurstCode + Build, W: Dim + typenum::Unsigned> Build for Aligned<C, W> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        Self::with_width(length, params, W::USIZE, C::build)
    }
}

impl<C: BurstCode + Build> Build for Aligned<C> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let width =
            params.symbol_bits().ok_or(BuildError::Missing("the number of bits in a symbol"))?;
        Self::with_width(length, params, width, C::build)
    }
}

impl<C: BurstCode, W: Dim> Family for Aligned<C, W> {
    crate::forward!(self => self.0; Family);

    fn name(&self) -> String {
        format!("Aligned<{}, U{}>", self.0.code().name(), self.alphabet_size().stored_bits())
    }
}

impl<C: BurstCode, W: Dim> BurstCode for Aligned<C, W> {
    crate::forward!(self => self.0; BurstCode);
}
