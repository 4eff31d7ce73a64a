//! The burst size as a type, or as a run-time value.

use super::{MAX_BURST, Params};
use crate::error::BuildError;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt::Debug;
use generic_array::GenericArray;
use generic_array::sequence::GenericSequence;
use typenum::Unsigned;
use typenum::consts::*;

pub(crate) mod sealed {
    use super::{Debug, Vec};

    /// Where a combinator keeps one value for each row.
    pub trait Storage {
        type PerRow<T: Debug + Send + Sync>: AsRef<[T]> + Debug + Send + Sync;

        /// `rows` has as many values as the size says.
        fn store<T: Debug + Send + Sync>(rows: Vec<T>) -> Self::PerRow<T>;

        /// A copy of `value` for each row at least, on the stack.
        fn repeat<T: Copy>(value: T) -> impl AsMut<[T]>;
    }
}

/// A burst size: one of `U1` to `U64`, whose rows are stored inline, or [`Dyn`].
#[diagnostic::on_unimplemented(
    message = "the burst size is not from 1 to 64",
    label = "expected one of `U1` to `U64`, or `Dyn`"
)]
pub trait Dim: sealed::Storage + Clone + Debug + Send + Sync + 'static {
    /// The size.
    fn value(params: &Params) -> Result<usize, BuildError>;
}

/// A burst size or error model that the [`Params`] give at run time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dyn;

pub(crate) fn check_burst(burst: usize) -> Result<usize, BuildError> {
    BuildError::check_range("the burst size b", burst, 1..=MAX_BURST)
}

impl Dim for Dyn {
    fn value(params: &Params) -> Result<usize, BuildError> {
        check_burst(params.burst().ok_or(BuildError::Missing("the burst size b"))?)
    }
}

impl sealed::Storage for Dyn {
    type PerRow<T: Debug + Send + Sync> = Box<[T]>;

    fn store<T: Debug + Send + Sync>(rows: Vec<T>) -> Box<[T]> {
        rows.into()
    }

    fn repeat<T: Copy>(value: T) -> impl AsMut<[T]> {
        [value; MAX_BURST]
    }
}

macro_rules! fixed {
    ($($size:ident)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Dim for $size {
            fn value(_: &Params) -> Result<usize, BuildError> {
                Ok(Self::USIZE)
            }
        }

        impl sealed::Storage for $size {
            type PerRow<T: Debug + Send + Sync> = GenericArray<T, $size>;

            fn store<T: Debug + Send + Sync>(rows: Vec<T>) -> Self::PerRow<T> {
                rows.into_iter().collect()
            }

            #[inline]
            fn repeat<T: Copy>(value: T) -> impl AsMut<[T]> {
                GenericArray::<T, $size>::generate(|_| value)
            }
        }
    )*};
}

fixed!(
    U1 U2 U3 U4 U5 U6 U7 U8 U9 U10 U11 U12 U13 U14 U15 U16 U17 U18 U19 U20 U21 U22 U23 U24 U25 U26
    U27 U28 U29 U30 U31 U32 U33 U34 U35 U36 U37 U38 U39 U40 U41 U42 U43 U44 U45 U46 U47 U48 U49 U50
    U51 U52 U53 U54 U55 U56 U57 U58 U59 U60 U61 U62 U63 U64
);
