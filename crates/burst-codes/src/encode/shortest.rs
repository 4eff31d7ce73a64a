//! The shortest code for a message of a given length.
//!
//! A longer word does not always hold more, and a family may have only some lengths. So a binary
//! search would not do. The search climbs to a length that holds the message, gives back what that
//! has to spare, and then tries the shorter lengths one by one.

use super::{Code, Codec};
use crate::alphabet_size::AlphabetSize;
use crate::error::BuildError;
use crate::params::{Build, MAX_LENGTH, Params};
use crate::traits::BurstCode;
use alloc::format;

/// This many lengths in a row are tried before the search takes longer strides, and after it has
/// passed a length that serves.
const PATIENCE: usize = 32;

/// A long stride adds about one part in this many to the length.
const STRIDE_DIVISOR: usize = 16;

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
    /// As [`for_message`](Self::for_message), with settings, for a family that `build` makes at any
    /// length.
    pub fn for_message_from_fn(
        bits: usize,
        params: &Params,
        build: impl Fn(usize, &Params) -> Result<F, BuildError>,
    ) -> Result<Self, BuildError> {
        Self::shortest(bits, 1, |length| Self::from_fn(length, params, &build))
    }

    /// The shortest code that `make` gives at a multiple of `step` bits, cut down to messages of
    /// `bits`.
    pub(super) fn shortest(
        bits: usize,
        step: usize,
        make: impl Fn(usize) -> Result<Self, BuildError>,
    ) -> Result<Self, BuildError> {
        BuildError::check_range("the message's length k", bits, 1..=MAX_LENGTH)?;
        let mut best = Self::climb(bits, step, &make)?;
        let holding = |length| make(length).ok().filter(|code| code.message_len() >= bits);

        // A stride may have gone too far.
        loop {
            let surplus = (best.message_len() - bits) / step * step;
            if surplus == 0 {
                break;
            }
            let Some(code) = holding(best.length() - surplus) else { break };
            best = code;
        }

        // A shorter word can spend more than a longer one, and a still shorter one less.
        let mut length = best.length();
        let mut misses = 0;
        while misses < PATIENCE && length >= bits + step {
            length -= step;
            if let Some(code) = holding(length) {
                best = code;
                misses = 0;
            } else {
                misses += 1;
            }
        }
        Ok(best.with_message_len(bits))
    }

    /// Tries ever longer multiples of `step`, until `make` gives a code that holds `bits`.
    fn climb(
        bits: usize,
        step: usize,
        make: impl Fn(usize) -> Result<Self, BuildError>,
    ) -> Result<Self, BuildError> {
        let mut length = bits;
        // The lengths that have failed since the last code, and the first error that says why.
        let mut failures = 0;
        let mut cause = None;
        loop {
            length = length.next_multiple_of(step);
            match make(length) {
                Ok(code) if code.message_len() >= bits => return Ok(code),
                Ok(code) => {
                    // A bit more of length gives at most about a bit more of message.
                    length += bits - code.message_len();
                    failures = 0;
                    cause = None;
                }
                // A longer word would cost more still.
                Err(error @ BuildError::TooCostly { .. }) => return Err(error),
                // Some tests grow milder with the length, but seeds would then give a far shorter
                // word.
                Err(error @ BuildError::TooHarshToMatch { .. }) if failures >= PATIENCE => {
                    return Err(error);
                }
                Err(error) if length >= MAX_LENGTH => {
                    return Err(no_length_holds(bits, cause.unwrap_or(error)));
                }
                Err(error) => {
                    if !is_only_about_length(&error, length) {
                        cause.get_or_insert(error);
                    }
                    failures += 1;
                    // A long stride is odd, so that it reaches both even and odd lengths.
                    length += if failures < PATIENCE { 1 } else { (length / STRIDE_DIVISOR) | 1 };
                }
            }
        }
    }
}

/// Whether `error` says that a word of this `length` is too short, or splits a symbol. That tells
/// nothing of why other lengths fail.
fn is_only_about_length(error: &BuildError, length: usize) -> bool {
    matches!(error, BuildError::NoRoom { .. }) || splits_a_symbol(length, error)
}

/// The error for a search that has run out of lengths because of `cause`.
fn no_length_holds(bits: usize, cause: BuildError) -> BuildError {
    if !matches!(cause, BuildError::OutOfRange { .. }) {
        return cause;
    }
    BuildError::Invalid(format!(
        "no length that the code can have holds a message of {bits} bits: {cause}"
    ))
}

/// Whether `error` says that `length` is no whole number of symbols, of whatever size.
fn splits_a_symbol(length: usize, error: &BuildError) -> bool {
    let mut sizes = (1..=AlphabetSize::MOST_BITS).filter_map(AlphabetSize::of_bits);
    sizes.any(|size| size.check_whole("the length n", length).as_ref() == Err(error))
}
