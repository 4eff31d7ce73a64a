#![doc = include_str!("../README.md")]

mod block;
mod block_code;
mod corruptor;
mod decoder;
mod encoder;
mod error;
mod io;
mod link;
mod record;
mod report;
mod tape;

pub use block_code::BlockCode;
pub use corruptor::Corruptor;
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use error::StreamError;
pub use io::{Reader, Writer};
pub use link::{Link, LocalLink, Receiver, Sender};
pub use report::{Fault, Report};
pub use tape::BitOrder;

/// The most input that an adapter handles at once, which bounds its buffers.
const CHUNK: usize = 1 << 20;
