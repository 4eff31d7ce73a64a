//! Writing: from a file to groups, and from each group to its blocks and beacons.

mod group;
mod open_group;
pub(crate) mod packer;
mod pending;
pub(crate) mod plan;
