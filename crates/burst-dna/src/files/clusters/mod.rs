//! Files of clusters: the reads of one word after those of another.
//!
//! `line` says what each line holds, `detection` works out from the first lines what parts the
//! clusters, and `gathering` then reads the file in that form.

mod cluster_file;
mod cluster_text;
mod detection;
mod gathering;
mod joins;
mod likeness;
mod line;
mod separator;

pub use cluster_file::ClusterFile;
pub use cluster_text::ClusterText;
pub use separator::Separator;
