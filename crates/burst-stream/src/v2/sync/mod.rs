//! Keeping in step: from damaged bits to the blocks and pieces in them, each with its place.

mod anchors;
pub(crate) mod known_groups;
mod repair;
pub(crate) mod synchronizer;
