//! The top layer: the file, in order, with its holes accounted for.

mod advice;
mod entry;
pub(crate) mod ledger;
mod lineage;
pub(crate) mod output;
pub(crate) mod packer;
mod shelf;
mod spill;
