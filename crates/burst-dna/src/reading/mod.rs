//! From a run's reads to the file.
//!
//! Reads are trimmed and packed as they come. Then they are clustered, a few clusters tell which pool this is, and clusters are
//! decoded, the easiest first, until the parity can restore the rest.

mod clustering;
mod decoding;
mod diagnosis;
mod progress;
mod reader;
mod recognising;
mod restoring;
mod store;

pub use reader::{PoolReader, Recovery};
