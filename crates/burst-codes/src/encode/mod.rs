//! From messages to codewords and back.
//!
//! [`Code`] gives any composition an encoder, and [`Codec`] has its methods.

mod code;
mod codebook;
mod codec;
mod radix;
mod seeded;
mod systematic;

pub use code::{Code, Layout};
pub use codebook::Codebook;
pub(crate) use codebook::{SHORT, coset_encoder_or_table, for_each_word};
pub use codec::{Codec, Decoded};
