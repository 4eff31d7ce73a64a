//! The commands for pools of strands.

mod read;
mod read_files;
mod sequence;
mod write;

pub use read::read;
pub use sequence::sequence;
pub use write::write;
