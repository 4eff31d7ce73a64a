//! Block schemes: how a shard is written as a block, found again, and repaired.

pub(crate) mod bare;
pub(crate) mod group_format;
pub(crate) mod marked;
pub(crate) mod unit;
