//! The error models as types.

use super::Bursts;
use crate::error::BuildError;
use crate::params::{Dim, Dyn, Model, Params};
use core::fmt::Debug;
use core::marker::PhantomData;

/// A [`Model`] and burst size as a type: [`Exactly`], [`UpTo`], [`Within`], [`AnyEdit`],
/// [`Replacing`], or [`Dyn`] to take both from the [`Params`].
#[diagnostic::on_unimplemented(
    message = "a CRC or searched code takes an error model: `Exactly<B>`, `UpTo<B>`, `Within<B>`, \
               `AnyEdit<B>`, `Replacing<T, S>` or `Dyn`",
    label = "this has something else in the model's place",
    note = "`Exact<B>`, `AtMost<B>` and `NonConsecutive<B>` are the paper's codes; \
            their models are `Exactly<B>`, `UpTo<B>` and `Within<B>`"
)]
pub trait ErrorModel: Clone + Debug + Send + Sync + 'static {
    /// The channel. The library's models take the number of bursts and the size of a symbol from
    /// `params`.
    fn bursts(params: &Params) -> Result<Bursts, BuildError>;
}

impl ErrorModel for Dyn {
    fn bursts(params: &Params) -> Result<Bursts, BuildError> {
        let model = params.model().ok_or(BuildError::Missing("the error model"))?;
        Bursts::new(model, Dyn::value(params)?)?.under(params)
    }
}

/// Declares a type for each of these variants of [`Model`].
macro_rules! model_types {
    ($($name:ident => $model:ident),*) => {$(
        #[doc = concat!("[`Model::", stringify!($model), "`] with bursts of size `B`, as a type.")]
        #[derive(Clone, Copy, Debug)]
        pub struct $name<B>(PhantomData<B>);

        impl<B: Dim> ErrorModel for $name<B> {
            fn bursts(params: &Params) -> Result<Bursts, BuildError> {
                Bursts::new(Model::$model, B::value(params)?)?.under(params)
            }
        }
    )*};
}

model_types!(Exactly => Exact, UpTo => AtMost, Within => NonConsecutive, AnyEdit => Window);

/// The (t, s)-burst as a type: any `S` bits in place of `T` neighbouring bits, or any `T` in place
/// of `S`. `T` is the larger. [`Claiming`](crate::Claiming) has rows of [`C21`](crate::C21) correct
/// it.
///
/// ```
/// use burst_codes::{ErrorModel, Replacing, prelude::*};
///
/// let bursts = Replacing::<U3, U1>::bursts(&Params::new())?;
/// assert!(bursts.contains(&parse_word("00 000 00")?, &parse_word("00 1 00")?));
/// assert_eq!(bursts, Bursts::replacing(3, 1)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Replacing<T, S>(PhantomData<(T, S)>);

impl<T: Dim, S: Dim> ErrorModel for Replacing<T, S> {
    fn bursts(params: &Params) -> Result<Bursts, BuildError> {
        Bursts::replacing(T::value(params)?, S::value(params)?)?.under(params)
    }
}
