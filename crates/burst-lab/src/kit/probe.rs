//! How [`check_laws!`](crate::check_laws) finds out which traits a type has: an inherent method
//! whose bounds hold goes before the trait method of the same name.

use super::{Failure, Kit};
use burst_codes::{
    BoundedDeletionCode, Build, BurstChannel, BurstCode, BurstLocator, Family, Interleaver,
    RunLengthConstraint, SingleDeletionCode,
};
use std::marker::PhantomData;

type Outcome = Option<(&'static str, Result<(), Failure>)>;

#[derive(Debug)]
pub struct Probe<T>(pub PhantomData<T>);

macro_rules! probes {
    ($kit:ident; $($method:ident: $bound:ident + $maker:ident => $argument:expr $(, named $name:expr)?;)*) => {
        pub trait Unimplemented {
            $(fn $method(&self, _: &Kit) -> Outcome { None })*
        }

        $(impl<T: $bound + $maker> Probe<T> {
            pub fn $method(&self, $kit: &Kit) -> Outcome {
                Some((None$(.or($name))?.unwrap_or(stringify!($bound)), $kit.$method($argument)))
            }
        })*
    };
}

/// What to call `BurstCode` for a type whose pass says nothing of bursts.
fn without_ball<T: BurstCode + Build>(kit: &Kit) -> Option<&'static str> {
    let code =
        kit.lengths.clone().rev().take(64).find_map(|length| T::build(length, &kit.params).ok())?;
    (!code.channel().has_bursts()).then_some("BurstCode without a ball")
}

probes! {
    kit;
    single_deletion_code: SingleDeletionCode + Build => T::build;
    bounded_deletion_code: BoundedDeletionCode + Build => T::build;
    burst_code: BurstCode + Build => T::build, named without_ball::<T>(kit);
    burst_locator: BurstLocator + Build => T::build;
    family: Family + Build => T::build;
    run_length_constraint: RunLengthConstraint + Build => T::build;
    interleaver: Interleaver + Default => &T::default();
    channel: BurstChannel + Default => &T::default();
}

impl<T> Unimplemented for Probe<T> {}

pub fn conclude(outcomes: [Outcome; 8]) -> Result<Vec<&'static str>, Failure> {
    let passed = outcomes.into_iter().flatten().map(|(name, result)| result.map(|()| name));
    match passed.collect::<Result<Vec<_>, _>>()? {
        none if none.is_empty() => Err(Failure::new(
            "no law applies: codes and constraints need `Build`, and interleavers and channels need `Default`. If the type is a composition, write `Code::<T>::new(100)`, and the compiler says which part is wrong",
        )),
        passed => Ok(passed),
    }
}

/// Runs the laws of every trait that a type implements, and returns the names of those traits or
/// the first [`Failure`](crate::kit::Failure). A second argument is the [`Kit`] to use.
///
/// Codes and constraints must implement `Build`, and interleavers and channels `Default`. For any
/// others, call the kit's methods. `Family` is named only for a type that has no corrector. A code that
/// corrects no burst for certain is a `BurstCode without a ball`.
///
/// ```
/// use burst_codes::prelude::*;
/// use burst_lab::check_laws;
///
/// assert_eq!(check_laws!(Vt)?, ["SingleDeletionCode", "BoundedDeletionCode", "BurstCode"]);
/// # Ok::<(), burst_lab::kit::Failure>(())
/// ```
#[macro_export]
macro_rules! check_laws {
    ($subject:ty) => {
        $crate::check_laws!($subject, $crate::kit::Kit::new())
    };
    ($subject:ty, $kit:expr) => {{
        #[allow(unused_imports)]
        use $crate::kit::probe::Unimplemented as _;
        let probe = $crate::kit::probe::Probe::<$subject>(::core::marker::PhantomData);
        let kit: &$crate::kit::Kit = &$kit;
        let (single, bounded) = (probe.single_deletion_code(kit), probe.bounded_deletion_code(kit));
        let (whole, locator) = (probe.burst_code(kit), probe.burst_locator(kit));
        // The laws of a corrector include those of its family.
        let corrects =
            single.is_some() || bounded.is_some() || whole.is_some() || locator.is_some();
        $crate::kit::probe::conclude([
            single,
            bounded,
            whole,
            locator,
            if corrects { None } else { probe.family(kit) },
            probe.run_length_constraint(kit),
            probe.interleaver(kit),
            probe.channel(kit),
        ])
    }};
}
