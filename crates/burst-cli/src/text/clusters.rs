//! Reads in clusters, with a line of `=` before each.

use super::strands::for_each_strand;
use crate::failure::Failure;
use crate::files::source::Source;
use burst_dna::{FileKind, Record};

/// The line that `corrupt` writes before a cluster.
pub const SEPARATOR: &str = "===\n";

/// The reads of one word, as they stand in the input.
pub struct Cluster {
    /// Its number and its first line, for a message.
    pub place: String,
    pub reads: Vec<Record>,
}

/// Calls `visit` with each cluster, of which only the first `most` reads are kept. The first needs no line before it.
pub fn for_each_cluster(
    source: Source,
    most: usize,
    visit: &mut dyn FnMut(Cluster) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let (mut open, mut number) = (None::<Cluster>, 0_u64);
    for_each_strand(source, 0, None, &mut |strand| {
        if strand.kind() != FileKind::Lines {
            return Err(Failure::input(
                "clusters are plain lines, with a line of = before each, and not FASTA, FASTQ or a table",
            ));
        }
        // A spreadsheet quotes such a cell, or marks it as text, and may add empty ones.
        let bare = strand
            .text()
            .trim_matches(|found: char| found.is_whitespace() || "\"',;".contains(found));
        let is_separator = !bare.is_empty() && bare.bytes().all(|found| found == b'=');
        if is_separator {
            open.take().map(&mut *visit).transpose()?;
        }
        let cluster = open.get_or_insert_with(|| {
            number += 1;
            Cluster { place: format!("cluster {number} ({})", strand.place()), reads: Vec::new() }
        });
        if !is_separator && cluster.reads.len() < most {
            cluster.reads.push(strand.record);
        }
        Ok(())
    })?;
    open.map_or(Ok(()), visit)
}
