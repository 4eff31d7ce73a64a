//! The flags of `bounds` and `search`.

use super::alphabet::{self, AlphabetParser};
use super::names::{Format, ModelName};
use super::values::{count, number, percentages, seconds};
use burst_codes::Alphabet;
use clap::Args;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

/// The flags that name a channel and a length.
#[derive(Debug, Args)]
pub struct ChannelArgs {
    /// The length of a word in bits, or in symbols of the alphabet
    #[arg(short = 'n', long, value_name = "N", value_parser = number, allow_negative_numbers = true, required_unless_present = "spec")]
    pub length: Option<usize>,
    /// The burst size in bits, or in symbols of the alphabet
    #[arg(short, long, value_name = "B", value_parser = number, allow_negative_numbers = true, required_unless_present = "spec")]
    pub burst: Option<usize>,
    /// The error model [default: exact]
    #[arg(long, value_name = "M")]
    pub model: Option<ModelName>,
    /// In place of -b and --model: the channel of this code, which is a Rust type, RON or JSON, or a file that holds one
    #[arg(long, conflicts_with_all = ["burst", "model"])]
    pub spec: Option<String>,
    /// How many bursts in a word [default: 1]
    #[arg(short = 't', long = "times", value_name = "T", value_parser = number)]
    pub count: Option<usize>,
    #[arg(long, value_name = "NAME|Q", value_parser = AlphabetParser, help = alphabet::HELP)]
    pub alphabet: Option<Alphabet>,
}

#[derive(Debug, Args)]
pub struct Bounds {
    #[command(flatten)]
    pub channel: ChannelArgs,
    /// Also write the proof of the best bound, for up to 2^16 words
    #[arg(long, value_name = "F.json")]
    pub certificate: Option<PathBuf>,
    /// How to write the result
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Debug, Args)]
pub struct Search {
    #[command(flatten)]
    pub channel: ChannelArgs,
    /// The most times that a symbol may come in a row
    #[arg(long, value_name = "R", value_parser = number)]
    pub max_run: Option<usize>,
    /// The percentages that G and C together must lie between, such as 40..60
    #[arg(long, value_name = "RANGE", value_parser = percentages)]
    pub gc: Option<RangeInclusive<usize>>,
    /// Stop after this long [default without --steps: 10]
    #[arg(long, value_name = "S", value_parser = seconds)]
    pub seconds: Option<Duration>,
    /// Stop after this many steps, about a million a second on each core; every machine then finds the same words
    #[arg(long, value_name = "N", value_parser = count)]
    pub steps: Option<u64>,
    /// The seed of the search's random choices
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
    /// A list of words that is a code, to improve on; the result has at least as many words
    #[arg(long, value_name = "FILE")]
    pub start: Option<PathBuf>,
    /// The column of that list that holds the words: its heading, or its number from 1
    #[arg(long, value_name = "COLUMN", requires = "start")]
    pub column: Option<String>,
    /// Where to write the words, one to a line; with -, they go to standard output in place of the result
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// How to write the result
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}
