//! The top layer: the file, in order, with its holes accounted for.

pub(crate) mod output;
