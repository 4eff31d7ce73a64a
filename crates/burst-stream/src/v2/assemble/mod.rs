//! Putting groups together: from blocks and pieces to the checked file, with its holes accounted
//! for.

mod advice;
pub(crate) mod assembler;
mod beacon_log;
mod delivery;
mod parts;
mod schedule;
mod solver;
mod store;
mod waiting_group;
