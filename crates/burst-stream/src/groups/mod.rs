//! The third layer: groups of shards, and the erasure parity that rebuilds the lost ones.

pub(crate) mod open;
mod parity;
pub(crate) mod plan;
pub(crate) mod run;
pub(crate) mod solver;
pub(crate) mod writer;
