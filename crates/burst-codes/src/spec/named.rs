//! What the catalogue says of a code.

use super::Spec;
use super::catalogue::CATALOGUE;
use super::combinator::Field;
use crate::channel::{BurstChannel, Bursts};
use crate::error::BuildError;
use crate::params::{Build, Model, Params};
use crate::traits::{BoundedDeletionCode, BurstCode, BurstLocator, SingleDeletionCode};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

/// Where in a composition a code can stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Alone, or as a level. The code is a [`BurstCode`].
    Whole,
    /// As the locating row. The code is a [`SingleDeletionCode`].
    Locating,
    /// As a bounded row. The code is a [`BoundedDeletionCode`].
    Bounded,
    /// As the locator of [`Located`](crate::Located). The code is a [`BurstLocator`].
    BurstLocator,
}

/// Something that a code can be given, beside its length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parameter {
    /// The burst size b.
    Burst,
    /// The error model.
    Model,
    /// See [`Params::with_run_limit`].
    RunLimit,
    /// See [`Params::with_window`].
    Window,
    /// See [`Params::with_modulus`].
    Modulus,
    /// See [`Params::with_degree`].
    Degree,
    /// See [`Params::with_failure_probability`].
    Failure,
    /// The number of bursts: see [`Times`](crate::Times).
    Count,
    /// The bits in a symbol: see [`Aligned`](crate::Aligned).
    Symbol,
    /// The bits of checks: see [`Tree`](crate::Tree).
    Redundancy,
}

/// A row code that is also a burst code by itself.
pub(super) trait Standalone: SingleDeletionCode + BurstCode {}

impl<C: SingleDeletionCode + BurstCode> Standalone for C {}

#[diagnostic::do_not_recommend]
impl SingleDeletionCode for Box<dyn Standalone> {
    crate::forward!(self => (**self); SingleDeletionCode);
}

type Maker<T> = fn(usize, &Params) -> Result<Box<T>, BuildError>;

/// From a code's burst size, gives the name of the paper's formula for the code, and the burst size to evaluate the
/// formula at.
type FormulaFor = fn(usize) -> Option<(&'static str, usize)>;

#[derive(Clone, Copy, Debug)]
pub(super) enum Builder {
    Standalone(Maker<dyn Standalone>),
    Locating(Maker<dyn SingleDeletionCode>),
    Bounded(Maker<dyn BoundedDeletionCode>),
    Whole(Maker<dyn BurstCode>),
    BurstLocator(Maker<dyn BurstLocator>),
    /// The name stands for another spec, which depends on the burst size.
    Alias(fn(usize) -> Spec),
    /// The kind has parts, which the second half of its catalogue entry puts together.
    Combinator {
        example: fn() -> Spec,
    },
}

/// How to make a variant from its arguments.
#[derive(Clone, Copy, Debug)]
pub(super) enum Arguments {
    None(fn() -> Spec),
    Burst(fn(usize) -> Spec),
    Redundancy(fn(usize) -> Spec),
    Both(fn(Model, usize) -> Spec),
}

/// A component or a construction that has a name. The command's `--code`, the comparison and the test kit all take
/// their codes from [`all`](Self::all).
///
/// ```
/// use burst_codes::{Model, NamedCode, Parameter, Role, Spec};
///
/// let exact = NamedCode::find("exact").expect("it is Construction 2");
/// assert_eq!(exact.spec(Model::Exact, 4), Spec::Exact(4));
/// assert_eq!(exact.roles(), [Role::Whole]);
/// assert!(exact.parameters().contains(&Parameter::RunLimit));
/// ```
#[derive(Debug)]
pub struct NamedCode {
    name: &'static str,
    description: &'static str,
    type_name: &'static str,
    pub(super) builder: Builder,
    arguments: Arguments,
    models: &'static [Model],
    sizes: RangeInclusive<usize>,
    too_long: Option<fn(usize) -> BuildError>,
    pub(super) settings: &'static [Parameter],
    formula: FormulaFor,
}

macro_rules! entries {
    ($($name:ident: $bound:path => $builder:ident;)*) => {$(
        pub(super) const fn $name<C: $bound + Build + 'static>(name: &'static str, description: &'static str) -> NamedCode {
            NamedCode::new(name, description, Builder::$builder(|length, params| Ok(Box::new(C::build(length, params)?))))
        }
    )*};
}

entries! {
    standalone: Standalone => Standalone;
    locating: SingleDeletionCode => Locating;
    bounded: BoundedDeletionCode => Bounded;
    whole: BurstCode => Whole;
    burst_locator: BurstLocator => BurstLocator;
}

pub(super) const fn alias(
    name: &'static str,
    description: &'static str,
    expand: fn(usize) -> Spec,
) -> NamedCode {
    NamedCode::new(name, description, Builder::Alias(expand))
}

pub(super) const fn combinator(description: &'static str, example: fn() -> Spec) -> NamedCode {
    NamedCode::new("", description, Builder::Combinator { example })
}

/// The methods with which the catalogue's entries are written.
impl NamedCode {
    const fn new(name: &'static str, description: &'static str, builder: Builder) -> Self {
        Self {
            name,
            description,
            type_name: "",
            builder,
            arguments: Arguments::None(|| Spec::Vt),
            models: &[],
            sizes: 1..=1,
            too_long: None,
            settings: &[],
            formula: |_| None,
        }
    }

    /// Sets the error models that the code is made for. The first is the default.
    pub(super) const fn correcting(
        self,
        models: &'static [Model],
        sizes: RangeInclusive<usize>,
    ) -> Self {
        Self { models, sizes, ..self }
    }

    pub(super) const fn refusing_more(self, error: fn(usize) -> BuildError) -> Self {
        Self { too_long: Some(error), ..self }
    }

    /// Sets the settings that the code reads. An alias need not list those that its parts read.
    pub(super) const fn reading(self, settings: &'static [Parameter]) -> Self {
        Self { settings, ..self }
    }

    pub(super) const fn with_formula(self, formula: FormulaFor) -> Self {
        Self { formula, ..self }
    }

    /// `arguments` is `None` for a variant that has parts.
    pub(super) const fn of_variant(
        self,
        type_name: &'static str,
        arguments: Option<Arguments>,
    ) -> Self {
        let arguments = match (arguments, self.builder) {
            (None, Builder::Combinator { example }) => Arguments::None(example),
            (Some(arguments), _) => arguments,
            (None, _) => {
                panic!("a named code has no fields, or `b`, or `model` and `b`, or `redundancy`")
            }
        };
        Self { type_name, arguments, ..self }
    }
}

impl NamedCode {
    /// All named codes. Later releases add more at the end.
    pub fn all() -> impl Iterator<Item = &'static Self> + Clone {
        CATALOGUE.iter().filter(|entry| !matches!(entry.builder, Builder::Combinator { .. }))
    }

    /// The code with this [name](Self::name) or [type name](Self::type_name), in any letter case.
    pub fn find(name: &str) -> Option<&'static Self> {
        Self::all().find(|code| {
            [code.name, code.type_name].iter().any(|own| own.eq_ignore_ascii_case(name))
        })
    }

    /// The code's name on the command line, such as `at-most`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The name of the code's type and of its [`Spec`] variant, such as `AtMost`.
    pub fn type_name(&self) -> &'static str {
        self.type_name
    }

    /// One line on what the code corrects.
    pub fn description(&self) -> &'static str {
        self.description
    }

    /// Where in a composition the code can stand.
    pub fn roles(&self) -> &'static [Role] {
        match self.builder {
            Builder::Standalone(_) => &[Role::Whole, Role::Locating, Role::Bounded],
            Builder::Locating(_) => &[Role::Locating, Role::Bounded],
            Builder::Bounded(_) => &[Role::Bounded],
            Builder::BurstLocator(_) => &[Role::BurstLocator],
            _ => &[Role::Whole],
        }
    }

    /// The error models that the code is made for, the default first. The list may be empty.
    pub fn models(&self) -> &'static [Model] {
        self.models
    }

    /// The burst sizes that the code can be made for. For a code that takes no size, these are the sizes that it
    /// corrects. For a code that takes a redundancy, they are the redundancies.
    pub fn sizes(&self) -> RangeInclusive<usize> {
        self.sizes.clone()
    }

    /// All the parameters that the code can be given.
    pub fn parameters(&self) -> Vec<Parameter> {
        use Parameter::{Burst, Count, Degree, Failure, Modulus, RunLimit, Symbol, Window};
        let own: &[Parameter] = match self.arguments {
            Arguments::None(_) => &[],
            Arguments::Burst(..) => &[Burst],
            Arguments::Redundancy(..) => &[Parameter::Redundancy],
            Arguments::Both(..) => &[Burst, Parameter::Model],
        };
        let largest = self.spec(Model::Exact, *self.sizes.end());
        let settings = [RunLimit, Window, Modulus, Degree, Failure, Count, Symbol].into_iter();
        own.iter().copied().chain(settings.filter(|&setting| largest.reads(setting))).collect()
    }

    /// The code's spec. An argument that is not among the code's [parameters](Self::parameters) is ignored, and an
    /// argument out of range is refused when the spec is built. A code that takes a redundancy gets `burst` as its
    /// redundancy.
    pub fn spec(&self, model: Model, burst: usize) -> Spec {
        match self.arguments {
            Arguments::None(make) => make(),
            Arguments::Burst(make) | Arguments::Redundancy(make) => make(burst),
            Arguments::Both(make) => make(model, burst),
        }
    }

    /// The code's spec for `bursts`, whose size is in bits, inside the wrappers for their number and their symbols.
    /// A code for several single bits is interleaved, with one row for each bit of the burst.
    #[doc(hidden)]
    pub fn spec_for(&self, bursts: Bursts) -> Spec {
        let (size, count, width) = (bursts.size(), bursts.most_bursts(), bursts.symbol_bits());
        let (parameters, spec) = (self.parameters(), self.spec(bursts.model(), size));
        let is_row = size > 1
            && parameters.contains(&Parameter::Count)
            && !parameters.contains(&Parameter::Burst);
        let spec = if is_row {
            Spec::Scattered { row: Box::new(spec), b: size, span: size }
        } else {
            spec
        };
        spec.around(count, width)
    }

    /// Returns `burst` if the code can be made for that size, and an error otherwise.
    pub(super) fn check_size(&self, burst: usize) -> Result<usize, BuildError> {
        match self.too_long.filter(|_| burst > *self.sizes.end()) {
            Some(error) => Err(error(burst)),
            None => BuildError::check_range("the burst size b", burst, self.sizes()),
        }
    }
}

impl Spec {
    /// The model and the burst size of a named code, as far as it takes them.
    pub(super) fn arguments(&self) -> (Option<Model>, Option<usize>) {
        match self.fields()[..] {
            [("b", Field::Size(burst))] => (None, Some(burst)),
            [(_, Field::Model(model)), (_, Field::Size(burst))] => (Some(model), Some(burst)),
            _ => (None, None),
        }
    }

    /// The same code, built for `count` bursts of `symbol_bits`-bit symbols. A wrapper is left out where its
    /// number is 1, or where the spec names these symbols already.
    #[must_use]
    #[doc(hidden)]
    pub fn around(self, count: usize, symbol_bits: usize) -> Self {
        let is_aligned = symbol_bits == 1
            || self.any_part(&|part| matches!(part, Self::Aligned(_, own) if *own == symbol_bits));
        let spec = if count == 1 { self } else { Self::Times(Box::new(self), count) };
        if is_aligned { spec } else { Self::Aligned(Box::new(spec), symbol_bits) }
    }

    /// The same code with seeds, if its name stands for one with the matching encoder.
    #[must_use]
    #[doc(hidden)]
    pub fn with_seeds(self) -> Self {
        match (self.expand(), self) {
            (Some(Self::Matched(code)), _) => *code,
            (_, Self::Aligned(code, bits)) => Self::Aligned(code.with_seeds().into(), bits),
            (_, other) => other,
        }
    }

    /// Whether any part of this spec has a use for `setting`.
    #[doc(hidden)]
    pub fn reads(&self, setting: Parameter) -> bool {
        self.any_part(&|part| part.entry().settings.contains(&setting))
    }

    /// The name of the paper's formula for a named code, and the burst size to evaluate it at.
    /// `burst_lab::bounds::Formula::of` gives the formula itself.
    #[doc(hidden)]
    pub fn formula(&self) -> Option<(&'static str, usize)> {
        match self {
            Self::With(inner, _) => inner.formula(),
            _ => (self.entry().formula)(self.arguments().1.unwrap_or(0)),
        }
    }
}
