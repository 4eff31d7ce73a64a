//! One cluster, as it stands in a file.

/// The reads of one word, as they stand in a [file](crate::ClusterFile).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ClusterText {
    pub(super) line: u64,
    pub(super) reads: Vec<String>,
    pub(super) too_long: u64,
}

impl ClusterText {
    /// The line where the cluster begins, counted from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The reads that were kept. Each is a word in the file's alphabet.
    pub fn reads(&self) -> &[String] {
        &self.reads
    }

    /// As [`reads`](Self::reads), without a copy.
    pub fn into_reads(self) -> Vec<String> {
        self.reads
    }

    /// How many reads were left out for their length.
    pub fn too_long(&self) -> u64 {
        self.too_long
    }
}
