//! Writing: from a file to groups, and from each group to its blocks and beacons.

mod group;
mod open_group;
pub(crate) mod packer;
pub(crate) mod plan;
