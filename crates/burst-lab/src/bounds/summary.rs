//! All the bounds for one length, as a report.

use super::{Formula, MAX_EXACT_LENGTH, max_code_size, min_redundancy, redundancy_bound};
use burst_codes::{Alphabet, BuildError, Bursts, MAX_LENGTH, Model};
use serde::Serialize;
use serde_json::{Value, json};

/// What `burst bounds` shows. It serialises to that command's JSON.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Summary(Value);

impl Summary {
    /// For `count` bursts of `burst` symbols in `length` symbols of `alphabet`. The size and the paper's
    /// formulas are given only for one burst of bits.
    pub fn new(
        length: usize,
        burst: usize,
        count: usize,
        alphabet: Alphabet,
    ) -> Result<Self, BuildError> {
        let symbol_bits = alphabet.symbol_bits();
        if (count, symbol_bits) != (1, 1) {
            let bursts = Bursts::in_alphabet(alphabet, Model::Exact, burst, count)?;
            BuildError::check_range(
                "the length n",
                length,
                count * burst..=MAX_LENGTH / symbol_bits,
            )?;
            return Ok(Self(json!({
                "n": length, "b": burst, "t": count, "symbol_bits": symbol_bits, "max_size": null,
                "min_redundancy": redundancy_bound(length * symbol_bits, &bursts), "formulas": [],
            })));
        }
        let least = min_redundancy(length, burst)?;
        let size =
            (length <= MAX_EXACT_LENGTH).then(|| max_code_size(length, burst)).transpose()?;
        let row = |formula: &Formula| {
            Some(json!({
                "name": formula.name(), "bits": formula.evaluate(length, burst)?, "formula_only": formula.is_formula_only(),
                "source": formula.source(), "formula": formula.text(),
            }))
        };
        let formulas: Vec<Value> = Formula::ALL.iter().filter_map(row).collect();
        let size = size.map(|size| size.to_string());
        Ok(Self(
            json!({ "n": length, "b": burst, "max_size": size, "min_redundancy": least, "formulas": formulas }),
        ))
    }
}
