//! The shortest code for a message of a given length.

use super::{Code, Codec};
use crate::alphabet_size::AlphabetSize;
use crate::error::BuildError;
use crate::params::{Build, MAX_LENGTH, Params};
use crate::traits::BurstCode;

impl<F> Code<F> {
    /// The shortest code for messages of exactly `bits` bits.
    ///
    /// ```
    /// use burst_codes::prelude::*;
    ///
    /// let code = Code::<Vt>::for_message(1000)?;
    /// assert_eq!((code.message_len(), code.length()), (1000, 1010));
    /// # Ok::<(), BuildError>(())
    /// ```
    pub fn for_message(bits: usize) -> Result<Self, BuildError>
    where
        F: BurstCode + Build,
    {
        Self::for_message_from_fn(bits, &Params::new(), F::build)
    }
}

impl<F: BurstCode> Code<F> {
    /// As [`for_message`](Self::for_message), with settings, for a family that `build` makes at any length.
    pub fn for_message_from_fn(
        bits: usize,
        params: &Params,
        build: impl Fn(usize, &Params) -> Result<F, BuildError>,
    ) -> Result<Self, BuildError> {
        Self::shortest(bits, 1, |length| Self::from_fn(length, params, &build))
    }

    /// The shortest code that `make` gives at a multiple of `step` bits, cut down to messages of `bits`.
    pub(super) fn shortest(
        bits: usize,
        step: usize,
        make: impl Fn(usize) -> Result<Self, BuildError>,
    ) -> Result<Self, BuildError> {
        /// This many lengths in a row are tried before the search takes longer strides, and after
        /// it has passed a length that serves.
        const PATIENCE: usize = 32;
        BuildError::check_range("the message's length k", bits, 1..=MAX_LENGTH)?;
        let (mut length, mut failures, mut cause) = (bits, 0, None);
        let mut best = loop {
            length = length.next_multiple_of(step);
            match make(length) {
                Ok(code) if code.message_len() >= bits => break code,
                // A bit more of length gives at most about a bit more of message.
                Ok(code) => {
                    (length, failures, cause) = (length + bits - code.message_len(), 0, None)
                }
                // A longer word would cost more still.
                Err(error @ BuildError::TooCostly { .. }) => return Err(error),
                // Some tests grow milder with the length, but seeds would then give a far shorter word.
                Err(error @ BuildError::TooHarshToMatch { .. }) if failures >= PATIENCE => {
                    return Err(error);
                }
                Err(error) if length >= MAX_LENGTH => {
                    return Err(match cause.unwrap_or(error) {
                        error @ BuildError::OutOfRange { .. } => {
                            BuildError::Invalid(alloc::format!(
                                "no length that the code can have holds a message of {bits} bits: {error}"
                            ))
                        }
                        error => error,
                    });
                }
                Err(error) => {
                    // That a word is too short, or splits a symbol, says nothing of why the others fail.
                    if !matches!(error, BuildError::NoRoom { .. })
                        && !splits_a_symbol(length, &error)
                    {
                        cause.get_or_insert(error);
                    }
                    failures += 1;
                    length += if failures < PATIENCE { 1 } else { (length / 16) | 1 };
                }
            }
        };
        // A stride may have gone too far.
        while let surplus @ 1.. = (best.message_len() - bits) / step * step
            && let Some(code) =
                make(best.length() - surplus).ok().filter(|code| code.message_len() >= bits)
        {
            best = code;
        }
        // A shorter word can spend more than a longer one, and a still shorter one less.
        let (mut length, mut misses) = (best.length(), 0);
        while misses < PATIENCE && length >= bits + step {
            length -= step;
            match make(length) {
                Ok(code) if code.message_len() >= bits => (best, misses) = (code, 0),
                _ => misses += 1,
            }
        }
        Ok(best.with_message_len(bits))
    }
}

/// Whether `error` says that `length` is no whole number of symbols, of whatever size.
fn splits_a_symbol(length: usize, error: &BuildError) -> bool {
    let mut sizes = (1..=AlphabetSize::MOST_BITS).filter_map(AlphabetSize::of_bits);
    sizes.any(|size| size.check_whole("the length n", length).as_ref() == Err(error))
}
