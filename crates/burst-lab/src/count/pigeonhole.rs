//! What a constraint costs, for families that are too long to count.
//!
//! The admitted words are spread over the syndromes, so the best coset has at least their average.
//! That leaves the number of admitted words to be found, which is this module's job.

use super::method::{Method, Redundancy};
use super::runs;
use super::sampling::{
    describes_words, has_undeclared_constraint, leaves_more_to_seeds, sampled_redundancy,
};
use crate::numbering::information;
use burst_codes::{BuildError, Constraint, Family, Parts};

/// n·log q − log(the number of words that are admitted and pass the screen), or a bound on it.
pub(super) fn constraint_redundancy(family: &dyn Family) -> Result<Redundancy, BuildError> {
    let mut redundancy = match family.constraint() {
        Ok(constraint) if tells_share(&constraint, family) => {
            declared_redundancy(family, &constraint)
        }
        Ok(_) => sampled_redundancy(family)?,
        // A constraint on bits has no encoder for such an alphabet, but its words can be sampled.
        Err(_) if !family.alphabet_size().is_power_of_two() => sampled_redundancy(family)?,
        Err(error) => return by_parts(family, error),
    };
    if family.seed_bits() > 0 {
        let screen_bits = -(1.0 - family.screened_out()).log2();
        redundancy = redundancy.plus(Redundancy::new(screen_bits, Method::Estimate));
    }
    Ok(redundancy.within(information(family)))
}

/// Whether the share of words that `family` admits follows from its `constraint`.
fn tells_share(constraint: &Constraint, family: &dyn Family) -> bool {
    let is_left_to_seeds = constraint.seed_bits() > 0 && !describes_words(constraint);
    // The cost of a limit is known for rows whose symbols are all equally likely.
    let alphabet_size = family.alphabet_size();
    let has_even_rows = alphabet_size.is_power_of_two()
        || constraint.limited_rows().iter().all(|row| row.alphabet_size() == alphabet_size);
    !is_left_to_seeds && has_even_rows && !has_undeclared_constraint(family)
}

/// What the run limits and the embedding of `constraint` cost.
fn declared_redundancy(family: &dyn Family, constraint: &Constraint) -> Redundancy {
    let (run_bits, run_method) = runs::joint_redundancy(family.length(), constraint.limited_rows());
    let shaper_bits = match constraint.shaper() {
        Some(shaper) => {
            (information(family) - shaper.message_len() as f64).max(0.0) - constraint.surplus()
        }
        None => 0.0,
    };
    // Seeds meet a part of the constraint that is not in the sum.
    let method = if leaves_more_to_seeds(constraint) { Method::Estimate } else { run_method };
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
        sum = sum.plus(constraint_redundancy(part)?).within(information(family));
    }
    Ok(sum)
}
