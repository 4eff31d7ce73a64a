//! The flags of `verify --overlap`.

use super::names::{Direction, ModelName};
use super::values::number;
use clap::Args;

#[derive(Debug, Args)]
#[command(next_help_heading = "Overlap")]
pub struct OverlapArgs {
    /// Also tell how many different reads reconstruct a word, and how many codewords one read can
    /// fit. The words need not be a code
    #[arg(long, conflicts_with = "shard")]
    pub overlap: bool,
    /// The model of the reads' errors [default: the code's]
    #[arg(long, value_name = "M", requires = "overlap")]
    pub channel: Option<ModelName>,
    /// The size of their bursts [default: the code's]
    #[arg(long, value_name = "B", value_parser = number, requires = "overlap")]
    pub size: Option<usize>,
    /// The most bursts in a read [default: as many as the code corrects]
    #[arg(long, value_name = "COUNT", value_parser = number, requires = "overlap")]
    pub bursts: Option<usize>,
    /// Which way the bursts go
    #[arg(long, value_enum, default_value_t, requires = "overlap")]
    pub direction: Direction,
}
