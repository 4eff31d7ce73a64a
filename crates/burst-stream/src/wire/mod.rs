//! The lowest layer: between the bytes of a link and its bits in the order sent.

pub(crate) mod bit_buffer;
pub(crate) mod form;
pub(crate) mod stamps;
pub(crate) mod writer;

/// The most input that an adapter handles at once, which bounds its buffers.
pub(crate) const CHUNK: usize = 1 << 20;
