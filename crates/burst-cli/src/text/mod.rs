//! Text as people and programs save it.

pub mod clusters;
pub mod decoding;
pub mod strands;
pub mod word_list;
pub mod words;
pub mod writing;
