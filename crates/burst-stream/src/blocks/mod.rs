//! The second layer: blocks and records, and how to find them again among damaged bits.

pub(crate) mod code;
pub(crate) mod marked;
pub(crate) mod opening;
pub(crate) mod record;
pub(crate) mod search;
pub(crate) mod workers;
