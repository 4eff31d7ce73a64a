//! Putting strands together from their fragments.
//!
//! Strands look random, so reads that share a *stretch* of about 16 bases are of one strand. `tails`
//! takes off what a laboratory has added to each fragment. `graph` counts the stretches of all reads,
//! and follows the commonest from one to the next. `contigs` finds the strand on such a path, and
//! puts that in the place of its fragments. The checks then tell a right assembly from a wrong one.

mod contigs;
mod graph;
mod tails;

pub(super) use contigs::{Assembly, assemble};
