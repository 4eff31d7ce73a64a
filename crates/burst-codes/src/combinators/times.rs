//! Asking a code for several bursts.

use crate::error::BuildError;
use crate::params::{Build, Params, check_count};
use crate::traits::{BurstCode, Family};
use alloc::format;
use alloc::string::String;
use core::marker::PhantomData;
use typenum::Unsigned;

/// `C`, built to correct up to `T` of its bursts in a word. That takes a code that reads
/// [`Params::burst_count`], as the CRC codes, [`Helberg`](crate::Helberg) and `Searched` do.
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
pub struct Times<C, T>(C, PhantomData<fn() -> T>);

/// What `build` makes for `count` bursts, if it corrects that many.
pub(crate) fn built_for<C: BurstCode>(
    count: usize,
    params: &Params,
    build: impl FnOnce(&Params) -> Result<C, BuildError>,
) -> Result<C, BuildError> {
    let code = build(&params.clone().with_burst_count(check_count(count)?))?;
    if code.channel().most_bursts() < count {
        return Err(BuildError::Invalid(format!(
            "{} cannot be made to correct {count} bursts in a word, as the CRC codes and Helberg can",
            code.name()
        )));
    }
    Ok(code)
}

impl<C: BurstCode + Build, T: Unsigned> Build for Times<C, T> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        built_for(T::USIZE, params, |params| C::build(length, params))
            .map(|code| Self(code, PhantomData))
    }
}

impl<C: Family, T: Unsigned + core::fmt::Debug> Family for Times<C, T> {
    crate::forward!(self => self.0; Family);

    fn name(&self) -> String {
        format!("Times<{}, U{}>", self.0.name(), T::USIZE)
    }
}

impl<C: BurstCode, T: Unsigned + core::fmt::Debug> BurstCode for Times<C, T> {
    crate::forward!(self => self.0; BurstCode);
}
