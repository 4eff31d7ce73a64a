//! The four error models, as channels and as types.

use super::kinds::{Counts, check_span};
use super::{BurstChannel, Shape};
use crate::error::BuildError;
use crate::params::{Dim, Dyn, Model, Params};
use core::fmt::{self, Debug};
use core::marker::PhantomData;

/// The channel of a [`Model`], with deletions and insertions alike.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let edits = Bursts::new(Model::Window, 4)?;
/// assert!(edits.contains(&parse_word("00 0110 11")?, &parse_word("00 101 11")?));
/// assert!(edits.contains(&parse_word("00 0110 11")?, &parse_word("00 1111 11")?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bursts {
    model: Model,
    size: usize,
}

impl Bursts {
    pub(crate) const SINGLE: Self = Self { model: Model::Exact, size: 1 };
    pub(crate) const ONE_OR_TWO: Self = Self { model: Model::AtMost, size: 2 };

    /// The bursts of `model` with b = `size`.
    pub fn new(model: Model, size: usize) -> Result<Self, BuildError> {
        Ok(Self { model, size: check_span(size)? })
    }

    /// The model.
    pub fn model(self) -> Model {
        self.model
    }

    /// The burst size b.
    pub fn size(self) -> usize {
        self.size
    }

    /// The model whose shapes `channel` has, if there is one. Where two models coincide, as at
    /// b = 1, it is the earlier in [`Model`].
    pub fn of(channel: &dyn BurstChannel) -> Option<Self> {
        let shapes = channel.shapes();
        let size = Some(channel.span()).filter(|&span| span > 0)?;
        [Model::Exact, Model::AtMost, Model::NonConsecutive, Model::Window]
            .map(|model| Self { model, size })
            .into_iter()
            .find(|bursts| bursts.shapes() == shapes)
    }
}

impl BurstChannel for Bursts {
    #[inline]
    fn shape(&self, change: isize) -> Option<Shape> {
        let size = self.size;
        match self.model {
            Model::Exact => Counts { least: size, most: size, span: None }.shape(change),
            Model::AtMost => Counts { least: 1, most: size, span: None }.shape(change),
            Model::NonConsecutive => {
                Counts { least: 1, most: size, span: Some(size) }.shape(change)
            }
            Model::Window => {
                let short = size.checked_sub(change.unsigned_abs())?;
                let (removed, inserted) = if change < 0 { (size, short) } else { (short, size) };
                Some(Shape { removed, inserted, pure: short == 0 })
            }
        }
    }
}

impl fmt::Display for Bursts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = self.size;
        match self.model {
            Model::Window if size == 1 => write!(f, "one lost, added or flipped bit"),
            Model::Window => write!(f, "any edit within {size} neighbouring bits"),
            _ if size == 1 => write!(f, "one lost or added bit"),
            Model::Exact => write!(f, "a burst of exactly {size} lost or added bits"),
            Model::AtMost => write!(f, "a burst of 1 to {size} lost or added bits"),
            Model::NonConsecutive => {
                write!(f, "any lost bits, or any added bits, within {size} neighbours")
            }
        }
    }
}

/// A [`Model`] and burst size as a type: [`Exactly`], [`UpTo`], [`Within`], [`AnyEdit`], or [`Dyn`]
/// to take both from the [`Params`].
#[diagnostic::on_unimplemented(
    message = "a CRC or searched code takes an error model: `Exactly<B>`, `UpTo<B>`, `Within<B>`, `AnyEdit<B>` or `Dyn`",
    label = "this has something else in the model's place",
    note = "`Exact<B>`, `AtMost<B>` and `NonConsecutive<B>` are the paper's codes; their models are `Exactly<B>`, `UpTo<B>` and `Within<B>`"
)]
pub trait ErrorModel: Clone + Debug + Send + Sync + 'static {
    /// The channel.
    fn bursts(params: &Params) -> Result<Bursts, BuildError>;
}

impl ErrorModel for Dyn {
    fn bursts(params: &Params) -> Result<Bursts, BuildError> {
        Bursts::new(
            params.model().ok_or(BuildError::Missing("the error model"))?,
            Dyn::value(params)?,
        )
    }
}

macro_rules! model_types {
    ($($name:ident => $model:ident),*) => {$(
        #[doc = concat!("[`Model::", stringify!($model), "`] with bursts of size `B`, as a type.")]
        #[derive(Clone, Copy, Debug)]
        pub struct $name<B>(PhantomData<B>);

        impl<B: Dim> ErrorModel for $name<B> {
            fn bursts(params: &Params) -> Result<Bursts, BuildError> {
                Bursts::new(Model::$model, B::value(params)?)
            }
        }
    )*};
}

model_types!(Exactly => Exact, UpTo => AtMost, Within => NonConsecutive, AnyEdit => Window);
