//! Block schemes: how a shard is written as a block, found again, and repaired.

mod bare;
pub(crate) mod group_format;
pub(crate) mod marked;
mod named_crc;
pub(crate) mod piece;
mod scrambling;
pub(crate) mod unit;
