//! From a file to its strands.
//!
//! The `writer` holds the settings. From them and the file's size, `layout` chooses the shape of a
//! strand and the number of strands. The writer then encodes each strand under a seed that keeps
//! the `motifs` out. The result is a `pool`, whose `plan` says what was chosen.

mod depth;
mod layout;
mod motifs;
mod plan;
mod pool;
mod writer;

pub use plan::Plan;
pub use pool::Pool;
pub use writer::PoolWriter;
pub(crate) use writer::{Observer, USUAL_LENGTH};
