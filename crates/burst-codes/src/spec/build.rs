//! Building the family that a spec describes.

use super::Spec;
use super::combinator::{Built, Field, Recipe, boxed};
use super::named::{Builder, NamedCode, Role, Standalone};
use crate::channel::Bursts;
use crate::combinators::{Claiming, Interleaved};
use crate::components::RunLimited;
use crate::encode::Code;
use crate::error::BuildError;
use crate::interleaver::ArrayInterleaver;
use crate::params::{Dyn, Params, Settings};
use crate::traits::{BoundedDeletionCode, BurstCode, BurstLocator, SingleDeletionCode};
use alloc::boxed::Box;
use alloc::format;
use alloc::vec::Vec;
use core::cell::RefCell;

/// The deepest nesting. Building an intersection visits its levels twice, so the time doubles with each level of
/// nesting. No useful composition is more than six deep.
const MAX_DEPTH: usize = 10;

/// The most parts that a spec spells out.
const MAX_PARTS: usize = 1024;

impl Spec {
    /// The family at `length` bits.
    pub fn build(&self, length: usize, params: &Params) -> Result<Box<dyn BurstCode>, BuildError> {
        self.check()?;
        self.check_role(Role::Whole)?;
        self.whole(length, params)
    }

    /// Builds this spec as the locating row of an [`Interleaved`] code whose other rows are not given as a spec.
    #[doc(hidden)]
    pub fn build_locating(
        &self,
        length: usize,
        params: &Params,
    ) -> Result<Box<dyn SingleDeletionCode>, BuildError> {
        self.check().and_then(|_| self.check_role(Role::Locating))?;
        self.locating(length, params)
    }

    /// Builds this spec as a bounded row of an [`Interleaved`] code whose locating row is not given as a spec.
    #[doc(hidden)]
    pub fn build_bounded(
        &self,
        length: usize,
        params: &Params,
    ) -> Result<Box<dyn BoundedDeletionCode>, BuildError> {
        self.check().and_then(|_| self.check_role(Role::Bounded))?;
        self.bounded(length, params)
    }

    /// The code whose sent words have `length` bits, with its fast encoder.
    pub fn code(
        &self,
        length: usize,
        params: &Params,
    ) -> Result<Code<Box<dyn BurstCode>>, BuildError> {
        Code::from_fn(length, params, |length, params| self.build(length, params))
    }

    /// The composition that a named construction stands for, whose own parts are not expanded. It is `None` for any
    /// other spec.
    pub(super) fn expand(&self) -> Option<Self> {
        let (entry, burst) = (self.entry(), self.arguments().1?);
        match entry.builder {
            Builder::Alias(expand) => entry.check_size(burst).ok().map(expand),
            _ => None,
        }
    }

    /// The parts directly inside this spec, each with the role that it must be able to take.
    fn parts(&self) -> Vec<(&Self, Option<Role>)> {
        self.composed().map_or_else(Vec::new, |composed| composed.parts)
    }

    /// The code inside all wrappers such as `Times` and `With`, and the parameters that it is built with
    /// when this spec is built at `length` bits.
    #[doc(hidden)]
    pub fn innermost(&self, length: usize, params: &Params) -> Result<(&Self, Params), BuildError> {
        match (self, self.composed().map(|composed| composed.recipe)) {
            (Self::With(code, settings), _) => code.innermost(length, &params.or(settings)),
            (_, Some(Recipe::Around(code, wrap))) => {
                let given = RefCell::new(params.clone());
                wrap(length, params, &|length, params| {
                    given.replace(params.clone());
                    code.build(length, params)
                })?;
                code.innermost(length, &given.into_inner())
            }
            _ => Ok((self, params.clone())),
        }
    }

    /// Whether `test` holds for this spec or for any of its parts, including the parts of named constructions.
    pub fn any_part(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self)
            || self.expand().is_some_and(|spec| spec.any_part(test))
            || self.parts().iter().any(|(part, _)| part.any_part(test))
    }

    /// Checks sizes and roles. Returns the number of parts.
    pub(super) fn check(&self) -> Result<usize, BuildError> {
        self.check_at(1)
    }

    fn check_at(&self, depth: usize) -> Result<usize, BuildError> {
        BuildError::check_range("the spec's depth", depth, 1..=MAX_DEPTH)?;
        if let Some(check) = self.composed().and_then(|composed| composed.check) {
            check()?;
        }
        if let Some(burst) = self.arguments().1 {
            self.entry().check_size(burst)?;
        }
        self.parts().into_iter().try_fold(1, |count, (part, role)| {
            let count = count + part.check_at(depth + 1)?;
            role.map_or(Ok(()), |role| part.check_role(role))?;
            BuildError::check_range("the spec's number of parts", count, 1..=MAX_PARTS)
        })
    }

    fn can_be(&self, role: Role) -> bool {
        match (self, role) {
            (Self::With(code, _), _) | (Self::RunLimited(code), Role::Whole) => code.can_be(role),
            (Self::RunLimited(_), Role::Locating | Role::Bounded) => true,
            _ => self.entry().roles().contains(&role),
        }
    }

    fn check_role(&self, role: Role) -> Result<(), BuildError> {
        if self.can_be(role) { Ok(()) } else { Err(self.miscast(role)) }
    }

    fn miscast(&self, role: Role) -> BuildError {
        let able = |wanted: Role| {
            let is_new = |code: &&NamedCode| {
                code.roles().first() == Some(&wanted)
                    || wanted == Role::Locating && code.roles().contains(&wanted)
            };
            NamedCode::all().filter(is_new).map(NamedCode::type_name).collect::<Vec<_>>().join(", ")
        };
        BuildError::Invalid(match role {
            Role::Whole if self.can_be(Role::BurstLocator) => {
                format!("{self} only locates a burst: it corrects bursts only inside Located")
            }
            Role::BurstLocator => {
                format!("{self} cannot locate a burst in a whole word, as {} can", able(role))
            }
            Role::Whole => {
                format!("{self} is a row code: it corrects bursts only inside Interleaved")
            }
            Role::Locating => {
                format!("{self} cannot locate a deletion, as {} and RunLimited can", able(role))
            }
            Role::Bounded => {
                format!("{self} cannot be a row, as {} and any locating code can", able(role))
            }
        })
    }

    /// `params`, with the model and the size that this spec gives to a named code.
    fn own(&self, params: &Params) -> Params {
        if let [("redundancy", Field::Size(redundancy))] = self.fields()[..] {
            return params.clone().with_redundancy(redundancy);
        }
        let (model, burst) = self.arguments();
        burst
            .into_iter()
            .fold(model.into_iter().fold(params.clone(), Params::with_model), Params::with_burst)
    }

    pub(super) fn whole(&self, length: usize, params: &Params) -> Built {
        match (self, self.composed().map(|composed| composed.recipe), self.entry().builder) {
            (Self::With(code, settings), ..) => code.whole(length, &params.or(settings)),
            (_, Some(Recipe::FromParts(build)), _) => build(length, params),
            (_, Some(Recipe::Around(code, wrap)), _) => {
                wrap(length, params, &|length, params| code.whole(length, params))
            }
            (.., Builder::Whole(make)) => make(length, &self.own(params)),
            (_, Some(Recipe::ByRole) | None, _) => match self.expand() {
                Some(expanded) => expanded.whole(length, params),
                None => Ok(self.standalone(length, params)?),
            },
        }
    }

    /// Builds a code that can be a row, and is also a burst code by itself.
    fn standalone(
        &self,
        length: usize,
        params: &Params,
    ) -> Result<Box<dyn Standalone>, BuildError> {
        Ok(match (self, self.entry().builder) {
            (Self::RunLimited(code), _) => {
                Box::new(RunLimited::<_>::around(code.standalone(length, params)?, params)?)
            }
            (Self::With(code, settings), _) => code.standalone(length, &params.or(settings))?,
            (_, Builder::Standalone(make)) => make(length, &self.own(params))?,
            _ => return Err(self.miscast(Role::Whole)),
        })
    }

    pub(super) fn locating(
        &self,
        length: usize,
        params: &Params,
    ) -> Result<Box<dyn SingleDeletionCode>, BuildError> {
        Ok(match (self, self.entry().builder) {
            (Self::RunLimited(code), _) => {
                Box::new(RunLimited::<_>::around(code.locating(length, params)?, params)?)
            }
            (Self::With(code, settings), _) => code.locating(length, &params.or(settings))?,
            (_, Builder::Locating(make)) => make(length, &self.own(params))?,
            _ => self.standalone(length, params)?,
        })
    }

    pub(super) fn bounded(
        &self,
        length: usize,
        params: &Params,
    ) -> Result<Box<dyn BoundedDeletionCode>, BuildError> {
        Ok(match (self, self.entry().builder) {
            (Self::With(code, settings), _) => code.bounded(length, &params.or(settings))?,
            (_, Builder::Bounded(make)) => make(length, &self.own(params))?,
            _ => Box::new(self.locating(length, params)?),
        })
    }

    pub(super) fn burst_locator(
        &self,
        length: usize,
        params: &Params,
    ) -> Result<Box<dyn BurstLocator>, BuildError> {
        match (self, self.entry().builder) {
            (Self::With(code, settings), _) => code.burst_locator(length, &params.or(settings)),
            (_, Builder::BurstLocator(make)) => make(length, params),
            _ => Err(self.miscast(Role::BurstLocator)),
        }
    }

    /// The first row, the other rows and their number, if this is an `Interleaved` code that `Claiming` can take.
    pub(super) fn claimable_rows(&self) -> Result<(Self, Self, usize), BuildError> {
        let is_code = |row: &Self| row.can_be(Role::Whole) && row.can_be(Role::Locating);
        match self.expand().unwrap_or_else(|| self.clone()) {
            Self::Interleaved { first, rest, b, pivot: 0 } if is_code(&first) && is_code(&rest) => {
                Ok((*first, *rest, b))
            }
            _ => Err(BuildError::Invalid(format!(
                "Claiming takes an Interleaved code whose rows are codes by themselves, such as Interleaved<C21, C21, U2>, and not {self}"
            ))),
        }
    }

    pub(super) fn claiming(&self, length: usize, params: &Params, bursts: Bursts) -> Built {
        let (first, rest, rows) = self.claimable_rows()?;
        boxed(Claiming::<_>::from_fn(length, params, bursts, |length, params| {
            Interleaved::<_, _, Dyn>::from_fn(
                length,
                &params.clone().with_burst(rows),
                ArrayInterleaver,
                |length, params| first.standalone(length, params),
                |length, params| rest.standalone(length, params),
            )
        }))
    }

    /// This composition with `settings`, which override any inside it.
    #[must_use]
    pub fn with(self, settings: Settings) -> Self {
        if settings == Settings::default() { self } else { Self::With(Box::new(self), settings) }
    }
}
