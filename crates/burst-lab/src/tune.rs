//! Choosing the run limit.

use crate::count::Measurement;
use crate::lab::{Effort, Lab, check_built_for};
use burst_codes::{BuildError, Family, Params, Parts};
use rayon::prelude::*;
use serde::Serialize;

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

/// What the run limit can change: the limits that the parts declare, and the moduli.
fn fingerprint(family: &dyn Family) -> (Vec<usize>, Vec<u64>) {
    let limits = match family.parts() {
        Parts::Rows(rows, _) => rows.into_iter().flat_map(|row| fingerprint(row).0).collect(),
        Parts::Levels(levels) => {
            levels.into_iter().flat_map(|level| fingerprint(level).0).collect()
        }
        Parts::Constrained(inner) if matches!(inner.parts(), Parts::Rows(..)) => {
            fingerprint(inner).0
        }
        _ => family
            .constraint()
            .iter()
            .flat_map(|own| own.limited_rows())
            .map(|row| row.limit())
            .collect(),
    };
    (limits, family.moduli())
}

impl Lab {
    /// Finds the run limit, up to ⌈log n⌉ + 4, that gives the family of `build` the least
    /// redundancy. A tighter limit costs the locating row more and every other row less.
    ///
    /// Up to 26 bits each limit is counted as the lab's [`Effort`] allows. Longer codes are ranked
    /// by [quick](Effort::Quick) counts, among the limits whose guarantee is near the best.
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
        let with_limit = |run| build(length, &params.clone().with_run_limit(run));
        let limits =
            1..=burst_codes::check_length(length)?.next_power_of_two().ilog2() as usize + 4;
        let mut families: Vec<(usize, F)> =
            limits.filter_map(|run| Some((run, with_limit(run).ok()?))).collect();
        let Some((_, first)) = families.first() else {
            return with_limit(1).and(Err(BuildError::Missing("the run limit")));
        };
        for (_, family) in &families {
            check_built_for(&family.name(), family, length)?;
        }
        if families.len() > 1
            && families.iter().all(|(_, family)| fingerprint(family) == fingerprint(first))
        {
            return Err(BuildError::Invalid(format!("{} has no run limit to tune", first.name())));
        }
        let redundancy = |effort, family: &F| {
            Self::silent(effort).measure(family).map_or(f64::INFINITY, |found| found.redundancy())
        };
        let short = length <= 26;
        if length >= 32 * first.moduli().len() {
            // The cosets of long rows are nearly even, so the guarantee is close to the truth.
            let guarantees: Vec<f64> =
                families.iter().map(|(_, family)| redundancy(Effort::None, family)).collect();
            let best = guarantees.iter().copied().fold(f64::INFINITY, f64::min);
            let mut near = guarantees.iter().map(|bits| *bits <= best + 0.25);
            families.retain(|_| near.next() == Some(true));
        }
        let effort = if short || self.effort == Effort::None { self.effort } else { Effort::Quick };
        let stage = self.stage("trying run limits", families.len() as u64);
        let ranked: Vec<_> = families
            .par_iter()
            .map(|(run, family)| {
                (Self::silent(effort).measure(family).inspect(|_| stage.advance(1)), *run, family)
            })
            .collect();
        let bits = |found: &Result<Measurement, BuildError>| {
            found.as_ref().map_or(f64::INFINITY, Measurement::redundancy)
        };
        let best = ranked.into_iter().min_by(|one, other| bits(&one.0).total_cmp(&bits(&other.0)));
        let (found, run, family) = best.ok_or(BuildError::Missing("the run limit"))?;
        Ok(Tuning {
            run,
            measurement: if effort == self.effort { found? } else { self.measure(family)? },
        })
    }
}
