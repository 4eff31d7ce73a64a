//! Property tests for any component or composition.
//!
//! [`check_laws!`](crate::check_laws) runs every law that fits a type. [`Kit`] runs one set with
//! your own lengths and settings. The strategies are for tests of your own:
//!
//! ```
//! use burst_codes::prelude::*;
//! use burst_lab::kit::{bursts, messages};
//! use burst_lab::proptest::prelude::*;
//!
//! let code = Code::<Exact<U4>>::new(200)?;
//! proptest!(|(message in messages(code.message_len()), pick in bursts())| {
//!     let sent = code.encode(&message)?;
//!     let received = pick.on(code.channel(), &sent).expect("the burst fits").apply(&sent)?;
//!     prop_assert_eq!(code.decode(&received)?.into_message(), message);
//! });
//! # Ok::<(), BuildError>(())
//! ```

mod channel_laws;
mod code_laws;
mod codec_laws;
mod compositions;
mod constraint_laws;
mod damage;
mod failure;
mod family_laws;
mod interleaver_laws;
mod locator_laws;
#[doc(hidden)]
pub mod probe;
mod row_laws;
mod runner;
mod sketch;
mod strategies;
mod trial;
mod wrapper_laws;

pub use compositions::compositions;
pub use failure::Failure;
pub use runner::Kit;
pub use strategies::{BurstPick, bursts, codewords, messages};

/// Runs the laws of every trait that a type implements, and returns the names of those traits or
/// the first [`Failure`]. A second argument is the [`Kit`] to use.
///
/// Codes and constraints must implement `Build`, and interleavers and channels `Default`. For any
/// others, call the kit's methods. `Family` is named only for a type that has no corrector. A
/// code that corrects no burst for certain is a `BurstCode without a ball`. A wrapper should pass
/// [`Kit::wrapper`] too, which needs to know its part.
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
        let single = probe.single_deletion_code(kit);
        let bounded = probe.bounded_deletion_code(kit);
        let whole = probe.burst_code(kit);
        let locator = probe.burst_locator(kit);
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
