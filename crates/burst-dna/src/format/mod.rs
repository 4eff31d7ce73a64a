//! The pool format, version 1. `docs/pool-format.md` defines it, and stored pools depend on every
//! bit.

mod header;
mod label;
mod locator;
mod parity;
mod strand;

pub(crate) use header::Header;
pub(crate) use label::Label;
pub use label::PoolId;
pub(crate) use parity::{Blocks, Payload};
pub(crate) use strand::{
    InnerCode, LENGTHS, LONGEST_RUN, MOST_STRANDS, Shape, StrandCode, tree_code,
};
