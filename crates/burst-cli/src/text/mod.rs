//! Text as people and programs save it.

mod cells;
pub mod clusters;
pub mod decoding;
mod heading;
pub mod strands;
pub mod words;
pub mod writing;
