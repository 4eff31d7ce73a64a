//! From messages to codewords and back.

mod code;
mod codebook;
mod codec;
mod constraint;
mod embedding;
pub(crate) mod parity;
mod radix;
mod seeded;
mod systematic;

pub use code::{Code, Layout};
pub use codebook::Codebook;
pub(crate) use codebook::{SHORT, coset_encoder_or_table, for_each_word};
pub use codec::{Codec, Decoded};
pub use constraint::Constraint;
pub use embedding::Embedding;
pub(crate) use embedding::{Chain, Identity, RowByRow, check_word};
