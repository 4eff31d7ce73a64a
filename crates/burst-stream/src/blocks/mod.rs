//! The second layer: blocks and records, and how to find them again among damaged bits.

pub(crate) mod bare;
pub(crate) mod budget;
pub(crate) mod code;
pub(crate) mod coded;
pub(crate) mod context;
pub(crate) mod kind;
pub(crate) mod layout;
pub(crate) mod lookout;
pub(crate) mod marked;
mod mender;
pub(crate) mod opening;
pub(crate) mod record;
mod scout;
pub(crate) mod search;
pub(crate) mod walker;
pub(crate) mod workers;
