//! What is known of a named code without building it.

use super::roles::{Parameter, Role};
use super::variants::Spec;
use crate::channel::{BurstChannel, Bursts};
use crate::error::BuildError;
use crate::params::{Build, Model, Params};
use crate::traits::{BoundedDeletionCode, BurstCode, BurstLocator, SingleDeletionCode};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

/// A row code that is also a burst code by itself.
pub(super) trait Standalone: SingleDeletionCode + BurstCode {}

impl<C: SingleDeletionCode + BurstCode> Standalone for C {}

#[diagnostic::do_not_recommend]
impl SingleDeletionCode for Box<dyn Standalone> {
    crate::forward!(self => (**self); SingleDeletionCode);
}

type Maker<T> = fn(usize, &Params) -> Result<Box<T>, BuildError>;

/// From a code's burst size, gives the name of the paper's formula for the code, and the burst size
/// to evaluate the formula at.
type FormulaFor = fn(usize) -> Option<(&'static str, usize)>;

/// How a named code becomes a family. The variant decides the code's roles.
#[derive(Clone, Copy, Debug)]
pub(super) enum Builder {
    Standalone(Maker<dyn Standalone>),
    Locating(Maker<dyn SingleDeletionCode>),
    Bounded(Maker<dyn BoundedDeletionCode>),
    Whole(Maker<dyn BurstCode>),
    BurstLocator(Maker<dyn BurstLocator>),
    /// The name stands for another spec, which depends on the burst size.
    Alias(fn(usize) -> Spec),
}

impl Builder {
    pub(super) const fn standalone<C: Standalone + Build + 'static>() -> Self {
        Self::Standalone(|length, params| Ok(Box::new(C::build(length, params)?)))
    }

    pub(super) const fn locating<C: SingleDeletionCode + Build + 'static>() -> Self {
        Self::Locating(|length, params| Ok(Box::new(C::build(length, params)?)))
    }

    pub(super) const fn bounded<C: BoundedDeletionCode + Build + 'static>() -> Self {
        Self::Bounded(|length, params| Ok(Box::new(C::build(length, params)?)))
    }

    pub(super) const fn whole<C: BurstCode + Build + 'static>() -> Self {
        Self::Whole(|length, params| Ok(Box::new(C::build(length, params)?)))
    }

    pub(super) const fn burst_locator<C: BurstLocator + Build + 'static>() -> Self {
        Self::BurstLocator(|length, params| Ok(Box::new(C::build(length, params)?)))
    }
}

/// A named code's variant of [`Spec`], as a function of the arguments that the code takes.
#[derive(Clone, Copy, Debug)]
pub(super) enum Variant {
    Plain(fn() -> Spec),
    WithBurst(fn(usize) -> Spec),
    WithRedundancy(fn(usize) -> Spec),
    WithModelAndBurst(fn(Model, usize) -> Spec),
}

/// A component or a construction that has a name. The command's `--code`, the comparison and the
/// test kit all take their codes from [`all`](Self::all).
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
    pub(super) name: &'static str,
    pub(super) type_name: &'static str,
    pub(super) description: &'static str,
    pub(super) variant: Variant,
    pub(super) builder: Builder,
    /// The error models that the code is made for. The first is the default.
    pub(super) models: &'static [Model],
    pub(super) sizes: RangeInclusive<usize>,
    /// Whether its burst size counts symbols, as the rows of an array of symbols do, and not bits.
    pub(super) counts_symbols: bool,
    /// The error for a burst size above `sizes`, if the code has one of its own.
    pub(super) too_long: Option<fn(usize) -> BuildError>,
    /// The settings that the code reads. An alias need not list those that its parts read.
    pub(super) settings: &'static [Parameter],
    pub(super) formula: FormulaFor,
}

impl NamedCode {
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
            Builder::Whole(_) | Builder::Alias(_) => &[Role::Whole],
        }
    }

    /// The error models that the code is made for, the default first. The list may be empty.
    pub fn models(&self) -> &'static [Model] {
        self.models
    }

    /// The burst sizes that the code can be made for. For a code that takes no size, these are the
    /// sizes that it corrects. For a code that takes a redundancy, they are the redundancies.
    pub fn sizes(&self) -> RangeInclusive<usize> {
        self.sizes.clone()
    }

    /// All the parameters that the code can be given.
    pub fn parameters(&self) -> Vec<Parameter> {
        use Parameter::{Burst, Count, Degree, Failure, Modulus, RunLimit, Symbol, Window};
        let arguments: &[Parameter] = match self.variant {
            Variant::Plain(_) => &[],
            Variant::WithBurst(_) => &[Burst],
            Variant::WithRedundancy(_) => &[Parameter::Redundancy],
            Variant::WithModelAndBurst(_) => &[Burst, Parameter::Model],
        };
        // A construction for a small burst may lack some of its parts, so the largest is asked.
        let largest = self.spec(Model::Exact, *self.sizes.end());
        let settings = [RunLimit, Window, Modulus, Degree, Failure, Count, Symbol];
        let read = settings.into_iter().filter(|&setting| largest.reads(setting));
        arguments.iter().copied().chain(read).collect()
    }

    /// The code's spec. An argument that is not among the code's [parameters](Self::parameters) is
    /// ignored, and an argument out of range is refused when the spec is built. A code that takes a
    /// redundancy gets `burst` as its redundancy.
    pub fn spec(&self, model: Model, burst: usize) -> Spec {
        match self.variant {
            Variant::Plain(make) => make(),
            Variant::WithBurst(make) | Variant::WithRedundancy(make) => make(burst),
            Variant::WithModelAndBurst(make) => make(model, burst),
        }
    }

    /// The code's spec for `bursts`, whose size is in bits, inside the wrappers for their number
    /// and their symbols. A code for several single bits is interleaved, with one row for each bit
    /// of the burst.
    #[doc(hidden)]
    pub fn spec_for(&self, bursts: Bursts) -> Spec {
        let alphabet_size = bursts.alphabet_size();
        let mut size = bursts.size();
        if self.counts_symbols {
            size = alphabet_size.symbols_in(size);
        }
        let parameters = self.parameters();
        let is_for_single_bits =
            parameters.contains(&Parameter::Count) && !parameters.contains(&Parameter::Burst);
        let mut spec = self.spec(bursts.model(), size);
        if is_for_single_bits && size > 1 {
            spec = Spec::Scattered { row: Box::new(spec), b: size, span: size };
        }
        spec.around(bursts.most_bursts(), 1).over(alphabet_size)
    }

    /// Refuses a burst size that the code cannot be made for.
    pub(super) fn check_size(&self, burst: usize) -> Result<(), BuildError> {
        if let Some(error) = self.too_long
            && burst > *self.sizes.end()
        {
            return Err(error(burst));
        }
        BuildError::check_range("the burst size b", burst, self.sizes())?;
        Ok(())
    }
}
