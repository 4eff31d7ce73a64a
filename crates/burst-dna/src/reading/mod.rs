//! From a run's reads to the file.
//!
//! Reads are trimmed and packed as they come. Then they are grouped, a few groups tell which pool this is, and groups are
//! decoded, the easiest first, until the parity can restore the rest.

mod decoding;
mod diagnosis;
mod grouping;
mod progress;
mod reader;
mod recognising;
mod restoring;
mod store;

pub use reader::{PoolReader, Recovery};
