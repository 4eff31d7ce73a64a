//! What the tests of several libraries share.

// A benchmark includes this file too.
pub mod best_lists;
pub mod definitions;
// A benchmark includes this file too.
pub mod molecules;
#[path = "../crates/burst-bits/tests/tier/mod.rs"]
mod tier;

use burst_codes::Spec;
use burst_codes::prelude::*;
pub use tier::by_tier;

/// Every word of this length, in the order of the numbers that they spell.
pub fn all_words(length: usize) -> impl Iterator<Item = Word> {
    (0..1_u32 << length).map(move |number| {
        let mut word = Word::from_vec(number.to_le_bytes().into());
        word.truncate(length);
        word
    })
}

/// The spec that is written in RON.
pub fn spec(text: &str) -> Spec {
    ron::from_str(text).unwrap()
}

/// The family of a spec that is written in RON.
pub fn family(text: &str, length: usize) -> Box<dyn BurstCode> {
    spec(text).build(length, &Params::new()).unwrap()
}
