//! The likeliest codeword for one or more reads, with any number of errors.
//!
//! A *read* is what a channel has made of a word, and a *cluster* is the reads of one word.
//! [`Likeliest`] decodes a cluster to a [`Guess`], which says how likely it is to be wrong.
//! [`SearchSettings`] sets how sure the decoder must be, and how hard it tries.
//! [`Independent::fit`](crate::Independent::fit) finds the channel of real reads.

// A cluster's way through the files: `selection` picks the reads, and `cluster` directs the rest.
// `codewords` searches as if the reads were independent, with the `beam` and its `widening`.
// `census` compares the reads with the answer. If they have an error in common, `shared_damage`
// finds their `molecule`, and has `codewords` search again with that as the only read. `masses`
// turns the results into probabilities. If the code is a list, `listed` takes the beam's place.

mod alignment;
mod beam;
mod census;
mod cluster;
mod codewords;
mod consensus;
mod decoder;
mod fit;
mod listed;
mod masses;
mod model;
mod molecule;
mod near_words;
mod nodes;
mod received;
mod selection;
mod settings;
mod shared_damage;
mod symbols;
mod widening;

pub(crate) use decoder::Encoder;
pub use decoder::{Guess, Likeliest};
pub use received::Received;
pub use settings::SearchSettings;
