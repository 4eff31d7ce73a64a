//! A code over an alphabet of any size.

use super::on_symbols::OnSymbols;
use crate::alphabet_size::AlphabetSize;
use crate::error::BuildError;
use crate::params::{Build, Dyn, Params};
use crate::traits::{BurstCode, Family};
use alloc::format;
use alloc::string::String;
use core::fmt::Debug;
use core::marker::PhantomData;
use typenum::Unsigned;

/// `C` over an alphabet of `Q` symbols, from 2 to 256. It has the words of `C` that are made of
/// those symbols, and corrects the bursts of `C` that lose or add them. Messages stay bits.
///
/// A symbol is stored in ⌈log₂ Q⌉ bits, and lengths count those bits. If `Q` is a power of two,
/// this is the same code as [`Aligned`](crate::Aligned) gives. For any other `Q`:
///
/// | if `C` | then |
/// | --- | --- |
/// | takes the [alphabet](Params::alphabet_size) itself, as [`ExactSymbols`](crate::ExactSymbols) and [`DiffVt`](crate::DiffVt) do | it works as it does for any size |
/// | is a code for bits that admits every word, such as [`Crc`](crate::Crc) | it works, with the [systematic](crate::Layout::Systematic) layout |
/// | is a code for bits with a constraint or a screen | it can be verified and counted, but [`Code`](crate::Code) refuses all but very short words |
///
/// ```
/// use burst_codes::{Alphabet, ExactSymbols, OverAlphabet, prelude::*};
///
/// // A burst of two symbols, in a word of 60 symbols out of three.
/// let size = AlphabetSize::new(3)?;
/// let code = Code::<OverAlphabet<ExactSymbols<U2>, U3>>::new(size.bits_for(60))?;
/// let message = Word::repeat(true, code.message_len());
///
/// let digits = Alphabet::of_size(size);
/// let mut text = digits.format(&code.encode(&message)?);
/// text.insert_str(17, "21");
/// assert_eq!(code.decode(digits.parse(&text)?.word())?.message(), message);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct OverAlphabet<C, Q = Dyn>(OnSymbols<C>, PhantomData<fn() -> Q>);

impl<C: BurstCode> OverAlphabet<C> {
    /// The code that `build` makes, over an alphabet that is chosen at run time.
    pub fn from_fn(
        length: usize,
        params: &Params,
        alphabet_size: AlphabetSize,
        build: impl FnOnce(usize, &Params) -> Result<C, BuildError>,
    ) -> Result<Self, BuildError> {
        let params = params.clone().with_alphabet_size(alphabet_size);
        Ok(Self(OnSymbols::new(length, &params, build)?, PhantomData))
    }
}

impl<C: BurstCode + Build, Q: Unsigned> Build for OverAlphabet<C, Q> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let built = OverAlphabet::from_fn(length, params, AlphabetSize::new(Q::USIZE)?, C::build)?;
        Ok(Self(built.0, PhantomData))
    }
}

impl<C: BurstCode + Build> Build for OverAlphabet<C> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        if params.symbol_bits().is_none() {
            return Err(BuildError::Missing("the size of the alphabet"));
        }
        Self::from_fn(length, params, params.alphabet_size()?, C::build)
    }
}

impl<C: BurstCode, Q: Debug> Family for OverAlphabet<C, Q> {
    crate::forward!(self => self.0; Family);

    fn name(&self) -> String {
        format!("OverAlphabet<{}, U{}>", self.0.code().name(), self.alphabet_size().q())
    }
}

impl<C: BurstCode, Q: Debug> BurstCode for OverAlphabet<C, Q> {
    crate::forward!(self => self.0; BurstCode);
}
