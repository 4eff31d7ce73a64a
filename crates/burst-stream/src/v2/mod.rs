//! Version 2, which puts erasure parity over groups of blocks. `docs/reader.md` has the design.

pub(crate) mod assemble;
mod forney;
mod layout;
pub(crate) mod parity;
pub(crate) mod reader;
pub(crate) mod scheme;
pub(crate) mod sync;
pub(crate) mod write;
