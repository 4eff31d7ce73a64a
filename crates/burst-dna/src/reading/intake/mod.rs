//! What happens to reads as they come, before they are stored.
//!
//! `mates` finds the pairs among them, and `joining` makes one read of each pair. `inserts` takes
//! the strands from between their primers, and `adapters` cuts off what is left after a strand.

mod adapters;
mod batches;
mod inserts;
mod joining;
mod mates;
mod shares;

pub(super) use batches::Intake;
pub(super) use mates::{Raw, Reading};
