//! Results as pictures.

mod failures;
mod figure;
mod lines;
mod redundancy;
mod successes;
