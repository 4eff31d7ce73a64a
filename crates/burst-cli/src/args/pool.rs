//! The flags of `pool`.

use super::names::Format;
use super::random::RandomArgs;
use super::values::{number, share};
use burst_codes::Independent;
use burst_dna::{PoolId, Primers};
use clap::{Args, Subcommand};
use std::path::PathBuf;

#[derive(Debug, Subcommand)]
pub enum Pool {
    /// Turn a file into strands, and say what they should survive
    #[command(after_help = "Examples:
  burst pool write photo.jpg -o pool.fasta
  burst pool write photo.jpg -o order.csv --opools --density 0.5 --checks 32 --avoid GGTCTC,GAATTC
  burst pool write photo.jpg -o order.csv --length 120 --density 1 --primers TCTACGGTTGACAAGAGGAC,CTGGATGCCTAACCAATGTC")]
    Write(PoolWrite),
    /// Turn a sequencer's reads back into the file
    #[command(after_help = "Examples:
  burst pool read run.fastq.gz -o photo.jpg
  burst pool read run_R1.fastq.gz run_R2.fastq.gz -o photo.jpg --primers TCTACGGTTGACAAGAGGAC,CTGGATGCCTAACCAATGTC --report run.json")]
    Read(PoolRead),
    /// Simulate a sequencing run: reads that are uneven in number, shuffled, and in both directions
    #[command(after_help = "Examples:
  burst pool sequence pool.fasta --depth 6 -o run.fastq.gz
  burst pool sequence pool.fasta --depth 5 --dropout 30% --substitution 1% | burst pool read -o photo.jpg
  burst pool sequence pool.fasta --depth 30 --molecules 2 --synthesis 1.6%,0,0.5% --paired 150 -o R1.fastq.gz -O R2.fastq.gz

Without any rate, the errors of a read are about those of nanopore reads, or of Illumina's with --paired.")]
    Sequence(PoolSequence),
}

#[derive(Debug, Args)]
pub struct PoolWrite {
    /// The file
    pub file: Option<PathBuf>,
    /// Where to write FASTA, or an order sheet if the name ends in .csv or .tsv, gzipped if it ends
    /// in .gz; it is replaced only on success
    #[arg(short, long, value_name = "POOL")]
    pub output: Option<PathBuf>,
    /// The bases in a strand, between its primers: from 50 to 400
    #[arg(long, value_name = "L", value_parser = number, default_value = "150")]
    pub length: usize,
    /// The bits of the file for each of those bases, from 0.1 up; less survives more [default: 1.25, or less for short strands]
    #[arg(long, value_name = "D")]
    pub density: Option<f64>,
    /// At least this many bits of checks in a strand; parity takes the rest of the density [default: by the density]
    #[arg(long, value_name = "R", value_parser = number)]
    pub checks: Option<usize>,
    /// Motifs that no strand may hold, in either direction or across a primer's edge; they may have IUPAC's letters
    #[arg(long, value_name = "MOTIFS", value_delimiter = ',')]
    pub avoid: Vec<String>,
    /// Write the sheet that IDT's oPools take: CSV, or with tabs if the name ends in .tsv
    #[arg(long)]
    pub opools: bool,
    /// What to put before and after each strand, both spelled as they stand on it
    #[arg(long, value_name = "FRONT,BACK")]
    pub primers: Option<Primers>,
    /// With -o: write what was chosen to standard output in this form, in place of the sentences on standard error
    #[arg(long, value_enum, requires = "output")]
    pub format: Option<Format>,
}

#[derive(Debug, Args)]
pub struct PoolRead {
    /// FASTQ, FASTA, SAM, BAM, an order sheet or plain lines, gzipped or not, or a run's folder.
    /// Two reads with one name are a pair
    #[arg(value_name = "READS")]
    pub files: Vec<PathBuf>,
    /// Where to write; without --keep-going it is replaced only on success
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The primers around each strand, both spelled as they stand on it
    #[arg(long, value_name = "FRONT,BACK")]
    pub primers: Option<Primers>,
    /// The column of an order sheet that holds the strands: its heading, or its number from 1
    /// [default: by what the columns hold]
    #[arg(long, value_name = "COLUMN")]
    pub column: Option<String>,
    /// Which pool to read, if the run has several [default: the one that is read most deeply]
    #[arg(long, value_name = "ID")]
    pub pool: Option<PoolId>,
    /// Write the reads used, the error rates and the parity left to this file, as JSON
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Write all that survived, with zeros in the holes; the exit status is still 1
    #[arg(long)]
    pub keep_going: bool,
    /// Say nothing unless the file does not come back
    #[arg(short, long)]
    pub quiet: bool,
}

#[derive(Debug, Args)]
pub struct PoolSequence {
    /// The strands, as `pool write` wrote them
    #[arg(value_name = "POOL")]
    pub file: Option<PathBuf>,
    /// Where to write FASTQ, or FASTA if the name says so, gzipped if it ends in .gz
    #[arg(short, long, value_name = "READS")]
    pub output: Option<PathBuf>,
    /// With --paired: where to write the second read of each pair [default: after the first, in the same file]
    #[arg(short = 'O', long, value_name = "READS", requires = "paired")]
    pub output2: Option<PathBuf>,
    /// The column of an order sheet that holds the strands: its heading, or its number from 1
    /// [default: by what the columns hold]
    #[arg(long, value_name = "COLUMN")]
    pub column: Option<String>,
    /// The reads or pairs for each strand, on average
    #[arg(long, value_name = "N", default_value_t = 10.0)]
    pub depth: f64,
    /// How much the strands differ in their number of copies: the standard deviation over the mean [default: 0.64]
    #[arg(long, value_name = "S")]
    pub spread: Option<f64>,
    /// The chance that a strand has no copy at all
    #[arg(long, value_name = "P", value_parser = share, default_value = "0")]
    pub dropout: f64,
    /// The molecules for each strand, on average, that all reads are copies of; it may be below 1 [default: one for each read]
    #[arg(long, value_name = "N")]
    pub molecules: Option<f64>,
    /// The errors of a molecule, which all its reads share, as DELETION,INSERTION,SUBSTITUTION
    #[arg(long, value_name = "RATES", value_parser = three_rates)]
    pub synthesis: Option<Independent>,
    /// The chance that a molecule breaks at a base; the reads are then of fragments of 30 bases or more, each with a tail
    #[arg(long, value_name = "P", value_parser = share)]
    pub breaks: Option<f64>,
    /// Write Illumina's pairs, with this many bases in each read: from 1 to 1000
    #[arg(long, value_name = "CYCLES", value_parser = number)]
    pub paired: Option<usize>,
    /// The same seed gives the same reads
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
    #[command(flatten)]
    pub random: RandomArgs,
}

/// The channel with the rates DELETION,INSERTION,SUBSTITUTION.
fn three_rates(text: &str) -> Result<Independent, String> {
    let rates: Vec<f64> = text.split(',').map(share).collect::<Result<_, _>>()?;
    let [deletion, insertion, substitution] = rates[..] else {
        return Err("expected three rates, as DELETION,INSERTION,SUBSTITUTION".into());
    };
    Independent::new(deletion, insertion, substitution).map_err(|error| error.to_string())
}
