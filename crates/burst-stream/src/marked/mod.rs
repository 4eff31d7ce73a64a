//! Marked blocks, which carry any codec's words. Version 1 consists of them, and version 2 can use
//! them.

pub(crate) mod budget;
pub(crate) mod code;
pub(crate) mod format;
pub(crate) mod search;
