//! The commands for pools of strands.

mod read;
mod sequence;
mod write;

pub use read::read;
pub use sequence::sequence;
pub use write::write;
