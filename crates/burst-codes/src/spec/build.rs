//! From a spec to the combinators.

use super::Spec;
use crate::combinators::{DistinctColumns, Interleaved, LevelIntersection, Scattered};
use crate::components::{
    Alternating, C21, Certified, Crc, Levenshtein, RunLimited, Svt, TwoPosition, Vt,
};
use crate::encode::Code;
use crate::error::BuildError;
use crate::interleaver::Pivot;
use crate::params::dim::check_burst;
use crate::params::{Build, Dyn, Model, Params, Settings};
use crate::traits::{BoundedDeletionCode, BurstCode, SingleDeletionCode};
use alloc::boxed::Box;
use alloc::vec::Vec;
use alloc::{format, vec};

/// The deepest nesting. Building an intersection visits its levels twice, so the depth has to be
/// small; no useful composition passes six.
const MAX_DEPTH: usize = 10;

/// The most parts that a spec spells out.
const MAX_PARTS: usize = 1024;

/// What a part is asked to be.
#[derive(Clone, Copy)]
enum Role {
    Whole,
    Locating,
    Bounded,
}

impl Spec {
    /// The family at `length` bits.
    pub fn build(&self, length: usize, params: &Params) -> Result<Box<dyn BurstCode>, BuildError> {
        self.check()?;
        self.check_role(Role::Whole)?;
        self.whole(length, params)
    }

    /// The code whose sent words have `length` bits, with its fast encoder.
    pub fn code(
        &self,
        length: usize,
        params: &Params,
    ) -> Result<Code<Box<dyn BurstCode>>, BuildError> {
        Code::from_fn(length, params, |length, params| self.build(length, params))
    }

    /// What a named construction stands for, one step down, or `None` for anything else.
    pub(super) fn expand(&self) -> Option<Self> {
        let interleaved = |first, rest, b| Self::Interleaved {
            first: Box::new(first),
            rest: Box::new(rest),
            b,
            pivot: 0,
        };
        let scattered = |b, span| Self::Scattered { row: Box::new(Self::C21), b, span };
        let up_to = |b: usize, level: fn(usize) -> Self| {
            Self::LevelIntersection(
                [Self::Levenshtein]
                    .into_iter()
                    .chain((3..=b.min(crate::params::MAX_BURST)).map(level))
                    .collect(),
            )
        };
        Some(match *self {
            Self::Exact(b) => interleaved(Self::RunLimited(Box::new(Self::Vt)), Self::Svt, b),
            Self::Cheng1(b) => interleaved(Self::Vt, Self::Vt, b),
            Self::Cheng2(b) => interleaved(Self::Alternating, Self::TwoPosition, b),
            Self::Cheng3(b) => Self::DistinctColumns {
                first: Box::new(Self::Vt),
                rest: Box::new(Self::TwoPosition),
                b,
            },
            Self::AtMost(b) => up_to(b, Self::Exact),
            Self::AtMostBaseline(b) => up_to(b, Self::Cheng1),
            Self::NonConsecutive(1) => Self::Vt,
            Self::NonConsecutive(2) => Self::Levenshtein,
            Self::NonConsecutive(3) => {
                Self::LevelIntersection(vec![Self::Vt, scattered(2, 3), Self::Exact(3)])
            }
            Self::NonConsecutive(4) => Self::LevelIntersection(vec![
                Self::Vt,
                scattered(2, 4),
                scattered(3, 4),
                Self::Exact(4),
            ]),
            _ => return None,
        })
    }

    /// The parts directly inside, each with what it has to be.
    fn parts(&self) -> Vec<(&Self, Option<Role>)> {
        match self {
            Self::RunLimited(code) => vec![(code, Some(Role::Locating))],
            Self::Interleaved { first, rest, .. } | Self::DistinctColumns { first, rest, .. } => {
                vec![(first, Some(Role::Locating)), (rest, Some(Role::Bounded))]
            }
            Self::Scattered { row, .. } => vec![(row, Some(Role::Whole))],
            Self::LevelIntersection(levels) => {
                levels.iter().map(|level| (level, Some(Role::Whole))).collect()
            }
            Self::With(code, _) => vec![(code, None)],
            _ => Vec::new(),
        }
    }

    /// Whether `test` holds for it or for any part, those of named constructions included.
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
        match *self {
            Self::NonConsecutive(b) if b > 4 => return Err(BuildError::NonConsecutiveTooLong(b)),
            Self::Interleaved { b, pivot, .. } => {
                BuildError::check_range("the pivot", pivot, 0..=check_burst(b)? - 1)?
            }
            Self::Scattered { b, span, .. } => BuildError::check_range(
                "the span",
                span,
                check_burst(b)?..=crate::params::MAX_BURST,
            )?,
            Self::DistinctColumns { b, .. } | Self::Cheng3(b) => {
                BuildError::check_range("the burst size b", b, 2..=crate::params::MAX_BURST)?
            }
            Self::Crc { b, .. }
            | Self::Certified { b, .. }
            | Self::Exact(b)
            | Self::Cheng1(b)
            | Self::Cheng2(b)
            | Self::AtMost(b)
            | Self::AtMostBaseline(b)
            | Self::NonConsecutive(b) => check_burst(b)?,
            Self::LevelIntersection(ref levels) => BuildError::check_range(
                "the number of levels",
                levels.len(),
                1..=crate::params::MAX_BURST,
            )?,
            _ => 0,
        };
        // A row of `Scattered` is built once for each row, so nesting there would multiply.
        if let Self::Scattered { row, .. } = self
            && row.any_part(&|part| {
                matches!(part, Self::Scattered { .. } | Self::LevelIntersection(_))
            })
        {
            return Err(BuildError::Invalid(format!(
                "{row} has levels or scattered rows, so it cannot be a scattered row"
            )));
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
            (Self::Vt | Self::Levenshtein | Self::C21, _) => true,
            (Self::Svt | Self::TwoPosition, role) => matches!(role, Role::Bounded),
            (Self::Alternating | Self::RunLimited(_), role) => !matches!(role, Role::Whole),
            (_, role) => matches!(role, Role::Whole),
        }
    }

    fn check_role(&self, role: Role) -> Result<(), BuildError> {
        if self.can_be(role) { Ok(()) } else { Err(self.miscast(role)) }
    }

    fn miscast(&self, role: Role) -> BuildError {
        BuildError::Invalid(match role {
            Role::Whole => {
                format!("{self} is a row code: it corrects bursts only inside Interleaved")
            }
            Role::Locating => format!(
                "{self} cannot locate a deletion, as Vt, Levenshtein, C21, Alternating and RunLimited can"
            ),
            Role::Bounded => {
                format!("{self} cannot be a row, as Svt, TwoPosition and any locating code can")
            }
        })
    }

    fn whole(&self, length: usize, params: &Params) -> Result<Box<dyn BurstCode>, BuildError> {
        let sized = |b: usize| params.clone().with_burst(b);
        let modelled = |model: Model, b| sized(b).with_model(model);
        Ok(match self {
            Self::Vt | Self::Levenshtein | Self::C21 | Self::RunLimited(_) => {
                self.standalone(length, params)?
            }
            Self::Interleaved { first, rest, b, pivot } => {
                Box::new(Interleaved::<_, _, Dyn, _>::from_fn(
                    length,
                    &sized(*b),
                    Pivot::at(*pivot..pivot + 1),
                    |length, params| first.locating(length, params),
                    |length, params| rest.bounded(length, params),
                )?)
            }
            Self::DistinctColumns { first, rest, b } => {
                Box::new(DistinctColumns::<_, _, Dyn>::from_fn(
                    length,
                    &sized(*b),
                    |length, params| first.locating(length, params),
                    |length, params| rest.bounded(length, params),
                )?)
            }
            Self::Scattered { row, b, span } => Box::new(Scattered::<_, Dyn>::from_fn(
                length,
                &sized(*b),
                *span,
                |length, params| row.whole(length, params),
            )?),
            Self::LevelIntersection(levels) => {
                Box::new(LevelIntersection::from_fn(length, params, |length, params| {
                    levels
                        .iter()
                        .map(|level| level.whole(length, params))
                        .collect::<Result<Vec<_>, _>>()
                })?)
            }
            Self::Crc { model, b } => Box::new(Crc::<Dyn>::build(length, &modelled(*model, *b))?),
            Self::Certified { model, b } => {
                Box::new(Certified::<Dyn>::build(length, &modelled(*model, *b))?)
            }
            Self::With(code, settings) => code.whole(length, &params.or(settings))?,
            _ => self.expand().ok_or_else(|| self.miscast(Role::Whole))?.whole(length, params)?,
        })
    }

    /// A row code that is also a burst code by itself.
    fn standalone(
        &self,
        length: usize,
        params: &Params,
    ) -> Result<Box<dyn Standalone>, BuildError> {
        Ok(match self {
            Self::Vt => Box::new(Vt::build(length, params)?),
            Self::Levenshtein => Box::new(Levenshtein::build(length, params)?),
            Self::C21 => Box::new(C21::build(length, params)?),
            Self::RunLimited(code) => {
                Box::new(RunLimited::<_>::around(code.standalone(length, params)?, params)?)
            }
            Self::With(code, settings) => code.standalone(length, &params.or(settings))?,
            _ => return Err(self.miscast(Role::Whole)),
        })
    }

    fn locating(
        &self,
        length: usize,
        params: &Params,
    ) -> Result<Box<dyn SingleDeletionCode>, BuildError> {
        Ok(match self {
            Self::Alternating => Box::new(Alternating::build(length, params)?),
            Self::RunLimited(code) => {
                Box::new(RunLimited::<_>::around(code.locating(length, params)?, params)?)
            }
            Self::With(code, settings) => code.locating(length, &params.or(settings))?,
            _ => self.standalone(length, params)?,
        })
    }

    fn bounded(
        &self,
        length: usize,
        params: &Params,
    ) -> Result<Box<dyn BoundedDeletionCode>, BuildError> {
        Ok(match self {
            Self::Svt => Box::new(Svt::build(length, params)?),
            Self::TwoPosition => Box::new(TwoPosition::build(length, params)?),
            Self::With(code, settings) => code.bounded(length, &params.or(settings))?,
            _ => Box::new(self.locating(length, params)?),
        })
    }

    /// This composition with `settings`, which override any inside it.
    #[must_use]
    pub fn with(self, settings: Settings) -> Self {
        if settings == Settings::default() { self } else { Self::With(Box::new(self), settings) }
    }
}

trait Standalone: SingleDeletionCode + BurstCode {}

impl<C: SingleDeletionCode + BurstCode> Standalone for C {}

#[diagnostic::do_not_recommend]
impl SingleDeletionCode for Box<dyn Standalone> {
    crate::forward!(self => (**self); SingleDeletionCode);
}
