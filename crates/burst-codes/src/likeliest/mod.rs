//! The likeliest codeword for one or more reads, with any number of errors.
//!
//! A *read* is what a channel has made of a word, and a *cluster* is the reads of one word. [`Likeliest`] decodes
//! a cluster to a [`Guess`], which says how likely it is to be wrong. [`SearchSettings`] sets how sure the decoder
//! must be, and how hard it tries. [`Independent::fit`](crate::Independent::fit) finds the channel of real reads.

mod beam;
mod cluster;
mod decoder;
mod fit;
mod model;
mod near_words;
mod nodes;
mod received;
mod settings;
mod widening;

pub(crate) use decoder::Encoder;
pub use decoder::{Guess, Likeliest};
pub use received::Received;
pub use settings::SearchSettings;
