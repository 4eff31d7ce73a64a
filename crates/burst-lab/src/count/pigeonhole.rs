//! What a constraint costs, for families that are too long to count.
//!
//! The admitted words are spread over the syndromes, so the best coset has at least their average.
//! That leaves the number of admitted words to be found, which is this module's job.

use super::method::{Method, Redundancy};
use super::runs;
use super::sampling::{describes_words, has_undeclared_constraint, sampled_redundancy};
use burst_codes::{BuildError, Constraint, Family, Parts};

/// n − log(the number of words that are admitted and pass the screen), or a bound on it.
pub(super) fn constraint_redundancy(family: &dyn Family) -> Result<Redundancy, BuildError> {
    let constraint = match family.constraint() {
        Ok(constraint) => constraint,
        Err(error) => return by_parts(family, error),
    };
    let is_left_to_seeds = constraint.seed_bits() > 0 && !describes_words(&constraint);
    let mut redundancy = if is_left_to_seeds || has_undeclared_constraint(family) {
        sampled_redundancy(family)?
    } else {
        declared_redundancy(family.length(), &constraint)
    };
    if family.seed_bits() > 0 {
        let screen_bits = -(1.0 - family.screened_out()).log2();
        redundancy = redundancy.plus(Redundancy::new(screen_bits, Method::Estimate));
    }
    Ok(redundancy.within(family.length()))
}

/// What the run limits and the embedding of `constraint` cost.
fn declared_redundancy(length: usize, constraint: &Constraint) -> Redundancy {
    let (run_bits, run_method) = runs::joint_redundancy(length, constraint.limited_rows());
    let shaper_bits = match constraint.shaper() {
        Some(shaper) => length.saturating_sub(shaper.message_len()) as f64 - constraint.surplus(),
        None => 0.0,
    };
    // Seeds meet a part of the constraint that is not in the sum.
    let method = if constraint.seed_bits() > 0 { Method::Estimate } else { run_method };
    Redundancy::new(run_bits + shaper_bits, method)
}

/// For a constraint that no fast encoder meets, because of `error`. Rows are independent, and
/// levels are taken to be.
fn by_parts(family: &dyn Family, error: BuildError) -> Result<Redundancy, BuildError> {
    let (parts, method) = match family.parts() {
        Parts::Rows(rows, _) => (rows, Method::Pigeonhole),
        Parts::Levels(levels) => {
            (levels.into_iter().map(|level| level as &dyn Family).collect(), Method::Estimate)
        }
        _ => return Err(error),
    };
    let mut sum = Redundancy::new(0.0, method);
    for part in parts {
        sum = sum.plus(constraint_redundancy(part)?).within(family.length());
    }
    Ok(sum)
}
