//! Several codes side by side.

use crate::bounds::{Formula, min_redundancy, redundancy_bound};
use crate::count::Method;
use crate::lab::{Effort, Lab, check_built_for};
use crate::request::Request;
use burst_codes::{
    Alphabet, Build, BuildError, BurstChannel, BurstCode, Bursts, Code, MAX_BURST, Matched, Model,
    NamedCode, Parameter, Params, Spec,
};
use rayon::prelude::*;
use serde::{Serialize, Serializer};
use std::fmt;

type Builder = dyn Fn(usize, &Params) -> Result<Box<dyn BurstCode>, BuildError> + Send + Sync;

/// A code to compare, at whatever length.
pub struct Entry {
    name: String,
    build: Box<Builder>,
    formula: Option<(Formula, usize)>,
    tuned: bool,
}

impl fmt::Debug for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entry").field("name", &self.name).finish_non_exhaustive()
    }
}

fn model_name(model: Model) -> &'static str {
    match model {
        Model::Exact => "exact",
        Model::AtMost => "at-most",
        Model::NonConsecutive => "non-consecutive",
        _ => "window",
    }
}

impl Entry {
    /// The type `F`. Its [`Dyn`](burst_codes::Dyn) sizes are the comparison's.
    pub fn of<F: BurstCode + Build + 'static>(name: &str) -> Self {
        Self::from_fn(name, F::build)
    }

    /// The family that `build` makes.
    pub fn from_fn<F: BurstCode + 'static>(
        name: &str,
        build: impl Fn(usize, &Params) -> Result<F, BuildError> + Send + Sync + 'static,
    ) -> Self {
        let build = move |length, params: &Params| {
            Ok(Box::new(build(length, params)?) as Box<dyn BurstCode>)
        };
        Self { name: name.into(), build: Box::new(build), formula: None, tuned: false }
    }

    /// The family of `spec`, with the paper's formula if it is a named construction.
    pub fn spec(name: &str, spec: Spec) -> Self {
        Self {
            formula: Formula::of(&spec),
            ..Self::from_fn(name, move |length, params| spec.build(length, params))
        }
    }

    /// The family that `request` asks for, at the comparison's lengths.
    pub fn request(name: &str, request: Request) -> Self {
        Self {
            formula: request.spec().as_ref().and_then(Formula::of),
            ..Self::from_fn(name, move |length, params| request.build(length, params))
        }
    }

    /// Measures it with its best run limit at each length.
    #[must_use]
    pub fn tuned(self) -> Self {
        Self { tuned: true, formula: None, ..self }
    }

    /// Every construction of this project for one model and burst size.
    pub fn constructions(model: Model, burst: usize) -> Vec<Self> {
        let suffix = model_name(model);
        let (mut own, mut general) = (Vec::new(), Vec::new());
        for code in NamedCode::all().filter(|code| code.models().contains(&model)) {
            let (name, spec, parameters) =
                (code.name(), code.spec(model, burst), code.parameters());
            if parameters.contains(&Parameter::Model) {
                general.push(Self::spec(&format!("{name}, {suffix}"), spec));
            } else if parameters.contains(&Parameter::Burst) {
                own.push(Self::spec(name, spec.clone()));
                // An intersection shares one limit among its levels, and has no count to tune it by.
                let is_tuned = model == Model::Exact && parameters.contains(&Parameter::RunLimit);
                own.extend(is_tuned.then(|| Self::spec(&format!("{name}, tuned"), spec).tuned()));
            }
        }
        own.into_iter().chain(general).collect()
    }

    /// Every code of this project that corrects `bursts`, which may be several, or of symbols.
    pub fn correcting(bursts: Bursts) -> Vec<Self> {
        let (model, size, width) = (bursts.model(), bursts.size(), bursts.symbol_bits());
        if bursts.most_bursts() == 1 && width == 1 {
            return Self::constructions(model, size);
        }
        let entry = |code: &NamedCode| {
            let (takes, spec) =
                (|parameter| code.parameters().contains(&parameter), code.spec_for(bursts));
            let is_able = match (takes(Parameter::Burst), takes(Parameter::Count)) {
                (true, _) => code.models().contains(&model),
                (false, true) => model == Model::Exact && bursts.most_bursts() > 1,
                (false, false) => {
                    takes(Parameter::Symbol) && model == Model::Exact && size == width
                }
            };
            let name = if takes(Parameter::Model) {
                format!("{}, {}", code.name(), model_name(model))
            } else {
                code.name().into()
            };
            (is_able && (bursts.most_bursts() == 1 || takes(Parameter::Count)))
                .then(|| Self::spec(&name, spec))
        };
        NamedCode::all().filter_map(entry).collect()
    }

    fn row(&self, length: usize, burst: usize, lab: &Lab) -> Result<Row, BuildError> {
        let mut params = Params::new().with_burst(burst);
        let mut notes = Vec::new();
        let tuned = self.tuned.then(|| {
            lab.tune(length, &params, &self.build).map(|tuning| {
                params = params.clone().with_run_limit(tuning.run_limit());
                notes.push(format!("run limit {}", tuning.run_limit()));
                tuning.measurement().clone()
            })
        });
        let family = (self.build)(length, &params);
        if let Ok(family) = &family {
            check_built_for(&self.name, family, length)?;
        }
        // An entry of a fixed size is held against the bound for that size.
        let (burst, lower_bound) = match &family {
            Ok(family) => {
                (family.channel().longest_slip(), redundancy_bound(length, family.channel()))
            }
            Err(_) => {
                (burst, min_redundancy(length, burst).ok().filter(|_| self.formula.is_some()))
            }
        };
        if family.as_ref().is_ok_and(|family| !family.channel().has_bursts()) {
            notes.push("no ball: it corrects no burst for certain".into());
        }
        let measured = tuned.unwrap_or_else(|| lab.measure(&family?));
        let code = Code::from_fn(length, &params, &self.build);
        let matched =
            code.as_ref().ok().filter(|code| code.family().seed_bits() > 0).and_then(|_| {
                Code::from_fn(length, &params, |length, params| {
                    Matched::from_fn(length, params, &self.build)
                })
                .ok()
            });
        match (&measured, &code) {
            (Err(error), _) => notes.push(error.to_string()),
            (_, Err(BuildError::RunLimitTooTight { .. })) => {
                notes.push("too tight for the fast encoder".into())
            }
            (_, Err(BuildError::NoRoom { .. })) => {
                notes.push("too short for the fast encoder".into())
            }
            (_, Err(error)) => notes.push(error.to_string()),
            _ => {}
        }
        if measured.as_ref().is_ok_and(|found| Some(found.redundancy() + 1e-9) < lower_bound) {
            notes.push("below the bound, so it does not correct what it claims".into());
        }
        if let Some(interval) = measured.as_ref().ok().and_then(|found| found.interval()) {
            notes.push(format!("95% interval {:.2} to {:.2}", interval.start(), interval.end()));
        }
        Ok(Row {
            n: length,
            b: burst,
            code: self.name.clone(),
            lower_bound,
            formula: self.formula.and_then(|(formula, burst)| formula.evaluate(length, burst)),
            redundancy: measured.as_ref().ok().map(|found| found.redundancy()),
            method: measured.as_ref().ok().map(|found| found.method()),
            encoder_redundancy: code.ok().map(|code| code.redundancy()),
            note: notes.join("; "),
            matched_redundancy: matched.map(|code| code.redundancy()),
        })
    }
}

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
    encoder_redundancy: Option<usize>,
    note: String,
    matched_redundancy: Option<usize>,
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

    /// The [bound](redundancy_bound) for the code's own channel. For one burst of bits it is Theorem 4's.
    pub fn lower_bound(&self) -> Option<f64> {
        self.lower_bound
    }

    /// What the paper's formula says.
    pub fn formula(&self) -> Option<f64> {
        self.formula
    }

    /// The true redundancy of the best coset, and how it was found.
    pub fn redundancy(&self) -> Option<(f64, Method)> {
        self.redundancy.zip(self.method)
    }

    /// What the fast encoder spends, n − k.
    pub fn encoder_redundancy(&self) -> Option<usize> {
        self.encoder_redundancy
    }

    /// What the [matching](Matched) encoder spends, if the code has a screen that it can meet.
    pub fn matched_redundancy(&self) -> Option<usize> {
        self.matched_redundancy
    }

    /// The tuned limit, or why a figure is missing.
    pub fn note(&self) -> &str {
        &self.note
    }
}

/// A [`Row`] for each length and entry. It serialises as the list of rows, with n and b in symbols.
#[derive(Clone, Debug, PartialEq)]
pub struct Comparison {
    rows: Vec<Row>,
    pub(crate) burst: usize,
    symbol_bits: usize,
}

impl Serialize for Comparison {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let width = self.symbol_bits;
        to.collect_seq(self.rows.iter().map(|row| Row {
            n: row.n / width,
            b: row.b / width,
            ..row.clone()
        }))
    }
}

impl Comparison {
    /// The rows, by length and then by entry.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }
}

impl Lab {
    /// Measures each entry at each length, against the bound for bursts of `burst` bits. It spends
    /// at most [quick](Effort::Quick) effort on each. A code that cannot be built gets a note. One
    /// that is built at another length than it was asked for is an error.
    ///
    /// ```
    /// use burst_codes::prelude::*;
    /// use burst_lab::{Entry, Lab};
    ///
    /// let mut entries = Entry::constructions(Model::Exact, 4);
    /// entries.push(Entry::of::<Interleaved<Vt, Svt, U4>>("no run limit"));
    /// let comparison = Lab::new().compare(&[64, 256], 4, &entries)?;
    /// assert_eq!(comparison.rows()[0].encoder_redundancy(), Some(18));
    /// assert!(comparison.to_svg()?.contains("no run limit"));
    /// # Ok::<(), BuildError>(())
    /// ```
    pub fn compare(
        &self,
        lengths: &[usize],
        burst: usize,
        entries: &[Entry],
    ) -> Result<Comparison, BuildError> {
        BuildError::check_range("the burst size b", burst, 1..=MAX_BURST)?;
        for &length in lengths {
            BuildError::check_range("the length n", length, burst..=burst_codes::MAX_LENGTH)?;
        }
        let cells: Vec<(usize, &Entry)> = lengths
            .iter()
            .flat_map(|&length| entries.iter().map(move |entry| (length, entry)))
            .collect();
        let lab =
            Self::silent(if self.effort == Effort::None { Effort::None } else { Effort::Quick });
        let stage = self.stage("measuring codes", cells.len() as u64);
        let row = |&(length, entry): &(usize, &Entry)| {
            let row = entry.row(length, burst, &lab);
            stage.advance(1);
            row
        };
        let rows = cells.par_iter().with_max_len(1).map(row).collect::<Result<_, _>>()?;
        Ok(Comparison { rows, burst, symbol_bits: 1 })
    }

    /// As [`compare`](Self::compare), with lengths and a burst size in symbols of `alphabet`. The entries are
    /// every code of this project for `count` such bursts under each of `models`, and then `others`.
    #[doc(hidden)]
    pub fn compare_all(
        &self,
        alphabet: Alphabet,
        lengths: &[usize],
        (models, burst, count): (&[Model], usize, usize),
        others: Vec<Entry>,
    ) -> Result<Comparison, BuildError> {
        let (symbol_bits, mut entries) = (alphabet.symbol_bits(), Vec::new());
        BuildError::check_range("the burst size b", burst, 1..=MAX_BURST / symbol_bits)?;
        for &model in models {
            entries.extend(Entry::correcting(Bursts::in_alphabet(alphabet, model, burst, count)?));
        }
        entries.extend(others);
        let bits: Vec<usize> =
            lengths.iter().map(|length| length.saturating_mul(symbol_bits)).collect();
        Ok(Comparison { symbol_bits, ..self.compare(&bits, burst * symbol_bits, &entries)? })
    }
}
