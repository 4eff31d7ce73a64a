//! Keeping in step: from damaged bits to the blocks and pieces in them, each with its place.

mod anchors;
mod boundary;
pub(crate) mod event;
mod forecast;
mod gap;
pub(crate) mod known_groups;
mod repair;
pub(crate) mod synchronizer;
