//! The files of reads in a folder, such as that of a sequencing run.

use super::strand_file::StrandFile;
use std::collections::HashMap;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

/// The endings of files of reads. CRAM and most kinds of compression cannot be read, but such
/// files are listed all the same, so that they are refused by name and not passed over.
const FORMATS: [&str; 8] = ["fastq", "fq", "fasta", "fa", "fna", "sam", "bam", "cram"];
const COMPRESSIONS: [&str; 6] = ["gz", "bgz", "bz2", "xz", "zst", "zip"];

/// The name of a file of reads, in lower case.
struct Name {
    stem: String,
    /// All that follows the stem, such as `.fastq.gz`.
    ending: String,
}

impl Name {
    fn of(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        let unpacked = match name.rsplit_once('.') {
            Some((rest, last)) if COMPRESSIONS.contains(&last) => rest,
            _ => &name,
        };
        let (stem, format) = unpacked.rsplit_once('.')?;
        if !FORMATS.contains(&format) {
            return None;
        }
        Some(Self { stem: stem.into(), ending: name[stem.len()..].into() })
    }
}

fn is_hidden(entry: &DirEntry) -> bool {
    entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".")
}

/// The first word of the first read's name, and that read.
fn first_read(path: &Path) -> Option<(String, String)> {
    let record = StrandFile::new(File::open(path).ok()?).ok()?.next()?.ok()?;
    let name = record.name()?.split_whitespace().next()?;
    Some((name.into(), record.text().into()))
}

fn begin_alike(one: &Path, other: &Path) -> bool {
    first_read(one).is_some_and(|read| Some(read) == first_read(other))
}

/// The files of reads in the folder `path` and in its subfolders, in the order of their names. If
/// `path` is no folder, the list holds only `path`.
///
/// A file counts if its name ends in `.fastq`, `.fq`, `.fasta`, `.fa`, `.fna`, `.sam` or `.bam`,
/// with or without `.gz`. Hidden files do not. A run may store its reads twice, as `a.fastq.gz`
/// and as `a.bam`. Of such files, which begin with the same read, only the first is listed. A
/// folder without any file of reads is an error.
///
/// ```no_run
/// use burst_dna::{PoolReader, StrandFile, files_of_reads};
///
/// let mut reader = PoolReader::new();
/// for path in files_of_reads("run/fastq_pass")? {
///     for record in StrandFile::new(std::fs::File::open(path)?)? {
///         reader.push(record?.text())?;
///     }
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn files_of_reads(path: impl AsRef<Path>) -> io::Result<Vec<PathBuf>> {
    let path = path.as_ref();
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let mut files = Vec::new();
    // For each stem, the ending and the path of the files that have been listed.
    let mut listed: HashMap<String, Vec<(String, PathBuf)>> = HashMap::new();
    let entries = WalkDir::new(path).follow_links(true).sort_by_file_name().into_iter();
    for entry in entries.filter_entry(|entry| !is_hidden(entry)) {
        let entry = entry?;
        let Some(name) = Name::of(entry.path()) else { continue };
        if !entry.file_type().is_file() {
            continue;
        }
        let namesakes = listed.entry(name.stem).or_default();
        let is_copy = namesakes
            .iter()
            .any(|(ending, other)| *ending != name.ending && begin_alike(entry.path(), other));
        if !is_copy {
            namesakes.push((name.ending, entry.path().into()));
            files.push(entry.into_path());
        }
    }
    if files.is_empty() {
        return Err(io::Error::other(format!(
            "{}: the folder has no file that is named as FASTQ, FASTA, SAM or BAM",
            path.display()
        )));
    }
    Ok(files)
}
