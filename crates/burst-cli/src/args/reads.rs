//! The flags of decoding by probability.

use super::code::{CodeArgs, Lines};
use super::names::{Format, SeparatorName};
use super::random::RandomArgs;
use super::values::{number, range, share};
use burst_codes::{BuildError, SearchSettings};
use clap::Args;
use std::ops::RangeInclusive;
use std::path::PathBuf;

/// A chance, which unlike other shares may be a plain 1.
fn chance(text: &str) -> Result<f64, String> {
    text.trim().parse().or_else(|_| share(text))
}

/// A number of reads, or `from..to` for each number between the two.
pub(super) fn read_counts(text: &str) -> Result<RangeInclusive<usize>, String> {
    let counts = range(text).ok().filter(|counts| *counts.end() <= 1 << 16);
    counts.ok_or("expected numbers from 1 to 65536, such as 3, 1,2,4 or 1..6".into())
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Decoding by probability")]
pub struct SearchArgs {
    /// An answer is sure if its chance of being wrong is below this; with 1, every best guess is
    /// [default: 0.001, and for simulate 1]
    #[arg(long, value_name = "P", value_parser = chance)]
    doubt: Option<f64>,
    /// The most prefixes that the search holds, times the number of reads [default: 8192]
    #[arg(long, value_name = "COUNT", value_parser = number)]
    effort: Option<usize>,
    /// Make no allowance for stray reads, foreign words, or errors that reads share
    #[arg(long)]
    trust_channel: bool,
}

impl SearchArgs {
    pub fn is_given(&self) -> bool {
        self.doubt.is_some() || self.effort.is_some() || self.trust_channel
    }

    /// `usual`, with what the flags change.
    pub fn over(&self, usual: SearchSettings) -> Result<SearchSettings, BuildError> {
        let settings = self.doubt.into_iter().try_fold(usual, SearchSettings::with_doubt)?;
        let settings = self.effort.into_iter().try_fold(settings, SearchSettings::with_effort)?;
        Ok(if self.trust_channel { settings.trusting_channel() } else { settings })
    }
}

#[derive(Debug, Args)]
pub struct Decode {
    /// Find the likeliest codeword, with any number of errors. The tree code, --clusters, --list, the error
    /// rates and --doubt imply it. Without rates, DNA is taken to have about those of nanopore reads, and any
    /// other alphabet 0.3% of each kind
    #[arg(long)]
    pub likeliest: bool,
    /// The input has the reads of each word together, and one line is written for each such cluster.
    /// Lines of =, blank lines, headings or numbers of reads may part the clusters
    #[arg(long)]
    pub clusters: bool,
    /// What parts the clusters [default: by what the lines hold]
    #[arg(long, value_name = "KIND", ignore_case = true, requires = "clusters")]
    pub separator: Option<SeparatorName>,
    /// Write the sent word, in its alphabet, in place of its message
    #[arg(long)]
    pub codewords: bool,
    /// Write up to this many messages on each line, sure or not, each followed by its probability
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(1..), conflicts_with = "doubt")]
    pub list: Option<u16>,
    /// For DNA: a read may be of the other strand, so try its reverse complement too
    #[arg(long)]
    pub both_directions: bool,
    /// For DNA: find the strand between these primers, in either direction, and in spite of errors
    #[arg(long, value_name = "FRONT,BACK")]
    pub primers: Option<burst_dna::Primers>,
    /// The column of an order sheet that holds the reads: its heading, or its number from 1
    /// [default: by what the columns hold]
    #[arg(long, value_name = "COLUMN", conflicts_with = "clusters")]
    pub column: Option<String>,
    #[command(flatten)]
    pub lines: Lines,
    #[command(flatten)]
    pub random: RandomArgs,
    #[command(flatten)]
    pub search: SearchArgs,
}

#[derive(Debug, Args)]
pub struct Replay {
    /// The words that were sent, all of one length: one to a line, FASTA or an order sheet
    pub designs: PathBuf,
    /// Their reads, in the same order, in any form that decode --clusters takes
    pub clusters: PathBuf,
    /// What parts the clusters [default: by what the lines hold]
    #[arg(long, value_name = "KIND", ignore_case = true)]
    pub separator: Option<SeparatorName>,
    /// The column of an order sheet that holds the designs: its heading, or its number from 1
    /// [default: by what the columns hold]
    #[arg(long, value_name = "COLUMN")]
    pub column: Option<String>,
    /// How many reads of each cluster to decode, such as 1,2,3 or 1..6 [default: 1,2,3,4,6,10]
    #[arg(long, value_name = "COUNTS", value_delimiter = ',', value_parser = read_counts)]
    pub reads: Vec<RangeInclusive<usize>>,
    /// Another code, as a spec; may be repeated
    #[arg(long, value_name = "SPEC")]
    pub versus: Vec<String>,
    /// Also draw the share that is right against the number of reads
    #[arg(long, value_name = "F.svg")]
    pub plot: Option<PathBuf>,
    /// How to write the result
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    #[command(flatten)]
    pub code: CodeArgs,
    #[command(flatten)]
    pub random: RandomArgs,
    #[command(flatten)]
    pub search: SearchArgs,
}
