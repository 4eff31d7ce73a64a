//! The flags of a channel with independent errors.

use super::values::share;
use crate::failure::Failure;
use clap::Args;

/// One rate, a list of them, or a range.
#[derive(Clone, Debug, PartialEq)]
pub struct Rates(Vec<f64>);

/// A range has its two ends, and between them 1, 2 and 5 times each power of ten.
fn rates(text: &str) -> Result<Rates, String> {
    let mut rates = Vec::new();
    for item in text.split(',') {
        let (from, to) = item.split_once("..").unwrap_or((item, item));
        let (from, to) = (share(from)?, share(to)?);
        if from > to || from == 0.0 && to > 0.0 {
            return Err("a range of rates must ascend from above 0, as 1e-4..1e-2 does".into());
        }
        let round = (-15..0).flat_map(|power| {
            [1, 2, 5].map(|digit| format!("{digit}e{power}").parse().unwrap_or(0.0))
        });
        rates.extend(
            [from].into_iter().chain(round.filter(|&rate| from < rate && rate < to)).chain([to]),
        );
    }
    rates.dedup();
    Ok(Rates(rates))
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Independent errors")]
#[group(skip)]
#[command(group = clap::ArgGroup::new("random").multiple(true).args(["deletion", "insertion", "substitution"]))]
pub struct RandomArgs {
    /// The chance that a deletion begins at a symbol. For simulate, a list such as 1e-3,1e-2 or a
    /// range such as 1e-4..1e-2 makes a sweep
    #[arg(long, value_name = "P", value_parser = rates)]
    deletion: Option<Rates>,
    /// The chance of an insertion before a symbol
    #[arg(long, value_name = "P", value_parser = rates)]
    insertion: Option<Rates>,
    /// The chance that a symbol becomes another
    #[arg(long, value_name = "P", value_parser = rates)]
    substitution: Option<Rates>,
    /// How frequent the deletions and insertions of 1, 2, 3, … symbols are, such as 86,6,2,1
    #[arg(
        long,
        value_name = "WEIGHTS",
        value_delimiter = ',',
        default_value = "1",
        requires = "random"
    )]
    pub burst_lengths: Vec<f64>,
}

impl RandomArgs {
    fn all(&self) -> [&[f64]; 3] {
        [&self.deletion, &self.insertion, &self.substitution]
            .map(|rates| rates.as_ref().map_or(&[][..], |rates| &rates.0))
    }

    pub fn is_given(&self) -> bool {
        self.all().iter().any(|rates| !rates.is_empty())
    }

    /// The rates of the sweep, if there is one.
    pub fn swept(&self) -> Result<Option<Vec<f64>>, Failure> {
        let mut lists: Vec<&[f64]> =
            self.all().into_iter().filter(|rates| rates.len() > 1).collect();
        lists.dedup();
        match lists[..] {
            [_, _, ..] => Err(Failure::input(
                "a sweep has one list of rates, so give each kind of error that list or a single rate",
            )),
            _ => Ok(lists.first().map(|rates| rates.to_vec())),
        }
    }

    /// The three rates, where the sweep is at `swept`.
    pub fn at(&self, swept: f64) -> [f64; 3] {
        self.all().map(
            |rates| if rates.len() > 1 { swept } else { rates.first().copied().unwrap_or(0.0) },
        )
    }
}
