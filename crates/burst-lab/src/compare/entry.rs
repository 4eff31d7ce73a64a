//! The codes that a comparison is asked for.

use crate::bounds::Formula;
use crate::request::Request;
use burst_codes::{
    AlphabetSize, Build, BuildError, BurstChannel, BurstCode, Bursts, Family, Model, NamedCode,
    Parameter, Params, Role, Spec,
};
use std::fmt;

type Builder = dyn Fn(usize, &Params) -> Result<Box<dyn BurstCode>, BuildError> + Send + Sync;

/// A code to compare, at whatever length.
pub struct Entry {
    pub(super) name: String,
    pub(super) build: Box<Builder>,
    /// The paper's formula for the code, and the burst size to use in it.
    pub(super) formula: Option<(Formula, usize)>,
    pub(super) is_tuned: bool,
}

impl fmt::Debug for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entry").field("name", &self.name).finish_non_exhaustive()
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
        Self { name: name.into(), build: Box::new(build), formula: None, is_tuned: false }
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

    /// Measures the code with its best run limit at each length.
    #[must_use]
    pub fn tuned(self) -> Self {
        Self { is_tuned: true, formula: None, ..self }
    }

    /// Every construction of this project for one model and one size of a burst of bits.
    pub fn constructions(model: Model, burst: usize) -> Vec<Self> {
        let mut entries = Vec::new();
        let mut for_any_model = Vec::new();
        for code in NamedCode::all().filter(|code| code.models().contains(&model)) {
            let takes = |parameter| code.parameters().contains(&parameter);
            let name = name_for(code, model);
            let spec = code.spec(model, burst);
            if spec.any_part(&|part| *part == Spec::DiffVt) {
                // Over bits, rows of symbols only repeat the codes with rows of bits.
                continue;
            }
            if takes(Parameter::Model) {
                for_any_model.push(Self::spec(&name, spec));
            } else if takes(Parameter::Burst) {
                entries.push(Self::spec(&name, spec.clone()));
                // The other models' codes are intersections, which have no count to be tuned by.
                if model == Model::Exact && takes(Parameter::RunLimit) {
                    entries.push(Self::spec(&format!("{name}, tuned"), spec).tuned());
                }
            }
        }
        entries.extend(for_any_model);
        entries
    }

    /// Every code of this project that corrects `bursts`, which may be several, or of symbols.
    /// Codes that have no encoder for the alphabet are left out.
    pub fn correcting(bursts: Bursts) -> Vec<Self> {
        if bursts.most_bursts() == 1 && bursts.alphabet_size() == AlphabetSize::BITS {
            return Self::constructions(bursts.model(), bursts.size());
        }
        NamedCode::all()
            .filter(|code| can_correct(code, bursts) && takes_alphabet(code, bursts))
            .map(|code| Self::spec(&name_for(code, bursts.model()), code.spec_for(bursts)))
            .collect()
    }
}

/// Whether `code` belongs in a comparison for several `bursts`, or for bursts of symbols.
fn can_correct(code: &NamedCode, bursts: Bursts) -> bool {
    let takes = |parameter| code.parameters().contains(&parameter);
    let has_several = bursts.most_bursts() > 1;
    if !code.roles().contains(&Role::Whole) || (has_several && !takes(Parameter::Count)) {
        return false;
    }
    if takes(Parameter::Burst) {
        return code.models().contains(&bursts.model());
    }
    // The remaining codes are for slips, so they serve only for bursts of one exact size.
    if bursts.model() != Model::Exact {
        return false;
    }
    if takes(Parameter::Count) {
        return has_several;
    }
    takes(Parameter::Symbol) && bursts.alphabet_size().symbols_in(bursts.size()) == 1
}

/// Whether `code` can send words over the alphabet of `bursts`. A code for bits cannot meet a
/// constraint with the symbols of an alphabet whose size is no power of two.
fn takes_alphabet(code: &NamedCode, bursts: Bursts) -> bool {
    /// The code is asked at a length of so many bursts, where it has all its usual parts.
    const BURSTS_IN_WORD: usize = 32;
    if bursts.alphabet_size().is_power_of_two() {
        return true;
    }
    match code.spec_for(bursts).build(BURSTS_IN_WORD * bursts.size(), &Params::new()) {
        Ok(family) => family.constraint().is_ok(),
        // The cause is not the alphabet, and the code's row will name it.
        Err(_) => true,
    }
}

/// The code's name. A code that takes a model can have a row for each, so its name has the model.
fn name_for(code: &NamedCode, model: Model) -> String {
    if !code.parameters().contains(&Parameter::Model) {
        return code.name().into();
    }
    let model = match model {
        Model::Exact => "exact",
        Model::AtMost => "at-most",
        Model::NonConsecutive => "non-consecutive",
        _ => "window",
    };
    format!("{}, {model}", code.name())
}
