//! All the bounds for one length, as a report.

use super::channels::redundancy_bound;
use super::formula::Formula;
use super::sizes::{MAX_EXACT_LENGTH, max_code_size, min_redundancy};
use burst_codes::{Alphabet, AlphabetSize, BuildError, Bursts, MAX_LENGTH, Model};
use serde::Serialize;
use serde_json::{Value, json};

/// What `burst bounds` shows. It serialises to that command's JSON.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Summary(Value);

impl Summary {
    /// For `count` bursts of `burst` symbols in `length` symbols of `alphabet`. The size and the
    /// paper's formulas are given only for one burst of bits.
    pub fn new(
        length: usize,
        burst: usize,
        count: usize,
        alphabet: Alphabet,
    ) -> Result<Self, BuildError> {
        let alphabet_size = alphabet.size();
        if count == 1 && alphabet_size == AlphabetSize::BITS {
            return Self::for_one_burst_of_bits(length, burst);
        }
        let bursts = Bursts::in_alphabet(alphabet, Model::Exact, burst, count)?;
        let most_symbols = alphabet_size.symbols_in(MAX_LENGTH);
        BuildError::check_range("the length n", length, count * burst..=most_symbols)?;
        let mut summary = json!({
            "n": length,
            "b": burst,
            "t": count,
            "symbol_bits": alphabet_size.stored_bits(),
            "max_size": null,
            "min_redundancy": redundancy_bound(alphabet_size.bits_for(length), &bursts),
            "formulas": [],
        });
        if !alphabet_size.is_power_of_two() {
            summary["q"] = alphabet_size.q().into();
        }
        Ok(Self(summary))
    }

    fn for_one_burst_of_bits(length: usize, burst: usize) -> Result<Self, BuildError> {
        let least = min_redundancy(length, burst)?;
        let size = if length <= MAX_EXACT_LENGTH {
            Some(max_code_size(length, burst)?.to_string())
        } else {
            None
        };
        let formulas: Vec<Value> =
            Formula::ALL.iter().filter_map(|&formula| row(formula, length, burst)).collect();
        Ok(Self(json!({
            "n": length,
            "b": burst,
            "max_size": size,
            "min_redundancy": least,
            "formulas": formulas,
        })))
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
