//! Reads in clusters.

use super::strands::naming_flag;
use crate::args::SeparatorName;
use crate::failure::{Failure, say};
use crate::files::source::Source;
use burst_codes::Alphabet;
use burst_dna::{ClusterFile, ClusterText};
use std::io;

/// The line that `corrupt` writes before a cluster.
pub const SEPARATOR: &str = "===\n";

/// The clusters of words of `length` symbols. `separator` is that of `--separator`.
pub fn open_clusters(
    source: Source,
    alphabet: Alphabet,
    length: usize,
    separator: Option<SeparatorName>,
) -> Result<ClusterFile<'static>, Failure> {
    let file = ClusterFile::new(source, alphabet, length)?;
    Ok(match separator {
        Some(separator) => file.with_separator(separator.into()),
        None => file,
    })
}

fn failure(error: &io::Error) -> Failure {
    if error.kind() == io::ErrorKind::InvalidData {
        return Failure::input(format!("{error}; --alphabet says what reads are written in"));
    }
    Failure::input(naming_flag(error, "--separator"))
}

/// Calls `visit` with each cluster, and shows the warnings about the file as they come.
pub fn for_each_cluster(
    file: &mut ClusterFile,
    visit: &mut dyn FnMut(ClusterText) -> Result<(), Failure>,
) -> Result<(), Failure> {
    loop {
        let cluster = file.next();
        for warning in file.take_warnings() {
            say(format_args!("warning: {}", naming_flag(&warning, "--separator")));
        }
        let Some(cluster) = cluster else { return Ok(()) };
        visit(cluster.map_err(|error| failure(&error))?)?;
    }
}
