//! The optimal encoder as a stream's custom code.

use burst_codes::{BuildError, Params, Spec};
use burst_lab::{optimal_code, optimal_steps};
use burst_stream::{BlockCode, StreamError};

/// A stream of the optimal encoder has this and a spec in JSON as its custom code's name.
pub const OPTIMAL: &str = "optimal:";

/// The optimal encoder's tables grow as n³, and a header must not be able to ask for huge ones.
pub const MAX_OPTIMAL_LENGTH: usize = 1024;

/// The job that the decoder's own budget names when it refuses a code.
pub const BUILDING: &str = "building the code";

/// The code with this spec, unless its tables take more than `budget` steps.
pub fn optimal_block_code(
    json: &str,
    length: usize,
    budget: u64,
) -> Result<BlockCode, StreamError> {
    BuildError::check_range(
        "a block's length n, with the optimal encoder,",
        length,
        1..=MAX_OPTIMAL_LENGTH,
    )?;
    let spec: Spec =
        serde_json::from_str(json).map_err(|error| BuildError::Invalid(error.to_string()))?;
    BlockCode::custom(&format!("{OPTIMAL}{json}"), length, move |length| {
        let family = spec.build(length, &Params::new())?;
        BuildError::check_cost(
            BUILDING,
            optimal_steps(&family).log2(),
            "steps",
            budget.max(1).ilog2(),
        )?;
        optimal_code(family)
    })
}
