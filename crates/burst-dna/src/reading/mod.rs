//! From a run's reads to the file.
//!
//! Reads are trimmed and packed as they come. Then equal reads are merged, and like reads are
//! clustered. A few clusters tell which pool this is. The clusters are decoded, the easiest first,
//! until the parity can restore the rest.

mod cluster;
mod clustering;
mod decoding;
mod diagnosis;
mod progress;
mod reader;
mod recognising;
mod reporting;
mod restoring;
mod store;

pub use reader::{PoolReader, Recovery};
