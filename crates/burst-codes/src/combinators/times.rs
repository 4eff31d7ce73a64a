//! Asking a code for several bursts.

use crate::error::BuildError;
use crate::params::{Build, Dyn, Params, check_count};
use crate::traits::{BurstCode, Family};
use alloc::format;
use alloc::string::String;
use core::marker::PhantomData;
use typenum::Unsigned;

/// `C`, built to correct up to `T` of its bursts in a word. That takes a code that reads
/// [`Params::burst_count`], as the CRC codes, [`Helberg`](crate::Helberg) and `Searched` do. With
/// [`Dyn`], the number is [`from_fn`](Self::from_fn)'s or the parameters'.
///
/// ```
/// use burst_codes::{Times, prelude::*};
///
/// let code = Code::<Times<Crc<UpTo<U8>>, U2>>::new(1024)?;
/// let message = Word::repeat(true, code.message_len());
/// let decoded = code.decode(&code.encode(&message)?[5..1016])?;
/// assert_eq!((decoded.message(), decoded.bursts().len()), (&message[..], 2));
/// assert!(Times::<Vt, U2>::new(100).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Times<C, T = Dyn> {
    code: C,
    count: usize,
    marker: PhantomData<fn() -> T>,
}

/// What `build` makes for `count` bursts, if it corrects that many.
pub(crate) fn built_for<C: BurstCode>(
    count: usize,
    params: &Params,
    build: impl FnOnce(&Params) -> Result<C, BuildError>,
) -> Result<C, BuildError> {
    let code = build(&params.clone().with_burst_count(check_count(count)?))?;
    let corrected = code.channel().most_bursts();
    if corrected < count && corrected > 1 {
        return Err(BuildError::Invalid(format!(
            "a `Times` for {count} bursts has one for {corrected} inside it, or another code for \
             just so many; the numbers do not multiply"
        )));
    }
    if corrected < count {
        return Err(BuildError::Invalid(format!(
            "{} cannot be made to correct {count} bursts in a word, as the CRC codes and Helberg can",
            code.name()
        )));
    }
    Ok(code)
}

impl<C: BurstCode> Times<C> {
    /// The code that `build` makes, for a number of bursts that is chosen at run time.
    pub fn from_fn(
        length: usize,
        params: &Params,
        count: usize,
        build: impl FnOnce(usize, &Params) -> Result<C, BuildError>,
    ) -> Result<Self, BuildError> {
        let code = built_for(count, params, |params| build(length, params))?;
        Ok(Self { code, count, marker: PhantomData })
    }
}

impl<C: BurstCode + Build, T: Unsigned> Build for Times<C, T> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let Times { code, count, .. } = Times::from_fn(length, params, T::USIZE, C::build)?;
        Ok(Self { code, count, marker: PhantomData })
    }
}

impl<C: BurstCode + Build> Build for Times<C> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let count = params.burst_count().ok_or(BuildError::Missing("the number of bursts t"))?;
        Self::from_fn(length, params, count, C::build)
    }
}

impl<C: Family, T: core::fmt::Debug> Family for Times<C, T> {
    crate::forward!(self => self.code; Family);

    fn name(&self) -> String {
        format!("Times<{}, U{}>", self.code.name(), self.count)
    }
}

impl<C: BurstCode, T: core::fmt::Debug> BurstCode for Times<C, T> {
    crate::forward!(self => self.code; BurstCode);
}
