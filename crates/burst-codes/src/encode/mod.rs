//! From messages to codewords and back.
//!
//! [`Code`] gives any composition an encoder, and [`Codec`] has its methods. [`Packet`] does the
//! same for bytes.

mod balance;
mod batch;
mod clusters;
mod code;
mod codebook;
mod codec;
mod difference_rows;
mod matching;
mod packet;
mod plan;
mod repeated;
mod retrying;
mod shortened;
mod shortest;
mod summed_rows;
mod syndrome_field;
mod systematic;
mod unknown;
mod walk_start;

pub use code::{Code, Layout};
pub use codebook::Codebook;
pub(crate) use codebook::{SHORT, coset_encoder_or_table, for_each_word};
pub use codec::{ClusterDecoder, Codec, Decoded};
pub(crate) use difference_rows::DifferenceRows;
pub use packet::Packet;
pub(crate) use summed_rows::SummedRows;
