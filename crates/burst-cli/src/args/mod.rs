//! The command line.

mod alphabet;
mod best_codes;
mod code;
mod names;
mod overlap;
mod pool;
mod random;
mod reads;
mod values;

pub use best_codes::{Bounds, ChannelArgs, Search};
pub use code::{CodeArgs, Lines};
pub use names::{
    Container, Direction, EncoderName, Format, ModelName, OrderName, SeparatorName, WireName,
};
pub use overlap::OverlapArgs;
pub use pool::{Pool, PoolRead, PoolSequence, PoolWrite};
pub use random::RandomArgs;
pub use reads::{Decode, Replay, SearchArgs};

use alphabet::AlphabetParser;
use burst_codes::Alphabet;
use burst_lab::Shard;
use clap::{Args, Parser, Subcommand};
use std::num::NonZeroU64;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;
use values::{Lengths, lengths, number, range, rate, seconds, shard, share};

/// Codes that correct a burst of deletions or insertions.
#[derive(Debug, Parser)]
#[command(
    name = "burst",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  burst protect --overhead 5% photo.jpg | burst corrupt --raw --rate 1/2000 | burst recover -o copy.jpg
  burst pool write photo.jpg | burst pool sequence --depth 6 | burst pool read -o copy.jpg
  burst compare -n 1024 -b 4
  burst verify --code exact -n 16 -b 3

A missing file, or -, is standard input or output.
Exit status: 0 done; 1 data could not be decoded, or a code was refuted; 2 bad arguments or input."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// How many threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "COUNT", display_order = 900, value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Show a code's length, message length, what it corrects, and its Rust type
    #[command(after_help = "Examples:
  burst info --code exact -n 1024 -b 4
  burst info --code exact-symbols --alphabet 10 -n 200 -b 3
  burst info -n 1024 --spec 'Interleaved(first: RunLimited(Levenshtein), rest: Svt, b: 4)'")]
    Info(Described),
    /// Turn each line of k bits into a line of n bits or symbols
    #[command(after_help = "Examples:
  echo 1011 | burst encode --code vt -n 7
  echo 10110010 | burst encode --code diff-vt --alphabet dna -k 8 --to fasta
  echo 10110010 | burst encode --code exact-symbols --alphabet 3 -b 2 -k 8")]
    Encode(Encode),
    /// Put one burst into each line, or with --raw damage a stream as a bad link would
    #[command(after_help = "Examples:
  echo 0110011 | burst corrupt -b 2 --insert --seed 1
  echo 17 0 99 42 8 | burst corrupt -b 2 --alphabet 100
  burst corrupt --raw --rate 1/2000 notes.burst -o damaged.burst
  burst corrupt --raw --rate 1/2000 -b 8 --model at-most --both notes.burst -o slipped.burst
  burst corrupt --raw --rate 1/30000 --holes 16..64 notes.burst -o overrun.burst
  burst corrupt --raw -b 8 notes.burst -o every-block.burst")]
    Corrupt(Corrupt),
    /// Turn each received line into its message, or into ? if it cannot be decoded
    #[command(after_help = "Examples:
  echo 1011 | burst encode --code vt -n 7 | burst corrupt -b 1 | burst decode --code vt -n 7
  burst decode --words barcodes.csv --alphabet dna --model any-edit --codewords reads.fastq
  burst decode --code tree --redundancy 22 --alphabet dna -n 110 --clusters reads.txt
  burst decode --code exact -n 256 -b 4 --likeliest --deletion 0.002 --burst-lengths 1,1,1,1 words.txt")]
    Decode(Decode),
    /// Show how large a code can be, a size that is sure to be reached, and the paper's formulas
    #[command(after_help = "Examples:
  burst bounds -n 1024 -b 4
  burst bounds -n 12 -b 4 --model at-most --certificate proof.json
  burst bounds -n 12 --spec C21")]
    Bounds(Bounds),
    /// Find a large code among all short words
    #[command(after_help = "Examples:
  burst search -n 12 -b 4 --model at-most --seconds 2 -o words.txt
  burst search -n 6 -b 1 --model window --alphabet dna --max-run 2 --gc 40..60 --steps 1e5

Ctrl-C ends the search and keeps the best code so far.")]
    Search(Search),
    /// Count the best coset of a family, and break its redundancy down by component
    #[command(after_help = "Example:\n  burst count --code exact -n 256 -b 4 --run 6")]
    Count(Described),
    /// Find the run limit with the least redundancy
    #[command(after_help = "Example:\n  burst tune --code exact -n 1024 -b 16")]
    Tune(Described),
    /// Set every construction, and your own, against the lower bound
    #[command(after_help = "Examples:
  burst compare -n 256,1024 -b 4 --spec 'Interleaved(first: Vt, rest: Svt, b: 4)'
  burst compare -n 2^6..2^20 -b 4 --model exact --plot redundancy.svg")]
    Compare(Compare),
    /// Prove by exhaustion that a short code is one, or find a counterexample
    #[command(after_help = "Examples:
  burst verify --code at-most -n 14 -b 3
  burst verify --code exact-symbols --alphabet 3 -n 10 -b 2
  burst verify --words barcodes.csv --alphabet dna --model any-edit -b 1
  burst verify --code vt -n 10 --overlap --bursts 2 --direction deletions
  burst verify --code exact -n 6 -b 2 --run 2 --window 2 --unchecked")]
    Verify(VerifyCommand),
    /// Measure how often a code corrects, detects and miscorrects
    #[command(after_help = "Examples:
  burst simulate --code exact -n 1024 -b 4
  burst simulate --code at-most -n 256 -b 4 --size 2 --bursts 2 --trials 100000
  burst simulate --code edit -n 200 --versus Vt --deletion 1e-4..1e-2 --substitution 1e-4 --plot rates.svg
  burst simulate --code tree --redundancy 22 --alphabet dna -n 110 --deletion 2% --substitution 2% --reads 2..4 --trials 500")]
    Simulate(Simulate),
    /// Measure a code on real reads, by giving the decoder the syndrome of each word that was sent
    #[command(after_help = "Examples:
  burst replay --code tree --redundancy 22 Centers.txt Clusters.txt --reads 2,3,4
  burst replay --code crc --degree 22 Centers.txt Clusters.txt --versus 'Tree<U0>' --plot replay.svg")]
    Replay(Replay),
    /// Join the parts of a simulation or a verification into the result of one run
    #[command(after_help = "Example:
  burst verify --code exact -n 16 -b 3 --shard 1/2 > part-1.json
  burst verify --code exact -n 16 -b 3 --shard 2/2 > part-2.json
  burst merge part-1.json part-2.json")]
    Merge(Merge),
    /// Turn any file into a stream that survives lost, added and garbled bits
    #[command(after_help = "Examples:
  burst protect --overhead 5% notes.txt -o notes.burst
  burst protect photo.jpg -o /dev/ttyUSB0 --baud 921600
  burst protect photo.jpg -o /dev/ttyUSB0 --pace 900
  sensor | burst protect --live --wire escaped -o /dev/ttyUSB0
  burst protect --overhead 10% -b 64 --bit-order lsb notes.txt -o notes.burst
  burst protect --overhead 10% --code at-most -b 8 -n 8192 notes.txt -o notes.burst

With --overhead, each block survives any edit within 24 bits, or -b if that is more, and parity
rebuilds the blocks that took worse. 5% takes one error in about 1,500 bytes.

Without --overhead, --live, --wire, --pace or a serial port, the stream is of version 1, which
has no parity. Its default is --code at-most -b 8 -n 32768.
Other codes take the same -b and -n, but crc-certified and --encoder optimal take -n 1024.")]
    Protect(Protect),
    /// Turn a stream back into its file
    #[command(after_help = "Examples:
  burst recover notes.burst -o notes.txt
  burst recover /dev/ttyUSB0 --baud 921600 -o photo.jpg
  burst recover notes.burst -o notes.txt --report health.json
  burst recover /dev/ttyUSB0 --all -o inbox
  burst recover /dev/ttyACM0 --keep-going --append -o readings.txt
  burst recover --keep-going damaged.burst -o salvaged.txt")]
    Recover(Recover),
    /// Turn a file into strands of DNA, and a sequencer's reads back into the file
    #[command(
        subcommand,
        after_help = "Example:
  burst pool write photo.jpg | burst pool sequence --depth 6 | burst pool read -o copy.jpg"
    )]
    Pool(Pool),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(burst completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Debug, Args)]
#[command(mut_arg("words_column", code::also_named_column))]
pub struct Described {
    /// How to write the result
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    #[command(flatten)]
    pub code: CodeArgs,
}

#[derive(Debug, Args)]
#[command(mut_arg("words_column", code::also_named_column))]
pub struct Encode {
    /// How to write strands [default: by the name of OUT, or else lines]
    #[arg(long, value_name = "FORM")]
    pub to: Option<Container>,
    #[command(flatten)]
    pub lines: Lines,
}

#[derive(Debug, Args)]
pub struct Corrupt {
    /// Text with one word to a line, or with --raw a stream
    pub file: Option<PathBuf>,
    /// Where to write; it is replaced only on success
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// The burst size in bits, up to 128, or in symbols of the alphabet
    #[arg(short, long, value_name = "B", value_parser = number, allow_negative_numbers = true, required_unless_present_any = ["rate", "random"])]
    pub burst: Option<usize>,
    /// How many bursts each word suffers [default: 1]
    #[arg(short = 't', long = "times", value_name = "T", value_parser = number, requires = "burst", conflicts_with = "raw")]
    pub count: Option<usize>,
    #[arg(long, value_name = "NAME|Q", value_parser = AlphabetParser, help = alphabet::HELP, conflicts_with = "raw")]
    pub alphabet: Option<Alphabet>,
    /// How to write strands [default: by the name of OUT, or else as they came]
    #[arg(long, value_name = "FORM", conflicts_with = "raw")]
    pub to: Option<Container>,
    /// The column of an order sheet that holds the strands: its heading, or its number from 1
    /// [default: by what the columns hold]
    #[arg(long, value_name = "COLUMN", conflicts_with = "raw")]
    pub column: Option<String>,
    /// Write a cluster for each word: a line of =, and then this many reads, each with its own errors
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u32).range(1..=1 << 16), conflicts_with_all = ["raw", "to"])]
    pub reads: Option<u32>,
    /// The error model. A window edit may lose, add and flip bits, and with --insert adds more than it loses
    #[arg(long, value_name = "M", default_value = "exact", requires = "burst")]
    pub model: ModelName,
    /// Add bits instead of losing them
    #[arg(long, requires = "burst")]
    pub insert: bool,
    /// Lose or add bits, at random
    #[arg(long, conflicts_with = "insert", requires = "burst")]
    pub both: bool,
    /// The same seed gives the same bursts
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
    /// Damage a stream from `protect`, by default with one burst in each block and each header
    #[arg(long, conflicts_with = "random")]
    pub raw: bool,
    /// With --raw: take any bytes, and put errors at random, this many for each byte, such as 1/2000.
    /// Each is a lost, added or garbled byte, unless -b or --holes says otherwise
    #[arg(long, value_name = "P", requires = "raw", conflicts_with = "every", value_parser = share)]
    pub rate: Option<f64>,
    /// With --rate: each error loses this many bytes in a row, such as 16..64
    #[arg(long, value_name = "BYTES", requires = "rate", conflicts_with = "burst", value_parser = range)]
    pub holes: Option<RangeInclusive<usize>>,
    /// With --raw: take any bytes, and put one burst in each stretch of this many
    #[arg(long, value_name = "BYTES", requires = "raw", value_parser = number)]
    pub every: Option<usize>,
    /// The bit order for --rate and --every [default: msb]; a stream's own is found in its header
    #[arg(long, value_enum, requires = "raw")]
    pub bit_order: Option<OrderName>,
    #[command(flatten)]
    pub random: RandomArgs,
}

#[derive(Debug, Args)]
pub struct Compare {
    /// Lengths such as 256,1024 or 8..12, or doublings such as 2^6..2^20
    #[arg(short = 'n', long = "length", value_name = "N", required = true, value_delimiter = ',', value_parser = lengths)]
    pub lengths: Vec<Lengths>,
    /// The burst size in bits, or in symbols of the alphabet
    #[arg(short, long, value_name = "B", value_parser = number, allow_negative_numbers = true)]
    pub burst: usize,
    /// How many bursts in a word [default: 1]
    #[arg(short = 't', long = "times", value_name = "T", value_parser = number)]
    pub count: Option<usize>,
    #[arg(long, value_name = "NAME|Q", value_parser = AlphabetParser, help = alphabet::HELP)]
    pub alphabet: Option<Alphabet>,
    /// Only the constructions for this model
    #[arg(long, value_name = "M")]
    pub model: Option<ModelName>,
    /// A composition of your own, as a Rust type, in RON or in JSON, or a file that holds one; may be repeated
    #[arg(long)]
    pub spec: Vec<String>,
    /// Also draw redundancy against n
    #[arg(long, value_name = "F.svg")]
    pub plot: Option<PathBuf>,
    /// How to write the result
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Debug, Args)]
pub struct Verify {
    /// Admit parts that do not add up to a code
    #[arg(long)]
    pub unchecked: bool,
    /// Do only part I of N, counted from 1, and write it as JSON for `burst merge`
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<Shard>,
    #[command(flatten)]
    pub described: Described,
}

#[derive(Debug, Args)]
pub struct VerifyCommand {
    #[command(flatten)]
    pub subject: Verify,
    #[command(flatten)]
    pub overlap: OverlapArgs,
}

#[derive(Debug, Args)]
#[command(group = clap::ArgGroup::new("counted").multiple(true).args(["channel", "size", "direction", "bursts", "flips"]).conflicts_with("random"))]
pub struct Simulate {
    /// How many random messages to send
    #[arg(long, value_name = "COUNT", default_value_t = 10_000, value_parser = values::count)]
    pub trials: u64,
    /// The same seed gives the same result, on any number of threads
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
    /// The channel's model [default: the code's]
    #[arg(long, value_name = "M")]
    pub channel: Option<ModelName>,
    /// The channel's burst size [default: the code's]
    #[arg(long, value_name = "B", value_parser = number)]
    pub size: Option<usize>,
    /// Which way the bursts go
    #[arg(long, value_enum, default_value_t)]
    pub direction: Direction,
    /// How many bursts each word suffers [default: as many as the code corrects]
    #[arg(long, value_name = "COUNT")]
    pub bursts: Option<usize>,
    /// How many bits of each word are flipped as well; symbols are changed instead if their number
    /// is no power of two
    #[arg(long, value_name = "COUNT", default_value_t = 0)]
    pub flips: usize,
    #[command(flatten)]
    pub random: RandomArgs,
    /// Stop a point at this many failures, if that comes before --trials [default in a sweep: 100]
    #[arg(long, value_name = "COUNT", value_parser = values::count, requires = "random")]
    pub failures: Option<u64>,
    /// Another code, as a spec, at the same -n or -k and in the same alphabet; may be repeated
    #[arg(long, value_name = "SPEC", requires = "random")]
    pub versus: Vec<String>,
    /// Also draw the failure rate against the error rate
    #[arg(long, value_name = "F.svg", requires = "random", conflicts_with = "shard")]
    pub plot: Option<PathBuf>,
    /// Send each word so many times, and decode its reads together, by probability. A list such as 1,2,3 or
    /// 1..6 makes a sweep. It needs an error rate
    #[arg(long, value_name = "COUNTS", value_delimiter = ',', value_parser = reads::read_counts, requires = "random")]
    pub reads: Vec<RangeInclusive<usize>>,
    #[command(flatten)]
    pub search: SearchArgs,
    #[command(flatten)]
    pub subject: Verify,
}

#[derive(Debug, Args)]
pub struct Merge {
    /// What `--shard` wrote. A file may hold several parts, one after another
    #[arg(value_name = "PART")]
    pub files: Vec<PathBuf>,
    /// Also draw the failure rate against the error rate, if the job had rates
    #[arg(long, value_name = "F.svg")]
    pub plot: Option<PathBuf>,
    /// How to write the result
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Debug, Args)]
pub struct PortArgs {
    /// The speed of a serial port that is the input or -o [default: 115200]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub baud: Option<u32>,
}

#[derive(Debug, Args)]
pub struct Protect {
    /// The file, or a serial port
    #[arg(value_name = "IN")]
    pub file: Option<PathBuf>,
    /// A file, which is replaced only on success, or a serial port
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// How much longer than the file the stream may be, from 1% to 100%; 2 KiB come on top
    /// [default with --live, --wire, --pace or a serial port as -o: 5%]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    pub overhead: Option<f64>,
    /// Pass data on whenever the input pauses, and end the stream properly at Ctrl-C
    #[arg(long)]
    pub live: bool,
    /// Which bytes the stream may use [default: binary]
    #[arg(long, value_name = "FORM")]
    pub wire: Option<WireName>,
    #[command(flatten)]
    pub port: PortArgs,
    /// Send at most this many bytes a second, for a radio that is slower than its port
    #[arg(long, value_name = "N", value_parser = rate)]
    pub pace: Option<NonZeroU64>,
    /// Which bit of a byte the link sends first
    #[arg(long, value_enum, default_value_t)]
    pub bit_order: OrderName,
    #[command(flatten)]
    pub code: CodeArgs,
}

#[derive(Debug, Args)]
pub struct Recover {
    /// The stream, or a serial port
    #[arg(value_name = "IN")]
    pub file: Option<PathBuf>,
    /// Where to write; without --keep-going it is replaced only on success
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Add to OUT, and do not replace it; live data is added as it comes
    #[arg(long, requires = "output", conflicts_with = "all")]
    pub append: bool,
    /// Write each stream that comes as a numbered file in the folder OUT, and go on listening
    #[arg(long, requires = "output")]
    pub all: bool,
    /// Write all that survived, with zeros in the holes, and follow a live sender that restarts; the exit status is still 1
    #[arg(long)]
    pub keep_going: bool,
    /// The input is hexadecimal text: plain digits, a dump, or a table with a column such as 0x5A
    #[arg(long)]
    pub hex: bool,
    /// Exit with 1 if the stream had noise or repeats, even though the file is whole
    #[arg(long)]
    pub strict: bool,
    /// Write the repairs, the losses and the parity left to this file, as JSON
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Refuse a stream that claims to lack more bytes than this, beyond those that it has
    #[arg(long, value_name = "BYTES", value_parser = number, default_value = "2^28")]
    pub max_hole: usize,
    /// What a header's code may cost to build and to search with, in steps of about a nanosecond
    #[arg(long, value_name = "STEPS", value_parser = number, default_value = "2^30")]
    pub budget: usize,
    /// Stop waiting, and use what has come, once a port or a pipe has been quiet for this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    #[command(flatten)]
    pub port: PortArgs,
    /// Say nothing unless something is lost
    #[arg(short, long)]
    pub quiet: bool,
}
