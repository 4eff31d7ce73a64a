//! Words of bits or of other numbers in a text, as people and programs save them. It is no public
//! API.

mod cells;
mod heading;
mod tokenizer;

pub use super::numbers::has_spaced_numbers;
pub(super) use cells::Spelling;
pub use tokenizer::{Event, Line, for_each_word};
