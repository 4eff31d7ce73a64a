//! Choosing the run limit.

use crate::count::{Measurement, cosets};
use crate::lab::{Effort, Lab, check_built_for};
use crate::numbering::information;
use burst_codes::{BuildError, Family, Params, Parts, check_length};
use rayon::prelude::*;
use serde::Serialize;

/// Limits are tried up to this much above ⌈log n⌉. By then a limit costs less than a tenth of a
/// bit, so a looser one can save no more than that.
const LIMITS_ABOVE_LOG: usize = 4;

/// With this many bits for each checksum the cosets are nearly even, so that the pigeonhole
/// guarantee is close to the truth.
const EVEN_BITS_PER_CHECKSUM: usize = 32;

/// Among even cosets, a limit is counted only if its guarantee is within so many bits of the best.
const NEAR_BEST_BITS: f64 = 0.25;

/// The run limit with the least redundancy.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Tuning {
    run: usize,
    #[serde(flatten)]
    measurement: Measurement,
}

impl Tuning {
    /// The limit. Of several equally good ones, it is the least.
    pub fn run_limit(&self) -> usize {
        self.run
    }

    /// The code with that limit.
    pub fn measurement(&self) -> &Measurement {
        &self.measurement
    }
}

impl Lab {
    /// Finds the run limit, up to ⌈log n⌉ + 4, that gives the family of `build` the least
    /// redundancy. A tighter limit costs the locating row more and every other row less.
    ///
    /// Up to 2^26 words each limit is counted as the lab's [`Effort`] allows. Longer codes are
    /// ranked by [quick](Effort::Quick) counts, among the limits whose guarantee is near the best.
    ///
    /// ```
    /// use burst_codes::prelude::*;
    /// use burst_lab::Lab;
    ///
    /// assert_eq!(Lab::new().tune(1024, &Params::new(), Exact::<U16>::build)?.run_limit(), 3);
    /// # Ok::<(), BuildError>(())
    /// ```
    pub fn tune<F: Family>(
        &self,
        length: usize,
        params: &Params,
        build: impl Fn(usize, &Params) -> Result<F, BuildError> + Sync,
    ) -> Result<Tuning, BuildError> {
        let mut candidates = build_candidates(length, params, build)?;
        let information = information(&candidates[0].family);
        keep_promising(&mut candidates, information);

        let is_short = information <= f64::from(cosets::MAX_LENGTH);
        let ranking_effort =
            if is_short || self.effort == Effort::None { self.effort } else { Effort::Quick };
        let (best, ranked) = self.best_of(&candidates, ranking_effort)?;
        let measurement =
            if ranking_effort == self.effort { ranked? } else { self.measure(&best.family)? };
        Ok(Tuning { run: best.run_limit, measurement })
    }

    /// The first of the candidates that have the least redundancy, and what measuring it gave.
    fn best_of<'a, F: Family>(
        &self,
        candidates: &'a [Candidate<F>],
        effort: Effort,
    ) -> Result<(&'a Candidate<F>, Measured), BuildError> {
        let stage = self.stage("trying run limits", candidates.len() as u64);
        let measure = |candidate: &Candidate<F>| {
            let measured = Self::silent(effort).measure(&candidate.family);
            stage.advance(1);
            measured
        };
        let measured: Vec<Measured> = candidates.par_iter().map(measure).collect();
        let pairs = candidates.iter().zip(measured);
        let best = pairs.min_by(|(_, one), (_, other)| bits_of(one).total_cmp(&bits_of(other)));
        best.ok_or(BuildError::Missing("the run limit"))
    }
}

/// The family with one run limit.
struct Candidate<F> {
    run_limit: usize,
    family: F,
}

type Measured = Result<Measurement, BuildError>;

/// A family that cannot be measured ranks last.
fn bits_of(measured: &Measured) -> f64 {
    measured.as_ref().map_or(f64::INFINITY, Measurement::redundancy)
}

/// The family at each limit with which it can be built. There is at least one.
fn build_candidates<F: Family>(
    length: usize,
    params: &Params,
    build: impl Fn(usize, &Params) -> Result<F, BuildError>,
) -> Result<Vec<Candidate<F>>, BuildError> {
    let with_limit = |run_limit| build(length, &params.clone().with_run_limit(run_limit));
    let log_length = check_length(length)?.next_power_of_two().ilog2() as usize;
    let mut candidates = Vec::new();
    for run_limit in 1..=log_length + LIMITS_ABOVE_LOG {
        if let Ok(family) = with_limit(run_limit) {
            check_built_for(&family.name(), &family, length)?;
            candidates.push(Candidate { run_limit, family });
        }
    }
    let Some((first, others)) = candidates.split_first() else {
        // No limit will do, and the builder's own error says why.
        with_limit(1)?;
        return Err(BuildError::Missing("the run limit"));
    };
    let is_like_first = |other: &Candidate<F>| {
        other.family.moduli() == first.family.moduli()
            && declared_limits(&other.family) == declared_limits(&first.family)
    };
    if !others.is_empty() && others.iter().all(is_like_first) {
        let name = first.family.name();
        return Err(BuildError::Invalid(format!("{name} has no run limit to tune")));
    }
    Ok(candidates)
}

/// The run limits that the parts of `family` declare.
fn declared_limits(family: &dyn Family) -> Vec<usize> {
    match family.parts() {
        Parts::Rows(rows, _) => rows.into_iter().flat_map(declared_limits).collect(),
        Parts::Levels(levels) => {
            levels.into_iter().flat_map(|level| declared_limits(level)).collect()
        }
        Parts::Constrained(inner) if matches!(inner.parts(), Parts::Rows(..)) => {
            declared_limits(inner)
        }
        _ => match family.constraint() {
            Ok(constraint) => constraint.limited_rows().iter().map(|row| row.limit()).collect(),
            Err(_) => Vec::new(),
        },
    }
}

/// Drops the candidates that their guarantees rule out, since counting long rows is slow.
fn keep_promising<F: Family>(candidates: &mut Vec<Candidate<F>>, information: f64) {
    let checksums = candidates[0].family.moduli().len();
    if information < (EVEN_BITS_PER_CHECKSUM * checksums) as f64 {
        return;
    }
    let lab = Lab::silent(Effort::None);
    let guarantees: Vec<f64> =
        candidates.iter().map(|candidate| bits_of(&lab.measure(&candidate.family))).collect();
    let best = guarantees.iter().copied().fold(f64::INFINITY, f64::min);
    let mut are_near = guarantees.iter().map(|&bits| bits <= best + NEAR_BEST_BITS);
    candidates.retain(|_| are_near.next() == Some(true));
}
