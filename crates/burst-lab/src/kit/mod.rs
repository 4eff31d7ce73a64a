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

pub use compositions::compositions;
pub use failure::Failure;
pub use runner::Kit;
pub use strategies::{BurstPick, bursts, codewords, messages};
