//! Telling which pools the reads are of, without knowing anything about them.
//!
//! All strands of a pool have one syndrome, which is its label. `witnesses` finds pools among words
//! that have no error, and `survey` gets such words from clusters. Where no word is free of errors,
//! `label_search` finds the label a few bits at a time, and turns to `label_beam` if the words are
//! too few for that. `search` tries these ways, the quickest first, at the `lengths` that suit the
//! reads.

mod agreement;
mod ballot;
mod known_checks;
mod label_beam;
mod label_search;
mod lengths;
mod search;
mod survey;
mod witnesses;

pub(super) use search::{Care, recognise};
pub(super) use survey::Survey;
pub(super) use witnesses::Identity;
