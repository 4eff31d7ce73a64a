//! Files of strands, as sequencers, suppliers and people save them.

mod alignments;
mod clusters;
mod fastx;
mod file_name;
mod folder;
mod gzip;
mod lines;
mod numbers;
mod paired_files;
mod record;
mod sheet;
mod strand_file;
pub mod text;
mod unclear;
mod word_list;
pub mod words;

pub use clusters::{ClusterFile, ClusterText, Separator};
pub use file_name::{FileName, NamedForm};
pub use folder::files_of_reads;
pub(crate) use paired_files::SHORTEST_MATE;
pub use paired_files::files_in_pairs;
pub use record::{FileKind, Place, Record};
pub use strand_file::StrandFile;
pub use word_list::WordFile;
