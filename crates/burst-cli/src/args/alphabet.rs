//! The value of `--alphabet`, which is a name or a number of symbols.

use super::values::number;
use burst_codes::{Alphabet, AlphabetSize};
use clap::builder::{PossibleValue, TypedValueParser};
use clap::{Arg, Command};
use std::ffi::OsStr;

/// The help of the flag. The names follow it.
pub(super) const HELP: &str = "What words are written in: a name, or a number of symbols from 2 to \
    256. Up to 10, a symbol is a digit. Above 10, symbols are numbers with spaces or commas between \
    them [default: bits]";

/// Each named alphabet, with its help.
const NAMED: [(&str, Alphabet, &str); 4] = [
    ("bits", Alphabet::Bits, "0 and 1"),
    ("dna", Alphabet::Dna, "A, C, G and T, in lines, FASTA or FASTQ"),
    ("hex", Alphabet::Hex, "A hexadecimal digit for each symbol"),
    ("bytes", Alphabet::Bytes, "Two hexadecimal digits for each symbol"),
];

fn alphabet(text: &str) -> Result<Alphabet, String> {
    if let Some(&(_, named, _)) = NAMED.iter().find(|(name, ..)| name.eq_ignore_ascii_case(text)) {
        return Ok(named);
    }
    let Ok(q) = number(text) else {
        let names = NAMED.map(|(name, ..)| name).join(", ");
        return Err(format!("expected {names}, or a number of symbols from 2 to 256"));
    };
    AlphabetSize::new(q).map(Alphabet::of_size).map_err(|error| error.to_string())
}

/// Takes more values than the names that it offers to the help and to completion scripts.
#[derive(Clone)]
pub(super) struct AlphabetParser;

impl TypedValueParser for AlphabetParser {
    type Value = Alphabet;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        value: &OsStr,
    ) -> Result<Alphabet, clap::Error> {
        alphabet.parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(NAMED.iter().map(|&(name, _, help)| PossibleValue::new(name).help(help))))
    }
}
