//! Version 1, which has no groups: its marked blocks carry the file directly.

pub(crate) mod assembly;
mod lookahead;
pub(crate) mod packer;
pub(crate) mod tracker;
pub(crate) mod trailer;
