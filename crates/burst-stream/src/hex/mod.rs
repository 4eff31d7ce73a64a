//! Streams that were saved as hexadecimal text.

mod words;

mod line;

mod byte_order;

pub(crate) mod text;
