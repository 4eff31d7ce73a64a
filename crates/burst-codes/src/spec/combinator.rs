//! What the catalogue says of a combinator.

use super::Spec;
use super::catalogue::CATALOGUE;
use super::named::{Builder, NamedCode, Role};
use crate::error::BuildError;
use crate::params::{Model, Params, Settings};
use crate::traits::BurstCode;
use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

/// A kind of [`Spec`] that is made of other specs. [`NamedCode`] lists the kinds that are not.
///
/// ```
/// use burst_codes::{Combinator, Spec};
///
/// let times = Combinator::all().find(|found| found.type_name() == "Times").expect("it is built in");
/// assert_eq!(times.example().to_string(), "Times<Helberg, U2>");
/// assert!(Combinator::of(&times.example()).is_some() && Combinator::of(&Spec::Vt).is_none());
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Combinator {
    entry: &'static NamedCode,
    example: fn() -> Spec,
}

impl Combinator {
    fn in_entry(entry: &'static NamedCode) -> Option<Self> {
        let Builder::Combinator { example } = entry.builder else { return None };
        Some(Self { entry, example })
    }

    /// All combinators. Later releases add more at the end.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        CATALOGUE.iter().filter_map(Self::in_entry)
    }

    /// The outermost combinator of `spec`, unless that is a named code.
    pub fn of(spec: &Spec) -> Option<Self> {
        Self::in_entry(spec.entry())
    }

    /// The name of the combinator's type and of its [`Spec`] variant, such as `Interleaved`.
    pub fn type_name(self) -> &'static str {
        self.entry.type_name()
    }

    /// One line on what the combinator makes.
    pub fn description(self) -> &'static str {
        self.entry.description()
    }

    /// A small code that is made with the combinator.
    pub fn example(self) -> Spec {
        (self.example)()
    }
}

/// The value of one field of a spec.
#[derive(Clone, Copy)]
pub(super) enum Field<'a> {
    Part(&'a Spec),
    Parts(&'a [Spec]),
    Size(usize),
    Model(Model),
    /// The t and s of `Replacing`.
    Replacing(usize, usize),
    Settings,
}

macro_rules! fields {
    ($($value:tt: $ty:ty => $field:expr,)*) => {$(
        impl<'a> From<&'a $ty> for Field<'a> {
            fn from($value: &'a $ty) -> Self {
                $field
            }
        }
    )*};
}

fields! {
    part: Box<Spec> => Self::Part(part),
    parts: Vec<Spec> => Self::Parts(parts),
    size: usize => Self::Size(*size),
    model: Model => Self::Model(*model),
    sizes: (usize, usize) => Self::Replacing(sizes.0, sizes.1),
    _: Settings => Self::Settings,
}

pub(super) type Built = Result<Box<dyn BurstCode>, BuildError>;

pub(super) type Build<'a> = dyn Fn(usize, &Params) -> Built + 'a;

type Wrap<'a> = dyn Fn(usize, &Params, &Build<'_>) -> Built + 'a;

/// How a combinator becomes a family.
pub(super) enum Recipe<'a> {
    /// The combinator builds its own parts.
    FromParts(Box<Build<'a>>),
    /// The combinator wraps this one part, and is given a function that builds the part.
    Around(&'a Spec, Box<Wrap<'a>>),
    /// The combinator can be a row too, so `build.rs` has a case for it in each role.
    ByRole,
}

/// A combinator with the values of its fields, as one spec has them.
pub(super) struct Composed<'a> {
    /// The parts directly inside, each with the role that it must be able to take.
    pub(super) parts: Vec<(&'a Spec, Option<Role>)>,
    /// Checks the sizes that do not depend on the length.
    pub(super) check: Option<Box<dyn Fn() -> Result<usize, BuildError> + 'a>>,
    pub(super) recipe: Recipe<'a>,
}

impl<'a> Composed<'a> {
    pub(super) fn checking(self, check: impl Fn() -> Result<usize, BuildError> + 'a) -> Self {
        Self { check: Some(Box::new(check)), ..self }
    }
}

pub(super) fn composed<'a>(
    parts: impl IntoIterator<Item = (&'a Spec, Role)>,
    build: impl Fn(usize, &Params) -> Built + 'a,
) -> Composed<'a> {
    let parts = parts.into_iter().map(|(part, role)| (part, Some(role))).collect();
    Composed { parts, check: None, recipe: Recipe::FromParts(Box::new(build)) }
}

pub(super) fn wrapper<'a>(
    code: &'a Spec,
    wrap: impl Fn(usize, &Params, &Build<'_>) -> Built + 'a,
) -> Composed<'a> {
    let recipe = Recipe::Around(code, Box::new(wrap));
    Composed { parts: vec![(code, Some(Role::Whole))], check: None, recipe }
}

pub(super) fn row_wrapper(code: &Spec, role: Option<Role>) -> Composed<'_> {
    Composed { parts: vec![(code, role)], check: None, recipe: Recipe::ByRole }
}

pub(super) fn boxed(built: Result<impl BurstCode + 'static, BuildError>) -> Built {
    Ok(Box::new(built?))
}
