#![doc = include_str!("../README.md")]

// Each module imports only from those above it.
mod wire;

mod diagnosis;

mod report;

mod error;

mod header;

mod hex;

mod capture;

mod scope;

mod marked;

mod threads;

mod output;

mod v1;
mod v2;

mod protection;

mod corruptor;
mod decoder;
mod encoder;

mod link_decoder;
mod pace;

mod io;

mod link;

pub use burst_frame::Wire;
pub use corruptor::Corruptor;
pub use corruptor::random::LinkErrors;
pub use decoder::Decoder;
pub use diagnosis::{Advice, Symptom};
pub use encoder::Encoder;
pub use error::StreamError;
pub use hex::text::HexText;
pub use io::{Reader, Writer};
pub use link::{Link, LocalLink, Receiver, Sender};
pub use link_decoder::LinkDecoder;
pub use marked::code::BlockCode;
pub use pace::Paced;
pub use protection::Protection;
pub use report::{BurstCounts, Fault, Report};
#[doc(hidden)]
pub use v2::parity::make_parity_tables;
pub use wire::form::BitOrder;
