//! The values that flags take by name.

use burst_codes::{Combinator, Model, NamedCode, Role};
use burst_dna::{FileKind, Separator};
use burst_lab::{EncoderKind, Request};
use burst_stream::{BitOrder, Wire};
use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser};

/// The name of one of the catalogue's codes that can stand alone.
pub(super) fn code_names() -> PossibleValuesParser {
    let whole = NamedCode::all().filter(|code| code.roles().contains(&Role::Whole));
    PossibleValuesParser::new(whole.map(|code| {
        PossibleValue::new(code.name()).alias(code.type_name()).help(code.description())
    }))
}

/// The long help of `--spec`, with an example of each of the catalogue's combinators.
pub(super) fn spec_help() -> String {
    let line = |combinator: Combinator| {
        format!("- {}: {}", Request::new(combinator.example()).label(), combinator.description())
    };
    let lines: Vec<String> = Combinator::all().map(line).collect();
    format!(
        "A composition as a Rust type, in RON or in JSON, or a file that holds one\n\nExamples:\n{}",
        lines.join("\n")
    )
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum ModelName {
    /// Exactly b neighbouring bits
    Exact,
    /// 1 to b neighbouring bits
    AtMost,
    /// Any of b neighbouring bits
    NonConsecutive,
    /// Any edit within b bits, flips included; also called any-edit
    #[value(alias = "any-edit")]
    Window,
}

impl From<ModelName> for Model {
    fn from(name: ModelName) -> Self {
        match name {
            ModelName::Exact => Self::Exact,
            ModelName::AtMost => Self::AtMost,
            ModelName::NonConsecutive => Self::NonConsecutive,
            ModelName::Window => Self::Window,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum EncoderName {
    /// Linear time, and a few bits more than the code needs
    #[default]
    Fast,
    /// Under one bit more, for short codes
    Optimal,
    /// One bit in place of a seed, for a certified code or limits that most words meet
    Matched,
}

impl From<EncoderName> for EncoderKind {
    fn from(name: EncoderName) -> Self {
        match name {
            EncoderName::Fast => Self::Fast,
            EncoderName::Optimal => Self::Optimal,
            EncoderName::Matched => Self::Matched,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Table,
    Json,
    Csv,
    Latex,
}

impl Format {
    /// Whether it is laid out for people, and not for programs.
    pub fn is_table(self) -> bool {
        matches!(self, Self::Table | Self::Latex)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum OrderName {
    /// Most significant bit first
    #[default]
    Msb,
    /// Least significant bit first, as a UART sends
    Lsb,
}

impl From<OrderName> for BitOrder {
    fn from(name: OrderName) -> Self {
        match name {
            OrderName::Msb => Self::Msb,
            OrderName::Lsb => Self::Lsb,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum WireName {
    /// All 256 byte values
    #[default]
    Binary,
    /// None that flow control, terminals or Telnet eat or translate; 3.6% longer
    Escaped,
    /// Lines of printable ASCII, for 7-bit links and editors; 35% longer
    Text,
}

impl From<WireName> for Wire {
    fn from(name: WireName) -> Self {
        match name {
            WireName::Binary => Self::Binary,
            WireName::Escaped => Self::Escaped,
            WireName::Text => Self::Text,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Direction {
    #[default]
    Both,
    Deletions,
    Insertions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Container {
    Lines,
    Fasta,
    Fastq,
}

impl From<FileKind> for Container {
    fn from(kind: FileKind) -> Self {
        match kind {
            FileKind::Fasta => Self::Fasta,
            FileKind::Fastq | FileKind::Sam => Self::Fastq,
            _ => Self::Lines,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum SeparatorName {
    /// A line of = before each cluster
    Equals,
    /// A line of another sign, such as -----
    Rule,
    /// Blank lines
    Blank,
    /// A comment or a line of text, such as CLUSTER 3
    Heading,
    /// The number of reads before each cluster
    Count,
    /// The design and a line of * before each cluster
    Design,
    /// Each line is a cluster
    Line,
    /// Each line has a read and the name of its cluster
    Label,
    /// All the reads are one cluster
    None,
}

impl From<SeparatorName> for Separator {
    fn from(name: SeparatorName) -> Self {
        match name {
            SeparatorName::Equals => Self::Equals,
            SeparatorName::Rule => Self::Rule,
            SeparatorName::Blank => Self::Blank,
            SeparatorName::Heading => Self::Heading,
            SeparatorName::Count => Self::Count,
            SeparatorName::Design => Self::Design,
            SeparatorName::Line => Self::Line,
            SeparatorName::Label => Self::Label,
            SeparatorName::None => Self::None,
        }
    }
}
