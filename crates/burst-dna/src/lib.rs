#![doc = include_str!("../README.md")]

mod bases;
mod coverage;
mod either_way;
mod error;
mod files;
mod format;
mod orientation;
mod primers;
mod reading;
mod report;
mod sequencer;
mod writing;

pub use bases::reverse_complement;
#[doc(hidden)]
pub use either_way::{decode_either_way, list_either_way};
pub use error::{Cause, PoolError, Shortage};
pub use files::{ClusterFile, ClusterText, Separator};
#[doc(hidden)]
pub use files::{FileKind, FileName, NamedForm, Place, files_in_pairs, text, words};
pub use files::{Record, StrandFile, WordFile, files_of_reads};
pub use format::PoolId;
pub use orientation::orient;
pub use primers::{Insert, Primers};
pub use reading::{PoolReader, Recovery};
pub use report::{ClusterCounts, ErrorRates, OtherPool, ReadCounts, Report, StrandCounts};
pub use sequencer::Sequencer;
pub use writing::{Plan, Pool, PoolWriter};
