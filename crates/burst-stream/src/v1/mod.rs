//! Version 1, which has no groups: its marked blocks carry the file directly.

mod advice;
pub(crate) mod assembler;
mod lookahead;
pub(crate) mod packer;
mod provenance;
pub(crate) mod reader;
mod slips;
pub(crate) mod synchronizer;
pub(crate) mod trailer;
