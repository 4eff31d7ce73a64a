//! How [`check_laws!`](crate::check_laws) finds out which traits a type has.
//!
//! `Probe<T>` has each method twice. The inherent one exists only if `T` has the trait, and runs
//! the trait's laws. The one in [`Unimplemented`] always exists, and does nothing. The compiler
//! prefers an inherent method, but only a macro lets it choose with the user's own type in view.

use super::failure::Failure;
use super::runner::Kit;
use burst_codes::{
    BoundedDeletionCode, Build, BurstChannel, BurstCode, BurstLocator, Family, Interleaver,
    RunLengthConstraint, SingleDeletionCode,
};
use std::marker::PhantomData;

/// A trait's name and the result of its laws, if the type has that trait.
type Outcome = Option<(&'static str, Result<(), Failure>)>;

#[derive(Debug)]
pub struct Probe<T>(pub PhantomData<T>);

pub trait Unimplemented {
    fn single_deletion_code(&self, _: &Kit) -> Outcome {
        None
    }

    fn bounded_deletion_code(&self, _: &Kit) -> Outcome {
        None
    }

    fn burst_code(&self, _: &Kit) -> Outcome {
        None
    }

    fn burst_locator(&self, _: &Kit) -> Outcome {
        None
    }

    fn family(&self, _: &Kit) -> Outcome {
        None
    }

    fn run_length_constraint(&self, _: &Kit) -> Outcome {
        None
    }

    fn interleaver(&self, _: &Kit) -> Outcome {
        None
    }

    fn channel(&self, _: &Kit) -> Outcome {
        None
    }
}

impl<T> Unimplemented for Probe<T> {}

impl<T: SingleDeletionCode + Build> Probe<T> {
    pub fn single_deletion_code(&self, kit: &Kit) -> Outcome {
        Some(("SingleDeletionCode", kit.single_deletion_code(T::build)))
    }
}

impl<T: BoundedDeletionCode + Build> Probe<T> {
    pub fn bounded_deletion_code(&self, kit: &Kit) -> Outcome {
        Some(("BoundedDeletionCode", kit.bounded_deletion_code(T::build)))
    }
}

impl<T: BurstCode + Build> Probe<T> {
    pub fn burst_code(&self, kit: &Kit) -> Outcome {
        Some((name_of_burst_code::<T>(kit), kit.burst_code(T::build)))
    }
}

impl<T: BurstLocator + Build> Probe<T> {
    pub fn burst_locator(&self, kit: &Kit) -> Outcome {
        Some(("BurstLocator", kit.burst_locator(T::build)))
    }
}

impl<T: Family + Build> Probe<T> {
    pub fn family(&self, kit: &Kit) -> Outcome {
        Some(("Family", kit.family(T::build)))
    }
}

impl<T: RunLengthConstraint + Build> Probe<T> {
    pub fn run_length_constraint(&self, kit: &Kit) -> Outcome {
        Some(("RunLengthConstraint", kit.run_length_constraint(T::build)))
    }
}

impl<T: Interleaver + Default> Probe<T> {
    pub fn interleaver(&self, kit: &Kit) -> Outcome {
        Some(("Interleaver", kit.interleaver(&T::default())))
    }
}

impl<T: BurstChannel + Default> Probe<T> {
    pub fn channel(&self, kit: &Kit) -> Outcome {
        Some(("BurstChannel", kit.channel(&T::default())))
    }
}

/// The pass of a code without a ball says nothing of bursts, so it gets another name.
fn name_of_burst_code<T: BurstCode + Build>(kit: &Kit) -> &'static str {
    /// A type that is built only for whole rows has a length among so many neighbouring ones.
    const TRIED_LENGTHS: usize = 64;
    let mut lengths = kit.lengths.clone().rev().take(TRIED_LENGTHS);
    match lengths.find_map(|length| T::build(length, &kit.params).ok()) {
        Some(code) if !code.channel().has_bursts() => "BurstCode without a ball",
        _ => "BurstCode",
    }
}

/// The names of the traits whose laws were run, or else the first failure.
pub fn conclude(outcomes: [Outcome; 8]) -> Result<Vec<&'static str>, Failure> {
    let mut passed = Vec::new();
    for (name, result) in outcomes.into_iter().flatten() {
        result?;
        passed.push(name);
    }
    if passed.is_empty() {
        return Err(Failure::new(
            "no law applies: codes and constraints need `Build`, and interleavers and channels \
             need `Default`. If the type is a composition, write `Code::<T>::new(100)`, and the \
             compiler says which part is wrong",
        ));
    }
    Ok(passed)
}
