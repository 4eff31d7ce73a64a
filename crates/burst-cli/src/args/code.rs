//! The flags that name a code, and the files of words for it.

use super::alphabet::{self, AlphabetParser};
use super::names::{EncoderName, ModelName, code_names, spec_help};
use super::values::{number, percentages};
use burst_codes::Alphabet;
use clap::{Arg, Args};
use std::ops::RangeInclusive;
use std::path::PathBuf;

/// The flags that make or change a code's words, which a list has already.
const NOT_FOR_LISTS: [&str; 12] = [
    "code",
    "spec",
    "message_len",
    "max_run",
    "gc",
    "run",
    "window",
    "modulus",
    "degree",
    "redundancy",
    "failure",
    "encoder",
];

/// Lets `--column` stand for `--words-column`, in a command that reads no other table.
pub(super) fn also_named_column(words_column: Arg) -> Arg {
    words_column.visible_alias("column")
}

#[derive(Clone, Debug, Default, PartialEq, Args)]
#[command(next_help_heading = "Code")]
pub struct CodeArgs {
    /// A named code
    #[arg(long, value_name = "NAME", value_parser = code_names(), ignore_case = true)]
    pub code: Option<String>,
    /// A composition as a Rust type, in RON or in JSON, or a file that holds one
    #[arg(long, conflicts_with_all = ["code", "burst", "model"], long_help = spec_help())]
    pub spec: Option<String>,
    /// A file that lists the code's words, for the channel that --model, -b, -t and --alphabet name
    /// [default: one lost or added symbol]
    #[arg(long, value_name = "FILE", conflicts_with_all = NOT_FOR_LISTS)]
    pub words: Option<PathBuf>,
    /// The column of --words that holds them: its heading, or its number from 1 [default: by what
    /// the columns hold]
    #[arg(long, value_name = "COLUMN", requires = "words")]
    pub words_column: Option<String>,
    /// The length of a word in bits, or in symbols of the alphabet
    #[arg(short = 'n', long, value_name = "N", value_parser = number, allow_negative_numbers = true)]
    pub length: Option<usize>,
    /// The burst size in bits, or in symbols of the alphabet
    #[arg(short, long, value_name = "B", value_parser = number, allow_negative_numbers = true)]
    pub burst: Option<usize>,
    /// In place of -n: the shortest code for messages of this many bits
    #[arg(short = 'k', long = "message-length", value_name = "K", value_parser = number, conflicts_with = "length")]
    pub message_len: Option<usize>,
    /// How many bursts in a word it corrects [default: 1]
    #[arg(short = 't', long = "times", value_name = "T", value_parser = number)]
    pub count: Option<usize>,
    #[arg(long, value_name = "NAME|Q", value_parser = AlphabetParser, help = alphabet::HELP)]
    pub alphabet: Option<Alphabet>,
    /// The most times that a symbol may come in a row
    #[arg(long, value_name = "R", value_parser = number)]
    pub max_run: Option<usize>,
    /// The percentages that G and C together must lie between, such as 40..60
    #[arg(long, value_name = "RANGE", value_parser = percentages)]
    pub gc: Option<RangeInclusive<usize>>,
    /// The error model of a CRC code or of --words [default: at-most, but exact for --words]
    #[arg(long, value_name = "M")]
    pub model: Option<ModelName>,
    /// The longest run in a locating row
    #[arg(long, value_name = "F", value_parser = number)]
    pub run: Option<usize>,
    /// How many positions an SVT row can find a slip among; unrelated to --model window
    #[arg(long, visible_alias = "window-width", value_name = "P", value_parser = number)]
    pub window: Option<usize>,
    /// The modulus of the VT rows [default: one more than their length]
    #[arg(long, value_parser = number)]
    pub modulus: Option<usize>,
    /// The degree of a CRC code's polynomial
    #[arg(long, value_name = "R", value_parser = number)]
    pub degree: Option<usize>,
    /// The tree code's bits of checks; 0 is no code at all
    #[arg(long, value_name = "R", value_parser = number, conflicts_with = "spec")]
    pub redundancy: Option<usize>,
    /// The chance of an ambiguous word, or of a refused message if certified [default: 1e-6, 1e-12]
    #[arg(long, value_name = "CHANCE")]
    pub failure: Option<f64>,
    /// The encoder [default: fast, or matched for exact-certified and exact-symbols-certified]
    #[arg(long, value_enum)]
    pub encoder: Option<EncoderName>,
}

#[derive(Debug, Args)]
pub struct Lines {
    /// Text with one word to a line; for decode with --alphabet dna, also FASTA, FASTQ, SAM, BAM,
    /// an order sheet or a run's folder
    pub file: Option<PathBuf>,
    /// Where to write; it is replaced only on success, or with --alphabet dna, hex or bytes or
    /// with --likeliest despite reads that fail, unless it is the input
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub code: CodeArgs,
}
