//! The combinators that a spec can name: what is known of each, and how each is built.
//!
//! A combinator has a row in [`COMBINATORS`], and a case in [`Spec::wrap`] or [`Spec::compose`].

use super::codes::{interleaved, located, up_to, without_rivals};
use super::roles::Parameter;
use super::variants::Spec;
use crate::alphabet_size::AlphabetSize;
use crate::combinators::{
    Aligned, DistinctColumns, GcShare, Interleaved, LevelIntersection, Located, Matched, MaxRun,
    OverAlphabet, Scattered, WithoutRivals, built_for,
};
use crate::error::BuildError;
use crate::interleaver::Pivot;
use crate::params::{Dyn, Model, Params, Settings};
use crate::traits::BurstCode;
use alloc::boxed::Box;
use alloc::vec::Vec;

/// A kind of [`Spec`] that is made of other specs. [`NamedCode`](crate::NamedCode) lists the kinds
/// that are not.
///
/// ```
/// use burst_codes::{Combinator, Spec};
///
/// let times = Combinator::all().find(|found| found.type_name() == "Times");
/// let example = times.expect("it is built in").example();
/// assert_eq!(example.to_string(), "Times<Helberg, U2>");
/// assert!(Combinator::of(&example).is_some());
/// assert!(Combinator::of(&Spec::Vt).is_none());
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Combinator {
    type_name: &'static str,
    description: &'static str,
    example: fn() -> Spec,
    /// The settings that the combinator reads itself.
    pub(super) settings: &'static [Parameter],
}

impl Combinator {
    /// All combinators. Later releases add more at the end.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        COMBINATORS.iter().copied()
    }

    /// The outermost combinator of `spec`, unless that is a named code.
    pub fn of(spec: &Spec) -> Option<Self> {
        let type_name = spec.outline().type_name;
        Self::all().find(|combinator| combinator.type_name == type_name)
    }

    /// The name of the combinator's type and of its [`Spec`] variant, such as `Interleaved`.
    pub fn type_name(self) -> &'static str {
        self.type_name
    }

    /// One line on what the combinator makes.
    pub fn description(self) -> &'static str {
        self.description
    }

    /// A small code that is made with the combinator.
    pub fn example(self) -> Spec {
        (self.example)()
    }
}

pub(super) type Built = Result<Box<dyn BurstCode>, BuildError>;

pub(super) fn boxed(built: Result<impl BurstCode + 'static, BuildError>) -> Built {
    Ok(Box::new(built?))
}

impl Spec {
    /// Builds this wrapper around the family that `inside` makes. A *wrapper* is a combinator whose
    /// outline has a `Wrapped` code.
    pub(super) fn wrap(
        &self,
        length: usize,
        params: &Params,
        inside: impl FnOnce(usize, &Params) -> Built,
    ) -> Built {
        match *self {
            Self::Times(_, count) => built_for(count, params, |params| inside(length, params)),
            Self::Aligned(_, bits) => boxed(Aligned::from_fn(length, params, bits, inside)),
            Self::OverAlphabet(_, q) => {
                boxed(OverAlphabet::from_fn(length, params, AlphabetSize::new(q)?, inside))
            }
            Self::MaxRun(_, most) => boxed(MaxRun::from_fn(length, params, most, inside)),
            Self::GcShare(_, least, most) => {
                boxed(GcShare::from_fn(length, params, least..=most, inside))
            }
            Self::Matched(_) => boxed(Matched::from_fn(length, params, inside)),
            Self::WithoutRivals(_) => boxed(WithoutRivals::from_fn(length, params, inside)),
            _ => unreachable!("{self} has no case as a wrapper"),
        }
    }

    /// Builds a combinator that is no wrapper, with each part in its role.
    pub(super) fn compose(&self, length: usize, params: &Params) -> Built {
        match self {
            Self::RunLimited(_) => Ok(self.standalone(length, params)?),
            Self::Interleaved { first, rest, b, pivot } => {
                boxed(Interleaved::<_, _, Dyn, _>::from_fn(
                    length,
                    &params.clone().with_burst(*b),
                    Pivot::at(*pivot..*pivot + 1),
                    |length, params| first.locating(length, params),
                    |length, params| rest.bounded(length, params),
                ))
            }
            Self::DistinctColumns { first, rest, b } => {
                boxed(DistinctColumns::<_, _, Dyn>::from_fn(
                    length,
                    &params.clone().with_burst(*b),
                    |length, params| first.locating(length, params),
                    |length, params| rest.bounded(length, params),
                ))
            }
            Self::Scattered { row, b, span } => boxed(Scattered::<_, Dyn>::from_fn(
                length,
                &params.clone().with_burst(*b),
                *span,
                |length, params| row.whole(length, params),
            )),
            Self::LevelIntersection(levels) => {
                let build_levels = |length, params: &Params| -> Result<Vec<_>, BuildError> {
                    levels.iter().map(|level| level.whole(length, params)).collect()
                };
                boxed(LevelIntersection::from_fn(length, params, build_levels))
            }
            Self::With(code, settings) => code.whole(length, &params.or(settings)),
            Self::Located { locator, rest, b } => boxed(Located::<_, _, Dyn>::from_fn(
                length,
                &params.clone().with_burst(*b),
                |length, params| locator.burst_locator(length, params),
                |length, params| rest.bounded(length, params),
            )),
            Self::Claiming { rows, replacing: (more, fewer) } => {
                rows.claiming(length, params, *more, *fewer)
            }
            _ => unreachable!("{self} has no case as a combinator"),
        }
    }
}

/// The combinators, in the order of their variants.
static COMBINATORS: &[Combinator] = &[
    Combinator {
        type_name: "RunLimited",
        description: "A row whose runs are short",
        example: || Spec::RunLimited(Spec::Vt.into()),
        settings: &[Parameter::RunLimit],
    },
    Combinator {
        type_name: "Interleaved",
        description: "A row that locates a burst, and rows that mend it there",
        example: || interleaved(Spec::Vt, Spec::Svt, 3),
        settings: &[],
    },
    Combinator {
        type_name: "DistinctColumns",
        description: "Two locating rows whose columns differ",
        example: || Spec::DistinctColumns {
            first: Spec::Vt.into(),
            rest: Spec::TwoPosition.into(),
            b: 3,
        },
        settings: &[],
    },
    Combinator {
        type_name: "Scattered",
        description: "Rows for b lost or added bits among more neighbours",
        example: || Spec::Scattered { row: Spec::C21.into(), b: 2, span: 3 },
        settings: &[],
    },
    Combinator {
        type_name: "LevelIntersection",
        description: "The words of several codes at once",
        example: || up_to(3, Spec::Exact),
        settings: &[],
    },
    Combinator {
        type_name: "With",
        description: "Settings for the parts",
        example: || Spec::Exact(2).with(Settings { run: Some(9), ..Settings::default() }),
        settings: &[],
    },
    Combinator {
        type_name: "Times",
        description: "A code for several bursts",
        example: || Spec::Times(Spec::Helberg.into(), 2),
        settings: &[],
    },
    Combinator {
        type_name: "Aligned",
        description: "A code over symbols of several bits",
        example: code_for_bases,
        settings: &[],
    },
    Combinator {
        type_name: "MaxRun",
        description: "Words without a long run of one symbol",
        example: || Spec::MaxRun(code_for_bases().into(), 3),
        settings: &[],
    },
    Combinator {
        type_name: "GcShare",
        description: "Strands with a given percentage of G and C",
        example: || Spec::GcShare(code_for_bases().into(), 40, 60),
        settings: &[],
    },
    Combinator {
        type_name: "Matched",
        description: "An encoder that spends one bit in place of a seed",
        example: || Spec::Matched(Spec::Certified { model: Model::Exact, b: 2 }.into()),
        settings: &[],
    },
    Combinator {
        type_name: "WithoutRivals",
        description: "Only the words that cannot be confused with another",
        example: || without_rivals(2),
        settings: &[Parameter::Failure],
    },
    Combinator {
        type_name: "Located",
        description: "A locator, and rows for each size of burst that mend it there",
        example: || located(2),
        settings: &[],
    },
    Combinator {
        type_name: "Claiming",
        description: "Interleaved rows for a burst that loses t bits and adds s",
        example: || Spec::Claiming {
            rows: interleaved(Spec::C21, Spec::C21, 2).into(),
            replacing: (3, 1),
        },
        settings: &[],
    },
    Combinator {
        type_name: "OverAlphabet",
        description: "A code over an alphabet of any size",
        example: || Spec::OverAlphabet(Spec::DiffVt.into(), 3),
        settings: &[],
    },
];

fn code_for_bases() -> Spec {
    Spec::Aligned(Spec::DiffVt.into(), 2)
}
