//! What a constraint costs, for families that are too long to count.

use super::method::Method;
use super::runs;
use burst_codes::{BuildError, Family, Parts, random_word, seeded_rng};

/// The most bits that sampling a constraint looks at.
const SAMPLED_BITS: usize = 1 << 22;

/// n − log(the number of admitted words), or a bound on it.
pub(super) fn constraint_redundancy(family: &dyn Family) -> Result<(f64, Method), BuildError> {
    let length = family.length();
    let constraint = match family.constraint() {
        Ok(constraint) => constraint,
        Err(error) => return by_parts(family).unwrap_or(Err(error)),
    };
    let (run_bits, mut method) = runs::joint_redundancy(length, constraint.limited_rows());
    let mut bits = run_bits
        + constraint.shaper().map_or(0.0, |shaper| {
            length.saturating_sub(shaper.message_len()) as f64 - constraint.surplus()
        });
    let declared = constraint.shaper().is_some() || !constraint.limited_rows().is_empty();
    if declared && constraint.seed_bits() > 0 {
        method = Method::Estimate;
    }
    // Sampling also catches a family that turns words away without declaring it.
    if !declared {
        let samples =
            (SAMPLED_BITS / length).min(if constraint.seed_bits() > 0 { 4096 } else { 32 });
        let rng = &mut seeded_rng(0);
        let admitted =
            (0..samples).filter(|_| family.syndrome(&random_word(length, rng)).is_ok()).count();
        if admitted == 0 && (samples > 0 || constraint.seed_bits() > 0) {
            return Err(BuildError::Invalid(format!(
                "{} admitted none of {samples} random words, so its size cannot be estimated; \
                 give it a trellis or a shaped constraint",
                family.name()
            )));
        }
        if admitted < samples || constraint.seed_bits() > 0 {
            (bits, method) = ((samples as f64 / admitted as f64).log2(), Method::Estimate);
        }
    }
    if family.seed_bits() > 0 {
        (bits, method) = (bits - (1.0 - family.screened_out()).log2(), Method::Estimate);
    }
    Ok((bits.min(length as f64), method))
}

/// For a constraint that no fast encoder meets. Rows are independent, and levels are taken to be.
fn by_parts(family: &dyn Family) -> Option<Result<(f64, Method), BuildError>> {
    let (parts, method) = match family.parts() {
        Parts::Rows(rows, _) => (rows, Method::Pigeonhole),
        Parts::Levels(levels) => {
            (levels.into_iter().map(|level| level as &dyn Family).collect(), Method::Estimate)
        }
        _ => return None,
    };
    Some(parts.into_iter().try_fold((0.0, method), |(bits, method), part| {
        constraint_redundancy(part)
            .map(|own| (f64::min(bits + own.0, family.length() as f64), method.max(own.1)))
    }))
}
