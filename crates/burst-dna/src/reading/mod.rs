//! From a run's reads to the file. The crate's front page draws the steps.
//!
//! The `intake` trims and packs reads as they come, into the stores of a `run`. `arrangements` then
//! makes one `attempt` after another at the file, until one succeeds. An attempt sorts the reads
//! into clusters, recognises the pool, and decodes the easiest clusters until the parity can restore
//! the rest.

mod arrangements;
mod assembly;
mod attempt;
mod channels;
mod cluster;
mod clustering;
mod consensus;
mod decoding;
mod diagnosis;
mod finding;
mod forecast;
mod intake;
mod molecules;
mod profile;
mod progress;
mod read_lengths;
mod reader;
mod recognising;
mod reporting;
mod restoring;
mod run;
mod shared_stretch;
mod splitting;
mod store;

pub use reader::{PoolReader, Recovery};
