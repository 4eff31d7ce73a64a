//! Words of bits in a text, as people and programs save them. It is no public API.

mod cells;
mod heading;
mod tokenizer;

pub use tokenizer::{Event, Line, for_each_word};
