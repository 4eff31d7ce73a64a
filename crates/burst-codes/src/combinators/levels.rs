//! Lists of levels.

use crate::error::BuildError;
use crate::params::{Build, Dim, Params};
use crate::traits::BurstCode;
use alloc::vec::Vec;
use core::fmt::Debug;
use core::marker::PhantomData;

/// The levels of a [`LevelIntersection`](crate::LevelIntersection): a [`BurstCode`], a `Vec` of
/// them, an [`EachSize`], or a tuple of up to eight of these.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a list of levels",
    label = "expected a tuple of `BurstCode`s, such as `(Levenshtein, Exact<U3>)`",
    note = "a `SingleDeletionCode` `C` becomes a level as `Interleaved<C, C, U1>`"
)]
pub trait Levels: Debug + Send + Sync {
    /// How many there are.
    fn count(&self) -> usize;

    /// The level at `index`, which counts from 0.
    fn level(&self, index: usize) -> Option<&dyn BurstCode>;
}

#[diagnostic::do_not_recommend]
impl<C: BurstCode> Levels for C {
    fn count(&self) -> usize {
        1
    }

    fn level(&self, index: usize) -> Option<&dyn BurstCode> {
        (index == 0).then_some(self)
    }
}

impl<C: BurstCode> Levels for Vec<C> {
    fn count(&self) -> usize {
        self.len()
    }

    fn level(&self, index: usize) -> Option<&dyn BurstCode> {
        Some(self.get(index)?)
    }
}

/// One level `C` for each burst size from `Least` to `Most`, none if `Most` is smaller. `C` takes
/// its size as [`Dyn`](crate::Dyn).
///
/// ```
/// use burst_codes::prelude::*;
///
/// let levels = EachSize::<Exact<Dyn>, U3, U8>::new(1024)?;
/// assert_eq!(levels.count(), 6);
/// # Ok::<(), BuildError>(())
/// ```
#[derive(Clone, Debug)]
pub struct EachSize<C, Least, Most> {
    levels: Vec<C>,
    sizes: PhantomData<(Least, Most)>,
}

impl<C: Build, Least: Dim, Most: Dim> Build for EachSize<C, Least, Most> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let mut levels = Vec::new();
        for size in Least::value(params)?..=Most::value(params)? {
            levels.push(C::build(length, &params.clone().with_burst(size))?);
        }
        Ok(Self { levels, sizes: PhantomData })
    }
}

impl<C: BurstCode, Least: Dim, Most: Dim> Levels for EachSize<C, Least, Most> {
    fn count(&self) -> usize {
        self.levels.len()
    }

    fn level(&self, index: usize) -> Option<&dyn BurstCode> {
        self.levels.level(index)
    }
}

/// Makes a tuple of lists a list, whose levels are those of its fields in order.
macro_rules! tuples {
    ($(($($name:ident $field:tt),+))*) => {$(
        impl<$($name: Levels),+> Levels for ($($name,)+) {
            fn count(&self) -> usize {
                0 $(+ self.$field.count())+
            }

            fn level(&self, index: usize) -> Option<&dyn BurstCode> {
                let mut end = 0;
                $(
                    let start = end;
                    end += self.$field.count();
                    if index < end {
                        return self.$field.level(index - start);
                    }
                )+
                None
            }
        }

        impl<$($name: Build),+> Build for ($($name,)+) {
            fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
                Ok(($($name::build(length, params)?,)+))
            }
        }
    )*};
}

tuples! {
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}
