//! Files of strands, as sequencers, suppliers and people save them.

mod gzip;
mod lines;
mod records;
mod sheet;
pub mod text;

pub use records::{FileKind, Place, Record, StrandFile};
