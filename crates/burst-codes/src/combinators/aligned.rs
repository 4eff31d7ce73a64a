//! A code whose words are made of symbols.

use crate::alphabet_size::AlphabetSize;
use crate::channel::{Burst, BurstChannel, Shape, ball};
use crate::error::BuildError;
use crate::params::{Build, Dim, Dyn, Params};
use crate::traits::{BurstCode, Family};
use crate::word::Bits;
use alloc::format;
use alloc::string::String;
use core::marker::PhantomData;
use core::ops::ControlFlow;
use rand::Rng;

/// `C` over symbols of `W` bits, from 1 to 8: it corrects those bursts of `C` that begin and end on
/// a symbol. Lengths and burst sizes are still in bits.
///
/// Any code that has such bursts can be aligned. One that reads [`Params::symbol_bits`], as the CRC
/// codes, [`DiffVt`](crate::DiffVt) and `Searched` do, also spends less for it.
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

/// The aligned bursts of a code's channel.
#[derive(Clone, Debug)]
struct OnSymbols<C> {
    code: C,
    alphabet_size: AlphabetSize,
}

impl<C: BurstCode> OnSymbols<C> {
    /// A choosy channel may not have all the bursts of its shapes.
    fn has(&self, sent: &Bits, burst: Burst) -> bool {
        burst
            .apply(sent)
            .is_ok_and(|received| self.code.channel().explain(sent, &received).is_some())
    }
}

impl<C: BurstCode> BurstChannel for OnSymbols<C> {
    fn shape(&self, change: isize) -> Option<Shape> {
        self.code.channel().shape(change)?.over(self.alphabet_size)
    }

    fn bursts_at(&self, sent: &Bits, change: isize, start: usize, visit: &mut dyn FnMut(Burst)) {
        if let Some(shape) = self.shape(change) {
            shape.bursts_at(sent, start, &mut |burst| {
                if self.has(sent, burst) {
                    visit(burst);
                }
            });
        }
    }

    fn sample_at(
        &self,
        sent: &Bits,
        change: isize,
        start: usize,
        rng: &mut dyn Rng,
    ) -> Option<Burst> {
        self.shape(change)?.sample_at(sent, start, rng).filter(|&burst| self.has(sent, burst))
    }

    fn explain(&self, sent: &Bits, received: &Bits) -> Option<Burst> {
        self.shape(self.code.channel().explain(sent, received)?.change())?.explain(sent, received)
    }

    fn most_bursts(&self) -> usize {
        self.code.channel().most_bursts()
    }

    fn contains(&self, sent: &Bits, received: &Bits) -> bool {
        ball::is_made_by_bursts(self, sent, received)
            && self.code.channel().contains(sent, received)
    }

    fn for_each_in_ball(
        &self,
        sent: &Bits,
        visit: &mut dyn FnMut(&Bits) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        ball::within(self.code.channel(), self, sent, visit)
    }

    fn symbol_bits(&self) -> usize {
        self.alphabet_size.stored_bits()
    }

    fn alphabet_size(&self) -> AlphabetSize {
        self.alphabet_size
    }
}

impl<C: BurstCode, W> Aligned<C, W> {
    fn over(
        length: usize,
        params: &Params,
        alphabet_size: AlphabetSize,
        build: impl FnOnce(usize, &Params) -> Result<C, BuildError>,
    ) -> Result<Self, BuildError> {
        let width = alphabet_size.stored_bits();
        let code = build(
            alphabet_size.check_whole("the length n", length)?,
            &params.clone().with_symbol_bits(width),
        )?;
        let channel = OnSymbols { code, alphabet_size };
        if !channel.has_bursts() && channel.code.channel().has_bursts() {
            return Err(BuildError::Invalid(format!(
                "{} corrects no burst of whole symbols of {width} bits",
                channel.code.name()
            )));
        }
        Ok(Self(channel, PhantomData))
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
        Self::over(length, params, AlphabetSize::from_bits(symbol_bits)?, build)
    }
}

impl<C: BurstCode + Build, W: Dim + typenum::Unsigned> Build for Aligned<C, W> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        Self::over(length, params, AlphabetSize::from_bits(W::USIZE)?, C::build)
    }
}

impl<C: BurstCode + Build> Build for Aligned<C> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let width =
            params.symbol_bits().ok_or(BuildError::Missing("the number of bits in a symbol"))?;
        Self::over(length, params, AlphabetSize::from_bits(width)?, C::build)
    }
}

impl<C: BurstCode, W: Dim> Family for Aligned<C, W> {
    crate::forward!(self => self.0.code; Family);

    fn name(&self) -> String {
        format!("Aligned<{}, U{}>", self.0.code.name(), self.0.alphabet_size.stored_bits())
    }
}

impl<C: BurstCode, W: Dim> BurstCode for Aligned<C, W> {
    crate::forward!(self => self.0.code; BurstCode; changes channel);

    fn channel(&self) -> &dyn BurstChannel {
        &self.0
    }
}
