//! What the name of an output file says about the strands in it.

use std::io;
use std::path::Path;

/// The endings of compressed files and archives that are not written.
const OTHER_PACKINGS: [&str; 9] = ["bz2", "xz", "zst", "lz4", "bgz", "zip", "7z", "tar", "tgz"];

/// The endings of formats for tables and sequences that are not written.
const OTHER_FORMATS: [&str; 14] = [
    "xlsx", "xlsm", "xls", "ods", "numbers", "json", "xml", "pdf", "docx", "sam", "bam", "cram",
    "gb", "gbk",
];

/// A form that a name can ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NamedForm {
    /// `.fasta` or `.fa`.
    Fasta,
    /// `.fastq` or `.fq`.
    Fastq,
    /// A sheet with commas.
    Csv,
    /// A sheet with tabs.
    Tsv,
}

/// The endings of an output's name, in lower case.
#[derive(Debug, Default)]
pub struct FileName {
    /// The last ending, or the one before `.gz`.
    ending: String,
    /// Whether the name ends in `.gz`.
    pub is_zipped: bool,
}

impl FileName {
    /// It refuses any other packing than gzip.
    pub fn new(path: Option<&Path>) -> io::Result<Self> {
        let name = path.and_then(Path::file_name).unwrap_or_default();
        let name = name.to_string_lossy().to_lowercase();
        let unzipped = name.strip_suffix(".gz");
        let ending = unzipped.unwrap_or(&name).rsplit_once('.').map_or("", |(_, ending)| ending);
        if OTHER_PACKINGS.contains(&ending) {
            return Err(io::Error::other(format!(
                "the output is named as a .{ending} file, but the only compression that is written is .gz"
            )));
        }
        Ok(Self { ending: ending.into(), is_zipped: unzipped.is_some() })
    }

    /// The form that the name asks for, if any. It refuses one that is not written.
    pub fn form(&self) -> io::Result<Option<NamedForm>> {
        Ok(match self.ending.as_str() {
            "fa" | "fasta" | "fna" | "fas" => Some(NamedForm::Fasta),
            "fq" | "fastq" => Some(NamedForm::Fastq),
            "csv" => Some(NamedForm::Csv),
            "tsv" | "tab" => Some(NamedForm::Tsv),
            ending if OTHER_FORMATS.contains(&ending) => {
                return Err(io::Error::other(format!(
                    "the output is named as a .{ending} file, which is not written; use .fasta, \
                     or .csv or .tsv for a spreadsheet"
                )));
            }
            _ => None,
        })
    }

    /// The form in which a pool goes to this name, which is never FASTQ.
    pub fn form_of_pool(&self) -> io::Result<NamedForm> {
        match self.form()? {
            Some(NamedForm::Fastq) => Err(io::Error::other(
                "the output is named as a FASTQ file, but a pool has no qualities; use .fasta, \
                 .csv or .tsv",
            )),
            form => Ok(form.unwrap_or(NamedForm::Fasta)),
        }
    }

    /// The form in which the sheet for IDT's oPools goes to this name, which is CSV or TSV.
    pub fn form_of_opools(&self) -> io::Result<NamedForm> {
        match self.form()? {
            Some(NamedForm::Fasta | NamedForm::Fastq) => Err(io::Error::other(format!(
                "the output is named as a .{} file, but oPools take a sheet; use .csv or .tsv",
                self.ending
            ))),
            form => Ok(form.unwrap_or(NamedForm::Csv)),
        }
    }
}
