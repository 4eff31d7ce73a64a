//! Measuring one code at one length.

use super::best_bounds::BestBounds;
use super::entry::Entry;
use crate::bounds::{min_redundancy, redundancy_bound};
use crate::count::{Measurement, Method};
use crate::lab::{Lab, check_built_for};
use crate::spent::Spent;
use burst_codes::{AlphabetSize, BuildError, BurstCode, Code, Family, Matched, Params};
use serde::Serialize;

/// A perfect code meets its bound, so it may seem this many bits below it through rounding.
const ROUNDING_BITS: f64 = 1e-9;

/// One code at one length. Its three figures are different things.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Row {
    n: usize,
    b: usize,
    code: String,
    lower_bound: Option<f64>,
    formula: Option<f64>,
    redundancy: Option<f64>,
    method: Option<Method>,
    encoder_redundancy: Option<Spent>,
    note: String,
    matched_redundancy: Option<Spent>,
    best_bound: Option<f64>,
}

impl Row {
    /// The length n, in bits.
    pub fn length(&self) -> usize {
        self.n
    }

    /// The entry's name.
    pub fn name(&self) -> &str {
        &self.code
    }

    /// The [bound](redundancy_bound) for the code's own channel. For one burst of bits it is
    /// Theorem 4's.
    pub fn lower_bound(&self) -> Option<f64> {
        self.lower_bound
    }

    /// The least redundancy of any code for the code's own channel, by the best
    /// [bound](Lab::bound) that a quick lab gives.
    pub fn best_bound(&self) -> Option<f64> {
        self.best_bound
    }

    /// What the paper's formula says.
    pub fn formula(&self) -> Option<f64> {
        self.formula
    }

    /// The true redundancy of the best coset, and how it was found.
    pub fn redundancy(&self) -> Option<(f64, Method)> {
        self.redundancy.zip(self.method)
    }

    /// What the fast encoder spends, n − k. For n symbols out of q it is n·log q − k, rounded up.
    /// A serialised row has this figure and the next with their fractions.
    pub fn encoder_redundancy(&self) -> Option<usize> {
        self.encoder_redundancy.map(Spent::rounded_up)
    }

    /// What the [matching](Matched) encoder spends, if the code has a screen that it can meet.
    pub fn matched_redundancy(&self) -> Option<usize> {
        self.matched_redundancy.map(Spent::rounded_up)
    }

    /// The tuned limit, the interval of an estimate, or why a figure is missing.
    pub fn note(&self) -> &str {
        &self.note
    }

    /// The same row, with n and b counted in symbols.
    pub(super) fn in_symbols(&self, alphabet_size: AlphabetSize) -> Self {
        Self {
            n: alphabet_size.symbols_in(self.n),
            b: alphabet_size.symbols_in(self.b),
            ..self.clone()
        }
    }

    /// Measures `entry`. A figure that cannot be had is left out, and the note says why.
    pub(super) fn of(
        entry: &Entry,
        length: usize,
        burst: usize,
        lab: &Lab,
        best_bounds: &BestBounds,
    ) -> Result<Self, BuildError> {
        let mut notes = Vec::new();
        let mut params = Params::new().with_burst(burst);
        let tuning = entry.is_tuned.then(|| lab.tune(length, &params, &entry.build));
        if let Some(Ok(tuning)) = &tuning {
            params = params.with_run_limit(tuning.run_limit());
            notes.push(format!("run limit {}", tuning.run_limit()));
        }

        let family = (entry.build)(length, &params);
        let mut own_burst = burst;
        let mut lower_bound = None;
        let mut best_bound = None;
        if let Ok(family) = &family {
            check_built_for(&entry.name, family, length)?;
            // An entry of a fixed size is held against the bound for that size.
            own_burst = family.channel().longest_slip();
            lower_bound = redundancy_bound(length, family.channel());
            if family.channel().has_bursts() {
                best_bound = Some(best_bounds.redundancy(length, family.channel()));
            } else {
                notes.push("no ball: it corrects no burst for certain".into());
            }
        } else if entry.formula.is_some() {
            lower_bound = min_redundancy(length, burst).ok();
        }

        let measured = match tuning {
            Some(tuning) => tuning.map(|tuning| tuning.measurement().clone()),
            None => family.and_then(|family| lab.measure(&family)),
        };
        let code = Code::from_fn(length, &params, &entry.build);
        match &measured {
            Ok(measured) => {
                notes.extend(code.as_ref().err().map(why_no_encoder));
                notes.extend(notes_on(measured, best_bound));
            }
            Err(error) => notes.push(error.to_string()),
        }

        let measured = measured.ok();
        let code = code.ok();
        let is_screened = code.as_ref().is_some_and(|code| code.family().seed_bits() > 0);
        let matched = if is_screened { matched_redundancy(entry, length, &params) } else { None };
        Ok(Self {
            n: length,
            b: own_burst,
            code: entry.name.clone(),
            lower_bound,
            formula: entry.formula.and_then(|(formula, burst)| formula.evaluate(length, burst)),
            redundancy: measured.as_ref().map(Measurement::redundancy),
            method: measured.as_ref().map(Measurement::method),
            encoder_redundancy: code.as_ref().map(Spent::by),
            note: notes.join("; "),
            matched_redundancy: matched,
            best_bound,
        })
    }
}

fn matched_redundancy(entry: &Entry, length: usize, params: &Params) -> Option<Spent> {
    let matched = |length, params: &Params| Matched::from_fn(length, params, &entry.build);
    Some(Spent::by(&Code::from_fn(length, params, matched).ok()?))
}

/// The two usual causes get a few words, since a table has little room.
fn why_no_encoder(error: &BuildError) -> String {
    match error {
        BuildError::RunLimitTooTight { .. } => "too tight for the fast encoder".into(),
        BuildError::NoRoom { .. } => "too short for the fast encoder".into(),
        other => other.to_string(),
    }
}

fn notes_on(measured: &Measurement, best_bound: Option<f64>) -> Vec<String> {
    let mut notes = Vec::new();
    if best_bound.is_some_and(|bound| measured.redundancy() + ROUNDING_BITS < bound) {
        notes.push("below the bound, so it does not correct what it claims".into());
    }
    if let Some(interval) = measured.interval() {
        notes.push(format!("95% interval {:.2} to {:.2}", interval.start(), interval.end()));
    }
    notes
}
