//! Results as pictures.

mod failures;
mod figure;
mod redundancy;
mod successes;
