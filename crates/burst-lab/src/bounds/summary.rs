//! All the bounds for one length, as a report.

use super::certificate::Certificate;
use super::channels::redundancy_bound;
use super::formula::Formula;
use super::size_bounds::SizeBounds;
use super::sizes::{MAX_EXACT_LENGTH, max_code_size, min_redundancy};
use crate::lab::Lab;
use burst_codes::{Alphabet, AlphabetSize, BuildError, BurstChannel, Bursts, MAX_LENGTH, Model};
use serde::Serialize;
use serde_json::{Value, json};

/// What `burst bounds` shows. It serialises to that command's JSON.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Summary {
    /// Theorem 4 or its kin, and the paper's formulas.
    #[serde(flatten)]
    of_paper: Value,
    #[serde(flatten)]
    best: SizeBounds,
}

impl Summary {
    /// Refuses words of `length` symbols that are too short for the paper's bound on `count` bursts
    /// of `burst` symbols, or too long.
    pub fn check_length(
        length: usize,
        burst: usize,
        count: usize,
        alphabet_size: AlphabetSize,
    ) -> Result<(), BuildError> {
        if count == 1 && alphabet_size == AlphabetSize::BITS {
            return min_redundancy(length, burst).map(drop);
        }
        Bursts::in_alphabet(Alphabet::of_size(alphabet_size), Model::Exact, burst, count)?;
        let most_symbols = alphabet_size.symbols_in(MAX_LENGTH);
        BuildError::check_range("the length n", length, count * burst..=most_symbols).map(drop)
    }

    /// For words of `length` bits. The size by Theorem 4 and the paper's formulas are given only
    /// for one burst of bits.
    pub fn new(lab: &Lab, length: usize, channel: &dyn BurstChannel) -> Result<Self, BuildError> {
        let best = lab.bound(length, channel)?;
        let alphabet_size = channel.alphabet_size();
        let burst = alphabet_size.symbols_in(channel.longest_slip());
        let count = channel.most_bursts();
        let least = redundancy_bound(length, channel);
        if count == 1 && alphabet_size == AlphabetSize::BITS && least.is_some() {
            return Ok(Self { of_paper: Self::for_one_burst_of_bits(length, burst)?, best });
        }
        let mut of_paper = json!({
            "n": alphabet_size.symbols_in(length),
            "b": burst,
            "t": count,
            "symbol_bits": alphabet_size.stored_bits(),
            "max_size": null,
            "min_redundancy": least,
            "formulas": [],
        });
        if !alphabet_size.is_power_of_two() {
            of_paper["q"] = alphabet_size.q().into();
        }
        Ok(Self { of_paper, best })
    }

    /// The keys for Theorem 4 or its kin, and for the paper's formulas.
    pub fn of_paper(&self) -> &Value {
        &self.of_paper
    }

    /// The best bounds for the channel, which have the remaining keys.
    pub fn best(&self) -> &SizeBounds {
        &self.best
    }

    /// The proof of the best bound, or an error that says why there is none.
    pub fn certificate(&self) -> Result<&Certificate, BuildError> {
        let cause = match &self.best.refusal {
            Some(refusal) => refusal.to_string(),
            None => "the linear program was cut short before it reached that form".into(),
        };
        self.best.certificate().ok_or_else(|| {
            BuildError::Invalid(format!(
                "the bound is a closed form here, and has no certificate: {cause}"
            ))
        })
    }

    fn for_one_burst_of_bits(length: usize, burst: usize) -> Result<Value, BuildError> {
        let least = min_redundancy(length, burst)?;
        let size = if length <= MAX_EXACT_LENGTH {
            Some(max_code_size(length, burst)?.to_string())
        } else {
            None
        };
        let formulas: Vec<Value> =
            Formula::ALL.iter().filter_map(|&formula| row(formula, length, burst)).collect();
        Ok(json!({
            "n": length,
            "b": burst,
            "max_size": size,
            "min_redundancy": least,
            "formulas": formulas,
        }))
    }
}

/// A formula with its value, if it applies.
fn row(formula: Formula, length: usize, burst: usize) -> Option<Value> {
    let bits = formula.evaluate(length, burst)?;
    Some(json!({
        "name": formula.name(),
        "bits": bits,
        "formula_only": formula.is_formula_only(),
        "source": formula.source(),
        "formula": formula.text(),
    }))
}
